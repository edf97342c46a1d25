import { closingBrace } from '../values/list-syntax.js';

/** An element of a list as it is spelled, less its braces or quotes, and where in the list's text that begins. */
export interface WrittenElement {
  readonly spelling: string;
  readonly offset: number;
  /** It has no escape, so it reads as it is spelled. */
  readonly isVerbatim: boolean;
}

const BLANKS = /[ \t-\r]*/y;
const QUOTED = /[^"\\]*(?:\\.[^"\\]*)*/sy;
const BARE = /[^ \t-\r\\]*(?:\\(?:\n[ \t]*|.?)[^ \t-\r\\]*)*/sy;

function endOf(pattern: RegExp, source: string, from: number): number {
  pattern.lastIndex = from;
  pattern.test(source);
  return pattern.lastIndex;
}

/** Undefined if `source` is not a list. */
export function writtenElements(source: string): WrittenElement[] | undefined {
  const elements: WrittenElement[] = [];
  for (let at = endOf(BLANKS, source, 0); at < source.length; ) {
    const isBraced = source[at] === '{';
    const delimiters = isBraced || source[at] === '"' ? 1 : 0;
    const offset = at + delimiters;
    const end = isBraced ? closingBrace(source, at) : endOf(delimiters ? QUOTED : BARE, source, offset);
    if (delimiters && source[end] !== (isBraced ? '}' : '"')) return undefined;
    at = endOf(BLANKS, source, end + delimiters);
    if (at === end + delimiters && at < source.length) return undefined;
    const spelling = source.slice(offset, end);
    elements.push({ spelling, offset, isVerbatim: isBraced || !spelling.includes('\\') });
  }
  return elements;
}
