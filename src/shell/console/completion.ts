import { formsWith, MOCK_PREFIX, PMEM_PREFIX, SECTIONS } from '../../commands/catalogue.js';
import { isRepeated, type Param } from '../../commands/framework/params.js';
import { optionsMeant } from '../../commands/framework/prefixes.js';
import type { Signature } from '../../commands/framework/record.js';
import { topicsOf } from '../../commands/help-text.js';
import { isDeviceError } from '../../device/common/errors.js';
import { ADDRESS_FORMS, MOCKS } from '../../device/session/address.js';
import type { Session } from '../../device/session/session.js';
import type { Core } from '../../device/target/core.js';
import type { Interp } from '../../interp/interp.js';
import { Ensemble } from '../../interp/runtime/ensemble.js';
import { splitName } from '../../interp/runtime/namespace.js';
import { text } from '../../interp/values/value.js';
import { GDB_NAMES, gdbCommandNamed } from './gdb/commands.js';
import { INFO_TOPICS } from './gdb/info.js';
import { fileNames, peripheralPaths, symbolNames } from './names.js';
import { commandAtEnd } from './partial-command.js';
import { BARE_WORDS, bareWordsMeant, inFull, isCoreName, type Shorthand } from './shorthand.js';

export interface Completion {
  /** The text that every choice continues with. */
  readonly insertion: string;
  readonly choices: readonly string[];
}

const TAKES_VARIABLE = ['set', 'unset', 'incr', 'append', 'lappend', 'lset', 'global', 'parray', 'vwait'];

/** What a form takes after these words: the next word of its name, a parameter, or nothing. */
function nextOf(
  { name, args = {}, options = {} }: Signature,
  words: readonly string[],
): string | Param<unknown> | undefined {
  const positional: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as string;
    const [option] = /^-[a-z]/.test(word) ? optionsMeant(words[0] ?? '', word.slice(1), Object.keys(options)) : [];
    const param = option === undefined ? undefined : options[option];
    if (!param) positional.push(word);
    else if (param.placeholder && ++at === words.length) return param;
  }
  const nameWords = name.split(' ');
  if (!nameWords.every((word, at) => (positional[at] ?? word) === word)) return undefined;
  const params = Object.values(args);
  const given = positional.slice(nameWords.length);
  if (params[0]?.placeholder === 'SLOT' && /\D/.test(given[0] ?? '')) return undefined;
  return nameWords[positional.length] ?? params[given.length] ?? params.find(isRepeated);
}

/** Tab completion. It works from the command records, and never touches a target. */
export class Completer {
  constructor(
    private readonly interp: Interp,
    private readonly session: Session,
    private readonly shorthand: Shorthand,
  ) {}

