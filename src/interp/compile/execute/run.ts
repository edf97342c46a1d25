import type { Interp } from '../../interp.js';
import { Activation, type Origin, type PrecedingBodies, type Running } from '../../runtime/activation.js';
import { toAbrupt } from '../../runtime/dispatch.js';
import { budget, yieldToEventLoop } from '../../runtime/driver.js';
import { type Eval, isEval, type Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { type Deopt, pendingDeopt } from '../../runtime/frameless.js';
import { commandEpoch } from '../../runtime/namespace.js';
import { Abrupt, type Outcome } from '../../values/completion.js';
import type { Value } from '../../values/value.js';
import type { Site } from '../sites.js';
import type { Assumptions } from './assumptions.js';
import { type RunContext, runningAt, unwind } from './unwind.js';
import { start } from './waiting.js';

export interface Generated {
  /** Returns undefined if the code has to stop. */
  readonly enter: (run: Run, pc: number, ...temporaries: unknown[]) => Value | undefined;
  /** The state at its last stop: the temporaries and, if it stopped between iterations, the loop's site. */
  readonly collect: () => { loop: number; temporaries: unknown[] };
  /** The `pc` of each site at which it can be entered. */
  readonly points: ReadonlyMap<number, number>;
}

export interface Program {
  readonly sites: readonly Site[];
  readonly assumptions: Assumptions;
  functionFor(site: number): Generated;
  /** On-stack replacement: continues from `site` in frameless code, if that can be entered there. */
  enterOsr(run: Run, site: number, temporaries: readonly unknown[]): Value | DeoptState | undefined;
}

/** The state of frameless code that has deoptimised. */
export abstract class DeoptState {
  constructor(
    readonly site: number,
    /** What it threw, or the `Deopt` of the routine that it had called. */
    readonly cause: unknown,
    readonly temporaries: unknown[],
  ) {}

  /** Writes the locals back to the frame. */
  abstract restore(frame: Frame): void;
}

function* yieldAsCommand(): Eval {
  yield* yieldToEventLoop();
  return '';
}

/** One run of compiled code. It stands in for all the activations that the cold tier would have made. */
export class Run implements Running, RunContext {
  outer: Running | undefined = undefined;
  frame: Frame;
  origin: Origin | undefined = undefined;
  depth = 0;
  /** The site that the code has reached. */
  at = 0;
  /** No inlined command has been redefined. Each of them checks this first. */
  ok = true;
  saved: unknown[] | undefined = undefined;
  /** `begin` has given an evaluation. */
  isWaiting = false;
  nextSpare: Run | undefined = undefined;
  /** The `commandEpoch` for which `ok` was computed. */
  private epoch = 0;
  private choice: { readonly at: number; readonly preceding: PrecedingBodies } | undefined = undefined;
  /** Why the code has stopped. */
  private pending: Abrupt | Eval | undefined = undefined;

  constructor(
    readonly interp: Interp,
    private readonly program: Program,
  ) {
    this.frame = interp.frame;
  }

  /** Starts a run in the current frame. The caller has just checked the assumptions. */
  prepare(origin: Origin | undefined): this {
    const { running, frame } = this.interp;
    this.outer = running;
    this.frame = frame;
    this.origin = origin;
    this.depth = running === undefined ? 1 : running.depth + 1;
    this.at = 0;
    this.ok = true;
    this.epoch = commandEpoch.value;
    return this;
  }

  /** Drops its references, so that it can be reused. */
  clear(): void {
    this.outer = this.saved = this.pending = undefined;
    this.frame = this.interp.globalFrame;
  }

  get activation(): Activation {
    const running = runningAt(this, this.site.position);
    if (this.choice?.at === this.at) running?.noteChosenBody(this.choice.preceding);
    return running?.activation ?? new Activation(undefined, this.frame, '', undefined);
  }

  noteChosenBody(preceding: PrecedingBodies): void {
    this.choice = { at: this.at, preceding };
  }

  private get site(): Site {
    return this.program.sites[this.at] as Site;
  }

  /** Call after running any outside code, which may have redefined a command. Returns `value`. */
  revalidate<T>(value: T): T {
    if (this.epoch !== commandEpoch.value) this.checkAssumptions();
    return value;
  }

  private checkAssumptions(): void {
    this.epoch = commandEpoch.value;
    this.ok = this.program.assumptions.areValidIn(this.interp, this.frame.namespace);
  }

  stop(reason: Abrupt | Eval): undefined {
    this.pending = reason;
    return undefined;
  }

  /** The value of a result, or undefined if the code has to stop. */
  take(result: Result): Value | undefined {
    const rest = isEval(result) ? start(result) : result;
    return rest instanceof Abrupt || isEval(rest) ? this.stop(rest) : this.revalidate(rest);
  }

  /** Runs the code from its beginning, or for a loop from `state`. */
  begin(code: Generated, state?: unknown[]): Result {
    const { interp } = this;
    let value: Value | undefined;
    interp.running = this;
    try {
      value = state ? code.enter(this, 0, ...state) : code.enter(this, 0);
    } catch (thrown) {
      return this.finish(this.caught(thrown));
    }
    if (value === undefined) return this.finish(this.stopped(code));
    interp.running = this.outer;
    return value;
  }

  /** Like `begin`, for a unit with frameless code, or to resume after a deoptimisation. */
  beginFrameless(state: unknown[] | DeoptState = []): Result {
    this.interp.running = this;
    if (state instanceof DeoptState) return this.finish(this.resumeFromDeopt(state));
    this.saved = state;
    return this.finish(undefined);
  }

  /** Restores a deoptimised run, and returns the result to resume it with. */
  private resumeFromDeopt(state: DeoptState): Result {
    const { cause } = state;
    this.at = state.site;
    this.saved = state.temporaries;
    if (typeof cause === 'function') pendingDeopt.set(cause as Deopt);
    state.restore(this.frame);
    if (cause !== undefined && typeof cause !== 'function') return this.caught(cause);
    return this.site.isLoop ? start(yieldAsCommand()) : '';
  }

  private finish(reason: Result | undefined): Result {
    const result = this.proceed(reason);
    this.isWaiting = isEval(result);
    if (isEval(result)) return this.wait(result);
    this.interp.running = this.outer;
    return result;
  }

  private caught(thrown: unknown): Abrupt {
    pendingDeopt.drop();
    // Anything but a Tcl error is rethrown, and ends the run.
    this.interp.running = this.outer;
    const abrupt = toAbrupt(thrown);
    this.interp.running = this;
    return abrupt;
  }

  /** Collects the state of code that has just stopped, and returns the result to resume it with. */
  private stopped(code: Generated): Result {
    const { loop, temporaries } = code.collect();
    this.saved = temporaries;
    if (loop === 0) return this.pending as Abrupt | Eval;
    this.at = loop;
    return budget.left > 0 ? '' : start(yieldAsCommand());
  }

  /**
   * Resumes with the result that the code stopped for, or starts it if there is none. Returns the run's outcome, or the
   * next thing to wait for.
   */
  private proceed(first: Result | undefined): Result {
    let result = first;
    while (!isEval(result)) {
      if (result instanceof Abrupt) {
        const exit = unwind(this, this.site.position, result);
        if (!exit) return result;
        this.at = exit.site;
      }
      const temporaries = this.saved ?? [];
      this.revalidate(result);
      if (result !== undefined) temporaries[this.site.target] = result;
      try {
        const rest = this.ok ? this.program.enterOsr(this, this.at, temporaries) : undefined;
        if (rest instanceof DeoptState) {
          result = this.resumeFromDeopt(rest);
          continue;
        }
        if (rest !== undefined) return rest;
        const code = this.program.functionFor(this.at);
        const value = code.enter(this, code.points.get(this.at) as number, ...temporaries);
        if (value !== undefined) return value;
        result = this.stopped(code);
      } catch (thrown) {
        result = this.caught(thrown);
      }
    }
    return result;
  }

  /**
   * A run that keeps waiting, such as a coroutine's loop, moves to the fiber's stack, so that resuming it skips its
   * callers.
   */
  private *wait(first: Eval, isOnFiber = false): Eval {
    for (let evaluation = first; ; ) {
      let outcome: Outcome;
      try {
        outcome = yield* evaluation;
      } catch (thrown) {
        outcome = this.caught(thrown);
      }
      const result = this.proceed(outcome);
      if (!isEval(result)) {
        this.interp.running = this.outer;
        return result;
      }
      if (!isOnFiber) return (yield this.wait(result, true)) as Outcome;
      evaluation = result;
    }
  }
}
