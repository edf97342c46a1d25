import { readFileSync } from 'node:fs';
import { orUndefined } from '../../../io/posix.js';
import { parseScript } from '../../../syntax/parser.js';
import type { Word } from '../../../syntax/tree.js';
import { list } from '../../../values/list.js';
import { text, type Value } from '../../../values/value.js';

// The catalogs of an installed Tcl. They are read as data and never run, so a safe interpreter may have them too.

const FOLDER = '/usr/share/tcltk/tcl8.6/msgs';

/** The words of each command. One that is neither literal nor a `[list]` of literals is left empty. */
function commandsIn(source: string): Value[][] {
  const valueOfWord = (word: Word): Value => {
    if (word.kind === 'literal') return word.value;
    const [name, ...words] = word.kind === 'script' ? (word.script.commands[0]?.words.map(valueOfWord) ?? []) : [];
    return name === 'list' ? list(words) : '';
  };
  return parseScript(source).commands.map(({ words }) => words.map(valueOfWord));
}

export function hasCatalogFile(locale: string): boolean {
  return readCatalogFile(locale) !== undefined;
}

export function readCatalogFile(locale: string): Record<string, Value> | undefined {
  if (!/^\w+$/.test(locale)) return undefined;
  const source = orUndefined(() => readFileSync(`${FOLDER}/${locale}.msg`, 'utf8'));
  if (source === undefined) return undefined;
  const settings = commandsIn(source)
    .flatMap((words) => (words[0] === 'namespace' ? commandsIn(text(words.at(-1) ?? '')) : []))
    .filter(([name]) => name === '::msgcat::mcset');
  return Object.fromEntries(settings.map(([, , message = '', value = '']) => [text(message), value]));
}
