import { sameText } from '../../expr/operators.js';
import { cos, exp, log, sin } from '../../expr/tabulated.js';
import { CheckedBuiltin } from '../../runtime/command.js';
import { type CharacterClass, type ClassName, characterClasses } from '../../values/characters.js';
import { TclDict, toDict } from '../../values/dict.js';
import { TclDouble } from '../../values/double.js';
import { textBetween, textLength, textToReadFrom } from '../../values/growing-text.js';
import { list, toList } from '../../values/list.js';
import { asIndex } from '../../values/position.js';
import { codeAt, flag, lengthOf, text, type Value } from '../../values/value.js';
import type { Operand } from '../translate/builder.js';
import { floatIn, newDouble } from '../translate/doubles.js';
import { arrayOf, type Inliner, literalOf } from '../translate/translator.js';
import { attemptPure, pure } from './pure.js';

// Fast paths of pure commands and math functions. Each returns undefined on a miss.

/** For calls with as many arguments as `compute` has parameters. */
function computed(compute: (...args: Value[]) => Value | undefined, keepsNothing = false): Inliner {
  return (translator, call, builtin) => {
    if (call.args.length !== compute.length) return pure(translator, call, builtin);
    const args = keepsNothing ? translator.borrowedArguments(call.args) : translator.arguments(call.args);
    const code = translator.apply(compute, ...args.map(({ code }) => code));
    return attemptPure(translator, call, builtin, args, translator.fallible(code));
  };
}

type Step = (value: Value, step: Value) => Value | undefined;

/** For commands that take a value and a path into it, which they follow a step at a time. */
function alongPath(step: Step, lastStep = step): Inliner {
  return (translator, call, builtin) => {
    if (call.args.length < 2) return undefined;
    const args = translator.borrowedArguments(call.args);
    const [start, ...path] = args.map(({ code }) => code);
    const steps = path.map((key, at) =>
      translator.apply(at < path.length - 1 ? step : lastStep, at > 0 ? 'x' : `${start}`, key),
    );
    const code = steps.reduceRight((rest, first) => `(x=${first})===undefined?x:${rest}`);
    return attemptPure(translator, call, builtin, args, translator.fallible(code));
  };
}

function entryIfParsed(value: Value, key: Value): Value | undefined {
  return value instanceof TclDict ? value.get(key) : undefined;
}

/** `string is`, for a class of characters. */
const isOfClass: Inliner = (translator, call, builtin) => {
  const name = text(literalOf(call.args[0]) ?? '');
  const isWellFormed = call.args.length === 2 || (call.args.length === 3 && literalOf(call.args[1]) === '-strict');
  if (!isWellFormed) return undefined;
  if (!Object.hasOwn(characterClasses, name)) return pure(translator, call, builtin);
  const args = translator.arguments(call.args);
  const members = translator.constant(characterClasses[name as ClassName]);
  return attemptPure(translator, call, builtin, args, translator.apply(characterIsIn, members, `${args.at(-1)?.code}`));
};

function characterIsIn(members: CharacterClass, value: Value): Value | undefined {
  return typeof value === 'string' && lengthOf(value) === 1 ? flag(members.has(codeAt(value, 0))) : undefined;
}

function characterAt(value: Value, index: Value): Value | undefined {
  if (typeof value === 'object') return undefined;
  const string = textToReadFrom(value);
  const isWithin = isPlainIndex(index) && index >= 0 && index < lengthOf(string);
  return isWithin ? String.fromCharCode(codeAt(string, index)) : undefined;
}

/** An index that needs no parsing, and is not so large as to wrap or be refused. */
function isPlainIndex(index: Value): index is number {
  return typeof index === 'number' && (index | 0) === index;
}

function itemAt(value: Value, index: Value): Value | undefined {
  const items = toList(value);
  const position = asIndex(index, items.length - 1);
  return position === undefined ? undefined : (items.at(position) ?? '');
}

