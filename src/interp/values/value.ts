/**
 * A Tcl value. Each one is a string to the script; the other forms spare us from parsing it again.
 *
 * - `number` is always a safe integer and never -0. `bigint` is always outside the safe range.
 * - A byte string is a `string` of the characters U+0000 to U+00FF, which V8 stores at one byte each.
 */
export type Value = string | number | bigint | TclObject;

/** An immutable parsed form whose string is made on demand. */
export abstract class TclObject {
  abstract toString(): string;
}

/** Replaces `extends` for classes that are allocated often: inside a `try`, V8's `super()` is several times slower. */
export function inherit<T extends TclObject>(child: { prototype: T }, parent: { prototype: TclObject }): void {
  Object.setPrototypeOf(child.prototype, parent.prototype);
}

export function text(value: Value): string {
  if (typeof value === 'string') return value;
  return typeof value === 'number' ? `${value}` : value.toString();
}

export function flag(condition: boolean): 0 | 1 {
  return condition ? 1 : 0;
}

/** A string in the form that hashes fastest: a number if it spells one exactly, so that `7` and `"7"` are one key. */
export type Key = string | number;

const MAX_PLAIN_DIGITS = 15;
const PLAIN_INTEGER_LIMIT = 10 ** MAX_PLAIN_DIGITS;

/**
 * `charCodeAt`, for code that all strings pass through. V8 has many kinds of string, and where it has seen more than
 * four it looks a method up anew each time, which takes several times as long as the method does.
 */
export function codeAt(string: string, at: number): number {
  return String.prototype.charCodeAt.call(string, at);
}

/** `length`, likewise: the template tells V8 that this is a string. */
export function lengthOf(string: string): number {
  return `${string}`.length;
}

/** The integer that a string is the one plain spelling of, if it is short enough to be exact. */
export function plainInteger(spelling: string): number | undefined {
  const length = lengthOf(spelling);
  if (length === 0 || length > MAX_PLAIN_DIGITS + 1) return undefined;
  const start = codeAt(spelling, 0) === 0x2d ? 1 : 0;
  let magnitude = 0;
  for (let at = start; at < length; at++) {
    const digit = codeAt(spelling, at) - 0x30;
    if (digit < 0 || digit > 9 || (digit === 0 && at === start && length > 1)) return undefined;
    magnitude = magnitude * 10 + digit;
  }
  if (length === start || magnitude >= PLAIN_INTEGER_LIMIT) return undefined;
  return start === 0 ? magnitude : -magnitude;
}

export function keyOf(value: Value): Key {
  if (typeof value === 'number' && Math.abs(value) < PLAIN_INTEGER_LIMIT) return value;
  const spelling = text(value);
  return spelling === '' || codeAt(spelling, 0) > 0x39 ? spelling : (plainInteger(spelling) ?? spelling);
}

/** The same string. V8 compares two by their addresses once both have been the name of a property. */
export function interned(string: string): string {
  const holder: Record<string, true> = Object.create(null);
  holder[string] = true;
  return Object.keys(holder)[0] as string;
}

export function fromBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

/** As in Tcl, only the low byte of each character counts. */
export function toBytes(value: Value): Buffer {
  return Buffer.from(text(value), 'latin1');
}
