import type { Eval, Result, Suspension } from '../../runtime/fiber.js';
import type { Outcome } from '../../values/completion.js';

/** Post-processes the outcome of an evaluation that had to wait. */
export interface Finisher {
  finish(outcome: Outcome): Outcome;
  recover(thrown: unknown): Outcome;
}

/** Runs an evaluation as far as it goes without waiting, which is nearly always to its end. Returns what is left. */
export function start(evaluation: Eval, finisher?: Finisher): Result {
  const step = evaluation.next();
  return step.done ? step.value : new StartedEval(evaluation, step, finisher);
}

type Step = IteratorResult<Suspension, Outcome>;

/** An evaluation that has taken its first step. A generator in its place would double the cost of a `yield`. */
class StartedEval implements Eval {
  constructor(
    private readonly evaluation: Eval,
    private first: Step | undefined,
    private readonly finisher: Finisher | undefined,
  ) {}

  next(answer?: unknown): Step {
    const { first } = this;
    this.first = undefined;
    return first ?? this.resume(false, answer);
  }

  throw(thrown: unknown): Step {
    return this.resume(true, thrown);
  }

  return(value: Outcome): Step {
    return this.evaluation.return(value);
  }

  [Symbol.iterator](): Eval {
    return this;
  }

  private resume(isThrown: boolean, input: unknown): Step {
    const { evaluation, finisher } = this;
    try {
      const step = isThrown ? evaluation.throw(input) : evaluation.next(input);
      return step.done && finisher ? { done: true, value: finisher.finish(step.value) } : step;
    } catch (thrown) {
      if (!finisher) throw thrown;
      return { done: true, value: finisher.recover(thrown) };
    }
  }
}
