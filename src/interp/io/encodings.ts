import { createRequire } from 'node:module';
import { TclError } from '../values/completion.js';
import { fromBytes, toBytes } from '../values/value.js';
import type { Encoding } from './encoding.js';
import { decodeEach, loadEncodingFile, namesOfEncodingFiles } from './encoding-files.js';
import { escapeEncoding, type Scheme } from './escape-encoding.js';
import { decodeUtf8, encodeUtf8, utf8Width } from './utf8.js';

const unchanged = (bytes: string): string => bytes;

export const UTF8: Encoding = { name: 'utf-8', encode: encodeUtf8, decode: decodeUtf8, width: utf8Width };

/** What a channel has in place of an encoding. Only the low byte of each character is written. */
export const BINARY: Encoding = {
  name: 'binary',
  encode: (characters) => (/[^\0-\xff]/.test(characters) ? fromBytes(toBytes(characters)) : characters),
  decode: unchanged,
};

const BUILT_IN: readonly Encoding[] = [
  UTF8,
  { ...UTF8, name: 'identity', encode: (characters) => encodeUtf8(characters).replaceAll('\0', '\xc0\x80') },
  { name: 'iso8859-1', encode: (characters) => characters.replace(/[^\0-\xff]/g, '?'), decode: unchanged },
  { name: 'ascii', encode: (characters) => characters.replace(/[^\0-\x7f]/g, '?'), decode: unchanged },
  {
    name: 'unicode',
    encode: (characters) => fromBytes(Buffer.from(characters, 'utf16le')),
    decode: (bytes) => toBytes(bytes).toString('utf16le'),
    width: () => 2,
  },
];

const SINGLE_BYTE = `cp437 cp737 cp775 cp850 cp852 cp855 cp857 cp860 cp861 cp862 cp863 cp864 cp865 cp866 cp869 cp874
  cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 iso8859-2 iso8859-3 iso8859-4 iso8859-5 iso8859-6
  iso8859-7 iso8859-8 iso8859-9 iso8859-10 iso8859-11 iso8859-13 iso8859-14 iso8859-15 iso8859-16 koi8-r koi8-u
  macCentEuro macCroatian macCyrillic macGreek macIceland macRoman macRomania macThai macTurkish macUkraine tis-620`;
const MULTI_BYTE = 'big5 cp932 cp936 cp949 cp950 euc-cn euc-jp euc-kr gb2312 shiftjis';

function multiByteWidth(name: string, lead: number): number {
  if (lead <= 0x80 || lead === 0xff) return 1;
  if (name === 'shiftjis' || name === 'cp932') return lead >= 0xa0 && lead < 0xe0 ? 1 : 2;
  return name === 'euc-jp' && lead === 0x8f ? 3 : 2;
}

function fromLibrary(name: string): Encoding {
  // Not `import()`: naming an encoding must not need a wait.
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof import('iconv-lite');
  const encode = (characters: string): string => fromBytes(iconv.encode(characters, name));
  const decode = (bytes: string): string => iconv.decode(toBytes(bytes), name);
  if (!MULTI_BYTE.split(' ').includes(name)) return singleByte(name, decode);
  const width = (bytes: string, at: number): number => multiByteWidth(name, bytes.charCodeAt(at));
  const decodeSound = (bytes: string): string | undefined => {
    const characters = decode(bytes);
    return characters.includes('\ufffd') ? undefined : characters;
  };
  return { name, encode, width, decode: (bytes) => decodeSound(bytes) ?? decodeEach(bytes, width, decodeSound) };
}

function singleByte(name: string, decode: (byte: string) => string): Encoding {
  // A byte that the code page leaves out stands for itself, so that it survives being read and written.
  const table = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte)).map((byte) =>
    decode(byte).replace('\ufffd', byte),
  );
  const bytesOf = new Map(table.map((character, byte) => [character, String.fromCharCode(byte)]));
  return {
    name,
    encode: (characters) => characters.replace(/[^\0-$]/g, (character) => bytesOf.get(character) ?? '?'),
    decode: (bytes) => bytes.replace(/[^\0-$]/g, (byte) => table[byte.charCodeAt(0)] as string),
  };
}

