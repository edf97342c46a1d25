import { type Eval, type Fiber, Handoff, type Resumption } from '../../runtime/fiber.js';
import { type Outcome, TclError } from '../../values/completion.js';

// A coroutine that resumes another does so on JavaScript's stack. Past some depth it asks its own resumer to do that,
// as a trampoline.

export type Step = ReturnType<Fiber<Outcome>['resume']> | { readonly error: unknown };

const MAX_NESTING = 32;
let nesting = 0;

class NestedResume extends Handoff<{ readonly fiber: Fiber<Outcome>; readonly resumption: Resumption }> {}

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

function serve(asker: Fiber<Outcome>, first: NestedResume): Step {
  const fibers = [asker];
  for (let step: Step = first; ; ) {
    if (step instanceof NestedResume) fibers.push(step.payload.fiber);
    else fibers.pop();
    const fiber = fibers.at(-1);
    if (!fiber) return step;
    step = stepOf(fiber, step instanceof NestedResume ? step.payload.resumption : { value: step });
  }
}

export function mayAdvanceHere(): boolean {
  return nesting < MAX_NESTING;
}

/** Runs a coroutine's fiber until it yields, waits or ends. */
export function advanceHere(fiber: Fiber<Outcome>, resumption: Resumption): Step {
  const step = stepOf(fiber, resumption);
  return step instanceof NestedResume ? serve(fiber, step) : step;
}

/** The same, at any depth. */
export function* advance(fiber: Fiber<Outcome>, resumption: Resumption): Eval<Step> {
  if (mayAdvanceHere()) return advanceHere(fiber, resumption);
  try {
    return (yield new NestedResume({ fiber, resumption })) as Step;
  } catch (thrown) {
    // The request was refused by code in between that cannot suspend.
    if (thrown instanceof TclError) return advanceHere(fiber, resumption);
    throw thrown;
  }
}