/** A math function that gives a double, unless `compute` gives NaN. */
function onFloat(compute: (operand: number) => number): Inliner {
  return (translator, call, builtin) => {
    if (call.args.length !== 1) return undefined;
    const args = translator.arguments(call.args);
    const result = translator.apply(compute, floatIn(translator, args[0] as Operand));
    const code = `(x=${result})===x?${newDouble(translator, 'x')}:undefined`;
    return attemptPure(translator, call, builtin, args, translator.fallible(code));
  };
}

function itemsBetween(value: Value, first: Value, last: Value): Value | undefined {
  const items = toList(value);
  const [start, final] = [asIndex(first, items.length - 1), asIndex(last, items.length - 1)];
  if (start === undefined || final === undefined || start < 0) return undefined;
  const end = Math.min(final + 1, items.length);
  return start < end ? items.range(start, end) : '';
}

function truncated(value: Value): Value | undefined {
  if (typeof value === 'number') return value;
  // Adding zero turns -0 into 0.
  return value instanceof TclDouble && Math.abs(value.value) < 2 ** 53 ? Math.trunc(value.value) + 0 : undefined;
}

/** For a builtin that uses no variable, always returns a value or throws, and has no usage errors but arity. */
const direct: Inliner = (translator, call, builtin) => {
  if (!(builtin instanceof CheckedBuiltin) || !builtin.accepts(call.args.length)) return undefined;
  const args = translator.arguments(call.args);
  const code = translator.fallible(
    translator.apply(builtin.body, 'i', arrayOf(args), translator.constant(builtin.name)),
  );
  // An error may depend on how the command was written, which only a run with a frame can tell.
  return attemptPure(translator, call, builtin, args, translator.isFrameless ? undefined : code);
};

const DIRECT = [
  ...['concat', 'format', 'join', 'linsert', 'lreplace', 'split', 'binary format'],
  ...['first', 'map', 'match', 'tolower', 'toupper', 'trim', 'trimleft', 'trimright'].map((part) => `string ${part}`),
];

export const functionInliners: Record<string, Inliner> = {
  ...Object.fromEntries(DIRECT.map((name) => [name, direct])),
  list: (translator, call) => {
    const args = translator.arguments(call.args);
    return translator.attempt(call, args, translator.apply(list, arrayOf(args)));
  },
  llength: computed((value) => toList(value).length, true),
  'dict size': computed((value) => toDict(value).size, true),
  lrange: computed(itemsBetween),
  lindex: alongPath(itemAt),
  'dict get': alongPath((value, key) => toDict(value).get(key)),
  'dict exists': alongPath(entryIfParsed, (value, key) =>
    value instanceof TclDict ? flag(value.get(key) !== undefined) : undefined,
  ),
  'dict create': (translator, call) => {
    if (call.args.length % 2 !== 0) return undefined;
    const args = translator.arguments(call.args);
    const keys = args.filter((_, at) => at % 2 === 0).map(({ literal }) => literal);
    const make = keys.every((key) => key !== undefined) ? TclDict.maker(keys) : undefined;
    return translator.attempt(call, args, translator.apply(make ?? TclDict.of, arrayOf(args)));
  },
  'string is': isOfClass,
  'string length': computed(textLength),
  'string equal': computed((left, right) => flag(sameText(left, right))),
  'string index': computed(characterAt),
  'string range': computed((value, first, last) =>
    isPlainIndex(first) && isPlainIndex(last) && first >= 0 && last >= 0
      ? textBetween(value, first, last + 1)
      : undefined,
  ),
  'mathfunc abs': computed((value) => (typeof value === 'number' ? Math.abs(value) : undefined)),
  'mathfunc double': onFloat((float) => float),
  'mathfunc sqrt': onFloat(Math.sqrt),
  'mathfunc sin': onFloat(sin),
  'mathfunc cos': onFloat(cos),
  'mathfunc exp': onFloat(exp),
  'mathfunc log': onFloat(log),
  'mathfunc int': computed(truncated),
  'mathfunc wide': computed(truncated),
  'mathfunc max': computed((a, b) => (typeof a === 'number' && typeof b === 'number' ? Math.max(a, b) : undefined)),
  'mathfunc min': computed((a, b) => (typeof a === 'number' && typeof b === 'number' ? Math.min(a, b) : undefined)),
};
