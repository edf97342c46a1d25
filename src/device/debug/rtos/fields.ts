import type { Member, Type } from '../../firmware/types.js';

/** A member of one of the kernel's structures, in bytes. */
export interface Field {
  readonly offset: number;
  readonly size: number;
  readonly type?: Type | undefined;
}

/** Also within unnamed structures and unions. */
function memberOf(type: Type | undefined, name: string, depth = 0): Pick<Member, 'offset' | 'type'> | undefined {
  for (const member of type?.kind === 'record' && depth < 8 ? type.members() : []) {
    if (member.name === name) return member;
    const inner = member.name === undefined ? memberOf(member.type, name, depth + 1) : undefined;
    if (inner) return { type: inner.type, offset: member.offset + inner.offset };
  }
  return undefined;
}

/** The first of these paths, such as `base.prio`, that the type has. Members are renamed between versions. */
export function fieldOf(type: Type | undefined, ...paths: string[]): Field | undefined {
  for (const path of paths) {
    let field: Field | undefined = { offset: 0, size: 0, type };
    for (const name of path.split('.')) {
      const member = memberOf(field?.type, name);
      field = field &&
        member && { offset: field.offset + member.offset / 8, size: member.type.size, type: member.type };
    }
    if (field) return field;
  }
  return undefined;
}

/** A field of a structure that is itself at `offset` in another. */
export function within(offset: number, field: Field): Field {
  return { ...field, offset: offset + field.offset };
}

/** The typedefs that lead to a type, and then a structure's tag. */
export function namesOfType(type: Type): string[] {
  const names: string[] = [];
  for (let each = type; each.aliased; each = each.aliased) names.push(each.name?.() ?? '');
  return type.kind === 'record' ? [...names, type.entry.name ?? ''] : names;
}
