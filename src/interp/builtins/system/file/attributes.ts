import { chmodSync, chownSync, type Stats } from 'node:fs';
import { accounts, nativePath } from '../../../io/paths.js';
import { attempt } from '../../../io/posix.js';
import { command } from '../../../runtime/command.js';
import { choose } from '../../../values/choice.js';
import { TclError } from '../../../values/completion.js';
import { list } from '../../../values/list.js';
import { asInteger } from '../../../values/numbers.js';
import { text, type Value } from '../../../values/value.js';
import { statsOf } from './status.js';

const ATTRIBUTES = ['-group', '-owner', '-permissions'] as const;
type Attribute = (typeof ATTRIBUTES)[number];

const WHO: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const WHAT: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };

function bitsOf(letters: string, table: typeof WHO): number {
  return [...letters].reduce((bits, letter) => bits | (table[letter] ?? 0), 0);
}

/** From `rwxr-xr-x` as ls writes it, or `u+x,go-w` as chmod takes it. */
function symbolicMode(spelling: string, current: number): number {
  if (/^(?:[r-][w-][xsS-]){2}[r-][w-][xtT-]$/.test(spelling))
    return [...spelling].reduce((mode, letter, at) => {
      const special = /[st]/i.test(letter) ? 0o4000 >> Math.floor(at / 3) : 0;
      return mode | special | (/[a-z]/.test(letter) ? 0o400 >> at : 0);
    }, 0);
  return spelling.split(',').reduce((mode, clause) => {
    const [, who, operator, what = ''] = /^([ugoa]*)([-+=])([rwxst]*)$/.exec(clause) ?? [];
    if (/^[ugoa]*$/.test(clause)) return mode;
    if (!operator) throw new TclError(`unknown permission string format "${spelling}"`, 'TCL VALUE PERMISSION');
    const affected = bitsOf(who || 'a', WHO);
    const bits = affected & bitsOf(what, WHAT);
    return operator === '-' ? mode & ~bits : (operator === '=' ? mode & ~affected : mode) | bits;
  }, current & 0o7777);
}

function read(stats: Stats, attribute: Attribute): Value {
  if (attribute === '-permissions') return `0${(stats.mode & 0o77777).toString(8).padStart(4, '0')}`;
  const id = attribute === '-group' ? stats.gid : stats.uid;
  return accounts(attribute === '-group' ? 'group' : 'passwd').find((row) => row[2] === `${id}`)?.[0] ?? id;
}

function write(path: string, attribute: Attribute, value: Value): void {
  const doing = `could not set ${attribute.slice(1)} for file "${path}"`;
  const number = asInteger(value);
  if (attribute === '-permissions') {
    const mode = Number(number ?? symbolicMode(text(value), statsOf(path).mode));
    attempt(doing, () => chmodSync(nativePath(path), mode & 0o7777));
    return;
  }
  const isGroup = attribute === '-group';
  const id = number ?? accounts(isGroup ? 'group' : 'passwd').find(([name]) => name === text(value))?.[2];
  if (id === undefined) {
    const code = `TCL OPERATION ${isGroup ? 'SETGRP NO_GROUP' : 'SETOWN NO_USER'}`;
    throw new TclError(`${doing}: ${isGroup ? 'group' : 'user'} "${text(value)}" does not exist`, code);
  }
  attempt(doing, () => chownSync(nativePath(path), isGroup ? -1 : Number(id), isGroup ? Number(id) : -1));
}

export const attributesSubcommand = command('attributes', 'name ?-option value ...?', (_, [name, ...words]) => {
  const path = text(name);
  if (words.length === 0) return list(ATTRIBUTES.flatMap((attribute) => [attribute, read(statsOf(path), attribute)]));
  for (let at = 0; at < words.length; at += 2) {
    const [word, value] = [words[at] as Value, words[at + 1]];
    const attribute = choose(word, ATTRIBUTES);
    if (words.length === 1) return read(statsOf(path), attribute);
    if (value === undefined) throw new TclError(`value for "${text(word)}" missing`, 'TCL OPERATION FATTR NOVALUE');
    write(path, attribute, value);
  }
  return '';
});
