import { mathFunctions } from '../../builtins/math/functions.js';
import type { Behaviour, Builtin } from '../../runtime/command.js';
import { Ensemble } from '../../runtime/ensemble.js';
import { expandInto, isTakenAndCleared } from '../../runtime/evaluate.js';
import { isEnterable } from '../../runtime/frameless.js';
import type { Namespace } from '../../runtime/namespace.js';
import { Procedure } from '../../runtime/proc.js';
import type { Signature } from '../../runtime/tier.js';
import type { CommandNode, Script, Word } from '../../syntax/tree.js';
import { concatenated } from '../../values/growing-text.js';
import { text, type Value } from '../../values/value.js';
import { resolveCallee } from '../callee.js';
import { Assumptions } from '../execute/assumptions.js';
import { CallSite } from '../execute/call-site.js';
import { NumberedNames } from '../execute/numbered-names.js';
import type { Position, Scope } from '../sites.js';
import { ALWAYS_MISSES, Builder, type Operand } from './builder.js';
import { callComputed, callExpanded, callNamed } from './calls.js';
import { asWrittenDouble } from './doubles.js';
import { type Plan, Variables } from './variables.js';

/** An argument of a command, or of a function in an expression, that is yet to be translated. */
export type Argument = Word | (() => Operand);

/** A call whose command is known by name. */
export interface Call {
  readonly name: string;
  readonly subcommand: string | undefined;
  readonly args: readonly Argument[];
  /** The temporary for its result. */
  readonly mark: number;
  /** Something may use its result. */
  readonly isUsed: boolean;
}

/** Translates one builtin. If the call has a form that it does not handle, it emits nothing and gives undefined. */
export type Inliner = (translator: Translator, call: Call, builtin: Behaviour) => Operand | undefined;

export function literalOf(argument: Argument | undefined): Value | undefined {
  return typeof argument === 'object' && argument.kind === 'literal' ? argument.value : undefined;
}

const SHORT_NAME = /^[\w,.:]{1,20}$/;

export function arrayOf(operands: readonly Operand[]): string {
  return `[${operands.map(({ code }) => code).join(',')}]`;
}

/** Turns scripts, commands and words into statements. */
export class Translator extends Builder {
  readonly assumptions = new Assumptions();
  readonly variables: Variables;

  /** A `signature` is given for the body of a routine, whose locals get slots, and a `plan` for frameless code. */
  constructor(
    private readonly inliners: ReadonlyMap<Behaviour, Inliner>,
    private readonly namespace: Namespace,
    signature: Signature | undefined,
    plan?: Plan,
  ) {
    super(plan !== undefined);
    this.variables = new Variables(this, signature?.layout, plan);
  }

  /** Whether, at the global level, the code might reach one of its variables other than by its plain name. */
  get reachesGlobals(): boolean {
    return this.makesCalls || this.variables.hasSynonyms;
  }

  literal(value: Value): Operand {
    if (typeof value === 'number') return { code: this.constant(value), type: 'integer', literal: value };
    return { code: this.constant(value), type: typeof value === 'string' ? 'string' : undefined, literal: value };
  }

  /** Translates something that stands in a script or an expression of its own. */
  within<T>(scope: Omit<Scope, 'owner'>, build: () => T): T {
    const owner = this.position;
    this.position = { scope: { ...scope, owner }, command: undefined, enclosing: undefined };
    const built = build();
    this.position = owner;
    return built;
  }

  script({ commands }: Script, isUsed = true): Operand {
    const { live } = this;
    const enclosing = this.position as Position;
    let result = this.literal('');
    for (const command of commands) {
      this.live = live;
      this.position = { scope: enclosing.scope, command, enclosing };
      result = this.nested(() => this.command(command, isUsed && command === commands.at(-1)));
    }
    this.position = enclosing;
    return result;
  }

  argument(argument: Argument): Operand {
    if (typeof argument === 'function') return argument();
    switch (argument.kind) {
      case 'literal':
        return this.literal(asWrittenDouble(argument.value) ?? argument.value);
      case 'script':
        return this.script(argument.script);
      case 'joined':
        return this.joined(argument.parts);
      case 'variable': {
        const { live } = this;
        const { name, index } = argument;
        return this.variables.read(
          live,
          index ? { name, index: this.nested(() => this.argument(index)) } : this.variables.named(name),
        );
      }
    }
  }

  arguments(args: readonly Argument[]): Operand[] {
    return args.map((argument) => this.argument(argument));
  }

  /** Like `arguments`, for a command that does not retain its first argument, which can therefore stay transient. */
  borrowedArguments(args: readonly Argument[]): Operand[] {
    const [first, ...rest] = args;
    if (typeof first !== 'object' || first.kind !== 'variable' || first.index) return this.arguments(args);
    return this.variables.borrow(this.variables.named(first.name), () => this.arguments(rest));
  }

  /** Code for the string of an operand. */
  text({ code, type, literal }: Operand): string {
    if (literal !== undefined) return this.constant(text(literal));
    return type === 'string' ? code : this.apply(text, code);
  }

