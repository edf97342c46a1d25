import { TclError } from './completion.js';
import { Table, Version } from './dict-table.js';
import { ListLike, type Sequence, SHARED, TclList } from './list.js';
import { splitList } from './list-syntax.js';
import { memoize } from './memo.js';
import { inherit, type Key, keyOf, text, type Value } from './value.js';

/** Up to this many entries, it is quicker to search and copy them all than to keep a table. */
const MAX_SMALL_SIZE = 8;

/** Alternating keys and values, which never change. */
type Pairs = readonly Value[];

const NO_PAIRS: Pairs = [];

function positionOf(pairs: Pairs, key: Key): number {
  let at = 0;
  while (at < pairs.length && pairs[at] !== key) at += 2;
  return at;
}

/** Every small dictionary's array is made here, so that V8 finds them all to be of one kind. */
function copyOf(pairs: Pairs, length: number): Value[] {
  const copy = new Array<Value>(length);
  for (let at = 0; at < pairs.length && at < length; at++) copy[at] = pairs[at] as Value;
  return copy;
}

function smallFrom(written: Pairs): Pairs {
  const pairs = copyOf(NO_PAIRS, written.length);
  let length = 0;
  for (let from = 0; from < written.length; from += 2) {
    const key = keyOf(written[from] as Value);
    pairs[length] = key;
    const at = positionOf(pairs, key);
    pairs[at + 1] = written[from + 1] as Value;
    if (at === length) length += 2;
  }
  return length === pairs.length ? pairs : copyOf(pairs, length);
}

/** An immutable dictionary. Its entries are in `small`, unless it has a `version`. */
export class TclDict implements ListLike {
  /** Only one local variable refers to it, and it has no older versions, so it can be edited in place. */
  private isTransient = false;

  private constructor(
    private readonly small: Pairs,
    private version: Version | undefined,
    /** If the dictionary was read from a list, that list: its spacing and repeated keys are part of the value. */
    private asList: TclList | undefined,
  ) {}

  /** From alternating keys and values. */
  static of(pairs: Pairs, origin?: TclList): TclDict {
    if (pairs.length % 2 !== 0) throw new TclError('missing value to go with key', 'TCL VALUE DICTIONARY');
    if (pairs.length <= MAX_SMALL_SIZE * 2) return new TclDict(smallFrom(pairs), undefined, origin);
    const table = new Table();
    for (let at = 0; at < pairs.length; at += 2) table.put(keyOf(pairs[at] as Value), pairs[at + 1] as Value);
    // A constant of the script outlives the edits made to it.
    if (origin) table.edits = SHARED;
    return new TclDict(NO_PAIRS, new Version(table), origin);
  }

  /** A faster `of` for code that builds many records with the same keys, if those are few and distinct. */
  static maker(keys: readonly Value[]): ((pairs: Value[]) => TclDict) | undefined {
    const plain = keys.map(keyOf);
    const isPlain = keys.length <= MAX_SMALL_SIZE && new Set(plain).size === keys.length;
    const make = (pairs: Value[]): TclDict => new TclDict(pairs, undefined, undefined);
    return isPlain && plain.every((key, at) => key === keys[at]) ? make : undefined;
  }

  private current(): Version | undefined {
    if (this.version?.newer !== undefined) this.version = new Version(this.version.restore());
    return this.version;
  }

  get size(): number {
    return this.current()?.table.slots.size ?? this.small.length / 2;
  }

  get(written: Value): Value | undefined {
    const key = keyOf(written);
    const version = this.current();
    if (version !== undefined) return version.table.get(key);
    const { small } = this;
    const at = positionOf(small, key);
    return at < small.length ? small[at + 1] : undefined;
  }

  with(written: Value, value: Value): TclDict {
    const key = keyOf(written);
    const version = this.current();
    if (version !== undefined) return new TclDict(NO_PAIRS, version.edit(key, value), undefined);
    const { small } = this;
    const at = positionOf(small, key);
    if (at === MAX_SMALL_SIZE * 2) return TclDict.of([...small, key, value]);
    const pairs = at < small.length ? small.slice() : copyOf(small, at + 2);
    pairs[at] = key;
    pairs[at + 1] = value;
    return new TclDict(pairs, undefined, undefined);
  }

