import { holds, type Range } from '../../memory.js';
import { Block, field, type Words } from '../parts/block.js';
import { eraseFlash, programFlash } from '../parts/flash-cells.js';
import type { Stm32 } from './family.js';

const ACR = 0x00;
const KEYR = 0x04;
const SR = 0x0c;
const CR = 0x10;
const KEYS = [0x45670123, 0xcdef89ab];
const Cr = { PG: 1, ERASE_ONE: 2, MER: 4 } as const;

interface Bits {
  /** In CR. */
  readonly lock: number;
  readonly start: number;
  readonly endInterrupt: number;
  /** In SR. */
  readonly end: number;
}

/** Erasing and programming take no time. */
export abstract class FlashController extends Block {
  private keysGiven = 0;

  constructor(
    protected readonly chip: Stm32,
    private readonly irq: number,
    private readonly bits: Bits,
    resetValues: Words,
  ) {
    super({ ...resetValues, [CR]: bits.lock });
  }

  /** A write by the firmware to flash, or else to ROM. False for a bus error. */
  abstract program(isFlash: boolean, address: number, size: number, value: number): boolean;

  /** What CR asks to have erased. */
  protected abstract chosenSectors(): readonly Range[];

  override write(offset: number, value: number, mask: number): void {
    const { lock, start } = this.bits;
    if (offset === KEYR) {
      this.keysGiven = value === KEYS[this.keysGiven] ? this.keysGiven + 1 : 0;
      if (this.keysGiven === KEYS.length) this.setBits(CR, lock, false);
      this.keysGiven %= KEYS.length;
    } else if (offset === SR) this.setBits(SR, value & mask, false);
    else if (offset !== CR) this.set(offset, value);
    else if (!this.has(CR, lock)) {
      this.set(CR, value & ~start);
      if (value & start) this.erase();
    }
    this.refresh();
  }

  override refresh(): void {
    this.chip.setInterrupt(this.irq, this, this.has(SR, this.bits.end) && this.has(CR, this.bits.endInterrupt));
  }

  protected finish(): void {
    this.setBits(SR, this.bits.end);
    this.refresh();
  }

  private erase(): void {
    for (const sector of this.chosenSectors()) eraseFlash(this.chip.wiring.bus, sector);
    this.finish();
  }
}

const AR = 0x14;
const PREFETCH = 1 << 4;
const PGERR = 1 << 2;
/** The largest F1 parts have the same registers again for their second bank. */
const SECOND_BANK = 0x40;
const PAGE_BITS = Object.freeze({ lock: 1 << 7, start: 1 << 6, endInterrupt: 1 << 12, end: 1 << 5 });

/** Of the F0 and F1, which erase a page by its address and program halfwords. */
export class PageFlash extends FlashController {
  constructor(chip: Stm32, irq: number, resetValues: Words) {
    super(chip, irq, PAGE_BITS, { [ACR]: 0x30, 32: 0xffffffff, ...resetValues });
  }

  override read(offset: number): number {
    return this.get(offset & ~SECOND_BANK);
  }

  override write(offset: number, value: number, mask: number): void {
    // The bit above the prefetch buffer's switch shows its state.
    const shown = offset === ACR ? (value & ~(PREFETCH << 1)) | ((value & PREFETCH) << 1) : value;
    super.write(offset & ~SECOND_BANK, shown, mask);
  }

  program(isFlash: boolean, address: number, size: number, value: number): boolean {
    const { bus } = this.chip.wiring;
    if (!isFlash || !this.has(CR, Cr.PG) || size !== 2) return false;
    if (value !== 0 && bus.read(address, size) !== 0xffff) this.setBits(SR, PGERR);
    else {
      programFlash(bus, address, size, value);
      this.finish();
    }
    return true;
  }

  protected chosenSectors(): readonly Range[] {
    const isChosen = (page: Range): boolean => this.has(CR, Cr.ERASE_ONE) && holds(page, this.get(AR));
    return this.chip.sectors.filter((page) => this.has(CR, Cr.MER) || isChosen(page));
  }
}

const OPTCR = 0x14;
const PGPERR = 1 << 6;
const PGSERR = 1 << 7;
const SECOND_BANK_MER = 1 << 15;
const SECTORS_PER_BANK = 12;
const SECTOR_BITS = Object.freeze({ lock: 1 << 31, start: 1 << 16, endInterrupt: 1 << 24, end: 1 });

/** Of the F4, which erases a sector by its number. */
export class SectorFlash extends FlashController {
  constructor(chip: Stm32, irq: number) {
    super(chip, irq, SECTOR_BITS, { [OPTCR]: 0x0fffaaed });
  }

  program(isFlash: boolean, address: number, size: number, value: number): boolean {
    if (!isFlash || !this.has(CR, Cr.PG)) this.setBits(SR, PGSERR);
    else if (size !== Math.min(1 << field(this.get(CR), 8, 2), 4)) this.setBits(SR, PGPERR);
    else {
      programFlash(this.chip.wiring.bus, address, size, value);
      this.finish();
    }
    return true;
  }

  /** The flag is set only for the interrupt. */
  protected override finish(): void {
    if (this.has(CR, SECTOR_BITS.endInterrupt)) super.finish();
  }

  protected chosenSectors(): readonly Range[] {
    const chosen = field(this.get(CR), 3, 4) + field(this.get(CR), 7, 1) * SECTORS_PER_BANK;
    return this.chip.sectors.filter(
      (_, index) =>
        this.has(CR, index < SECTORS_PER_BANK ? Cr.MER : SECOND_BANK_MER) ||
        (this.has(CR, Cr.ERASE_ONE) && index === chosen),
    );
  }
}
