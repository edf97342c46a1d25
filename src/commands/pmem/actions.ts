import { DeviceError } from '../../device/common/errors.js';
import type { RunningAction } from '../../device/session/running-actions.js';
import type { Action, Actions, Setup } from '../../device/target/breakpoint-table.js';
import { evaluateCondition } from '../../interp/expr/evaluate.js';
import { parseExpr } from '../../interp/expr/parser.js';
import type { Eval, Result } from '../../interp/runtime/fiber.js';
import { TclError } from '../../interp/values/completion.js';
import type { Value } from '../../interp/values/value.js';
import { asAction } from '../framework/evaluate-action.js';
import { optional, string, toggle, type ValuesOf } from '../framework/params.js';
import type { CoreCall } from '../framework/record.js';

/** What `bkpt` and `watch` both take, for a new slot or to change one. */
export const ACTION_OPTIONS = {
  once: toggle(),
  when: optional(string('EXPR')),
  if: optional(string('EXPR')),
  hits: optional(string('TEST')),
  log: optional(string('TEXT')),
  do: optional(string('SCRIPT')),
  task: optional(string('NAME-OR-ID')),
  disable: toggle(),
  enable: toggle(),
};

export type ActionOptions = ValuesOf<typeof ACTION_OPTIONS>;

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
  // A script that waits for the core also gets the error of the next hit's script.
  const message = `${place} failed: ${outcome.message.replace(`${place} failed: `, '')}`;
  const error = new TclError(message, outcome.errorCode);
  error.info = outcome.info;
  throw error.addContext(`(${place})`);
}

/**
 * `-if` and `-do` are evaluated at the global level, as soon as the stop arrives: whatever the script that set them
 * is then waiting for. `owner` names the slot in errors.
 */
function tclActionsOf(call: CoreCall, owner: string, options: ActionOptions): Actions {
  const { interp } = call;
  const action = <T>(
    option: 'if' | 'do',
    evaluate: (source: string) => Eval,
    finish: (value: Value) => T,
  ): Action<T> | undefined => {
    const source = options[option];
    if (!source) return undefined;
    const run = async (): Promise<T> =>
      finish(await runAction(call, 'breakpoint', `the -${option} of ${owner}`, () => evaluate(source)));
    return { source, run };
  };
  // A condition that cannot be parsed is an error now, and not at the first hit.
  if (options.if) parseExpr(options.if);
  const condition = action(
    'if',
    (source) => evaluateCondition(interp, source),
    (truth) => truth === 1,
  );
  const script = action(
    'do',
    (source) => interp.eval(source),
    () => undefined,
  );
  return { ...(options.if !== undefined && { condition }), ...(options.do !== undefined && { script }) };
}

/** It has a key only for each option that is given. An empty value takes that action away. */
export function setupOf(call: CoreCall, owner: string, options: ActionOptions): Setup {
  const { core, interp } = call;
  const { once, when, hits, log, task, disable, enable } = options;
  if (disable && enable) throw new DeviceError('USAGE', `${owner} cannot take both -disable and -enable; give one`);
  const inTcl = tclActionsOf(call, owner, options);
  const print = (line: string): Promise<Value> =>
    runAction(call, 'breakpoint', `the -log of ${owner}`, () => interp.invoke('::puts', [line]));
  return async (places) => ({
    ...inTcl,
    ...((when ?? hits ?? log) !== undefined &&
      (await (await import('../../device/debug/breakpoints/rules.js')).actionsFor(core, places, options, print))),
    ...(task !== undefined && {
      task: task ? await (await import('../../device/debug/rtos/tasks.js')).taskFilter(core, task) : undefined,
    }),
    ...(once && { isOnce: true }),
    ...((disable || enable) && { isEnabled: enable }),
  });
}
