import { DeviceError, quote } from '../../device/common/errors.js';
import { didYouMean } from '../../device/common/suggest.js';
import type { Core } from '../../device/target/core.js';
import { alternatives } from '../../interp/values/choice.js';
import { text, type Value } from '../../interp/values/value.js';
import { isOptional, isRepeated, type Param, type Params } from './params.js';
import { optionsMeant, wasReleasedWithoutOptions } from './prefixes.js';
import { type Signature, usageOf } from './record.js';

const MAX_LISTED = 12;

/** A form, and the words that each of its arguments and options got. */
export interface Match<Form extends Signature> {
  readonly form: Form;
  readonly given: ReadonlyMap<string, readonly Value[]>;
}

function nameWords({ name }: Signature): string[] {
  return name.split(' ');
}

/** Where a command has no options, a word with a dash is data. A negative number always is, as is all after `--`. */
function splitOptions(
  command: string,
  words: readonly Value[],
  known: Params,
): { positional: Value[]; options: Map<string, Value[]> } {
  const names = Object.keys(known);
  const positional: Value[] = [];
  const options = new Map<string, Value[]>();
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as Value;
    if (names.length > 0 && word === '--') return { positional: [...positional, ...words.slice(at + 1)], options };
    if (names.length === 0 || typeof word !== 'string' || !/^-[a-zA-Z]/.test(word)) {
      positional.push(word);
      continue;
    }
    const [name, otherMatch] = optionsMeant(command, word.slice(1), names);
    if (name === undefined && wasReleasedWithoutOptions(command)) {
      positional.push(word);
      continue;
    }
    if (name === undefined || otherMatch !== undefined) {
      const choices = alternatives(names.map((each) => `-${each}`));
      throw new DeviceError('USAGE', `${otherMatch ? 'ambiguous' : 'bad'} option ${quote(word)}: must be ${choices}`);
    }
    const { placeholder } = known[name] as Param<unknown>;
    const value = placeholder ? words[++at] : word;
    if (value === undefined)
      throw new DeviceError('USAGE', `option -${name} needs a value: write -${name} ${placeholder}`);
    options.set(name, [value]);
  }
  return { positional, options };
}

/** Undefined if the words do not fit the arguments. */
function bindArguments(words: readonly Value[], args: Params): Map<string, readonly Value[]> | undefined {
  const given = new Map<string, readonly Value[]>();
  let at = 0;
  for (const [name, param] of Object.entries(args)) {
    const taken = words.slice(at, isRepeated(param) ? undefined : at + 1);
    if (taken[0] === undefined ? !isOptional(param) : param.takes === 'keyword' && text(taken[0]) !== param.placeholder)
      return undefined;
    given.set(name, taken);
    at += taken.length;
  }
  return at === words.length ? given : undefined;
}

function unknownWord(word: string, choices: readonly string[], before: string): DeviceError {
  const names = [...new Set(choices)].sort();
  const listing = names.length > MAX_LISTED ? 'see "help"' : `must be ${alternatives(names)}`;
  const advice = didYouMean(word, names, listing);
  return new DeviceError('USAGE', `unknown subcommand ${quote(before + word)}; ${advice}`);
}

/** Of the forms of one command, those with the longest name that the words begin with. */
function named<Form extends Signature>(forms: readonly Form[], words: readonly Value[]): Form[] {
  const matching = forms.filter((form) => nameWords(form).every((name, at) => name === text(words[at] ?? '')));
  const longest = Math.max(...matching.map((form) => nameWords(form).length));
  return matching.filter((form) => nameWords(form).length === longest);
}

/** Finds the first form that the words fit. `prefix` is what a usage error shows before a form's name. */
export function match<Form extends Signature>(
  forms: readonly Form[],
  words: readonly Value[],
  prefix: string,
): Match<Form> {
  const first = text(words[0] ?? '');
  const family = forms.filter(({ name }) => name === first || name.startsWith(`${first} `));
  const longer = forms.find(({ name }) => name.endsWith(` ${first}`) && name.startsWith('cmd '));
  if (family.length === 0 && longer)
    throw new DeviceError('USAGE', `unknown subcommand ${quote(first)}; did you mean "${longer.name}"?`);
  if (family.length === 0)
    throw unknownWord(
      first,
      forms.map((form) => nameWords(form)[0] ?? ''),
      '',
    );
  const isLiteral = named(family, words).some(({ takesDash }) => takesDash);
  const known: Params = isLiteral ? {} : Object.assign({}, ...family.map((form) => form.options));
  const { positional, options } = splitOptions(first, words, known);
  const candidates = named(family, positional);
  if (candidates.length === 0 && positional[1] !== undefined)
    throw unknownWord(
      text(positional[1]),
      family.map((form) => nameWords(form)[1] ?? ''),
      `${first} `,
    );
  for (const form of candidates) {
    const given = bindArguments(positional.slice(nameWords(form).length), form.args ?? {});
    const hasOptions = [...options.keys()].every((name) => form.options?.[name]);
    if (given && hasOptions && (options.size > 0 || !form.needsOption))
      return { form, given: new Map([...given, ...options]) };
  }
  // Also suggest forms with one more word in their name: `bkpt main` lacks only `add`.
  const isBare = candidates[0]?.name === first;
  const lackingWord = family.filter(
    (form) => isBare && form.name !== first && bindArguments(positional.slice(1), form.args ?? {}),
  );
  const likely = candidates.filter((form) => options.size > 0 || !form.needsOption);
  const usages = (likely.length > 0 ? [...lackingWord, ...likely] : family).map(
    (form) => `"${prefix}${usageOf(form)}"`,
  );
  throw new DeviceError('USAGE', `wrong # args: should be ${alternatives(usages)}`);
}

export async function readValues({ form, given }: Match<Signature>, core?: Core): Promise<Record<string, unknown>> {
  const values: Record<string, unknown> = {};
  for (const [name, param] of Object.entries({ ...form.args, ...form.options }))
    values[name] = await param.parse(given.get(name) ?? [], core);
  return values;
}
