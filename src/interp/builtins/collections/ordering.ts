import { foldCase, isDigit, lowerCode } from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { elements, toList } from '../../values/list.js';
import { type Integer, toFloat, toWide } from '../../values/numbers.js';
import { toIndex } from '../../values/position.js';
import { text, type Value } from '../../values/value.js';

// What `lsort` and `lsearch` have in common: which part of an element counts, and how two of those compare.

export type Collation = '-ascii' | '-dictionary' | '-integer' | '-real';
export type SortKey = string | Integer;

export interface Ordering {
  keyOf(value: Value): SortKey;
  compare(left: SortKey, right: SortKey): number;
}

function compareKeys(left: SortKey, right: SortKey): number {
  if (left === right) return 0;
  return left < right ? -1 : 1;
}

function skipZeros(source: string, start: number): number {
  let at = start;
  while (at + 1 < source.length && source[at] === '0' && isDigit(source.charCodeAt(at + 1))) at++;
  return at;
}

function skipDigits(source: string, start: number): number {
  let at = start;
  while (at < source.length && isDigit(source.charCodeAt(at))) at++;
  return at;
}

/** Runs of digits compare as numbers. Letter case and leading zeros only break ties, the earliest first. */
function compareAsDictionary(left: string, right: string): number {
  let tieBreak = 0;
  let leftAt = 0;
  let rightAt = 0;
  while (leftAt < left.length && rightAt < right.length) {
    if (isDigit(left.charCodeAt(leftAt)) && isDigit(right.charCodeAt(rightAt))) {
      const leftStart = skipZeros(left, leftAt);
      const rightStart = skipZeros(right, rightAt);
      const length = skipDigits(left, leftStart) - leftStart;
      let order = length - (skipDigits(right, rightStart) - rightStart);
      for (let at = 0; order === 0 && at < length; at++)
        order = left.charCodeAt(leftStart + at) - right.charCodeAt(rightStart + at);
      if (order !== 0) return order;
      tieBreak ||= leftStart - leftAt - (rightStart - rightAt);
      leftAt = leftStart + length;
      rightAt = rightStart + length;
      continue;
    }
    const leftCharacter = left.charCodeAt(leftAt++);
    const rightCharacter = right.charCodeAt(rightAt++);
    if (leftCharacter === rightCharacter) continue;
    const leftLower = lowerCode(leftCharacter);
    const order = leftLower - lowerCode(rightCharacter);
    if (order !== 0) return order;
    tieBreak ||= leftLower === leftCharacter ? 1 : -1;
  }
  return left.length - leftAt - (right.length - rightAt) || tieBreak;
}

/** Tcl compares its own UTF-8, in which NUL comes just after ASCII. */
function inByteOrder(value: Value): string {
  const string = text(value);
  if (!string.includes('\0') && !string.includes('\x7f')) return string;
  return string.replaceAll('\x7f', '\x7f\x01').replaceAll('\0', '\x7f\x02');
}

export function orderingOf(collation: Collation, ignoreCase: boolean): Ordering {
  switch (collation) {
    case '-ascii':
      return { keyOf: ignoreCase ? (value) => foldCase(text(value)) : inByteOrder, compare: compareKeys };
    case '-dictionary':
      return { keyOf: text, compare: compareAsDictionary };
    case '-integer':
      return { keyOf: toWide, compare: compareKeys };
    case '-real':
      return { keyOf: toFloat, compare: compareKeys };
  }
}

export function missingArgument(message: string): TclError {
  return new TclError(message, 'TCL ARGUMENT MISSING');
}

const LONGEST_LIST = 2 ** 31 - 2;

/** Checks the argument of `-index`. */
export function readIndexOption(argument: Value | undefined): readonly Value[] {
  if (argument === undefined) throw missingArgument('"-index" option must be followed by list index');
  const path = elements(argument);
  path.forEach((index, item) => {
    try {
      const position = toIndex(index, LONGEST_LIST);
      if (position >= 0 && position <= LONGEST_LIST) return;
      throw new TclError(`index "${text(index)}" cannot select an element from any list`, 'TCL VALUE INDEXOUTOFRANGE');
    } catch (thrown) {
      throw thrown instanceof TclError ? thrown.addContext(`(-index option item number ${item})`) : thrown;
    }
  });
  return path;
}

/** The part of an element that `-index` picks. */
export function select(element: Value, path: readonly Value[]): Value {
  let part = element;
  for (const index of path) {
    const items = toList(part);
    const position = toIndex(index, items.length - 1);
    const inner = items.at(position);
    if (inner === undefined)
      throw new TclError(`element ${position} missing from sublist "${text(part)}"`, 'TCL OPERATION LSORT INDEXFAILED');
    part = inner;
  }
  return part;
}
