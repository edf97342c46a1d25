import { DoubleDouble } from './double-double.js';
import * as precise from './elementary.js';

// The commonest functions, several times faster: a precise value from a table, and a small correction in plain doubles.
// Now and then the correction's error leaves the last bit in doubt, and the precise function has to settle it.

/** A bound on the relative error of a few roundings, and on that of a table's entry. */
const ROUNDING = 5e-16;
const TABLE_ERROR = 1e-19;

/** The nearest double to a sum that may be off by `error`, or NaN if that depends on the error. */
function roundedIfSure(large: number, small: number, error: number): number {
  const above = large + (small + error);
  return above === large + (small - error) ? above : Number.NaN;
}

/** Each entry is computed when it is first needed. */
class Table {
  private readonly entries: (DoubleDouble | undefined)[];

  constructor(
    size: number,
    private readonly compute: (index: number) => DoubleDouble,
  ) {
    this.entries = new Array(size);
  }

  at(index: number): DoubleDouble {
    this.entries[index] ??= this.compute(index);
    return this.entries[index];
  }
}

/** A constant in two parts, the first so short that its product with a whole number below 2^26 is exact. */
function inParts({ high, low }: DoubleDouble, divisor: number): { lead: number; rest: number } {
  const lead = Math.fround(high);
  return { lead: lead / divisor, rest: (high - lead + low) / divisor };
}

const HALF_PI = new DoubleDouble(Math.PI / 2, precise.HALF_PI_PARTS[1]?.high);
const STEPS_PER_QUADRANT = 256;
const ANGLE_STEP = inParts(HALF_PI, STEPS_PER_QUADRANT);
const MAX_ANGLE = 1e5;
const SINES = new Table(4 * STEPS_PER_QUADRANT, (steps) => {
  const { high, low } = HALF_PI.times(precise.exact(steps / STEPS_PER_QUADRANT));
  return precise.sine(high).plus(precise.exact(Math.cos(high) * low));
});

function quickSine(angle: number, quarterTurns: number): number {
  if (!(Math.abs(angle) < MAX_ANGLE)) return Number.NaN;
  const steps = Math.round(angle * (STEPS_PER_QUADRANT / HALF_PI.high));
  const adjustment = steps * ANGLE_STEP.rest;
  const x = angle - steps * ANGLE_STEP.lead - adjustment;
  const index = steps + quarterTurns * STEPS_PER_QUADRANT;
  const sine = SINES.at(index & (4 * STEPS_PER_QUADRANT - 1));
  const cosine = SINES.at((index + STEPS_PER_QUADRANT) & (4 * STEPS_PER_QUADRANT - 1)).high;
  const square = x * x;
  const bend = sine.high * (-1 / 2 + square * (1 / 24 - square / 720)) + cosine * x * (-1 / 6 + square / 120);
  const error = (Math.abs(x) + Math.abs(adjustment)) * ROUNDING + TABLE_ERROR;
  return roundedIfSure(sine.high, cosine * x + (sine.low + square * bend), error);
}

const STEPS_PER_DOUBLING = 512;
const LN2 = inParts(precise.LN2, 1);
const MAX_EXPONENT = 300;
const MAX_DOUBLINGS = 512;
const POWERS_OF_TWO = new Table(2 * MAX_DOUBLINGS, (index) => precise.exact(2 ** (index - MAX_DOUBLINGS)));
const ROOTS_OF_TWO = new Table(STEPS_PER_DOUBLING, (index) =>
  precise.growth(precise.LN2.times(precise.exact(index / STEPS_PER_DOUBLING - 0.5))).plus(precise.exact(1)),
);

/** e to the power of `high + low`, which may be off by `doubt`. */
function quickExponential(high: number, low: number, doubt: number): number {
  if (!(Math.abs(high) < MAX_EXPONENT)) return Number.NaN;
  const steps = Math.round(high * (STEPS_PER_DOUBLING / Math.LN2));
  const doublings = steps / STEPS_PER_DOUBLING;
  const adjustment = doublings * LN2.rest;
  const x = high - doublings * LN2.lead + (low - adjustment);
  const whole = Math.round(doublings);
  const root = ROOTS_OF_TWO.at((doublings - whole + 0.5) * STEPS_PER_DOUBLING);
  const growth = x + x * x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x / 120)));
  const error = ((Math.abs(x) + Math.abs(adjustment)) * ROUNDING + TABLE_ERROR + doubt) * root.high;
  return roundedIfSure(root.high, root.high * growth + root.low, error) * POWERS_OF_TWO.at(whole + MAX_DOUBLINGS).high;
}

const LOGARITHMS = new Table(2 * STEPS_PER_DOUBLING, (index) => precise.logarithm(index / STEPS_PER_DOUBLING));
const LOGARITHM_ERROR = ROUNDING / STEPS_PER_DOUBLING / 2 + TABLE_ERROR;
const sum = precise.exact(0);
const term = precise.exact(0);

/** For a moderate positive x. The result lasts until the next call. */
function quickLogarithm(x: number): DoubleDouble {
  const doublings = Math.round(Math.log(x) / Math.LN2);
  const scaled = x * POWERS_OF_TWO.at(MAX_DOUBLINGS - doublings).high * STEPS_PER_DOUBLING;
  const index = Math.round(scaled);
  const u = (scaled - index) / index;
  const small = u + u * u * (-1 / 2 + u * (1 / 3 + u * (-1 / 4 + u * (1 / 5 - u / 6))));
  sum.become(doublings * LN2.lead, doublings * LN2.rest);
  return sum.add(LOGARITHMS.at(index)).add(term.become(small));
}

// A quick result of NaN or zero falls back to the precise function, which gets the sign of zero right.

export function sin(angle: number): number {
  return quickSine(angle, 0) || precise.sin(angle);
}

export function cos(angle: number): number {
  return quickSine(angle, 1) || precise.cos(angle);
}

export function exp(x: number): number {
  return quickExponential(x, 0, 0) || precise.exp(x);
}

export function log(x: number): number {
  if (x <= 0 || !precise.isModerate(x)) return precise.log(x);
  const { high, low } = quickLogarithm(x);
  return roundedIfSure(high, low, LOGARITHM_ERROR) || precise.log(x);
}

const LOG10_OF_TWO = new DoubleDouble(Math.log10(2), -2.8037281277851704e-18);
const LOG10_LEAD = Math.floor(LOG10_OF_TWO.high * 2 ** 41) / 2 ** 41;
const LOG10_REST = LOG10_OF_TWO.high - LOG10_LEAD + LOG10_OF_TWO.low;

/** The C library takes the power of two and the rest apart, and its last digit follows from that. */
export function log10(x: number): number {
  if (x <= 0 || !precise.isModerate(x)) return Math.log10(x);
  let doublings = Math.round(Math.log2(x));
  if (2 ** doublings > x) doublings--;
  if (doublings < 0) doublings++;
  return doublings * LOG10_REST + Math.LOG10E * log(x / 2 ** doublings) + doublings * LOG10_LEAD;
}

export function pow(base: number, exponent: number): number {
  if (base <= 0 || exponent === 2 || !precise.isModerate(base)) return precise.pow(base, exponent);
  const { high, low } = quickLogarithm(base).multiply(term.become(exponent));
  return quickExponential(high, low, Math.abs(exponent) * LOGARITHM_ERROR) || precise.pow(base, exponent);
}
