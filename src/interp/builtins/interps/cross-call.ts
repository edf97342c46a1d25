import type { Interp } from '../../interp.js';
import { logCommand } from '../../runtime/activation.js';
import { capture, toAbrupt, tooDeep } from '../../runtime/dispatch.js';
import { cannotYield } from '../../runtime/driver.js';
import { type Eval, Fiber, Handoff, type Result, type Resumption } from '../../runtime/fiber.js';
import { type Outcome, TclError, Unwinding } from '../../values/completion.js';
import { familyOf } from './family.js';

/** Unwinds all evaluation in `target`, past any `catch`. Its caller sees `error`. */
export class InterpUnwinding extends Unwinding {
  constructor(
    readonly target: Interp,
    readonly error: TclError,
  ) {
    super(error.message);
    const { command } = target.activation ?? {};
    if (command) logCommand(error, command, true);
  }
}

/** The ways to stop an interpreter from outside: cancellation and limits. */
export class ExternalControl {
  /** What `interp cancel` has asked to be thrown into it. */
  cancellation: TclError | InterpUnwinding | undefined = undefined;
  /** Set while it has limits. */
  limitChecker: LimitChecker | undefined = undefined;

  takeCancellation(): TclError | InterpUnwinding | undefined {
    const { cancellation } = this;
    this.cancellation = undefined;
    return cancellation;
  }
}

export interface LimitChecker {
  /** The error for a limit that is exceeded even after its callbacks have run. */
  check(): Eval<TclError | undefined>;
  msLeft(): number;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** Waits for `promise`, but no longer than `ms`. */
function* waitAtMost(promise: Promise<unknown>, ms: number): Eval<Resumption | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const outcomes: Promise<Resumption | undefined>[] = [promise.then((value) => ({ value }))];
  if (ms < Infinity)
    outcomes.push(
      new Promise((resolve) => {
        timer = setTimeout(() => resolve(undefined), Math.min(ms + 1, LONGEST_TIMER));
      }),
    );
  try {
    return (yield Promise.race(outcomes)) as Resumption | undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** `vwait` only says that some limit has ended it. */
function asSeenByWaiter({ activation }: Interp, exceeded: TclError): TclError {
  return /^(?:::)?vwait\s/.test(activation?.command?.source ?? '') ? new TclError('limit exceeded') : exceeded;
}

/** Waits on behalf of `target`. Even its busy loops wait now and then, so this is where they can be stopped. */
function* waitFor(target: Interp, promise: Promise<unknown>): Eval<Resumption> {
  const control = target.service(ExternalControl);
  promise.catch(() => undefined);
  try {
    for (;;) {
      const exceeded = control.limitChecker && (yield* control.limitChecker.check());
      const error = exceeded
        ? new InterpUnwinding(target, asSeenByWaiter(target, exceeded))
        : control.takeCancellation();
      if (error) return { error };
      const resumption = yield* waitAtMost(promise, control.limitChecker?.msLeft() ?? Infinity);
      if (resumption) return resumption;
    }
  } catch (error) {
    return { error };
  }
}

/** On a fiber of its own, because no coroutine may yield with another interpreter's calls in progress. */
function* supervise(target: Interp, start: () => Result): Eval {
  const fiber = new Fiber(capture(start));
  try {
    for (let step = fiber.resume(); ; ) {
      if (step instanceof Handoff) step = fiber.resume({ error: cannotYield() });
      else if (step instanceof Promise) step = fiber.resume(yield* waitFor(target, step));
      else return step.result;
    }
  } catch (thrown) {
    return thrown instanceof InterpUnwinding && thrown.target === target ? thrown.error : toAbrupt(thrown);
  }
}

/** Runs `start` in `target`, in its current frame, as part of what `from` is evaluating. */
export function* crossCall(from: Interp, target: Interp, start: () => Result): Eval {
  if (target.calls >= target.recursionLimit) return tooDeep();
  const family = familyOf(target);
  const pending = family.activeCalls === 0 && target.service(ExternalControl).takeCancellation();
  if (pending) return (pending instanceof InterpUnwinding ? pending.error : pending).atCompileTime();
  const { signal } = target;
  let outcome: Outcome;
  target.signal = from.signal;
  family.activeCalls++;
  try {
    outcome = yield* supervise(target, start);
  } finally {
    target.signal = signal;
    if (--family.activeCalls === 0 && family.parent) target.service(ExternalControl).cancellation = undefined;
    if (family.activeCalls === 0 && family.isDeleted) yield* target.cleanUp();
  }
  if (outcome instanceof TclError) {
    target.publishError(outcome);
    outcome.info ??= outcome.message;
    outcome.isLogged = false;
  }
  const cancellation = from.service(ExternalControl).takeCancellation();
  if (cancellation) throw cancellation;
  return outcome;
}
