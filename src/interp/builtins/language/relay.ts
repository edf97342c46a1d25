import { type Eval, type Fiber, Handoff, type Resumption } from '../../runtime/fiber.js';
import { type Outcome, TclError } from '../../values/completion.js';

// A coroutine that resumes another does so on JavaScript's stack. Past some depth it asks whoever resumed it to do that.

export type Step = ReturnType<Fiber<Outcome>['resume']> | { readonly error: unknown };

const MAX_NESTING = 32;
let nesting = 0;

class Relay extends Handoff<{ readonly fiber: Fiber<Outcome>; readonly resumption: Resumption }> {}

function stepOf(fiber: Fiber<Outcome>, resumption: Resumption): Step {
  nesting++;
  try {
    return fiber.resume(resumption);
  } catch (error) {
    return { error };
  } finally {
    nesting--;
  }
}

function serve(asker: Fiber<Outcome>, first: Relay): Step {
  const fibers = [asker];
  for (let step: Step = first; ; ) {
    if (step instanceof Relay) fibers.push(step.payload.fiber);
    else fibers.pop();
    const fiber = fibers.at(-1);
    if (!fiber) return step;
    step = stepOf(fiber, step instanceof Relay ? step.payload.resumption : { value: step });
  }
}

export function mayAdvanceHere(): boolean {
  return nesting < MAX_NESTING;
}

/** Runs a coroutine's fiber until it yields, waits or ends. */
export function advanceHere(fiber: Fiber<Outcome>, resumption: Resumption): Step {
  const step = stepOf(fiber, resumption);
  return step instanceof Relay ? serve(fiber, step) : step;
}

/** The same, at any depth. */
export function* advance(fiber: Fiber<Outcome>, resumption: Resumption): Eval<Step> {
  if (mayAdvanceHere()) return advanceHere(fiber, resumption);
  try {
    return (yield new Relay({ fiber, resumption })) as Step;
  } catch (thrown) {
    // Code that cannot suspend lies in between, and has refused.
    if (thrown instanceof TclError) return advanceHere(fiber, resumption);
    throw thrown;
  }
}
