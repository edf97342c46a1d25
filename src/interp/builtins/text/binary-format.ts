import { constants } from 'node:buffer';
import { command } from '../../runtime/command.js';
import { isAscii } from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { NotANumber } from '../../values/double.js';
import { toList } from '../../values/list.js';
import { asNumber, expected, fitsInWord, floatOf, integerTooLarge, toIntegerOperand } from '../../values/numbers.js';
import { codeAt, lengthOf, text, type Value } from '../../values/value.js';
import {
  countOf,
  digitLayout,
  type Field,
  isMove,
  missingArgument,
  type NumberType,
  parseFields,
} from './binary-fields.js';

/** For up to this many bytes, a call to Node costs more than a loop does. */
const SHORT = 64;
const scratch = Buffer.alloc(SHORT);
const MAX_SINGLE = 3.4028234663852886e38;

function writeFloat(bytes: Buffer, at: number, { size, isLittleEndian }: NumberType, value: Value): void {
  const number = asNumber(value);
  if (number === undefined) throw expected('floating-point number', value);
  const float = floatOf(number);
  if (number instanceof NotANumber) {
    if (size === 8) bytes.writeBigUInt64LE(number.bits, at);
    else bytes.writeUInt32LE((number.isNegative ? 0xffc00000 : 0x7fc00000) + Number(number.payload >> 29n), at);
  } else if (size === 8) bytes.writeDoubleLE(float, at);
  else bytes.writeFloatLE(Math.max(-MAX_SINGLE, Math.min(float, MAX_SINGLE)), at);
  if (!isLittleEndian) bytes.subarray(at, at + size).reverse();
}

function writeInteger(bytes: Buffer, at: number, { size, isLittleEndian }: NumberType, value: Value): void {
  const integer = toIntegerOperand(value);
  if (!fitsInWord(integer)) throw integerTooLarge();
  const low = typeof integer === 'number' ? integer >>> 0 : Number(BigInt.asUintN(32, integer));
  const high = typeof integer === 'number' ? Math.floor(integer / 2 ** 32) : Number(integer >> 32n);
  for (let byte = 0; byte < size; byte++)
    bytes[at + (isLittleEndian ? byte : size - 1 - byte)] = (byte < 4 ? low : high) >> ((byte % 4) * 8);
}

function writeDigits(bytes: Buffer, at: number, field: Field, digits: string): void {
  const { bits, perByte, shiftOf } = digitLayout(field);
  const count = Math.min(digits.length, countOf(field, digits.length));
  // Node's decoder stops at a bad digit, and leaves an odd one. It looks at only the low byte of a character.
  const done = field.type === 'H' && isAscii(digits) ? 2 * bytes.write(digits, at, count >> 1, 'hex') : 0;
  for (let index = done; index < count; index++) {
    const digit = Number.parseInt(digits.charAt(index), 1 << bits);
    if (Number.isNaN(digit))
      throw new TclError(`expected ${bits === 1 ? 'binary' : 'hexadecimal'} string but got "${digits}" instead`);
    const byte = at + Math.floor(index / perByte);
    bytes[byte] = (bytes[byte] as number) | (digit << shiftOf(index));
  }
}

/** The bytes that a field writes, and where. */
interface Placement {
  readonly field: Field;
  readonly value: Value;
  readonly at: number;
  readonly size: number;
}

function write(bytes: Buffer, { field, value, at, size }: Placement): void {
  const { number, type } = field;
  if (number) {
    const writeNumber = number.isFloat ? writeFloat : writeInteger;
    const items = field.count === undefined ? undefined : toList(value);
    for (let index = 0; index * number.size < size; index++)
      writeNumber(bytes, at + index * number.size, number, items?.at(index) ?? value);
    return;
  }
  if (type === 'a' || type === 'A') writeText(bytes, at, size, text(value), type === 'A' ? 0x20 : 0);
  else {
    writeText(bytes, at, size, '', 0);
    if (type !== 'x') writeDigits(bytes, at, field, text(value));
  }
}

function writeText(bytes: Buffer, at: number, size: number, string: string, padding: number): void {
  const length = lengthOf(string);
  if (size > SHORT) bytes.fill(padding, at, at + size).write(string, at, size, 'latin1');
  else for (let index = 0; index < size; index++) bytes[at + index] = index < length ? codeAt(string, index) : padding;
}

function sizeOf(field: Field, value: Value): number {
  const { number, type, count } = field;
  if (number) {
    const available = count === undefined ? 1 : toList(value).length;
    if (countOf(field, available) > available) throw new TclError('number of elements in list does not match count');
    return countOf(field, available) * number.size;
  }
  if (type === 'x' && count === '*') throw new TclError('cannot use "*" in format string with "x"');
  const length = countOf(field, text(value).length);
  return type === 'a' || type === 'A' || type === 'x' ? length : Math.ceil(length / digitLayout(field).perByte);
}

export const binaryFormat = command('format', 'formatString ?arg ...?', (_, args) => {
  const placements: Placement[] = [];
  let next = 1;
  let at = 0;
  let length = 0;
  for (const field of parseFields(text(args[0]))) {
    if (field.fault) throw new TclError(field.fault);
    if (field.type === 'X') at = Math.max(0, at - countOf(field, at));
    else if (field.type === '@') at = countOf(field, length);
    else {
      const value = isMove(field) ? '' : args[next++];
      if (value === undefined) throw missingArgument();
      const size = sizeOf(field, value);
      placements.push({ field, value, at, size });
      at += size;
    }
    length = Math.max(length, at);
  }
  if (length > constants.MAX_STRING_LENGTH) throw new TclError('max size for a Tcl value exceeded', 'TCL MEMORY');
  const bytes = length > SHORT ? Buffer.allocUnsafe(length) : scratch;
  writeText(bytes, 0, length, '', 0);
  for (const placement of placements) write(bytes, placement);
  return bytes.toString('latin1', 0, length);
});
