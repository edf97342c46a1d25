import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import { chooseExactly } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { isSpace } from '../../values/list-syntax.js';
import { toInt32 } from '../../values/numbers.js';
import { text, toBytes, type Value } from '../../values/value.js';

const BASE64_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

interface Wrapping {
  maxLength: number;
  separator: string;
}

interface Encoding {
  readonly defaultLength: number;
  allowsLength(length: number): boolean;
  allowsSeparator(separator: string): boolean;
  encode(bytes: Buffer, wrapping: Wrapping): string;
}

const base64: Encoding = {
  defaultLength: 0,
  allowsLength: (length) => length >= 0,
  allowsSeparator: () => true,
  encode: (bytes, { maxLength, separator }) => {
    const digits = bytes.toString('base64');
    if (maxLength === 0) return digits;
    let wrapped = digits.slice(0, maxLength);
    for (let at = maxLength; at < digits.length; at += maxLength)
      wrapped += separator + digits.slice(at, at + maxLength);
    return wrapped;
  },
};

function uuDigit(value: number): string {
  return value === 0 ? '`' : String.fromCharCode(0x20 + value);
}

const uuencode: Encoding = {
  defaultLength: 61,
  allowsLength: (length) => length >= 5 && length <= 85,
  allowsSeparator: (separator) => /^[\t\v\f\r]*(?:\n|$)/.test(separator),
  encode: (bytes, { maxLength, separator }) => {
    const perLine = Math.floor((maxLength - 1) / 4) * 3;
    let lines = '';
    for (let at = 0; at < bytes.length; at += perLine) {
      const line = bytes.subarray(at, at + perLine);
      const digits = line
        .toString('base64')
        .replace(/./g, (digit) => (digit === '=' ? '' : uuDigit(BASE64_DIGITS.indexOf(digit))));
      lines += uuDigit(line.length) + digits + separator;
    }
    return lines;
  },
};

function encoder(name: string, encoding: Encoding): Builtin {
  return {
    name,
    usage: '?-maxlen len? ?-wrapchar char? data',
    run: (_, args) => {
      if (args.length % 2 === 0) throw new WrongArgs();
      const wrapping = { maxLength: encoding.defaultLength, separator: '\n' };
      for (let at = 0; at < args.length - 1; at += 2) {
        const value = args[at + 1] as Value;
        if (chooseExactly(args[at] as Value, ['-maxlen', '-wrapchar']) === '-maxlen')
          wrapping.maxLength = toInt32(value);
        else wrapping.separator = text(value);
        if (!encoding.allowsLength(wrapping.maxLength))
          throw new TclError('line length out of range', 'TCL BINARY ENCODE LINE_LENGTH');
        if (!encoding.allowsSeparator(wrapping.separator))
          throw new TclError('invalid wrapchar; will defeat decoding', 'TCL BINARY ENCODE WRAPCHAR');
      }
      return encoding.encode(toBytes(args.at(-1) as Value), wrapping);
    },
  };
}

function invalid(what: string, data: string, at: number): TclError {
  const character = String.fromCodePoint(data.codePointAt(at) as number);
  return new TclError(`invalid ${what} "${character}" at position ${at}`, 'TCL BINARY DECODE INVALID');
}

function decodeHex(data: string, strict: boolean): Buffer {
  const bad = data.search(strict ? /[^\da-f]/i : /[^\da-f \t-\r]/i);
  if (bad >= 0) throw invalid('hexadecimal digit', data, bad);
  return Buffer.from(data.replace(/\s+/g, ''), 'hex');
}

/** Where strict base64 goes wrong, or -1. Padding may be left out, but nothing may follow it. */
function base64Fault(data: string): number {
  const digitCount = data.search(/[^A-Za-z\d+/]|$/);
  const spare = digitCount % 4;
  if (digitCount === data.length) return spare === 1 ? digitCount - 1 : -1;
  if (data[digitCount] !== '=' || spare < 2) return digitCount;
  const last = digitCount + 3 - spare;
  if (last < data.length && data[last] !== '=') return last;
  return last + 1 < data.length ? last : -1;
}

function decodeBase64(data: string, strict: boolean): Buffer {
  const bad = strict ? base64Fault(data) : -1;
  if (bad >= 0) throw invalid('base64 character', data, bad);
  // Padding ends the data, except at the start of a group, where Tcl reads it as a digit.
  const digits = data.replace(/[^A-Za-z\d+/=]/g, '').replace(/=/g, (_, at: number) => (at % 4 === 0 ? 'A' : '='));
  return Buffer.from(digits.split('=', 1)[0] as string, 'base64');
}

function decodeUuencode(data: string, strict: boolean): Buffer {
  const bytes = Buffer.alloc(data.length + 3);
  let length = 0;
  let at = 0;
  const isDigit = (): boolean => data.charCodeAt(at) >= 0x20 && data.charCodeAt(at) <= 0x60;
  const valueAt = (index: number): number => ((data.charCodeAt(index) || 0) - 0x20) & 0x3f;
  const skipSpace = (allowed: boolean): void => {
    if (!allowed || !isSpace(data.charCodeAt(at))) throw invalid('uuencode character', data, at);
    at++;
  };
  const short = (): TclError => new TclError('short uuencode data', 'TCL BINARY DECODE SHORT');
  const takeGroup = (): number => {
    let group = 0;
    for (let count = 0; count < 4; count++) {
      const start = at;
      while (at < data.length && !isDigit()) {
        if (strict && data[at] === '\n') throw short();
        if (strict) skipSpace(true);
        else at++;
      }
      // As in Tcl, the last character of data that is cut short counts, whatever it is.
      group = (group << 6) | valueAt(at === data.length && at > start ? at - 1 : at);
      at++;
    }
    return group;
  };
  while (at < data.length) {
    if (!isDigit()) {
      skipSpace(!strict);
      continue;
    }
    let left = valueAt(at++);
    do {
      bytes.writeUIntBE(takeGroup(), length, 3);
      length += Math.min(left, 3);
      left -= 3;
    } while (left > 0 && at < data.length);
    if (strict && left > 0) throw short();
    if (data[at] === '\n') at++;
  }
  return bytes.subarray(0, length);
}

function decoder(name: string, decode: (data: string, strict: boolean) => Buffer): Builtin {
  return command(name, '?options? data', (_, args) => {
    const strict = args.length > 1 && chooseExactly(args[0], ['-strict']) === '-strict';
    return decode(text(args.at(-1) as Value), strict).toString('latin1');
  });
}

export const encoders = [
  command('hex', 'data', (_, [data]) => toBytes(data).toString('hex')),
  encoder('uuencode', uuencode),
  encoder('base64', base64),
];

export const decoders = [
  decoder('hex', decodeHex),
  decoder('uuencode', decodeUuencode),
  decoder('base64', decodeBase64),
];
