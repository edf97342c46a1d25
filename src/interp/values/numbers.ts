import { firstBytes } from './characters.js';
import { TclError } from './completion.js';
import { NotANumber, TclDouble, WrittenDouble } from './double.js';
import { codeAt, lengthOf, plainInteger, text, type Value } from './value.js';

export type Integer = number | bigint;
export type Numeric = Integer | TclDouble;

export const MAX_INTEGER_BITS = 2 ** 26;
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const MAX_SAFE_HEX_DIGITS = 13;
const INTEGER = /^[ \t-\r]*([+-]?)(0x[\da-f]+|0b[01]+|0o?[0-7]+|0|[1-9]\d*)[ \t-\r]*$/i;
const DOUBLE = /^[ \t-\r]*[+-]?(?:(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)[ \t-\r]*$/i;
const NON_FINITE = /^[ \t-\r]*([+-]?)(?:(inf(?:inity)?)|nan(?:\(\s*((?:[\da-f]\s*){1,13})\))?)[ \t-\r]*$/i;
const BAD_OCTAL = /^[ \t-\r]*[+-]?0o?\d*[ \t-\r]*$/i;
const STARTS_AS_BAD_OCTAL = /^[ \t-\r]*[+-]?0[0-7]*[89]\d*(?![\d.e])/i;

/** The one form that a value may hold this integer in. */
export function normalize(integer: bigint): Integer {
  return integer >= -MAX_SAFE && integer <= MAX_SAFE ? Number(integer) : integer;
}

function shortHex(spelling: string): number | undefined {
  const length = lengthOf(spelling);
  if (length < 3 || length > MAX_SAFE_HEX_DIGITS + 2 || codeAt(spelling, 0) !== 0x30 || codeAt(spelling, 1) !== 0x78)
    return undefined;
  let integer = 0;
  for (let at = 2; at < length; at++) {
    const code = codeAt(spelling, at);
    const letter = code | 0x20;
    if (code >= 0x30 && code <= 0x39) integer = integer * 16 + code - 0x30;
    else if (letter >= 0x61 && letter <= 0x66) integer = integer * 16 + letter - 0x57;
    else return undefined;
  }
  return integer;
}

/** Rejects most non-numbers by their first character. `Inf` and `NaN` are numbers. */
function startsLikeWord(spelling: string): boolean {
  if (spelling === '') return true;
  const code = codeAt(spelling, 0);
  if (lengthOf(spelling) === 1) return code < 0x30 || code > 0x39;
  return code > 0x39 && (code | 0x20) !== 0x69 && (code | 0x20) !== 0x6e;
}

export function parseNumber(spelling: string): Numeric | undefined {
  return startsLikeWord(spelling)
    ? undefined
    : (plainInteger(spelling) ?? shortHex(spelling) ?? parseRarerNumber(spelling));
}

const BITS_PER_DIGIT = new Map(Object.entries({ '0b': 1, '0o': 3, '0x': 4 }));

/** Digits in JavaScript's notation. Too many are refused unread, since reading them would take a minute. */
export function readDigits(digits: string): bigint {
  if (digits.length * 4 > MAX_INTEGER_BITS) {
    const bitsEach = BITS_PER_DIGIT.get(digits.slice(0, 2).toLowerCase()) ?? Math.log2(10);
    if ((digits.replace(/^(?:0[box])?0*/i, '').length - 1) * bitsEach >= MAX_INTEGER_BITS) throw integerTooLarge();
  }
  return BigInt(digits);
}

/** A direct-mapped cache of recently parsed doubles, since a script's constants stay strings. */
const recentDoubles = Array.from({ length: 32 }, () => ({ spelling: '0.0', double: new TclDouble(0) }));

function parseRarerNumber(spelling: string): Numeric | undefined {
  const place = (lengthOf(spelling) * 7 + codeAt(spelling, 0) * 3 + codeAt(spelling, lengthOf(spelling) - 1)) & 31;
  const recent = recentDoubles[place] as (typeof recentDoubles)[number];
  if (recent.spelling === spelling) return recent.double;
  if (DOUBLE.test(spelling)) {
    recent.spelling = spelling;
    recent.double = new TclDouble(Number(spelling));
    return recent.double;
  }
  const [, sign, digits] = INTEGER.exec(spelling) ?? [];
  if (digits !== undefined) {
    const magnitude = readDigits(/^0\d/.test(digits) ? `0o${digits}` : digits);
    return normalize(sign === '-' ? -magnitude : magnitude);
  }
  const nonFinite = NON_FINITE.exec(spelling);
  if (!nonFinite) return undefined;
  const isNegative = nonFinite[1] === '-';
  if (nonFinite[2]) return new TclDouble(isNegative ? -Infinity : Infinity);
  return new NotANumber(isNegative, BigInt.asUintN(51, BigInt(`0x${nonFinite[3]?.replace(/\s/g, '') ?? 0}`)));
}

export function asNumber(value: Value): Numeric | undefined {
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof TclDouble) return value;
  return parseNumber(text(value));
}

