import { lengthOf, TclObject, text, type Value } from './value.js';

// V8 concatenates lazily, but flattens the whole rope when a character is first read. A loop that alternates appends
// and reads would take quadratic time, so a long string used that way keeps its recent tail separate.

const MIN_LENGTH = 2048;

/** The length of the long string that was last indexed. Mistaking another of that length for it is harmless. */
let lengthLastRead = -1;

class GrowingText extends TclObject {
  whole: string | undefined = undefined;

  constructor(
    readonly head: string,
    readonly tail: string,
  ) {
    super();
  }

  toString(): string {
    this.whole ??= this.head + this.tail;
    return this.whole;
  }
}

/** What `append` makes of a value. */
export function appended(old: Value, piece: string): Value {
  if (typeof old === 'string') return lengthOf(old) === lengthLastRead ? new GrowingText(old, piece) : old + piece;
  if (!(old instanceof GrowingText)) return text(old) + piece;
  // This length balances copying the tail at each append against copying the head now and then.
  const isTailShort = old.whole === undefined && old.tail.length ** 2 < 16 * old.head.length;
  return isTailShort ? new GrowingText(old.head, old.tail + piece) : text(old) + piece;
}

/** Concatenation with the empty string keeps the parsed form of a list or a dictionary. */
export function concatenated(left: Value, right: Value): Value {
  if (left === '') return right;
  return right === '' ? left : text(left) + text(right);
}

export function textLength(value: Value): number {
  if (typeof value === 'string') return lengthOf(value);
  return value instanceof GrowingText ? value.head.length + value.tail.length : text(value).length;
}

/** The string of a value of which only a part is about to be read. */
export function textToReadFrom(value: Value): string {
  const string = text(value);
  if (lengthOf(string) >= MIN_LENGTH) lengthLastRead = lengthOf(string);
  return string;
}

/** The characters from `start` up to `end`, neither of which is negative. */
export function textBetween(value: Value, start: number, end: number): string {
  if (!(value instanceof GrowingText)) return textToReadFrom(value).slice(start, end);
  const { head, tail } = value;
  return head.slice(start, end) + tail.slice(Math.max(0, start - head.length), Math.max(0, end - head.length));
}
