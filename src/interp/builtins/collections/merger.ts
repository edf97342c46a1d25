import type { Value } from '../../values/value.js';

/**
 * A merge sort that asks about the same pairs, in the same order, as tclsh does. It can stop before any comparison and
 * go on later, without being a generator, which would be several times slower.
 */
export class Merger {
  /** The runs lie end to end. Like the digits of a binary counter, each stands for a power of two of the values. */
  private readonly sorted: Int32Array;
  private readonly spare: Int32Array;
  private readonly starts: number[] = [];
  private taken = 0;
  private carry = 0;
  private end = 0;
  /** The merge in progress, of `spare` from `left` up to `middle`, and of `sorted` from `right` up to `end`. */
  private left = 0;
  private middle = 0;
  private right = 0;
  private to = 0;

  constructor(
    private readonly values: readonly Value[],
    private readonly isUnique: boolean,
  ) {
    this.sorted = new Int32Array(values.length);
    this.spare = new Int32Array(values.length);
  }

  /** The positions of the values, once there is nothing more to compare. */
  get result(): Int32Array {
    return this.sorted.subarray(0, this.end);
  }

  get earlier(): Value {
    return this.values[this.spare[this.left] as number] as Value;
  }

  get later(): Value {
    return this.values[this.sorted[this.right] as number] as Value;
  }

  /** Whether `earlier` and `later` have to be compared. */
  advance(): boolean {
    return (this.left < this.middle && this.right < this.end) || this.nextMerge();
  }

  /** Takes the answer for `earlier` and `later`. */
  settle(order: number): void {
    const drops = order === 0 && this.isUnique;
    if (drops) this.left++;
    this.sorted[this.to++] = (order > 0 || drops ? this.sorted[this.right++] : this.spare[this.left++]) as number;
  }

  private nextMerge(): boolean {
    const { sorted, spare, starts, values } = this;
    while (this.left < this.middle) sorted[this.to++] = spare[this.left++] as number;
    while (this.right < this.end) sorted[this.to++] = sorted[this.right++] as number;
    this.end = this.to;
    while (this.taken < values.length && (this.carry & 1) === 0) {
      starts.push(this.end);
      sorted[this.end++] = this.carry = this.taken++;
    }
    if (starts.length < 2) return false;
    this.carry >>= 1;
    this.middle = this.right = starts.pop() as number;
    this.left = this.to = starts[starts.length - 1] as number;
    for (let at = this.left; at < this.middle; at++) spare[at] = sorted[at] as number;
    return true;
  }
}
