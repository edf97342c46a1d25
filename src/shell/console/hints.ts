import { readFileSync, statSync } from 'node:fs';
import { deviceKindOf } from '../../commands/framework/bridge.js';
import { printable } from '../../device/common/errors.js';
import { nearest } from '../../device/common/suggest.js';
import type { Core } from '../../device/target/core.js';
import type { Interp } from '../../interp/interp.js';
import { decodeScript } from '../../interp/io/script-text.js';
import { Procedure } from '../../interp/runtime/proc.js';
import { alternatives } from '../../interp/values/choice.js';
import type { TclError } from '../../interp/values/completion.js';
import { pmemshEquivalent } from './foreign-commands.js';
import { GDB_NAMES, gdbCommandNamed } from './gdb/commands.js';
import { BARE_WORDS, inFull } from './shorthand.js';

const MAX_CHOICES = 8;

/** An error, and what led to it. */
interface ErrorContext {
  readonly interp: Interp;
  readonly error: TclError;
  readonly typed: string;
  readonly commandNames: readonly string[];
  /** The core that bare commands go to. */
  readonly core: Core | undefined;
}

/** The text of the innermost file that the error passed through. */
function fileAtFault({ info = '' }: TclError): string | undefined {
  const path = /^ {4}\(file "(.*)" line \d+\)$/m.exec(info)?.[1];
  try {
    return path !== undefined && statSync(path).isFile() ? decodeScript(readFileSync(path)) : undefined;
  } catch {
    return undefined;
  }
}

function wordsAfterProc(source: string): string[][] {
  return [...source.matchAll(/(?:^|[;\n{])\s*proc\s+(\S+)\s+(\S+)/g)].map((match) => match.slice(1));
}

function forUnknownCommand(name: string, { error, typed, commandNames }: ErrorContext): string | undefined {
  const file = fileAtFault(error);
  const source = file ?? typed;
  const indexed = [...source.matchAll(/[^\s{"[]*\w\[(\$?\w+)\][^\s};"\]]*/g)].find(
    ([, index]) => index === name || (index?.startsWith('$') && /^\d+$/.test(name)),
  )?.[0];
  if (indexed)
    return `Tcl runs what is in brackets, so write ${indexed.includes('$') ? indexed.replace(/[[\]]/g, '\\$&') : `{${indexed}}`}`;
  if (wordsAfterProc(source).some(([defined]) => defined === name))
    return `"${name}" is used before its "proc" has run; move the definition up`;
  if (BARE_WORDS.includes(name)) return `in a file, write it in full: pmem CORE ${inFull([name]).join(' ')}`;
  const ours = gdbCommandNamed(name)?.ours;
  if (ours) return `GDB's words work only as the first of a line at the console; elsewhere write: pmem CORE ${ours}`;
  const longer = commandNames.filter((each) => each.startsWith(name));
  if (longer.length > 1 && longer.length <= MAX_CHOICES) return `"${name}" could be ${alternatives(longer)}`;
  const known = [...commandNames, ...GDB_NAMES.filter((each) => each.length > 3)];
  const suggestion = longer.length === 1 ? longer[0] : nearest(name, known);
  return suggestion === undefined ? 'see "help" for the commands' : `did you mean "${suggestion}"?`;
}

function forMissingVariable(name: string, { interp, error, typed, core }: ErrorContext): string | undefined {
  const procedure = /^ {4}\(procedure "(.*)" line \d+\)$/m.exec(error.info ?? '')?.[1];
  const behaviour = procedure === undefined ? undefined : interp.global.findCommand(procedure)?.behaviour;
  const isInParameters =
    behaviour instanceof Procedure
      ? behaviour.routine.parameters.some((parameter) => parameter.name === `$${name}`)
      : wordsAfterProc(fileAtFault(error) ?? typed).some(([, parameters]) => parameters?.includes(`$${name}`));
  if (isInParameters) return `a parameter list takes bare names: write {${name}}, not {$${name}}`;
  const base = name.replace(/\(.*/s, '');
  const global = interp.global.variables.get(base);
  if (behaviour && (global?.stored !== undefined || global?.elements))
    return `"${base}" is global, so in the proc write $::${name}, or "global ${base}" first`;
  return core?.registers.find(name) && `for the register's value, write [reg ${name}]`;
}

const COMMON_MISTAKES: readonly (readonly [RegExp, (name: string, context: ErrorContext) => string | undefined])[] = [
  [/^invalid command name "(.+)"$/, forUnknownCommand],
  [/^can't read "(.+)": no such variable$/, forMissingVariable],
  [
    /^can't (?:read|set) "(.+)": variable is array$/,
    (name) => `an array is not a list; use $${name}(KEY), [array get ${name}] or "parray ${name}"`,
  ],
  [
    /^can't (?:read|set) "([^(]+)\(.*\)": variable isn't array$/,
    (name) => `"${name}" is a plain value; for a list use lindex or lset, and for a dict "dict get" or "dict set"`,
  ],
  [
    /^bad variable name "([^(]+)\(.*\)": can't create a scalar variable/,
    (name) => `name the whole array, as in "global ${name}"`,
  ],
];

function forForeignCommand({ interp, error, typed }: ErrorContext): string | undefined {
  const isUsersOwn = interp.global.findCommand(typed.trim().replace(/\s.*/s, ''))?.behaviour instanceof Procedure;
  const spelling = isUsersOwn || (deviceKindOf(error) ?? 'USAGE') !== 'USAGE' ? undefined : pmemshEquivalent(typed);
  return spelling && `in pmemsh that is: ${spelling}`;
}

/** For the lines that a GDB user would type, and that Tcl runs with another meaning. `shown` is Tcl's result. */
export function hintForSuccess(typed: string, shown: string, core: Core | undefined): string | undefined {
  const firmware = core?.firmware;
  if (!firmware) return undefined;
  const assignment = /^\s*set var(?:iable)? ([\w.>-]+=[^\s=]+)\s*$/.exec(typed)?.[1];
  if (assignment === shown) return printable(`that has set a variable of Tcl's; for the firmware's, write: p ${shown}`);
  const loc = /^\s*list (\S+)\s*$/.exec(typed)?.[1];
  const isPlace =
    loc === shown && (/^(?:\S+\.\w+:)?\d+(?:,\d+)?$/.test(loc) || firmware.symbols.matching(loc).length > 0);
  return isPlace ? printable(`that is Tcl's "list"; for the source, write: l ${loc}`) : undefined;
}

/** One line on what the user most likely meant. */
export function hintFor(context: ErrorContext): string | undefined {
  let hint = forForeignCommand(context);
  for (const [pattern, explain] of COMMON_MISTAKES) {
    const name = pattern.exec(context.error.message)?.[1];
    if (name !== undefined) hint ??= explain(name, context);
  }
  return hint && printable(hint);
}
