import { deviceKindOf } from '../../../commands/framework/bridge.js';
import type { Datum } from '../../../device/common/datum.js';
import { printable, quote } from '../../../device/common/errors.js';
import { showDatum } from '../../../device/debug/variables/format.js';
import type { Type } from '../../../device/firmware/types.js';
import { parseScript } from '../../../interp/syntax/parser.js';
import { TclError } from '../../../interp/values/completion.js';
import { list } from '../../../interp/values/list.js';
import { type GdbCall, recordsOf } from './call.js';
import { type GdbCommand, required, type Shown, splitWord, usageError, withoutLiterals } from './command.js';
import { NUMBER_FORMATS } from './formats.js';

/** Braces are not needed, but they are a habit from `print`. */
function expressionOf(rest: string, example: string): string {
  const source = required(rest, 'the expression', example).replace(/^\{([^{}]*)\}$/, '$1');
  // GDB's `{int}0x100` is the int at that address.
  return source.replace(/^\{([^{}]+)\}\s*([\w$]+|\([^()]*\))/, '*($1 *)$2');
}

/** Splits `a = b`, `a |= b` or `a++` into the place and its new value. */
function splitAssignment(source: string): [place: string, value: string] | undefined {
  const [, counted, sign] = /^(.*[\w\])])\s*([+-])\2$/.exec(source) ?? [];
  if (counted !== undefined) return [counted, `(${counted}) ${sign} 1`];
  const found = /(<<|>>|[-+*/%&|^]|(?<![=!<>]))=(?!=)/.exec(withoutLiterals(source));
  if (!found) return undefined;
  const [place, value] = [source.slice(0, found.index).trim(), source.slice(found.index + found[0].length).trim()];
  // In `f(a = 1)` or `(a = 1) + 2`, it is not the whole expression.
  if (place.split(/[([]/).length !== place.split(/[)\]]/).length) return undefined;
  return [place, found[1] ? `(${place}) ${found[1]} (${value})` : value];
}

async function assign(call: GdbCall, place: string, value: string): Promise<void> {
  const items = /^\{([^{}]*)\}$/.exec(value)?.[1]?.split(',');
  if (items) return void (await call.pmem('assign', '--', place, list(items.map((item) => item.trim()))));
  const { evaluate } = await import('../../../device/debug/expression/expression.js');
  const assignment = await import('../../../device/debug/variables/assignment.js');
  const { stringLiteral } = await import('../../../device/debug/expression/literals.js');
  const { inputOf } = await import('../../../commands/pmem/variable-values.js');
  const bytes = /^"(?:\\.|[^"\\])*"$/.test(value) ? stringLiteral(value) : undefined;
  await call.inScope('assign', 'memory', async (scope) => {
    const variable = await evaluate(scope, place);
    // C cannot assign to an array, and GDB can.
    if (bytes && variable.type.kind === 'array') return assignment.assign(scope, variable, inputOf(bytes.toString()));
    return assignment.assignExpression(scope, variable, required(value, 'the value', 'set var count = 3'));
  });
}

/** Rewrites each number of a value that was read in hex. `show` gets the size of its type, or 0 if that is unknown. */
function reformatted(datum: Datum, type: Type | undefined, show: (bits: bigint, size: number) => string): Datum {
  if (Array.isArray(datum))
    return datum.map((each) => reformatted(each, type?.kind === 'array' ? type.element : undefined, show));
  if (datum instanceof Map) {
    const members = type?.kind === 'record' ? type.members() : [];
    const typeOf = (name: string): Type | undefined => members.find((member) => member.name === name)?.type;
    return new Map([...datum].map(([name, each]) => [name, reformatted(each, typeOf(name), show)]));
  }
  const spelled = typeof datum === 'object' ? datum.text : `${datum}`;
  return /^0x[\da-f]+$/.test(spelled) ? show(BigInt(spelled), type?.size ?? 0) : datum;
}

async function showInFormat(call: GdbCall, source: string, letter: string): Promise<string> {
  const { evaluate } = await import('../../../device/debug/expression/expression.js');
  const { readDatum } = await import('../../../device/debug/variables/reading.js');
  const show = (bits: bigint, size: number): string =>
    NUMBER_FORMATS[letter]?.(bits, letter === 'd' ? size || 8 : letter === 'z' ? size : 0, call.core) ?? '';
  return call.inScope('print', 'memory', async (scope) => {
    const value = await evaluate(scope, source);
    return showDatum(reformatted(await readDatum(value, { hex: true }), value.type, show));
  });
}

