import { Cursor } from './cursor.js';
import { At, Tag } from './dwarf/constants.js';
import type { Dwarf } from './dwarf/dwarf.js';
import type { Entry } from './dwarf/entry.js';
import { functionName, linkNameOf, qualifiedName } from './dwarf/names.js';
import { append, lazy } from './lookup.js';

/** DW_OP_addr and DW_OP_addrx, with which the location of a static variable begins. */
const ADDRESS_OPERATIONS = [0x03, 0xa1];
const STACK_VALUE = 0x9f;
const NAMED_TYPES = new Set<number>([Tag.typedef, Tag.enumeration, Tag.structure, Tag.class, Tag.union, Tag.base]);

function enclosingFunction(entry: Entry): Entry | undefined {
  let outer = entry.parent;
  while (outer && outer.tag !== Tag.subprogram) outer = outer.parent;
  return outer;
}

function isStatic(variable: Entry): boolean {
  if (!enclosingFunction(variable)) return !variable.has(At.declaration) || variable.has(At.constant);
  const location = variable.block(At.location);
  return ADDRESS_OPERATIONS.includes(location?.[0] ?? 0) && location?.at(-1) !== STACK_VALUE;
}

/** Undefined unless its location is an address and no more. */
export function staticAddressOf(variable: Entry): bigint | undefined {
  const { unit } = variable;
  const bytes = variable.block(At.location);
  if (!bytes || !ADDRESS_OPERATIONS.includes(bytes[0] ?? 0)) return undefined;
  const cursor = new Cursor({ ...unit.cursorAt(0).region, bytes }, 1);
  const address = bytes[0] === ADDRESS_OPERATIONS[0] ? cursor.word(unit.addressSize) : unit.address(cursor.uleb());
  return cursor.isAtEnd ? address : undefined;
}

/** The entries of all units by their names in the source. Each index takes one pass, when it is first needed. */
export class NameIndex {
  /** Every copy of each function's code, inlined or not. */
  readonly functions = lazy(() => {
    const { dwarf } = this;
    const names = new Map<number, string | undefined>();
    return this.collect((entry) => {
      if (entry.tag !== Tag.inlined && entry.tag !== Tag.subprogram) return undefined;
      const subprogram = entry.tag === Tag.inlined ? enclosingFunction(entry) : entry;
      if (!subprogram || dwarf.codeOf(subprogram).length === 0) return undefined;
      const origin = entry.origin ?? entry;
      if (!names.has(origin.offset)) names.set(origin.offset, functionName(origin));
      return names.get(origin.offset);
    });
  });

  /** Variables that outlive a call, and enumerators. */
  readonly values = lazy(() =>
    this.collect((entry) => {
      const { tag } = entry;
      const isValue =
        tag === Tag.enumerator ||
        (tag === Tag.member && entry.has(At.constant)) ||
        (tag === Tag.variable && isStatic(entry));
      return isValue ? qualifiedName(entry) : undefined;
    }),
  );

  /** A unit that has only seen a structure declared finds its members here. */
  readonly structures = lazy(() =>
    this.collect((entry) => {
      const isStructure = entry.tag === Tag.structure || entry.tag === Tag.class || entry.tag === Tag.union;
      return isStructure && entry.has(At.byteSize) && !entry.has(At.declaration) ? qualifiedName(entry) : undefined;
    }),
  );

  /** `extern` declarations, which give a type to what assembly code, a library or the linker script defines. */
  readonly externs = lazy(() =>
    this.collect((entry) => (entry.tag === Tag.variable && entry.has(At.declaration) ? linkNameOf(entry) : undefined)),
  );

  /** Typedefs, enums and structures, also those that are only declared. */
  readonly types = lazy(() => this.collect((entry) => (NAMED_TYPES.has(entry.tag) ? qualifiedName(entry) : undefined)));

  constructor(private readonly dwarf: Dwarf) {}

  private collect(nameIfWanted: (entry: Entry) => string | undefined): ReadonlyMap<string, readonly Entry[]> {
    const byName = new Map<string, Entry[]>();
    for (const { root } of this.dwarf.allUnits()) {
      const found: [string, Entry][] = [];
      this.dwarf.ifReadable(() => {
        root.walk((entry) => {
          const name = nameIfWanted(entry);
          if (name) found.push([name, entry]);
        });
        for (const [name, entry] of found) append(byName, name, entry);
      });
    }
    return byName;
  }
}
