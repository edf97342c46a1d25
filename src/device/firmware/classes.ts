import { At, Tag } from './dwarf/constants.js';
import { type Entry, MAX_NESTING } from './dwarf/entry.js';
import { qualifiedName } from './dwarf/names.js';
import type { Type } from './types.js';

/** Each unit has its own entry for a structure. */
export function isSameRecord(a: Type, b: Type): boolean {
  if (a.kind !== 'record' || b.kind !== 'record' || a.size !== b.size) return false;
  const names = (type: typeof a): string => `${qualifiedName(type.entry) ?? type.members().map(({ name }) => name)}`;
  return a.entry.is(b.entry) || names(a) === names(b);
}

/** A class and all that it derives from, nearest first. Offsets are in bytes, and undefined below a virtual base. */
export function lineageOf(type: Type): { type: Extract<Type, { kind: 'record' }>; offset: number | undefined }[] {
  const all: ReturnType<typeof lineageOf> = type.kind === 'record' ? [{ type, offset: 0 }] : [];
  for (const { type: derived, offset } of all) {
    if (all.length > MAX_NESTING) break;
    for (const member of derived.members())
      if (member.isBase && member.type.kind === 'record')
        all.push({ type: member.type, offset: offset === undefined ? undefined : offset + member.offset / 8 });
    for (const base of derived.virtualBases())
      if (base.type.kind === 'record') all.push({ type: base.type, offset: undefined });
  }
  return all;
}

/** In bytes. Undefined unless `base` is `derived` itself, or a base of it that is not virtual. */
export function offsetOfBase(derived: Type, base: Type): number | undefined {
  return base.kind === 'record' ? lineageOf(derived).find(({ type }) => isSameRecord(type, base))?.offset : undefined;
}

/** The declaration of a static member, a method or an enumerator of a class or of its bases. */
export function staticMemberOf(type: Type, name: string): Entry | undefined {
  const isStatic = (child: Entry): boolean =>
    child.tag === Tag.variable ||
    child.tag === Tag.enumerator ||
    child.tag === Tag.subprogram ||
    (child.tag === Tag.member && child.has(At.declaration));
  return lineageOf(type)
    .flatMap((each) => each.type.entry.children)
    .flatMap((child) => (child.tag === Tag.enumeration && !child.has(At.enumClass) ? child.children : child))
    .find((child) => isStatic(child) && child.name === name);
}

/** Whether a name is a member of any kind. */
export function hasMember(type: Type, name: string, depth = 0): boolean {
  const holds = ({ members }: Extract<Type, { kind: 'record' }>): boolean =>
    members().some((member) =>
      member.name === undefined ? !member.isBase && hasMember(member.type, name, depth + 1) : member.name === name,
    );
  if (depth > MAX_NESTING) return false;
  return lineageOf(type).some((each) => holds(each.type)) || staticMemberOf(type, name) !== undefined;
}

/** Whether its objects begin with a pointer to a vtable. */
export function hasVtable(type: Type): boolean {
  return lineageOf(type).some((each) => each.type.entry.children.some((child) => child.name?.startsWith('_vptr')));
}