  joined(parts: readonly Word[]): Operand {
    const { live } = this;
    const stem = literalOf(parts[0]);
    if (parts.length === 2 && typeof stem === 'string' && SHORT_NAME.test(stem)) {
      const { code } = this.argument(parts[1] as Word);
      return this.assign(live, this.fallible(`${this.constant(new NumberedNames(stem))}.with(${code})`), 'string');
    }
    if (isTakenAndCleared(parts)) {
      const [left, right] = this.arguments(parts) as [Operand, Operand];
      return this.assign(live, this.fallible(this.apply(concatenated, left.code, right.code)));
    }
    return parts
      .slice(1)
      .reduce(
        (left, part) =>
          this.assign(live, this.fallible(`${this.text(left)}+${this.text(this.argument(part))}`), 'string'),
        this.argument(parts[0] as Word),
      );
  }

  private command({ words, expanded }: CommandNode, isUsed: boolean): Operand {
    if (expanded) return this.expandedCommand(words, expanded);
    const [first, ...args] = words as [Word, ...Word[]];
    // Each object has a `my` of its own, so it cannot be cached by name.
    if (first.kind === 'literal' && typeof first.value === 'string' && first.value !== 'my')
      return this.call(first.value, args, isUsed);
    const { live } = this;
    const name = this.argument(first);
    const operands = this.arguments(args);
    const method = first.kind === 'literal' ? 'callUncached' : 'callNamed';
    return this.resumable(
      live,
      name.literal === 'my'
        ? callNamed(this, { name: 'my' }, operands, false)
        : callComputed(this, name.code, operands),
      (site) => `${this.constant(new CallSite(site))}.${method}(a,${name.code},${arrayOf(operands)})`,
    );
  }

  private expandedCommand(words: readonly Word[], expanded: readonly boolean[]): Operand {
    const { live } = this;
    const all = this.assign(live, '[]');
    words.forEach((word, position) => {
      const { code } = this.argument(word);
      const expansion = this.apply(expandInto, all.code, code);
      this.emit(`${expanded[position] ? this.fallible(expansion) : `${all.code}.push(${code})`};`);
      this.live = live + 1;
    });
    return this.resumable(
      live,
      callExpanded(this, all.code),
      (site) => `${this.constant(new CallSite(site))}.callWords(a,${all.code})`,
    );
  }

  call(name: string, written: readonly Argument[], isUsed = true): Operand {
    const first = literalOf(written[0]);
    const isEnsemble = resolveCallee(this.namespace, name)?.behaviour instanceof Ensemble;
    const subcommand = isEnsemble && typeof first === 'string' ? first : undefined;
    const args = subcommand === undefined ? written : written.slice(1);
    const call = { name, subcommand, args, mark: this.live, isUsed };
    const behaviour = resolveCallee(this.namespace, name, subcommand)?.behaviour;
    const inlined = behaviour && this.inliners.get(behaviour)?.(this, call, behaviour);
    if (inlined) {
      this.assumptions.add(name, subcommand, behaviour);
      return inlined;
    }
    const operands = this.arguments(args);
    const mayBeRoutine = !behaviour || isEnterable(behaviour);
    const fastPath = mayBeRoutine ? callNamed(this, call, operands, behaviour instanceof Procedure) : undefined;
    return this.resumable(call.mark, fastPath, (site) => this.invocation(site, call, operands));
  }

  /** The built-in math function that `name` means, if it does. Records that as an assumption. */
  relyOnFunction(name: string): Behaviour | undefined {
    const command = `tcl::mathfunc::${name}`;
    const behaviour = resolveCallee(this.namespace, command)?.behaviour;
    if (!behaviour || !mathFunctions.includes(behaviour as Builtin)) return undefined;
    this.assumptions.add(command, undefined, behaviour);
    return behaviour;
  }

  private invocation(site: number, { name, subcommand }: Call, args: readonly Operand[]): string {
    return `${this.constant(new CallSite(site, name, subcommand))}.call(a,${arrayOf(args)})`;
  }

  /** Calls an inlined command by name, for when it has been redefined. */
  fallBack(call: Call, args: readonly Operand[]): Operand {
    return this.resumable(call.mark, ALWAYS_MISSES, (site) => this.invocation(site, call, args));
  }

  /** Tries `fastPath`. If that yields undefined, calls the real command with `args`. */
  attempt(call: Call, args: readonly Operand[], fastPath: string): Operand {
    return this.resumable(call.mark, `${this.ok}?${fastPath}:undefined`, (site) => this.invocation(site, call, args));
  }

  /** Inlines a whole command with `build`, guarded against its redefinition. */
  unlessRedefined(call: Call, args: readonly Operand[], build: () => Operand): Operand {
    return this.choice(call.mark, (give) => {
      this.whenRedefined(() => give(this.fallBack(call, args)));
      give(build());
    });
  }
}
