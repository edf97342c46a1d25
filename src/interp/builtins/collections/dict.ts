import type { Interp } from '../../interp.js';
import { updateVariable } from '../../runtime/access.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { ensemble } from '../../runtime/ensemble.js';
import type { Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { TclError } from '../../values/completion.js';
import { TclDict, toDict } from '../../values/dict.js';
import { hashStatistics } from '../../values/hash-order.js';
import { list, toList } from '../../values/list.js';
import { asInt32, toIntegerOperand } from '../../values/numbers.js';
import { flag, text, type Value } from '../../values/value.js';
import { incremented } from '../language/variables.js';
import { hasConstantAt } from '../text/constant-call.js';
import { dictScriptCommands } from './dict-scripts.js';
import { isPlainPattern, matcher } from './matching.js';
import { dictExists, dictGet, dictOrEmpty, dictSet, dictUnset } from './nested-dicts.js';

function withPairs(dictionary: TclDict, pairs: readonly Value[]): TclDict {
  let result = dictionary;
  for (let at = 0; at < pairs.length; at += 2) result = result.with(pairs[at] as Value, pairs[at + 1] as Value);
  return result;
}

function matching(items: Value[], pattern: Value | undefined): Value {
  return list(pattern === undefined ? items : items.filter(matcher('-glob', text(pattern))));
}

function updateEntry(frame: Frame, name: Value, key: Value, change: (old: Value | undefined) => Value): Result {
  return updateVariable(frame, name, (old) => {
    const dictionary = dictOrEmpty(old);
    return dictionary.with(key, change(dictionary.get(key)));
  });
}

/** What `dict incr` stores under a new key: the increment as it is spelled, unless tclsh would have compiled it. */
function firstCount(interp: Interp, step: Value): Value {
  if (typeof step === 'number') return step;
  try {
    const integer = toIntegerOperand(step);
    const isCompiled = asInt32(step) === integer && hasConstantAt(interp, 4, step);
    return isCompiled && interp.activation?.mayInlineWithLocals ? integer : step;
  } catch (thrown) {
    throw thrown instanceof TclError ? thrown.addContext('(reading increment)') : thrown;
  }
}

function keysMatching(dictionary: TclDict, pattern: Value | undefined): Value {
  if (pattern === undefined || !isPlainPattern(text(pattern))) return matching(dictionary.keys(), pattern);
  return list(dictionary.get(pattern) === undefined ? [] : [pattern]);
}

export const dictCommand = ensemble('dict', [
  ...dictScriptCommands,
  command('append', 'dictVarName key ?value ...?', ({ frame }, [name, key, ...pieces]) =>
    updateEntry(frame, name, key, (old = '') => text(old) + pieces.join('')),
  ),
  command('create', '?key value ...?', (_, pairs) => {
    if (pairs.length % 2 !== 0) throw new WrongArgs();
    return TclDict.of(pairs);
  }),
  command('exists', 'dictionary key ?key ...?', (_, args) => flag(dictExists(args[0], args.slice(1)))),
  command('get', 'dictionary ?key ...?', (_, args) =>
    args.length === 1 ? list(toDict(args[0]).pairs()) : dictGet(args[0], args.slice(1)),
  ),
  command('incr', 'dictVarName key ?increment?', (interp, [name, key, step = 1]) =>
    updateEntry(interp.frame, name, key, (old) =>
      old === undefined ? firstCount(interp, step) : incremented(old, step),
    ),
  ),
  command('info', 'dictionary', (_, [value]) => hashStatistics(toDict(value).keys())),
  command('keys', 'dictionary ?pattern?', (_, [value, pattern]) => keysMatching(toDict(value), pattern)),
  command('lappend', 'dictVarName key ?value ...?', ({ frame }, [name, key, ...items]) =>
    updateEntry(frame, name, key, (old = '') => (items.length === 0 ? old : toList(old).appendAll(items))),
  ),
  command('merge', '?dictionary ...?', (_, [first = '', ...others]) =>
    others.reduce<TclDict>((merged, other) => withPairs(merged, toDict(other).pairs()), toDict(first)),
  ),
  command('remove', 'dictionary ?key ...?', (_, [value, ...keys]) =>
    keys.reduce<TclDict>((rest, key) => rest.without(key), toDict(value).canonical()),
  ),
  command('replace', 'dictionary ?key value ...?', (_, [value, ...pairs]) => {
    if (pairs.length % 2 !== 0) throw new WrongArgs();
    return withPairs(toDict(value).canonical(), pairs);
  }),
  command('set', 'dictVarName key ?key ...? value', ({ frame }, args) =>
    updateVariable(frame, args[0], (old) => dictSet(old, args.slice(1, -1), args.at(-1) as Value)),
  ),
  command('size', 'dictionary', (_, [value]) => toDict(value).size),
  command('unset', 'dictVarName key ?key ...?', ({ frame }, [name, ...path]) =>
    updateVariable(frame, name, (old) => dictUnset(old, path)),
  ),
  command('values', 'dictionary ?pattern?', (_, [value, pattern]) => matching(toDict(value).values(), pattern)),
]);
