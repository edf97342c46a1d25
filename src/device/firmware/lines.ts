import { At } from './dwarf/constants.js';
import type { Dwarf } from './dwarf/dwarf.js';
import type { Row, Sequence, SourceLine } from './dwarf/line-program.js';
import { countUpTo, type Range } from './lookup.js';

/** A stretch of code that comes from one line. */
interface LineRange extends Range, SourceLine {
  /** A statement begins here. In optimised code, several lines' statements may begin at one address. */
  readonly isStatement: boolean;
}

function countRowsUpTo(rows: readonly Row[], address: bigint): number {
  return countUpTo(rows, address, (row) => row.address);
}

/** Which line each address comes from. */
export class Lines {
  constructor(private readonly dwarf: Dwarf) {}

  /** The line that the instruction was made from. */
  at(address: bigint): SourceLine | undefined {
    const rows = this.rowsAround(address);
    return rows[countRowsUpTo(rows, address) - 1];
  }

  /**
   * The line that a core at this address is executing. Of rows at one address a statement is preferred, and code of no
   * line counts as part of the line before it.
   */
  current(address: bigint): Row | undefined {
    const rows = this.rowsAround(address);
    let nearest: Row | undefined;
    for (let index = countRowsUpTo(rows, address) - 1; index >= 0; index--) {
      const row = rows[index] as Row;
      if (row.line === 0) continue;
      if (nearest && row.address !== nearest.address) break;
      if (row.isStatement) return row;
      nearest ??= row;
    }
    return nearest;
  }

  /** The statements that begin at an address, in their order. */
  statementsAt(address: bigint): Row[] {
    const rows = this.rowsAround(address);
    const here = rows.slice(countRowsUpTo(rows, address - 1n), countRowsUpTo(rows, address));
    return here.filter(({ isStatement, line }) => isStatement && line > 0);
  }

  /** The rows of the unbroken stretch of code that holds the address. */
  rowsAround(address: bigint): readonly Row[] {
    const { unit, subprogram } = this.dwarf.ownerOf(address) ?? {};
    const [first, ...others] = unit ? this.dwarf.sequences(unit).at(address) : [];
    const declared =
      others.length > 0 && subprogram && this.dwarf.sourceOf(subprogram, At.declaredFile, At.declaredLine);
    if (!first || !declared) return first?.rows() ?? [];
    // Overlays and folded functions share addresses. A function's own rows are those that follow its declaration.
    const distance = ({ rows }: Sequence): number =>
      rows().reduce(
        (least, { file, line }) => (file === declared.file && line >= declared.line ? Math.min(least, line) : least),
        Infinity,
      );
    return others.reduce((best, each) => (distance(each) < distance(best) ? each : best), first).rows();
  }

  /** All code that has a line. A statement with no instruction of its own is given the one that it begins at. */
  *all(): Generator<LineRange> {
    for (const unit of this.dwarf.units())
      for (const sequence of this.dwarf.readSequences(unit)) yield* rangesIn(sequence);
  }
}

function* rangesIn({ rows: readRows, high: end }: Sequence): Generator<LineRange> {
  const rows = readRows();
  for (const [index, { address: low, file, line, isStatement }] of rows.entries()) {
    const high = rows[countRowsUpTo(rows, low)]?.address ?? end;
    const hasCode = rows[index + 1]?.address !== low;
    if (line > 0 && low < high && (hasCode || isStatement)) yield { low, high, file, line, isStatement };
  }
}
