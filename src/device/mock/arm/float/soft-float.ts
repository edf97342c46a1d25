// IEEE 754 arithmetic as Arm defines it, exact in every mode and flag. Numbers go in and out as their bits.
import { Word } from '../cpu/cpu.js';

/** The first four are the values of FPSCR.RMode. */
export const Rounding = { nearest: 0, up: 1, down: 2, zero: 3, away: 4 } as const;

/** The bits of FPSCR. */
export const Fpscr = {
  invalid: 1 << 0,
  divisionByZero: 1 << 1,
  overflow: 1 << 2,
  underflow: 1 << 3,
  inexact: 1 << 4,
  inputDenormal: 1 << 7,
  rounding: 3 << 22,
  flushToZero: 1 << 24,
  defaultNan: 1 << 25,
  alternativeHalf: 1 << 26,
} as const;

export class Format {
  readonly bias: number;
  readonly shift: bigint;
  readonly sign: bigint;
  readonly infinity: bigint;
  readonly quiet: bigint;

  constructor(
    exponentBits: number,
    readonly fractionBits: number,
  ) {
    this.bias = 2 ** (exponentBits - 1) - 1;
    this.shift = BigInt(fractionBits);
    this.sign = 1n << BigInt(exponentBits + fractionBits);
    this.infinity = this.sign - (1n << this.shift);
    this.quiet = 1n << (this.shift - 1n);
  }

  isNan(bits: bigint): boolean {
    return (bits & ~this.sign) > this.infinity;
  }

  isSignalling(bits: bigint): boolean {
    return this.isNan(bits) && !(bits & this.quiet);
  }
}

export const HALF = new Format(5, 10);
export const SINGLE = new Format(8, 23);
export const DOUBLE = new Format(11, 52);

/** `mantissa` times two to the `exponent`. */
interface Exact {
  readonly mantissa: bigint;
  readonly exponent: number;
}

/** Bits beyond any format's, for a quotient or a root. One more, below them, tells whether anything was left over. */
const EXTRA_BITS = 128;
const view = new DataView(new ArrayBuffer(8));

/** Of the bits of a finite number, less its sign. */
function split({ shift, bias, fractionBits }: Format, magnitude: bigint): Exact {
  const biased = Math.max(Number(magnitude >> shift), 1);
  return { mantissa: magnitude - (BigInt(biased - 1) << shift), exponent: biased - bias - fractionBits };
}

function exactOf(value: number): Exact {
  view.setFloat64(0, Math.abs(value));
  const { mantissa, exponent } = split(DOUBLE, view.getBigUint64(0));
  return { mantissa: value < 0 ? -mantissa : mantissa, exponent };
}

function product(x: Exact, y: Exact): Exact {
  return { mantissa: x.mantissa * y.mantissa, exponent: x.exponent + y.exponent };
}

function sum(x: Exact, y: Exact): Exact {
  const exponent = Math.min(x.exponent, y.exponent);
  const scaled = (each: Exact): bigint => each.mantissa << BigInt(each.exponent - exponent);
  return { mantissa: scaled(x) + scaled(y), exponent };
}

function bitLength(value: bigint): number {
  return value.toString(2).length;
}

function integerRoot(value: bigint): bigint {
  let root = 1n << BigInt((bitLength(value) >> 1) + 1);
  for (let next = (root + value / root) >> 1n; next < root; next = (root + value / root) >> 1n) root = next;
  return root;
}

function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** Whether a magnitude that is not whole goes up. `excess` is negative, zero or positive as the rest is to a half. */
function roundsUp(rounding: number, isBelowZero: boolean, isOdd: boolean, excess: number): boolean {
  if (rounding === Rounding.nearest) return excess > 0 || (excess === 0 && isOdd);
  if (rounding === Rounding.away) return excess >= 0;
  return rounding === (isBelowZero ? Rounding.down : Rounding.up);
}

/** It keeps the sign of a zero. */
export function toWhole(value: number, rounding: number): number {
  const whole = Math.trunc(value);
  if (whole === value || rounding === Rounding.zero) return whole;
  return roundsUp(rounding, value < 0, whole % 2 !== 0, Math.abs(value - whole) - 0.5)
    ? whole + Math.sign(value)
    : whole;
}

export class SoftFloat {
  /** FPSCR is among the `words`. */
  constructor(
    private readonly words: Int32Array,
    private readonly format: Format,
  ) {}

