import { handover, roomIn } from '../../runtime/frameless.js';
import { findEntry, ProcedureSite } from '../execute/entries.js';
import type { Builder, Operand } from './builder.js';

// Code that calls a routine with no frame. It gives undefined if the call has to be made, or made again, with one.

function callerOf(builder: Builder): string {
  return builder.isFrameless ? 'c' : 'undefined';
}

function enter(builder: Builder, args: readonly Operand[]): string {
  const room = builder.isFrameless ? 'd-1' : builder.apply(roomIn, 'i');
  return `y.call(${['i', 'y', room, ...args.map(({ code }) => code)].join(',')})`;
}

function through(builder: Builder, entry: string, call: string): string {
  const spill = builder.isFrameless ? '(why=x,undefined)' : `${builder.constant(handover)}.give(x)`;
  const code = builder.fallible(`(y=${entry})===undefined?y:typeof(x=${call})==='function'?${spill}:x`);
  // The detour may be about to make a call again.
  return builder.isFrameless ? code : `isDetour?undefined:${code}`;
}

/** For a name that is written out, and that is expected to be a procedure's. */
export function callProcedure(
  builder: Builder,
  name: string,
  subcommand: string | undefined,
  args: readonly Operand[],
): string {
  const site = builder.constant(new ProcedureSite(name, subcommand, args.length));
  return through(builder, `${site}.entry(i,n,${callerOf(builder)})`, enter(builder, args));
}

/** For a command that may be another each time, or whose first argument may choose the routine. */
export function callAny(builder: Builder, name: string, args: readonly Operand[]): string {
  const entry = builder.apply(findEntry, 'i', 'n', callerOf(builder), name, `${args.length}`, `${args[0]?.code}`);
  return through(builder, entry, `y.skipsFirst?${enter(builder, args.slice(1))}:${enter(builder, args)}`);
}

/** For a command with `{*}`. Code that has a frame gains nothing by this. */
export function callExpanded(builder: Builder, words: string): string {
  const entry = builder.apply(findEntry, 'i', 'n', 'c', `${words}[0]??''`, `${words}.length-1`, `${words}[1]`);
  const code = through(builder, entry, `y.call(i,y,d-1,...${words}.slice(y.skipsFirst?2:1))`);
  return builder.isFrameless ? code : 'undefined';
}
