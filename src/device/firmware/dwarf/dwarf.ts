import { type DeviceError, isDeviceError } from '../../common/errors.js';
import { Cursor } from '../cursor.js';
import { append, countUpTo, holds, lazy, memoize, type Range, RangeMap } from '../lookup.js';
import { At, Language, Tag } from './constants.js';
import { type Entry, Unit, type Units } from './entry.js';
import { takeRecord } from './forms.js';
import type { KeptCode } from './kept-code.js';
import { LineProgram, type Row, type Sequence, type SourceLine } from './line-program.js';
import { linkNameOf } from './names.js';
import { rangesOf } from './ranges.js';
import type { DebugSections } from './sections.js';

function isAssembly(unit: Unit): boolean {
  return unit.root.number(At.language) === Language.assembly;
}

/** A file's debug information, and what in it covers an address. Each unit is read when it is first needed. */
export class Dwarf implements Units {
  /** Why some of it was left out, once any has been. */
  damage: DeviceError | undefined;
  /** Told of the first damage. */
  onDamage: ((damage: DeviceError) => void) | undefined;

  readonly units = lazy(() => this.readUnits('info'));
  /** With those that version 4 keeps in a section of their own, for types that several units share. */
  readonly allUnits = lazy(() => [...this.units(), ...this.readUnits('types')]);

  readonly lineProgram = memoize((unit: Unit) => {
    const offset = unit.root.number(At.lineTable);
    return offset === undefined ? undefined : this.ifReadable(() => new LineProgram(unit, offset));
  });

  readonly sequences = memoize((unit: Unit) => new RangeMap(this.readSequences(unit), (sequence) => [sequence]));

  /** The units that name each source file. */
  readonly unitsByFile = lazy(() => {
    const byFile = new Map<string, Unit[]>();
    for (const unit of this.units())
      for (const file of new Set(this.lineProgram(unit)?.files)) if (file) append(byFile, file, unit);
    return byFile;
  });

  /** Whether GCC has optimised a unit, and so says where each variable is from a function's first instruction on. */
  readonly tracksVariables = memoize(({ root }: Unit) => {
    let hasLists = false;
    if (root.string(At.producer)?.startsWith('GNU'))
      root.walk((entry) => {
        hasLists ||= entry.has(At.location) && !entry.block(At.location);
      });
    return hasLists;
  });

  private readonly unitsByAddress = lazy(
    () =>
      new RangeMap(this.units(), (unit) => {
        const ranges = this.ifReadable(() => rangesOf(unit.root)) ?? [];
        // Version 2 has no way to give several ranges.
        if (ranges.length === 0 && unit.version === 2) return this.readSequences(unit);
        return ranges.filter((range) => this.kept.has(range, isAssembly(unit)));
      }),
  );

  private readonly functions = memoize((unit: Unit) => {
    const functions: Entry[] = [];
    return this.ifReadable(() => {
      unit.root.walk((entry) => entry.tag === Tag.subprogram && functions.push(entry));
      return new RangeMap(functions, (entry) => this.codeOf(entry));
    });
  });

  private readonly typeUnits = lazy(() => new Map(this.allUnits().map((unit) => [unit.type?.signature, unit])));

  /** Cached, since a profile asks for the same scopes again and again. */
  private readonly rangesOfScope = memoize(rangesOf);

  constructor(
    readonly sections: DebugSections,
    readonly kept: KeptCode,
    /** The linker's name for the function at an address. It decides between overlays, and between folded functions. */
    private readonly linkNameAt: (address: bigint) => string | undefined = () => undefined,
  ) {}

