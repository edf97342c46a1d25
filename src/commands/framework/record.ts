import type { Connection } from '../../device/session/connection.js';
import type { Caller, Requirements, Session } from '../../device/session/session.js';
import type { Core } from '../../device/target/core.js';
import type { Interp } from '../../interp/interp.js';
import type { Value } from '../../interp/values/value.js';
import { isOptional, isRepeated, type Params, type ValuesOf } from './params.js';
import type { LiveLines, Progress } from './progress.js';

/** A result, and how the console shows it. */
export class Viewed {
  constructor(
    readonly value: Value,
    readonly view: () => string,
  ) {}
}

export function withView(value: Value, view: () => string): Viewed {
  return new Viewed(value, view);
}

/** Undefined means an empty result. */
export type Answer = Value | Viewed | undefined;

export interface SessionCall extends Caller {
  readonly session: Session;
  readonly interp: Interp;
  /** Aborts on Ctrl-C. Pass it to any long operation. */
  readonly signal: AbortSignal;
  readonly live: LiveLines;
  readonly progress: Progress;
}

export interface CoreCall extends SessionCall {
  readonly core: Core;
  readonly connection: Connection;
}

/** One form of a command. Its parsing, its usage error and its entry in the reference all follow from this. */
export interface Signature<Args extends Params = Params, Options extends Params = Params> {
  /** One word or more, such as `cmd run`. Forms may share a name, and then differ in their arguments. */
  readonly name: string;
  readonly summary: string;
  readonly args?: Args;
  /** By name, without the dash. */
  readonly options?: Options;
  /** It fits only if one of its options is given. */
  readonly needsOption?: true;
  /** A word with a dash is data, as in `cmd return -EIO`, although other forms of its command have options. */
  readonly takesDash?: true;
  readonly example: string;
}

/** The forms under one heading of `help` and of the reference. */
export interface Section {
  readonly heading: string;
  /** What is typed before each form's name. */
  readonly prefix: string;
  readonly forms: readonly Signature[];
}

export interface Form<Call, Args extends Params = Params, Options extends Params = Params>
  extends Signature<Args, Options> {
  // biome-ignore lint/suspicious/noConfusingVoidType: a command with an empty result simply returns
  run(call: Call, values: ValuesOf<Args> & ValuesOf<Options>): Answer | Promise<Answer | void>;
}

export interface Subcommand<Args extends Params = Params, Options extends Params = Params>
  extends Form<CoreCall, Args, Options>,
    Requirements {
  /** It acts on all cores of a target, so `pmem all` runs it on the first of each. */
  readonly isPerTarget?: true;
}

type None = Record<never, never>;

/** A form of `pmem CORE ...`. */
export function subcommand<Args extends Params = None, Options extends Params = None>(
  record: Subcommand<Args, Options>,
): Subcommand {
  return record as Subcommand;
}

/** A form of a command that names no core. */
export function sessionCommand<Args extends Params = None, Options extends Params = None>(
  record: Form<SessionCall, Args, Options>,
): Form<SessionCall> {
  return record as Form<SessionCall>;
}

export function usageOf({ name, args = {}, options = {} }: Signature): string {
  const shownArgs = Object.values(args).map((param) => {
    const shown = isRepeated(param) ? `${param.placeholder}...` : param.placeholder;
    return isOptional(param) ? `?${shown}?` : shown;
  });
  const shownOptions = Object.entries(options).map(([option, { placeholder, takes }]) =>
    takes === 'keyword' ? `-${option}` : `?-${`${option} ${placeholder}`.trim()}?`,
  );
  return [name, ...shownArgs, ...shownOptions].join(' ');
}
