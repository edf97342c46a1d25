import { Block, field } from '../parts/block.js';
import { Alarm, Ticker } from '../parts/ticker.js';
import type { Slot, Stm32 } from './family.js';

const BASE = 0x40002800;
const ALARM_LINE = 17;

/** It outlasts a reset, after which `chip` is replaced. */
export abstract class Rtc extends Block {
  protected readonly ticker: Ticker;
  protected readonly alarm: Alarm;

  constructor(
    public chip: Stm32,
    resetValues: Record<number, number>,
  ) {
    super(resetValues);
    this.ticker = new Ticker(chip.wiring.clock);
    this.alarm = new Alarm(chip.wiring.clock, () => this.refresh());
  }

  override dispose(): void {
    this.alarm.cancel();
  }
}

const Counter = { CRH: 0, CRL: 4, PRLH: 8, PRLL: 0x0c, DIVH: 0x10, DIVL: 0x14, CNTH: 0x18, ALRH: 0x20 } as const;
const Crl = { SECF: 1, ALRF: 2, FLAGS: 7, RSF: 8, CNF: 0x10, RTOFF: 0x20 } as const;
const COUNTER_IRQ = 3;

/** The F1's, which counts seconds. Each of its numbers is in two registers of 16 bits. */
class CounterRtc extends Rtc {
  /** The tick at which the current second began. */
  private secondBegan = 0;

  constructor(chip: Stm32) {
    super(chip, { [Counter.PRLL]: 0x8000, [Counter.ALRH]: 0xffff, [Counter.ALRH + 4]: 0xffff });
  }

  override read(offset: number): number {
    if (offset === Counter.CRL) return this.get(offset) | Crl.RSF | Crl.RTOFF;
    const left = Math.max(this.nextSecond - 1 - this.ticker.ticks, 0);
    return offset === Counter.DIVH ? left >>> 16 : offset === Counter.DIVL ? left & 0xffff : this.get(offset);
  }

  override steadyUntil(offset: number): number {
    return offset === Counter.DIVH || offset === Counter.DIVL ? this.ticker.cycleAt(this.ticker.ticks + 1) : Infinity;
  }

  override write(offset: number, value: number): void {
    if (offset === Counter.CRL) this.set(offset, (this.get(offset) & value & Crl.FLAGS) | (value & Crl.CNF));
    else if (offset === Counter.CRH || this.has(Counter.CRL, Crl.CNF)) this.set(offset, value & 0xffff);
    if (offset >= Counter.PRLH && offset < Counter.ALRH) this.secondBegan = this.ticker.ticks;
    this.refresh();
  }

  override refresh(): void {
    const { chip, ticker } = this;
    ticker.setHertz(chip.rtcHertz);
    while (ticker.ticks >= this.nextSecond) this.count();
    chip.setInterrupt(COUNTER_IRQ, this, this.has(Counter.CRL, this.get(Counter.CRH) & Crl.FLAGS));
    this.alarm.setAt(ticker.nanosAt(this.nextSecond));
  }

  private get nextSecond(): number {
    return this.secondBegan + (this.pair(Counter.PRLH) % 2 ** 20) + 1;
  }

  private pair(high: number): number {
    return this.get(high) * 0x10000 + this.get(high + 4);
  }

  private count(): void {
    const count = this.pair(Counter.CNTH);
    const isAlarm = count === this.pair(Counter.ALRH);
    this.secondBegan = this.nextSecond;
    this.set(Counter.CNTH, (count + 1) >>> 16);
    this.set(Counter.CNTH + 4, (count + 1) & 0xffff);
    this.setBits(Counter.CRL, Crl.SECF | (isAlarm ? Crl.ALRF : 0));
    if (isAlarm) this.chip.edge(ALARM_LINE, true);
  }
}

const Calendar = {
  TR: 0,
  DR: 4,
  CR: 8,
  ISR: 0x0c,
  PRER: 0x10,
  WUTR: 0x14,
  ALRMAR: 0x1c,
  WPR: 0x24,
  SSR: 0x28,
} as const;
const Isr = { WRITABLE: 7, INITS: 1 << 4, RSF: 1 << 5, INITF: 1 << 6, INIT: 1 << 7, FLAGS: 0x7f00 } as const;
/** Each is enabled by this bit of CR, and flagged by the same bit of ISR. Its interrupt is enabled four bits up. */
const Source = { alarmA: 1 << 8, alarmB: 1 << 9, wakeup: 1 << 10 } as const;
const TWELVE_HOURS = 1 << 6;
const PM = 1 << 22;

function fromBcd(word: number, lsb: number, width: number): number {
  return field(word, lsb + 4, width - 4) * 10 + field(word, lsb, 4);
}

function toBcd(...numbers: number[]): number {
  return numbers.reduce((word, number) => (word << 8) | (Math.floor(number / 10) << 4) | (number % 10), 0);
}

/** The calendar of the later families, with its alarms and its wake-up timer. */
class CalendarRtc extends Rtc {
  /** The ticks at which the current second began, and the wake-up timer's period. */
  private secondBegan = 0;
  private periodBegan = 0;

  constructor(
    chip: Stm32,
    private readonly wakeupLine: number,
  ) {
    super(chip, { [Calendar.DR]: 0x2101, [Calendar.PRER]: 0x7f00ff, [Calendar.WUTR]: 0xffff });
  }

