import { Cursor } from './cursor.js';
import { At, C_LANGUAGES, Form, Language, Tag } from './dwarf/constants.js';
import { type Entry, MAX_NESTING } from './dwarf/entry.js';
import { qualifiedName } from './dwarf/names.js';
import { isFloatSize, type NumberType, numberKind } from './dwarf/numbers.js';
import { lazy } from './lookup.js';
import type { NameIndex } from './name-index.js';

export interface Member {
  /** Undefined for a base class or an unnamed union or structure, whose members count as its owner's. */
  readonly name: string | undefined;
  readonly type: Type;
  /** In bits, counted in the order of memory. */
  readonly offset: number;
  readonly bits: number;
  readonly isBase?: boolean;
}

/** A Rust enum: its tag selects the variant. The variant with no tag is the one for all other values. */
export interface Variants {
  readonly tag: Member | undefined;
  readonly choices: readonly { readonly tag: bigint | undefined; readonly member: Member }[];
}

/** A base class that only the running program can find. */
export interface VirtualBase {
  readonly type: Type;
  readonly entry: Entry;
}

interface Common {
  readonly size: number;
  /** As the source calls it: `uint32_t`, `struct pin`. Undefined for a pointer, array or function with no typedef. */
  readonly name?: (() => string) | undefined;
  /** What a typedef stands for. */
  readonly aliased?: Type | undefined;
  readonly qualifiers?: readonly string[] | undefined;
  /** Only where the source asked for one. */
  readonly alignment?: number | undefined;
}

/** A type with its typedefs and qualifiers resolved. Sizes are in bytes. */
export type Type = Common &
  (
    | {
        readonly kind: 'number';
        readonly number: NumberType;
        readonly isCharacter?: boolean;
        readonly isBoolean?: boolean;
      }
    | { readonly kind: 'enum'; readonly number: NumberType; readonly names: ReadonlyMap<string, bigint> }
    | {
        readonly kind: 'pointer';
        readonly isReference?: boolean;
        /** Not 0 if it points into another address space than the default. */
        readonly addressClass?: number | undefined;
        target(): Type;
      }
    | {
        readonly kind: 'array';
        readonly element: Type;
        readonly count: number | undefined;
        /** If its elements are packed into less than their size. */
        readonly elementBits?: number;
      }
    | {
        readonly kind: 'record';
        /** Its definition. */
        readonly entry: Entry;
        readonly slice?: 'text' | 'items';
        members(): readonly Member[];
        virtualBases(): readonly VirtualBase[];
        variants(): Variants | undefined;
      }
    | {
        readonly kind: 'function';
        /** It takes more than its parameters: it ends in `...`, or has no prototype. */
        readonly isVariadic: boolean;
        returns(): Type;
        parameters(): readonly Type[];
      }
    | { readonly kind: 'opaque'; readonly isVoid?: boolean }
  );

export type TypeOf<Kind extends Type['kind']> = Extract<Type, { kind: Kind }>;

export const VOID: Type = { kind: 'opaque', size: 0, isVoid: true, name: () => 'void' };
export const OPAQUE: Type = { kind: 'opaque', size: 0 };
const KEYWORDS = new Map<number, string>([
  [Tag.structure, 'struct'],
  [Tag.class, 'class'],
  [Tag.union, 'union'],
  [Tag.enumeration, 'enum'],
  [Tag.const, 'const'],
  [Tag.volatile, 'volatile'],
]);
const BOOLEAN = 2;
const COMPLEX = 3;
const PLUS_CONSTANT = 0x23;
const MAX_NUMBER_BYTES = 16;

export function arrayOf(element: Type, count: number | undefined): TypeOf<'array'> {
  return { kind: 'array', element, count, size: element.size * (count ?? 0) };
}

/** A function of which only the result is known. */
export function unprototyped(result: Type): TypeOf<'function'> {
  return { kind: 'function', size: 0, isVariadic: true, returns: () => result, parameters: () => [] };
}

function isC({ unit }: Entry): boolean {
  return C_LANGUAGES.includes(unit.root.number(At.language) ?? 0);
}

/** C needs `struct` before a tag, and has no scopes in its names. */
function nameOf(entry: Entry): string {
  const keyword = KEYWORDS.get(entry.tag);
  const name = isC(entry) ? entry.name : qualifiedName(entry);
  return keyword && (isC(entry) || !name) ? `${keyword} ${name ?? '{...}'}` : (name ?? '?');
}

