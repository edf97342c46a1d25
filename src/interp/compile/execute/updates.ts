import { dictOrEmpty, dictSet } from '../../builtins/collections/nested-dicts.js';
import { listSet } from '../../builtins/collections/nested-lists.js';
import { add } from '../../expr/arithmetic.js';
import type { TclDict } from '../../values/dict.js';
import { appended } from '../../values/growing-text.js';
import { TclList, toList } from '../../values/list.js';
import { asInteger } from '../../values/numbers.js';
import { asIndex } from '../../values/position.js';
import type { Value } from '../../values/value.js';

// Fast paths of the commands that update a variable. Each returns the new value, or undefined on a miss. `old` is
// undefined if the variable is not set. `allowTransient` means that only the variable will refer to the result.

type Old = Value | undefined;

export function increment(old: Old, step: Value): Value | undefined {
  const [augend, addend] = [asInteger(old ?? 0), asInteger(step)];
  return augend === undefined || addend === undefined ? undefined : add(augend, addend);
}

export function appendText(old: Old, piece: string): Value {
  return appended(old ?? '', piece);
}

function withItem(items: TclList, allowTransient: boolean, index: number, item: Value): TclList {
  return allowTransient ? items.withInPlace(index, item) : items.with(index, item);
}

export function appendItem(old: Old, allowTransient: boolean, item: Value): Value {
  const items = old === undefined || old === '' ? TclList.EMPTY : toList(old);
  return withItem(items, allowTransient, items.length, item);
}

export function appendItems(old: Old, allowTransient: boolean, added: readonly Value[]): Value {
  let items: Value = old ?? '';
  for (const item of added) items = appendItem(items, allowTransient, item);
  return items;
}

/** The position of an existing item, or -1. */
function positionIn({ length }: TclList, index: Value): number {
  const position = typeof index === 'number' ? index : (asIndex(index, length - 1) ?? -1);
  return position < length ? position : -1;
}

export function setItem(old: Old, allowTransient: boolean, index: Value, item: Value): Value | undefined {
  if (old === undefined) return undefined;
  const items = toList(old);
  const position = positionIn(items, index);
  return position < 0 ? undefined : withItem(items, allowTransient, position, item);
}

export function setNestedItem(
  old: Old,
  allowTransient: boolean,
  index: Value,
  rest: readonly Value[],
  item: Value,
): Old {
  if (old === undefined) return undefined;
  const items = toList(old);
  const position = positionIn(items, index);
  return position < 0
    ? undefined
    : withItem(items, allowTransient, position, listSet(items.at(position) as Value, rest, item));
}

function withEntry(dictionary: TclDict, allowTransient: boolean, key: Value, value: Value): TclDict {
  return allowTransient ? dictionary.withInPlace(key, value) : dictionary.with(key, value);
}

export function setEntry(old: Old, allowTransient: boolean, key: Value, value: Value): Value {
  return withEntry(dictOrEmpty(old), allowTransient, key, value);
}

export function setNestedEntry(
  old: Old,
  allowTransient: boolean,
  key: Value,
  rest: readonly Value[],
  value: Value,
): Value {
  const dictionary = dictOrEmpty(old);
  return withEntry(dictionary, allowTransient, key, dictSet(dictionary.get(key), rest, value));
}

export function incrementEntry(old: Old, allowTransient: boolean, key: Value, step: Value = 1): Value | undefined {
  if (typeof step !== 'number') return undefined;
  const dictionary = dictOrEmpty(old);
  const count = dictionary.get(key) ?? 0;
  return typeof count === 'number' ? withEntry(dictionary, allowTransient, key, add(count, step)) : undefined;
}

export function appendToEntry(old: Old, allowTransient: boolean, key: Value, item: Value): Value {
  const dictionary = dictOrEmpty(old);
  return withEntry(dictionary, allowTransient, key, appendItem(dictionary.get(key), false, item));
}

export function removeEntry(old: Old, _allowTransient: boolean, key: Value): Value {
  return dictOrEmpty(old).without(key);
}
