import { checkedDouble, DOMAIN_ERROR, negate } from '../../expr/arithmetic.js';
import { acos, asin, atan2, cosh, hypot, sinh, tan } from '../../expr/elementary.js';
import { compare } from '../../expr/operators.js';
import { cos, exp, log, log10, pow, sin } from '../../expr/tabulated.js';
import type { Interp } from '../../interp.js';
import type { Builtin } from '../../runtime/command.js';
import { splitName } from '../../runtime/namespace.js';
import { TclError } from '../../values/completion.js';
import { NotANumber, TclDouble } from '../../values/double.js';
import {
  asNumber,
  floatOf,
  type Numeric,
  toBoolean,
  toFloat,
  toIntegerOperand,
  toNumber,
  wrapToWide,
} from '../../values/numbers.js';
import { flag, text, type Value } from '../../values/value.js';
import { doubleBeyond, integerSquareRoot, rounded, truncated } from './integers.js';

class MathFunction implements Builtin {
  constructor(
    readonly name: string,
    private readonly arity: number,
    private readonly compute: (first: Value, second: Value, interp: Interp) => Value,
  ) {}

  run(interp: Interp, args: readonly Value[], name: Value): Value {
    if (args.length === this.arity) return this.compute(args[0] as Value, args[1] as Value, interp);
    const problem = args.length < this.arity ? 'not enough' : 'too many';
    throw new TclError(`${problem} arguments for math function "${splitName(text(name)).tail}"`, 'TCL WRONGARGS');
  }
}

/** A number other than NaN. */
function toReal(value: Value): Numeric {
  const number = toNumber(value);
  if (number instanceof TclDouble) toFloat(number);
  return number;
}

function unary(name: string, compute: (value: Value) => Value): Builtin {
  return new MathFunction(name, 1, compute);
}

function onFloats(name: string, compute: (first: number, second: number) => number): Builtin {
  return new MathFunction(name, 2, (first, second) => checkedDouble(compute(toFloat(first), toFloat(second))));
}

function toWhole(name: 'ceil' | 'floor', direction: 1 | -1): Builtin {
  return unary(name, (value) => {
    const number = asNumber(value);
    return new TclDouble(typeof number === 'bigint' ? doubleBeyond(number, direction) : Math[name](toFloat(value)));
  });
}

function extreme(name: string, direction: 1 | -1): Builtin {
  return {
    name,
    run(_, args): Value {
      if (args.length === 0) throw new TclError(`not enough arguments to math function "${name}"`);
      try {
        for (const value of args) toFloat(value);
      } catch (thrown) {
        throw thrown instanceof TclError ? new TclError(thrown.value) : thrown;
      }
      return args.reduce((best, value) => (compare(value, best) === direction ? value : best));
    },
  };
}

function squareRoot(value: Value): Value {
  const float = toFloat(value);
  const number = float === Infinity ? asNumber(value) : undefined;
  if (typeof number === 'bigint') return new TclDouble(Number(integerSquareRoot(number)));
  // As in tclsh, the error comes only when an expression uses this.
  return float < 0 ? new NotANumber(true) : new TclDouble(Math.sqrt(float));
}

const RANDOM_MODULUS = 2 ** 31 - 1;

/** Park and Miller's minimal standard generator, which is the one that tclsh has. */
class RandomNumbers {
  private state = 1 + Math.floor(Math.random() * (RANDOM_MODULUS - 1));

  seed(seed: bigint): this {
    this.state = Number(BigInt.asUintN(31, seed));
    // The generator would never leave these two states.
    if (this.state % RANDOM_MODULUS === 0) this.state ^= 123459876;
    return this;
  }

  next(): TclDouble {
    this.state = (this.state * 16807) % RANDOM_MODULUS;
    return new TclDouble(this.state * (1 / RANDOM_MODULUS));
  }
}

const { tanh } = Math;
const ON_ONE_FLOAT = { acos, asin, atan: (x: number) => atan2(x, 1), cos, cosh, exp, log, log10, sin, sinh, tan, tanh };

export const mathFunctions: readonly Builtin[] = [
  ...Object.entries(ON_ONE_FLOAT).map(([name, compute]) =>
    unary(name, (value) => checkedDouble(compute(toFloat(value)))),
  ),
  onFloats('atan2', atan2),
  onFloats('fmod', (dividend, divisor) => dividend % divisor),
  onFloats('hypot', hypot),
  onFloats('pow', pow),
  toWhole('ceil', 1),
  toWhole('floor', -1),
  extreme('max', 1),
  extreme('min', -1),
  unary('sqrt', squareRoot),
  unary('abs', (value) => {
    const number = toReal(value);
    const float = floatOf(number);
    return float < 0 || (float === 0 && /^\s*-/.test(text(value))) ? absolute(number) : value;
  }),
  unary('bool', (value) => flag(toBoolean(value))),
  unary('double', (value) => new TclDouble(toFloat(value))),
  unary('entier', (value) => {
    const number = toReal(value);
    return number instanceof TclDouble ? truncated(number) : value;
  }),
  ...['int', 'wide'].map((name) => unary(name, (value) => wrapToWide(truncated(toReal(value))))),
  unary('round', (value) => {
    const number = toReal(value);
    return number instanceof TclDouble ? rounded(number) : value;
  }),
  unary('isqrt', (value) => {
    const number = toReal(value);
    if (floatOf(number) < 0) throw new TclError('square root of negative argument', ['ARITH', 'DOMAIN', DOMAIN_ERROR]);
    return integerSquareRoot(truncated(number));
  }),
  new MathFunction('rand', 0, (_, __, interp) => interp.service(RandomNumbers).next()),
  new MathFunction('srand', 1, (seed, _, interp) =>
    interp
      .service(RandomNumbers)
      .seed(BigInt(toIntegerOperand(seed)))
      .next(),
  ),
];

function absolute(number: Numeric): Numeric {
  return number instanceof TclDouble ? new TclDouble(Math.abs(number.value)) : negate(number);
}