/** With `mayAct`, the expression may assign or call, which `print` never does. */
async function show(call: GdbCall, source: string, format: string, mayAct: boolean): Promise<string> {
  const isOurs = ['', 'x', 's', 'f'].includes(format);
  if (!isOurs && !NUMBER_FORMATS[format])
    throw usageError(`bad format ${quote(`/${format}`)}: must be one of x, d, u, o, t, c, a or z`);
  const assignment = mayAct ? splitAssignment(source) : undefined;
  if (assignment) {
    const before = /(?:\+\+|--)$/.test(source) ? await show(call, assignment[0], format, false) : undefined;
    await assign(call, ...assignment);
    return before ?? show(call, assignment[0], format, false);
  }
  if (!isOurs) return showInFormat(call, source, format);
  const words = [...(format === 'x' ? ['-hex'] : []), '--', source];
  try {
    return await call.view('print', ...words);
  } catch (error) {
    const mayBeCall = error instanceof TclError && deviceKindOf(error) === 'USAGE' && /[\w)\]]\s*\(/.test(source);
    if (!(mayAct && mayBeCall && call.core.firmware)) throw error;
    return call.view('call', ...words);
  }
}

export function listDisplays({ core }: GdbCall): string {
  const lines = [...core.displays].map(([source, { hex }], at) => `${at + 1}: ${hex ? '/x ' : ''}${printable(source)}`);
  return lines.join('\n') || 'no displays';
}

export async function undisplay(call: GdbCall, rest: string): Promise<void> {
  if (!/^\d[\d\s]*$/.test(rest)) return void (await call.pmem('display', '-clear', ...(rest ? ['--', rest] : [])));
  const sources = [...call.core.displays.keys()];
  const chosen = rest.split(/\s+/).map((number) => {
    const source = sources[Number(number) - 1];
    if (source === undefined) throw usageError(`no display ${number}; see "info display"`);
    return source;
  });
  for (const source of new Set(chosen)) await call.pmem('display', '-clear', '--', source);
}

/** What `set` would assign to, if it is written as GDB's. */
function assignmentOfSet(rest: string): string | undefined {
  const [word, after] = splitWord(rest);
  return word === 'var' || word === 'variable'
    ? after
    : /^(?:\$\w+|\*.*?|\{.*?\}\S+)\s*\W{0,2}=/.test(rest)
      ? rest
      : undefined;
}

export const VALUES: readonly GdbCommand[] = [
  {
    names: ['p'],
    args: 'EXPR',
    summary:
      'Show a value, also as `p/x`, `/d`, `/u`, `/o`, `/t`, `/c`, `/a` or `/z`. It may assign, or call a function',
    ours: 'print {EXPR}',
    takesFormat: true,
    run: (call, rest, format) => show(call, expressionOf(rest, 'p count'), format, true),
  },
  {
    names: ['pr[int]'],
    args: 'EXPR',
    summary: 'The same, but it never changes the target',
    ours: 'print {EXPR}',
    takesFormat: true,
    run: (call, rest, format) => show(call, expressionOf(rest, 'print count'), format, false),
  },
  {
    names: ['call'],
    args: 'EXPR',
    summary: 'Call a function',
    ours: 'call {EXPR}',
    takesFormat: true,
    run: (call, rest, format) => show(call, expressionOf(rest, 'call add(1, 2)'), format, true),
  },
  {
    names: ['set'],
    args: 'var EXPR = EXPR',
    summary: 'Assign. Before `$pc` or `*ADDRESS`, `var` may be left out',
    ours: 'assign {EXPR} VALUE',
    isForeignToTcl(rest, { interp }): boolean {
      const assignment = assignmentOfSet(rest);
      if (assignment === undefined || !splitAssignment(assignment)) return false;
      const variable = /^\$(\w+)/.exec(assignment)?.[1];
      if (variable !== undefined) return !interp.global.variables.has(variable);
      const { commands, failure } = parseScript(`set ${rest}`);
      return failure ? !failure.incomplete : commands[0]?.words.length !== 3;
    },
    async run(call, rest): Shown {
      const [place = '', value = ''] = splitAssignment(assignmentOfSet(rest) ?? '') ?? [];
      await assign(call, expressionOf(place, 'set var count = 3'), value);
    },
  },
  {
    names: ['pt[ype]'],
    args: 'EXPR-OR-TYPE',
    summary: 'Show the layout of a type',
    ours: 'ptype {EXPR}',
    takesFormat: true,
    run: (call, rest) => call.view('ptype', '--', expressionOf(rest, 'ptype struct node')),
  },
  {
    names: ['wha[tis]'],
    args: 'EXPR-OR-TYPE',
    summary: 'Name a type',
    ours: 'ptype {EXPR}',
    async run(call, rest): Shown {
      const [type] = recordsOf(list([await call.pmem('ptype', '--', expressionOf(rest, 'whatis count'))]));
      return printable(type?.name ?? '');
    },
  },
  {
    names: ['disp[lay]'],
    args: 'EXPR',
    summary: 'Show a value at each stop, also as `display/x`',
    ours: 'display {EXPR}',
    takesFormat: true,
    run(call, rest, format): Shown {
      if (!['', 'x'].includes(format))
        throw usageError(`a display cannot take ${quote(`/${format}`)}; use /x, or none`);
      return call.view('display', ...(format ? ['-hex'] : []), '--', expressionOf(rest, 'display count'));
    },
  },
  {
    names: ['und[isplay]'],
    args: '[N...]',
    summary: 'Stop showing some, or all',
    ours: 'display -clear',
    run: undisplay,
  },
];