  override read(offset: number): number {
    if (offset === Calendar.SSR)
      return Math.max(Math.floor((this.nextSecond - 1 - this.ticker.ticks) / this.firstDivider), 0) & 0xffff;
    if (offset !== Calendar.ISR) return this.get(offset);
    const writable = ~(this.get(Calendar.CR) >> 8) & Isr.WRITABLE;
    const isSet = this.has(Calendar.DR, 0xff0000);
    return this.get(offset) | writable | (isSet ? Isr.INITS : 0) | (this.isStopped ? Isr.INITF : Isr.RSF);
  }

  override steadyUntil(offset: number): number {
    return offset === Calendar.SSR ? this.ticker.cycleAt(this.ticker.ticks + 1) : Infinity;
  }

  override write(offset: number, value: number): void {
    const { ticks } = this.ticker;
    const needsInit = offset === Calendar.TR || offset === Calendar.DR || offset === Calendar.PRER;
    if (this.isStopped) this.secondBegan = ticks;
    if (!this.has(Calendar.CR, Source.wakeup)) this.periodBegan = ticks;
    if (offset === Calendar.ISR) this.set(offset, (this.get(offset) & value & Isr.FLAGS) | (value & Isr.INIT));
    else if (offset !== Calendar.WPR && (this.isStopped || !needsInit)) this.set(offset, value);
    this.refresh();
  }

  override refresh(): void {
    const { ticker } = this;
    ticker.setHertz(this.chip.rtcHertz);
    while (ticker.ticks >= this.nextSecond) this.count();
    if (ticker.ticks >= this.nextWakeup) {
      this.periodBegan = ticker.ticks;
      this.flag(Source.wakeup, this.wakeupLine);
    }
    this.alarm.setAt(ticker.nanosAt(Math.min(this.nextSecond, this.nextWakeup)));
  }

  private get isStopped(): boolean {
    return this.has(Calendar.ISR, Isr.INIT);
  }

  private get firstDivider(): number {
    return field(this.get(Calendar.PRER), 16, 7) + 1;
  }

  private get ticksPerSecond(): number {
    return this.firstDivider * (field(this.get(Calendar.PRER), 0, 15) + 1);
  }

  private get nextSecond(): number {
    return this.isStopped ? Infinity : this.secondBegan + this.ticksPerSecond;
  }

  private get nextWakeup(): number {
    const clock = this.get(Calendar.CR) & 7;
    const counts = field(this.get(Calendar.WUTR), 0, 16) + 1 + (clock >= 6 ? 0x10000 : 0);
    const period = counts * (clock < 4 ? 16 >> clock : this.ticksPerSecond);
    return this.has(Calendar.CR, Source.wakeup) ? this.periodBegan + period : Infinity;
  }

  private count(): void {
    const [time, date] = [this.get(Calendar.TR), this.get(Calendar.DR)];
    const hasPm = this.has(Calendar.CR, TWELVE_HOURS);
    const hour = hasPm ? (fromBcd(time, 16, 6) % 12) + (time & PM ? 12 : 0) : fromBcd(time, 16, 6);
    const next = new Date(Date.UTC(2000, 0, 1, hour, fromBcd(time, 8, 7), fromBcd(time, 0, 7) + 1));
    const hours = next.getUTCHours();
    const shown = toBcd(hasPm ? hours % 12 || 12 : hours, next.getUTCMinutes(), next.getUTCSeconds());
    this.secondBegan = this.nextSecond;
    this.set(Calendar.TR, shown | (hasPm && hours >= 12 ? PM : 0));
    if (next.getUTCDate() > 1) {
      const day = new Date(Date.UTC(2000 + fromBcd(date, 16, 8), fromBcd(date, 8, 5) - 1, fromBcd(date, 0, 6) + 1));
      const weekday = (field(date, 13, 3) % 7) + 1;
      this.set(
        Calendar.DR,
        toBcd(day.getUTCFullYear() % 100, day.getUTCMonth() + 1, day.getUTCDate()) | (weekday << 13),
      );
    }
    for (const [index, source] of [Source.alarmA, Source.alarmB].entries())
      if (this.has(Calendar.CR, source) && this.matches(this.get(Calendar.ALRMAR + 4 * index)))
        this.flag(source, ALARM_LINE);
  }

  /** An alarm has a byte each for the second, minute, hour and day. The top bit of one leaves it out. */
  private matches(alarm: number): boolean {
    const date = this.get(Calendar.DR);
    const day = field(alarm, 30, 1) ? 0x40 | field(date, 13, 3) : field(date, 0, 6);
    const differences = alarm ^ (this.get(Calendar.TR) | (day << 24));
    return [0, 8, 16, 24].every((lsb) => field(alarm, lsb + 7, 1) || field(differences, lsb, 7) === 0);
  }

  private flag(source: number, line: number): void {
    if (!this.has(Calendar.ISR, source) && this.has(Calendar.CR, source << 4)) this.chip.edge(line, true);
    this.setBits(Calendar.ISR, source);
  }
}

export const COUNTER_RTC: Slot = { base: BASE, isRetained: true, create: (chip) => new CounterRtc(chip) };

export function calendarRtc(wakeupLine: number): Slot {
  return { base: BASE, isRetained: true, create: (chip) => new CalendarRtc(chip, wakeupLine) };
}
