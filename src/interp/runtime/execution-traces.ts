import type { Interp } from '../interp.js';
import { Abrupt, Code, type Outcome, shorten, TclError } from '../values/completion.js';
import { list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import type { Command, ExecutionOperation, ExecutionTrace } from './command.js';
import { type Eval, type Result, settle } from './fiber.js';

const MAX_COMMAND_IN_TRACE = 55;

function isStepping({ operations }: ExecutionTrace): boolean {
  return operations.includes('enterstep') || operations.includes('leavestep');
}

function* fire(
  interp: Interp,
  traces: readonly ExecutionTrace[],
  operation: ExecutionOperation,
  [...details]: readonly Value[],
): Eval<Abrupt | undefined> {
  for (const trace of traces) {
    if (trace.isFiring || trace.isRemoved || !trace.operations.includes(operation)) continue;
    const wasInTrace = interp.isInExecutionTrace;
    trace.isFiring = true;
    interp.isInExecutionTrace = true;
    try {
      const outcome = yield* trace.fire([...details, operation]);
      if (outcome instanceof Abrupt) return outcome;
      // As in tclsh, a leave trace is shown the result of the one before it.
      if (details.length > 1 && trace.script !== '') details[2] = outcome;
    } finally {
      trace.isFiring = false;
      interp.isInExecutionTrace = wasInTrace;
    }
  }
  return undefined;
}

function failed(interp: Interp, outcome: Abrupt, when: 'enter' | 'leave', words: Value): Abrupt {
  if (!(outcome instanceof TclError)) return outcome;
  const written = interp.activation?.command?.source ?? text(words);
  outcome.addContext(`(${when} trace on "${shorten(written, MAX_COMMAND_IN_TRACE)}")`).isLogged = true;
  return outcome;
}

function activeSteps(interp: Interp): readonly ExecutionTrace[] {
  return (!interp.isInExecutionTrace && interp.stepTraces) || [];
}

function* withSteps(interp: Interp, command: Command, call: () => Result): Eval {
  const started = (command.traces ?? []).filter(
    (trace) => isStepping(trace) && !trace.isFiring && !interp.stepTraces?.includes(trace),
  );
  if (started.length === 0) return yield* settle(call());
  interp.setStepTraces([...(interp.stepTraces ?? []), ...started]);
  try {
    return yield* settle(call());
  } finally {
    interp.setStepTraces(interp.stepTraces?.filter((trace) => !started.includes(trace)));
  }
}

/** Makes a call with its enter and leave traces, and the step traces of the enclosing commands. */
export function* callTraced(interp: Interp, command: Command, words: readonly Value[], call: () => Result): Eval {
  const shown = list(words);
  const { fullName } = command;
  const refusal =
    (yield* fire(interp, activeSteps(interp), 'enterstep', [shown])) ??
    (yield* fire(interp, command.traces ?? [], 'enter', [shown]));
  if (refusal) return failed(interp, refusal, 'enter', shown);
  const wasRenamed = command.fullName !== fullName;
  const outcome: Outcome = yield* withSteps(interp, command, call);
  const details = outcome instanceof Abrupt ? [shown, outcome.code, outcome.value] : [shown, Code.ok, outcome];
  const own = (!wasRenamed && !command.isDeleted && command.traces?.toReversed()) || [];
  const isWatched = ({ operations }: ExecutionTrace): boolean => operations.some((each) => each.startsWith('leave'));
  if (outcome instanceof TclError && [...own, ...activeSteps(interp)].some(isWatched)) interp.showError(outcome);
  const failure =
    (yield* fire(interp, own, 'leave', details)) ??
    (yield* fire(interp, activeSteps(interp).toReversed(), 'leavestep', details));
  return failure ? failed(interp, failure, 'leave', shown) : outcome;
}
