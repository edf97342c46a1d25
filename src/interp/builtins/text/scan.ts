import { assignAll, setPlainLocal } from '../../runtime/access.js';
import { command } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { byteLength, characterClasses } from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { TclDouble } from '../../values/double.js';
import { list } from '../../values/list.js';
import { fitsInWord, type Integer, normalize, readDigits } from '../../values/numbers.js';
import { codeAt, text, type Value } from '../../values/value.js';
import { type Conversion, parseScanFormat } from './scan-format.js';

const DECIMAL = /^[+-]?\d+/;
const HEXADECIMAL = /^[+-]?(?:0x)?[\da-f]+/i;
const INTEGERS = new Map([
  ['d', DECIMAL],
  ['u', DECIMAL],
  ['x', HEXADECIMAL],
  ['X', HEXADECIMAL],
  ['o', /^[+-]?[0-7]+/],
  ['b', /^[+-]?(?:0b)?[01]+/i],
  ['i', /^[+-]?(?:0x[\da-f]+|0[0-7]*|\d+)/i],
]);
const FLOAT = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)/i;
/** Text that more input could have made a number of. */
const UNFINISHED_INTEGER = /^[+-]?$/;
const UNFINISHED_FLOAT = /^[+-]?(?:\.|in?|na?)?$/i;

/** The prefix that JavaScript needs to read these digits. */
function radixPrefix(type: string, digits: string): string {
  if (type === 'x' || type === 'X') return /^0x/i.test(digits) ? '' : '0x';
  if (type === 'b') return /^0b/i.test(digits) ? '' : '0b';
  return type === 'o' || (type === 'i' && /^0\d/.test(digits)) ? '0o' : '';
}

function integerOf(spelling: string, { type, isBig }: Conversion): Integer {
  const isNegative = spelling[0] === '-';
  const digits = isNegative || spelling[0] === '+' ? spelling.slice(1) : spelling;
  const literal = radixPrefix(type, digits) + digits;
  const small = Number(literal);
  if (Number.isSafeInteger(small) && !(isNegative && type === 'u')) return isNegative ? 0 - small : small;
  let integer = isNegative ? -readDigits(literal) : readDigits(literal);
  if (isBig) return normalize(integer);
  if (!fitsInWord(integer)) integer = isNegative ? -(2n ** 63n) : 2n ** 63n - 1n;
  return normalize(type === 'u' ? BigInt.asUintN(64, integer) : BigInt.asIntN(64, integer));
}

function floatOf(spelling: string): TclDouble {
  const float = Number(/i/i.test(spelling) ? spelling.replace(/i.*/i, 'Infinity') : spelling);
  // Tcl reads `-0` as an integer first, which has no sign.
  return new TclDouble(/^-0+$/.test(spelling) ? 0 : float);
}

/** 16 or more for what is not a digit. */
function digitValue(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  return (code | 0x20) >= 0x61 ? (code | 0x20) - 0x57 : 16;
}

class Scanner {
  private at = 0;
  /** The input ended where more was needed. */
  ranOut = false;

  constructor(private readonly input: string) {}

  skipSpace(): void {
    while (this.at < this.input.length && characterClasses.space.has(this.input.charCodeAt(this.at))) this.at++;
  }

  expect(code: number): boolean {
    this.ranOut = this.at >= this.input.length;
    return this.input.charCodeAt(this.at++) === code;
  }

  /** Undefined if the input does not fit. */
  convert(conversion: Conversion): Value | undefined {
    const { type, set, width } = conversion;
    if (type === 'n') return byteLength(this.input.slice(0, this.at));
    if (type !== 'c' && !set) this.skipSpace();
    this.ranOut = this.at >= this.input.length;
    if (this.ranOut) return undefined;
    if (type === 'c') {
      const code = this.input.codePointAt(this.at) as number;
      this.at += code > 0xffff ? 2 : 1;
      return code;
    }
    if (set) return this.takeWhile(width, (code) => set.has(code));
    if (type === 's') return this.takeWhile(width, (code) => !characterClasses.space.has(code));
    return this.takeNumber(conversion);
  }

  private takeWhile(width: number, accepts: (code: number) => boolean): string | undefined {
    const start = this.at;
    const limit = Math.min(this.input.length, start + width);
    while (this.at < limit && accepts(this.input.charCodeAt(this.at))) this.at++;
    return this.at > start ? this.input.slice(start, this.at) : undefined;
  }

  /** The usual number: a few digits, without a sign or a prefix. Consumes nothing otherwise. */
  private takeDigits(width: number, radix: 10 | 16): number | undefined {
    const { input, at: start } = this;
    const limit = Math.min(input.length, start + width);
    let integer = 0;
    let at = start;
    for (; at < limit; at++) {
      const digit = digitValue(codeAt(input, at));
      if (digit >= radix) break;
      integer = integer * radix + digit;
    }
    const mayBePrefix = integer === 0 && radix === 16;
    if (at === start || mayBePrefix || !Number.isSafeInteger(integer)) return undefined;
    this.at = at;
    return integer;
  }

  private takeNumber(conversion: Conversion): Value | undefined {
    const { type, width } = conversion;
    const usual = type === 'd' || type === 'x' ? this.takeDigits(width, type === 'd' ? 10 : 16) : undefined;
    if (usual !== undefined) return usual;
    const field = this.input.slice(this.at, this.at + width);
    const integerSyntax = INTEGERS.get(type);
    const spelling = (integerSyntax ?? FLOAT).exec(field)?.[0];
    if (spelling === undefined) {
      const fillsWidth = width === Infinity || field.length === width;
      this.ranOut = fillsWidth && (integerSyntax ? UNFINISHED_INTEGER : UNFINISHED_FLOAT).test(field);
      return undefined;
    }
    this.at += spelling.length;
    return integerSyntax ? integerOf(spelling, conversion) : floatOf(spelling);
  }
}

/** A variable that cannot be set does not keep the others from being set. */
function* assignEach(frame: Frame, assignments: readonly [Value, Value][], count: number): Eval {
  let failure: TclError | undefined;
  for (const assignment of assignments) {
    try {
      yield* settle(assignAll(frame, [assignment], ''));
    } catch (thrown) {
      if (!(thrown instanceof TclError)) throw thrown;
      failure ??= thrown;
    }
  }
  return failure ?? count;
}

export const scanCommand = command('scan', 'string format ?varName ...?', ({ frame }, args) => {
  const variableCount = args.length - 2;
  const { steps, slotCount } = parseScanFormat(text(args[1]), variableCount);
  const scanner = new Scanner(text(args[0]));
  const results = new Array<Value | undefined>(slotCount);
  let hasConverted = false;
  for (const step of steps) {
    if (step === 'space') scanner.skipSpace();
    else if (typeof step === 'number') {
      if (!scanner.expect(step)) break;
    } else {
      const value = scanner.convert(step);
      if (value === undefined) break;
      hasConverted = true;
      if (step.slot !== undefined) results[step.slot] = value;
    }
  }
  if (scanner.ranOut && !hasConverted) return variableCount > 0 ? -1 : '';
  const values: Value[] = [];
  const assignments: [Value, Value][] = [];
  let count = 0;
  for (let slot = 0; slot < slotCount; slot++) {
    const value = results[slot];
    if (variableCount === 0) values.push(value ?? '');
    else if (value !== undefined) {
      const variable = args[slot + 2] as Value;
      count++;
      if (assignments.length > 0 || !setPlainLocal(frame, variable, value)) assignments.push([variable, value]);
    }
  }
  if (variableCount === 0) return list(values);
  return assignments.length === 0 ? count : assignEach(frame, assignments, count);
});
