import type { Breakpoint, WatchedFrame } from '../breakpoint-table.js';
import type { Candidate } from './hits.js';
import type { Processor } from './processor.js';

/** Before the cores move, since the user or another bus master may have written while they were halted. */
export async function readWatchedValues(processors: readonly Processor[]): Promise<void> {
  for (const watchpoint of processors.flatMap(({ watchpoints }) => watchpoints.enabled))
    watchpoint.value = await watchpoint.sites[0].watched?.read();
}

/** Gives each watchpoint that was hit its value before and after the access, whichever way the core was going. */
export async function withChanges(hit: readonly Breakpoint[], isBackward: boolean): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const breakpoint of hit) {
    const [{ watched, type }] = breakpoint.sites;
    const now = await watched?.read();
    // A watchpoint on reads has not seen the writes in between.
    const last = type === 'read' ? now : breakpoint.value;
    const values = isBackward ? { old: now, new: last } : { old: last, new: now };
    breakpoint.value = now;
    candidates.push({ breakpoint, change: watched && { name: watched.name, ...values } });
  }
  return candidates;
}

/** Removes the watchpoints on local variables whose frames have ended. */
export async function endWatchedFrames(
  { watchpoints }: Processor,
  listener: { warn(message: string): void },
  hasEnded: (frame: WatchedFrame, watchpoint: Breakpoint) => Promise<boolean> | boolean,
): Promise<void> {
  for (const watchpoint of watchpoints.all) {
    const { frame, number, sites } = watchpoint;
    if (!frame || !(await hasEnded(frame, watchpoint))) continue;
    await watchpoints.remove(number);
    listener.warn(`watchpoint ${number} is removed, as the frame of ${sites[0].watched?.name} has ended`);
  }
}
