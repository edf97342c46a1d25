import type { Poll } from '../../mock-core.js';

/** The ways in which several bits of a field of up to three can change. */
const FIELD_CHANGES = [0b11, 0b101, 0b111];

/**
 * The least change to a register's value that makes the firmware go another way, found by trying. `constants` are
 * values that it may be comparing the register with.
 */
export function awaitedBits(
  value: number,
  size: number,
  constants: readonly number[],
  makesADifference: (value: number) => boolean,
): Pick<Poll, 'changes'> | undefined {
  const all = 256 ** size - 1;
  const bits = Array.from({ length: 8 * size }, (_, bit) => 2 ** bit);
  const works = (change: number): boolean => change !== 0 && makesADifference((value ^ change) >>> 0);
  const singles = bits.filter(works);
  if (singles.length > 0) return { changes: singles };
  // A field such as "which clock is in use" may need several bits to change at once.
  const fields = bits.flatMap((lsb) => FIELD_CHANGES.map((pattern) => pattern * lsb));
  const wholes = [all, 0, ...constants].map((whole) => whole ^ value);
  const found = [...fields, ...wholes].map((change) => (change & all) >>> 0).find(works);
  if (found === undefined) return undefined;
  const least = bits.reduce((change, bit) => (change & bit && works(change - bit) ? change - bit : change), found);
  return { changes: [least] };
}
