/** Values by offset. */
export type Words = Readonly<Record<number, number>>;

export function field(word: number, lsb: number, width: number): number {
  return (word >>> lsb) & (2 ** width - 1);
}

/** One peripheral. Its registers are words, which keep what is written unless a subclass gives them a meaning. */
export class Block {
  private readonly words = new Map<number, number>();

  constructor(resetValues: Words = {}) {
    for (const [offset, value] of Object.entries(resetValues)) this.set(Number(offset), value);
  }

  /** What is stored, with no side effect. */
  get(offset: number): number {
    return this.words.get(offset) ?? 0;
  }

  has(offset: number, mask: number): boolean {
    return (this.get(offset) & mask) !== 0;
  }

  read(offset: number): number {
    return this.get(offset);
  }

  /** Of a write narrower than a word, `mask` has the bits that were written, and the rest of `value` is as stored. */
  write(offset: number, value: number, _mask: number): void {
    this.set(offset, value);
  }

  /** As `Peripherals.steadyUntil`. */
  steadyUntil(_offset: number): number {
    return Infinity;
  }

  /** Something that it depends on has changed, such as its clock. */
  refresh(): void {}

  /** Cancels its timers, before it is replaced by a new one. */
  dispose(): void {}

  protected set(offset: number, value: number): void {
    this.words.set(offset, value >>> 0);
  }

  protected setBits(offset: number, mask: number, isSet = true): void {
    this.set(offset, isSet ? this.get(offset) | mask : this.get(offset) & ~mask);
  }
}
