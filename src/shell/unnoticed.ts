import { isDeviceError, printableLines } from '../device/common/errors.js';
import type { Target } from '../device/target/target.js';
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
  const { observer, unnoticed } = shell.session;
  const { failed } = observer;
  const told = new Set<unknown>();
  const tell = (failure: unknown): void => {
    if (told.has(failure)) return;
    told.add(failure);
    shell.warn(printableLines(messageOfFailure(failure)));
  };
  const note = (target: Target, failure: unknown): false => {
    unnoticed.set(target, failure);
    setTimeout(() => unnoticed.get(target) === failure && tell(failure), PATIENCE_MS).unref();
    return false;
  };
  observer.lost = note;
  observer.failed = (target, failure) => failed?.(target, failure) || note(target, failure);
  const status = await main();
  const losses = [...unnoticed.values()].filter((failure) => isDeviceError(failure, 'LINK'));
  if (status !== Status.success || losses.length === 0) return status;
  for (const loss of losses) tell(loss);
  return Status.unreachable;
}
