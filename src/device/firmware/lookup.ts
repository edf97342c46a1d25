/** Makes its value on first use, and keeps it. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

export function append<Key, T>(groups: Map<Key, T[]>, key: Key, item: T): void {
  if (!groups.get(key)?.push(item)) groups.set(key, [item]);
}

/** For sorting by address. */
export function order(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** How many of the items, which are sorted by `keyOf`, have a key of at most `key`. */
export function countUpTo<T, Key extends bigint | number>(
  sorted: ArrayLike<T>,
  key: Key,
  keyOf: (item: T) => Key,
): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(sorted[middle] as T) <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Makes the value for each key once. */
export function memoize<Key, T>(make: (key: Key) => T): (key: Key) => T {
  const made = new Map<Key, T>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as T;
  };
}

/** From `low` up to, but not including, `high`. */
export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/** Of a symbol or a section. */
export function extent({ address, size }: { address: bigint; size: number }): Range {
  return { low: address, high: address + BigInt(size) };
}

export function holds(ranges: readonly Range[], address: bigint): boolean {
  return ranges.some(({ low, high }) => low <= address && address < high);
}

/** Items by the addresses that they cover. They may overlap. */
export class RangeMap<T> {
  /** `reach` is the highest end of a span and of all before it, which tells a search when to stop. */
  private readonly spans: { low: bigint; high: bigint; reach: bigint; item: T }[];

  constructor(
    readonly items: readonly T[],
    rangesOf: (item: T) => readonly Range[],
  ) {
    this.spans = items
      .flatMap((item) => rangesOf(item).map(({ low, high }) => ({ low, high, reach: high, item })))
      .sort((a, b) => order(a.low, b.low));
    let reach = 0n;
    for (const span of this.spans) {
      if (span.high > reach) reach = span.high;
      span.reach = reach;
    }
  }

  /** Those that cover the address, from the one that begins nearest to it. */
  at(address: bigint): T[] {
    const { spans } = this;
    const found: T[] = [];
    for (let index = countUpTo(spans, address, ({ low }) => low) - 1; ; index--) {
      const span = spans[index];
      if (!span || span.reach <= address) return found;
      if (address < span.high) found.push(span.item);
    }
  }
}
