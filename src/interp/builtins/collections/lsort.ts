import type { Interp } from '../../interp.js';
import { logCall } from '../../runtime/activation.js';
import { command } from '../../runtime/command.js';
import { budget, yieldToEventLoop } from '../../runtime/driver.js';
import { afterWaiting, type Eval, isEval } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { elements, list, toList } from '../../values/list.js';
import { toInt32 } from '../../values/numbers.js';
import { toIndex } from '../../values/position.js';
import type { Value } from '../../values/value.js';
import { withoutYielding } from '../language/coroutines.js';
import { Comparer, toOrder } from './comparer.js';
import { mergeSort } from './merge-sort.js';
import { Merger } from './merger.js';
import { type Collation, missingArgument, orderingOf, readIndexOption, type SortKey, select } from './ordering.js';

const OPTIONS = [
  '-ascii',
  '-command',
  '-decreasing',
  '-dictionary',
  '-increasing',
  '-index',
  '-indices',
  '-integer',
  '-nocase',
  '-real',
  '-stride',
  '-unique',
] as const;

class SortOptions {
  collation: Collation = '-ascii';
  comparer: Value | undefined = undefined;
  direction = 1;
  path: readonly Value[] = [];
  stride = 1;
  readonly flags = new Set<'-indices' | '-nocase' | '-unique'>();

  constructor(words: readonly Value[]) {
    for (let at = 0; at < words.length; at++) {
      const option = choose(words[at] as Value, OPTIONS);
      switch (option) {
        case '-command':
          this.comparer = words[++at];
          if (this.comparer === undefined)
            throw missingArgument('"-command" option must be followed by comparison command');
          break;
        case '-decreasing':
        case '-increasing':
          this.direction = option === '-increasing' ? 1 : -1;
          break;
        case '-index':
          this.path = readIndexOption(words[++at]);
          break;
        case '-stride':
          this.stride = readStride(words[++at]);
          break;
        case '-indices':
        case '-nocase':
        case '-unique':
          this.flags.add(option);
          break;
        default:
          this.collation = option;
          this.comparer = undefined;
      }
    }
  }
}

function readStride(argument: Value | undefined): number {
  if (argument === undefined) throw missingArgument('"-stride" option must be followed by stride length');
  const stride = toInt32(argument);
  if (stride < 2) throw new TclError('stride length must be at least 2', 'TCL OPERATION LSORT BADSTRIDE');
  return stride;
}

/** A function from the number of a group to the value that it is sorted by. */
function selector(items: readonly Value[], { stride, path }: SortOptions): (group: number) => Value {
  if (stride === 1) return (group) => select(items[group] as Value, path);
  if (items.length % stride !== 0)
    throw new TclError('list size must be a multiple of the stride length', 'TCL OPERATION LSORT BADSTRIDE');
  const [first = 0, ...rest] = path;
  const offset = toIndex(first, stride - 1);
  if (offset < 0 || offset >= stride) {
    const message = 'when used with "-stride", the leading "-index" value must be within the group';
    throw new TclError(message, 'TCL OPERATION LSORT BADINDEX');
  }
  return (group) => select(items[group * stride + offset] as Value, rest);
}

function sortByKeys(groups: number[], sortValue: (group: number) => Value, options: SortOptions): number[] {
  const { direction, collation, flags } = options;
  const { keyOf, compare } = orderingOf(collation, flags.has('-nocase'));
  const keys = groups.map((group) => keyOf(sortValue(group)));
  const sorted = mergeSort(groups, keys, collation === '-dictionary' ? compare : undefined, direction);
  if (!flags.has('-unique')) return sorted;
  const keyAt = (at: number): SortKey => keys[sorted[at] as number] as SortKey;
  return sorted.filter((_, at) => at === sorted.length - 1 || compare(keyAt(at), keyAt(at + 1)) !== 0);
}

function* sortByCommand(
  interp: Interp,
  prefix: readonly Value[],
  values: Value[],
  { direction, flags }: SortOptions,
): Eval<ArrayLike<number>> {
  const merger = new Merger(values, flags.has('-unique'));
  const comparer = new Comparer(interp, prefix);
  while (comparer.compareFrameless(merger, direction)) {
    const result = comparer.call(merger.earlier, merger.later);
    const outcome = isEval(result) ? yield* result : result;
    if (outcome instanceof TclError) logCall(outcome, comparer.words);
    merger.settle(toOrder(outcome) * direction);
    if (--budget.left <= 0) yield* yieldToEventLoop();
  }
  return merger.result;
}

function arrange(items: readonly Value[], groups: ArrayLike<number>, { stride, flags }: SortOptions): Value {
  const wantsIndices = flags.has('-indices');
  const sorted = new Array<Value>(groups.length * stride);
  for (let to = 0, rank = 0; rank < groups.length; rank++)
    for (let at = (groups[rank] as number) * stride, end = at + stride; at < end; at++)
      sorted[to++] = wantsIndices ? at : (items[at] as Value);
  return list(sorted);
}

/** Equal numbers cannot be told apart, so these need no stable sort. */
function isPlainIntegerSort(
  items: Value[],
  { collation, comparer, path, stride, flags }: SortOptions,
): items is number[] {
  const isPlain = collation === '-integer' && comparer === undefined && path.length === 0 && stride === 1;
  return isPlain && flags.size === 0 && items.every((item) => typeof item === 'number');
}

export const lsortCommand = command('lsort', '?-option value ...? list', (interp, args) => {
  const options = new SortOptions(args.slice(0, -1));
  const items = toList(args.at(-1) as Value).slice();
  const prefix = options.comparer === undefined ? undefined : elements(options.comparer);
  if (items.length === 0) return '';
  if (isPlainIntegerSort(items, options)) {
    const ascending = Float64Array.from(items).sort();
    const last = items.length - 1;
    return list(items.map((_, at) => ascending[options.direction > 0 ? at : last - at] as number));
  }
  const sortValue = selector(items, options);
  const groups: number[] = [];
  while (groups.length * options.stride < items.length) groups.push(groups.length);
  if (!prefix) return arrange(items, sortByKeys(groups, sortValue, options), options);
  const sorting = withoutYielding(interp, sortByCommand(interp, prefix, groups.map(sortValue), options));
  return afterWaiting(sorting, (sorted) => arrange(items, sorted, options));
});
