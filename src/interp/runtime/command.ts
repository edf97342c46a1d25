import type { Interp } from '../interp.js';
import { TclError } from '../values/completion.js';
import { quoteElement } from '../values/list-syntax.js';
import { text, type Value } from '../values/value.js';
import type { Eval, Hook, Result } from './fiber.js';
import type { Namespace } from './namespace.js';

/** A command's implementation. It has no name or namespace, so all interpreters can share one. */
export interface Behaviour {
  /** The arguments as a "wrong # args" error shows them. */
  readonly usage?: string;
  /** `args` leaves out `name`, the word that the command was called by. The caller does not change `args` again. */
  run(interp: Interp, args: readonly Value[], name: Value): Result;
}

/** A script that `trace` has attached to a command. `fire` takes the words to append to it. */
export interface CommandTrace<Operation extends string> {
  readonly operations: readonly Operation[];
  readonly script: Value;
  fire(words: readonly Value[]): Eval;
}

export type CommandOperation = 'rename' | 'delete';
export type ExecutionOperation = 'enter' | 'leave' | 'enterstep' | 'leavestep';

export interface ExecutionTrace extends CommandTrace<ExecutionOperation> {
  isFiring: boolean;
  isRemoved: boolean;
}

/** A behaviour under a name in a namespace. */
export class Command {
  /** Called when the command is deleted or replaced. */
  onDelete: Hook | undefined = undefined;
  /** Called before it is renamed, which it may refuse by throwing. */
  beforeRename: ((namespace: Namespace, name: string) => void) | undefined = undefined;
  /** Called once it has its new name. */
  onRename: (() => void) | undefined = undefined;
  /** Its execution traces, newest first; undefined if there is none. */
  traces: readonly ExecutionTrace[] | undefined = undefined;
  /** Its rename and delete traces, newest first, and which kind is firing. */
  commandTraces: readonly CommandTrace<CommandOperation>[] | undefined = undefined;
  firing: CommandOperation | undefined = undefined;
  /** The commands that `namespace import` has made of it. */
  imports: Set<Command> | undefined = undefined;
  isDeleted = false;

  constructor(
    public name: string,
    public namespace: Namespace,
    public behaviour: Behaviour,
  ) {}

  get fullName(): string {
    return this.namespace.qualify(this.name);
  }

  /** The command at the end of a chain of imports. */
  get original(): Command {
    let command: Command = this;
    while (command.behaviour instanceof Imported) command = command.behaviour.source;
    return command;
  }
}

/** The behaviour of an imported command. */
export class Imported implements Behaviour {
  constructor(public source: Command) {}

  get usage(): string | undefined {
    return this.source.behaviour.usage;
  }

  run(interp: Interp, args: readonly Value[], name: Value): Result {
    const { source } = this;
    return source.traces ? interp.call(source, name, args) : source.behaviour.run(interp, args, name);
  }
}

/** What `name` means in `namespace`, unless it is missing or traced. */
export function untraced(namespace: Namespace, name: string): Behaviour | undefined {
  let command = namespace.findCommand(name);
  while (command?.behaviour instanceof Imported && !command.traces) command = command.behaviour.source;
  return command?.traces ? undefined : command?.behaviour;
}

/**
 * The "wrong # args" error. Thrown without arguments, it takes the name and usage of the command that threw it.
 * Ensembles and aliases then put the words that the user wrote in place of the words they turned them into.
 */
export class WrongArgs extends TclError {
  constructor(
    readonly usage?: string,
    /** The command's name and any leading arguments; undefined until it has left the command. */
    readonly words?: readonly Value[],
    /** `usage` has a word for each argument, as a procedure's has, so those that an alias supplies can be left out. */
    readonly listsParameters = false,
  ) {
    const shown = (words ?? []).map((word, at) => (at === 0 ? text(word) : quoteElement(text(word))));
    super(`wrong # args: should be "${[...shown, ...(usage ? [usage] : [])].join(' ')}"`, 'TCL WRONGARGS');
  }
}

type RequiredWords<Usage extends string> = Usage extends ''
  ? []
  : Usage extends `?${string}?${infer Rest}` | ` ${infer Rest}`
    ? RequiredWords<Rest>
    : Usage extends `${string} ${infer Rest}`
      ? [Value, ...RequiredWords<Rest>]
      : [Value];

/** The arguments that a usage guarantees, and maybe more. */
export type ArgsOf<Usage extends string> = readonly [...RequiredWords<Usage>, ...Value[]];

export interface Builtin extends Behaviour {
  readonly name: string;
}

export class CheckedBuiltin implements Builtin {
  private min = -1;
  private max = -1;

  constructor(
    readonly name: string,
    readonly usage: string,
    readonly body: Behaviour['run'],
  ) {}

  run(interp: Interp, args: readonly Value[], name: Value): Result {
    if ((args.length < this.min || args.length > this.max) && !this.accepts(args.length)) throw new WrongArgs();
    return this.body(interp, args, name);
  }

  // The usage is parsed at the first call: hundreds of them would slow start-up.
  accepts(count: number): boolean {
    const wordsIn = (usage: string): number => usage.match(/[^\s?]+/g)?.length ?? 0;
    this.min = wordsIn(this.usage.replace(/\?[^?]*\?/g, ''));
    this.max = this.usage.includes('...') ? 2 ** 29 : wordsIn(this.usage);
    return count >= this.min && count <= this.max;
  }
}

/**
 * A command whose arity check, usage error and argument types all follow from `usage`, written as Tcl shows it.
 * Where Tcl's wording does not tell the arity, write a `Builtin` object and throw `WrongArgs` from it.
 */
export function command<const Usage extends string>(
  name: string,
  usage: Usage,
  body: (interp: Interp, args: ArgsOf<Usage>, name: Value) => Result,
): Builtin {
  return new CheckedBuiltin(name, usage, body as unknown as Behaviour['run']);
}
