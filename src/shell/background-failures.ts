import { isDeviceError, printableLines } from '../device/common/errors.js';
import type { Connection } from '../device/session/connection.js';
import { messageOfFailure } from './failures.js';
import type { Shell } from './shell.js';
import { Status } from './status.js';

/** Most scripts reach their next command within this time, and get the error from that command. */
const WARNING_DELAY_MS = 1000;

/**
 * A script blocked in `vwait` or `after` has no command that could fail when its link is lost or a breakpoint's script
 * fails, so this prints a warning. Returns the status of `main`, or "unreachable" if that succeeded without noticing a
 * lost link.
 */
export async function reportingBackgroundFailures(shell: Shell, main: () => Promise<number>): Promise<number> {
  const unnoticed = new Map<Connection, unknown>();
  const reported = new Set<unknown>();
  const report = (failure: unknown): void => {
    if (reported.has(failure)) return;
    reported.add(failure);
    shell.warn(printableLines(messageOfFailure(failure)));
  };
  const note = (connection: Connection, failure: unknown): void => {
    unnoticed.set(connection, failure);
    setTimeout(() => unnoticed.get(connection) === failure && report(failure), WARNING_DELAY_MS).unref();
  };
  shell.session.events
    .on('lost', note)
    .on('failed', (connection, { error, isHandled }) => isHandled || note(connection, error))
    .on('used', (connection) => unnoticed.delete(connection));
  const status = await main();
  const losses = [...unnoticed.values()].filter((failure) => isDeviceError(failure, 'LINK'));
  if (status !== Status.success || losses.length === 0) return status;
  for (const loss of losses) report(loss);
  return Status.unreachable;
}
