import type { Interp } from '../../interp.js';
import { assignAll } from '../../runtime/access.js';
import { type Builtin, WrongArgs } from '../../runtime/command.js';
import type { Result } from '../../runtime/fiber.js';
import { characterClasses } from '../../values/characters.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { ListLike, TclList, toList } from '../../values/list.js';
import { ListSyntaxError } from '../../values/list-syntax.js';
import { asInteger, asNumber, parseBooleanWord } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { hasConstantAt } from './constant-call.js';

/** In the order in which tclsh lists them. */
const CLASS_NAMES = [
  ...(['alnum', 'alpha', 'ascii', 'control', 'boolean', 'digit', 'double', 'entier', 'false', 'graph'] as const),
  ...(['integer', 'list', 'lower', 'print', 'punct', 'space', 'true', 'upper', 'wideinteger', 'wordchar'] as const),
  'xdigit',
] as const;

const INTEGER_PREFIX = /^[ \t-\r]*[+-]?(?:0x[\da-f]+|0b[01]+|0o[0-7]+|0[0-7]*|\d+)[ \t-\r]*/i;
const DOUBLE_PREFIX =
  /^[ \t-\r]*[+-]?(?:(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+|inf(?:inity)?|nan(?:\(\s*(?:[\da-f]\s*){1,13}\))?)[ \t-\r]*/i;

/** The index at which a value fails its class, or undefined if it does not. */
type Failure = number | undefined;

function prefixLength(pattern: RegExp, value: Value): number | undefined {
  return pattern.exec(text(value))?.[0].length;
}

function integerFailure(value: Value, limit: number): Failure {
  const integer = asInteger(value);
  if (integer === undefined) return prefixLength(INTEGER_PREFIX, value) ?? 0;
  return limit === Infinity || (integer < limit && integer > -limit) ? undefined : -1;
}

function booleanFailure(value: Value, wanted?: boolean): Failure {
  const word = text(value);
  const truth = word === '0' || word === '1' ? word === '1' : parseBooleanWord(word);
  return truth !== undefined && truth === (wanted ?? truth) ? undefined : 0;
}

function listFailure(value: Value): Failure {
  try {
    if (!(value instanceof TclList || value instanceof ListLike)) toList(value);
    return undefined;
  } catch (thrown) {
    if (thrown instanceof ListSyntaxError) return thrown.offset;
    throw thrown;
  }
}

function failure(className: (typeof CLASS_NAMES)[number], value: Value, strict: boolean): Failure {
  if (className === 'list') return listFailure(value);
  if (typeof value !== 'number' && text(value) === '') return strict ? 0 : undefined;
  switch (className) {
    case 'boolean':
      return booleanFailure(value);
    case 'true':
    case 'false':
      return booleanFailure(value, className === 'true');
    case 'integer':
      return integerFailure(value, 2 ** 32);
    case 'wideinteger':
      return integerFailure(value, 2 ** 64);
    case 'entier':
      return integerFailure(value, Infinity);
    case 'double':
      if (asNumber(value) !== undefined) return undefined;
      return prefixLength(DOUBLE_PREFIX, value) ?? prefixLength(INTEGER_PREFIX, value) ?? 0;
    default: {
      const members = characterClasses[className];
      const string = text(value);
      for (let at = 0; at < string.length; at++) if (!members.has(string.charCodeAt(at))) return at;
      return undefined;
    }
  }
}

function chooseClass(interp: Interp, args: readonly Value[]): (typeof CLASS_NAMES)[number] {
  try {
    return choose(args[0] as Value, CLASS_NAMES, 'class');
  } catch (thrown) {
    throw thrown instanceof TclError && hasConstantAt(interp, 2, args[0] as Value) ? thrown.atCompileTime() : thrown;
  }
}

const OPTIONS_USAGE = '?-strict? ?-failindex var? str';

export const stringIs: Builtin = {
  name: 'is',
  usage: `class ${OPTIONS_USAGE}`,
  run(interp, args, name): Result {
    if (args.length < 2 || args.length > 5) throw new WrongArgs();
    const className = chooseClass(interp, args);
    const last = args.length - 1;
    let strict = false;
    let indexVariable: Value | undefined;
    for (let at = 1; at < last; at++) {
      if (choose(args[at] as Value, ['-strict', '-failindex']) === '-strict') strict = true;
      else if (++at < last) indexVariable = args[at];
      else throw new WrongArgs(OPTIONS_USAGE, [name, className]);
    }
    const index = failure(className, args[last] as Value, strict);
    if (index === undefined) return 1;
    return indexVariable === undefined ? 0 : assignAll(interp.frame, [[indexVariable, index]], 0);
  },
};
