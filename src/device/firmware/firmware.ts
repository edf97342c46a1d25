import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Code } from './code/code.js';
import { CallFrames } from './dwarf/call-frames.js';
import { At, Tag } from './dwarf/constants.js';
import { Dwarf } from './dwarf/dwarf.js';
import type { Entry } from './dwarf/entry.js';
import { KeptCode } from './dwarf/kept-code.js';
import type { SourceLine } from './dwarf/line-program.js';
import { functionName } from './dwarf/names.js';
import { rangesOf } from './dwarf/ranges.js';
import { DebugSections } from './dwarf/sections.js';
import { type Elf, readElf } from './elf/elf.js';
import { readSymbols, readThreadLocals } from './elf/symbols.js';
import { Lines } from './lines.js';
import { lazy, memoize, order } from './lookup.js';
import { NameIndex } from './name-index.js';
import { findSource } from './source-files.js';
import { SymbolTable } from './symbol-table.js';

/** What is known of an address. */
export interface Place {
  /** The innermost, if calls were inlined there. For an address of data, the variable. */
  readonly function?: string | undefined;
  readonly offset?: number | undefined;
  /** As the compiler knew it. */
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

/**
 * A place to stop. Inlined calls and statements may begin together at one address, so it also says which of them the
 * user meant.
 */
export interface Site {
  readonly address: bigint;
  /** How many inlined calls have been entered. All of them, if undefined. */
  readonly depth?: number | undefined;
  readonly source?: SourceLine | undefined;
}

/** A function that is under way at an address, called or inlined. */
export interface Call extends Place {
  /** Its entry, then those of its blocks that hold the address. Empty without debug information. */
  readonly scopes: readonly Entry[];
}

/** What an ELF file tells of the program in it. */
export class Firmware {
  readonly symbols: SymbolTable;
  readonly dwarf: Dwarf;
  readonly lines: Lines;
  readonly index: NameIndex;
  readonly callFrames: CallFrames;
  readonly code: Code;
  /** Where a source file is today, if it can be found. */
  readonly findSource: (file: string) => string | undefined;
  /** When the file that was read had been written. A later build does not change it. */
  readonly builtAtMs: number | undefined;
  readonly threadLocals = lazy(() => readThreadLocals(this.elf));
  private readonly nameOf = memoize(functionName);

  constructor(readonly elf: Elf) {
    this.symbols = new SymbolTable(readSymbols(elf));
    this.dwarf = new Dwarf(
      new DebugSections(elf),
      new KeptCode(elf, this.symbols.all),
      (address) => this.symbols.at(address)?.symbol.name,
    );
    this.lines = new Lines(this.dwarf);
    this.index = new NameIndex(this.dwarf);
    this.callFrames = new CallFrames(this.dwarf);
    this.code = new Code(elf, this.symbols);
    const path = resolve(elf.path);
    this.builtAtMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    this.findSource = (file) => findSource(file, path, () => this.dwarf.unitsByFile().keys());
  }

  static async load(path: string): Promise<Firmware> {
    return new Firmware(await readElf(path));
  }

  get hasDebugInfo(): boolean {
    return this.elf.sections.some(({ name }) => /^\.z?debug_info$/.test(name));
  }

  /** The function and the line that an instruction was made from. */
  where(pointer: bigint): Place {
    const address = this.symbols.at(pointer)?.symbol.kind === 'object' ? pointer : this.elf.codeAddress(pointer);
    const [call] = this.callsAt({ address });
    const { file, line } = this.lines.at(address) ?? {};
    return { function: call.function, offset: call.offset, file, line: line || undefined };
  }

  /** What is under way when a core is at a site, innermost first: the inlined calls, then the function. */
  callsAt({ address, depth, source }: Site): [Call, ...Call[]] {
    const groups: Entry[][] = [];
    for (const scope of this.dwarf.scopesAt(address))
      if (scope.tag === Tag.block) groups.at(-1)?.push(scope);
      else groups.push([scope]);
    if (groups.length === 0) groups.push([]);
    const shown = groups.slice(0, depth === undefined ? undefined : depth + 1);
    const calls = shown.map((scopes, level): Call => {
      const callee = groups[level + 1]?.[0];
      const at =
        (level === shown.length - 1 ? source : undefined) ??
        (callee ? this.dwarf.sourceOf(callee, At.callFile, At.callLine) : this.lines.current(address));
      return { ...this.functionOf(scopes[0], address), file: at?.file, line: at?.line || undefined, scopes };
    });
    return calls.reverse() as [Call, ...Call[]];
  }

  private functionOf(entry: Entry | undefined, address: bigint): Place {
    const symbol = entry?.tag === Tag.inlined ? undefined : this.symbols.at(address);
    const [start] = entry && !symbol ? rangesOf(entry).sort((a, b) => order(a.low, b.low)) : [];
    return {
      function: (entry && this.nameOf(entry)) ?? symbol?.name,
      offset: start ? Number(address - start.low) : symbol?.offset,
    };
  }
}
