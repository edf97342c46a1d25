import { endsLikeElement } from '../../runtime/lookup.js';
import { type TclList, toList } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { findOther } from '../execute/links.js';
import * as updates from '../execute/updates.js';
import type { Operand } from '../translate/builder.js';
import { isSafeInteger } from '../translate/operators.js';
import {
  type Argument,
  arrayOf,
  type Call,
  type Inliner,
  literalOf,
  type Translator,
} from '../translate/translator.js';
import { literalsOf, type Target, target } from './operands.js';

type FastPath = (translator: Translator, variable: Target, args: readonly Operand[], call: Call) => string;

/** A command whose first argument names a variable, and which takes from `min` to `max` more. */
function onVariable(min: number, max: number, fastPath: FastPath): Inliner {
  return (translator, call) => {
    const [first, ...rest] = call.args;
    const variable = rest.length >= min && rest.length <= max ? target(translator, first) : undefined;
    if (!variable) return undefined;
    const args = translator.arguments(rest);
    return translator.attempt(call, [variable.word, ...args], fastPath(translator, variable, args, call));
  };
}

const codesOf = (operands: readonly Operand[]): string[] => operands.map(({ code }) => code);

type Update = (...args: never[]) => Value | undefined;
type Edit = readonly [helper: Update, ...args: string[]];

/** A command that edits the list or the dictionary in a variable. */
function editing(min: number, max: number, choose: (args: readonly Operand[]) => Edit, mayCreate = true): Inliner {
  return onVariable(min, max, (translator, variable, args, { isUsed }) => {
    const [helper, ...words] = choose(args);
    const allowTransient = `${!isUsed && translator.variables.allowTransient(variable)}`;
    const change = (old: string): string => translator.apply(helper, old, allowTransient, ...words);
    return translator.fallible(translator.variables.update(variable, change, mayCreate));
  });
}

/** For `lset` and `dict set`, which take a path of one step or more, and then a value. */
function atPath(simple: Update, nested: Update): (args: readonly Operand[]) => Edit {
  return (args) =>
    args.length === 2
      ? [simple, ...codesOf(args)]
      : [nested, `${args[0]?.code}`, arrayOf(args.slice(1, -1)), `${args.at(-1)?.code}`];
}

function itemsAfter(items: TclList, count: number): Value {
  return count < items.length ? items.range(count, items.length) : '';
}

export const variableInliners: Record<string, Inliner> = {
  set: onVariable(0, 1, ({ variables }, variable, [value]) =>
    value ? variables.assign(variable, value.code) : variables.value(variable),
  ),
  incr: onVariable(0, 1, (translator, variable, [{ code: step } = translator.literal(1)]) => {
    const change = (old: string): string =>
      `typeof(x=${old})==='number'&&typeof ${step}==='number'&&${isSafeInteger(`x+${step}`)}?x:${translator.apply(updates.increment, old, step)}`;
    return translator.fallible(translator.variables.update(variable, change));
  }),
  append: onVariable(1, Infinity, (translator, variable, pieces) => {
    const joined = pieces.map((piece) => translator.text(piece)).join('+');
    const change = (old: string): string => translator.apply(updates.appendText, old, joined);
    return translator.fallible(translator.variables.update(variable, change));
  }),
  lappend: editing(1, Infinity, (items) =>
    items.length === 1 ? [updates.appendItem, ...codesOf(items)] : [updates.appendItems, arrayOf(items)],
  ),
  lset: editing(2, Infinity, atPath(updates.setItem, updates.setNestedItem), false),
  'dict set': editing(2, Infinity, atPath(updates.setEntry, updates.setNestedEntry)),
  'dict incr': editing(1, 2, (args) => [updates.incrementEntry, ...codesOf(args)]),
  'dict lappend': editing(2, 2, (args) => [updates.appendToEntry, ...codesOf(args)]),
  'dict unset': editing(1, 1, (args) => [updates.removeEntry, ...codesOf(args)]),
  'info exists': onVariable(0, 0, ({ variables }, variable) => variables.exists(variable)),
  unset: (translator, call) => {
    const [name, excess] = plainNames(call.args) ?? [];
    if (name === undefined || name.startsWith('-') || excess !== undefined) return undefined;
    return translator.attempt(
      call,
      translator.arguments(call.args),
      translator.variables.unset({ name, index: undefined }),
    );
  },
  // Stops at the first variable that it cannot set. The real command then sets the earlier ones again, harmlessly.
  lassign: (translator, call) => {
    const names = plainNames(call.args.slice(1));
    if (!names?.length) return undefined;
    const args = translator.arguments(call.args);
    const assigned = names.map((name, at) =>
      translator.variables.assign({ name, index: undefined }, `z.at(${at})??''`),
    );
    const rest = call.isUsed ? translator.apply(itemsAfter, 'z', `${names.length}`) : "''";
    const code = `${assigned.map((each) => `(${each})!==undefined`).join('&&')}?${rest}:undefined`;
    return translator.attempt(
      call,
      args,
      translator.fallible(`z=${translator.apply(toList, `${args[0]?.code}`)},${code}`),
    );
  },
  global: declaring('i.global'),
  variable: declaring('n', 1),
  upvar: (translator, call) => {
    const first = call.args.length % 2;
    const level = first ? literalOf(call.args[0]) : 1;
    const locals = plainNames(call.args.slice(first).filter((_, at) => at % 2 === 1));
    if (!USUAL_LEVELS.includes(level) || !locals?.length || !translator.variables.haveSlots) return undefined;
    const args = translator.arguments(call.args);
    const own = translator.isFrameless ? 'undefined' : 'f';
    const frame = level === 1 ? translator.variables.callersFrame() : level === 0 ? own : 'i.globalFrame';
    const other = (at: number): string => translator.apply(findOther, frame, `${args[first + at * 2]?.code}`);
    return translator.attempt(call, args, linking(translator, locals, other));
  },
};

const USUAL_LEVELS: readonly (Value | undefined)[] = [0, 1, '#0'];

/** Undefined unless they are all literal, unqualified names of scalars. */
export function plainNames(args: readonly Argument[]): string[] | undefined {
  const names = literalsOf(args)?.map(text);
  return names?.some((name) => name.includes('::') || endsLikeElement(name)) ? undefined : names;
}

/** Stops at the first link that it cannot make. The command then makes the earlier ones again, which does no harm. */
function linking(translator: Translator, locals: readonly string[], other: (at: number) => string): string {
  return `${locals.map((name, at) => translator.variables.link(name, other(at))).join('&&')}?'':undefined`;
}

function declaring(namespace: string, maxArgs = Infinity): Inliner {
  return (translator, call) => {
    const names = plainNames(call.args);
    if (!names?.length || names.length > maxArgs || !translator.variables.haveSlots) return undefined;
    const other = (at: number): string => `${namespace}.variables.get(${translator.constant(names[at])})`;
    return translator.attempt(call, translator.arguments(call.args), linking(translator, names, other));
  };
}
