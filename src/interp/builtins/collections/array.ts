import type { Interp } from '../../interp.js';
import { readVariable, unsetVariable, writeVariable } from '../../runtime/access.js';
import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import type { BuiltinEnsemble } from '../../runtime/ensemble.js';
import { type Eval, isEval, type Result, settle } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { canBeArray, locate, locateExisting, parseVariableName, variableError } from '../../runtime/lookup.js';
import { byName } from '../../runtime/subcommands.js';
import { VariableTable } from '../../runtime/variable.js';
import { choose } from '../../values/choice.js';
import { BREAK, TclError } from '../../values/completion.js';
import { TclDict } from '../../values/dict.js';
import { hashStatistics } from '../../values/hash-order.js';
import { list, toList } from '../../values/list.js';
import { flag, type Key, keyOf, text, type Value } from '../../values/value.js';
import { bodyOf } from '../language/body.js';
import { namesCompiledLocal } from '../language/variables.js';
import { arraySearchCommands } from './array-searches.js';
import { ArrayWalk, growthsOf, keysOf, withArray, withExistingArray } from './array-table.js';
import { loopVariables, runIteration } from './dict-scripts.js';
import { isPlainPattern, type MatchMode, matcher } from './matching.js';

function keysMatching(
  table: VariableTable | undefined,
  pattern: Value | undefined,
  mode: MatchMode = '-glob',
): readonly Key[] {
  if (!table || table.size === 0) return [];
  if (pattern === undefined) return keysOf(table);
  if (mode === '-exact' || (mode === '-glob' && isPlainPattern(text(pattern))))
    return table.get(keyOf(pattern))?.exists ? [keyOf(pattern)] : [];
  return keysOf(table).filter(matcher(mode, text(pattern)));
}

/** An element that a trace unsets or refuses is left out, unless the whole array has gone. */
function* readElements(frame: Frame, name: string, table: VariableTable, keys: readonly Key[]): Eval {
  const pairs: Value[] = [];
  for (const index of keys) {
    try {
      const value = readVariable(frame, { name, index });
      pairs.push(index, isEval(value) ? yield* value : value);
    } catch (thrown) {
      if (!(thrown instanceof TclError) || (table.isDead && !isArray(frame, name))) throw thrown;
    }
  }
  return list(pairs);
}

function isArray(frame: Frame, name: string): boolean {
  const place = locateExisting(frame, { name, index: undefined });
  return typeof place !== 'string' && place.variable.elements !== undefined;
}

function* setElements(interp: Interp, arrayName: Value, contents: Value): Eval {
  const { frame } = interp;
  const wanted = parseVariableName(arrayName);
  const { variable } = locate(frame, wanted, 'set');
  try {
    if (wanted.index !== undefined)
      throw variableError('set', wanted, "variable isn't array", ['LOOKUP', 'VARNAME', arrayName]);
    const makeArray = (): void => {
      if (variable.elements) return;
      if (!canBeArray(variable)) throw variableError('array set', wanted, "variable isn't array", ['WRITE', 'ARRAY']);
      variable.elements = new VariableTable('array');
    };
    // Where tclsh compiles the command, it makes the array before it looks at a list that is not literal.
    const isComputed = interp.activation?.command?.words[3]?.kind !== 'literal';
    if (!variable.elements && isComputed && namesCompiledLocal(interp, 2)) makeArray();
    const pairs = contents instanceof TclDict ? contents.pairs() : toList(contents).slice();
    if (pairs.length % 2 !== 0) throw new TclError('list must have an even number of elements', 'TCL ARGUMENT FORMAT');
    if (pairs.length === 0 || (!canBeArray(variable) && namesCompiledLocal(interp, 2))) makeArray();
    for (let at = 0; at < pairs.length; at += 2) {
      const written = writeVariable(frame, { name: wanted.name, index: pairs[at] }, pairs[at + 1] as Value);
      if (isEval(written)) yield* written;
    }
    return '';
  } finally {
    variable.discardIfUnused();
  }
}

function* unsetElements(frame: Frame, name: string, table: VariableTable, pattern: Value | undefined): Eval {
  for (const index of pattern === undefined ? [undefined] : keysMatching(table, pattern))
    if (!table.isDead) yield* unsetVariable(frame, { name, index }, false);
  return '';
}

const FOR_BODY = bodyOf('array for', 'never');

const forCommand: Builtin = {
  name: 'for',
  usage: '{key value} arrayName script',
  run(interp: Interp, args: readonly Value[]): Result {
    if (args.length !== 3) throw new WrongArgs();
    const [namesValue, name, body] = args as [Value, Value, Value];
    const names = loopVariables(namesValue, 'array for');
    return withExistingArray(interp.frame, name, function* (table): Eval {
      const walk = new ArrayWalk(table);
      for (let index = walk.next(); index !== undefined; index = walk.next()) {
        const value = yield* settle(readVariable(interp.frame, { name: text(name), index }));
        if ((yield* runIteration(interp, names, index, value, body, FOR_BODY)) === BREAK) break;
        if (!walk.isValid) throw new TclError('array changed during iteration', 'TCL READ array for');
      }
      return '';
    });
  },
};

function sizeOf(table: VariableTable | undefined): number {
  let size = 0;
  for (const element of table?.values() ?? []) if (element.exists) size++;
  return size;
}

const parts = [
  ...arraySearchCommands,
  command('exists', 'arrayName', ({ frame }, [name]) => withArray(frame, name, (table) => flag(table !== undefined))),
  command('get', 'arrayName ?pattern?', ({ frame }, [name, pattern]) =>
    withArray(frame, name, (table) =>
      table ? readElements(frame, text(name), table, keysMatching(table, pattern)) : '',
    ),
  ),
  command('names', 'arrayName ?mode? ?pattern?', ({ frame }, [name, ...rest]) =>
    withArray(frame, name, (table) => {
      const mode = rest.length > 1 ? choose(rest[0] as Value, ['-exact', '-glob', '-regexp']) : '-glob';
      return list(keysMatching(table, rest.at(-1), mode));
    }),
  ),
  command('set', 'arrayName list', (interp, [name, contents]) =>
    withArray(interp.frame, name, () => setElements(interp, name, contents)),
  ),
  command('size', 'arrayName', ({ frame }, [name]) => withArray(frame, name, sizeOf)),
  command('statistics', 'arrayName', ({ frame }, [name]) =>
    withExistingArray(frame, name, (table) => hashStatistics([...table.keys()], growthsOf(table))),
  ),
  command('unset', 'arrayName ?pattern?', ({ frame }, [name, pattern]) =>
    withArray(frame, name, (table) => (table ? unsetElements(frame, text(name), table, pattern) : '')),
  ),
];

export const arrayCommand: BuiltinEnsemble = { name: 'array', parts: parts.sort(byName), unlisted: [forCommand] };
