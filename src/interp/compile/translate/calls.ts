import { depthLeftIn, pendingDeopt } from '../../runtime/frameless.js';
import { findEntry, LinkSite, ProcedureSite } from '../execute/entries.js';
import { ALWAYS_MISSES, type Builder, type Operand } from './builder.js';

// Code that calls a routine with no frame. It yields undefined if the call must be made, or remade, with a frame.

function enter(builder: Builder, args: readonly Operand[]): string {
  const depthLeft = builder.isFrameless ? 'd-1' : builder.apply(depthLeftIn, 'i');
  return `y.call(${['i', 'y', depthLeft, ...args.map(({ code }) => code)].join(',')})`;
}

function through(builder: Builder, entry: string, call: string): string {
  builder.makesCalls = true;
  const deopt = builder.isFrameless ? '(why=x,undefined)' : `${builder.constant(pendingDeopt)}.set(x)`;
  const code = builder.fallible(`(y=${entry})===undefined?y:typeof(x=${call})==='function'?${deopt}:x`);
  // The resume function may be about to repeat a deoptimised call, which needs a frame.
  return builder.isFrameless ? code : `isResume?undefined:${code}`;
}

function enterAny(builder: Builder, args: readonly Operand[]): string {
  return `y.skipsFirst?${enter(builder, args.slice(1))}:${enter(builder, args)}`;
}

/** For a literal name. `isProcedure` says whether it is expected to be a procedure. */
export function callNamed(
  builder: Builder,
  { name, subcommand }: { readonly name: string; readonly subcommand?: string | undefined },
  args: readonly Operand[],
  isProcedure: boolean,
): string {
  if (builder.isFrameless) {
    const link = builder.linkCount++;
    const site = builder.constant(new LinkSite(link, name, subcommand, args.length, args[0]?.literal !== undefined));
    return through(builder, `c.links[${link}]??${site}.entry(i,c,${args[0]?.code})`, enterAny(builder, args));
  }
  if (!isProcedure && subcommand === undefined) return callComputed(builder, builder.constant(name), args);
  const site = builder.constant(new ProcedureSite(name, subcommand, args.length));
  return through(builder, `${site}.entry(i,n)`, enter(builder, args));
}

/** For a computed command name. */
export function callComputed(builder: Builder, name: string, args: readonly Operand[]): string {
  const caller = builder.isFrameless ? 'c' : 'undefined';
  const entry = builder.apply(findEntry, 'i', 'n', caller, name, `${args.length}`, `${args[0]?.code}`);
  return through(builder, entry, enterAny(builder, args));
}

/** For a command with `{*}`. Code that has a frame gains nothing by this. */
export function callExpanded(builder: Builder, words: string): string {
  const entry = builder.apply(findEntry, 'i', 'n', 'c', `${words}[0]??''`, `${words}.length-1`, `${words}[1]`);
  const code = through(builder, entry, `y.call(i,y,d-1,...${words}.slice(y.skipsFirst?2:1))`);
  return builder.isFrameless ? code : ALWAYS_MISSES;
}
