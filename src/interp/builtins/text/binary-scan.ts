import { assignAll, setPlainLocal } from '../../runtime/access.js';
import { command } from '../../runtime/command.js';
import { type Eval, type Result, settle } from '../../runtime/fiber.js';
import { TclError } from '../../values/completion.js';
import { NotANumber, TclDouble } from '../../values/double.js';
import { list } from '../../values/list.js';
import { checkListLength } from '../../values/list-length.js';
import { normalize } from '../../values/numbers.js';
import { codeAt, fromBytes, lengthOf, text, toBytes, type Value } from '../../values/value.js';
import {
  countOf,
  digitLayout,
  type Field,
  isMove,
  missingArgument,
  type NumberType,
  parseFields,
} from './binary-fields.js';

const scratch = new DataView(new ArrayBuffer(8));

function floatInScratch({ size, isLittleEndian }: NumberType): TclDouble {
  const float = size === 4 ? scratch.getFloat32(0, isLittleEndian) : scratch.getFloat64(0, isLittleEndian);
  if (!Number.isNaN(float)) return new TclDouble(float);
  if (size === 8) return NotANumber.fromBits(scratch.getBigUint64(0, isLittleEndian));
  const bits = scratch.getInt32(0, isLittleEndian);
  return new NotANumber(bits < 0, BigInt(bits & 0x3fffff) << 29n);
}

function readNumber(data: string, at: number, type: NumberType, isUnsigned: boolean): Value {
  const { size, isFloat, isLittleEndian } = type;
  if (!isFloat && size <= 4) {
    let word = 0;
    for (let byte = 0; byte < size; byte++)
      word = (word << 8) | (codeAt(data, at + (isLittleEndian ? size - 1 - byte : byte)) & 0xff);
    const spare = 32 - size * 8;
    return isUnsigned ? word >>> 0 : (word << spare) >> spare;
  }
  for (let byte = 0; byte < size; byte++) scratch.setUint8(byte, codeAt(data, at + byte));
  if (isFloat) return floatInScratch(type);
  return normalize(isUnsigned ? scratch.getBigUint64(0, isLittleEndian) : scratch.getBigInt64(0, isLittleEndian));
}

function withoutPadding(bytes: string): string {
  let end = bytes.length;
  while (end > 0 && (bytes[end - 1] === ' ' || bytes[end - 1] === '\0')) end--;
  return bytes.slice(0, end);
}

/** Reads straight from the string, so that a scan costs only as much as it reads. */
class Reader {
  private at = 0;

  constructor(private readonly data: string) {}

  move(field: Field): void {
    const length = lengthOf(this.data);
    const count = countOf(field, length);
    const target = field.type === '@' ? count : field.type === 'x' ? this.at + count : this.at - count;
    this.at = Math.max(0, Math.min(target, length));
  }

  /** Undefined if too few bytes are left. */
  read(field: Field): Value | undefined {
    const { number, type } = field;
    if (number && field.count === undefined) return this.oneNumber(number, field.isUnsigned);
    const isText = type === 'a' || type === 'A';
    const unit = number ? number.size : isText ? 1 : 1 / digitLayout(field).perByte;
    const available = Math.floor((lengthOf(this.data) - this.at) / unit);
    const count = countOf(field, available);
    if (count > available) return undefined;
    const start = this.at;
    this.at += Math.ceil(count * unit);
    if (number) return this.numbers(field, number, start, count);
    const slice = this.data.slice(start, this.at);
    if (type === 'H') return toBytes(slice).toString('hex').slice(0, count);
    if (!isText) return this.digits(field, slice, count);
    const bytes = /[\u0100-\uffff]/.test(slice) ? fromBytes(toBytes(slice)) : slice;
    return type === 'A' ? withoutPadding(bytes) : bytes;
  }

  private oneNumber(type: NumberType, isUnsigned: boolean): Value | undefined {
    const start = this.at;
    if (start + type.size > lengthOf(this.data)) return undefined;
    this.at += type.size;
    return readNumber(this.data, start, type, isUnsigned);
  }

  private numbers(field: Field, type: NumberType, start: number, count: number): Value {
    checkListLength(count);
    const numbers = new Array<Value>(count);
    for (let index = 0; index < count; index++)
      numbers[index] = readNumber(this.data, start + index * type.size, type, field.isUnsigned);
    return list(numbers);
  }

  private digits(field: Field, bytes: string, count: number): string {
    const { bits, perByte, shiftOf } = digitLayout(field);
    const digits = Buffer.allocUnsafe(count);
    for (let index = 0; index < count; index++) {
      const digit = (bytes.charCodeAt(Math.floor(index / perByte)) >> shiftOf(index)) & ((1 << bits) - 1);
      digits[index] = '0123456789abcdef'.charCodeAt(digit);
    }
    return digits.toString('latin1');
  }
}

function* failAfter(assigning: Result, failure: TclError): Eval {
  yield* settle(assigning);
  return failure;
}

export const binaryScan = command('scan', 'value formatString ?varName ...?', ({ frame }, args) => {
  const reader = new Reader(text(args[0]));
  const assignments: [Value, Value][] = [];
  let count = 0;
  for (const field of parseFields(text(args[1]))) {
    if (field.fault) return failAfter(assignAll(frame, assignments, ''), new TclError(field.fault));
    if (isMove(field)) {
      reader.move(field);
      continue;
    }
    const variable = args[count + 2];
    if (variable === undefined) return failAfter(assignAll(frame, assignments, ''), missingArgument());
    const value = reader.read(field);
    if (value === undefined) break;
    count++;
    if (assignments.length > 0 || !setPlainLocal(frame, variable, value)) assignments.push([variable, value]);
  }
  return assignAll(frame, assignments, count);
});
