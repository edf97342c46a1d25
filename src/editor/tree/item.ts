import type { Data } from '../data-breakpoints.js';

/** How one row of the tree of variables reads. */
export interface Row {
  readonly value: string;
  readonly type?: string | undefined;
  /** A C expression for it. */
  readonly expression?: string | undefined;
  /** Where a memory view of it begins. */
  readonly address?: bigint | undefined;
  /** An array has elements, which the editor asks for in pages. */
  readonly elements?: number;
  readonly hasChildren?: boolean;
}

/** A variable, a register, or a group of them. Nothing is read until it is shown. Callers hold the target's lock. */
export interface Item {
  readonly name: string;
  show(hex: boolean): Promise<Row>;
  children?(start: number, count: number): Promise<Item[]>;
  /** `source` is a C expression. */
  assign?(source: string): Promise<void>;
  /** For a data breakpoint. */
  data?(): Promise<Data | undefined>;
}

export function group(name: string, all: () => Promise<Item[]> | Item[], value = ''): Item {
  return {
    name,
    show: async () => ({ value, hasChildren: true }),
    children: async (start, count) => (await all()).slice(start, start + count),
  };
}

export function note(name: string, value: string): Item {
  return { name, show: async () => ({ value }) };
}
