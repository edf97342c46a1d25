import { readBackslash } from './backslash.js';
import { firstBytes } from './characters.js';
import { TclError } from './completion.js';
import { checkListLength } from './list-length.js';
import { codeAt, lengthOf, text, type Value } from './value.js';

export function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

export class ListSyntaxError extends TclError {
  constructor(
    message: string,
    code: string,
    /** Where the element that could not be read begins. */
    readonly offset: number,
  ) {
    super(message, code);
  }
}

/** The offset of the brace that closes the one at `open`, or -1. */
export function closingBrace(source: string, open: number): number {
  let depth = 0;
  for (let at = open; at < source.length; at++) {
    const code = source.charCodeAt(at);
    if (code === 0x5c) at++;
    else if (code === 0x7b) depth++;
    else if (code === 0x7d && --depth === 0) return at;
  }
  return -1;
}

type Noun = 'list' | 'dict';

function malformed(noun: Noun, message: string, kind: string, start: number): TclError {
  return new ListSyntaxError(message, `TCL VALUE ${noun === 'list' ? 'LIST' : 'DICTIONARY'} ${kind}`, start);
}

/** Adds the element whose text begins at `start`, and gives the offset of the space or the quote that ends it. */
function readElement(source: string, start: number, isQuoted: boolean, elements: string[]): number {
  const length = lengthOf(source);
  let element = '';
  let from = start;
  let at = start;
  while (at < length) {
    const code = codeAt(source, at);
    if (isQuoted ? code === 0x22 : isSpace(code)) break;
    if (code === 0x5c) {
      const { decoded, end } = readBackslash(source, at);
      element += source.slice(from, at) + decoded;
      from = end;
      at = end;
    } else at++;
  }
  elements.push(element + source.slice(from, at));
  return at;
}

/** The same for an element in braces or quotes, which must be followed by a space. */
function readEnclosed(source: string, start: number, noun: Noun, elements: string[]): number {
  const isQuoted = codeAt(source, start) === 0x22;
  const delimiter = isQuoted ? 'quote' : 'brace';
  const close = isQuoted ? readElement(source, start + 1, true, elements) : closingBrace(source, start);
  if (close < 0 || close >= source.length)
    throw malformed(noun, `unmatched open ${delimiter} in ${noun}`, delimiter.toUpperCase(), start);
  if (!isQuoted) elements.push(source.slice(start + 1, close));
  const end = close + 1;
  if (end === source.length || isSpace(codeAt(source, end))) return end;
  const junk = firstBytes(source.slice(end), 20).split(/[ \t-\r]/)[0];
  throw malformed(noun, `${noun} element in ${delimiter}s followed by "${junk}" instead of space`, 'JUNK', start);
}

export function splitList(source: string, noun: Noun = 'list'): string[] {
  const length = lengthOf(source);
  const elements: string[] = [];
  for (let at = 0; at < length; at++) {
    const code = codeAt(source, at);
    if (isSpace(code)) continue;
    checkListLength(elements.length + 1);
    const isEnclosed = code === 0x7b || code === 0x22;
    at = isEnclosed ? readEnclosed(source, at, noun, elements) : readElement(source, at, false, elements);
  }
  return elements;
}

const MAY_NEED_QUOTING = /[ \t-\r{}[\]$;"\\]/;
const ESCAPED_SPACES = new Map(Object.entries({ '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't', '\v': 'v' }));

function withBackslashes(element: string, special: RegExp): string {
  return element.replace(special, (character) => `\\${ESCAPED_SPACES.get(character) ?? character}`);
}

function survivesBraces(element: string): boolean {
  let depth = 0;
  for (let at = 0; at < element.length; at++) {
    const character = element[at];
    if (character === '\\') {
      if (++at === element.length || element[at] === '\n') return false;
    } else if (character === '{') depth++;
    else if (character === '}' && --depth < 0) return false;
  }
  return depth === 0;
}

/** A leading `#` needs quoting only in the first element, where it would start a comment. */
export function quoteElement(element: string, isFirst = true): string {
  if (element === '') return '{}';
  const isComment = isFirst && element[0] === '#';
  if (!isComment && !MAY_NEED_QUOTING.test(element)) return element;
  if (!survivesBraces(element)) return (isComment ? '\\' : '') + withBackslashes(element, /[ \t-\r{}[\]$;"\\]/g);
  if (isComment || /^[{"]|[ \t-\r[$;\\]/.test(element)) return `{${element}}`;
  return withBackslashes(element, /[\]"]/g);
}

export function joinList(elements: readonly Value[]): string {
  return elements
    .map((element, index) => (typeof element === 'number' ? element : quoteElement(text(element), index === 0)))
    .join(' ');
}
