import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TclError } from '../values/completion.js';
import { elements } from '../values/list.js';
import { text } from '../values/value.js';
import type { Encoding } from './encoding.js';
import { escapeEncoding, type Scheme } from './escape-encoding.js';
import { nativePath } from './paths.js';
import { orUndefined } from './posix.js';
import { isAscii } from './utf8.js';

// Tcl's encoding files: a comment and a type. Then a fallback and pages of 256 characters in hexadecimal, or for the
// type E the escape sequences.

const EXTENSION = '.enc';
const ASCII = Array.from({ length: 128 }, (_, point) => String.fromCharCode(point));
const HEADER = /^(?:#.*\s+)*([SDM])\s+([\da-f]+)\s+([01])\s+\d+\s/i;
const ESCAPE_HEADER = /^(?:#.*\s+)*E\s/;
const PAGE = /([\da-f]{2})([\da-f]{1024})/gi;

/** What `encoding dirs` reads and sets. As in tclsh, it is the whole process's. */
export const encodingPath = { folders: ['/usr/share/tcltk/tcl8.6/encoding'] };

function read(folder: string, name: string): string | undefined {
  return orUndefined(() => readFileSync(join(nativePath(folder), name + EXTENSION), 'latin1'));
}

export function namesOfEncodingFiles(): string[] {
  return encodingPath.folders.flatMap((folder) =>
    (orUndefined(() => readdirSync(nativePath(folder))) ?? [])
      .filter((file) => file.endsWith(EXTENSION))
      .map((file) => file.slice(0, -EXTENSION.length)),
  );
}

/** By their bytes. */
function charactersOf(pages: string, isDouble: boolean): Map<string, string> {
  // A table of pairs has no page for NUL, which is written as a pair all the same.
  const characters = new Map<string, string>(isDouble ? [['\0\0', '\0']] : []);
  for (const [, number = '', digits = ''] of pages.replace(/\sR\s.*|\s/gs, '').matchAll(PAGE)) {
    const lead = number === '00' && !isDouble ? '' : String.fromCharCode(Number.parseInt(number, 16));
    for (let low = 0; low < 256; low++) {
      const point = Number.parseInt(digits.slice(low * 4, low * 4 + 4), 16);
      if (point !== 0 || (number === '00' && low === 0))
        characters.set(lead + String.fromCharCode(low), String.fromCharCode(point));
    }
  }
  return characters;
}

/** After the pages, a file may list bytes with further characters that are written as them. */
function writtenOnly(source: string): [character: string, bytes: string][] {
  const rows =
    source
      .split(/^R\s*$/m)[1]
      ?.trim()
      .split('\n') ?? [];
  return rows.flatMap((row) => {
    const [code = '', ...points] = row.trim().split(/\s+/);
    return points.map((point): [string, string] => [String.fromCharCode(Number.parseInt(point, 16)), bytesIn(code)]);
  });
}

function bytesIn(digits: string): string {
  return Buffer.from(digits.padStart(4, '0'), 'hex').toString('latin1').replace(/^\0/, '');
}

function parseScheme(rows: string, find: (name: string) => Encoding): Scheme {
  const pairs = rows.split('\n').map((row) => elements(row).map(text));
  const setting = (key: string): string => pairs.find(([name]) => name === key)?.[1] ?? '';
  const sets = pairs.flatMap(([name, sequence]): Scheme['sets'] =>
    name && sequence && !['name', 'init', 'final'].includes(name) ? [[sequence, () => find(name)]] : [],
  );
  return { opening: setting('init'), closing: setting('final'), sets };
}

function parse(name: string, source: string): Encoding {
  const [header, type, fallback = '', isSymbolFont] = HEADER.exec(source) ?? [];
  if (header === undefined) throw new TclError(`invalid encoding file "${name}"`, ['TCL', 'LOOKUP', 'ENCODING', name]);
  const characters = charactersOf(source.slice(header.length), type === 'D');
  const leads = new Set([...characters.keys()].filter((bytes) => bytes.length > 1).map((bytes) => bytes[0]));
  const bytesOf = new Map([...characters].map(([bytes, character]) => [character, bytes]));
  // In a symbol font, each byte also stands for itself.
  if (isSymbolFont === '1') for (const bytes of characters.keys()) bytesOf.set(bytes, bytes);
  for (const [character, bytes] of writtenOnly(source)) bytesOf.set(character, bytes);
  if (type === 'M' && !bytesOf.has('\\')) bytesOf.set('\\', '\\');
  const unknown = bytesIn(fallback);
  const keepsAscii = ASCII.every((character) => characters.get(character) === character);
  const width = (bytes: string, at: number): number => (type === 'D' || leads.has(bytes[at]) ? 2 : 1);
  return {
    name,
    width: type === 'S' ? undefined : width,
    encode: (plain) => plain.replace(keepsAscii ? /[^\0-\x7f]/g : /./gs, (one) => bytesOf.get(one) ?? unknown),
    decode: (bytes) =>
      keepsAscii && isAscii(bytes) ? bytes : decodeEach(bytes, width, (sequence) => characters.get(sequence)),
  };
}

/** As in Tcl, the first byte of a sequence that is not a character stands for itself, and a cut one is dropped. */
export function decodeEach(
  bytes: string,
  width: NonNullable<Encoding['width']>,
  lookUp: (sequence: string) => string | undefined,
): string {
  let characters = '';
  for (let at = 0; at < bytes.length; ) {
    const length = width(bytes, at);
    if (at + length > bytes.length) break;
    const character = lookUp(bytes.slice(at, at + length));
    characters += character ?? bytes[at];
    at += character === undefined ? 1 : length;
  }
  return characters;
}

export function loadEncodingFile(name: string, find: (name: string) => Encoding): Encoding | undefined {
  if (!namesOfEncodingFiles().includes(name)) return undefined;
  const source = encodingPath.folders.map((folder) => read(folder, name)).find((found) => found !== undefined) ?? '';
  const scheme = ESCAPE_HEADER.test(source) ? parseScheme(source.replace(ESCAPE_HEADER, ''), find) : undefined;
  return scheme?.sets.length ? escapeEncoding(name, scheme) : parse(name, source);
}
