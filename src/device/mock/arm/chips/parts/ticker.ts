import type { Clock } from '../../clock.js';

/** Counts the ticks of a clock other than the core's. Looking at it changes nothing, so a replay sees the same. */
export class Ticker {
  private hertz = 0;
  /** When the frequency last changed, and the count then. */
  private baseNanos = 0;
  private baseTicks = 0;

  constructor(private readonly clock: Clock) {}

  get ticks(): number {
    if (this.hertz === 0) return this.baseTicks;
    const { nanos } = this.clock;
    const nearest = this.baseTicks + Math.round(((nanos - this.baseNanos) * this.hertz) / 1e9);
    return this.nanosAt(nearest) > nanos ? nearest - 1 : nearest;
  }

  /** Zero stops it. */
  setHertz(hertz: number): void {
    if (hertz !== this.hertz) this.restart(this.ticks, hertz);
  }

  /** A whole period passes before the next tick. */
  restart(ticks: number, hertz = this.hertz): void {
    this.baseTicks = ticks;
    this.baseNanos = this.clock.nanos;
    this.hertz = hertz;
  }

  /** When the count reaches `ticks`. Infinity while it is stopped. */
  nanosAt(ticks: number): number {
    return this.hertz === 0 ? Infinity : this.baseNanos + ((ticks - this.baseTicks) * 1e9) / this.hertz;
  }

  /** The same, as a cycle of the core. */
  cycleAt(ticks: number): number {
    const nanos = this.nanosAt(ticks);
    return nanos === Infinity ? Infinity : this.clock.cycleAt(nanos);
  }
}

/** Calls back once, at a simulated time. */
export class Alarm {
  /** In nanoseconds since power-on. Infinity if it is not set. */
  due = Infinity;
  private readonly timer: ReturnType<Clock['createTimer']>;

  constructor(
    private readonly clock: Clock,
    callback: () => void,
  ) {
    this.timer = Object.freeze(
      clock.createTimer(() => {
        this.due = Infinity;
        callback();
      }),
    );
  }

  get isSet(): boolean {
    return this.due !== Infinity;
  }

  /** Infinity cancels it. */
  setAt(nanos: number): void {
    this.due = nanos;
    if (nanos === Infinity) this.timer.cancel();
    else this.timer.setAtNanos(nanos);
  }

  setAfter(seconds: number): void {
    this.setAt(this.clock.nanos + seconds * 1e9);
  }

  cancel(): void {
    this.setAt(Infinity);
  }
}
