import { BINARY_OPERATORS, type BinaryOperator, UNARY_OPERATORS, type UnaryOperator } from '../../expr/operators.js';
import { TclDouble } from '../../values/double.js';
import { asNumber } from '../../values/numbers.js';
import type { Operand } from './builder.js';
import { boxed, floatIn, newDouble } from './doubles.js';
import type { Translator } from './translator.js';

// Each operator has an inline fast path for its usual operands, and otherwise calls the cold tier's function.

/** What to test, and the result if the tests hold. */
type FastPath = readonly [tests: readonly string[], result: string];

const COMPARISONS: Partial<Record<BinaryOperator, string>> = {
  '<': '<',
  '>': '>',
  '<=': '<=',
  '>=': '>=',
  '==': '===',
  '!=': '!==',
};

const ARITHMETIC: ReadonlySet<BinaryOperator> = new Set(['+', '-', '*', '/']);

function isOfType(wanted: 'integer' | 'string', ...operands: Operand[]): string[] {
  const name = wanted === 'integer' ? 'number' : wanted;
  return operands.filter(({ type }) => type !== wanted).map(({ code }) => `typeof ${code}==='${name}'`);
}

function isLiteralBelow(limit: number, { literal }: Operand): boolean {
  return typeof literal === 'number' && literal >= 0 && literal < limit;
}

/** Code that tests for an unsigned 32-bit integer. */
function isWord(operand: Operand): string {
  return isMask(operand) ? 'true' : `${operand.code}>>>0===${operand.code}`;
}

function isShortShift(operand: Operand): string[] {
  return isLiteralBelow(32, operand) ? [] : [`(${operand.code}&31)===${operand.code}`];
}

/** Code that puts an integer in `x`, and tells whether it is exact. */
export function isSafeInteger(code: string): string {
  return `(x=${code})<=${Number.MAX_SAFE_INTEGER}&&x>=${Number.MIN_SAFE_INTEGER}`;
}

function safe(result: string, tests: readonly string[] = []): FastPath {
  return [[...tests, isSafeInteger(result)], 'x'];
}

function onIntegers(operator: BinaryOperator, left: Operand, right: Operand): FastPath | undefined {
  const [a, b] = [left.code, right.code];
  switch (operator) {
    case '+':
    case '-':
      return safe(`${a}${operator}${b}`);
    case '*':
      // Adding zero turns -0 into 0.
      return safe(`${a}*${b}+0`);
    case '/':
      return [[`${b}>0`], `Math.floor(${a}/${b})`];
    case '%':
      if (isModulusOfBits(right)) return [[], `(${a}&${b}-1)>>>0`];
      return [[`${a}>=0`, `${b}>0`], `${a}%${b}`];
    case '<<':
      return safe(`${a}*(1<<${b}>>>0)`, isShortShift(right));
    case '>>':
      return [isShortShift(right), `(${isWord(left)}?${a}>>>${b}:Math.floor(${a}/(1<<${b}>>>0)))`];
    case '&':
      return [isMask(left) || isMask(right) ? [] : [`(${isWord(right)}||${isWord(left)})`], `(${a}&${b})>>>0`];
    case '|':
    case '^':
      return [
        [
          `(${isWord(left)}&&${isWord(right)}?(x=(${a}${operator}${b})>>>0,true):(x=${a}${operator}${b},(${a}|0)===${a}&&(${b}|0)===${b}))`,
        ],
        'x',
      ];
    default:
      return undefined;
  }
}

/** For when only the low 32 bits of the result are used. This keeps hashes and checksums out of big integers. */
function onLowBits(operator: BinaryOperator, left: Operand, right: Operand): FastPath | undefined {
  const [a, b] = [left.code, right.code];
  switch (operator) {
    case '+':
    case '-':
      return [[], `(${a}|0)${operator}(${b}|0)|0`];
    case '*':
      return [[], `Math.imul(${a},${b})`];
    case '<<':
      return [isShortShift(right), `${a}<<${b}`];
    case '&':
    case '|':
    case '^':
      return [[], `${a}${operator}${b}`];
    default:
      return undefined;
  }
}

/** Whether it is a power of two up to 2^32, so that `%` by it is a mask of the low 32 bits. */
export function isModulusOfBits({ literal }: Operand): boolean {
  return (
    typeof literal === 'number' && literal <= 2 ** 32 && 2 ** Math.round(Math.log2(literal)) === literal && literal > 0
  );
}

