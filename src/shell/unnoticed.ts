import { isDeviceError, printableLines } from '../device/common/errors.js';
import type { Connection } from '../device/session/connection.js';
import { messageOfFailure } from './failures.js';
import type { Shell } from './shell.js';
import { Status } from './status.js';

/** Most scripts come to their next command sooner, and then get the error there. */
const PATIENCE_MS = 1000;

/**
 * A script that only waits, in `vwait` or `after`, has no command to fail when its link is lost or a breakpoint's script
 * fails. It is warned, and a loss that it never notices spoils its exit status. `main` gives that status otherwise.
 */
export async function watchingForUnnoticed(shell: Shell, main: () => Promise<number>): Promise<number> {
  const unnoticed = new Map<Connection, unknown>();
  const told = new Set<unknown>();
  const tell = (failure: unknown): void => {
    if (told.has(failure)) return;
    told.add(failure);
    shell.warn(printableLines(messageOfFailure(failure)));
  };
  const note = (connection: Connection, failure: unknown): void => {
    unnoticed.set(connection, failure);
    setTimeout(() => unnoticed.get(connection) === failure && tell(failure), PATIENCE_MS).unref();
  };
  shell.session.events
    .on('lost', note)
    .on('failed', (connection, { error, isHandled }) => isHandled || note(connection, error))
    .on('used', (connection) => unnoticed.delete(connection));
  const status = await main();
  const losses = [...unnoticed.values()].filter((failure) => isDeviceError(failure, 'LINK'));
  if (status !== Status.success || losses.length === 0) return status;
  for (const loss of losses) tell(loss);
  return Status.unreachable;
}
