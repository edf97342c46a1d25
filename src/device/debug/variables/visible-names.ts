import { DeviceError, printable, quote } from '../../common/errors.js';
import { hasMember } from '../../firmware/classes.js';
import { DataModel } from '../../firmware/data-model.js';
import { At, C_LANGUAGES, Tag } from '../../firmware/dwarf/constants.js';
import type { Entry, Unit } from '../../firmware/dwarf/entry.js';
import { Macros } from '../../firmware/dwarf/macros.js';
import { qualifiersOf } from '../../firmware/dwarf/names.js';
import type { Call, Firmware } from '../../firmware/firmware.js';
import { lazy, memoize } from '../../firmware/lookup.js';
import { namesFile, splitFile } from '../../firmware/sites.js';
import { lookUpName } from '../../firmware/symbol-table.js';
import { typeName, withoutTypedefs } from '../../firmware/type-names.js';
import { type Type, Types } from '../../firmware/types.js';
import type { Names } from '../expression/tree.js';

const STANDARD_INTEGER = /^(?:std::)?(?:(u?)int(8|16|32|64|ptr)|s?size|ptrdiff)_t$/;
const TAGS_BY_KEYWORD = new Map<string, readonly number[]>([
  ['struct', [Tag.structure, Tag.class]],
  ['class', [Tag.structure, Tag.class]],
  ['union', [Tag.union]],
  ['enum', [Tag.enumeration]],
]);

/** Those that pass the test, or all if none does. */
export function preferring<T>(items: readonly T[], test: (item: T) => unknown): readonly T[] {
  return items.some(test) ? items.filter(test) : items;
}

/** A copy of a function may leave out the variables that it has lost. Its origin still lists them. */
function variablesIn(scope: Entry): Entry[] {
  const declared = (each: Entry): Entry[] =>
    each.children.filter(
      (child) =>
        (child.tag === Tag.variable || child.tag === Tag.parameter) && child.name && !child.has(At.declaration),
    );
  const origin = scope.reference(At.origin);
  return [...(origin ? declared(origin) : []), ...declared(scope)];
}

/** What all places in one firmware share. */
interface Shared {
  readonly model: DataModel;
  readonly macros: Macros | undefined;
  readonly places: Map<string, VisibleNames>;
}

const sharedByFirmware = new WeakMap<Firmware, Shared>();

/** What names mean at one place in the code. It depends on the ELF file alone. */
export class VisibleNames implements Names {
  readonly model: DataModel;
  /** The function or the inlined call that the place is in. */
  readonly code: Entry | undefined;

  /** The parameters and variables. An inner one hides an outer one of the same name. */
  readonly locals = lazy(
    (): ReadonlyMap<string, Entry> =>
      new Map(this.call?.scopes.flatMap(variablesIn).map((entry) => [entry.name ?? '', entry])),
  );

  /** The static variables and the enumerators that a name may mean. */
  readonly statics = memoize((spelled: string): readonly Entry[] => {
    const { firmware } = this;
    if (!firmware) return [];
    const { file, name } = splitFile(spelled);
    const fileOf = (entry: Entry): string | undefined =>
      firmware.dwarf.sourceOf(entry, At.declaredFile, At.declaredLine)?.file ?? entry.unit.root.name;
    return this.nearest(firmware.index.values(), name).filter(
      (entry) => file === undefined || namesFile(file, fileOf(entry)) || namesFile(file, entry.unit.root.name),
    );
  });

  private readonly macrosHere = lazy(() => {
    const { unit, call } = this;
    const source = call?.file !== undefined && call.line ? { file: call.file, line: call.line } : undefined;
    const find = unit && this.shared.macros?.seenFrom(unit, source);
    return find && memoize(find);
  });

  private constructor(
    private readonly firmware: Firmware | undefined,
    private readonly shared: Shared,
    private readonly call: Call | undefined,
  ) {
    this.model = shared.model;
    this.code = call?.scopes[0];
  }

  /** The same object for the same place, so that what was parsed there can be kept. */
  static at(firmware: Firmware, call: Call | undefined): VisibleNames {
    const shared = sharedByFirmware.get(firmware) ?? {
      model: new DataModel(firmware, firmware.elf.addressSize),
      macros: new Macros(firmware.dwarf),
      places: new Map<string, VisibleNames>(),
    };
    sharedByFirmware.set(firmware, shared);
    const key = `${call?.scopes.at(-1)?.offset} ${call?.file}:${call?.line}`;
    const names = shared.places.get(key) ?? new VisibleNames(firmware, shared, call);
    shared.places.set(key, names);
    return names;
  }

  /** For a core with no firmware, which still has C's own types. */
  static none(addressSize: number): VisibleNames {
    const model = new DataModel(undefined, addressSize);
    return new VisibleNames(undefined, { model, macros: undefined, places: new Map() }, undefined);
  }