  raise(flags: number): void {
    this.words[Word.fpscr] = this.status | flags;
  }

  /** A double holds every value of every format. */
  unpack(bits: bigint): number {
    const { format } = this;
    const magnitude = bits & ~format.sign;
    const sign = bits & format.sign ? -1 : 1;
    if (magnitude >= format.infinity && !this.isAlternative) return format.isNan(bits) ? Number.NaN : sign * Infinity;
    if (magnitude > 0n && magnitude >> format.shift === 0n && this.flushes) {
      this.raise(Fpscr.inputDenormal);
      return sign * 0;
    }
    const { mantissa, exponent } = split(format, magnitude);
    // In two factors, since the power alone may be too small to be exact.
    return sign * Number(mantissa) * 2 ** -format.fractionBits * 2 ** (exponent + format.fractionBits);
  }

  /** Of any number but NaN. */
  pack(value: number, rounding = this.rounding): bigint {
    if (value !== 0 && Number.isFinite(value)) return this.round(exactOf(value), rounding);
    const { sign, infinity } = this.format;
    if (value !== 0 && this.isAlternative) this.raise(Fpscr.invalid);
    return (isNegative(value) ? sign : 0n) | (value === 0 ? 0n : this.isAlternative ? sign - 1n : infinity);
  }

  /** `sign` is -1 for a subtraction. */
  add(first: bigint, second: bigint, sign: number): bigint {
    const [x, y] = [this.unpack(first), sign * this.unpack(second)];
    if (!Number.isFinite(x) || !Number.isFinite(y)) return this.special(x + y, first, second);
    return this.roundSum(sum(exactOf(x), exactOf(y)), isNegative(x), isNegative(y));
  }

  multiply(first: bigint, second: bigint): bigint {
    const [x, y] = [this.unpack(first), this.unpack(second)];
    if (!x || !y || !Number.isFinite(x) || !Number.isFinite(y)) return this.special(x * y, first, second);
    return this.round(product(exactOf(x), exactOf(y)));
  }

  divide(first: bigint, second: bigint): bigint {
    const [x, y] = [this.unpack(first), this.unpack(second)];
    if (y === 0 && x !== 0 && Number.isFinite(x)) this.raise(Fpscr.divisionByZero);
    if (!x || !y || !Number.isFinite(x) || !Number.isFinite(y)) return this.special(x / y, first, second);
    const [top, bottom] = [exactOf(Math.abs(x)), exactOf(Math.abs(y))];
    const scaled = top.mantissa << BigInt(EXTRA_BITS);
    const mantissa = 2n * (scaled / bottom.mantissa) + (scaled % bottom.mantissa ? 1n : 0n);
    const exponent = top.exponent - bottom.exponent - EXTRA_BITS - 1;
    return this.round({ mantissa: x < 0 === y < 0 ? mantissa : -mantissa, exponent });
  }

  squareRoot(bits: bigint): bigint {
    const x = this.unpack(bits);
    if (!(x > 0 && x < Infinity)) return this.special(Math.sqrt(x), bits);
    const { mantissa, exponent } = exactOf(x);
    const shift = EXTRA_BITS + (exponent & 1);
    const scaled = mantissa << BigInt(shift);
    const root = integerRoot(scaled);
    return this.round({ mantissa: 2n * root + (root * root < scaled ? 1n : 0n), exponent: (exponent - shift) / 2 - 1 });
  }

  /** `addend + first * second`, rounded once. */
  fuse(addend: bigint, first: bigint, second: bigint): bigint {
    const [z, x, y] = [this.unpack(addend), this.unpack(first), this.unpack(second)];
    const isInvalidProduct = Number.isNaN(x * y) && !Number.isNaN(x) && !Number.isNaN(y);
    if (isInvalidProduct && !this.format.isSignalling(addend)) return this.special(Number.NaN);
    if (!Number.isFinite(x) || !Number.isFinite(y)) return this.special(z + x * y, addend, first, second);
    if (!Number.isFinite(z)) return this.special(z, addend);
    const exact = sum(exactOf(z), product(exactOf(x), exactOf(y)));
    return this.roundSum(exact, isNegative(z), isNegative(x) !== isNegative(y));
  }

