import type { Core } from '../../target/core.js';

/** What the parts of a load share. */
export interface Job {
  readonly core: Core;
  /** All cores of its target. */
  readonly cores: readonly Core[];
  readonly signal: AbortSignal;
  /** `-force`: also write what already matches, and what the checks would refuse. */
  readonly isForced: boolean;
  progress(label: string, done: number, total: number): void;
}

/** Starts a stage of `total` bytes. Call the result with the size of each part that is done. */
export function stage(job: Job, label: string, total: number): (bytes: number) => void {
  let done = 0;
  if (total > 0) job.progress(label, done, total);
  return (bytes) => {
    done += bytes;
    job.progress(label, done, total);
  };
}
