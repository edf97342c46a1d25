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

/** Runs tasks one at a time, in the order given. */
export class Turns {
  /** How many calls of `reserve` are under way. */
  depth = 0;
  private isTaken = false;
  /** Each may go only while there are no more reservations than its `depth`. */
  private readonly queue: { readonly depth: number; readonly go: () => void }[] = [];

  /** An `errand` is something that a task may be waiting for, so it also gets a turn that is reserved. */
  async take<T>(task: () => Promise<T>, kind?: 'errand'): Promise<T> {
    await this.acquire(kind ? Infinity : 0);
    try {
      return await task();
    } finally {
      this.give();
    }
  }

  /** For the task whose turn it is: lets the others go while it waits, and then queues up again. */
  async standAside<T>(waiting: Promise<T>): Promise<T> {
    const { depth } = this;
    if (!this.isTaken) return waiting;
    this.give();
    try {
      return await waiting;
    } finally {
      await this.acquire(depth);
    }
  }

  /** For the task whose turn it is: until `work` is done, it stands aside only for errands. */
  async reserve<T>(work: () => Promise<T>): Promise<T> {
    this.depth++;
    try {
      return await work();
    } finally {
      this.depth--;
      this.passOn();
    }
  }

  private acquire(depth: number): Promise<void> {
    return new Promise((go) => {
      this.queue.push({ depth, go });
      this.passOn();
    });
  }

  private give(): void {
    this.isTaken = false;
    this.passOn();
  }

  private passOn(): void {
    const next = this.isTaken ? -1 : this.queue.findIndex(({ depth }) => depth >= this.depth);
    if (next < 0) return;
    this.isTaken = true;
    this.queue.splice(next, 1)[0]?.go();
  }
}
