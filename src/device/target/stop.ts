import { Signal, type StopEvent, type StopReason } from '../backend/stop-event.js';
import type { Datum } from '../common/datum.js';
import type { Site } from '../firmware/firmware.js';
import type { Breakpoint } from './breakpoint-table.js';

/** What a watchpoint saw. A value is undefined where it was not read, as in a peripheral. */
export interface WatchedChange {
  readonly name: string | undefined;
  readonly old: Datum | undefined;
  readonly new: Datum | undefined;
}

/** Why a core is halted. */
export interface Stop {
  readonly reason: StopReason;
  /** Undefined after an exit, or where the stub does not describe its registers. */
  readonly pc: bigint | undefined;
  readonly slot?: number | undefined;
  /** What a watchpoint saw accessed. */
  readonly address?: bigint;
  readonly change?: WatchedChange | undefined;
  /** What the function returned, after a step out of it. */
  readonly value?: Datum | undefined;
  readonly signal?: number;
  readonly code?: number;
  /** The function or line that the user asked to stop at. Several may begin at one pc. */
  readonly site?: Site | undefined;
}

/** What was going on when the target stopped. */
interface Circumstances {
  readonly pc: bigint | undefined;
  readonly wasStepping: boolean;
  readonly wasHalting: boolean;
  /** A breakpoint is at the pc, in a slot or not. */
  readonly isAtBreakpoint: boolean;
  readonly breakpoints: readonly Breakpoint[];
  readonly watchpoints: readonly Breakpoint[];
}

const FAULTS: readonly number[] = [Signal.illegal, Signal.abort, Signal.arithmetic, Signal.bus, Signal.segment];
/** Stubs differ in which of these they report for Ctrl-C. */
const HALTS: readonly number[] = [Signal.none, Signal.interrupt, Signal.stop];
/** A stub may report the address of the access, which can begin before the watched bytes. */
const WIDEST_ACCESS = 8n;

function watchersOf(address: bigint, watchpoints: readonly Breakpoint[]): Breakpoint[] {
  const within = (slack: bigint): Breakpoint[] =>
    watchpoints.filter(
      ({ sites: [site] }) => address + slack >= site.address && address < site.address + BigInt(site.size),
    );
  return within(0n).length > 0 ? within(0n) : within(WIDEST_ACCESS - 1n);
}

/** The reason for a stop, and the breakpoints that it may have hit. */
export function explainStop(
  event: StopEvent,
  circumstances: Circumstances,
): { stop: Stop; hit: readonly Breakpoint[] } {
  const { pc, wasStepping, wasHalting, isAtBreakpoint } = circumstances;
  const plain = (stop: Stop): { stop: Stop; hit: [] } => ({ stop, hit: [] });
  if (event.kind === 'exited') return plain({ reason: 'exit', pc, code: event.code });
  const { signal } = event;
  if (event.kind === 'killed') return plain({ reason: 'exit', pc, signal });
  if (event.isAtStart) return plain({ reason: 'start', pc });
  if (event.watched !== undefined) {
    const hit = watchersOf(event.watched, circumstances.watchpoints);
    return { stop: { reason: 'watchpoint', pc, slot: hit[0]?.number, address: event.watched }, hit };
  }
  if (signal === Signal.trap && wasStepping) return plain({ reason: 'step', pc });
  if (signal === Signal.trap && isAtBreakpoint) {
    const hit = circumstances.breakpoints.filter(({ sites }) => sites.some(({ address }) => address === pc));
    const site = hit[0]?.sites.find(({ address }) => address === pc)?.origin;
    return { stop: { reason: 'breakpoint', pc, slot: hit[0]?.number, site }, hit };
  }
  if (HALTS.includes(signal) || (signal === Signal.trap && wasHalting)) return plain({ reason: 'halt', pc });
  return plain({ reason: FAULTS.includes(signal) ? 'fault' : 'signal', pc, signal });
}