export function asInteger(value: Value): Integer | undefined {
  const number = asNumber(value);
  return number instanceof TclDouble ? undefined : number;
}

/** For a string that is not a number: whether that is because of an 8 or a 9 after a leading zero. */
export function looksLikeBadOctal(spelling: string): boolean {
  return BAD_OCTAL.test(spelling);
}

export function expected(kind: string, value: Value, withOctalHint = true): TclError {
  const spelling = text(value);
  const hint = withOctalHint && STARTS_AS_BAD_OCTAL.test(spelling) ? ' (looks like invalid octal number)' : '';
  return new TclError(`expected ${kind} but got "${firstBytes(spelling, 50)}"${hint}`, 'TCL VALUE NUMBER');
}

export function integerTooLarge(): TclError {
  const message = 'integer value too large to represent';
  return new TclError(message, ['ARITH', 'IOVERFLOW', message]);
}

/** An integer of any size. */
export function toInteger(value: Value): Integer {
  const integer = typeof value === 'number' ? value : asInteger(value);
  if (integer !== undefined) return integer;
  throw asNumber(value) instanceof NotANumber ? integerTooLarge() : notAnInteger(value);
}

function notAnInteger(value: Value): TclError {
  return new TclError(`expected integer but got "${text(value)}"`, 'TCL VALUE INTEGER');
}

/** The same for the commands that want 64 bits or more, such as `format`, whose error for a mere string differs. */
export function toIntegerOperand(value: Value): Integer {
  const integer = typeof value === 'number' ? value : asInteger(value);
  if (integer !== undefined) return integer;
  const isComputed = value instanceof TclDouble && !(value instanceof WrittenDouble);
  throw isComputed ? notAnInteger(value) : expected('integer', value, false);
}

/** Whether Tcl takes an integer for a 64-bit word, wrapping it if need be. */
export function fitsInWord(integer: Integer): boolean {
  return typeof integer === 'number' || (integer < 2n ** 64n && integer > -(2n ** 64n));
}

/** A count, size or the like. As in Tcl it has 32 bits, and unsigned spellings wrap. */
export function asInt32(value: Value): number | undefined {
  const integer = asInteger(value);
  return typeof integer === 'number' && Math.abs(integer) <= 0xffffffff ? integer | 0 : undefined;
}

export function toInt32(value: Value): number {
  const integer = asInt32(toInteger(value));
  if (integer === undefined) throw integerTooLarge();
  return integer;
}

/** The low 64 bits, with a sign. */
export function wrapToWide(integer: Integer): Integer {
  return typeof integer === 'number' ? integer : normalize(BigInt.asIntN(64, integer));
}

/** An integer of 64 bits. Unsigned spellings wrap. */
export function toWide(value: Value): Integer {
  const integer = toIntegerOperand(value);
  if (!fitsInWord(integer)) throw integerTooLarge();
  return wrapToWide(integer);
}

export function toNumber(value: Value): Numeric {
  const number = asNumber(value);
  if (number === undefined) throw expected('number', value);
  return number;
}

export function floatOf(number: Numeric): number {
  return number instanceof TclDouble ? number.value : Number(number);
}

function notANumber(): TclError {
  return new TclError('floating point value is Not a Number', 'TCL VALUE DOUBLE NAN');
}

export function toFloat(value: Value): number {
  const number = asNumber(value);
  if (number === undefined) throw expected('floating-point number', value);
  const float = floatOf(number);
  if (Number.isNaN(float)) throw notANumber();
  return float;
}

/** `true`, `off` and their like, by any unique prefix. */
export function parseBooleanWord(spelling: string): boolean | undefined {
  const word = spelling.toLowerCase();
  if (word === '' || word === 'o') return undefined;
  if ('true'.startsWith(word) || 'yes'.startsWith(word) || word === 'on') return true;
  if ('false'.startsWith(word) || 'no'.startsWith(word) || 'off'.startsWith(word)) return false;
  return undefined;
}

export function asBoolean(value: Value): boolean | undefined {
  const number = asNumber(value);
  if (number === undefined) return parseBooleanWord(text(value));
  const float = floatOf(number);
  if (Number.isNaN(float)) throw notANumber();
  return float !== 0;
}

export function toBoolean(value: Value): boolean {
  const truth = typeof value === 'number' ? value !== 0 : asBoolean(value);
  if (truth === undefined) throw expected('boolean value', value);
  return truth;
}
