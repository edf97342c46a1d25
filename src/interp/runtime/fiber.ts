import { Abrupt, type Outcome } from '../values/completion.js';
import { TclObject, type Value } from '../values/value.js';

/**
 * Evaluation that can suspend. It yields a promise to wait for it, another evaluation to have it run on the fiber's
 * stack rather than JavaScript's, or a `Handoff` to return control to whoever resumed the fiber.
 */
export type Eval<T = Outcome> = Generator<Suspension, T, unknown>;
export type Suspension = Promise<unknown> | Handoff | Eval<unknown>;

/** What a command returns: its outcome if it is pure, an evaluation if it has to wait or to run a script. */
export type Result<T extends Outcome = Outcome> = T | Eval<T>;

/** Leaves the fiber suspended. A coroutine's `yield` is one. */
export class Handoff<T = unknown> {
  constructor(readonly payload: T) {}
}

export function isEval<T extends Outcome | undefined>(result: T | Eval<T>): result is Eval<T> {
  return typeof result === 'object' && !(result instanceof TclObject) && !(result instanceof Abrupt);
}

export function isValue(result: Result): result is Value {
  return typeof result !== 'object' || result instanceof TclObject;
}

export function* wait<T>(promise: Promise<T>): Eval<T> {
  return (yield promise) as T;
}

/** Lets an evaluation take a result of either kind with `yield*`. */
export function* settle<T extends Outcome | undefined>(result: T | Eval<T>): Eval<T> {
  return isEval(result) ? yield* result : result;
}

/** Passes a value to `next`: at once, unless it has to be waited for. */
export function andThen(result: Result<Value>, next: (value: Value) => Result): Result {
  return isEval(result) ? afterWaiting(result, next) : next(result);
}

/** Replaces an inline generator function, which V8 would keep alive for a long time, with all that it captures. */
export function* afterWaiting<T>(evaluation: Eval<T>, next: (value: T) => Result): Eval {
  return yield* settle(next(yield* evaluation));
}

/** A callback that may return an evaluation, if it has a script to run. */
export type Hook = () => unknown;

/** Whether a hook has given an evaluation. */
export function isPending(result: unknown): result is Eval<unknown> {
  return result instanceof Object && 'next' in result;
}

export function* runHook(hook: Hook): Eval<void> {
  const result = hook();
  if (isPending(result)) yield* result;
}

export type Resumption = { readonly value: unknown } | { readonly error: unknown };

/** A stack of evaluations, each waiting for the one above it. */
export class Fiber<T> {
  private readonly stack: Eval<unknown>[];

  constructor(evaluation: Eval<T>) {
    this.stack = [evaluation];
  }

  /** Runs until the evaluation ends, waits or hands off. Throws what the evaluation throws. */
  resume(resumption: Resumption = { value: undefined }): { readonly result: T } | Promise<unknown> | Handoff {
    let input = resumption;
    for (let top = this.stack.at(-1); top; top = this.stack.at(-1)) {
      let step: IteratorResult<Suspension, unknown>;
      try {
        step = 'error' in input ? top.throw(input.error) : top.next(input.value);
      } catch (error) {
        this.stack.pop();
        input = { error };
        continue;
      }
      if (step.done) this.stack.pop();
      else if (step.value instanceof Promise || step.value instanceof Handoff) return step.value;
      else this.stack.push(step.value);
      input = step;
    }
    if ('error' in input) throw input.error;
    return { result: input.value as T };
  }
}
