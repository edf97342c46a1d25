import { Cursor, type Region } from '../cursor.js';
import { memoize, order } from '../lookup.js';
import type { Elf, Section } from './elf.js';

export interface ElfSymbol {
  /** The linker's name, which may be mangled. */
  readonly name: string;
  /** Without the Thumb bit. */
  readonly address: bigint;
  readonly size: number;
  /** A label is what assembly code or a linker script defines. */
  readonly kind: 'function' | 'object' | 'label';
  readonly binding: 'local' | 'global' | 'weak';
  /** Undefined for an absolute value. */
  readonly section: Section | undefined;
  /** The source file of a local symbol. */
  readonly file: string | undefined;
}

const SYMBOL_TABLE = 2;
const DYNAMIC_SYMBOL_TABLE = 11;
const FILE = 4;
const THREAD_LOCAL = 6;
const UNDEFINED = 0;
const KINDS = ['label', 'object', 'function'] as const;
const BINDINGS = ['local', 'global', 'weak'] as const;
const MARK = /^\$(?:[adt](?:\.|$)|x)/;
const DOLLAR = 0x24;

/** By a symbol's type. */
type Kinds = Readonly<Record<number, ElfSymbol['kind']>>;

interface Table {
  readonly cursor: Cursor;
  readonly names: Region;
}

function tableOf(elf: Elf): Table | undefined {
  const { sections } = elf;
  const table =
    sections.find(({ type }) => type === SYMBOL_TABLE) ?? sections.find(({ type }) => type === DYNAMIC_SYMBOL_TABLE);
  if (!table) return undefined;
  const cursor = new Cursor(elf.contents(table));
  return { cursor, names: elf.contents(sections[table.link] ?? cursor.fail('the symbols have no names')) };
}

/** Reads either the mapping symbols (`$t`, `$d`, ...), which are half of an Arm file's symbols, or all the others. */
function readTable(elf: Elf, wantsMarks: boolean, kinds: Kinds = KINDS): ElfSymbol[] {
  const table = tableOf(elf);
  if (!table) return [];
  const { cursor, names } = table;
  // Mapping symbols share a few names.
  const nameAtOffset = memoize((offset: number) => new Cursor(names, offset).string());
  const isNarrow = elf.addressSize === 4;
  const symbols: ElfSymbol[] = [];
  let file: string | undefined;
  while (!cursor.isAtEnd) {
    const entry = cursor.take(isNarrow ? 16 : 24);
    const nameAt = entry.uint(4);
    const mayBeMark = names.bytes[nameAt] === DOLLAR;
    if (wantsMarks && !mayBeMark) continue;
    const name = nameAtOffset(nameAt);
    if (mayBeMark && MARK.test(name) !== wantsMarks) continue;
    const valueAt = isNarrow ? entry.skip(8) : entry.at + 4;
    const info = entry.u8();
    entry.skip(1);
    const index = entry.uint(2);
    if ((info & 15) === FILE) file = name || undefined;
    const kind = kinds[info & 15];
    // The assembler's own labels begin with `.L`.
    if (!kind || index === UNDEFINED || name === '' || name.startsWith('.L')) continue;
    entry.at = valueAt;
    const value = entry.word(elf.addressSize);
    const binding = BINDINGS[info >> 4] ?? 'global';
    symbols.push({
      name,
      address: kind === 'function' ? elf.codeAddress(value) : value,
      size: entry.uint(elf.addressSize),
      kind,
      binding,
      section: elf.sections[index],
      file: binding === 'local' ? file : undefined,
    });
  }
  return symbols;
}

/** The symbols that the file defines. A stripped file has none. */
export function readSymbols(elf: Elf): ElfSymbol[] {
  return readTable(elf, false);
}

/** Thread-local variables. Their addresses are offsets in a thread's block. */
export function readThreadLocals(elf: Elf): ElfSymbol[] {
  return readTable(elf, false, { [THREAD_LOCAL]: 'object' });
}

/** The boundaries between code and inline data, such as literal pools and jump tables, in address order. */
export function readDataMarks(elf: Elf): { address: bigint; isData: boolean }[] {
  return readTable(elf, true)
    .filter(({ section }) => section?.isExecutable)
    .map(({ address, name }) => ({ address, isData: name.startsWith('$d') }))
    .sort((a, b) => order(a.address, b.address) || Number(b.isData) - Number(a.isData));
}
