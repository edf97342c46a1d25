import { plural } from '../common/errors.js';
import { At, Tag } from './dwarf/constants.js';
import { MAX_NESTING } from './dwarf/entry.js';
import { typeName, withoutTypedefs } from './type-names.js';
import type { Member, Type, TypeOf } from './types.js';

/** Nested members can make the layout of a small type very long. */
const MAX_LINES = 10_000;

/** One line of a layout. Offsets and sizes are in bits, from the start of the whole. */
export interface Line {
  readonly depth: number;
  readonly text: string;
  readonly offset?: number;
  readonly bits?: number;
  /** If the line declares a member that has a name. */
  readonly member?: Member;
}

export function isBitField({ bits, type, offset }: Member): boolean {
  return bits !== type.size * 8 || offset % 8 !== 0;
}

function amount(bits: number): string {
  return bits % 8 === 0 ? plural(bits / 8, 'byte') : plural(bits, 'bit');
}

function addMembers(lines: Line[], type: TypeOf<'record'>, start: number, depth: number): void {
  if (depth > MAX_NESTING || lines.length > MAX_LINES) return;
  const gap = (from: number, to: number, name: string): void => {
    if (to > from) lines.push({ depth, text: `/* ${name} of ${amount(to - from)} */` });
  };
  const table = type.entry.children.find((child) => child.name?.startsWith('_vptr'));
  let end = table ? (table.reference(At.type)?.number(At.byteSize) ?? table.unit.addressSize) * 8 : 0;
  if (table) lines.push({ depth, text: '/* pointer to the vtable */', offset: start, bits: end });
  const { tag, choices = [] } = type.variants() ?? {};
  const members = [
    ...type.members(),
    ...(tag ? [{ ...tag, name: 'tag' }] : []),
    ...choices.map(({ member }) => member),
  ];
  for (const own of members.toSorted((a, b) => a.offset - b.offset)) {
    const member = { ...own, offset: start + own.offset };
    const { name, offset, bits } = member;
    gap(end, own.offset, 'hole');
    end = Math.max(end, own.offset + bits);
    if (name === undefined && member.type.kind === 'record') {
      const head = member.isBase ? `/* base */ ${typeName(member.type)}` : typeName(member.type).replace(' {...}', '');
      lines.push({ depth, text: `${head} {`, offset, bits });
      addMembers(lines, member.type, offset, depth + 1);
      lines.push({ depth, text: '};' });
    } else {
      const width = isBitField(own) ? ` : ${bits}` : '';
      lines.push({ depth, text: `${typeName(member.type, name)}${width};`, offset, bits, member });
    }
  }
  const bases = type.virtualBases();
  for (const base of bases) lines.push({ depth, text: `/* virtual base */ ${typeName(base.type)};` });
  if (bases.length === 0 && type.entry.tag !== Tag.union) gap(end, type.size * 8, 'padding');
}

/** The members of a structure with the holes between them, or the values of an enum. Empty for any other type. */
export function layoutOf(type: Type): Line[] {
  const lines: Line[] = [];
  if (type.kind === 'record') addMembers(lines, type, 0, 1);
  else if (type.kind !== 'enum') return [];
  else for (const [name, value] of type.names) lines.push({ depth: 1, text: `${name} = ${value},` });
  const head = `${typeName({ ...withoutTypedefs(type), qualifiers: undefined }).replace(' {...}', '')} {`;
  return [{ depth: 0, text: head, offset: 0, bits: type.size * 8 }, ...lines, { depth: 0, text: '}' }];
}

/** What is at the end of any pointers and arrays. */
export function innermostType(type: Type, depth = 0): Type {
  const inner = type.kind === 'pointer' ? type.target() : type.kind === 'array' ? type.element : undefined;
  return inner && depth < MAX_NESTING ? innermostType(inner, depth + 1) : type;
}
