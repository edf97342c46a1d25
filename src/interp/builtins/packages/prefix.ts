import { command, WrongArgs } from '../../runtime/command.js';
import { ensemble } from '../../runtime/ensemble.js';
import { alternatives, choose, completions } from '../../values/choice.js';
import { type Outcome, TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { completionOf } from '../language/errors.js';

function beginningWith(table: Value, prefix: Value): string[] {
  return elements(table)
    .map(text)
    .filter((name) => name.startsWith(text(prefix)));
}

function commonStart(left: string, right: string): string {
  let length = 0;
  while (length < left.length && left[length] === right[length]) length++;
  return left.slice(0, length);
}

interface MatchOptions {
  isExact: boolean;
  noun: string;
  /** The options of `return` for a failure. With none, a failure gives an empty result. */
  failWith: readonly Value[] | undefined;
}

function readOptions(words: readonly Value[]): MatchOptions {
  const options: MatchOptions = { isExact: false, noun: 'option', failWith: undefined };
  for (let at = 0; at < words.length; at++) {
    const option = choose(words[at] as Value, ['-error', '-exact', '-message']);
    if (option === '-exact') {
      options.isExact = true;
      continue;
    }
    const value = words[++at];
    if (value === undefined) throw new TclError(`missing value for ${option}`, 'TCL OPERATION NOARG');
    if (option === '-message') options.noun = text(value);
    else options.failWith = elements(value);
    if ((options.failWith?.length ?? 0) % 2 !== 0)
      throw new TclError('error options must have an even number of elements', 'TCL VALUE DICTIONARY');
  }
  return options;
}

function match(names: readonly string[], word: string, { isExact, noun, failWith }: MatchOptions): Outcome {
  const [found, otherMatch] = completions(word, names);
  if (found === word || (found !== undefined && otherMatch === undefined && !isExact && word !== '')) return found;
  if (failWith?.length === 0) return '';
  const shown = names.filter((name, at) => name !== '' || (at === names.length - 1 && names.some(Boolean)));
  const choices = shown.length > 0 ? `must be ${alternatives(shown)}` : 'no valid options';
  const message = `${otherMatch === undefined || isExact ? 'bad' : 'ambiguous'} ${noun} "${word}": ${choices}`;
  if (failWith) return completionOf(message, [...failWith, '-code', 'error']);
  return new TclError(message, ['TCL', 'LOOKUP', 'INDEX', noun, word]);
}

export const prefixCommand = ensemble('prefix', [
  command('all', 'table string', (_, [table, prefix]) => list(beginningWith(table, prefix))),
  command('longest', 'table string', (_, [table, prefix]) => {
    const names = beginningWith(table, prefix);
    return names.reduce(commonStart, names[0] ?? '');
  }),
  {
    name: 'match',
    usage: '?options? table string',
    run: (_, args) => {
      const [table, word] = args.slice(-2);
      if (table === undefined || word === undefined) throw new WrongArgs();
      const options = readOptions(args.slice(0, -2));
      return match(elements(table).map(text), text(word), options);
    },
  },
]);
