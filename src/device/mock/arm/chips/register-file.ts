import { laneOf, withLane, wordAddress } from '../memory.js';
import type { Peripherals } from './chip.js';

/** The words that an SVD describes, by address, and their values after a reset. */
export type ResetValues = Pick<ReadonlyMap<number, number>, 'get'>;

/** Firmware that writes more different words than this has run wild, and gets a bus error. */
const MAX_WORDS = 1 << 18;

/** Registers with no behaviour: they start at their reset values, or at zero, and keep what is written. */
export class RegisterFile implements Peripherals {
  private readonly written = new Map<number, number>();

  /** `isMapped` tells where there are registers besides those that have a reset value. */
  constructor(
    private readonly resetValues: ResetValues,
    private readonly isMapped: (address: number) => boolean,
  ) {}

  read(address: number, size: number): number | undefined {
    const word = this.wordAt(address);
    return word === undefined ? undefined : laneOf(word, address, size);
  }

  write(address: number, size: number, value: number): boolean {
    const word = this.wordAt(address);
    if (word === undefined || (this.written.size >= MAX_WORDS && !this.written.has(wordAddress(address)))) return false;
    this.written.set(wordAddress(address), withLane(word, address, size, value));
    return true;
  }

  steadyUntil(): number {
    return Infinity;
  }

  isUnmodelled(): boolean {
    return true;
  }

  private wordAt(address: number): number | undefined {
    const at = wordAddress(address);
    return this.written.get(at) ?? this.resetValues.get(at) ?? (this.isMapped(at) ? 0 : undefined);
  }
}