/** A two-byte character set on its own. An EUC encoding holds it with the top bits set, after `mark`. */
function bareSet(name: string, euc: Encoding, mark = ''): Encoding {
  const flip = (bytes: string): string => fromBytes(toBytes(bytes).map((byte) => byte ^ 0x80));
  const toEuc = (pair: string): string => (pair === '\0\0' ? '\0' : mark + flip(pair));
  const encodeOne = (character: string): string => {
    if (character === '\0') return '\0\0';
    const bytes = euc.encode(character);
    const isInSet = bytes.startsWith(mark) && /^[\xa1-\xfe]{2}$/.test(bytes.slice(mark.length));
    return flip((isInSet ? bytes : euc.encode(mark ? '¿' : '？')).slice(-2));
  };
  return {
    name,
    encode: (characters) => [...characters].map(encodeOne).join(''),
    decode: (bytes) => euc.decode((bytes.match(/../gs) ?? []).map(toEuc).join('')),
    width: () => 2,
  };
}

/** ASCII with an overline, and half-width katakana. */
function decodeJisRoman(byte: string): string {
  if (byte === '~') return '‾';
  return byte >= '\xa1' && byte <= '\xdf' ? String.fromCharCode(byte.charCodeAt(0) + 0xfec0) : byte;
}

function jisRoman(name: string): Encoding {
  const { encode, decode } = singleByte(name, decodeJisRoman);
  return { name, decode, encode: (characters) => encode(characters.replace(/[\xa0-\xff]/g, '?')) };
}

function schemeOf(opening: string, sets: Readonly<Record<string, string>>): Scheme {
  return { opening, closing: '', sets: Object.entries(sets).map(([mark, name]) => [mark, () => findEncoding(name)]) };
}

function japaneseScheme(first: string): Scheme {
  return schemeOf('', {
    '\x1b(B': first,
    '\x1b(J': 'jis0201',
    '\x1b$B': 'jis0208',
    '\x1b$@': 'jis0208',
    '\x1b$(D': 'jis0212',
    '\x1b$A': 'gb2312-raw',
    '\x1b$(C': 'ksc5601',
  });
}

const DERIVED = new Map<string, (name: string) => Encoding>([
  ['jis0201', jisRoman],
  ['jis0208', (name) => bareSet(name, findEncoding('euc-jp'))],
  ['jis0212', (name) => bareSet(name, findEncoding('euc-jp'), '\x8f')],
  ['gb2312-raw', (name) => bareSet(name, findEncoding('euc-cn'))],
  ['ksc5601', (name) => bareSet(name, findEncoding('euc-kr'))],
  ['iso2022', (name) => escapeEncoding(name, japaneseScheme('iso8859-1'))],
  ['iso2022-jp', (name) => escapeEncoding(name, japaneseScheme('ascii'))],
  ['iso2022-kr', (name) => escapeEncoding(name, schemeOf('\x1b$)C', { '\x0f': 'iso8859-1', '\x0e': 'ksc5601' }))],
]);

function ownNames(): string[] {
  return [...BUILT_IN.map(({ name }) => name), ...`${SINGLE_BYTE} ${MULTI_BYTE}`.split(/\s+/), ...DERIVED.keys()];
}

export function encodingNames(): string[] {
  return [...new Set([...ownNames(), ...loaded.keys(), ...namesOfEncodingFiles()])];
}

const loaded = new Map(BUILT_IN.map((encoding) => [encoding.name, encoding]));

export function findEncoding(name: string): Encoding {
  let encoding = loaded.get(name);
  if (encoding) return encoding;
  // Tcl's own tables differ from the library's in a few characters.
  encoding = loadEncodingFile(name, findEncoding);
  if (!encoding && ownNames().includes(name)) encoding = (DERIVED.get(name) ?? fromLibrary)(name);
  if (!encoding) throw new TclError(`unknown encoding "${name}"`, ['TCL', 'LOOKUP', 'ENCODING', name]);
  loaded.set(name, encoding);
  return encoding;
}

/** A channel may also have none. */
export function findChannelEncoding(name: string): Encoding {
  return name === '' || name === 'binary' ? BINARY : findEncoding(name);
}
