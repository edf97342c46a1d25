import { setImmediate } from 'node:timers/promises';
import { Interrupted, TclError } from '../values/completion.js';
import { type Eval, Fiber, Handoff, type Resumption } from './fiber.js';

/** Evaluation counts this down, in each script and each turn of a loop, and calls `breathe` at zero. */
export const budget = { left: 0 };

const BUDGET = 5000;
const MS_BETWEEN_BREATHS = 50;
let lastBreath = 0;
let mayWait = true;

/** Lets Node's event loop turn now and then, so that Ctrl-C and deadlines reach even `while 1 {}`. */
export function* breathe(): Eval<void> {
  budget.left = BUDGET;
  if (!mayWait || performance.now() - lastBreath < MS_BETWEEN_BREATHS) return;
  yield setImmediate();
  lastBreath = performance.now();
}

/** Frameless code counts this down instead, and calls `mustPause` at zero. */
export const pace = { left: BUDGET };
let turnsBefore = 0;

/** How many calls and turns of loops frameless code has made. */
export function framelessTurns(): number {
  return turnsBefore + BUDGET - pace.left;
}

/** To pause costs frameless code much, so it leaves the breath to other code, unless that is long in coming. */
export function mustPause(): boolean {
  turnsBefore = framelessTurns();
  pace.left = BUDGET;
  const sinceBreath = mayWait ? performance.now() - lastBreath : 0;
  if (sinceBreath >= MS_BETWEEN_BREATHS) budget.left = 0;
  return sinceBreath >= 2 * MS_BETWEEN_BREATHS;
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
