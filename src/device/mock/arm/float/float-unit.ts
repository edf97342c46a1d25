import { Word } from '../cpu/cpu.js';
import { DOUBLE, Fpscr, HALF, Rounding, SINGLE, SoftFloat, toWhole } from './soft-float.js';

/** More than the relative error of one rounding to a double. */
const SLACK = 2 ** -51;
/** Multiplying by this splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** The rounding error of a smaller product may itself underflow. */
const SMALLEST_SPLIT = 2 ** -900;
const Flags = { less: 0x8, equal: 0x6, greater: 0x2, unordered: 0x3 } as const;

/** What `x * y` lacks of the exact product. */
function productError(x: number, y: number): number {
  const xHigh = SPLITTER * x - (SPLITTER * x - x);
  const yHigh = SPLITTER * y - (SPLITTER * y - y);
  return xHigh * yHigh - x * y + xHigh * (y - yHigh) + (x - xHigh) * yHigh + (x - xHigh) * (y - yHigh);
}

/** What `x + y` lacks of the exact sum. */
function sumError(x: number, y: number): number {
  const part = x + y - x;
  return x - (x + y - part) + (y - part);
}

/**
 * The floating-point operations of one precision, which generated code calls by name. A register is given as the
 * number of its first word. The host's arithmetic serves where it is sure to give the same result and flags.
 */
export class FloatUnit {
  private readonly soft: SoftFloat;
  private readonly half: SoftFloat;
  private readonly singles: Float32Array;
  private readonly doubles: Float64Array;
  private readonly smallestNormal: number;

  constructor(
    private readonly words: Int32Array,
    private readonly isDouble: boolean,
  ) {
    this.soft = new SoftFloat(words, isDouble ? DOUBLE : SINGLE);
    this.half = new SoftFloat(words, HALF);
    this.singles = new Float32Array(words.buffer, 4 * Word.s0);
    this.doubles = new Float64Array(words.buffer, 4 * Word.s0);
    this.smallestNormal = isDouble ? 2 ** -1022 : 2 ** -126;
  }

  /** `sign` is -1 for a subtraction. */
  add(d: number, n: number, m: number, sign: number): void {
    const x = this.value(n);
    const y = sign * this.value(m);
    const result = this.narrow(x + y);
    if (!this.accept(d, result, result - x === y && result - y === x))
      this.setBits(d, this.soft.add(this.bits(n), this.bits(m), sign));
  }

  multiply(d: number, n: number, m: number): void {
    const x = this.value(n);
    const y = this.value(m);
    const result = this.narrow(x * y);
    if (!this.accept(d, result, this.isDouble ? x === 0 || y === 0 : result === x * y))
      this.setBits(d, this.soft.multiply(this.bits(n), this.bits(m)));
  }

  divide(d: number, n: number, m: number): void {
    const x = this.value(n);
    const y = this.value(m);
    const result = this.narrow(x / y);
    if (!this.accept(d, result, this.isDouble ? x === 0 : result * y === x))
      this.setBits(d, this.soft.divide(this.bits(n), this.bits(m)));
  }

  squareRoot(d: number, m: number): void {
    const x = this.value(m);
    const result = this.narrow(Math.sqrt(x));
    if (!this.accept(d, result, this.isDouble ? x === 0 : result * result === x))
      this.setBits(d, this.soft.squareRoot(this.bits(m)));
  }

  /** `a + n * m`, rounded once. The host rounds twice, which is harmless unless the result is next to a tie. */
  fuse(d: number, a: number, n: number, m: number): void {
    const x = this.value(n);
    const y = this.value(m);
    const z = this.value(a);
    const sum = x * y + z;
    let result = sum;
    let isExact = x === 0 || y === 0;
    if (!this.isDouble) {
      result = Math.fround(sum);
      if (sumError(x * y, z) === 0) isExact = result === sum;
      else if (Math.fround(sum * (1 + SLACK)) !== Math.fround(sum * (1 - SLACK))) result = Number.NaN;
    } else if (!isExact) {
      const error = productError(x, y) + sumError(x * y, z);
      result = sum + error * (1 + SLACK);
      if (result !== sum + error * (1 - SLACK) || Math.abs(x * y) < SMALLEST_SPLIT) result = Number.NaN;
    }
    if (!this.accept(d, result, isExact)) this.setBits(d, this.soft.fuse(this.bits(a), this.bits(n), this.bits(m)));
  }

