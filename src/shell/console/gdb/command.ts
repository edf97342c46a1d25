import { DeviceError, quote } from '../../../device/common/errors.js';
import type { GdbCall } from './call.js';

// biome-ignore lint/suspicious/noConfusingVoidType: a command with nothing to show simply returns
export type Shown = Promise<string | void>;

/** One of GDB's commands. Recognising it, `help gdb`, hints and the manual's table all follow from this. */
export interface GdbCommand {
  /** The full name comes first. What is in brackets may be cut short, so `b[reak]` is also `b` and `br`. */
  readonly names: readonly [string, ...string[]];
  /** What follows the name, such as `LOC [if EXPR]`. */
  readonly args?: string;
  readonly summary: string;
  /** What a script would say, after `pmem CORE`. */
  readonly ours?: string;
  /** It takes a format, as in `p/x`. */
  readonly takesFormat?: true;
  /** An empty line runs it again. */
  readonly repeats?: true;
  /** For a name that is also a Tcl command: whether Tcl has no use for these arguments. */
  isForeignToTcl?(rest: string, call: GdbCall): boolean;
  run(call: GdbCall, rest: string, format: string): Shown;
}

export function fullName(spelling: string): string {
  return spelling.replace(/[[\]]/g, '');
}

export function shortestName(spelling: string): string {
  return spelling.replace(/\[.*/, '');
}

export function isSpelledBy(word: string, { names }: Pick<GdbCommand, 'names'>): boolean {
  return names.some((name) => word.startsWith(shortestName(name)) && fullName(name).startsWith(word));
}

export function usageError(message: string): DeviceError {
  return new DeviceError('USAGE', message);
}

export function required(rest: string, what: string, example: string): string {
  if (rest === '') throw usageError(`${what} is missing; write it as in "${example}"`);
  return rest;
}

export function requireNothing(rest: string, name: string): void {
  if (rest !== '') throw usageError(`"${name}" takes no arguments; leave out ${quote(rest)}`);
}

/** A repeat count, which is 1 if left out. */
export function countOf(rest: string): number {
  if (rest === '') return 1;
  if (/^[1-9]\d{0,8}$/.test(rest)) return Number(rest);
  throw usageError(`bad count ${quote(rest)}: expected a whole number of at least 1`);
}

/** The first word, and what follows it. */
export function splitWord(text: string): [word: string, rest: string] {
  const [, word = '', rest = ''] = /^\s*(\S*)\s*(.*)$/s.exec(text) ?? [];
  return [word, rest];
}

/** The same text with the insides of C's strings and characters blanked out, to search for punctuation in. */
export function withoutLiterals(source: string): string {
  return source.replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g, (literal) => '_'.repeat(literal.length));
}
