import { TclError } from './completion.js';
import { TclDouble } from './double.js';
import { checkListLength } from './list-length.js';
import { isSpace, joinList, quoteElement, splitList } from './list-syntax.js';
import { memoize } from './memo.js';
import { inherit, keyOf, TclObject, text, type Value } from './value.js';

/**
 * One version of a persistent array. An edit moves the array to a newer version, and leaves an undo record here. So
 * edits cost O(1) each without reference counts, and an old version is copied only if it is used again.
 */
class Version {
  newer: Version | undefined = undefined;
  undoIndex = 0;
  undoValue: Value = '';

  constructor(
    /** Edits since the array was last copied, which bounds what a forgotten old version keeps alive. */
    public edits: number,
  ) {}

  restore(latest: readonly Value[], start: number, end: number): Value[] {
    const undos: Version[] = [];
    for (let version: Version = this; version.newer; version = version.newer) undos.push(version);
    const items = latest.slice(start, end);
    for (const { undoIndex, undoValue } of undos.reverse())
      if (undoIndex >= start && undoIndex < end) items[undoIndex - start] = undoValue;
    return items;
  }
}

/** The edit count of an array that is shared, which forces the next edit to copy it. */
export const SHARED = 2 ** 29;
/** The version of every array that has been shared from the start. */
const FROZEN = new Version(SHARED);
/** The version of every transient: a list that only one local variable refers to, and so can be edited in place. */
const TRANSIENT = new Version(SHARED);

const LONG = 4096;

/** What a loop needs of a list. */
export interface Sequence {
  readonly length: number;
  at(index: number): Value | undefined;
}

/** An immutable list: `length` items of a version of an array, from `offset` on. */
export class TclList implements TclObject {
  private spelling: string | undefined = undefined;
  /** Whether it needs braces as an element of another list. Set only once its string was generated from its items. */
  private needsBraces: boolean | undefined = undefined;
  /** This list read as a dictionary, once it has been. */
  asDict: ListLike | undefined = undefined;

  private constructor(
    private items: Value[],
    private version: Version,
    private offset: number,
    public length: number,
  ) {}

  static readonly EMPTY = TclList.of([]);

  /** Never changes `items`; nor may the caller, afterwards. */
  static of(items: readonly Value[], spelling?: string): TclList {
    checkListLength(items.length);
    const list = new TclList(items as Value[], FROZEN, 0, items.length);
    list.spelling = spelling;
    return list;
  }

  /** Takes over an array that no one else has, so that the first edit need not copy it. */
  static owning(items: Value[]): TclList {
    checkListLength(items.length);
    return new TclList(items, new Version(0), 0, items.length);
  }

  static joining(lists: readonly TclList[]): TclList {
    let length = 0;
    for (const each of lists) length += each.length;
    checkListLength(length);
    const joined = new Array<Value>(length);
    let to = 0;
    for (const each of lists) {
      const items = each.current();
      for (let at = each.offset, end = at + each.length; at < end; at++) joined[to++] = items[at] as Value;
    }
    return TclList.owning(joined);
  }

  /** It was not read from a string, so nothing is lost by using its items as they are. */
  get isPure(): boolean {
    return this.spelling === undefined || this.needsBraces !== undefined;
  }

  private own(items: Value[]): void {
    this.items = items;
    this.version = new Version(0);
    this.offset = 0;
  }

  /** May change `offset`. */
  private current(): Value[] {
    if (this.version.newer !== undefined) this.restore();
    return this.items;
  }

  private restore(): void {
    this.own(this.version.restore(this.items, this.offset, this.offset + this.length));
  }

  at(index: number): Value | undefined {
    return index >= 0 && index < this.length ? this.current()[this.offset + index] : undefined;
  }

  /** A new array of the items from `start` up to `end`, both within the list. */
  slice(start = 0, end = this.length): Value[] {
    return this.current().slice(this.offset + start, this.offset + end);
  }

  /** All items, safe to hold while scripts run. The next edit pays for that with a copy: for a few items, use `at`. */
  elements(): readonly Value[] {
    if (this.current().length !== this.length) this.own(this.slice());
    this.version.edits = SHARED;
    return this.items;
  }

  /** The position of the first item from `start` on that is spelled as `value` is, or -1. */
  indexOf(value: Value, start = 0): number {
    const items = this.current();
    const spelling = text(value);
    const number = Number(spelling);
    for (let at = start; at < this.length; at++) {
      const item = items[this.offset + at] as Value;
      if (typeof item === 'number' ? item === number && `${item}` === spelling : text(item) === spelling) return at;
    }
    return -1;
  }

  /** This list with one item replaced, or added when `index` is its length. */
  with(index: number, value: Value): TclList {
    const length = index < this.length ? this.length : this.length + 1;
    checkListLength(length);
    let items = this.current();
    let { version, offset } = this;
    if (version.edits > length * 2 + 16) {
      items = this.slice();
      version = new Version(0);
      offset = 0;
    } else if (offset + index < items.length) {
      version.undoIndex = offset + index;
      version.undoValue = items[offset + index] as Value;
      version.newer = new Version(version.edits + 1);
      version = version.newer;
    }
    items[offset + index] = value;
    return new TclList(items, version, offset, length);
  }

  /** Like `with`, when the result replaces this list in its variable. The result may be transient. */
  withInPlace(index: number, value: Value): TclList {
    if (this.version !== TRANSIENT) return this.withBecomingTransient(index, value);
    if (index < this.length) this.items[index] = value;
    else {
      checkListLength(index + 1);
      this.length = this.items.push(value);
    }
    this.asDict = this.spelling = this.needsBraces = undefined;
    return this;
  }

