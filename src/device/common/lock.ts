/** Runs tasks one at a time, in the order given. */
export class Lock {
  private reserved = 0;
  private isHeld = false;
  /** A waiter gets the lock only while the number of reservations is at most its `level`. */
  private readonly queue: { readonly level: number; readonly grant: () => void }[] = [];

  /** How many calls of `reserve` are under way. */
  get reservations(): number {
    return this.reserved;
  }

  /** A priority task gets the lock even when it is reserved, because the holder may be waiting for it. */
  async run<T>(task: () => Promise<T>, kind?: 'priority'): Promise<T> {
    await this.acquire(kind ? Infinity : 0);
    try {
      return await task();
    } finally {
      this.release();
    }
  }

  /** For the holder: releases the lock while it waits, and then takes it again. */
  async releaseWhile<T>(waiting: Promise<T>): Promise<T> {
    const level = this.reserved;
    if (!this.isHeld) return waiting;
    this.release();
    try {
      return await waiting;
    } finally {
      await this.acquire(level);
    }
  }

  /** For the holder: until `work` is done, only priority tasks get the lock when it is released. */
  async reserve<T>(work: () => Promise<T>): Promise<T> {
    this.reserved++;
    try {
      return await work();
    } finally {
      this.reserved--;
      this.grantNext();
    }
  }

  private acquire(level: number): Promise<void> {
    return new Promise((grant) => {
      this.queue.push({ level, grant });
      this.grantNext();
    });
  }

  private release(): void {
    this.isHeld = false;
    this.grantNext();
  }

  private grantNext(): void {
    const next = this.isHeld ? -1 : this.queue.findIndex(({ level }) => level >= this.reserved);
    if (next < 0) return;
    this.isHeld = true;
    this.queue.splice(next, 1)[0]?.grant();
  }
}
