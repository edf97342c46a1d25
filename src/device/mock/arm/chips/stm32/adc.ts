import { Block, field } from '../parts/block.js';
import { Alarm } from '../parts/ticker.js';
import type { Slot, Stm32 } from './family.js';

/** Whatever the sampling time. It is slow for an ADC, so that converting without end costs little. */
const SECONDS_PER_CONVERSION = 50e-6;
const STATUS = 0;
const MID_SCALE = 0x800;

/** The regular channels of a converter whose inputs are all at half the reference. Only software starts it. */
abstract class Adc extends Block {
  private readonly converted: Alarm;
  private left = 0;
  /** What the debugger wrote to the data register, which firmware can only read. */
  private given: number | undefined;

  constructor(
    protected readonly chip: Stm32,
    protected readonly base: number,
    protected readonly irq: number,
    protected readonly dataRegister: number,
  ) {
    super();
    this.converted = new Alarm(chip.wiring.clock, () => this.convert());
  }

  protected abstract get sequence(): { readonly length: number; readonly repeats: boolean; readonly usesDma: boolean };
  protected abstract get format(): { readonly bits: number; readonly isLeftAligned: boolean };
  /** The flag that reading the result clears. */
  protected abstract get endOfConversion(): number;
  protected abstract flagConversion(isLast: boolean): void;
  protected abstract configure(offset: number, value: number, mask: number): void;

  protected get isConverting(): boolean {
    return this.converted.isSet;
  }

  override read(offset: number): number {
    if (offset === this.dataRegister) {
      this.setBits(STATUS, this.endOfConversion, false);
      this.refresh();
    }
    return this.get(offset);
  }

  override write(offset: number, value: number, mask: number): void {
    if (offset === this.dataRegister) this.given = value;
    this.configure(offset, value, mask);
    this.refresh();
  }

  override steadyUntil(offset: number): number {
    return offset === this.dataRegister && this.has(STATUS, this.endOfConversion) ? 0 : Infinity;
  }

  override dispose(): void {
    this.converted.cancel();
  }

  protected start(): void {
    if (this.isConverting) return;
    this.left = this.sequence.length;
    this.converted.setAfter(SECONDS_PER_CONVERSION);
  }

  private convert(): void {
    const { repeats, usesDma } = this.sequence;
    const { bits, isLeftAligned } = this.format;
    const isLast = --this.left <= 0;
    this.set(this.dataRegister, this.given ?? (isLeftAligned ? MID_SCALE << 4 : MID_SCALE >> (12 - bits)));
    this.flagConversion(isLast);
    if (!isLast) this.converted.setAfter(SECONDS_PER_CONVERSION);
    else if (repeats) this.start();
    if (usesDma) this.chip.requestDma(this.base + this.dataRegister, 'read');
    this.refresh();
  }
}

const Sqr = { CR1: 4, CR2: 8, SQR1: 0x2c, DR: 0x4c } as const;
const Sr = { EOC: 1 << 1, STRT: 1 << 4 } as const;
const Cr1 = { EOCIE: 1 << 5, SCAN: 1 << 8, DISCEN: 1 << 11 } as const;
const Cr2 = { ADON: 1, CONT: 2, CALIBRATION: 0xc, DMA: 1 << 8, ALIGN: 1 << 11 } as const;

/** Of the F1 and F4, with a sequence in SQR1 to SQR3. */
class SequenceAdc extends Adc {
  constructor(
    chip: Stm32,
    base: number,
    irq: number,
    private readonly startBit: number,
  ) {
    super(chip, base, irq, Sqr.DR);
  }

  protected get sequence(): Adc['sequence'] {
    const scans = this.has(Sqr.CR1, Cr1.SCAN) && !this.has(Sqr.CR1, Cr1.DISCEN);
    const length = scans ? field(this.get(Sqr.SQR1), 20, 4) + 1 : 1;
    return { length, repeats: this.has(Sqr.CR2, Cr2.CONT), usesDma: this.has(Sqr.CR2, Cr2.DMA) };
  }

