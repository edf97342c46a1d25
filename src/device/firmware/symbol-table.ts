import { DeviceError, printable, quote } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { hex } from '../common/words.js';
import { demangle, plainName } from './demangle.js';
import type { Section } from './elf/elf.js';
import type { ElfSymbol } from './elf/symbols.js';
import { append, countUpTo, extent, holds, lazy, order, type Range, RangeMap } from './lookup.js';
import { meansTemplate } from './template-names.js';

const KIND_RANK = { label: 0, object: 1, function: 1 };
const BINDING_RANK = { weak: 0, local: 1, global: 2 };
const MAX_CANDIDATES = 10;

/** Of several names for one address, the highest is the one to show. */
function rank({ kind, binding }: ElfSymbol): number {
  return KIND_RANK[kind] * 4 + BINDING_RANK[binding];
}

export function ambiguous(name: string, candidates: readonly string[]): DeviceError {
  const more = candidates.length > MAX_CANDIDATES ? `, or ${candidates.length - MAX_CANDIDATES} more` : '';
  const listed = candidates.slice(0, MAX_CANDIDATES).map(printable).join(', ');
  return new DeviceError('USAGE', `${quote(name)} is ambiguous; give one of ${listed}${more}`);
}

/** Matches the exact name, or else the name inside a namespace or class, or with template arguments. */
export function lookUpName<T>(byName: ReadonlyMap<string, readonly T[]>, name: string): readonly T[] {
  const isTemplate = /\w<.*>/.test(name) ? meansTemplate(name) : undefined;
  const isNamed = (each: string): boolean => `::${each}`.endsWith(`::${name}`);
  const last = name.slice(name.lastIndexOf(':') + 1);
  const matches = (each: string): boolean =>
    isTemplate?.(each) || (each.includes(last) && (isNamed(each) || isNamed(withoutArguments(each))));
  return byName.get(name) ?? [...byName].flatMap(([each, items]) => (name.length > 0 && matches(each) ? items : []));
}

/** `Ring<int, 4>::put` is `Ring::put`, and Rust's `swap::<u8>` is `swap`. */
function withoutArguments(name: string): string {
  let bare = name;
  for (let before = ''; bare !== before; bare = bare.replace(/(?<=\w)(?:::)?<[^<>]*>/g, '')) before = bare;
  return bare;
}

/** The ELF's symbols, by name and by address. */
export class SymbolTable {
  private readonly byLinkName = lazy(() => this.grouped((name) => name));
  private readonly byPlainName = lazy(() => this.grouped(plainName));
  private readonly bySignature = lazy(() => this.grouped(demangle));

  private readonly inOrder = lazy(() =>
    this.all
      .filter(({ section }) => section?.isAllocated)
      .sort((a, b) => order(a.address, b.address) || rank(a) - rank(b)),
  );

  private readonly sized = lazy(() => new RangeMap(this.inOrder(), (symbol) => [extent(symbol)]));

  /** The sections of code that are linked to run at one address, by that address. */
  readonly overlays = lazy(() => {
    const byAddress = new Map<bigint, Section[]>();
    for (const section of new Set(this.all.map((symbol) => symbol.section)))
      if (section?.isExecutable && section.hasBytes && section.size > 0) append(byAddress, section.address, section);
    return new Map([...byAddress].filter(([, sections]) => sections.length > 1));
  });

  private readonly resident = new Map<bigint, Section>();

  constructor(readonly all: readonly ElfSymbol[]) {}

  /** As in the source. */
  names(): string[] {
    return [...this.byPlainName().keys()];
  }

  /** Those of that name at different addresses. The name may be the linker's, the source's, or a C++ signature. */
  matching(name: string): ElfSymbol[] {
    const found =
      this.byLinkName().get(name) ?? lookUpName(name.includes('(') ? this.bySignature() : this.byPlainName(), name);
    return [...new Map(found.map((symbol) => [symbol.address, symbol])).values()];
  }

  /** Undefined if there is none of that name. Several are an error. */
  find(name: string): ElfSymbol | undefined {
    return this.only(name, this.matching(name));
  }

  only(name: string, symbols: readonly ElfSymbol[]): ElfSymbol | undefined {
    if (symbols.length < 2) return symbols[0];
    const spell = ({ file, name: linkName, address }: ElfSymbol): string =>
      `${file ? `${file}:` : ''}${demangle(linkName)} (${hex(address)})`;
    throw ambiguous(name, symbols.map(spell));
  }

  unknown(name: string): DeviceError {
    const advice =
      this.all.length === 0
        ? 'the ELF file is stripped, so give an address or the file from before stripping'
        : printable(didYouMean(name, this.names(), 'check the name, and that the linker kept it'));
    return new DeviceError('USAGE', `no symbol ${quote(name)}; ${advice}`);
  }

  /** The symbol that an address lies in. One with no size reaches to the next, or to the end of its section. */
  at(address: bigint): { name: string; offset: number; symbol: ElfSymbol } | undefined {
    const sized = this.sized().at(address);
    const resident = sized.find(({ section }) => section && this.resident.get(section.address) === section);
    const symbol = resident ?? sized[0] ?? this.labelBefore(address);
    return symbol && { name: plainName(symbol.name), offset: Number(address - symbol.address), symbol };
  }

  /** From now on, the addresses of an overlay belong to this one. */
  setResident(section: Section): void {
    if (this.overlays().has(section.address)) this.resident.set(section.address, section);
  }

  /** All that the symbol at an address covers. */
  extentAt(address: bigint): Range | undefined {
    const symbol = this.at(address)?.symbol;
    if (!symbol?.section || symbol.size > 0) return symbol && extent(symbol);
    const next = this.inOrder()[countUpTo(this.inOrder(), address, (each) => each.address)];
    return { low: symbol.address, high: next?.section === symbol.section ? next.address : extent(symbol.section).high };
  }

  private labelBefore(address: bigint): ElfSymbol | undefined {
    const sorted = this.inOrder();
    const symbol = sorted[countUpTo(sorted, address, (each) => each.address) - 1];
    const section = symbol?.size === 0 ? symbol.section : undefined;
    return section && holds([extent(section)], address) ? symbol : undefined;
  }

  private grouped(spell: (linkName: string) => string): Map<string, ElfSymbol[]> {
    const groups = new Map<string, ElfSymbol[]>();
    for (const symbol of this.all) append(groups, spell(symbol.name), symbol);
    return groups;
  }
}
