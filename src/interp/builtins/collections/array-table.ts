import { fireTraces } from '../../runtime/access.js';
import { afterWaiting, type Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { locateExisting, parseVariableName } from '../../runtime/lookup.js';
import type { VariableTable } from '../../runtime/variable.js';
import { TclError } from '../../values/completion.js';
import { inHashOrder } from '../../values/hash-order.js';
import { type Key, text, type Value } from '../../values/value.js';

/** Fires the array traces of `name`, then passes on its elements, or undefined if it is not an array. */
export function withArray(frame: Frame, name: Value, use: (table: VariableTable | undefined) => Result): Result {
  const place = locateExisting(frame, parseVariableName(name));
  if (typeof place === 'string') return use(undefined);
  const { variable } = place;
  if (!variable.traceState || variable.stored !== undefined) {
    variable.discardIfUnused();
    return use(variable.elements);
  }
  return afterWaiting(fireTraces(place, 'array'), () => use(variable.elements));
}

/** The same, for the subcommands to which anything but an array is an error. */
export function withExistingArray(frame: Frame, name: Value, use: (table: VariableTable) => Result): Result {
  return withArray(frame, name, (table) => {
    if (table) return use(table);
    throw new TclError(`"${text(name)}" isn't an array`, ['TCL', 'LOOKUP', 'ARRAY', name]);
  });
}

/** How many of its present elements it had each time that it grew. */
export function growthsOf(table: VariableTable): number[] {
  const lostNone = table.additions === table.size;
  return table.growths.map((held) => (lostNone ? held : held.filter((each) => table.get(each.key) === each)).length);
}

const orders = new WeakMap<VariableTable, { readonly additions: number; readonly keys: readonly Key[] }>();

function orderOf(table: VariableTable): readonly Key[] {
  const { additions, size } = table;
  const known = orders.get(table);
  if (known?.additions === additions && known.keys.length === size) return known.keys;
  const keys = inHashOrder([...table.keys()], growthsOf(table));
  if (table.growths.length > 0) orders.set(table, { additions, keys });
  return keys;
}

/** The keys of the elements that are set, in tclsh's order. */
export function keysOf(table: VariableTable): readonly Key[] {
  const keys = orderOf(table);
  for (const element of table.values()) if (!element.exists) return keys.filter((key) => table.get(key)?.exists);
  return keys;
}

/** A walk over an array's keys, which lasts until an element is added or removed. */
export class ArrayWalk {
  private readonly remaining: Key[];
  private readonly additions: number;
  private readonly size: number;

  constructor(private readonly table: VariableTable) {
    this.remaining = orderOf(table).toReversed();
    this.additions = table.additions;
    this.size = table.size;
  }

  get isValid(): boolean {
    const { table } = this;
    return !table.isDead && table.additions === this.additions && table.size === this.size;
  }

  get hasMore(): boolean {
    const { remaining, table } = this;
    // An element that has a link or a trace is in the table whether it is set or not.
    while (remaining.length > 0 && !table.get(remaining.at(-1) as Key)?.exists) remaining.pop();
    return remaining.length > 0;
  }

  next(): Key | undefined {
    return this.hasMore ? this.remaining.pop() : undefined;
  }
}