  /** The smaller or the larger. A number beats a quiet NaN. */
  choose(first: bigint, second: bigint, isSmaller: boolean): bigint {
    const [x, y] = [this.unpack(first), this.unpack(second)];
    const isSignalled = this.format.isSignalling(first) || this.format.isSignalling(second);
    const numbers = [x, y].filter((value) => !Number.isNaN(value));
    if (isSignalled || numbers.length === 0) return this.special(Number.NaN, first, second);
    return this.pack(isSmaller ? Math.min(...numbers) : Math.max(...numbers));
  }

  roundToWhole(bits: bigint, rounding: number, tellsIfInexact: boolean): bigint {
    const x = this.unpack(bits);
    const whole = toWhole(x, rounding);
    if (tellsIfInexact && whole !== x && !Number.isNaN(x)) this.raise(Fpscr.inexact);
    return this.special(whole, bits);
  }

  /** From another format. A NaN keeps the top of its payload. */
  convert(from: SoftFloat, bits: bigint): bigint {
    const value = from.unpack(bits);
    if (!Number.isNaN(value)) return this.pack(value);
    const { format } = this;
    const sign = bits & from.format.sign ? format.sign : 0n;
    if (from.format.isSignalling(bits) || this.isAlternative) this.raise(Fpscr.invalid);
    if (this.isAlternative) return sign;
    const payload = (bits & (from.format.quiet - 1n)) << (format.shift - from.format.shift);
    return format.infinity | format.quiet | (this.status & Fpscr.defaultNan ? 0n : sign | payload);
  }

  private get status(): number {
    return this.words[Word.fpscr] as number;
  }

  private get rounding(): number {
    return (this.status & Fpscr.rounding) >> 22;
  }

  private get flushes(): boolean {
    return this.format !== HALF && (this.status & Fpscr.flushToZero) !== 0;
  }

  /** Arm's other half precision has no infinity and no NaN, and uses their exponent for numbers. */
  private get isAlternative(): boolean {
    return this.format === HALF && (this.status & Fpscr.alternativeHalf) !== 0;
  }

  /** A result that needs no rounding. If it is NaN, it comes from an operand, or else the operation is invalid. */
  private special(result: number, ...operands: bigint[]): bigint {
    if (!Number.isNaN(result)) return this.pack(result);
    const { format } = this;
    const nan = operands.find((bits) => format.isSignalling(bits)) ?? operands.find((bits) => format.isNan(bits));
    if (nan === undefined || format.isSignalling(nan)) this.raise(Fpscr.invalid);
    return (nan === undefined || this.status & Fpscr.defaultNan ? format.infinity : nan) | format.quiet;
  }

  private roundSum(exact: Exact, isFirstNegative: boolean, isSecondNegative: boolean): bigint {
    if (exact.mantissa !== 0n) return this.round(exact);
    const isBelowZero = isFirstNegative === isSecondNegative ? isFirstNegative : this.rounding === Rounding.down;
    return isBelowZero ? this.format.sign : 0n;
  }

  /** Of a number that is not zero. Arm tells an underflow before rounding. */
  private round({ mantissa, exponent }: Exact, rounding = this.rounding): bigint {
    const { format } = this;
    const isBelowZero = mantissa < 0n;
    const [sign, magnitude] = isBelowZero ? [format.sign, -mantissa] : [0n, mantissa];
    const biased = bitLength(magnitude) - 1 + exponent + format.bias;
    if (biased < 1 && this.flushes) {
      this.raise(Fpscr.underflow);
      return sign;
    }
    const dropped = BigInt(Math.max(biased, 1) - format.bias - format.fractionBits - exponent);
    const kept = magnitude >> dropped;
    const rest = magnitude - (kept << dropped);
    const isUp = rest > 0n && roundsUp(rounding, isBelowZero, (kept & 1n) === 1n, Number(2n * rest - (1n << dropped)));
    const bits = (BigInt(Math.max(biased, 1) - 1) << format.shift) + kept + (isUp ? 1n : 0n);
    if (bits >= (this.isAlternative ? format.sign : format.infinity)) {
      this.raise(this.isAlternative ? Fpscr.invalid : Fpscr.overflow | Fpscr.inexact);
      if (this.isAlternative) return sign | (format.sign - 1n);
      return sign | (roundsUp(rounding, isBelowZero, true, 1) ? format.infinity : format.infinity - 1n);
    }
    if (rest > 0n) this.raise(biased < 1 ? Fpscr.underflow | Fpscr.inexact : Fpscr.inexact);
    return sign | bits;
  }
}
