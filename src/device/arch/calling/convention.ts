import { hasVtable } from '../../firmware/classes.js';
import { At, Tag } from '../../firmware/dwarf/constants.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import type { Type } from '../../firmware/types.js';

/** Some bytes of a value, in a register by its DWARF number or at an offset from the stack pointer. */
export type Piece = { readonly offset: number; readonly size: number } & (
  | { readonly register: number }
  | { readonly stack: number }
);

/** Where one argument or a result is passed. The last piece may reach past its end, to fill a word. */
export interface Placement {
  readonly pieces: readonly Piece[];
  /** It is in memory, and the pieces hold its address as the function begins. */
  readonly isIndirect?: boolean;
}

export interface Signature {
  readonly returns: Type;
  readonly parameters: readonly Type[];
  /** For a function that ends in `...`: how many parameters come before that. */
  readonly named?: number | undefined;
}

export interface CallLayout {
  readonly result: Placement;
  readonly parameters: readonly Placement[];
  readonly stackSize: number;
}

/** How functions take arguments and give results. Integers come to it already widened to a word. */
export interface CallingConvention {
  readonly wordSize: number;
  readonly stackAlignment: number;
  /** The registers that a function leaves as it found them, by their DWARF numbers. */
  readonly preserved: readonly number[];
  layOut(signature: Signature): CallLayout;
}

/** A number or a pointer within a value. */
export interface Field {
  readonly offset: number;
  readonly size: number;
  readonly isFloat: boolean;
  readonly isPointer: boolean;
  readonly isInUnion: boolean;
}

/** No convention puts a larger value in float registers. */
const MAX_FLATTENED_BYTES = 64;
const MAX_DEPTH = 32;
const PASS_BY_REFERENCE = 4;
const IN_CLASS = 1;

export function range(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** Word by word from an offset, in these registers. */
export function inRegisters(registers: readonly number[], size: number): Piece[] {
  return registers.map((register, index) => ({ register, offset: index * size, size }));
}

/** With its structures and arrays seen through. Empty for one that is too large to matter. */
export function fieldsOf(type: Type, offset = 0, isInUnion = false, depth = 0): Field[] {
  if (type.size > MAX_FLATTENED_BYTES || type.size === 0 || depth > MAX_DEPTH) return [];
  if (type.kind === 'array')
    return range(0, type.count ?? 0).flatMap((index) =>
      fieldsOf(type.element, offset + index * type.element.size, isInUnion, depth + 1),
    );
  if (type.kind === 'record') {
    const isUnion = isInUnion || type.entry.tag === Tag.union;
    return type.members().flatMap((each) => fieldsOf(each.type, offset + (each.offset >> 3), isUnion, depth + 1));
  }
  const isFloat = type.kind === 'number' && type.number.kind === 'float';
  return [{ offset, size: type.size, isFloat, isPointer: type.kind === 'pointer', isInUnion }];
}

/** A destructor, or a constructor that copies or moves, which the program has written itself. */
function managesLifetime(method: Entry, owner: Entry): boolean {
  if (method.tag !== Tag.subprogram || method.has(At.artificial) || method.has(At.deleted)) return false;
  if (method.number(At.defaulted) === IN_CLASS) return false;
  if (method.name?.startsWith('~')) return true;
  const [, other, more] = method.children.filter(({ tag }) => tag === Tag.parameter);
  const reference = more ? undefined : other?.reference(At.type);
  if (method.name !== owner.name?.replace(/<.*/, '') || !reference) return false;
  const target = reference.reference(At.type);
  const isReference = reference.tag === Tag.reference || reference.tag === Tag.rvalueReference;
  return isReference && owner.is(target?.tag === Tag.const ? target.reference(At.type) : target);
}

/** Whether it is a C++ class that only its own code may copy. Such a one is always passed by its address. */
export function isNonTrivial(type: Type, depth = 0): boolean {
  if (type.kind === 'array') return isNonTrivial(type.element, depth + 1);
  if (type.kind !== 'record' || depth > MAX_DEPTH) return false;
  const { entry } = type;
  if (entry.has(At.callingConvention)) return entry.number(At.callingConvention) === PASS_BY_REFERENCE;
  return (
    hasVtable(type) ||
    entry.children.some((child) => managesLifetime(child, entry)) ||
    type.members().some((member) => isNonTrivial(member.type, depth + 1))
  );
}
