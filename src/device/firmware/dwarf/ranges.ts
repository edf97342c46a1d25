import type { Cursor } from '../cursor.js';
import type { Range } from '../lookup.js';
import { At, Form } from './constants.js';
import type { Attribute, Entry, Unit } from './entry.js';

/** An expression that tells where a variable is, and the code for which it holds: all, if there is no range. */
export interface LocationEntry {
  readonly range: Range | undefined;
  readonly expression: Buffer;
}

/** A list of ranges is a list of locations with no expressions. */
interface ListKind {
  readonly oldSection: string;
  readonly section: string;
  readonly base: number;
  /** What each code of version 5 stands for. */
  readonly codes: readonly string[];
  readonly hasExpressions: boolean;
}

const SHARED_CODES = ['end', 'base index', 'indexes', 'index and length', 'offsets'];
const RANGES: ListKind = {
  oldSection: 'ranges',
  section: 'rnglists',
  base: At.rangesBase,
  codes: [...SHARED_CODES, 'base', 'addresses', 'address and length'],
  hasExpressions: false,
};
const LOCATIONS: ListKind = {
  oldSection: 'loc',
  section: 'loclists',
  base: At.locationsBase,
  codes: [...SHARED_CODES, 'default', 'base', 'addresses', 'address and length', 'views'],
  hasExpressions: true,
};

function* oldList(unit: Unit, cursor: Cursor, { hasExpressions }: ListKind): Generator<LocationEntry> {
  const size = unit.addressSize;
  for (let base = unit.root.address(At.lowPc) ?? 0n; ; ) {
    const [low, high] = [cursor.word(size), cursor.word(size)];
    if (low === 0n && high === 0n) return;
    if (BigInt.asIntN(size * 8, low) === -1n) base = high;
    else
      yield {
        range: { low: base + low, high: base + high },
        expression: cursor.block(hasExpressions ? cursor.uint(2) : 0),
      };
  }
}

function* newList(unit: Unit, cursor: Cursor, { codes, hasExpressions }: ListKind): Generator<LocationEntry> {
  let base = unit.root.address(At.lowPc) ?? 0n;
  const address = (): bigint => cursor.word(unit.addressSize);
  const indexed = (): bigint => unit.address(cursor.uleb());
  const number = (): bigint => cursor.wideLeb(false);
  const sized = (low: bigint): Range => ({ low, high: low + number() });
  const entry = (range: Range | undefined): LocationEntry => ({
    range,
    expression: cursor.block(hasExpressions ? cursor.uleb() : 0),
  });
  for (;;) {
    const code = codes[cursor.u8()] ?? cursor.fail('a list has an unknown kind of entry');
    if (code === 'end') return;
    if (code === 'base') base = address();
    else if (code === 'base index') base = indexed();
    else if (code === 'indexes') yield entry({ low: indexed(), high: indexed() });
    else if (code === 'addresses') yield entry({ low: address(), high: address() });
    else if (code === 'offsets') yield entry({ low: base + number(), high: base + number() });
    else if (code === 'index and length') yield entry(sized(indexed()));
    else if (code === 'address and length') yield entry(sized(address()));
    else if (code === 'default') yield entry(undefined);
    else sized(number());
  }
}

function readList(unit: Unit, { form, value }: Attribute, kind: ListKind): LocationEntry[] {
  const { sections } = unit.units;
  if (unit.version < 5) return [...oldList(unit, sections.at(kind.oldSection, Number(value)), kind)];
  const offset =
    form === Form.rnglistx || form === Form.loclistx
      ? (unit.root.number(kind.base) ?? 0) + unit.indexed(kind.section, kind.base, Number(value)).uint(unit.offsetSize)
      : Number(value);
  return [...newList(unit, sections.at(kind.section, offset), kind)];
}

/** The code that an entry covers. */
export function rangesOf(entry: Entry): Range[] {
  const list = entry.get(At.ranges);
  if (list)
    return readList(entry.unit, list, RANGES).flatMap(({ range }) => (range && range.low < range.high ? range : []));
  const low = entry.address(At.lowPc);
  if (low === undefined) return [];
  const high = entry.address(At.highPc) ?? low + (entry.integer(At.highPc) ?? 0n);
  return low < high ? [{ low, high }] : [];
}

export function locationsOf(entry: Entry, attribute: number): LocationEntry[] {
  const found = entry.get(attribute);
  if (!found) return [];
  if (Buffer.isBuffer(found.value)) return [{ range: undefined, expression: found.value }];
  return readList(entry.unit, found, LOCATIONS);
}
