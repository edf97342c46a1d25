import type { Clock } from './waiting.js';

/** The clock of a target that is being recorded or replayed. */
export interface RecordingClock extends Clock {
  optional<T>(work: () => Promise<T>): Promise<T | undefined>;
}

/**
 * Marks requests that pmemsh makes on its own account, such as a read to verify a write. A recording from an earlier
 * release may lack them. The result is then undefined, the replay goes on, and the script keeps its own answers. On a
 * live target this only calls `work`, whose errors pass. The caller holds the target's lock.
 */
export function optional<T>(clock: Clock & Partial<RecordingClock>, work: () => Promise<T>): Promise<T | undefined> {
  return clock.optional ? clock.optional(work) : work();
}

/**
 * For a request that an earlier release made and this one refuses. In a replay `work` is tried as optional, so that the
 * script does as it did then. On a live target nothing is done, and the result is undefined.
 */
export async function ifRecorded<T>(
  clock: Clock & Partial<RecordingClock>,
  work: () => Promise<T>,
): Promise<T | undefined> {
  return clock.optional?.(work);
}
