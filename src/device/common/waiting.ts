/** The longest that a timer can be set for. */
export const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/**
 * Where a target's deadlines come from. Whatever decides what is sent to a target must take its time from that target's
 * clock, or a replay would not do as the recorded run did.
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
    // After a stall of this process, bytes that came in time may still be unread: let them in first.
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

/** Lets waiters sleep until something they watch has changed. */
export class Notifier {
  private readonly waiters = new Set<() => void>();

  constructor(readonly clock = REAL_CLOCK) {}

  notify(): void {
    for (const waiter of [...this.waiters]) waiter();
  }

  /**
   * Resolves to the first thing that `look` finds, or to undefined after `ms`. It looks now and at each change.
   * Rejects if `look` throws or `signal` aborts.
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