  complete(beforeCursor: string): Completion {
    const variable = /\$([\w:]*(?:\([^()\s]*)?)$/.exec(beforeCursor)?.[1];
    const { words, partial, outerWords } = commandAtEnd(beforeCursor);
    const start = variable ?? partial;
    let names: string[] = [];
    try {
      // A brace opens a script, unless the command that it belongs to wants something else there.
      names =
        variable === undefined ? (outerWords && this.inRecords(outerWords, partial)) || [] : this.variables(variable);
      if (variable === undefined && names.length === 0) names = this.candidates(words, partial);
    } catch (error) {
      if (!isDeviceError(error)) throw error;
    }
    const choices = [...new Set(names.filter((name) => name.startsWith(start)))].sort();
    const [first = '', last = first] = [choices[0], choices.at(-1)];
    let shared = start.length;
    while (shared < first.length && first[shared] === last[shared]) shared++;
    const isWhole = choices.length === 1 && variable === undefined && !/[/.:(]$/.test(first) && !outerWords;
    const added = first.slice(start.length, shared);
    return { insertion: (outerWords ? added : added.replace(/[\s[\]$;"{}]/g, '\\$&')) + (isWhole ? ' ' : ''), choices };
  }

  private candidates(words: readonly string[], partial: string): string[] {
    const [name] = words;
    if (name === undefined) return this.commands(partial);
    if (name === 'show') return this.candidates(words.slice(1), partial);
    const known = this.inRecords(words, partial);
    if (known?.length) return known;
    const inGdbs = this.inGdbCommand(name, words.length, partial);
    if (known || inGdbs.length > 0) return inGdbs;
    const behaviour = this.interp.global.findCommand(name)?.behaviour;
    if (behaviour instanceof Ensemble && words.length === 1) return [...behaviour.targets.keys()];
    return TAKES_VARIABLE.includes(name) && words.length === 1 ? this.variables(partial) : fileNames(partial);
  }

  /** What can follow one of GDB's words. Where Tcl has the same word, Tcl's choices come first. */
  private inGdbCommand(typed: string, position: number, partial: string): string[] {
    const word = typed.replace(/\/.*/, '');
    const behaviour = this.interp.global.findCommand(word)?.behaviour;
    const isTcls =
      behaviour instanceof Ensemble && [...behaviour.targets.keys()].some((each) => each.startsWith(partial));
    if (isTcls || (behaviour && position === 1 && !['break', 'info'].includes(word))) return [];
    const args = gdbCommandNamed(word)?.args ?? '';
    if (args === 'TOPIC') return position === 1 ? INFO_TOPICS : [];
    if (!/LOC|EXPR/.test(args) || partial.startsWith('-')) return [];
    const lead = /^[*&!~(]*/.exec(partial)?.[0] ?? '';
    const core = this.session.cores.get(this.shorthand.core ?? 0);
    return symbolNames(core, partial.slice(lead.length)).map((name) => lead + name);
  }

  /** Undefined for a command that is not ours. */
  private inRecords(words: readonly string[], partial: string): string[] | undefined {
    const [name = '', which, ...rest] = words;
    const { cores } = this.session;
    const current = cores.get(this.shorthand.core ?? 0);
    if (name === 'pmem' || name === 'mock') {
      if (which === undefined) return [...this.coreNames(), 'all', ...(name === 'pmem' ? ['list'] : [])];
      if (!isCoreName(which)) return this.inPmem([which, ...rest], partial, current);
      const core = cores.get(Number(which)) ?? current;
      return name === 'pmem'
        ? this.inPmem(rest, partial, core)
        : this.inForms(formsWith(MOCK_PREFIX), rest, partial, core);
    }
    const forms = formsWith('').filter((form) => form.name.split(' ')[0] === name);
    if (forms.length > 0) return this.inForms(forms, words, partial, current);
    const isBare = !this.interp.global.findCommand(name) && bareWordsMeant(name).length === 1;
    return isBare ? this.inPmem(words, partial, current) : undefined;
  }

  private inPmem(words: readonly string[], partial: string, core: Core | undefined): string[] {
    return words.length === 0
      ? BARE_WORDS
      : this.inForms(formsWith(PMEM_PREFIX), inFull(words).map(text), partial, core);
  }

  private inForms(
    forms: readonly Signature[],
    words: readonly string[],
    partial: string,
    core: Core | undefined,
  ): string[] {
    return forms.flatMap((form) => {
      if (partial.startsWith('-')) {
        const isNamed = form.name.split(' ').every((word, at) => word === words[at]);
        return isNamed ? Object.keys(form.options ?? {}).map((option) => `-${option}`) : [];
      }
      const next = nextOf(form, words);
      return typeof next === 'object' ? this.valuesOf(form, next, partial, core) : (next ?? []);
    });
  }

  private valuesOf(
    form: Signature,
    { placeholder, takes }: Param<unknown>,
    partial: string,
    core: Core | undefined,
  ): string[] {
    if (takes === 'keyword' || placeholder.includes('|')) return placeholder.split('|');
    if (form.name === 'reg' && placeholder === 'NAME') return core?.registers.names ?? [];
    if (['LOC', 'ADDR', 'NAME', 'EXPR'].includes(placeholder)) return symbolNames(core, partial);
    if (placeholder === 'PATH') return peripheralPaths(core, partial);
    if (placeholder === 'FILE') return fileNames(partial);
    if (placeholder === 'SPEC')
      return [
        ...MOCKS,
        ...ADDRESS_FORMS.map((form) => form.slice(0, form.indexOf(':') + 1)),
        ...(partial.includes('/') ? fileNames(partial) : []),
      ];
    if (placeholder === 'CORE') return this.coreNames();
    return placeholder === 'TOPIC' ? topicsOf(SECTIONS) : [];
  }

  private coreNames(): string[] {
    return [...this.session.cores.keys()].map(String);
  }

  private commands(partial: string): string[] {
    const { qualifiers = '' } = splitName(partial);
    const namespace = this.interp.global.descendant(qualifiers);
    const inner = [...(namespace?.children.keys() ?? [])].map((name) => `${name}::`);
    const names = qualifiers === '' ? this.shorthand.commandNames : [...(namespace?.commands.keys() ?? [])];
    const own = names.filter((name) => qualifiers + name !== '' && (qualifiers + name).startsWith(partial));
    return (own.length > 0 && qualifiers === '' ? own : [...own, ...inner, ...(qualifiers ? [] : GDB_NAMES)]).map(
      (name) => qualifiers + name,
    );
  }

  private variables(partial: string): string[] {
    const [name = '', index] = partial.split('(');
    const { qualifiers = '', tail } = splitName(name);
    const variables = this.interp.global.descendant(qualifiers)?.variables;
    if (index !== undefined) return [...(variables?.get(tail)?.elements?.keys() ?? [])].map((key) => `${name}(${key})`);
    return [...(variables?.keys() ?? [])].map((key) => `${qualifiers}${key}`);
  }
}
