export const Exception = {
  nmi: 2,
  hardFault: 3,
  memManage: 4,
  busFault: 5,
  usageFault: 6,
  svCall: 11,
  debugMonitor: 12,
  pendSv: 14,
  sysTick: 15,
  firstIrq: 16,
} as const;
/** Below that of every exception. A lower number is more urgent. */
export const THREAD_PRIORITY = 256;

/** Which exceptions are pending and active, and which goes first. All are known by their exception numbers. */
export class Nvic {
  readonly pending = new Set<number>();
  readonly active = new Set<number>();
  /** AIRCR.PRIGROUP. */
  grouping = 0;
  /** The bits of a priority that exist. */
  readonly priorityMask: number;
  private readonly enabled: Uint8Array;
  /** The interrupt lines that a peripheral holds high. */
  private readonly asserted: Uint8Array;
  private readonly priorities: Uint8Array;

  /** `onPending` hears of each exception that becomes pending. */
  constructor(
    readonly irqCount: number,
    priorityBits: number,
    private readonly onPending: () => void,
  ) {
    this.priorityMask = (0xff00 >> priorityBits) & 0xff;
    this.enabled = new Uint8Array(Exception.firstIrq + irqCount);
    this.asserted = this.enabled.slice();
    this.priorities = this.enabled.slice();
  }

  reset(): void {
    for (const set of [this.pending, this.active]) set.clear();
    for (const array of [this.enabled, this.asserted, this.priorities]) array.fill(0);
    this.enabled.fill(1, 0, Exception.firstIrq).fill(0, Exception.memManage, Exception.usageFault + 1);
    this.grouping = 0;
  }

  isEnabled(exception: number): boolean {
    return this.enabled[exception] === 1;
  }

  enable(exception: number, isEnabled: boolean): void {
    this.enabled[exception] = Number(isEnabled);
  }

  priorityOf(exception: number): number {
    return exception <= Exception.hardFault ? exception - 4 : (this.priorities[exception] ?? 0);
  }

  setPriority(exception: number, priority: number): void {
    this.priorities[exception] = priority & this.priorityMask;
  }

  /** The part of a priority that decides whether one handler interrupts another. */
  groupOf(priority: number): number {
    return priority < 0 ? priority : priority & (-2 << this.grouping);
  }

  /** That of the most urgent handler under way. */
  get activePriority(): number {
    let priority = THREAD_PRIORITY;
    for (const exception of this.active) priority = Math.min(priority, this.groupOf(this.priorityOf(exception)));
    return priority;
  }

  /** Whether it is enabled, and more urgent than `priority`. */
  preempts(exception: number, priority: number): boolean {
    return this.isEnabled(exception) && this.groupOf(this.priorityOf(exception)) < priority;
  }

  /** Of two pending exceptions. */
  goesBefore(one: number, other: number): boolean {
    return (this.priorityOf(one) - this.priorityOf(other) || one - other) < 0;
  }

  /** The pending exception that goes first, if it preempts `priority`. */
  nextAbove(priority: number): number | undefined {
    let best: number | undefined;
    for (const exception of this.pending)
      if (this.preempts(exception, priority) && (best === undefined || this.goesBefore(exception, best)))
        best = exception;
    return best;
  }

  pend(exception: number): void {
    if (this.pending.has(exception) || exception >= this.enabled.length) return;
    this.pending.add(exception);
    this.onPending();
  }

  unpend(exception: number): void {
    if (!this.asserted[exception] || this.active.has(exception)) this.pending.delete(exception);
  }

  /** A peripheral's line, which keeps its interrupt coming back for as long as it is high. */
  setLine(irq: number, isHigh: boolean): void {
    const exception = Exception.firstIrq + irq;
    if (isHigh && !this.asserted[exception]) this.pend(exception);
    this.asserted[exception] = Number(isHigh);
  }

  activate(exception: number): void {
    this.pending.delete(exception);
    this.active.add(exception);
  }

  deactivate(exception: number): void {
    this.active.delete(exception);
    if (this.asserted[exception]) this.pend(exception);
  }
}
