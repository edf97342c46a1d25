import { field, type Words } from '../parts/block.js';
import { Alarm, Ticker } from '../parts/ticker.js';
import { bitOf, INTEN, type Nrf52, Peripheral, SHORTS } from './peripheral.js';

export const LOW_FREQUENCY = 32768;
const START = 0x000;
const STOP = 0x004;
const COMPARE = 0x140;
const CC = 0x540;

/** What a TIMER and an RTC share: a count that goes up and wraps, and events at certain values of it. */
abstract class Counter extends Peripheral {
  protected readonly ticker: Ticker;
  protected isRunning = false;
  private readonly alarm: Alarm;
  /** The count at the tick `seen`, up to which events have been fired. */
  private counted = 0;
  private seen = 0;

  constructor(chip: Nrf52, base: number, resetValues?: Words) {
    super(chip, base, resetValues);
    this.ticker = new Ticker(chip.wiring.clock);
    this.alarm = new Alarm(chip.wiring.clock, () => this.refresh());
  }

  protected abstract get hertz(): number;
  protected abstract get range(): number;
  /** The events that can happen, each with the count at which it does. */
  protected abstract matches(count: number): (readonly [event: number, count: number])[];
  protected abstract reach(event: number): void;

  protected get count(): number {
    return (this.counted + this.ticker.ticks - this.seen) % this.range;
  }

  override write(offset: number, value: number): void {
    this.catchUp();
    super.write(offset, value);
  }

  override refresh(): void {
    this.catchUp();
    this.ticker.setHertz(this.isRunning ? this.hertz : 0);
    const distances = this.matches(this.counted).map(([, count]) => this.distanceTo(count));
    this.alarm.setAt(this.ticker.nanosAt(this.seen + Math.min(...distances)));
  }

  protected setCount(count: number): void {
    this.counted = count;
  }

  protected advance(counts: number): void {
    const reached = this.matches(this.counted).filter(([, count]) => this.distanceTo(count) <= counts);
    this.counted = (this.counted + counts) % this.range;
    for (const [event] of reached) this.reach(event);
  }

  protected compares(channels: number): [number, number][] {
    return Array.from({ length: channels }, (_, index) => [COMPARE + 4 * index, this.get(CC + 4 * index)]);
  }

  private distanceTo(count: number): number {
    const { range } = this;
    return ((count % range) - (this.counted % range) + range) % range || range;
  }

  private catchUp(): void {
    const counts = this.ticker.ticks - this.seen;
    this.seen += counts;
    if (counts > 0) this.advance(counts);
  }
}

const TimerTask = { COUNT: 0x008, CLEAR: 0x00c, SHUTDOWN: 0x010, CAPTURE: 0x040 } as const;
const TimerRegister = { MODE: 0x504, BITMODE: 0x508, PRESCALER: 0x510 } as const;
const TIMER_CHANNELS = 6;

export class Timer extends Counter {
  constructor(chip: Nrf52, base: number) {
    super(chip, base, { [TimerRegister.PRESCALER]: 4 });
  }

  protected get hertz(): number {
    return this.countsTasks ? 0 : 16e6 / 2 ** Math.min(field(this.get(TimerRegister.PRESCALER), 0, 4), 9);
  }

  protected get range(): number {
    return 2 ** ([16, 8, 24, 32][this.get(TimerRegister.BITMODE) & 3] as number);
  }

  private get countsTasks(): boolean {
    return this.has(TimerRegister.MODE, 3);
  }

  protected matches(): [number, number][] {
    return this.compares(TIMER_CHANNELS);
  }

  protected reach(event: number): void {
    const channel = (event - COMPARE) / 4;
    this.fire(event);
    if (this.has(SHORTS, 1 << channel)) this.setCount(0);
    if (this.has(SHORTS, 0x100 << channel)) this.isRunning = false;
  }

  protected trigger(task: number): void {
    if (task === START || task === STOP || task === TimerTask.SHUTDOWN) this.isRunning = task === START;
    if (task === TimerTask.CLEAR || task === TimerTask.SHUTDOWN) this.setCount(0);
    if (task === TimerTask.COUNT && this.isRunning && this.countsTasks) this.advance(1);
    if (task >= TimerTask.CAPTURE) this.set(CC + task - TimerTask.CAPTURE, this.count);
  }
}

const RtcTask = { CLEAR: 0x008, TRIGOVRFLW: 0x00c } as const;
const RtcEvent = { TICK: 0x100, OVRFLW: 0x104 } as const;
const RtcRegister = { EVTEN: 0x340, EVTENSET: 0x344, EVTENCLR: 0x348, COUNTER: 0x504, PRESCALER: 0x508 } as const;
const RTC_CHANNELS = 4;
const NEAR_OVERFLOW = 0xfffff0;

/** Unlike other peripherals, it has only the events that are enabled, for the interrupt or for PPI. */
export class Rtc extends Counter {
  protected get hertz(): number {
    return LOW_FREQUENCY / (field(this.get(RtcRegister.PRESCALER), 0, 12) + 1);
  }

  protected get range(): number {
    return 2 ** 24;
  }

  override read(offset: number): number {
    if (offset === RtcRegister.COUNTER) return this.count;
    return super.read(offset === RtcRegister.EVTENSET || offset === RtcRegister.EVTENCLR ? RtcRegister.EVTEN : offset);
  }

  override steadyUntil(offset: number): number {
    return offset === RtcRegister.COUNTER ? this.ticker.cycleAt(this.ticker.ticks + 1) : Infinity;
  }

  protected override configure(offset: number, value: number): void {
    const { EVTEN, EVTENSET, EVTENCLR, PRESCALER } = RtcRegister;
    if (offset === EVTENSET || offset === EVTENCLR) this.setBits(EVTEN, value, offset === EVTENSET);
    else if (offset !== PRESCALER || !this.isRunning) this.set(offset, offset >= CC ? value % this.range : value);
  }

  protected matches(count: number): [number, number][] {
    const enabled = this.get(INTEN) | this.get(RtcRegister.EVTEN);
    const all: [number, number][] = [[RtcEvent.TICK, count + 1], [RtcEvent.OVRFLW, 0], ...this.compares(RTC_CHANNELS)];
    return all.filter(([event]) => enabled & bitOf(event));
  }

  protected reach(event: number): void {
    this.fire(event, this.has(RtcRegister.EVTEN, bitOf(event)));
  }

  protected trigger(task: number): void {
    if (task === START || task === STOP) this.isRunning = task === START;
    if (task === RtcTask.CLEAR) this.setCount(0);
    if (task === RtcTask.TRIGOVRFLW) this.setCount(NEAR_OVERFLOW);
  }
}
