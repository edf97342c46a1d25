/** The longest that a timer can be set for. */
export const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/**
 * A target's source of time. Any code that decides what is sent to a target must use that target's clock, or a replay
 * would diverge from the recording.
 */
export interface Clock {
  /** In milliseconds. */
  now(): number;
  /** Returns a function that cancels it. */
  after(ms: number, callback: () => void): () => void;
}

export const REAL_CLOCK: Clock = {
  now: () => performance.now(),
  after(ms, callback): () => void {
    let immediate: NodeJS.Immediate | undefined;
    // After a stall of this process, bytes that arrived in time may be unread. Read them before timing out.
    const letInputIn = (): void => {
      immediate = setImmediate(callback);
    };
    const timer = setTimeout(letInputIn, Math.min(ms, MAX_TIMEOUT_MS));
    return () => {
      clearTimeout(timer);
      clearImmediate(immediate);
    };
  },
};

/** A condition variable: waiters sleep until something that they watch has changed. */
export class Notifier {
  private readonly waiters = new Set<() => void>();

  constructor(readonly clock = REAL_CLOCK) {}

  notify(): void {
    for (const waiter of [...this.waiters]) waiter();
  }

  /**
   * Calls `look` now and at each notification. Resolves to its first result other than undefined or false, or to
   * undefined after `ms`. Rejects if `look` throws or `signal` aborts.
   */
  until<T>(look: () => T | undefined | false, ms: number, signal?: AbortSignal): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      let cancelTimer: (() => void) | undefined;
      const check = (isLast = false): boolean => {
        try {
          signal?.throwIfAborted();
          const found = look();
          if ((found === undefined || found === false) && !isLast) return false;
          resolve(found === false ? undefined : found);
        } catch (error) {
          reject(error);
        }
        cancelTimer?.();
        this.waiters.delete(onChange);
        signal?.removeEventListener('abort', onChange);
        return true;
      };
      const onChange = (): void => void check();
      if (check()) return;
      this.waiters.add(onChange);
      signal?.addEventListener('abort', onChange);
      cancelTimer = this.clock.after(ms, () => check(true));
    });
  }
}
