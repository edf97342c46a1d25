import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { type Eval, wait } from '../runtime/fiber.js';

/** The longest delay that Node's timers take. */
const MAX_DELAY = 2 ** 31 - 1;

/** Resolves after `ms`, or sooner if `signal` aborts. */
export function delay(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', finish);
      resolve();
    };
    const timer = setTimeout(finish, Math.min(Math.ceil(ms), MAX_DELAY));
    signal.addEventListener('abort', finish);
  });
}

/** Resolves once Node has looked at its sockets. One tick is not enough if called during the poll phase. */
export async function afterPolling(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

function newScope(): AbortController {
  const scope = new AbortController();
  setMaxListeners(0, scope.signal);
  return scope;
}

/** Like `waitForAny`, outside an evaluation. It also resolves when `signal` aborts. */
export async function raceInScope(
  start: (signal: AbortSignal) => Promise<unknown>[],
  signal: AbortSignal,
): Promise<void> {
  const scope = newScope();
  const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve, { signal: scope.signal }));
  await Promise.race([aborted, ...start(scope.signal)]);
  scope.abort();
}

/** Waits for the first of several things. The signal aborts when the wait is over, however it ends. */
export function* waitForAny(start: (signal: AbortSignal) => Promise<unknown>[]): Eval<void> {
  const scope = newScope();
  try {
    yield* wait(Promise.race(start(scope.signal)));
  } finally {
    // Giving a reason saves Node from constructing an exception.
    scope.abort('done');
  }
}

/** Wakes whoever waits for some state to change. */
export class Notifier {
  private readonly waiters = new Set<() => void>();

  next(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        this.waiters.delete(finish);
        signal.removeEventListener('abort', finish);
        resolve();
      };
      this.waiters.add(finish);
      signal.addEventListener('abort', finish);
    });
  }

  notify(): void {
    for (const finish of this.waiters) finish();
  }
}
