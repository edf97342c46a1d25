import { isWatch } from '../breakpoint-sites.js';
import type { Breakpoint } from '../breakpoint-table.js';
import type { Stop } from '../stop.js';
import type { Processor } from './processor.js';

/**
 * Tests the candidates' conditions, counts the hits, and removes those that were set for once. Returns the breakpoints
 * that were hit, or undefined if the core should resume.
 */
export async function confirmHits(
  processor: Processor,
  candidates: readonly Breakpoint[],
  isOnlyCore: boolean,
): Promise<Breakpoint[] | undefined> {
  const stop = processor.stop as Stop;
  if (stop.reason !== 'breakpoint' && stop.reason !== 'watchpoint') return [];
  const hit: Breakpoint[] = [];
  for (const breakpoint of candidates)
    if (((await breakpoint.task?.run()) ?? true) && ((await breakpoint.condition?.run()) ?? true)) hit.push(breakpoint);
  // The user may have set a watchpoint with `packet`. An unknown breakpoint belongs to another core.
  const isRawWatchpoint = stop.reason === 'watchpoint' && candidates.length === 0 && isOnlyCore;
  const hasArrived = stop.pc !== undefined && processor.destinations.has(stop.pc);
  if (hit.length === 0 && !isRawWatchpoint && !hasArrived) return undefined;
  const reason = hit.some(({ isForFaults }) => isForFaults) ? 'fault' : stop.reason;
  processor.stop = { ...stop, reason, slot: hit[0]?.number };
  for (const breakpoint of hit) {
    breakpoint.hits++;
    const table = isWatch(breakpoint.sites[0]) ? processor.watchpoints : processor.breakpoints;
    if (breakpoint.isOnce) await table.remove(breakpoint.number);
  }
  return hit;
}
