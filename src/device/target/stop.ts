import { Signal, type StopReply } from '../backend/gdb/stop-reply.js';
import type { Site } from '../firmware/firmware.js';
import type { Slot } from './breakpoint-table.js';

/** Why a core is halted. */
export interface Stop {
  readonly reason: 'breakpoint' | 'watchpoint' | 'step' | 'halt' | 'reset' | 'fault' | 'signal' | 'exit';
  /** Undefined after an exit, or where the stub does not describe its registers. */
  readonly pc: bigint | undefined;
  readonly slot?: number | undefined;
  /** What a watchpoint saw accessed. */
  readonly address?: bigint;
  readonly signal?: number;
  readonly code?: number;
  /** What at the pc it was stopped for, if the user named a function or a line. */
  readonly site?: Site | undefined;
}

/** What was going on when a stop reply came. */
interface Circumstances {
  readonly pc: bigint | undefined;
  readonly wasStepping: boolean;
  readonly wasHalting: boolean;
  /** A breakpoint is at the pc, in a slot or not. */
  readonly isAtBreakpoint: boolean;
  readonly breakpoints: readonly Slot[];
  readonly watchpoints: readonly Slot[];
}

const FAULTS: readonly number[] = [Signal.illegal, Signal.abort, Signal.arithmetic, Signal.bus, Signal.segment];
/** Stubs differ in which of these they report for Ctrl-C. */
const HALTS: readonly number[] = [Signal.none, Signal.interrupt, Signal.stop];
/** A stub may report the address of the access, which can begin before the watched bytes. */
const WIDEST_ACCESS = 8n;

function watchersOf(address: bigint, watchpoints: readonly Slot[]): Slot[] {
  const within = (slack: bigint): Slot[] =>
    watchpoints.filter(({ trap }) => address + slack >= trap.address && address < trap.address + BigInt(trap.size));
  return within(0n).length > 0 ? within(0n) : within(WIDEST_ACCESS - 1n);
}

/** The reason for a stop, and the slots that it is a hit of. */
export function explainStop(reply: StopReply, circumstances: Circumstances): { stop: Stop; hit: readonly Slot[] } {
  const { pc, wasStepping, wasHalting, isAtBreakpoint } = circumstances;
  const plain = (stop: Stop): { stop: Stop; hit: [] } => ({ stop, hit: [] });
  if (reply.kind === 'exited') return plain({ reason: 'exit', pc, code: reply.code });
  const { signal } = reply;
  if (reply.kind === 'killed') return plain({ reason: 'exit', pc, signal });
  if (reply.watched !== undefined) {
    const hit = watchersOf(reply.watched, circumstances.watchpoints);
    return { stop: { reason: 'watchpoint', pc, slot: hit[0]?.number, address: reply.watched }, hit };
  }
  if (signal === Signal.trap && wasStepping) return plain({ reason: 'step', pc });
  if (signal === Signal.trap && isAtBreakpoint) {
    const hit = circumstances.breakpoints.filter(({ traps }) => traps.some(({ address }) => address === pc));
    const site = hit[0]?.traps.find(({ address }) => address === pc)?.site;
    return { stop: { reason: 'breakpoint', pc, slot: hit[0]?.number, site }, hit };
  }
  if (HALTS.includes(signal) || (signal === Signal.trap && wasHalting)) return plain({ reason: 'halt', pc });
  return plain({ reason: FAULTS.includes(signal) ? 'fault' : 'signal', pc, signal });
}
