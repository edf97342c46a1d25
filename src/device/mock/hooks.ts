/** What a core throws to give up an instruction whose read has no answer yet. */
export const STALL = Symbol('stall');

/**
 * Peripherals that are modelled outside the core, by calls that take their time. The core waits for them: it goes on
 * after a write once that has been heard, and tries a read again once it has been answered.
 */
export class Hooks {
  readonly readers = new Map<number, () => Promise<number>>();
  readonly writers = new Map<number, (value: number) => Promise<void>>();
  /** What each reader gave last. */
  readonly lastAnswers = new Map<number, number>();
  /** Kept until the instruction is done, since it may read several addresses. */
  private readonly answers = new Map<number, number>();
  private readonly due: (() => Promise<unknown>)[] = [];
  private serving: Promise<boolean> | undefined;
  private isSuspended = false;

  get isEmpty(): boolean {
    return this.readers.size + this.writers.size === 0;
  }

  get isBusy(): boolean {
    return !this.isSuspended && (this.due.length > 0 || this.serving !== undefined);
  }

  get isServing(): boolean {
    return this.serving !== undefined;
  }

  get hasAnswers(): boolean {
    return this.answers.size > 0;
  }

  /** What the firmware reads, or undefined for an address with no hook. Throws `STALL` if that has to be asked first. */
  read(address: number, size: number): number | undefined {
    const reader = this.readers.get(address);
    if (!reader) return undefined;
    const answer = this.answers.get(address);
    if (answer !== undefined) return answer % 256 ** size;
    this.due.push(async () => this.answers.set(address, await reader()));
    throw STALL;
  }

  write(address: number, value: number): void {
    const writer = this.writers.get(address);
    if (writer) this.due.push(() => writer(value));
  }

  /** Has the core wait for any call. */
  call(call: () => Promise<unknown>): void {
    if (!this.isSuspended) this.due.push(call);
  }

  /** During `work` the core waits for no call, and new ones are dropped. */
  suspended<T>(work: () => T): T {
    this.isSuspended = true;
    try {
      return work();
    } finally {
      this.isSuspended = false;
    }
  }

  /** The instruction is done, or will not be tried again. */
  retire(): void {
    if (this.hasAnswers) this.answers.clear();
  }

  /** Makes the calls that are due. False if one fails, which is for its owner to report. */
  serve(): Promise<boolean> {
    this.serving ??= this.callAll().finally(() => {
      this.serving = undefined;
    });
    return this.serving;
  }

  private async callAll(): Promise<boolean> {
    try {
      for (const call of this.due.splice(0)) await call();
      return true;
    } catch {
      return false;
    }
  }
}