  /** Undefined if the data is damaged, so that one bad unit leaves the other units and the symbols usable. */
  ifReadable<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!isDeviceError(error, 'FILE')) throw error;
      if (!this.damage) this.onDamage?.(error);
      this.damage ??= error;
      return undefined;
    }
  }

  entryAt(offset: number): Entry | undefined {
    const units = this.units();
    return units[countUpTo(units, offset, (unit) => unit.offset) - 1]?.entryAt(offset);
  }

  typeSigned(signature: bigint): Entry | undefined {
    const unit = this.typeUnits().get(signature);
    return unit?.type && unit.entryAt(unit.type.offset);
  }

  /** A function's code: none, if the linker discarded it. */
  codeOf(subprogram: Entry): Range[] {
    const { kept } = this;
    // The GNU assembler leaves the Thumb bit in, and puts a weak alias wherever its replacement is. So symbols are used.
    if (isAssembly(subprogram.unit)) return [];
    return rangesOf(subprogram).filter(
      (range) => kept.has(range) && (range.low > 0n || kept.isAtZero(linkNameOf(subprogram))),
    );
  }

  /** The unit that an address was compiled in, and its function there. */
  ownerOf(address: bigint): { unit: Unit; subprogram: Entry | undefined } | undefined {
    const owners = this.unitsByAddress()
      .at(address)
      .flatMap((unit) => {
        const [subprogram, ...others] = this.functions(unit)?.at(address) ?? [];
        return [subprogram, ...others].map((each) => ({ unit, subprogram: each }));
      });
    const name = owners.length > 1 ? this.linkNameAt(address) : undefined;
    const named = name && owners.find(({ subprogram }) => subprogram && linkNameOf(subprogram) === name);
    return named || (owners.find(({ subprogram }) => subprogram) ?? owners[0]);
  }

  /** The function, the inlined calls and the blocks around an address, outermost first. */
  scopesAt(address: bigint): Entry[] {
    const subprogram = this.ownerOf(address)?.subprogram;
    return subprogram ? [subprogram, ...this.scopesWithin(subprogram, address)] : [];
  }

  /** A place in the source that an entry gives in two attributes. */
  sourceOf(entry: Entry, fileAttribute: number, lineAttribute: number): SourceLine | undefined {
    const holder = entry.holderOf(fileAttribute);
    const file = holder && this.lineProgram(holder.unit)?.files[holder.number(fileAttribute) ?? 0];
    return file === undefined ? undefined : { file, line: entry.holderOf(lineAttribute)?.number(lineAttribute) ?? 0 };
  }

  /** Not cached, for a caller that goes through all units and must not keep their rows. */
  readSequences(unit: Unit): Sequence[] {
    const sequences = unit.type ? [] : (this.ifReadable(() => this.lineProgram(unit)?.sequences()) ?? []);
    return sequences.filter((sequence) => this.kept.has(sequence, isAssembly(unit)));
  }

  /** The lines of the code that the linker has discarded. */
  discardedRows(unit: Unit): Row[] {
    const sequences = unit.type ? [] : (this.ifReadable(() => this.lineProgram(unit)?.sequences()) ?? []);
    return sequences.flatMap((sequence) => (this.kept.has(sequence, isAssembly(unit)) ? [] : sequence.rows()));
  }

  private scopesWithin(scope: Entry, address: bigint): Entry[] {
    for (const child of scope.children) {
      if (child.tag !== Tag.inlined && child.tag !== Tag.block) continue;
      const ranges = this.rangesOfScope(child);
      if (holds(ranges, address)) return [child, ...this.scopesWithin(child, address)];
      // A block may state no code of its own, and version 2 can state only one of its ranges.
      const inner = ranges.length === 0 || child.unit.version === 2 ? this.scopesWithin(child, address) : [];
      if (inner.length > 0) return [child, ...inner];
    }
    return [];
  }

  private readUnits(section: 'info' | 'types'): Unit[] {
    const units: Unit[] = [];
    this.ifReadable(() => {
      const region = this.sections.find(section);
      for (const cursor = region && new Cursor(region); cursor && !cursor.isAtEnd; takeRecord(cursor))
        this.ifReadable(() => units.push(new Unit(this, cursor.copy(), section === 'types')));
    });
    return units;
  }
}
