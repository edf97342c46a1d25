import { fits } from '../../common/words.js';
import { isSameRecord, offsetOfBase } from '../../firmware/classes.js';
import type { Arithmetic } from '../../firmware/data-model.js';
import { decodeNumber, encodeNumber } from '../../firmware/dwarf/numbers.js';
import { typeName } from '../../firmware/type-names.js';
import type { Type, TypeOf } from '../../firmware/types.js';
import { contentsOf } from '../variables/containers.js';
import { bitsIn } from '../variables/storage.js';
import { Variable, type World } from '../variables/variable.js';
import { holdsValue } from './literals.js';

export function isFloat(type: Type): boolean {
  return type.kind === 'number' && type.number.kind === 'float';
}

export function isInteger(type: Type): boolean {
  return 'number' in type && type.number.kind !== 'float';
}

/** A number as a value of a type of number, enum or pointer. What does not fit wraps around. */
export function scalar(world: World, name: string, type: Type, value: bigint | number): Variable {
  const number = 'number' in type ? type.number : ({ kind: 'unsigned', size: type.size } as const);
  const isBoolean = type.kind === 'number' && type.isBoolean;
  return Variable.constant(world, name, type, isBoolean ? BigInt(Number(value) !== 0) : encodeNumber(value, number));
}

/** An array or a function as a pointer to it, and anything else as it is. */
export function decayed(value: Variable): Variable {
  const { type } = value;
  if (type.kind === 'function') return value.pointer(value.name);
  return type.kind === 'array' ? value.part(value.name, type.element, 0).pointer(value.name, false) : value;
}

/** The type that a number takes part in arithmetic with: C's integer promotions. */
export function promotedType(value: Variable): Arithmetic {
  const { type, storage } = value;
  const { model } = value.world;
  const { int } = model;
  if (!('number' in type)) throw value.isNot('a number');
  if (type.number.kind === 'float') return type.size < 4 ? model.float('float') : (type as Arithmetic);
  const [first] = storage;
  // An enumerator is an int, whatever its enum is stored as.
  const isEnumerator = type.kind === 'enum' && first?.kind === 'value' && type.size <= int.size;
  if (isEnumerator && holdsValue(int, BigInt(decodeNumber(first.value, type.number)))) return int;
  const bits = Math.min(bitsIn(storage) || Infinity, type.size * 8);
  if (bits < int.size * 8) return int;
  return model.integerOfSize(bits === int.size * 8 ? int.size : type.size, type.number.kind === 'signed');
}

/** C's usual arithmetic conversions. */
export function commonType(left: Variable, right: Variable): Arithmetic {
  const [a, b] = [promotedType(left), promotedType(right)];
  if (isFloat(a) !== isFloat(b)) return isFloat(a) ? a : b;
  if (a.size !== b.size) return a.size > b.size ? a : b;
  return a.number.kind === 'unsigned' ? a : b;
}

/** As `if` takes it. */
export async function isTrue(value: Variable): Promise<boolean> {
  const contents = value.type.kind === 'record' ? await contentsOf(value) : undefined;
  if (contents?.kind === 'optional') return contents.value !== undefined;
  if (contents?.kind === 'pointer') return isTrue(contents.value);
  return value.type.kind === 'array' || Number(await decayed(value).scalar()) !== 0;
}

async function toPointer(value: Variable, type: TypeOf<'pointer'>, name: string, isExact: boolean): Promise<Variable> {
  const { world, pointee } = value;
  const [from, to] = [value.type.kind === 'pointer' ? value.type.target() : undefined, type.target()];
  const bits = await value.integer();
  const up = from && !isExact && bits !== 0n ? offsetOfBase(from, to) : 0;
  const shift = BigInt(up ?? -((from && offsetOfBase(to, from)) ?? 0));
  const result = scalar(world, name, type, bits + shift);
  const leadingTo = (address: bigint): Variable =>
    new Variable(world, name, type, result.storage, { address, isShown: false });
  // On an AVR an address says which memory it is in, and a pointer's 16 bits do not.
  if (pointee && (from?.kind === 'function') === (to.kind === 'function')) return leadingTo(pointee.address + shift);
  return !from && type.size < 4 && !fits(bits, type.size * 8) && bits > 0n ? leadingTo(bits) : result;
}

/** As a cast does it. `isReinterpreted`: a pointer keeps its value, even between a class and its base. */
export async function convert(
  value: Variable,
  type: Type,
  name = value.name,
  isReinterpreted = false,
): Promise<Variable> {
  const { world } = value;
  const refuse = (): never => {
    throw value.refuse(`is of type ${typeName(value.type)}, which cannot become ${typeName(type)}; check the types`);
  };
  if (type.kind === 'opaque' && type.isVoid) return new Variable(world, name, type, []);
  if (type.kind === 'pointer' && type.isReference) return toPointer(value.pointer(), type, name, isReinterpreted);
  // A symbol with no debug information is whatever it is said to be.
  if (value.isUntyped) return value.part(name, type, 0);
  if (type.kind === 'record' || type.kind === 'array') {
    const isSame = type.kind === 'array' ? value.type.kind === 'array' : isSameRecord(value.type, type);
    const offset = isSame && value.type.size === type.size ? 0 : offsetOfBase(value.type, type);
    return value.part(name, type, (offset ?? refuse()) * 8);
  }
  if (type.kind === 'number' && type.isBoolean) return scalar(world, name, type, BigInt(await isTrue(value)));
  const source = decayed(value);
  const isPointer = source.type.kind === 'pointer';
  if (type.kind === 'pointer')
    return isPointer || isInteger(source.type) ? toPointer(source, type, name, isReinterpreted) : refuse();
  const isAllowed = 'number' in type && (isPointer ? !isFloat(type) : 'number' in source.type);
  return isAllowed ? scalar(world, name, type, await source.scalar()) : refuse();
}

/** A value as it would lie in the target's memory, after conversion to a type. */
export async function bytesAs(value: Variable, type: Type): Promise<Buffer> {
  return (await convert(value, type)).bytes();
}

/** The type in which an argument goes to a `...`, or to a function with no prototype. */
export function defaultArgumentType(value: Variable): Type {
  const { type, world } = value;
  if (type.kind === 'array' || type.kind === 'function')
    return world.model.pointerTo(type.kind === 'array' ? type.element : type);
  if (isFloat(type)) return type.size <= 4 ? world.model.float('double') : type;
  return 'number' in type ? promotedType(value) : type;
}
