// Tcl 8.6 classifies and cases one UTF-16 code unit at a time, so a surrogate is in no class and has no case.

const SPACES = String.raw`\t-\r\x85\u180e\u200b\u2060\ufeff\p{Z}`;
const GRAPHIC = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}`;

/** Each class, as the inside of a JavaScript bracket expression. */
const CLASSES = {
  alnum: String.raw`\p{L}\p{Nd}`,
  alpha: String.raw`\p{L}`,
  ascii: String.raw`\0-\x7f`,
  control: String.raw`\p{Cc}\p{Cf}\p{Co}`,
  digit: String.raw`\p{Nd}`,
  graph: GRAPHIC,
  lower: String.raw`\p{Ll}`,
  print: String.raw`${GRAPHIC}\p{Z}`,
  punct: String.raw`\p{P}`,
  space: SPACES,
  upper: String.raw`\p{Lu}`,
  wordchar: String.raw`\p{L}\p{Nd}\p{Pc}`,
  xdigit: '0-9A-Fa-f',
} as const;

export type ClassName = keyof typeof CLASSES;

/** A class that asks Unicode's tables about each character once. */
export class CharacterClass {
  private pattern: RegExp | undefined = undefined;
  /** 0 for not yet asked, 1 for a member, 2 for any other. */
  private answers: Uint8Array | undefined = undefined;

  constructor(private readonly name: ClassName) {}

  has(code: number): boolean {
    this.answers ??= new Uint8Array(0x10000);
    if (this.answers[code] === 0) {
      this.pattern ??= new RegExp(`[${CLASSES[this.name]}]`, 'u');
      this.answers[code] = this.pattern.test(String.fromCharCode(code)) ? 1 : 2;
    }
    return this.answers[code] === 1;
  }
}

export const characterClasses = Object.fromEntries(
  Object.keys(CLASSES).map((name) => [name, new CharacterClass(name as ClassName)]),
) as Readonly<Record<ClassName, CharacterClass>>;

const BEYOND_ASCII = /[\x80-\uffff]/;

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

export function isAscii(string: string): boolean {
  return !BEYOND_ASCII.test(string);
}

/** Asks Unicode's tables about each character once. */
function remembered(map: (code: number) => number): (code: number) => number {
  let answers: Uint16Array | undefined;
  return (code) => {
    answers ??= new Uint16Array(0x10000);
    answers[code] ||= map(code);
    return answers[code] as number;
  };
}

const lowerBeyondAscii = remembered((code) => String.fromCharCode(code).toLowerCase().charCodeAt(0));

const upperBeyondAscii = remembered((code) => {
  const upper = String.fromCharCode(code).toUpperCase();
  if (upper.length === 1) return upper.charCodeAt(0);
  // JavaScript spells these Greek capitals with iota subscript as two letters, though each has a code of its own.
  if (code >= 0x1f80 && code <= 0x1faf) return code | 8;
  return code === 0x1fb3 || code === 0x1fc3 || code === 0x1ff3 ? code + 9 : code;
});

export function lowerCode(code: number): number {
  if (code >= 0x80) return lowerBeyondAscii(code);
  return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
}

export function upperCode(code: number): number {
  if (code >= 0x80) return upperBeyondAscii(code);
  return code >= 0x61 && code <= 0x7a ? code - 0x20 : code;
}

/** The digraphs Dž, Lj, Nj and Dz, each of which stands between its upper and its lower case. */
const TITLE_DIGRAPHS = [0x1c5, 0x1c8, 0x1cb, 0x1f2];

export function titleCode(code: number): number {
  const isGeorgian = code >= 0x10d0 && code <= 0x10ff;
  return isGeorgian ? code : (TITLE_DIGRAPHS.find((title) => Math.abs(title - code) <= 1) ?? upperCode(code));
}

export function mapCodes(string: string, map: (code: number) => number): string {
  return string.replace(/[A-Za-z\x80-\uffff]/g, (character) => String.fromCharCode(map(character.charCodeAt(0))));
}

/** JavaScript lowers a dotted I to two characters, a sigma by its place in the word, and surrogate pairs. */
const LOWERED_OTHERWISE = /[\u0130\u03a3\ud800-\udbff]/;

/** The form in which `-nocase` compares a string. It has the same length, so indices carry over. */
export function foldCase(string: string): string {
  return LOWERED_OTHERWISE.test(string) ? mapCodes(string, lowerCode) : string.toLowerCase();
}

/** The size of a code unit in Tcl's own UTF-8, which spells NUL in two bytes. */
export function byteSize(code: number): number {
  return code >= 0x800 ? 3 : code >= 0x80 || code === 0 ? 2 : 1;
}

export function byteLength(string: string): number {
  let size = 0;
  for (let at = 0; at < string.length; at++) size += byteSize(string.charCodeAt(at));
  return size;
}

/** How many code units from the start of a string fit in this many of those bytes. */
export function unitsWithin(string: string, bytes: number): number {
  let count = 0;
  for (let size = 0; count < string.length; count++) {
    size += byteSize(string.charCodeAt(count));
    if (size > bytes) break;
  }
  return count;
}

/** The start of a string, up to this many of those bytes. */
export function firstBytes(string: string, bytes: number): string {
  return string.slice(0, unitsWithin(string, bytes));
}

/** The end of a string, likewise. */
export function lastBytes(string: string, bytes: number): string {
  let last = string.slice(-bytes);
  while (byteLength(last) > bytes) last = last.slice(1);
  return last;
}

/** Whether a surrogate pair begins at `at`. */
export function isPairAt(string: string, at: number): boolean {
  return (string.codePointAt(at) ?? 0) > 0xffff;
}
