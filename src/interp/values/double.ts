import { inherit, TclObject } from './value.js';

export class TclDouble implements TclObject {
  /** As in tclsh, it is settled by the `tcl_precision` of its first use. */
  private spelling: string | undefined = undefined;

  constructor(readonly value: number) {}

  toString(): string {
    this.spelling ??= formatDouble(this.value);
    return this.spelling;
  }
}

inherit(TclDouble, TclObject);

/** A literal that was parsed ahead of its use. Error messages treat it as the plain string that it is. */
export class WrittenDouble extends TclDouble {}

/** A NaN with the sign and the spare bits that `binary` can see, which JavaScript's own may lose. */
export class NotANumber extends TclDouble {
  constructor(
    readonly isNegative: boolean,
    /** The 51 bits below the one that makes it quiet. */
    readonly payload = 0n,
  ) {
    super(Number.NaN);
  }

  static fromBits(bits: bigint): NotANumber {
    return new NotANumber(bits >> 63n !== 0n, BigInt.asUintN(51, bits));
  }

  get bits(): bigint {
    return ((this.isNegative ? 0xfff8n : 0x7ff8n) << 48n) | this.payload;
  }

  override toString(): string {
    return `${this.isNegative ? '-' : ''}NaN${this.payload === 0n ? '' : `(${this.payload.toString(16)})`}`;
  }
}

/**
 * `tcl_precision`, which as in tclsh holds for all interpreters. Zero asks for as many digits as tell doubles apart.
 */
export const precision = { digits: 0 };

/** A spelling that never reads back as an integer. */
function formatDouble(value: number): string {
  if (Number.isNaN(value)) return 'NaN';
  if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (precision.digits > 0) return (value < 0 ? '-' : '') + formatRounded(Math.abs(value), precision.digits);
  const magnitude = Math.abs(value);
  if (magnitude < 1e-4 || magnitude >= 1e17) return value.toExponential();
  return Number.isInteger(value) ? `${value}.0` : `${value}`;
}

function formatRounded(magnitude: number, count: number): string {
  // JavaScript rounds an exact half up, where Tcl rounds it to even.
  const exact = magnitude.toExponential(count + 40);
  const roundsDown = /^[02468]50*e/.test(exact.replace('.', '').slice(count - 1));
  const [mantissa = '', power] = (roundsDown ? exact : magnitude.toExponential(count - 1)).split('e');
  const digits = mantissa.replace('.', '').slice(0, count).replace(/0+$/, '');
  const exponent = Number(power);
  if (exponent < -4 || exponent > 16) {
    const fraction = digits.length > 1 ? `.${digits.slice(1)}` : '';
    return `${digits[0]}${fraction}e${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`;
  }
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  return `${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`;
}