  get hasMacros(): boolean {
    return this.shared.macros?.isEmpty === false;
  }

  isFile(name: string): boolean {
    return [...(this.firmware?.dwarf.unitsByFile().keys() ?? [])].some((path) => namesFile(name, path));
  }

  isVariable(name: string): boolean {
    return this.locals().has(name) || this.isMemberOfThis(name) || this.statics(name).length > 0;
  }

  isMemberOfThis(name: string): boolean {
    const self = this.locals().get('this');
    const type = self && this.firmware && new Types(this.firmware.index).of(self);
    return type?.kind === 'pointer' && hasMember(type.target(), name);
  }

  typeNamed(spelled: string, keyword?: string): Type | undefined {
    const { firmware, model } = this;
    const entry = firmware && this.typeEntry(firmware, spelled, keyword);
    if (entry) return new Types(firmware.index).build(entry);
    // The compiler describes only the types that the code uses.
    const [name, unsigned, bits] = (!keyword && STANDARD_INTEGER.exec(spelled)) || [];
    if (name === undefined) return undefined;
    const aliased = model.integerOfSize(Number(bits) / 8 || model.pointerSize, !unsigned && !/\bsize_t/.test(name));
    return { ...aliased, name: () => name, aliased };
  }

  /** As the current line sees it. Failing that, as any file does, for the core may be stopped anywhere. */
  macroNamed(name: string, isHereOnly = false): string | undefined {
    const here = this.macrosHere()?.(name);
    if (here !== undefined || isHereOnly || this.isVariable(name)) return here;
    const all = [...(this.shared.macros?.everywhere(name) ?? [])];
    const found = preferring(all, ([, units]) => this.unit && units.includes(this.unit));
    if (found.length < 2) return found[0]?.[0];
    const files = found.slice(0, 5).map(([, [unit]]) => printable(unit?.root.name ?? '?'));
    throw new DeviceError(
      'USAGE',
      `macro ${quote(name)} differs between ${files.join(', ')}; pick a frame in one of them`,
    );
  }

  /** Of a function's name, a variable's or a type's: what the innermost class or namespace around the place has. */
  nearest<T>(byName: ReadonlyMap<string, readonly T[]>, spelled: string): readonly T[] {
    const name = spelled.includes('<') ? this.withPlainArguments(spelled) : spelled;
    if (name.startsWith('::')) return byName.get(name.slice(2)) ?? lookUpName(byName, name.slice(2));
    const around = this.code ? qualifiersOf(this.code) : [];
    const inner = around.map((_, depth) => byName.get([...around.slice(0, depth + 1), name].join('::')));
    return inner.findLast(Boolean) ?? byName.get(spelled) ?? lookUpName(byName, name);
  }

  private get unit(): Unit | undefined {
    return this.code?.unit;
  }

  /** The compiler spells a template's arguments in full, and without typedefs. */
  private withPlainArguments(name: string): string {
    return name.replace(/(?<=[<,]\s*(?:const\s+)?)[\p{L}_][\p{L}\w:]*(?=\s*[,>*&])/gu, (argument) => {
      const type = this.typeNamed(argument);
      const plain = type && withoutTypedefs(type);
      if (plain?.name) return typeName(plain);
      const [constant] = this.statics(argument);
      const value =
        constant?.tag === Tag.enumerator ? undefined : constant?.holderOf(At.constant)?.integer(At.constant);
      return `${value ?? argument}`;
    });
  }

  private typeEntry({ index, symbols }: Firmware, name: string, keyword: string | undefined): Entry | undefined {
    const tags = TAGS_BY_KEYWORD.get(keyword ?? '');
    // C's tags may go without their keyword, unless a function or a variable has the name.
    const isMeant = (entry: Entry): boolean =>
      tags?.includes(entry.tag) ??
      (entry.tag === Tag.typedef ||
        !C_LANGUAGES.includes(entry.unit.root.number(At.language) ?? 0) ||
        symbols.matching(name).length === 0);
    const local = this.code && index.types().get([...qualifiersOf(this.code), this.code.name, name].join('::'));
    // The standard libraries keep their types in a namespace within `std`, which nobody writes.
    const spellings = ['std::', 'std::__1::', 'std::__cxx11::'].map((prefix) => name.replace(/^std::/, prefix));
    let found: readonly Entry[] = (
      local ?? [...new Set(spellings)].flatMap((each) => this.nearest(index.types(), each))
    ).filter(isMeant);
    found = preferring(found, (entry) => !entry.has(At.declaration));
    found = preferring(found, (entry) => entry.unit === this.unit);
    return preferring(found, (entry) => entry.tag === Tag.typedef)[0];
  }
}
