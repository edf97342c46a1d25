import { isWatch } from '../breakpoint-sites.js';
import type { Action, Breakpoint } from '../breakpoint-table.js';
import type { Stop, WatchedChange } from '../stop.js';
import type { Processor } from './processor.js';

/** A breakpoint that the core has reached, before its conditions are tested. */
export interface Candidate {
  readonly breakpoint: Breakpoint;
  readonly change?: WatchedChange | undefined;
}

/** Marks the breakpoint as busy meanwhile, so that a function which the action calls does not run it again. */
export async function act<T>(breakpoint: Breakpoint, action: Action<T> | undefined): Promise<T | undefined> {
  breakpoint.busy++;
  try {
    return await action?.run(breakpoint);
  } finally {
    breakpoint.busy--;
  }
}

/** Counts the hit if the conditions hold. Returns whether the breakpoint then acts on it. */
async function count(breakpoint: Breakpoint, conditions: readonly (Action<boolean> | undefined)[]): Promise<boolean> {
  if (!breakpoint.isEnabled) return false;
  for (const condition of conditions) if ((await act(breakpoint, condition)) === false) return false;
  breakpoint.hits++;
  if (breakpoint.hitTest?.holds(breakpoint.hits) === false) return false;
  await breakpoint.log?.run(breakpoint);
  return true;
}

function stops({ breakpoint: { log, script } }: Candidate): boolean {
  return !log || script !== undefined;
}

/**
 * Tests the candidates' conditions, counts the hits, prints their messages, and removes those that were set for once.
 * Returns the breakpoints that stop the core, or undefined if it should resume.
 */
export async function confirmHits(
  processor: Processor,
  candidates: readonly Candidate[],
  isOnlyCore: boolean,
): Promise<Breakpoint[] | undefined> {
  const stop = processor.stop as Stop;
  if (stop.reason !== 'breakpoint' && stop.reason !== 'watchpoint') return [];
  const acting: Candidate[] = [];
  for (const candidate of candidates) {
    const { breakpoint } = candidate;
    if (await count(breakpoint, [breakpoint.task, breakpoint.when, breakpoint.condition])) acting.push(candidate);
  }
  for (const { breakpoint } of acting) {
    const table = isWatch(breakpoint.sites[0]) ? processor.watchpoints : processor.breakpoints;
    if (breakpoint.isOnce) await table.remove(breakpoint.number);
  }
  const stopping = acting.filter(stops);
  const hit = stopping.map(({ breakpoint }) => breakpoint);
  // The user may have set a watchpoint with `packet`. An unknown breakpoint belongs to another core.
  const isRawWatchpoint = stop.reason === 'watchpoint' && candidates.length === 0 && isOnlyCore;
  const hasArrived = stop.pc !== undefined && processor.destinations.has(stop.pc);
  if (hit.length === 0 && !isRawWatchpoint && !hasArrived) return undefined;
  // A watchpoint that does not stop the core may be hit by the last instruction before a destination.
  const isOnlyArrival = hit.length === 0 && !isRawWatchpoint && stop.reason === 'watchpoint';
  const reason = hit.some(({ isForFaults }) => isForFaults) ? 'fault' : stop.reason;
  processor.stop = isOnlyArrival
    ? { reason: 'breakpoint', pc: stop.pc }
    : { ...stop, reason, slot: hit[0]?.number, change: stopping[0]?.change };
  return hit;
}

/** The same for a single step, which runs nothing of the front end's. If no watchpoint stops it, it was a plain one. */
export async function confirmStepHits(processor: Processor, candidates: readonly Candidate[]): Promise<void> {
  const stop = processor.stop as Stop;
  const acting: Candidate[] = [];
  for (const candidate of candidates) {
    const { breakpoint } = candidate;
    if (await count(breakpoint, [breakpoint.task, breakpoint.when])) acting.push(candidate);
  }
  const first = acting.find(stops);
  if (first) processor.stop = { ...stop, slot: first.breakpoint.number, change: first.change };
  else if (candidates.length > 0) processor.stop = { reason: 'step', pc: stop.pc };
}