  choose(d: number, n: number, m: number, isSmaller: boolean): void {
    const result = isSmaller ? Math.min(this.value(n), this.value(m)) : Math.max(this.value(n), this.value(m));
    if (!this.accept(d, result, true)) this.setBits(d, this.soft.choose(this.bits(n), this.bits(m), isSmaller));
  }

  roundToWhole(d: number, m: number, rounding: number, tellsIfInexact: boolean): void {
    if (tellsIfInexact || !this.accept(d, toWhole(this.value(m), rounding), true))
      this.setBits(d, this.soft.roundToWhole(this.bits(m), rounding, tellsIfInexact));
  }

  compare(n: number, m: number, isAnyNanInvalid: number): void {
    const x = this.operand(n);
    const y = this.operand(m);
    const flags = x < y ? Flags.less : x > y ? Flags.greater : x === y ? Flags.equal : Flags.unordered;
    this.words[Word.fpscr] = (this.status & 0x0fffffff) | (flags << 28);
    if (flags === Flags.unordered && (isAnyNanInvalid || this.isSignalling(n) || this.isSignalling(m)))
      this.soft.raise(Fpscr.invalid);
  }

  /** The register times `scale`, as an integer of so many bits. It saturates. */
  toInteger(m: number, scale: number, bits: number, isSigned: boolean, rounding: number): number {
    const value = this.operand(m) * scale;
    const whole = toWhole(value, rounding);
    const count = bits === 32 ? 2 ** 32 : 2 ** 16;
    const low = isSigned ? -count / 2 : 0;
    const result = Math.min(Math.max(whole, low), low + count - 1);
    if (result !== value) this.soft.raise(result === whole ? Fpscr.inexact : Fpscr.invalid);
    return result | 0;
  }

  fromNumber(d: number, value: number, rounding: number): void {
    const result = this.narrow(value);
    if (rounding !== Rounding.nearest || !this.accept(d, result, result === value))
      this.setBits(d, this.soft.pack(value, rounding));
  }

  /** From the other precision. */
  convert(d: number, from: FloatUnit, m: number): void {
    const value = from.value(m);
    const result = this.narrow(value);
    if (!this.accept(d, result, result === value)) this.setBits(d, this.soft.convert(from.soft, from.bits(m)));
  }

  fromHalf(d: number, bits: number): void {
    this.setBits(d, this.soft.convert(this.half, BigInt(bits)));
  }

  toHalf(m: number): number {
    return Number(this.half.convert(this.soft, this.bits(m)));
  }

  private get status(): number {
    return this.words[Word.fpscr] as number;
  }

  private narrow(value: number): number {
    return this.isDouble ? value : Math.fround(value);
  }

  /** NaN for a number that is to be flushed to zero, so that the host's result is not accepted. */
  private value(register: number): number {
    const value = (this.isDouble ? this.doubles[register >> 1] : this.singles[register]) as number;
    return this.status & Fpscr.flushToZero && this.isDenormal(value) ? Number.NaN : value;
  }

  /** The value as an operation sees it. */
  private operand(register: number): number {
    const value = this.value(register);
    return Number.isNaN(value) ? this.soft.unpack(this.bits(register)) : value;
  }

  private isDenormal(value: number): boolean {
    return value !== 0 && Math.abs(value) < this.smallestNormal;
  }

  private isSignalling(register: number): boolean {
    return (this.isDouble ? DOUBLE : SINGLE).isSignalling(this.bits(register));
  }

  /** Stores the host's result, if it was rounded the right way and raises no flag that is not set already. */
  private accept(d: number, result: number, isExact: boolean): boolean {
    const { status } = this;
    const size = Math.abs(result);
    const isNormal = size > this.smallestNormal && size < Infinity;
    if (status & Fpscr.rounding || !(isExact ? isNormal || size === 0 : isNormal && status & Fpscr.inexact))
      return false;
    if (this.isDouble) this.doubles[d >> 1] = result;
    else this.singles[d] = result;
    return true;
  }

  private bits(register: number): bigint {
    const word = (index: number): bigint => BigInt((this.words[Word.s0 + index] as number) >>> 0);
    return this.isDouble ? word(register) | (word(register + 1) << 32n) : word(register);
  }

  private setBits(register: number, bits: bigint): void {
    this.words[Word.s0 + register] = Number(bits & 0xffffffffn);
    if (this.isDouble) this.words[Word.s0 + register + 1] = Number(bits >> 32n);
  }
}
