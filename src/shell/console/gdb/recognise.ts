// Which typed lines are GDB's. The rule is that a line with a meaning in Tcl, or in the shorthand, keeps it.
import { match } from '../../../commands/framework/match.js';
import { SUBCOMMANDS } from '../../../commands/pmem/index.js';
import { isDeviceError } from '../../../device/common/errors.js';
import type { Interp } from '../../../interp/interp.js';
import { Procedure } from '../../../interp/runtime/proc.js';
import { parseScript } from '../../../interp/syntax/parser.js';
import type { Word } from '../../../interp/syntax/tree.js';
import { text } from '../../../interp/values/value.js';
import { inFull } from '../shorthand.js';
import type { GdbCall } from './call.js';
import { fullName, type GdbCommand, withoutLiterals } from './command.js';
import { gdbCommandNamed } from './commands.js';

export interface GdbLine {
  readonly command: GdbCommand;
  /** The first word, as it was typed. */
  readonly word: string;
  /** What follows a slash, as in `p/x`. */
  readonly format: string;
  readonly rest: string;
  /** The commands after a semicolon. */
  readonly remainder: string;
}

function hasUnknownVariable(interp: Interp, word: Word): boolean {
  if (word.kind === 'joined') return word.parts.some((part) => hasUnknownVariable(interp, part));
  if (word.kind !== 'variable' || word.name.includes('::')) return false;
  return !interp.global.variables.has(word.name);
}

/** As in `buf[i]`, where Tcl would run `i`. In `led[incr n]` that is what is meant. */
function hasArrayIndex(interp: Interp, rest: string): boolean {
  return [...rest.matchAll(/[\w)\]]\[\s*([\w:]*)(\s?)/g)].some(([, name = '', space]) => {
    const behaviour = name === '' ? undefined : interp.global.findCommand(name)?.behaviour;
    return !(behaviour && (space || behaviour instanceof Procedure));
  });
}

function fitsForm(words: readonly string[]): boolean {
  try {
    const { given } = match(SUBCOMMANDS, words, '');
    return /^[-+]?\d/.test(text(given.get('slot')?.[0] ?? '0'));
  } catch (error) {
    if (isDeviceError(error)) return false;
    throw error;
  }
}

/** For a name that GDB shares with one of our commands, such as `print`: whether the line is written for ours. */
function isInOurSyntax(interp: Interp, name: string, rest: string, typed: string): boolean {
  if (rest === '') return name !== 'until';
  const options = SUBCOMMANDS.flatMap((form) => (form.name.includes(name) ? Object.keys(form.options ?? {}) : []));
  const typedWords = withoutLiterals(rest).split(/\s+/);
  if (typedWords.some((word) => /^[{[]/.test(word) || options.some((option) => word === `-${option}`))) return true;
  if (name === 'watch' && /^(?:add|clear|\d+)$/.test(typedWords[0] ?? '')) return true;
  const [command] = parseScript(typed).commands;
  if (!command) return rest.startsWith('"');
  const args = command.words.slice(1);
  // Tcl leaves the brackets in braces alone, and those have been dealt with.
  if (hasArrayIndex(interp, rest) || args.some((word) => hasUnknownVariable(interp, word))) return false;
  return fitsForm(inFull([name, ...args.map((word) => (word.kind === 'literal' ? word.value : '0'))]).map(text));
}

/** `isBuiltIn` tells whether a Tcl command is still the one that the console started with. */
export function recognise(typed: string, call: GdbCall, isBuiltIn: (name: string) => boolean): GdbLine | undefined {
  const { interp, shorthand } = call;
  const [start, word, format] = /^[ \t]*([a-z][a-z-]*)(?:[ \t]*\/(\w+)|(?![^\s;*]))/.exec(typed) ?? [];
  if (start === undefined || word === undefined) return undefined;
  if (!gdbCommandNamed(word)) return undefined;
  const token = typed.trimStart().replace(/[\s;].*/s, '');
  if (token !== word && shorthand.meaningOf(token)) return undefined;
  const meant = shorthand.meaningOf(word);
  const command = gdbCommandNamed(meant ?? word);
  if (!command || (meant && !command.names.some((name) => fullName(name) === meant))) return undefined;
  const hasFormat = format !== undefined && command.takesFormat;
  if (token.includes('/') && !hasFormat) return undefined;
  const after = typed.slice(hasFormat ? start.length : typed.indexOf(word) + word.length);
  const end = `${withoutLiterals(after)}\n`.search(/[;\n]/);
  const rest = after.slice(0, end).trim();
  const line = { command, word, format: hasFormat ? format : '', rest, remainder: after.slice(end + 1).trim() };
  if (meant === undefined) return line;
  if (interp.global.commands.has(meant))
    return isBuiltIn(meant) && command.isForeignToTcl?.(rest, call) ? line : undefined;
  return hasFormat || !isInOurSyntax(interp, meant, rest, typed) ? line : undefined;
}
