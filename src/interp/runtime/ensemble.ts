import type { Interp } from '../interp.js';
import { completions } from '../values/choice.js';
import { Abrupt, Code, type Outcome, TclError } from '../values/completion.js';
import { elements, list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import { logCall } from './activation.js';
import { type Behaviour, type Builtin, type Command, WrongArgs } from './command.js';
import { dispatch, forward } from './dispatch.js';
import { type Eval, type Result, settle } from './fiber.js';
import { commandEpoch, type Namespace } from './namespace.js';
import { forwardTrampoline } from './trampoline.js';

/** A command and its leading arguments. */
export type Prefix = readonly [Value, ...Value[]];

const NO_WORDS: readonly Value[] = [];

/**
 * A command whose first argument picks the command that does the work. Bump `commandEpoch` after changing a setting.
 */
export class Ensemble implements Behaviour {
  /** If there are any, the only subcommands. Otherwise they are those of `targets`, or else the namespace's exports. */
  subcommands = NO_WORDS;
  /** Names for the arguments that come before the subcommand. */
  parameters = NO_WORDS;
  allowsPrefixes = true;
  unknownHandler = NO_WORDS;
  /** Subcommands that Tcl 8.6 lacks. They have to be spelled out, and no error lists them. */
  unlisted: ReadonlyMap<string, Prefix> | undefined = undefined;

  private table: ReadonlyMap<string, Prefix> | undefined = undefined;
  private epoch = -1;
  private readonly command: Command;

  /** Creates the command `name`, taken from `base`. It lasts as long as `namespace` does. */
  constructor(
    interp: Interp,
    name: string,
    readonly namespace: Namespace,
    /** The `-map`. */
    public targets: ReadonlyMap<string, Prefix>,
    base?: Namespace,
  ) {
    const command = interp.define(name, this, base);
    this.command = command;
    namespace.addDependent(command);
    command.onDelete = () => namespace.dependents?.delete(command);
  }

  get fullName(): string {
    return this.command.fullName;
  }

  get usage(): string {
    return `${text(list(this.parameters))} subcommand ?arg ...?`.trimStart();
  }

  run(interp: Interp, args: readonly Value[], name: Value): Result {
    if (args.length <= this.parameters.length) throw new WrongArgs();
    return this.callKnown(interp, args, name) ?? this.callUnknown(interp, args, name);
  }

  /** The command that `subcommand` maps to, unless the ensemble has to add or reorder arguments. */
  plainTarget(subcommand: string): string | undefined {
    const target = this.parameters.length === 0 ? this.currentTable().get(subcommand) : undefined;
    return target?.length === 1 ? text(target[0]) : undefined;
  }

  /** What each subcommand calls. */
  private currentTable(): ReadonlyMap<string, Prefix> {
    const { subcommands, targets, namespace } = this;
    if (subcommands.length === 0 && targets.size > 0) return targets;
    if (this.table && this.epoch === commandEpoch.value) return this.table;
    this.epoch = commandEpoch.value;
    this.table = new Map<string, Prefix>(
      subcommands.length > 0
        ? subcommands.map(text).map((name) => [name, targets.get(name) ?? [name]])
        : namespace.exportedCommands().map(({ name, fullName }) => [name, [fullName]]),
    );
    return this.table;
  }

  private callKnown(interp: Interp, args: readonly Value[], name: Value): Result | undefined {
    const table = this.currentTable();
    const word = text(args[this.parameters.length] as Value);
    const exact = table.get(word) ?? this.unlisted?.get(word);
    if (exact) return this.call(interp, exact, args, name, word);
    const [match, otherMatch] = this.allowsPrefixes ? completions(word, [...table.keys()]) : [];
    if (match === undefined || otherMatch !== undefined) return undefined;
    return this.call(interp, table.get(match) as Prefix, args, name, match);
  }

  private call(interp: Interp, target: Prefix, args: readonly Value[], name: Value, subcommand: Value): Result {
    const count = this.parameters.length;
    const rest = args.slice(count + 1);
    forwardTrampoline(interp, args, rest);
    // The ensemble and its part count as one command.
    interp.commandCount--;
    if (count === 0) return forward(interp, [name, subcommand], target, rest, this.namespace);
    const leading = args.slice(0, count);
    return forward(interp, [name, ...leading, subcommand], [...target, ...leading], rest, this.namespace);
  }

  private *callUnknown(interp: Interp, args: readonly Value[], name: Value): Eval {
    const word = args[this.parameters.length] as Value;
    const [handler, ...leading] = this.unknownHandler;
    if (handler === undefined) return this.noSuchSubcommand(text(word));
    const words = [...leading, this.fullName, ...args];
    const outcome = yield* settle(dispatch(interp, handler, words));
    const [target, ...extra] = this.readAnswer(outcome, [handler, ...words]);
    if (target !== undefined) return yield* settle(this.call(interp, [target, ...extra], args, name, word));
    if (args.length <= this.parameters.length) throw new WrongArgs();
    return yield* settle(this.callKnown(interp, args, name) ?? this.noSuchSubcommand(text(word)));
  }

  private readAnswer(outcome: Outcome, call: readonly Value[]): readonly Value[] {
    const context = '(ensemble unknown subcommand handler)';
    if (outcome instanceof TclError) {
      logCall(outcome, call);
      throw outcome.addContext(context);
    }
    if (outcome instanceof Abrupt) {
      const code = Object.keys(Code)[outcome.code] ?? outcome.code;
      const error = new TclError(
        `unknown subcommand handler returned bad code: ${code}`,
        'TCL ENSEMBLE UNKNOWN_RESULT',
      );
      throw error.addContext(`result of ensemble unknown subcommand handler: ${text(list(call))}`);
    }
    if (this.command.isDeleted) {
      const error = new TclError('unknown subcommand handler deleted its ensemble', 'TCL ENSEMBLE UNKNOWN_DELETED');
      throw error.addContext(context);
    }
    try {
      return elements(outcome);
    } catch (thrown) {
      throw thrown instanceof TclError
        ? thrown.addContext('while parsing result of ensemble unknown subcommand handler')
        : thrown;
    }
  }

  private noSuchSubcommand(word: string): TclError {
    const names = [...this.currentTable().keys()].sort();
    const choices = names.length > 1 ? `${names.slice(0, -1).join(', ')}, or ${names.at(-1)}` : names[0];
    const message =
      choices === undefined
        ? `unknown subcommand "${word}": namespace ${this.namespace.fullName} does not export any commands`
        : `unknown ${this.allowsPrefixes ? 'or ambiguous ' : ''}subcommand "${word}": must be ${choices}`;
    return new TclError(message, ['TCL', 'LOOKUP', 'SUBCOMMAND', word]);
  }
}

/** A built-in ensemble, such as `string`. As in tclsh, its parts are the commands `::tcl::string::*`. */
export interface BuiltinEnsemble {
  readonly name: string;
  readonly parts: readonly (Builtin | BuiltinEnsemble)[];
  readonly allowsPrefixes?: boolean;
  readonly unlisted?: readonly Builtin[];
}

export function ensemble(name: string, parts: BuiltinEnsemble['parts']): BuiltinEnsemble {
  return { name, parts };
}

export function install(interp: Interp, builtins: BuiltinEnsemble['parts'], prefix = ''): void {
  const base = interp.global.ensureDescendant(prefix);
  for (const builtin of builtins) {
    if (!('parts' in builtin)) {
      interp.define(builtin.name, builtin, base);
      continue;
    }
    const home = `${prefix || '::tcl::'}${builtin.name}::`;
    const { parts, unlisted = [] } = builtin;
    install(interp, [...parts, ...unlisted], home);
    const targets = (some: typeof parts): Map<string, Prefix> => new Map(some.map(({ name }) => [name, [home + name]]));
    const installed = new Ensemble(interp, builtin.name, interp.global.ensureDescendant(home), targets(parts), base);
    if (unlisted.length > 0) installed.unlisted = targets(unlisted);
    installed.allowsPrefixes = builtin.allowsPrefixes ?? true;
  }
}
