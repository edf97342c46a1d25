import type { Declaration } from './declaration.js';

const MAX_ELEMENTS = 65_536;

export interface Instance {
  readonly name: string;
  /** The offset from the first element: in bytes, or for a field in bits. */
  readonly offset: bigint;
  /** What stands for `%s`. */
  readonly index: string;
}

/** `dimIndex` is a range of numbers, a range of letters, or a list. */
function indexesOf(declaration: Declaration, count: number): string[] {
  const counted = (label: (at: number) => string): string[] => Array.from({ length: count }, (_, at) => label(at));
  const text = declaration.text('dimIndex') ?? '0-0';
  const [, number, letter] = /^(?:(\d+)\s*-\s*\d+|([a-z])\s*-\s*[a-z])$/i.exec(text) ?? [];
  if (number) return counted((at) => `${Number(number) + at}`);
  if (letter) return counted((at) => String.fromCharCode(letter.charCodeAt(0) + at));
  const listed = text.split(',').map((index) => index.trim());
  if (listed.length >= count) return listed.slice(0, count);
  declaration.warn('has too few names in <dimIndex>, so its elements are numbered from 0');
  return counted(String);
}

/** The elements of an array, or the single instance of a non-array. Empty if the declaration is unusable. */
export function instancesOf(declaration: Declaration): Instance[] {
  const { name } = declaration;
  const leaveOut = (problem: string): [] => {
    declaration.warn(`${problem}, and is left out`);
    return [];
  };
  if (name === '') return leaveOut('has no <name>');
  // An element derived from an array is an array only if its own name has `%s`.
  const count = name.includes('%s') || declaration.own('dim') ? declaration.number('dim') : undefined;
  if (count === undefined) return [{ name: name.replace(/\[%s\]|%s/, ''), offset: 0n, index: '' }];
  if (count > MAX_ELEMENTS) return leaveOut(`has more than ${MAX_ELEMENTS} elements`);
  const increment = declaration.number('dimIncrement');
  if (increment === undefined && count > 1n) return leaveOut('has no <dimIncrement>');
  const pattern = name.includes('%s') ? name : `${name}[%s]`;
  return indexesOf(declaration, Number(count)).map((index, at) => ({
    name: pattern.replace('%s', () => index),
    offset: BigInt(at) * (increment ?? 0n),
    index,
  }));
}