  /** A transient needs its own array. A long list is copied only after enough edits to repay that. */
  private withBecomingTransient(index: number, value: Value): TclList {
    if (this.version.edits >= this.length >> 2)
      return new TclList(this.slice(), TRANSIENT, 0, this.length).withInPlace(index, value);
    // Appends to a long list do not count: the copy would cost more in memory than it saves in time.
    if (index === this.length && index < LONG) this.version.edits++;
    return this.with(index, value);
  }

  /** Makes a transient immutable again. Call this before anything but its variable refers to it. */
  persist(): void {
    if (this.version === TRANSIENT) this.version = new Version(0);
  }

  append(value: Value): TclList {
    return this.with(this.length, value);
  }

  appendAll(values: readonly Value[]): TclList {
    if (values.length > this.length + 16) {
      checkListLength(this.length + values.length);
      return list(this.slice().concat(values));
    }
    let longer: TclList = this;
    for (const value of values) longer = longer.append(value);
    return longer;
  }

  /** The items from `start` up to `end`. Dropping a few is amortised O(1), so a list can be a stack or a queue. */
  range(start: number, end: number): TclList {
    const items = this.current();
    const length = end - start;
    const keepsTooMuch = length * 2 < items.length;
    if (keepsTooMuch) return new TclList(this.slice(start, end), new Version(0), 0, length);
    return new TclList(items, this.version, this.offset + start, length);
  }

  toString(): string {
    // Inner lists come first, and without recursion, since nesting has no limit.
    const pending: TclList[] = [this];
    for (let next = pending.at(-1); next; next = pending.at(-1)) {
      next.spelling ??= next.spell(pending);
      if (next.spelling !== undefined) pending.pop();
    }
    return this.spelling as string;
  }

  /** Undefined if some inner lists have no string yet. It adds those to `pending`. */
  private spell(pending: TclList[]): string | undefined {
    const items = this.slice();
    const waiting = pending.length;
    let isFlat = true;
    for (const item of items) {
      const inner = canonicalList(item);
      if (inner) isFlat = false;
      if (inner && inner.spelling === undefined) pending.push(inner);
    }
    if (pending.length > waiting) return undefined;
    // Unlike `join`, `+` does not copy the inner lists' strings at each level.
    let spelling = isFlat ? joinList(items) : '';
    for (let at = 0; !isFlat && at < items.length; at++) {
      const item = items[at] as Value;
      spelling += (at > 0 ? ' ' : '') + (canonicalList(item)?.asElement() ?? quoteElement(text(item), at === 0));
    }
    const only = items.length === 1 ? (items[0] as Value) : undefined;
    this.needsBraces = only === undefined || spelling.length !== text(only).length;
    return spelling;
  }

  /** Braces always suit a canonical list, so its string need not be scanned. */
  private asElement(): string {
    return this.needsBraces ? `{${this.spelling}}` : (this.spelling as string);
  }
}

inherit(TclList, TclObject);

function canonicalList(value: Value): TclList | undefined {
  const asList = value instanceof ListLike ? value.toList() : value;
  return asList instanceof TclList && asList.isPure ? asList : undefined;
}

/** A parsed form that can give its list without going through its string. */
export abstract class ListLike extends TclObject {
  abstract readonly size: number;
  abstract toList(): TclList;
}

export function list(items: readonly Value[]): TclList {
  return TclList.of(items);
}

const parseList = memoize((source) => TclList.of(splitList(source).map(keyOf), source), true);

export function toList(value: Value): TclList {
  return value instanceof TclList ? value : convertToList(value);
}

function convertToList(value: Value): TclList {
  if (typeof value === 'string') return parseList(value);
  if (value instanceof ListLike) return value.toList();
  return typeof value === 'object' && !(value instanceof TclDouble) ? parseList(text(value)) : TclList.of([value]);
}

/** Tests for the empty string without generating the string of a list or a dictionary. */
export function isEmptyText(value: Value): boolean {
  if (typeof value !== 'object') return value === '';
  return (
    !(value instanceof ListLike ? value.size > 0 : value instanceof TclList && value.length > 0) && text(value) === ''
  );
}

export function isList(value: Value): boolean {
  try {
    toList(value);
    return true;
  } catch (thrown) {
    if (thrown instanceof TclError) return false;
    throw thrown;
  }
}

export function elements(value: Value): readonly Value[] {
  return toList(value).elements();
}

function trimForConcat(piece: string): string {
  let start = 0;
  let end = piece.length;
  while (start < end && isSpace(piece.charCodeAt(start))) start++;
  while (end > start && isSpace(piece.charCodeAt(end - 1))) end--;
  // A space after a backslash belongs to the last element.
  if (end < piece.length && end > start && piece[end - 1] === '\\') end++;
  return piece.slice(start, end);
}

/** What `concat` does, and with it `eval`, `uplevel` and `expr`. */
export function concat(values: readonly Value[]): Value {
  // A leading `#` is quoted in a list's string, and would lose its quoting further on in a longer list.
  const staysAsItIs = (value: Value, position: number): boolean => {
    const first = value instanceof TclList && position > 0 ? value.at(0) : undefined;
    return (
      value === '' || (value instanceof TclList && value.isPure && !(typeof first === 'string' && first[0] === '#'))
    );
  };
  if (values.every(staysAsItIs)) return TclList.joining(values.map(toList));
  return values
    .map((value) => trimForConcat(text(value)))
    .filter((piece) => piece !== '')
    .join(' ');
}
