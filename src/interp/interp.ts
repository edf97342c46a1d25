import type { Host } from './host.js';
import { writeVariable } from './runtime/access.js';
import { type Activation, logCatchFrame, type Origin, type Running } from './runtime/activation.js';
import { type Behaviour, Command, type ExecutionTrace } from './runtime/command.js';
import { callCommand, capture, dispatch, toAbrupt, tooDeep } from './runtime/dispatch.js';
import { drive, finishNow } from './runtime/driver.js';
import { evaluate } from './runtime/evaluate.js';
import { type Eval, isEval, type Result, settle } from './runtime/fiber.js';
import { Frame } from './runtime/frame.js';
import { registerCommand } from './runtime/lifetime.js';
import { parseVariableName } from './runtime/lookup.js';
import { commandEpoch, Namespace, splitName } from './runtime/namespace.js';
import { asOutermost } from './runtime/proc.js';
import { type Compile, HotSpots } from './runtime/tier.js';
import { TclError } from './values/completion.js';
import { list } from './values/list.js';
import type { Value } from './values/value.js';

/** The state of one thread of evaluation. It is swapped out while that evaluation waits. */
export interface Context {
  frame: Frame;
  running: Running | undefined;
  /** Nested procedure calls and `eval`s, which `recursionLimit` bounds. */
  calls: number;
  /** Aborts when the evaluation is cancelled. A command that waits passes it on, to stop what it started. */
  signal: AbortSignal;
  /** What the host passed to `run`, for the host's own commands to read. */
  origin: unknown;
  /** The command of the coroutine that is running. */
  coroutine?: Command | undefined;
}

/** State that a group of commands keeps per interpreter, such as its channels. */
type ServiceClass<T> = new (interp: Interp) => T;

export class Interp implements Context {
  readonly global = new Namespace();
  readonly globalFrame = new Frame(this.global, undefined, '', []);
  readonly hotSpots = new HotSpots();
  recursionLimit = 1000;

  frame = this.globalFrame;
  running: Running | undefined = undefined;
  calls = 0;
  signal = new AbortController().signal;
  origin: unknown = undefined;
  coroutine: Command | undefined = undefined;

  /** The `enterstep` and `leavestep` traces of the commands that are running; undefined if there is none. */
  stepTraces: readonly ExecutionTrace[] | undefined = undefined;
  /** Step traces do not fire inside an execution trace. */
  isInExecutionTrace = false;
  /** For each coroutine, the context that is swapped out. */
  readonly savedContexts = new Set<Context>();
  /** How many commands have been called by name, less those that compiled code has inlined. */
  commandCount = 0;
  /** The error that `errorInfo` was last set for. */
  lastError: TclError | undefined = undefined;

  private readonly services = new Map<ServiceClass<unknown>, unknown>();
  private readonly cleanups: (() => Result)[] = [];

  constructor(
    readonly host: Host,
    readonly compile: Compile,
  ) {}

  /** Compiled code fires no step traces, so this invalidates it, as renaming a command does. */
  setStepTraces(traces: readonly ExecutionTrace[] | undefined): void {
    this.stepTraces = traces?.length ? traces : undefined;
    commandEpoch.value++;
  }

  /** The innermost script that is running. */
  get activation(): Activation | undefined {
    return this.running?.activation;
  }

  /** Creates or replaces a command. A relative name is taken from `base`, and missing namespaces are created. */
  define(name: string, behaviour: Behaviour, base = this.global): Command {
    const { qualifiers, tail } = splitName(name);
    const namespace = qualifiers === undefined ? base : base.ensureDescendant(qualifiers);
    const command = new Command(tail, namespace, behaviour);
    const replacing = registerCommand(command);
    if (replacing) finishNow(replacing);
    return command;
  }

  service<T>(kind: ServiceClass<T>): T {
    if (!this.services.has(kind)) this.services.set(kind, new kind(this));
    return this.services.get(kind) as T;
  }

  /** Runs a script in the current frame. A Tcl error is returned, never thrown. */
  *eval(script: Value, origin?: Origin): Eval {
    const result = evaluate(this, script, origin);
    return isEval(result) ? yield* result : result;
  }

  /** Runs a script in `frame` as a call of its own, as `eval`, `uplevel` and callbacks do. */
  *evalIn(frame: Frame, script: Value, origin?: Origin): Eval {
    return yield* settle(this.startIn(frame, script, origin));
  }

