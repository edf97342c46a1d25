import { TclError } from './completion.js';
import { text, type Value } from './value.js';

/** `a`, `a or b`, `a, b, or c`. */
export function alternatives(names: readonly string[]): string {
  return names.length <= 2 ? names.join(' or ') : `${names.slice(0, -1).join(', ')}, or ${names.at(-1)}`;
}

/** The name that `word` is, or else all the names that begin with it. */
export function completions<Name extends string>(word: string, names: readonly Name[]): Name[] {
  return names.includes(word as Name) ? [word as Name] : names.filter((name) => name.startsWith(word));
}

/** The one of `names` that `value` is, or is a unique prefix of. */
export function choose<const Name extends string>(value: Value, names: readonly Name[], noun = 'option'): Name {
  const word = text(value);
  if (names.includes(word as Name)) return word as Name;
  const [match, otherMatch] = completions(word, names);
  if (match !== undefined && otherMatch === undefined && (word !== '' || match === '')) return match;
  throw refusal(otherMatch === undefined ? 'bad' : 'ambiguous', noun, word, names);
}

/** The one of `names` that `value` is, for the few commands that take no prefixes. */
export function chooseExactly<const Name extends string>(value: Value, names: readonly Name[], noun = 'option'): Name {
  const word = text(value) as Name;
  if (names.includes(word)) return word;
  throw refusal('bad', noun, word, names);
}

function refusal(problem: string, noun: string, word: string, names: readonly string[]): TclError {
  const code = ['TCL', 'LOOKUP', 'INDEX', noun, word];
  return new TclError(`${problem} ${noun} "${word}": must be ${alternatives(names)}`, code);
}
