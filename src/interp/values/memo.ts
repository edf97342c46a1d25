const MAX_ENTRIES = 2048;
const MAX_CHARACTERS = 4_000_000;
const SHORT_LENGTH = 200;
const SAMPLING_INTERVAL = 8;

export interface Memo<T> {
  (source: string): T;
  /** Does not parse. */
  known(source: string): T | undefined;
}

/**
 * Remembers what recently used strings parsed to. A JavaScript string cannot carry its parsed form, so this does it.
 * Entries live in two generations: one that goes unused for a whole generation is dropped.
 *
 * Where most short strings come only once, as the lines of a file do, to keep them costs more than to parse them again.
 * So with `samplesShortKeys` only a sample of them is cached, which soon includes those that recur.
 */
export function memoize<T extends object>(parse: (source: string) => T, samplesShortKeys = false): Memo<T> {
  let young = new Map<string, T>();
  let old = new Map<string, T>();
  let characters = 0;
  let misses = 0;
  const lookUp = (source: string): T => {
    const known = young.get(source);
    if (known) return known;
    const aged = old.get(source);
    const parsed = aged ?? parse(source);
    if (samplesShortKeys && !aged && source.length < SHORT_LENGTH) {
      misses = (misses + 1) % SAMPLING_INTERVAL;
      if (misses > 0) return parsed;
    }
    // Several long strings used in turn must not evict each other.
    if (young.size >= MAX_ENTRIES || (characters > MAX_CHARACTERS && young.size >= 8)) {
      old = young;
      young = new Map();
      characters = 0;
    }
    young.set(source, parsed);
    characters += source.length;
    return parsed;
  };
  // A loop often asks for one string again and again, which this finds several times sooner than a map does.
  let lastSource = '';
  let last: T | undefined;
  const memo = (source: string): T => {
    if (last === undefined || source !== lastSource) {
      last = lookUp(source);
      lastSource = source;
    }
    return last;
  };
  memo.known = (source: string): T | undefined => young.get(source);
  return memo;
}
