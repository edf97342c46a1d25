import { assignAll, readVariable, writeVariable } from '../../runtime/access.js';
import { command } from '../../runtime/command.js';
import { andThen } from '../../runtime/fiber.js';
import { parseVariableName } from '../../runtime/lookup.js';
import { isAscii } from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { concat, list, TclList, toList } from '../../values/list.js';
import { checkListLength, MAX_LIST_LENGTH } from '../../values/list-length.js';
import { toInt32 } from '../../values/numbers.js';
import { toIndex } from '../../values/position.js';
import { codeAt, lengthOf, text, type Value } from '../../values/value.js';
import { indexPath, listIndex, listPop, listSet, spliced } from './nested-lists.js';

function clamp(position: number, low: number, high: number): number {
  return Math.max(low, Math.min(position, high));
}

/** The part of a list from `first` to `last`, as a start and an end within it. */
function span({ length }: TclList, first: Value, last: Value): [number, number] {
  const start = clamp(toIndex(first, length - 1), 0, length);
  return [start, clamp(toIndex(last, length - 1) + 1, start, length)];
}

function repeat(countValue: Value, items: readonly Value[]): TclList {
  const count = toInt32(countValue);
  if (count < 0) throw new TclError(`bad count "${count}": must be integer >= 0`, 'TCL OPERATION LREPEAT NEGARG');
  const length = count * items.length;
  checkListLength(length);
  const repeated = new Array<Value>(length);
  for (let at = 0; at < length; at++)
    repeated[at] = (at < items.length ? items[at] : repeated[at - items.length]) as Value;
  return TclList.owning(repeated);
}

/** Up to this length, a loop takes less time than a call of V8's `split`. */
const SHORT_LENGTH = 60;

function splitAtCodes(source: string, separators: string): string[] {
  const pieces: string[] = [];
  const [length, count] = [lengthOf(source), lengthOf(separators)];
  let start = 0;
  for (let at = 0; at < length; at++) {
    const code = codeAt(source, at);
    let tried = 0;
    while (tried < count && codeAt(separators, tried) !== code) tried++;
    if (tried === count) continue;
    checkListLength(pieces.push(source.slice(start, at)));
    start = at + 1;
  }
  pieces.push(source.slice(start));
  return pieces;
}

function split(source: string, separators: string): string[] {
  if (source === '') return [];
  if (separators === '') {
    checkListLength(source.length);
    return [...source];
  }
  if (separators.length === 1 && source.length > SHORT_LENGTH) return source.split(separators, MAX_LIST_LENGTH + 1);
  if (isAscii(separators)) return splitAtCodes(source, separators);
  const pieces: string[] = [];
  let start = 0;
  let at = 0;
  for (const character of source) {
    at += character.length;
    if (!separators.includes(character)) continue;
    checkListLength(pieces.push(source.slice(start, at - character.length)));
    start = at;
  }
  pieces.push(source.slice(start));
  return pieces;
}

export const listCommands = [
  command('list', '?arg ...?', (_, args) => list(args)),
  command('llength', 'list', (_, [value]) => toList(value).length),
  command('concat', '?arg ...?', (_, args) => concat(args)),
  command('lindex', 'list ?index ...?', (_, args) => listIndex(args[0], indexPath(args.slice(1)))),
  command('lrange', 'list first last', (_, [value, first, last]) => {
    const items = toList(value);
    return items.range(...span(items, first, last));
  }),
  command('linsert', 'list index ?element ...?', (_, [value, index, ...added]) => {
    const items = toList(value);
    const position = clamp(toIndex(index, items.length), 0, items.length);
    return spliced(items, position, position, added);
  }),
  command('lreplace', 'list first last ?element ...?', (_, [value, first, last, ...added]) => {
    const items = toList(value);
    const [start, end] = span(items, first, last);
    // One item for another needs no copy of the list.
    const isSwap = added.length === 1 && end === start + 1;
    return isSwap ? items.with(start, added[0] as Value) : spliced(items, start, end, added);
  }),
  command('lset', 'listVar ?index? ?index ...? value', ({ frame }, args) => {
    const name = parseVariableName(args[0]);
    return andThen(readVariable(frame, name), (old) =>
      writeVariable(frame, name, listSet(old, indexPath(args.slice(1, -1)), args.at(-1) as Value)),
    );
  }),
  command('lpop', 'listvar ?index ...?', ({ frame }, [name, ...path]) =>
    andThen(readVariable(frame, parseVariableName(name)), (old) => {
      const { popped, rest } = listPop(old, path.length > 0 ? path : ['end']);
      return assignAll(frame, [[name, rest]], popped);
    }),
  ),
  command('lassign', 'list ?varName ...?', ({ frame }, [value, ...names]) => {
    const items = toList(value);
    const assignments = names.map((name, position) => [name, items.at(position) ?? ''] as const);
    return assignAll(frame, assignments, items.range(Math.min(names.length, items.length), items.length));
  }),
  command('lrepeat', 'count ?value ...?', (_, [count, ...items]) => repeat(count, items)),
  command('lreverse', 'list', (_, [value]) => {
    const items = toList(value);
    return items.length === 0 ? value : list(items.slice().reverse());
  }),
  command('join', 'list ?joinString?', (_, [value, separator = ' ']) => {
    const items = toList(value);
    return items.length === 1 ? (items.at(0) as Value) : items.slice().join(text(separator));
  }),
  command('split', 'string ?splitChars?', (_, [source, separators = ' \n\t\r']) =>
    list(split(text(source), text(separators))),
  ),
];
