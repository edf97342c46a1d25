import type { Interp } from '../../interp.js';
import { Activation, type Origin, type Passed, type Running } from '../../runtime/activation.js';
import { toAbrupt } from '../../runtime/dispatch.js';
import { breathe, budget } from '../../runtime/driver.js';
import { type Eval, isEval, type Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { handover, type Spill } from '../../runtime/frameless.js';
import { commandEpoch } from '../../runtime/namespace.js';
import { Abrupt, type Outcome } from '../../values/completion.js';
import type { Value } from '../../values/value.js';
import type { Site } from '../sites.js';
import type { Assumptions } from './assumptions.js';
import { runningAt, type Setting, unwind } from './unwind.js';
import { start } from './waiting.js';

export interface Generated {
  /** Gives undefined if the code has to stop. */
  readonly enter: (run: Run, pc: number, ...temporaries: unknown[]) => Value | undefined;
  /** What it left when it last stopped: its temporaries and, if that was between turns, the site of the loop. */
  readonly collect: () => { loop: number; temporaries: unknown[] };
  /** The `pc` of each site at which it can be entered. */
  readonly points: ReadonlyMap<number, number>;
}

export interface Program {
  readonly sites: readonly Site[];
  readonly assumptions: Assumptions;
  functionFor(site: number): Generated;
  /** Goes on from `site` with frameless code, if there is any that can be entered there. */
  sprint(run: Run, site: number, temporaries: readonly unknown[]): Value | Spilled | undefined;
}

/** What frameless code has left to do. */
export abstract class Spilled {
  constructor(
    readonly site: number,
    /** What it threw, or the `Spill` of the routine that it had called. */
    readonly cause: unknown,
    readonly temporaries: unknown[],
  ) {}

  /** Gives the frame its locals. */
  abstract restore(frame: Frame): void;
}

function* takeBreath(): Eval {
  yield* breathe();
  return '';
}

/** One run of compiled code. It stands in for all the activations that the cold tier would have made. */
export class Run implements Running, Setting {
  outer: Running | undefined = undefined;
  frame: Frame;
  origin: Origin | undefined = undefined;
  depth = 0;
  /** The site that the code has reached. */
  at = 0;
  /** The inlined commands are what they were when they were compiled. Each of them looks at this first. */
  ok = true;
  saved: unknown[] | undefined = undefined;
  /** `begin` has given an evaluation. */
  isWaiting = false;
  nextSpare: Run | undefined = undefined;
  /** The `commandEpoch` that `ok` is right for. */
  private epoch = 0;
  private choice: { readonly at: number; readonly passed: Passed } | undefined = undefined;
  /** Why the code has stopped. */
  private pending: Abrupt | Eval | undefined = undefined;

  constructor(
    readonly interp: Interp,
    private readonly program: Program,
  ) {
    this.frame = interp.frame;
  }

  /** Makes it a run in the current frame, for which the assumptions have just been found to hold. */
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

  /** Lets go of what it refers to, so that it can be kept for another run. */
  clear(): void {
    this.outer = this.saved = this.pending = undefined;
    this.frame = this.interp.globalFrame;
  }

  get activation(): Activation {
    const running = runningAt(this, this.site.position);
    if (this.choice?.at === this.at) running?.noteChoice(this.choice.passed);
    return running?.activation ?? new Activation(undefined, this.frame, '', undefined);
  }

  noteChoice(passed: Passed): void {
    this.choice = { at: this.at, passed };
  }

  private get site(): Site {
    return this.program.sites[this.at] as Site;
  }

  /** Whatever has run outside the code may have redefined a command, so its value comes back through here. */
  goOn<T>(value: T): T {
    if (this.epoch !== commandEpoch.value) this.renew();
    return value;
  }

  private renew(): void {
    this.epoch = commandEpoch.value;
    this.ok = this.program.assumptions.holdIn(this.interp, this.frame.namespace);
  }

  stop(reason: Abrupt | Eval): undefined {
    this.pending = reason;
    return undefined;
  }

  /** The value of a result, or undefined if the code has to stop. */
  take(result: Result): Value | undefined {
    const rest = isEval(result) ? start(result) : result;
    return rest instanceof Abrupt || isEval(rest) ? this.stop(rest) : this.goOn(rest);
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

  /** The same where there is frameless code, or what that has left. */
  beginFrameless(state: unknown[] | Spilled = []): Result {
    this.interp.running = this;
    if (state instanceof Spilled) return this.finish(this.takeOver(state));
    this.saved = state;
    return this.finish(undefined);
  }

  /** What to go on with after a spill. */
  private takeOver(spilled: Spilled): Result {
    const { cause } = spilled;
    this.at = spilled.site;
    this.saved = spilled.temporaries;
    if (typeof cause === 'function') handover.give(cause as Spill);
    spilled.restore(this.frame);
    if (cause !== undefined && typeof cause !== 'function') return this.caught(cause);
    return this.site.isLoop ? start(takeBreath()) : '';
  }

  private finish(reason: Result | undefined): Result {
    const result = this.proceed(reason);
    this.isWaiting = isEval(result);
    if (isEval(result)) return this.wait(result);
    this.interp.running = this.outer;
    return result;
  }

  private caught(thrown: unknown): Abrupt {
    handover.drop();
    // What is no Tcl error is thrown on, and ends the run.
    this.interp.running = this.outer;
    const abrupt = toAbrupt(thrown);
    this.interp.running = this;
    return abrupt;
  }

  /** What the code that has just stopped is to go on with. */
  private stopped(code: Generated): Result {
    const { loop, temporaries } = code.collect();
    this.saved = temporaries;
    if (loop === 0) return this.pending as Abrupt | Eval;
    this.at = loop;
    return budget.left > 0 ? '' : start(takeBreath());
  }

  /**
   * Goes on with the result that the code stopped for, or with none from its beginning. Gives the run's outcome, or the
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
      this.goOn(result);
      if (result !== undefined) temporaries[this.site.target] = result;
      try {
        const rest = this.ok ? this.program.sprint(this, this.at, temporaries) : undefined;
        if (rest instanceof Spilled) {
          result = this.takeOver(rest);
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

  /** `isOnFiber` spares a run that keeps waiting, as a coroutine's loop does, from being resumed through its callers. */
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
