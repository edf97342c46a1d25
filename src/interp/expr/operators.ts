import { TclDouble } from '../values/double.js';
import { isEmptyText, toList } from '../values/list.js';
import { asNumber, floatOf, type Numeric, parseBooleanWord } from '../values/numbers.js';
import { flag, text, type Value } from '../values/value.js';
import * as arithmetic from './arithmetic.js';

function magnitude(number: Numeric): number | bigint {
  return number instanceof TclDouble ? number.value : number;
}

/** Orders as numbers if both are, else as strings. NaN if there is no order. */
export function compare(leftValue: Value, rightValue: Value): number {
  const leftNumber = asNumber(leftValue);
  const rightNumber = leftNumber === undefined ? undefined : asNumber(rightValue);
  const isNumeric = leftNumber !== undefined && rightNumber !== undefined;
  const left = isNumeric ? magnitude(leftNumber) : text(leftValue);
  const right = isNumeric ? magnitude(rightNumber) : text(rightValue);
  if (left < right) return -1;
  if (left > right) return 1;
  return left <= right ? 0 : Number.NaN;
}

export function sameText(left: Value, right: Value): boolean {
  if (left === '' || right === '') return isEmptyText(left === '' ? right : left);
  return left === right || (!(typeof left === 'number' && typeof right === 'number') && text(left) === text(right));
}

function isMember(item: Value, list: Value): boolean {
  return toList(list).indexOf(item) >= 0;
}

export const BINARY_OPERATORS = {
  '**': arithmetic.power,
  '*': arithmetic.multiply,
  '/': arithmetic.divide,
  '%': arithmetic.remainder,
  '+': arithmetic.add,
  '-': arithmetic.subtract,
  '<<': arithmetic.shiftLeft,
  '>>': arithmetic.shiftRight,
  '<': (left, right) => flag(compare(left, right) < 0),
  '>': (left, right) => flag(compare(left, right) > 0),
  '<=': (left, right) => flag(compare(left, right) <= 0),
  '>=': (left, right) => flag(compare(left, right) >= 0),
  '==': (left, right) => flag(compare(left, right) === 0),
  '!=': (left, right) => flag(compare(left, right) !== 0),
  eq: (left, right) => flag(sameText(left, right)),
  ne: (left, right) => flag(!sameText(left, right)),
  in: (left, right) => flag(isMember(left, right)),
  ni: (left, right) => flag(!isMember(left, right)),
  '&': arithmetic.bitAnd,
  '^': arithmetic.bitXor,
  '|': arithmetic.bitOr,
} as const satisfies Record<string, (left: Value, right: Value) => Value>;

function logicalNot(value: Value): Value {
  const word = typeof value === 'number' ? undefined : parseBooleanWord(text(value));
  return flag(word === undefined ? floatOf(arithmetic.numberOperand(value, '!')) === 0 : !word);
}

/** A double loses the spelling that it had. */
function plus(value: Value): Value {
  const number = arithmetic.numberOperand(value, '+');
  return number instanceof TclDouble ? new TclDouble(number.value) : number;
}

export const UNARY_OPERATORS = {
  '-': arithmetic.negate,
  '+': plus,
  '~': arithmetic.bitNot,
  '!': logicalNot,
} as const satisfies Record<string, (operand: Value) => Value>;

export type BinaryOperator = keyof typeof BINARY_OPERATORS;
export type UnaryOperator = keyof typeof UNARY_OPERATORS;
