import { setImmediate } from 'node:timers/promises';
import { Interrupted, TclError } from '../values/completion.js';
import { type Eval, Fiber, Handoff, type Resumption } from './fiber.js';

/** Each script and each loop iteration decrements this, and calls `yieldToEventLoop` at zero. */
export const budget = { left: 0 };

const BUDGET = 5000;
const YIELD_INTERVAL_MS = 50;
let lastYield = 0;
let mayWait = true;

/** Runs Node's event loop now and then, so that Ctrl-C and deadlines reach even `while 1 {}`. */
export function* yieldToEventLoop(): Eval<void> {
  budget.left = BUDGET;
  if (!mayWait || performance.now() - lastYield < YIELD_INTERVAL_MS) return;
  yield setImmediate();
  lastYield = performance.now();
}

/** Frameless code decrements this instead, and calls `mustYield` at zero. */
export const framelessBudget = { left: BUDGET };
let ticksBefore = 0;

/** The number of calls and loop iterations that frameless code has run. */
export function framelessTicks(): number {
  return ticksBefore + BUDGET - framelessBudget.left;
}

/** Yielding deoptimises frameless code, so it leaves that to other code until the yield is well overdue. */
export function mustYield(): boolean {
  ticksBefore = framelessTicks();
  framelessBudget.left = BUDGET;
  const sinceYield = mayWait ? performance.now() - lastYield : 0;
  if (sinceYield >= YIELD_INTERVAL_MS) budget.left = 0;
  return sinceYield >= 2 * YIELD_INTERVAL_MS;
}

function outcomeOf(promise: Promise<unknown>, signal: AbortSignal): Promise<Resumption> {
  return new Promise((resolve) => {
    const interrupt = (): void =>
      resolve({ error: signal.reason instanceof Error ? signal.reason : new Interrupted() });
    const finish = (resumption: Resumption): void => {
      signal.removeEventListener('abort', interrupt);
      resolve(resumption);
    };
    promise.then(
      (value) => finish({ value }),
      (error: unknown) => finish({ error }),
    );
    if (signal.aborted) interrupt();
    else signal.addEventListener('abort', interrupt, { once: true });
  });
}

export function cannotYield(): TclError {
  return new TclError('cannot yield: C stack busy', 'TCL COROUTINE CANT_YIELD');
}

/**
 * Runs an evaluation to its end. Aborting `signal` throws its reason into the evaluation at the current or next wait.
 * `suspend` is called before each wait, and what it returns is called after.
 */
export async function drive<T>(evaluation: Eval<T>, signal: AbortSignal, suspend: () => () => void): Promise<T> {
  const fiber = new Fiber(evaluation);
  for (let step = fiber.resume(); ; ) {
    if (step instanceof Handoff) step = fiber.resume({ error: cannotYield() });
    else if (step instanceof Promise) {
      const restore = suspend();
      const resumption = await outcomeOf(step, signal);
      restore();
      step = fiber.resume(resumption);
    } else return step.result;
  }
}

/** Runs an evaluation from code that cannot suspend. If it has to wait, that is an error inside it. */
export function finishNow<T>(evaluation: Eval<T>): T {
  const fiber = new Fiber(evaluation);
  const outer = mayWait;
  mayWait = false;
  try {
    for (let step = fiber.resume(); ; ) {
      if (step instanceof Handoff) step = fiber.resume({ error: cannotYield() });
      else if (step instanceof Promise) {
        step.catch(() => undefined);
        step = fiber.resume({ error: new TclError('cannot wait in this callback', 'TCL WAIT') });
      } else return step.result;
    }
  } finally {
    mayWait = outer;
  }
}
