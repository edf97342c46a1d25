import type { Connection } from '../../device/session/connection.js';
import type { RunningAction } from '../../device/session/running-actions.js';
import type { Caller, Session } from '../../device/session/session.js';
import { Interrupted } from '../../interp/values/completion.js';

/** Runs `work` as an action on the connection. Cancelling the action interrupts it. */
export function asAction<T>(
  session: Session,
  connection: Connection,
  kind: RunningAction['kind'],
  work: (caller: Caller) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const action: RunningAction = { connection, kind, cancel: () => controller.abort(new Interrupted()) };
  return session.actions.run(action, () => work({ signal: controller.signal, action }));
}
