import { type Conventions, conventionsOf } from '../../arch/conventions.js';
import type { RegisterInfo } from '../../backend/description.js';
import { decodeWord } from '../../common/words.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Core } from '../../target/core.js';
import type { SavedRegister } from '../../target/selection.js';

/** Where a frame's register is now. */
export type RegisterLocation =
  | { readonly kind: 'live'; readonly register: RegisterInfo; readonly skip: number; readonly bits: number }
  | SavedRegister;

/** Caches a core's stack memory for the length of one command. */
export class FrameCache {
  readonly conventions: Conventions | undefined;
  private readonly words = new Map<string, Promise<bigint>>();

  constructor(
    readonly core: Core,
    readonly firmware: Firmware | undefined,
    readonly signal: AbortSignal | undefined,
    conventions = firmware && conventionsOf(firmware.elf),
  ) {
    this.conventions = conventions;
  }

  word(address: bigint, size: number): Promise<bigint> {
    const { memory } = this.core;
    const key = `${address} ${size}`;
    const word =
      this.words.get(key) ?? memory.read(address, size, this.signal).then((bytes) => decodeWord(bytes, memory.order));
    this.words.set(key, word);
    return word;
  }

  /** A register of the core, by its DWARF number. */
  live(number: number): RegisterLocation | undefined {
    const { conventions } = this;
    const find = (each: number): RegisterInfo | undefined =>
      conventions
        ?.namesOf(each)
        .map((name) => this.core.registers.find(name))
        .find(Boolean);
    const register = find(number);
    if (register) return { kind: 'live', register, skip: 0, bits: register.bits };
    const whole = conventions?.wholeOf?.(number);
    const pair = whole === undefined ? undefined : find(whole);
    return pair && { kind: 'live', register: pair, skip: (number % 2) * 32, bits: 32 };
  }

  async read(location: RegisterLocation): Promise<bigint> {
    if (location.kind === 'value') return location.value;
    if (location.kind === 'memory') return this.word(location.address, location.bits / 8);
    return BigInt.asUintN(location.bits, (await this.core.registers.read(location.register)) >> BigInt(location.skip));
  }
}
