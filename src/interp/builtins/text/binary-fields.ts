import { endianness } from 'node:os';
import { TclError } from '../../values/completion.js';
import { memoize } from '../../values/memo.js';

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

function numberType(letter: string): NumberType | undefined {
  const [size, letters] = NUMBER_LETTERS.find((entry) => entry[1].includes(letter)) ?? [];
  if (size === undefined) return undefined;
  const isLittleEndian = letter === letters[0] || (letter === letters[2] && endianness() === 'LE');
  return { size, isFloat: 'rRfqQd'.includes(letter), isLittleEndian };
}

export const parseFields = memoize((source) =>
  Array.from(source.matchAll(/ *([^ ])(u?)(\*|\d*)| +$/gsu))
    .filter(([, type]) => type !== undefined)
    .map(([whole, type = '', unsigned, count]): Field => {
      const number = numberType(type);
      let fault: string | undefined;
      if (!number && !'aAbBhHxX@'.includes(type)) fault = `bad field specifier "${[...whole][0]}"`;
      else if (type === '@' && count === '') fault = 'missing count for "@" field specifier';
      return {
        type,
        number,
        isUnsigned: unsigned === 'u',
        count: count === '*' ? count : count ? Number(count) : undefined,
        fault,
      };
    }),
);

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
