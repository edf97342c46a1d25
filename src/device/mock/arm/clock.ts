/** Calls back once, between two instructions. Setting it again replaces the time. A reset of the chip cancels it. */
export interface Timer {
  /** Rings after so many of the core's cycles, and at least one. */
  setAfter(cycles: number): void;
  /** Rings when `Clock.nanos` has reached this, however the frequency changes, and after one cycle at the soonest. */
  setAtNanos(nanos: number): void;
  cancel(): void;
}

interface Due {
  cycle: number;
  readonly nanos: number | undefined;
}

/** Simulated time. An instruction takes one cycle. */
export class Clock {
  /** Cycles since power-on. */
  now = 0;
  /** The core runs until then without looking up. */
  deadline = 0;
  private frequency = 1;
  /** When the frequency last changed. */
  private baseCycle = 0;
  private baseNanos = 0;
  private readonly timers = new Map<() => void, Due>();
  /** No timer is due before this. */
  private earliest = Infinity;

  /** Since power-on. It need not be whole. */
  get nanos(): number {
    return this.nanosAt(this.now);
  }

  /** Of the core. A chip sets it when the firmware switches clocks. */
  get hertz(): number {
    return this.frequency;
  }

  set hertz(hertz: number) {
    if (hertz === this.frequency) return;
    this.baseNanos = this.nanos;
    this.baseCycle = this.now;
    this.frequency = hertz;
    for (const due of this.timers.values()) if (due.nanos !== undefined) due.cycle = this.cycleAt(due.nanos);
    this.findEarliest();
    this.alert();
  }

  /** When the next timer rings, or Infinity. */
  get nextDue(): number {
    return this.earliest;
  }

  /** The first cycle at which `nanos` will have been reached, if the frequency stays. */
  cycleAt(nanos: number): number {
    const cycle = this.baseCycle + Math.round(((nanos - this.baseNanos) * this.frequency) / 1e9);
    return this.nanosAt(cycle) < nanos ? cycle + 1 : cycle;
  }

  createTimer(callback: () => void): Timer {
    const ring = (): void => callback();
    const set = (cycle: number, nanos?: number): void => {
      this.timers.set(ring, { cycle: Math.max(cycle, this.now + 1), nanos });
      this.findEarliest();
      this.deadline = Math.min(this.deadline, this.earliest);
    };
    return {
      setAfter: (cycles) => set(this.now + Math.ceil(cycles)),
      setAtNanos: (nanos) => set(this.cycleAt(nanos), nanos),
      cancel: () => void (this.timers.delete(ring) && this.findEarliest()),
    };
  }

  /** Makes the core look up after this instruction. */
  alert(): void {
    this.deadline = 0;
  }

  ringDueTimers(): void {
    while (this.earliest <= this.now) {
      for (const [ring, { cycle }] of this.timers) {
        if (cycle > this.now) continue;
        this.timers.delete(ring);
        ring();
      }
      this.findEarliest();
    }
  }

  cancelTimers(): void {
    this.timers.clear();
    this.earliest = Infinity;
  }

  private nanosAt(cycle: number): number {
    return this.baseNanos + (cycle - this.baseCycle) * (1e9 / this.frequency);
  }

  private findEarliest(): void {
    this.earliest = Infinity;
    for (const { cycle } of this.timers.values()) this.earliest = Math.min(this.earliest, cycle);
  }
}