  /** Like `with`, when the result replaces this dictionary in its variable. The result may be transient. */
  withInPlace(written: Value, value: Value): TclDict {
    if (!this.isTransient) return this.withBecomingTransient(written, value);
    const key = keyOf(written);
    this.asList = undefined;
    if (this.version !== undefined) this.version.table.put(key, value);
    else {
      const at = positionOf(this.small, key);
      if (at === this.small.length) return this.withBecomingTransient(key, value);
      (this.small as Value[])[at + 1] = value;
    }
    return this;
  }

  private withBecomingTransient(written: Value, value: Value): TclDict {
    const version = this.current();
    if (version !== undefined && version.table.edits < version.table.slots.size * 2) return this.with(written, value);
    const transient = version ? new TclDict(NO_PAIRS, version.copy(), undefined) : this.with(written, value);
    transient.isTransient = true;
    return version ? transient.withInPlace(written, value) : transient;
  }

  persist(): void {
    this.isTransient = false;
  }

  without(written: Value): TclDict {
    if (this.get(written) === undefined) return this.canonical();
    const key = keyOf(written);
    const { small, version } = this;
    return new TclDict(small.toSpliced(positionOf(small, key), 2), version?.edit(key, undefined), undefined);
  }

  /** The same entries, without the spacing and repeated keys of the list that it may have been read from. */
  canonical(): TclDict {
    return new TclDict(this.small, this.version, undefined);
  }

  /** A new array of alternating keys and values. */
  pairs(): Value[] {
    return this.version?.pairs() ?? this.small.slice();
  }

  /** The pairs for a loop, produced lazily, since it may end early. */
  sequence(): Sequence {
    const first = this.current()?.table.pairs(MAX_SMALL_SIZE * 2) ?? this.small;
    return new PairSequence(this, first, this.size * 2);
  }

  private gather<T>(pick: (key: Key, value: Value) => T): T[] {
    const pairs = this.version?.pairs() ?? this.small;
    const picked = new Array<T>(pairs.length / 2);
    for (let at = 0; at < pairs.length; at += 2) picked[at / 2] = pick(pairs[at] as Key, pairs[at + 1] as Value);
    return picked;
  }

  keys(): Key[] {
    return this.gather((key) => key);
  }

  values(): Value[] {
    return this.gather((_, value) => value);
  }

  entries(): [Key, Value][] {
    return this.gather((key, value) => [key, value]);
  }

  toList(): TclList {
    this.asList ??= TclList.of(this.pairs());
    return this.asList;
  }

  toString(): string {
    return this.toList().toString();
  }
}

inherit(TclDict, ListLike);

class PairSequence implements Sequence {
  constructor(
    private readonly dictionary: TclDict,
    private known: Pairs,
    readonly length: number,
  ) {}

  at(index: number): Value | undefined {
    if (index >= this.known.length) this.known = this.dictionary.pairs();
    return this.known[index];
  }
}

/** From an object's properties, less those that are undefined. */
export function dict(fields: Readonly<Record<string, Value | undefined>>): TclDict {
  return TclDict.of(Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : [key, value])));
}

const parseDict = memoize((source) => {
  const pairs = splitList(source, 'dict').map(keyOf);
  return TclDict.of(pairs, TclList.of(pairs, source));
}, true);

export function toDict(value: Value): TclDict {
  return value instanceof TclDict ? value : convertToDict(value);
}

function convertToDict(value: Value): TclDict {
  if (!(value instanceof TclList)) return parseDict(text(value));
  value.asDict ??= TclDict.of(value.slice(), value);
  return value.asDict as TclDict;
}

/** Makes a possibly transient value immutable, so that it can be shared. */
export function persistent<T>(value: T): T {
  if (value instanceof TclList || value instanceof TclDict) value.persist();
  return value;
}
