import type { RunningAction } from '../../device/session/running-actions.js';
import type { Action, Actions } from '../../device/target/breakpoint-table.js';
import { evaluateCondition } from '../../interp/expr/evaluate.js';
import { parseExpr } from '../../interp/expr/parser.js';
import type { Eval, Result } from '../../interp/runtime/fiber.js';
import { TclError } from '../../interp/values/completion.js';
import type { Value } from '../../interp/values/value.js';
import { asAction } from '../framework/evaluate-action.js';
import { optional, string, toggle, type ValuesOf } from '../framework/params.js';
import type { CoreCall } from '../framework/record.js';

export const ACTION_OPTIONS = { once: toggle(), if: optional(string('EXPR')), do: optional(string('SCRIPT')) };

/** Evaluates at the global level, beside whatever else the interpreter is doing. An error is thrown, and names `what`. */
export async function runAction(
  { session, interp, core, connection }: CoreCall,
  kind: RunningAction['kind'],
  what: string,
  evaluate: () => Result,
): Promise<Value> {
  const outcome = await asAction(session, connection, kind, ({ signal, action }) =>
    interp.run(evaluate, signal, action),
  );
  if (!(outcome instanceof TclError)) return outcome;
  const place = `${what} on core ${session.numberOf(core)}`;
  // One that waits for the core gets the error of the next hit's.
  const message = `${place} failed: ${outcome.message.replace(`${place} failed: `, '')}`;
  const error = new TclError(message, outcome.errorCode);
  error.info = outcome.info;
  throw error.addContext(`(${place})`);
}

/**
 * `-if` and `-do` are evaluated at the global level, as soon as the stop arrives: whatever the script that set them
 * is then waiting for. `owner` names the slot in errors.
 */
export function actionsOf(call: CoreCall, owner: string, options: ValuesOf<typeof ACTION_OPTIONS>): Actions {
  const { interp } = call;
  const action = <T>(
    option: 'if' | 'do',
    evaluate: (source: string) => Eval,
    finish: (value: Value) => T,
  ): Action<T> | undefined => {
    const source = options[option];
    if (source === undefined) return undefined;
    const run = async (): Promise<T> =>
      finish(await runAction(call, 'breakpoint', `the -${option} of ${owner}`, () => evaluate(source)));
    return { source, run };
  };
  // A condition that cannot be parsed is an error now, and not at the first hit.
  if (options.if !== undefined) parseExpr(options.if);
  return {
    isOnce: options.once,
    condition: action(
      'if',
      (source) => evaluateCondition(interp, source),
      (truth) => truth === 1,
    ),
    script: action(
      'do',
      (source) => interp.eval(source),
      () => undefined,
    ),
  };
}
