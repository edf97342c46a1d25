// The small blocks: power control, the F0's memory remap, CRC and random numbers.
import { RAM_START } from '../layout.js';
import { Block, field } from '../parts/block.js';
import { nextRandom } from '../parts/factory-data.js';
import { FLASH_START, type Slot, type Stm32 } from './family.js';

const Pwr = { CR: 0, CSR: 4 } as const;
/** CWUF and CSBF, which read as zero. */
const CLEAR_FLAGS = 0xc;
const OVERDRIVE = 3 << 16;
const BACKUP_REGULATOR = { on: 1 << 9, ready: 1 << 3 };

/** Regulators are ready at once. */
class Power extends Block {
  constructor(
    control: number,
    private readonly alwaysReady: number,
  ) {
    super({ [Pwr.CR]: control });
  }

  override read(offset: number): number {
    if (offset !== Pwr.CSR) return this.get(offset) & ~CLEAR_FLAGS;
    const backup = this.has(offset, BACKUP_REGULATOR.on) ? BACKUP_REGULATOR.ready : 0;
    return (this.get(offset) & 0xff00) | this.alwaysReady | backup | (this.get(Pwr.CR) & OVERDRIVE);
  }
}

export function power(control: number, alwaysReady: number): Slot {
  return { base: 0x40007000, create: () => new Power(control, alwaysReady) };
}

export function plain(base: number): Slot {
  return { base, create: () => new Block() };
}

const VTOR = 0xe000ed08;
const RAM_AT_ZERO = 3;

/** A Cortex-M0 has no VTOR, so firmware behind a boot loader maps RAM to address 0. Here only the vectors move. */
export class RemappingSyscfg extends Block {
  constructor(private readonly chip: Stm32) {
    super();
  }

  override write(offset: number, value: number): void {
    if (offset === 0 && (value ^ this.get(0)) & 3)
      this.chip.wiring.bus.write(VTOR, 4, (value & 3) === RAM_AT_ZERO ? RAM_START : FLASH_START);
    this.set(offset, value);
  }
}

const Crc = { DR: 0, CR: 8, INIT: 0x10, POL: 0x14 } as const;
const REVERSE_OUTPUT = 1 << 7;

function reversed(value: number, bits: number): number {
  let result = 0;
  for (let bit = 0; bit < bits; bit++) result = (result << 1) | field(value, bit, 1);
  return result;
}

/** The F1 and the F4 have only the reset values of the F0's settings. */
class CrcUnit extends Block {
  constructor() {
    super({ [Crc.DR]: -1, [Crc.INIT]: -1, [Crc.POL]: 0x04c11db7 });
  }

  private get width(): number {
    return [32, 16, 8, 7][field(this.get(Crc.CR), 3, 2)] as number;
  }

  override read(offset: number): number {
    if (offset !== Crc.DR) return this.get(offset);
    const result = field(this.get(offset), 0, this.width);
    return this.has(Crc.CR, REVERSE_OUTPUT) ? reversed(result, this.width) : result;
  }

  override write(offset: number, value: number, mask: number): void {
    if (offset === Crc.DR) this.feed(value, 32 - Math.clz32(mask));
    else this.set(offset, offset === Crc.CR ? value & ~1 : value);
    if (offset === Crc.INIT || (offset === Crc.CR && value & 1)) this.set(Crc.DR, this.get(Crc.INIT));
  }

  private feed(value: number, bits: number): void {
    const reversal = field(this.get(Crc.CR), 5, 2);
    // Reversing within groups of a power of two flips the low bits of each bit's number.
    const flipped = reversal ? Math.min(4 << reversal, bits) - 1 : 0;
    let crc = this.get(Crc.DR);
    for (let bit = bits - 1; bit >= 0; bit--)
      crc = (crc << 1) ^ (field(crc, this.width - 1, 1) ^ field(value, bit ^ flipped, 1) ? this.get(Crc.POL) : 0);
    this.set(Crc.DR, crc);
  }
}

export const CRC: Slot = { base: 0x40023000, create: () => new CrcUnit() };

const Rng = { CR: 0, SR: 4, DR: 8 } as const;
const RngCr = { RNGEN: 1 << 2, IE: 1 << 3 } as const;

class RandomNumbers extends Block {
  constructor(
    private readonly chip: Stm32,
    private readonly irq: number,
  ) {
    super();
  }

  override read(offset: number): number {
    if (offset === Rng.DR) this.set(offset, nextRandom(this.get(offset)));
    return offset === Rng.SR ? Number(this.has(Rng.CR, RngCr.RNGEN)) : this.get(offset);
  }

  override steadyUntil(offset: number): number {
    return offset === Rng.DR ? 0 : Infinity;
  }

  override write(offset: number, value: number): void {
    if (offset === Rng.CR) this.set(offset, value);
    this.chip.setInterrupt(this.irq, this, this.has(Rng.CR, RngCr.RNGEN) && this.has(Rng.CR, RngCr.IE));
  }
}

export function rng(base: number, irq: number): Slot {
  return { base, create: (chip) => new RandomNumbers(chip, irq) };
}