function numberType(kind: NumberType['kind'], size: number): Type {
  const isUsable = kind === 'float' ? isFloatSize(size) : size >= 1 && size <= MAX_NUMBER_BYTES;
  return isUsable ? { kind: 'number', size, number: { kind, size } } : { ...OPAQUE, size };
}

function baseType(entry: Entry, size: number): Type {
  const encoding = entry.number(At.encoding);
  if (encoding === COMPLEX) return arrayOf(numberType('float', size / 2), 2);
  // Rust's unit type.
  if (size === 0) return arrayOf(OPAQUE, 0);
  const type = numberType(numberKind(encoding), size);
  const isCharacter = size === 1 && /^char(?:8_t)?$/.test(entry.name ?? '');
  return type.kind === 'number' ? { ...type, isCharacter, isBoolean: encoding === BOOLEAN } : type;
}

/** Undefined for a bound that only the running program knows. */
function countOf(subrange: Entry): number | undefined {
  const attribute = subrange.has(At.count) ? At.count : At.upperBound;
  const bound = subrange.reference(attribute) ? undefined : subrange.number(attribute);
  const count = bound === undefined ? 0 : bound + (attribute === At.count ? 0 : 1);
  if (count === 0 && subrange.unit.root.number(At.language) === Language.rust) return 0;
  return count > 0 && count < 2 ** 32 ? count : undefined;
}

/** In bytes. Undefined for a virtual base class, which only the running program can find. */
function offsetOf(member: Entry): number | undefined {
  const expression = member.block(At.memberLocation);
  if (!expression) return member.number(At.memberLocation) ?? 0;
  const { region } = member.unit.cursorAt(0);
  return expression[0] === PLUS_CONSTANT ? new Cursor({ ...region, bytes: expression }, 1).uleb() : undefined;
}

/** Builds types from their entries. */
export class Types {
  constructor(private readonly index: NameIndex) {}

  /** The type of a variable, a member, an element or what is pointed to. */
  of(owner: Entry, depth = 0): Type {
    if (depth > MAX_NESTING) owner.fail('a type is made of itself');
    const entry = owner.holderOf(At.type)?.reference(At.type);
    return entry ? this.build(entry.reference(At.signature) ?? entry, depth + 1) : VOID;
  }

  /** The type that an entry describes, or the type of a function. */
  build(entry: Entry, depth = 0): Type {
    const { tag } = entry;
    const type = this.shape(entry, depth);
    const alignment = entry.number(At.alignment) ?? type.alignment;
    if (tag === Tag.const || tag === Tag.volatile)
      return { ...type, qualifiers: [KEYWORDS.get(tag) ?? '', ...(type.qualifiers ?? [])] };
    const name = (): string => nameOf(entry);
    if (tag === Tag.typedef) return { ...type, name, alignment, aliased: type, qualifiers: undefined };
    return KEYWORDS.has(tag) || (tag !== Tag.subprogram && entry.has(At.name)) ? { ...type, name, alignment } : type;
  }

  private shape(entry: Entry, depth: number): Type {
    const { tag, unit } = entry;
    const size = entry.number(At.byteSize);
    if (size !== undefined && size < 0) entry.fail('a size is negative');
    if (tag === Tag.base) return baseType(entry, size ?? 0);
    if (tag === Tag.subroutineType || tag === Tag.subprogram) return this.signature(entry);
    if (tag === Tag.enumeration) return this.enumeration(entry, size, depth);
    if (tag === Tag.structure || tag === Tag.class || tag === Tag.union) return this.record(entry);
    if (tag === Tag.array) {
      const bounds = entry.children.filter((child) => child.tag === Tag.subrange).slice(0, MAX_NESTING);
      return bounds.reduceRight((element, bound) => arrayOf(element, countOf(bound)), this.of(entry, depth));
    }
    if (tag === Tag.memberPointer || tag === Tag.unspecified) return numberType('unsigned', unit.addressSize);
    const isReference = tag === Tag.reference || tag === Tag.rvalueReference;
    if (tag !== Tag.pointer && !isReference) return this.of(entry, depth);
    return {
      kind: 'pointer',
      size: Math.min(size || unit.addressSize, 8),
      isReference,
      addressClass: entry.number(At.addressClass),
      target: lazy(() => this.of(entry)),
    };
  }