export function isMask(operand: Operand): boolean {
  return isLiteralBelow(2 ** 32, operand);
}

function choose(path: FastPath | undefined, otherwise: string): string {
  if (!path) return otherwise;
  const [tests, result] = path;
  return tests.length === 0 ? result : `${tests.join('&&')}?${result}:${otherwise}`;
}

/** A literal such as `0xff` is read now, and not each time. */
function asNumeric(translator: Translator, operand: Operand): Operand {
  const number = operand.literal === undefined ? undefined : asNumber(operand.literal);
  return number === undefined ? operand : translator.literal(number);
}

/** Whether the operands of `operator` may be unboxed doubles. */
export function takesFloats(operator: BinaryOperator): boolean {
  return ARITHMETIC.has(operator) || operator in COMPARISONS;
}

/** What the consumer of a result needs: a value, only its low 32 bits, or a value or an unboxed double. */
export type Demand = 'value' | 'low bits' | 'float';

/** Puts the result in the temporary `mark`. */
export function binary(
  translator: Translator,
  mark: number,
  operator: BinaryOperator,
  operands: readonly [Operand, Operand],
  demand: Demand,
): Operand {
  const slowPath = (pair: readonly Operand[]): string =>
    translator.fallible(translator.apply(BINARY_OPERATORS[operator], ...pair.map((each) => boxed(translator, each))));
  const [left, right] = [asNumeric(translator, operands[0]), asNumeric(translator, operands[1])];
  const areIntegers = isOfType('integer', left, right);
  const onFloats = (sign: string): string => `(x=${floatIn(translator, left)}${sign}${floatIn(translator, right)})===x`;
  const test = (path: FastPath | undefined, rarer?: FastPath): Operand =>
    translator.assign(mark, choose(path, `(${choose(rarer, `${slowPath(operands)}===1`)})`), 'boolean');
  const comparison = COMPARISONS[operator];
  // The difference is NaN for two equal infinities and for non-numbers, which all take the slow path.
  if (comparison)
    return test([areIntegers, `${left.code}${comparison}${right.code}`], [[onFloats('-')], `x${comparison}0`]);
  if (operator === 'in' || operator === 'ni') return test(undefined);
  if (operator === 'eq' || operator === 'ne')
    return test([
      isOfType('string', ...operands),
      operands.map(({ code }) => code).join(operator === 'eq' ? '===' : '!=='),
    ]);
  const lowBits = demand === 'low bits' ? onLowBits(operator, left, right) : undefined;
  const integers = lowBits ?? (translator.isLarge ? undefined : onIntegers(operator, left, right));
  const generally = slowPath([left, right]);
  if (!ARITHMETIC.has(operator) || lowBits || translator.isLarge) {
    const code = choose(integers && [[...areIntegers, ...integers[0]], integers[1]], generally);
    return translator.assign(mark, code, operator === '&' && (isMask(left) || isMask(right)) ? 'integer' : 'numeric');
  }
  const double = demand === 'float' ? '(z=x,null)' : newDouble(translator, 'x');
  const onDoubles = choose([[onFloats(operator)], double], generally);
  const hasDouble = left.literal instanceof TclDouble || right.literal instanceof TclDouble;
  const code = hasDouble ? onDoubles : choose([areIntegers, `(${choose(integers, generally)})`], onDoubles);
  if (demand !== 'float') return translator.assign(mark, code, 'numeric');
  // With a number in `z` either way, V8 keeps it in a register.
  const result = translator.assign(mark, `(z=0,${code})`, 'numeric');
  return { ...result, float: translator.assign(mark + 1, 'z').code };
}

export function unary(translator: Translator, operator: UnaryOperator, written: Operand): Operand {
  const operand = asNumeric(translator, written);
  const { code } = operand;
  const isInteger = isOfType('integer', operand);
  const slowPath = translator.fallible(translator.apply(UNARY_OPERATORS[operator], code));
  if (operator === '!') return { code: choose([isInteger, `${code}===0`], `${slowPath}===1`), type: 'boolean' };
  const paths = { '+': [isInteger, code], '-': [isInteger, `0-${code}`], '~': safe(`-1-${code}`, isInteger) } as const;
  return { code: choose(paths[operator], slowPath), type: 'numeric' };
}
