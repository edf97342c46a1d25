import type { Cursor } from '../cursor.js';
import { append, memoize } from '../lookup.js';
import { At, Form } from './constants.js';
import type { Dwarf } from './dwarf.js';
import type { Unit } from './entry.js';
import { readForm } from './forms.js';
import type { SourceLine } from './line-program.js';

const Op = {
  define: 1,
  undefine: 2,
  startFile: 3,
  endFile: 4,
  defineStrp: 5,
  undefineStrp: 6,
  import: 7,
  defineStrx: 11,
  undefineStrx: 12,
  vendor: 0xff,
} as const;

const Flag = { wideOffsets: 1, lineTable: 2, operands: 4 } as const;
const DEFINITIONS: readonly number[] = [Op.define, Op.defineStrp, Op.defineStrx];
const REMOVALS: readonly number[] = [Op.undefine, Op.undefineStrp, Op.undefineStrx];

/** A `#define`, or with no text an `#undef`. `order` counts the entries of its list. */
interface Change {
  readonly order: number;
  readonly text: string | undefined;
}

/** One unit's macros, or a run of a header's that several units share. */
interface List {
  readonly changes: Map<string, Change[]>;
  readonly imports: { readonly order: number; readonly offset: number }[];
  /** The file and line of each entry, by its order. A file ends at an infinite line. */
  readonly files: (number | undefined)[];
  readonly lines: number[];
}

/** The header of a list in `.debug_macro`. It may give the operands of a vendor's entries, so that they can be skipped. */
function readHeader(cursor: Cursor): { offsetSize: number; operands: Map<number, Buffer> } {
  const [version, flags] = [cursor.uint(2), cursor.u8()];
  if (version !== 4 && version !== 5) cursor.fail(`macros of version ${version} are unknown`);
  const offsetSize = flags & Flag.wideOffsets ? 8 : 4;
  if (flags & Flag.lineTable) cursor.skip(offsetSize);
  const operands = new Map<number, Buffer>();
  for (let count = flags & Flag.operands ? cursor.u8() : 0; count > 0; count--)
    operands.set(cursor.u8(), cursor.block(cursor.uleb()));
  return { offsetSize, operands };
}

function readList(unit: Unit, section: 'macro' | 'macinfo', offset: number): List {
  const cursor = unit.units.sections.at(section, offset);
  const { offsetSize, operands } = section === 'macro' ? readHeader(cursor) : { offsetSize: 4, operands: undefined };
  const encoding = { version: unit.version, addressSize: unit.addressSize, offsetSize };
  const readText = (op: number): string => {
    const form = op <= Op.undefine ? Form.string : op <= Op.undefineStrp ? Form.strp : Form.strx;
    return unit.string({ form, value: readForm(cursor, form, encoding) }) ?? '';
  };
  const list: List = { changes: new Map(), imports: [], files: [], lines: [] };
  const open: number[] = [];
  for (let op = cursor.u8(), order = 0; op !== 0; op = cursor.isAtEnd ? 0 : cursor.u8(), order++) {
    const isChange = DEFINITIONS.includes(op) || REMOVALS.includes(op);
    list.files.push(open.at(-1));
    list.lines.push(isChange || op === Op.startFile ? cursor.uleb() : op === Op.endFile ? Infinity : 0);
    if (isChange) {
      const text = readText(op);
      append(list.changes, /^[^ (]*/.exec(text)?.[0] ?? '', { order, text: REMOVALS.includes(op) ? undefined : text });
    } else if (op === Op.startFile) open.push(cursor.uleb());
    else if (op === Op.endFile) open.pop();
    else if (op === Op.import) list.imports.push({ order, offset: cursor.uint(offsetSize) });
    else {
      const forms = !operands && op === Op.vendor ? [Form.udata, Form.string] : operands?.get(op);
      for (const form of forms ?? cursor.fail(`macro entry ${op} is unknown`)) readForm(cursor, form, encoding);
    }
  }
  return list;
}

/** The macros of a program that was built with `-g3`. A definition is given as `NAME BODY` or `NAME(A,B) BODY`. */
export class Macros {
  private readonly shared = new Map<number, List | undefined>();

  private readonly listOf = memoize((unit: Unit): List | undefined => {
    const offset = unit.root.number(At.macros) ?? unit.root.number(At.gnuMacros);
    const old = unit.root.number(At.macroInfo);
    if (offset !== undefined) return this.dwarf.ifReadable(() => readList(unit, 'macro', offset));
    return old === undefined ? undefined : this.dwarf.ifReadable(() => readList(unit, 'macinfo', old));
  });

  /** Each different definition of a name, with the units that end with it. */
  readonly everywhere = memoize((name: string): ReadonlyMap<string, readonly Unit[]> => {
    const found = new Map<string, Unit[]>();
    for (const unit of this.isEmpty ? [] : this.dwarf.units()) {
      const text = this.seenFrom(unit)(name);
      if (text !== undefined) append(found, text, unit);
    }
    return found;
  });

  constructor(private readonly dwarf: Dwarf) {}

  get isEmpty(): boolean {
    return !this.dwarf.sections.find('macro') && !this.dwarf.sections.find('macinfo');
  }

  /** Looks names up as a line of a unit sees them, or with no line as its end does. */
  seenFrom(unit: Unit, source?: SourceLine): (name: string) => string | undefined {
    const list = this.listOf(unit);
    if (!list) return () => undefined;
    const paths = source && this.dwarf.lineProgram(unit)?.files;
    const isPast = (file: number | undefined, order: number): boolean =>
      paths?.[file ?? -1] === source?.file && (list.lines[order] ?? 0) >= (source?.line ?? 0);
    const end = source ? list.files.findIndex(isPast) : -1;
    return (name) => this.lastChange(unit, list, name, end < 0 ? Infinity : end, new Set())?.text;
  }

  private lastChange(unit: Unit, list: List, name: string, end: number, seen: Set<number>): Change | undefined {
    const own = list.changes.get(name)?.findLast(({ order }) => order < end);
    for (const { order, offset } of list.imports.toReversed()) {
      if (own && order < own.order) break;
      // LLD leaves 0 in place of a shared list that it took from another object file.
      if (order >= end || offset === 0 || seen.has(offset)) continue;
      if (!this.shared.has(offset))
        this.shared.set(
          offset,
          this.dwarf.ifReadable(() => readList(unit, 'macro', offset)),
        );
      const shared = this.shared.get(offset);
      const change = shared && this.lastChange(unit, shared, name, Infinity, seen.add(offset));
      if (change) return change;
    }
    return own;
  }
}