  /** Like `evalIn`, but starts at once, and returns an evaluation only if it could not finish. */
  startIn(frame: Frame, script: Value, origin?: Origin): Result {
    if (this.calls >= this.recursionLimit) return tooDeep();
    const outer = this.frame;
    this.frame = frame;
    this.calls++;
    let result: Result;
    try {
      result = evaluate(this, script, origin);
    } catch (thrown) {
      this.returnTo(outer);
      throw thrown;
    }
    if (isEval(result)) return this.returnAfter(result, outer);
    this.returnTo(outer);
    return result;
  }

  /** Ends a call. */
  returnTo(frame: Frame): void {
    this.calls--;
    this.frame = frame;
  }

  *returnAfter(evaluation: Eval, frame: Frame): Eval {
    try {
      return yield* evaluation;
    } finally {
      this.returnTo(frame);
    }
  }

  /** Calls a command with words that need no substitution. A Tcl error is returned, never thrown. */
  invoke(name: Value, args: readonly Value[]): Result {
    return dispatch(this, name, args);
  }

  /** Like `invoke`, for a command that is already resolved. */
  call(command: Command, name: Value, args: readonly Value[]): Result {
    return callCommand(this, command, name, args);
  }

  /** Sets a variable from code that cannot suspend. Commands use `assignAll`, which lets a trace wait. */
  setVariable(name: string, value: Value): void {
    const result = writeVariable(this.frame, parseVariableName(name), value);
    if (isEval(result)) finishNow(result);
  }

  /** Sets `errorInfo` and `errorCode`, once an error has been caught. */
  publishError(error: TclError): void {
    this.lastError = error;
    logCatchFrame(error, this.frame, this.running);
    this.showError(error);
  }

  /** Sets them for an error that is still propagating, so that a trace can read them. */
  showError({ info, message, errorCode }: TclError): void {
    try {
      this.setVariable('::errorCode', Array.isArray(errorCode) ? list(errorCode) : (errorCode as Value));
      this.setVariable('::errorInfo', info ?? message);
    } catch (thrown) {
      // The script made one of them unwritable, which must not hide the error at hand.
      toAbrupt(thrown);
    }
  }

  /** Makes `next` the current context and returns the one it replaces. */
  switchContext(next: Context): Context {
    const { frame, running, calls, signal, origin, coroutine } = this;
    this.frame = next.frame;
    this.running = next.running;
    this.calls = next.calls;
    this.signal = next.signal;
    this.origin = next.origin;
    this.coroutine = next.coroutine;
    return { frame, running, calls, signal, origin, coroutine };
  }

  /**
   * The entry point from JavaScript: runs an evaluation at the global level. Resolves to its value or its error, and
   * rejects only with an `Unwinding`, such as `Exit`, or with the reason that `signal` was aborted for.
   */
  run(start: () => Result, signal = new AbortController().signal, origin?: unknown): Promise<Value | TclError> {
    let outer = this.switchContext({ frame: this.globalFrame, running: undefined, calls: 0, signal, origin });
    const suspend = (): (() => void) => {
      const own = this.switchContext(outer);
      return () => {
        outer = this.switchContext(own);
      };
    };
    return drive(this.atTopLevel(start, suspend), signal, suspend);
  }

  private *atTopLevel(start: () => Result, leave: () => void): Eval<Value | TclError> {
    try {
      const outcome = yield* asOutermost(start);
      if (outcome instanceof TclError) this.publishError(outcome);
      return outcome;
    } finally {
      leave();
    }
  }

  /** Registers work for `close`, such as flushing a file. The latest runs first. */
  onClose(cleanup: () => Result): void {
    this.cleanups.push(cleanup);
  }

  /** Does what `close` does, as part of another interpreter's evaluation. */
  *cleanUp(): Eval<TclError[]> {
    const errors: TclError[] = [];
    for (let cleanup = this.cleanups.pop(); cleanup; cleanup = this.cleanups.pop()) {
      const outcome = yield* capture(cleanup);
      if (outcome instanceof TclError) errors.push(outcome);
    }
    return errors;
  }

  /** Releases all external resources. Returns the errors met, such as output that could not be written. */
  async close(): Promise<TclError[]> {
    const errors: TclError[] = [];
    for (let cleanup = this.cleanups.pop(); cleanup; cleanup = this.cleanups.pop()) {
      const outcome = await this.run(cleanup);
      if (outcome instanceof TclError) errors.push(outcome);
    }
    return errors;
  }
}
