import { SHARED } from './list.js';
import type { Key, Value } from './value.js';

// How a dictionary of more than a few entries is kept.

function livePairs(keys: readonly Key[], values: Table['values'], firstSlot = 0, maxLength = Infinity): Value[] {
  const pairs: Value[] = [];
  for (let slot = firstSlot; slot < values.length && pairs.length < maxLength; slot++) {
    const value = values[slot];
    if (value !== undefined) pairs.push(keys[slot] as Key, value);
  }
  return pairs;
}

/** Entries in order of insertion. A removed entry keeps its slot, without a value. */
export class Table {
  /** Edits since the table was built, which bounds both the dead slots and what an old version keeps alive. */
  edits = 0;
  /** A key is often read and then written, or used several times in a row. */
  private lastKey: Key | undefined = undefined;
  private lastSlot: number | undefined = undefined;
  /** All the slots before this one are dead, as they come to be in a queue. */
  private firstSlot = 0;

  constructor(
    readonly slots = new Map<Key, number>(),
    readonly keys: Key[] = [],
    readonly values: (Value | undefined)[] = [],
  ) {}

  slotOf(key: Key): number | undefined {
    if (key !== this.lastKey) {
      this.lastKey = key;
      this.lastSlot = this.slots.get(key);
    }
    return this.lastSlot;
  }

  add(key: Key, value: Value | undefined): number {
    this.lastKey = undefined;
    this.slots.set(key, this.keys.length);
    this.values.push(value);
    return this.keys.push(key) - 1;
  }

  remove(key: Key): void {
    this.lastKey = undefined;
    this.slots.delete(key);
  }

  get(key: Key): Value | undefined {
    const slot = this.slotOf(key);
    return slot === undefined ? undefined : this.values[slot];
  }

  pairs(maxLength = Infinity): Value[] {
    const { keys, values } = this;
    while (this.firstSlot < values.length && values[this.firstSlot] === undefined) this.firstSlot++;
    return livePairs(keys, values, this.firstSlot, maxLength);
  }

  put(key: Key, value: Value): void {
    const slot = this.slotOf(key);
    if (slot === undefined) this.add(key, value);
    else this.values[slot] = value;
  }

  static compact(keys: readonly Key[], values: readonly (Value | undefined)[]): Table {
    const table = new Table();
    values.forEach((value, slot) => {
      if (value !== undefined) table.put(keys[slot] as Key, value);
    });
    return table;
  }
}

/** One version of a table. As with lists, an edit moves the table to a newer version and leaves an undo record here. */
export class Version {
  newer: Version | undefined = undefined;
  undoSlot = 0;
  undoValue: Value | undefined = undefined;

  constructor(readonly table: Table) {}

  /** Sets an entry of the latest version, or removes it. Returns the version that results. */
  edit(key: Key, value: Value | undefined): Version {
    if (this.table.edits > this.table.slots.size * 2 + 16) return this.detach().edit(key, value);
    const { table } = this;
    const slot = table.slotOf(key) ?? table.add(key, undefined);
    this.undoSlot = slot;
    this.undoValue = table.values[slot];
    this.newer = new Version(table);
    table.values[slot] = value;
    if (value === undefined) table.remove(key);
    table.edits++;
    return this.newer;
  }

  /** The same entries, in a version that no older one refers to. */
  private detach(): Version {
    const { slots, keys, values, edits } = this.table;
    if (edits === SHARED || keys.length > slots.size * 2) return new Version(Table.compact(keys, values));
    // An old version needs only its values and the keys, which never change their slots. So this becomes an old one.
    this.undoValue = values[this.undoSlot];
    this.newer = new Version(this.table);
    return new Version(new Table(slots, keys, values.slice()));
  }

  /** The latest version's entries, in a table that shares nothing. */
  copy(): Version {
    return new Version(Table.compact(this.table.keys, this.table.values));
  }

  /** An old version can list its entries without a table of its own. */
  pairs(): Value[] {
    return this.newer ? livePairs(this.table.keys, this.ownValues()) : this.table.pairs();
  }

  restore(): Table {
    return Table.compact(this.table.keys, this.ownValues());
  }

  private ownValues(): Table['values'] {
    const undos: Version[] = [];
    for (let version: Version = this; version.newer; version = version.newer) undos.push(version);
    const values = this.table.values.slice();
    for (const { undoSlot, undoValue } of undos.reverse()) values[undoSlot] = undoValue;
    return values;
  }
}
