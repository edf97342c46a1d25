import { type Builtin, command } from '../../runtime/command.js';
import { ensemble } from '../../runtime/ensemble.js';
import {
  byteLength,
  byteSize,
  characterClasses,
  isAscii,
  isPairAt,
  lowerCode,
  mapCodes,
  titleCode,
  upperCode,
} from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { concatenated, textBetween, textLength } from '../../values/growing-text.js';
import { toInt32 } from '../../values/numbers.js';
import { toIndex } from '../../values/position.js';
import { text } from '../../values/value.js';
import { stringIs } from './string-is.js';
import { stringMatchParts } from './string-match.js';

const MAX_VALUE_SIZE = 2 ** 31 - 1;

/** Tcl changes case in place, so it leaves a character whose other case takes more bytes. */
function changeCase(string: string, map: (code: number) => number): string {
  return mapCodes(string, (code) => (byteSize(map(code)) > byteSize(code) ? code : map(code)));
}

function toLower(string: string): string {
  return isAscii(string) ? string.toLowerCase() : changeCase(string, lowerCode);
}

function toUpper(string: string): string {
  return isAscii(string) ? string.toUpperCase() : changeCase(string, upperCode);
}

/** Georgian has no title case: a word is all in capitals or has none. */
const NOT_GEORGIAN_CAPITALS = /[^\u1c90-\u1cbf]+/g;

function toTitle(string: string): string {
  return changeCase(string.charAt(0), titleCode) + string.slice(1).replace(NOT_GEORGIAN_CAPITALS, toLower);
}

function casing(name: string, convert: (string: string) => string): Builtin {
  return command(name, 'string ?first? ?last?', (_, args) => {
    const string = text(args[0]);
    if (args[1] === undefined) return convert(string);
    const first = Math.max(0, toIndex(args[1], string.length - 1));
    const end = toIndex(args[2] ?? first, string.length - 1) + 1;
    return end <= first ? string : string.slice(0, first) + convert(string.slice(first, end)) + string.slice(end);
  });
}

function isTrimmed(string: string, at: number, characters: string | undefined): boolean {
  const code = string.charCodeAt(at);
  if (characters === undefined) return code === 0 || characterClasses.space.has(code);
  if (code < 0xd800) return characters.includes(string.charAt(at));
  // Both halves of a surrogate pair go, or neither.
  const start = isPairAt(string, at - 1) ? at - 1 : at;
  return [...characters].includes(string.slice(start, start + (isPairAt(string, start) ? 2 : 1)));
}

function trimming(name: string, left: boolean, right: boolean): Builtin {
  return command(name, 'string ?chars?', (_, args) => {
    const string = text(args[0]);
    const characters = args[1] === undefined ? undefined : text(args[1]);
    let start = 0;
    let end = string.length;
    while (left && start < end && isTrimmed(string, start, characters)) start++;
    while (right && end > start && isTrimmed(string, end - 1, characters)) end--;
    return string.slice(start, end);
  });
}

function isWordAt(string: string, at: number): boolean {
  return at >= 0 && at < string.length && characterClasses.wordchar.has(string.charCodeAt(at));
}

function reverse(string: string): string {
  if (!/[\u0100-\uffff]/.test(string)) return Buffer.from(string, 'latin1').reverse().toString('latin1');
  const units = Buffer.from(string, 'utf16le').reverse().swap16().toString('utf16le');
  return units.replace(/([\udc00-\udfff])([\ud800-\udbff])/g, '$2$1');
}

export const stringEnsemble = ensemble('string', [
  ...stringMatchParts,
  stringIs,
  command('length', 'string', (_, args) => textLength(args[0])),
  command('bytelength', 'string', (_, args) => byteLength(text(args[0]))),
  command('cat', '?string ...?', (_, args) => args.reduce(concatenated, '')),
  command('index', 'string charIndex', (_, args) => {
    const at = toIndex(args[1], textLength(args[0]) - 1);
    return at < 0 ? '' : textBetween(args[0], at, at + 1);
  }),
  command('range', 'string first last', (_, args) => {
    const end = textLength(args[0]) - 1;
    const first = Math.max(0, toIndex(args[1], end));
    const last = toIndex(args[2], end);
    return last < first ? '' : textBetween(args[0], first, last + 1);
  }),
  command('replace', 'string first last ?string?', (_, args) => {
    const string = text(args[0]);
    const first = toIndex(args[1], string.length - 1);
    const last = toIndex(args[2], string.length - 1);
    if (last < 0 || last < first || first >= string.length) return string;
    return string.slice(0, Math.max(0, first)) + text(args[3] ?? '') + string.slice(last + 1);
  }),
  command('repeat', 'string count', (_, args) => {
    const string = text(args[0]);
    const count = Math.max(0, toInt32(args[1]));
    if (string.length * count * 3 > MAX_VALUE_SIZE && byteLength(string) * count > MAX_VALUE_SIZE)
      throw new TclError(`result exceeds max size for a Tcl value (${MAX_VALUE_SIZE} bytes)`, 'TCL MEMORY');
    return string.repeat(count);
  }),
  command('reverse', 'string', (_, args) => reverse(text(args[0]))),
  casing('tolower', toLower),
  casing('toupper', toUpper),
  casing('totitle', toTitle),
  trimming('trim', true, true),
  trimming('trimleft', true, false),
  trimming('trimright', false, true),
  command('wordstart', 'string index', (_, args) => {
    const string = text(args[0]);
    let at = Math.max(0, Math.min(toIndex(args[1], string.length - 1), string.length - 1));
    if (isWordAt(string, at)) while (isWordAt(string, at - 1)) at--;
    return at;
  }),
  command('wordend', 'string index', (_, args) => {
    const string = text(args[0]);
    let at = Math.max(0, toIndex(args[1], string.length - 1));
    if (!isWordAt(string, at)) return Math.min(at + 1, string.length);
    while (isWordAt(string, at)) at++;
    return at;
  }),
]);