  protected get format(): Adc['format'] {
    return { bits: 12 - 2 * field(this.get(Sqr.CR1), 24, 2), isLeftAligned: this.has(Sqr.CR2, Cr2.ALIGN) };
  }

  protected get endOfConversion(): number {
    return Sr.EOC;
  }

  protected configure(offset: number, value: number): void {
    // On the F1, writing ADON again and nothing else starts a conversion too.
    const isStart = value & this.startBit || (this.startBit === F1_START && value === this.get(offset));
    if (offset === STATUS) this.set(offset, this.get(offset) & value);
    else this.set(offset, offset === Sqr.CR2 ? value & ~(Cr2.CALIBRATION | this.startBit) : value);
    if (!this.has(Sqr.CR2, Cr2.ADON)) this.dispose();
    else if (offset === Sqr.CR2 && isStart) this.start();
  }

  override refresh(): void {
    this.chip.setInterrupt(this.irq, this, this.has(STATUS, Sr.EOC) && this.has(Sqr.CR1, Cr1.EOCIE));
  }

  protected flagConversion(): void {
    this.setBits(STATUS, Sr.EOC | Sr.STRT);
  }
}

const Chsel = { IER: 4, CR: 8, CFGR1: 0x0c, CHSELR: 0x28, DR: 0x40 } as const;
const Isr = { ADRDY: 1, EOSMP: 2, EOC: 4, EOSEQ: 8 } as const;
const Cr = { ADEN: 1, ADDIS: 2, ADSTART: 4, ADSTP: 1 << 4 } as const;
const Cfgr1 = { DMAEN: 1, ALIGN: 1 << 5, EXTEN: 3 << 10, CONT: 1 << 13, DISCEN: 1 << 16 } as const;

/** Of the F0, with a bit for each channel in CHSELR. */
class ChannelAdc extends Adc {
  protected get sequence(): Adc['sequence'] {
    const channels = this.get(Chsel.CHSELR).toString(2).replaceAll('0', '').length;
    const length = this.has(Chsel.CFGR1, Cfgr1.DISCEN) ? 1 : channels;
    return { length, repeats: this.has(Chsel.CFGR1, Cfgr1.CONT), usesDma: this.has(Chsel.CFGR1, Cfgr1.DMAEN) };
  }

  protected get format(): Adc['format'] {
    return { bits: 12 - 2 * field(this.get(Chsel.CFGR1), 3, 2), isLeftAligned: this.has(Chsel.CFGR1, Cfgr1.ALIGN) };
  }

  protected get endOfConversion(): number {
    return Isr.EOC;
  }

  override read(offset: number): number {
    return super.read(offset) | (offset === Chsel.CR && this.isConverting ? Cr.ADSTART : 0);
  }

  protected configure(offset: number, value: number, mask: number): void {
    if (offset === STATUS) this.setBits(offset, value & mask, false);
    else if (offset !== Chsel.CR) this.set(offset, value);
    else if (value & (Cr.ADDIS | Cr.ADSTP)) {
      this.setBits(offset, value & Cr.ADDIS ? Cr.ADEN : 0, false);
      this.dispose();
    } else {
      this.setBits(offset, value & Cr.ADEN);
      this.setBits(STATUS, value & Cr.ADEN ? Isr.ADRDY : 0);
      if (value & Cr.ADSTART && this.has(offset, Cr.ADEN) && !this.has(Chsel.CFGR1, Cfgr1.EXTEN)) this.start();
    }
  }

  override refresh(): void {
    this.chip.setInterrupt(this.irq, this, this.has(STATUS, this.get(Chsel.IER)));
  }

  protected flagConversion(isLast: boolean): void {
    this.setBits(STATUS, Isr.EOSMP | Isr.EOC | (isLast ? Isr.EOSEQ : 0));
  }
}

/** SWSTART, in CR2. */
export const F1_START = 1 << 22;
export const F4_START = 1 << 30;

export function sequenceAdc(base: number, irq: number, startBit: number): Slot {
  return { base, create: (chip) => new SequenceAdc(chip, base, irq, startBit) };
}

export function channelAdc(base: number, irq: number): Slot {
  return { base, create: (chip) => new ChannelAdc(chip, base, irq, Chsel.DR) };
}
