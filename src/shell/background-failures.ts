import { deviceKindOf } from '../commands/framework/bridge.js';
import { isDeviceError, printableLines } from '../device/common/errors.js';
import type { Connection } from '../device/session/connection.js';
import { BackgroundErrors } from '../interp/io/background-errors.js';
import { Exit } from '../interp/values/completion.js';
import { messageOfFailure } from './failures.js';
import type { Shell } from './shell.js';
import { Status, statusOf } from './status.js';

/** Most scripts reach their next command within this time, and get the error from that command. */
const WARNING_DELAY_MS = 1000;

/**
 * A script blocked in `vwait` or `after` has no command that could fail when its link is lost or a breakpoint's script
 * fails, so this prints a warning. Returns the status of `main`, unless that is success in spite of a lost link, or of a
 * failed assertion or device command in an event handler.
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
  let backgroundStatus: number = Status.success;
  // Other errors of event handlers leave the status alone, as in tclsh.
  shell.interp.service(BackgroundErrors).onUnhandled = (error) => {
    if (deviceKindOf(error) || String(error.errorCode) === 'ASSERT') backgroundStatus ||= statusOf(error);
  };
  const status = await main().catch((thrown: unknown) => {
    if (thrown instanceof Exit) return thrown.status;
    throw thrown;
  });
  if (status !== Status.success) return status;
  const losses = [...unnoticed.values()].filter((failure) => isDeviceError(failure, 'LINK'));
  for (const loss of losses) report(loss);
  return losses.length > 0 ? Status.unreachable : backgroundStatus;
}
