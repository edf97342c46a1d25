import { Block, field, type Words } from '../parts/block.js';
import { type Level, levelOf } from '../parts/pins.js';
import type { Stm32 } from './family.js';

export const PINS_PER_PORT = 16;
const ALL_PINS = 0xffff;

interface Offsets {
  readonly idr: number;
  readonly odr: number;
  readonly bsrr: number;
  readonly brr: number;
}

/** A pin that a peripheral has taken over counts as an input. */
type Mode = 'push-pull' | 'open drain' | 'input';

abstract class Port extends Block {
  constructor(
    private readonly chip: Stm32,
    private readonly index: number,
    private readonly offsets: Offsets,
    resetValues: Words,
  ) {
    super(resetValues);
  }

  protected abstract modeOf(pin: number): Mode;
  protected abstract isPulledUp(pin: number): boolean;

  override write(offset: number, value: number): void {
    const { idr, odr, bsrr, brr } = this.offsets;
    const before = this.get(odr);
    if (offset === bsrr) this.set(odr, ((before & ~(value >>> 16)) | value) & ALL_PINS);
    else if (offset === brr) this.set(odr, before & ~value);
    else if (offset !== idr) this.set(offset, offset === odr ? value & ALL_PINS : value);
    this.settle(offset === bsrr || offset === brr || offset === odr ? before ^ this.get(odr) : ALL_PINS);
  }

  override refresh(): void {
    this.settle(ALL_PINS);
  }

  private settle(mask: number): void {
    const { chip, index, offsets } = this;
    for (let pin = 0; mask >> pin; pin++) {
      if (!levelOf(mask, pin)) continue;
      const number = index * PINS_PER_PORT + pin;
      const hasChanged = chip.pins.settle(number, this.outputOf(pin), this.isPulledUp(pin));
      const isHigh = chip.pins.level(number) === 1;
      this.setBits(offsets.idr, 1 << pin, isHigh);
      if (hasChanged) chip.edge(pin, isHigh, index);
    }
  }

  private outputOf(pin: number): Level | undefined {
    const mode = this.modeOf(pin);
    const level = levelOf(this.get(this.offsets.odr), pin);
    return mode === 'push-pull' || (mode === 'open drain' && level === 0) ? level : undefined;
  }
}

export const Gpio = { MODER: 0x00, OTYPER: 0x04, OSPEEDR: 0x08, PUPDR: 0x0c } as const;
const MODER_OFFSETS = Object.freeze({ idr: 0x10, odr: 0x14, bsrr: 0x18, brr: 0x28 });

/** The port of every family but the F1. */
export class ModerPort extends Port {
  constructor(chip: Stm32, index: number, resetValues: Words = {}) {
    super(chip, index, MODER_OFFSETS, resetValues);
  }

  protected modeOf(pin: number): Mode {
    if (field(this.get(Gpio.MODER), 2 * pin, 2) !== 1) return 'input';
    return this.has(Gpio.OTYPER, 1 << pin) ? 'open drain' : 'push-pull';
  }

  protected isPulledUp(pin: number): boolean {
    return field(this.get(Gpio.PUPDR), 2 * pin, 2) === 1;
  }
}

const F1_OFFSETS = Object.freeze({ idr: 0x08, odr: 0x0c, bsrr: 0x10, brr: 0x14 });
const ALL_FLOATING = 0x44444444;
const INPUT_WITH_PULL = 8;

/** It has four bits for each pin in CRL and CRH, and ODR chooses the resistor. */
export class F1Port extends Port {
  constructor(chip: Stm32, index: number) {
    super(chip, index, F1_OFFSETS, { 0: ALL_FLOATING, 4: ALL_FLOATING });
  }

  protected modeOf(pin: number): Mode {
    const bits = this.configurationOf(pin);
    return (bits & 3) === 0 || bits & 8 ? 'input' : bits & 4 ? 'open drain' : 'push-pull';
  }

  protected isPulledUp(pin: number): boolean {
    return this.configurationOf(pin) === INPUT_WITH_PULL && this.has(F1_OFFSETS.odr, 1 << pin);
  }

  private configurationOf(pin: number): number {
    return field(this.get(pin < 8 ? 0 : 4), 4 * (pin % 8), 4);
  }
}
