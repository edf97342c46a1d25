import { plural } from '../../common/errors.js';
import { decodeNumber, encodeNumber } from '../../firmware/dwarf/numbers.js';
import type { TypeOf } from '../../firmware/types.js';
import { contentsOf } from '../variables/containers.js';
import { bytesOfText, isCharacter } from '../variables/text.js';
import { refusal, Variable } from '../variables/variable.js';
import { commonType, decayed, isFloat, isInteger, isTrue, promotedType, scalar } from './conversion.js';
import type { BinaryOperator, Comparison, UnaryOperator } from './tree.js';

type Numeric = bigint | number;

const COMPARISONS: Readonly<Record<Comparison, (a: Numeric, b: Numeric) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const INTEGERS: Readonly<Record<Exclude<BinaryOperator, Comparison>, (a: bigint, b: bigint) => bigint>> = {
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '|': (a, b) => a | b,
};

const FLOATS: Readonly<Partial<Record<BinaryOperator, (a: number, b: number) => number>>> = {
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
};

function isComparison(operator: BinaryOperator): operator is Comparison {
  return operator in COMPARISONS;
}

export function truth({ world }: Variable, name: string, isSo: boolean): Variable {
  return scalar(world, name, world.model.int, BigInt(isSo));
}

/** As in GDB, a pointer to `void` or to a function moves by bytes. */
function strideOf(pointer: Variable): bigint {
  const target = (pointer.type as TypeOf<'pointer'>).target();
  if (target.size > 0) return BigInt(target.size);
  if (target.kind === 'function' || (target.kind === 'opaque' && (target.isVoid || !target.name))) return 1n;
  throw pointer.refuse('points to a type of no known size; cast it');
}

async function moved(pointer: Variable, count: bigint, name: string): Promise<Variable> {
  const { world, type, pointee } = pointer;
  const distance = count * strideOf(pointer);
  const { storage } = scalar(world, name, type, (await pointer.integer()) + distance);
  const address = pointee && BigInt.asUintN(Math.max(32, type.size * 8), pointee.address + distance);
  return new Variable(world, name, type, storage, pointee && { ...pointee, address: address ?? 0n });
}

/** Undefined if it is not an operation on pointers as such. */
async function onPointers(
  operator: BinaryOperator,
  a: Variable,
  b: Variable,
  name: string,
): Promise<Variable | undefined> {
  const { world } = a;
  const [isLeft, isRight] = [a.type.kind === 'pointer', b.type.kind === 'pointer'];
  if (operator === '+' && isLeft && isRight) throw refusal(name, 'adds two pointers; cast one to an integer');
  if (operator === '+') return isLeft ? moved(a, await b.integer(), name) : moved(b, await a.integer(), name);
  if (operator !== '-') return undefined;
  if (!isLeft) throw refusal(name, 'takes a pointer from a number; cast it to an integer');
  if (!isRight) return moved(a, -(await b.integer()), name);
  if (strideOf(a) !== strideOf(b)) throw refusal(name, 'subtracts pointers to things of different sizes; cast them');
  const distance = BigInt.asIntN(a.type.size * 8, (await a.integer()) - (await b.integer()));
  return scalar(world, name, world.model.integerOfSize(a.type.size, true), distance / strideOf(a));
}

/** A pointer compares as an unsigned integer. We also let it be masked as one, as in `$sp & 7`. */
async function asNumber(value: Variable): Promise<Variable> {
  const { world, name, type } = value;
  if (type.kind !== 'pointer') return value;
  return scalar(world, name, world.model.integerOfSize(type.size, false), await value.integer());
}

async function shift(operator: '<<' | '>>', a: Variable, b: Variable, name: string, isDry: boolean): Promise<Variable> {
  const type = promotedType(a);
  const [value, count] = [await a.integer(), await b.integer()];
  const isInRange = count >= 0n && count < type.size * 8;
  if (isInRange || isDry) return scalar(a.world, name, type, isInRange ? INTEGERS[operator](value, count) : 0n);
  const advice = count < 0n ? 'check the count' : 'cast it to a wider type';
  throw refusal(name, `shifts a value of ${plural(type.size * 8, 'bit')} by ${count}; ${advice}`);
}

/** With `isDry`, only the type of the result matters. */
export async function binary(
  operator: BinaryOperator,
  left: Variable,
  right: Variable,
  name: string,
  isDry: boolean,
): Promise<Variable> {
  let [a, b] = [decayed(left), decayed(right)];
  if (a.type.kind === 'pointer' || b.type.kind === 'pointer') {
    const result = await onPointers(operator, a, b, name);
    if (result) return result;
    [a, b] = [await asNumber(a), await asNumber(b)];
  }
  if (operator === '<<' || operator === '>>') return shift(operator, a, b, name, isDry);
  const type = commonType(a, b);
  const load = async (value: Variable): Promise<Numeric> =>
    decodeNumber(encodeNumber(await value.scalar(), type.number), type.number);
  const [x, y] = [await load(a), await load(b)];
  if (isComparison(operator)) return truth(a, name, COMPARISONS[operator](x, y));
  if (typeof x === 'number' || typeof y === 'number') {
    const compute = FLOATS[operator];
    if (!compute) throw (isFloat(a.type) ? a : b).isNot('an integer');
    return scalar(a.world, name, type, compute(Number(x), Number(y)));
  }
  if (y !== 0n || (operator !== '/' && operator !== '%')) return scalar(a.world, name, type, INTEGERS[operator](x, y));
  if (isDry) return scalar(a.world, name, type, 0n);
  throw refusal(name, 'divides by zero; check the divisor');
}

export async function unary(operator: UnaryOperator, operand: Variable, name: string): Promise<Variable> {
  if (operator === '!') return truth(operand, name, !(await isTrue(operand)));
  const type = promotedType(operand);
  if (operator === '~' && !isInteger(type)) throw operand.isNot('an integer');
  const value = await operand.scalar();
  return scalar(operand.world, name, type, operator === '+' ? value : operator === '-' ? -value : ~value);
}

/** A string literal has no address to compare, so `name == "idle"` compares the text. */
export async function holdsText(value: Variable, text: Buffer, isDry: boolean): Promise<boolean> {
  const { type } = value;
  if (type.kind === 'record' && isDry) return false;
  const contents = type.kind === 'record' ? await contentsOf(value) : undefined;
  if (contents?.kind === 'text')
    return contents.value.type.size === text.length && text.equals(await contents.value.bytes());
  const element = type.kind === 'array' ? type.element : type.kind === 'pointer' ? type.target() : undefined;
  if (!element || !(isCharacter(element) || (isInteger(element) && element.size === 1))) throw value.isNot('text');
  return !isDry && ((await bytesOfText(value, text.length + 1))?.equals(text) ?? false);
}
