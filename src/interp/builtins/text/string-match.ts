import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import { foldCase } from '../../values/characters.js';
import { chooseExactly } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { matchesGlob } from '../../values/glob.js';
import { elements } from '../../values/list.js';
import { toInt32 } from '../../values/numbers.js';
import { toIndex } from '../../values/position.js';
import { flag, text, type Value } from '../../values/value.js';
import { TextBuilder } from './text-builder.js';

/** Unlike most commands, these call a lone `-` bad and not ambiguous. */
function option<Name extends string>(value: Value, names: readonly Name[]): Name {
  const word = text(value);
  const name = word.length > 1 ? names.find((each) => each.startsWith(word)) : undefined;
  return name ?? chooseExactly(word, names);
}

function comparison(name: string, compare: (left: string, right: string) => number): Builtin {
  return command(name, '?-nocase? ?-length int? string1 string2', (_, args) => {
    const optionCount = args.length - 2;
    const left = text(args[optionCount] as Value);
    const right = text(args[optionCount + 1] as Value);
    let fold = asItIs;
    let length = -1;
    for (let at = 0; at < optionCount; at++) {
      if (option(args[at] as Value, ['-nocase', '-length']) === '-nocase') fold = foldCase;
      else if (++at < optionCount) length = toInt32(args[at] as Value);
      else throw new WrongArgs();
    }
    return length < 0
      ? compare(fold(left), fold(right))
      : compare(fold(left.slice(0, length)), fold(right.slice(0, length)));
  });
}

function asItIs(string: string): string {
  return string;
}

/** A command of the form `?-nocase? what string`. `fold` gives the form in which it compares strings. */
function matching(
  name: string,
  what: string,
  body: (operand: Value, subject: string, fold: (string: string) => string) => Value,
): Builtin {
  return command(name, `?-nocase? ${what} string`, (_, args) => {
    if (args.length === 2) return body(args[0] as Value, text(args[1] as Value), asItIs);
    option(args[0] as Value, ['-nocase']);
    return body(args[1] as Value, text(args[2] as Value), foldCase);
  });
}

interface Rule {
  readonly key: string;
  readonly replacement: string;
  /** Where the key next occurs. */
  next: number;
}

/** With more keys than this, it is quicker to look up each character than to ask every key after each replacement. */
const FEW_KEYS = 16;

function mapByInitials(rules: readonly Rule[], subject: string, searched: string): string {
  const byInitial: (Rule[] | undefined)[] = [];
  for (const rule of rules) {
    const initial = rule.key.charCodeAt(0);
    byInitial[initial] ??= [];
    byInitial[initial].push(rule);
  }
  const mapped = new TextBuilder();
  let from = 0;
  for (let at = 0; at < searched.length; ) {
    const rule = byInitial[searched.charCodeAt(at)]?.find(({ key }) => searched.startsWith(key, at));
    if (rule) {
      mapped.add(subject.slice(from, at) + rule.replacement);
      at += rule.key.length;
      from = at;
    } else at++;
  }
  return mapped.finish(subject.slice(from));
}

function mapString(charMap: Value, subject: string, fold: (string: string) => string): string {
  const pairs = elements(charMap);
  if (pairs.length % 2 !== 0) throw new TclError('char map list unbalanced', 'TCL OPERATION MAP UNBALANCED');
  const searched = fold(subject);
  // Only the keys that occur matter.
  const rules: Rule[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const key = fold(text(pairs[at] as Value));
    const next = key === '' ? -1 : searched.indexOf(key);
    if (next >= 0) rules.push({ key, replacement: text(pairs[at + 1] as Value), next });
  }
  if (rules.length > FEW_KEYS) return mapByInitials(rules, subject, searched);
  const mapped = new TextBuilder();
  for (let from = 0; ; ) {
    let first: Rule | undefined;
    for (const rule of rules) {
      if (rule.next >= 0 && rule.next < from) rule.next = searched.indexOf(rule.key, from);
      if (rule.next >= 0 && (first === undefined || rule.next < first.next)) first = rule;
    }
    if (first === undefined) return mapped.finish(subject.slice(from));
    mapped.add(subject.slice(from, first.next) + first.replacement);
    from = first.next + first.key.length;
  }
}

export const stringMatchParts = [
  comparison('compare', (left, right) => (left === right ? 0 : left < right ? -1 : 1)),
  comparison('equal', (left, right) => flag(left === right)),
  matching('match', 'pattern', (pattern, subject, fold) => flag(matchesGlob(fold(text(pattern)), fold(subject)))),
  matching('map', 'charMap', mapString),
  command('first', 'needleString haystackString ?startIndex?', (_, args) => {
    const needle = text(args[0]);
    const haystack = text(args[1]);
    const start = toIndex(args[2] ?? 0, haystack.length - 1);
    return needle === '' ? -1 : haystack.indexOf(needle, start);
  }),
  command('last', 'needleString haystackString ?startIndex?', (_, args) => {
    const needle = text(args[0]);
    const haystack = text(args[1]);
    const latest = toIndex(args[2] ?? 'end', haystack.length - 1) + 1 - needle.length;
    return needle === '' || latest < 0 ? -1 : haystack.lastIndexOf(needle, latest);
  }),
];