  private signature(entry: Entry): Type {
    // An optimised copy may have lost some of the parameters that its origin lists.
    const { children } = entry.firstOrigin((each) => !each.has(At.origin)) ?? entry;
    const parameters = children.filter(({ tag }) => tag === Tag.parameter);
    return {
      kind: 'function',
      size: 0,
      isVariadic:
        children.some(({ tag }) => tag === Tag.moreParameters) ||
        (isC(entry) && parameters.length === 0 && !entry.holderOf(At.prototyped)),
      returns: lazy(() => this.of(entry)),
      parameters: lazy(() => parameters.map((parameter) => this.of(parameter))),
    };
  }

  private enumeration(entry: Entry, stated: number | undefined, depth: number): Type {
    const base = this.of(entry, depth);
    const size = Math.min(stated || base.size || 4, MAX_NUMBER_BYTES);
    const enumerators = entry.children.filter(({ tag }) => tag === Tag.enumerator);
    const isSigned =
      base.kind === 'number'
        ? base.number.kind === 'signed'
        : enumerators.some((each) => each.get(At.constant)?.form === Form.sdata);
    const narrow = isSigned ? BigInt.asIntN : BigInt.asUintN;
    const names = new Map(
      enumerators.map((each) => [each.name ?? '', narrow(size * 8, each.integer(At.constant) ?? 0n)]),
    );
    return { kind: 'enum', size, number: { kind: isSigned ? 'signed' : 'unsigned', size }, names };
  }

  private record(declared: Entry): Type {
    const entry = declared.has(At.declaration)
      ? this.index.structures().get(qualifiedName(declared) ?? '')?.[0]
      : declared;
    if (!entry) return OPAQUE;
    const slice = /^(?:&(?:mut )?|\*(?:const|mut) )(?:(str)$|\[)/.exec(entry.name ?? '');
    return {
      kind: 'record',
      entry,
      size: Math.max(0, entry.number(At.byteSize) ?? 0),
      slice: slice ? (slice[1] ? 'text' : 'items') : undefined,
      members: lazy(() => this.membersOf(entry)),
      virtualBases: lazy(() =>
        entry.children
          .filter((child) => child.tag === Tag.inheritance && offsetOf(child) === undefined)
          .map((child) => ({ type: this.of(child), entry: child })),
      ),
      variants: lazy(() => this.variantsOf(entry)),
    };
  }

  private membersOf({ children }: Entry): Member[] {
    const isData = (child: Entry): boolean =>
      (child.tag === Tag.member || child.tag === Tag.inheritance) &&
      !child.has(At.declaration) &&
      !child.name?.startsWith('_vptr');
    return children.filter(isData).flatMap((child) => this.member(child) ?? []);
  }

  private member(entry: Entry): Member | undefined {
    const bytes = offsetOf(entry);
    if (bytes === undefined) return undefined;
    const type = this.of(entry);
    const bits = Math.max(0, Math.min(entry.number(At.bitSize) ?? Infinity, type.size * 8));
    let offset = entry.number(At.dataBitOffset) ?? bytes * 8;
    // The older way counts from the high end of a unit of storage, whatever the byte order.
    const fromHighEnd = entry.integer(At.bitOffset);
    if (fromHighEnd !== undefined) {
      const skipped = Number(BigInt.asIntN(64, fromHighEnd));
      const unitBits = (entry.number(At.byteSize) ?? type.size) * 8;
      offset += entry.unit.units.sections.elf.order === 'big' ? skipped : unitBits - skipped - bits;
    }
    // Rust names the fields of a tuple `__0`, `__1` and so on.
    const isRust = entry.unit.root.number(At.language) === Language.rust;
    const name = isRust ? entry.name?.replace(/^__(?=\d+$)/, '') : entry.name;
    return { name, type, offset, bits, isBase: entry.tag === Tag.inheritance };
  }

  private variantsOf(entry: Entry): Variants | undefined {
    const part = entry.children.find(({ tag }) => tag === Tag.variantPart);
    if (!part) return undefined;
    const tag = part.reference(At.discriminant);
    const choices = part.children
      .filter((child) => child.tag === Tag.variant)
      .flatMap((variant) =>
        this.membersOf(variant).map((member) => ({ tag: variant.integer(At.discriminantValue), member })),
      );
    return { tag: tag && this.member(tag), choices };
  }
}
