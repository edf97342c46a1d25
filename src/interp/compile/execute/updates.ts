import { dictOrEmpty, dictSet } from '../../builtins/collections/nested-dicts.js';
import { listSet } from '../../builtins/collections/nested-lists.js';
import { add } from '../../expr/arithmetic.js';
import type { TclDict } from '../../values/dict.js';
import { appended } from '../../values/growing-text.js';
import { TclList, toList } from '../../values/list.js';
import { asInteger } from '../../values/numbers.js';
import { asIndex } from '../../values/position.js';
import type { Value } from '../../values/value.js';

// The new value of a variable, in the usual case of each command that changes one. In any other they give undefined.
// `old` is undefined if the variable is not set. With `mayDraft`, nothing but the variable gets the result.

type Old = Value | undefined;

export function increment(old: Old, step: Value): Value | undefined {
  const [augend, addend] = [asInteger(old ?? 0), asInteger(step)];
  return augend === undefined || addend === undefined ? undefined : add(augend, addend);
}

export function appendText(old: Old, piece: string): Value {
  return appended(old ?? '', piece);
}

function withItem(items: TclList, mayDraft: boolean, index: number, item: Value): TclList {
  return mayDraft ? items.revise(index, item) : items.with(index, item);
}

export function appendItem(old: Old, mayDraft: boolean, item: Value): Value {
  const items = old === undefined || old === '' ? TclList.EMPTY : toList(old);
  return withItem(items, mayDraft, items.length, item);
}

export function appendItems(old: Old, mayDraft: boolean, added: readonly Value[]): Value {
  let items: Value = old ?? '';
  for (const item of added) items = appendItem(items, mayDraft, item);
  return items;
}

/** Of an item that is there, or -1. */
function positionIn({ length }: TclList, index: Value): number {
  const position = typeof index === 'number' ? index : (asIndex(index, length - 1) ?? -1);
  return position < length ? position : -1;
}

export function setItem(old: Old, mayDraft: boolean, index: Value, item: Value): Value | undefined {
  if (old === undefined) return undefined;
  const items = toList(old);
  const position = positionIn(items, index);
  return position < 0 ? undefined : withItem(items, mayDraft, position, item);
}

export function setNestedItem(old: Old, mayDraft: boolean, index: Value, rest: readonly Value[], item: Value): Old {
  if (old === undefined) return undefined;
  const items = toList(old);
  const position = positionIn(items, index);
  return position < 0
    ? undefined
    : withItem(items, mayDraft, position, listSet(items.at(position) as Value, rest, item));
}

function withEntry(dictionary: TclDict, mayDraft: boolean, key: Value, value: Value): TclDict {
  return mayDraft ? dictionary.revise(key, value) : dictionary.with(key, value);
}

export function setEntry(old: Old, mayDraft: boolean, key: Value, value: Value): Value {
  return withEntry(dictOrEmpty(old), mayDraft, key, value);
}

export function setNestedEntry(old: Old, mayDraft: boolean, key: Value, rest: readonly Value[], value: Value): Value {
  const dictionary = dictOrEmpty(old);
  return withEntry(dictionary, mayDraft, key, dictSet(dictionary.get(key), rest, value));
}

export function incrementEntry(old: Old, mayDraft: boolean, key: Value, step: Value = 1): Value | undefined {
  if (typeof step !== 'number') return undefined;
  const dictionary = dictOrEmpty(old);
  const count = dictionary.get(key) ?? 0;
  return typeof count === 'number' ? withEntry(dictionary, mayDraft, key, add(count, step)) : undefined;
}

export function appendToEntry(old: Old, mayDraft: boolean, key: Value, item: Value): Value {
  const dictionary = dictOrEmpty(old);
  return withEntry(dictionary, mayDraft, key, appendItem(dictionary.get(key), false, item));
}

export function removeEntry(old: Old, _mayDraft: boolean, key: Value): Value {
  return dictOrEmpty(old).without(key);
}
