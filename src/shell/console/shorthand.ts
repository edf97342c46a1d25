import { formsWith } from '../../commands/catalogue.js';
import {
  isReleasedBareWord,
  isReleasedCommand,
  meanings,
  secondWordsMeant,
} from '../../commands/framework/prefixes.js';
import { SUBCOMMANDS } from '../../commands/pmem/index.js';
import type { Session } from '../../device/session/session.js';
import { CurrentScript } from '../../interp/builtins/system/source.js';
import type { Interp } from '../../interp/interp.js';
import type { Behaviour, Command } from '../../interp/runtime/command.js';
import { invalidCommand } from '../../interp/runtime/dispatch.js';
import { type Eval, type Result, settle } from '../../interp/runtime/fiber.js';
import { TclError } from '../../interp/values/completion.js';
import { text, type Value } from '../../interp/values/value.js';

const HANDLER = '::pmemsh::unknown';

function wordsAfter(first: string): string[] {
  return [
    ...new Set(SUBCOMMANDS.flatMap(({ name }) => (name.startsWith(`${first} `) ? name.slice(first.length + 1) : []))),
  ];
}

const RUN_WORDS = wordsAfter('cmd');

/** What may begin a command at the console, for `pmem CORE WORD` or `pmem CORE cmd WORD`. */
export const BARE_WORDS = [...new Set([...SUBCOMMANDS.map(({ name }) => name.replace(/ .*/, '')), ...RUN_WORDS])];

const NEW_COMMANDS = new Set(
  formsWith('')
    .map(({ name }) => name.replace(/ .*/, ''))
    .filter((name) => !isReleasedCommand(name)),
);

export function bareWordsMeant(word: string): string[] {
  return meanings(word, BARE_WORDS, isReleasedBareWord);
}

export function isCoreName(word: string): boolean {
  return /^(\d+|all)$/.test(word);
}

function only(word: Value, meant: (prefix: string) => readonly string[]): Value {
  const [name, otherMatch] = typeof word === 'string' && word !== '' ? meant(word) : [];
  return name !== undefined && otherMatch === undefined ? name : word;
}

/** The words that follow `pmem CORE`, with `cmd` put in and prefixes spelled out. */
export function inFull(words: readonly Value[]): Value[] {
  const [first, second, ...rest] = words;
  if (first === undefined) return [];
  const name = text(only(first, bareWordsMeant));
  if (RUN_WORDS.includes(name)) return ['cmd', name, ...words.slice(1)];
  if (second === undefined) return [name];
  return [name, only(second, (prefix) => secondWordsMeant(name, prefix, wordsAfter(name))), ...rest];
}

/**
 * Lets the console leave out the core and `cmd`. A file that is sourced gets none of this, so that it means the same
 * as when it is run as a script.
 */
export class Shorthand {
  private readonly pmem: Behaviour;
  private lastUsed: number | undefined;

  constructor(
    private readonly interp: Interp,
    private readonly session: Session,
  ) {
    this.pmem = (interp.global.findCommand('pmem') as Command).behaviour;
    interp.define('pmem', { run: (_, args) => this.runInFull(this.spellOut(args)) });
    // The `expect` of channels has the same name as the subcommand, and takes one word more.
    const expect = (interp.global.findCommand('expect') as Command).behaviour;
    interp.define('expect', {
      run: (_, args, name) =>
        args.length % 2 === 1 && !this.isInFile
          ? interp.invoke('::pmem', ['expect', ...args])
          : expect.run(interp, args, name),
    });
    interp.define(HANDLER, { run: (_, args) => this.runUnknown(args) });
    interp.global.unknownHandler = HANDLER;
  }

  /** The core that a bare command goes to. */
  get core(): number | undefined {
    const { cores } = this.session;
    return this.lastUsed !== undefined && cores.has(this.lastUsed) ? this.lastUsed : [...cores.keys()][0];
  }

  use(core: number): void {
    this.lastUsed = core;
  }

  /** The names that can begin a command. */
  get commandNames(): string[] {
    return [...new Set([...this.interp.global.commands.keys(), ...BARE_WORDS])].sort();
  }

  /** The command or the bare word that a first word runs, if it runs one. */
  meaningOf(word: string): string | undefined {
    if (this.interp.global.commands.has(word)) return word;
    const [name, otherMatch] = this.commandsMeant(word);
    return otherMatch === undefined ? name : undefined;
  }

  /** Runs the original `pmem`, even if it was renamed. Does not change the current core. */
  runInFull(args: readonly Value[]): Result {
    return this.pmem.run(this.interp, args, 'pmem');
  }

  private get isInFile(): boolean {
    return this.interp.service(CurrentScript).name !== '';
  }

  /** Our newer names yield to Tcl's commands and to the user's procs too. */
  private commandsMeant(prefix: string): string[] {
    const isEstablished = (name: string): boolean =>
      isReleasedBareWord(name) || (this.interp.global.commands.has(name) && !NEW_COMMANDS.has(name));
    return meanings(prefix, this.commandNames, isEstablished);
  }

  private spellOut(args: readonly Value[]): readonly Value[] {
    const first = text(args[0] ?? '');
    if (this.isInFile || first === '' || first === 'list') return args;
    if (!isCoreName(first)) return [this.core ?? 0, ...inFull(args)];
    // A breakpoint's script must not change the current core.
    if (this.session.cores.has(Number(first)) && !this.interp.origin) this.lastUsed = Number(first);
    return [first, ...inFull(args.slice(1))];
  }

  /** Tcl's `unknown` goes first: it may load a procedure, or be the user's own. */
  private *runUnknown(words: readonly Value[]): Eval {
    const { interp } = this;
    const [word = '', ...args] = words;
    const notFound = invalidCommand(word);
    const outcome = interp.global.findCommand('unknown') ? yield* settle(interp.invoke('::unknown', words)) : notFound;
    if (!(outcome instanceof TclError && outcome.message === notFound.message) || this.isInFile) return outcome;
    // Prefixes are expanded only at the top level: in a procedure, a later command could change their meaning.
    const name = text(interp.frame === interp.globalFrame ? only(word, (prefix) => this.commandsMeant(prefix)) : word);
    if (interp.global.commands.has(name)) return yield* settle(interp.invoke(name, args));
    return BARE_WORDS.includes(name) ? yield* settle(interp.invoke('::pmem', [name, ...args])) : outcome;
  }
}
