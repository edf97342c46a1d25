import type { Interp } from '../../interp.js';
import type { ExecutionTrace } from '../../runtime/command.js';
import type { Eval } from '../../runtime/fiber.js';
import type { TclError } from '../../values/completion.js';

/**
 * Has `check` run before and after every command of an interpreter, which fails if `check` does. It is a step trace, so
 * that unguarded interpreters pay nothing. Returns what removes it.
 */
export function guardCommands(interp: Interp, check: (isBefore: boolean) => Eval<TclError | undefined>): () => void {
  const guard: ExecutionTrace = {
    operations: ['enterstep', 'leavestep'],
    script: '',
    isFiring: false,
    isRemoved: false,
    *fire(details): Eval {
      // Thrown, since an error that a trace returns is reported as the trace's.
      const error = yield* check(details.at(-1) === 'enterstep');
      if (error) throw error;
      return '';
    },
  };
  interp.setStepTraces([guard, ...(interp.stepTraces ?? [])]);
  return () => interp.setStepTraces(interp.stepTraces?.filter((trace) => trace !== guard));
}
