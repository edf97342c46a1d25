import type { Interp } from '../interp.js';
import { Abrupt, type Outcome, TclError } from '../values/completion.js';
import { text } from '../values/value.js';
import { destroyVariable } from './access.js';
import { endWithCall } from './dispatch.js';
import { type Eval, isEval, type Result, runHook } from './fiber.js';
import type { Epilogue, Frame } from './frame.js';
import { namespaceNotFound } from './namespace.js';
import type { Variable } from './variable.js';

/**
 * Cleans up after `frame` has been popped, and returns the outcome of the call as a whole. It is needed only if the
 * frame has an `epilogue`. A Tcl error is returned, never thrown.
 */
export function finishFrame(interp: Interp, frame: Frame, outcome: Outcome): Result {
  const { epilogue } = frame;
  if (!epilogue) return outcome;
  let isTraced = false;
  for (const local of epilogue.locals ?? []) {
    if (local.link) local.link.release();
    else isTraced = true;
  }
  if (isTraced || epilogue.hooks) return runScripts(interp, frame, epilogue, outcome);
  return takeTailCall(interp, frame, epilogue, outcome);
}

function* runScripts(interp: Interp, frame: Frame, epilogue: Epilogue, outcome: Outcome): Eval {
  const rank = ({ key }: Variable): number => frame.layout?.rank(text(key)) ?? 0;
  const traced = (epilogue.locals ?? []).filter(({ link }) => !link).sort((a, b) => rank(a) - rank(b));
  if (traced.length > 0 && outcome instanceof TclError) interp.showError(outcome);
  for (const variable of traced)
    yield* destroyVariable({ variable, array: undefined, name: text(variable.key), index: undefined });
  for (const hook of epilogue.hooks ?? []) yield* runHook(hook);
  const result = takeTailCall(interp, frame, epilogue, outcome);
  return isEval(result) ? yield* result : result;
}

function takeTailCall(interp: Interp, frame: Frame, { tailCall }: Epilogue, outcome: Outcome): Result {
  if (!tailCall || outcome instanceof Abrupt) return outcome;
  const { state, fullName } = tailCall.namespace;
  return state === 'alive' ? endWithCall(interp, frame.args, tailCall) : namespaceNotFound(fullName);
}
