import { endianness } from 'node:os';
import { isDigit } from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { memoize } from '../../values/memo.js';
import { codeAt } from '../../values/value.js';

export interface NumberType {
  readonly size: number;
  readonly isFloat: boolean;
  readonly isLittleEndian: boolean;
}

/** One specifier of `binary format` or `binary scan`. */
export interface Field {
  readonly type: string;
  readonly number: NumberType | undefined;
  readonly isUnsigned: boolean;
  readonly count: number | '*' | undefined;
  /** Why it cannot be used. That is an error only once it is reached. */
  readonly fault: string | undefined;
}

/** The size of each kind of number, and its letters: little-endian, big-endian and native. */
const NUMBER_LETTERS = [
  [1, 'ccc'],
  [2, 'sSt'],
  [4, 'iIn'],
  [8, 'wWm'],
  [4, 'rRf'],
  [8, 'qQd'],
] as const;

const NUMBER_TYPES = new Map(
  NUMBER_LETTERS.flatMap(([size, letters]) =>
    [...letters].map((letter): [string, NumberType] => {
      const isLittleEndian = letter === letters[0] || (letter === letters[2] && endianness() === 'LE');
      return [letter, { size, isFloat: 'rRfqQd'.includes(letter), isLittleEndian }];
    }),
  ),
);

function characterAt(source: string, at: number): string {
  return String.fromCodePoint(source.codePointAt(at) as number);
}

function readFields(source: string): Field[] {
  const fields: Field[] = [];
  for (let at = 0; at < source.length; ) {
    const start = at;
    while (source[at] === ' ') at++;
    if (at === source.length) break;
    const type = characterAt(source, at);
    at += type.length;
    const isUnsigned = source[at] === 'u';
    if (isUnsigned) at++;
    let count: Field['count'] = source[at] === '*' ? '*' : undefined;
    if (count) at++;
    else
      for (; at < source.length && isDigit(codeAt(source, at)); at++)
        count = (count ?? 0) * 10 + codeAt(source, at) - 0x30;
    const number = NUMBER_TYPES.get(type);
    let fault: string | undefined;
    if (!number && !'aAbBhHxX@'.includes(type)) fault = `bad field specifier "${characterAt(source, start)}"`;
    else if (type === '@' && count === undefined) fault = 'missing count for "@" field specifier';
    fields.push({ type, number, isUnsigned, count, fault });
  }
  return fields;
}

/** A format such as `@${offset}i` may well come only once. */
export const parseFields = memoize(readFields, true);

/** Whether the field only moves the cursor, and so has no argument. */
export function isMove({ type }: Field): boolean {
  return type === 'x' || type === 'X' || type === '@';
}

/** The field's count, where `*` stands for `all`. */
export function countOf({ count }: Field, all: number): number {
  return count === '*' ? all : (count ?? 1);
}

/** How `b`, `B`, `h` and `H` pack digits into bytes. */
export function digitLayout({ type }: Field): { bits: number; perByte: number; shiftOf(digit: number): number } {
  const bits = type === 'b' || type === 'B' ? 1 : 4;
  const perByte = 8 / bits;
  const isHighFirst = type === 'B' || type === 'H';
  return {
    bits,
    perByte,
    shiftOf: (digit) => bits * (isHighFirst ? perByte - 1 - (digit % perByte) : digit % perByte),
  };
}

export function missingArgument(): TclError {
  return new TclError('not enough arguments for all format specifiers');
}
