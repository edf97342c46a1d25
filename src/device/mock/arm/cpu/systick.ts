import type { Clock, Timer } from '../clock.js';

const Register = { control: 0x0, reload: 0x4, current: 0x8 } as const;
const ENABLE = 1;
const INTERRUPT = 2;
const CORE_CLOCK = 4;
const COUNTED = 1 << 16;
const COUNTER_BITS = 0xffffff;

/** The system timer. It counts down once a cycle, and is worked out only when someone looks. */
export class SysTick {
  private control = 0;
  private reload = 0;
  private current = 0;
  private hasCounted = false;
  /** When `current` was right. */
  private since = 0;
  private readonly origin: number;
  private readonly timer: Timer;

  /** `referencePeriod` is how many cycles a tick of the chip's reference clock lasts. */
  constructor(
    private readonly clock: Clock,
    private readonly referencePeriod: number,
    interrupt: () => void,
  ) {
    this.origin = clock.now;
    this.timer = clock.createTimer(() => {
      this.catchUp();
      this.setTimer();
      interrupt();
    });
  }

  /** Unlike the firmware's read, a debugger's leaves the count flag as it is. */
  read(offset: number, isDebugger: boolean): number {
    this.catchUp();
    if (offset === Register.reload) return this.reload;
    if (offset === Register.current) return this.current;
    if (offset !== Register.control) return 0;
    const value = this.control | (this.hasCounted ? COUNTED : 0);
    this.hasCounted &&= isDebugger;
    return value;
  }

  write(offset: number, value: number): void {
    this.catchUp();
    if (offset === Register.control) this.control = value & (ENABLE | INTERRUPT | CORE_CLOCK);
    if (offset === Register.reload) this.reload = value & COUNTER_BITS;
    if (offset === Register.current) [this.current, this.hasCounted] = [0, false];
    this.setTimer();
  }

  /** As `Peripherals.steadyUntil`. */
  steadyUntil(offset: number): number {
    this.catchUp();
    if (offset === Register.control && this.hasCounted) return 0;
    if (!(this.control & ENABLE) || (offset !== Register.control && offset !== Register.current)) return Infinity;
    return this.clock.now + this.cyclesFor(offset === Register.current ? 1 : this.ticksLeft);
  }

  /** Cycles since the reset, which is when the reference clock began. */
  private get now(): number {
    return this.clock.now - this.origin;
  }

  private get period(): number {
    return this.control & CORE_CLOCK ? 1 : this.referencePeriod;
  }

  /** How many ticks until the counter next goes from 1 to 0. */
  private get ticksLeft(): number {
    return this.current || (this.reload ? this.reload + 1 : Infinity);
  }

  private catchUp(): void {
    const { period, ticksLeft, reload } = this;
    const ticks = Math.floor(this.now / period) - Math.floor(this.since / period);
    this.since = this.now;
    if (!(this.control & ENABLE) || ticks === 0 || ticksLeft === Infinity) return;
    this.hasCounted ||= ticks >= ticksLeft;
    this.current = ticks <= ticksLeft ? ticksLeft - ticks : reload - ((ticks - ticksLeft - 1) % (reload + 1));
  }

  private cyclesFor(ticks: number): number {
    return ticks * this.period - (this.now % this.period);
  }

  private setTimer(): void {
    const { ticksLeft } = this;
    const isDue = this.control & ENABLE && this.control & INTERRUPT && ticksLeft !== Infinity;
    if (isDue) this.timer.setAfter(this.cyclesFor(ticksLeft));
    else this.timer.cancel();
  }
}
