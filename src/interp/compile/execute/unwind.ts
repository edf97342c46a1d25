import { leaveBody } from '../../builtins/language/body.js';
import type { Interp } from '../../interp.js';
import { Activation, leaveSubstitution, logCommand, type Origin, type Running } from '../../runtime/activation.js';
import type { Frame } from '../../runtime/frame.js';
import { type Abrupt, Code, TclError } from '../../values/completion.js';
import type { Exits, Label, Position, Scope } from '../sites.js';

/** What a run of compiled code was started with. */
export interface RunContext {
  readonly interp: Interp;
  readonly outer: Running | undefined;
  readonly frame: Frame;
  readonly origin: Origin | undefined;
}

/** The activations that the cold tier would have at `position`. */
export function runningAt(context: RunContext, position: Position | undefined): Running | undefined {
  if (!position) return context.outer;
  const { source, kind } = position.scope;
  const origin = kind === 'whole' ? context.origin : undefined;
  const activation = new Activation(runningAround(context, position.scope), context.frame, source, origin);
  activation.command = position.command;
  return activation;
}

function runningAround(context: RunContext, { owner, preceding }: Scope): Running | undefined {
  const running = runningAt(context, owner);
  if (preceding) running?.noteChosenBody(preceding);
  return running;
}

/** Adds to an error's trace what the cold tier does as it leaves the script or the expression of `position`. */
function leaveScope(context: RunContext, position: Position, error: TclError): void {
  const { interp } = context;
  const { source, kind } = position.scope;
  for (let each: Position | undefined = position; each?.command; each = each.enclosing)
    logCommand(error, each.command, false);
  if (kind !== 'expression') error.isLogged = false;
  if (kind === 'whole') return;
  const { running } = interp;
  interp.running = runningAround(context, position.scope);
  if (kind === 'expression') leaveSubstitution(error, interp.running, source);
  else leaveBody(interp, error, source, kind);
  interp.running = running;
}

export function exitFor(code: number, { onAny, onBreak, onContinue }: Exits): Label | undefined {
  if (code === Code.break) return onAny ?? onBreak;
  return code === Code.continue ? (onAny ?? onContinue) : onAny;
}

/** Propagates an abrupt outcome from `start` to the loop or `catch` that handles it, and returns that label. */
export function unwind(context: RunContext, start: Position | undefined, abrupt: Abrupt): Label | undefined {
  for (let position = start; position; position = position.scope.owner) {
    if (abrupt instanceof TclError) leaveScope(context, position, abrupt);
    const exit = exitFor(abrupt.code, position.scope);
    if (exit) return exit;
  }
  return undefined;
}
