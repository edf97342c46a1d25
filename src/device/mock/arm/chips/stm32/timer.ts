import { Block, field } from '../parts/block.js';
import { Alarm, Ticker } from '../parts/ticker.js';
import type { Slot, Stm32 } from './family.js';

const CR1 = 0x00;
const SMCR = 0x08;
const DIER = 0x0c;
const SR = 0x10;
const EGR = 0x14;
const CCMR = 0x18;
const CNT = 0x24;
const PSC = 0x28;
const ARR = 0x2c;
const RCR = 0x30;
const CCR = 0x34;
const Cr1 = { CEN: 1, UDIS: 2, URS: 4, OPM: 8, DIR: 0x10, CMS: 0x60, ARPE: 0x80 } as const;
/** In SR, DIER and EGR. The four channels' bits follow the update's. */
const UPDATE = 1;
const COMPARES = 0x1e;
/** The values of SMCR.SMS in which a pin or another timer does the counting. */
const EXTERNAL_MODES = [1, 2, 3, 7];

interface TimerPlace {
  readonly base: number;
  readonly irq: number;
  /** Where the channels have an interrupt of their own. */
  readonly compareIrq?: number;
  readonly channels: number;
  readonly bits?: 32;
}

/** A TIM's time base and compare channels. It is worked out when someone looks, or an interrupt is due. */
class Timer extends Block {
  private readonly input: Ticker;
  private readonly alarm: Alarm;
  private readonly range: number;
  /** The input tick up to which the registers are right. */
  private seen = 0;
  /** Input ticks since the last count. */
  private divided = 0;
  /** What is in force until the next update. */
  private divider = 1;
  private top: number;
  private repeats = 0;
  /** Fewer counts than this change only the counter. Firmware may read it millions of times a second. */
  private quietCounts = 0;

  constructor(
    private readonly chip: Stm32,
    private readonly place: TimerPlace,
  ) {
    super();
    this.range = 2 ** (place.bits ?? 16);
    this.top = this.range - 1;
    this.set(ARR, this.top);
    this.input = new Ticker(chip.wiring.clock);
    this.alarm = new Alarm(chip.wiring.clock, () => this.refresh());
  }

  override read(offset: number): number {
    this.catchUp();
    return this.get(offset);
  }

  override steadyUntil(offset: number): number {
    this.catchUp();
    if (offset !== CNT && offset !== SR && offset !== CR1) return Infinity;
    return this.input.cycleAt(this.tickAfter(offset === CNT ? 1 : this.countsToEvent(COMPARES)));
  }

  override write(offset: number, value: number): void {
    this.catchUp();
    this.quietCounts = 0;
    const isDirectionFixed = offset === CR1 && value & Cr1.CMS;
    if (offset === SR) this.set(SR, this.get(SR) & value);
    else if (offset === EGR) this.generate(value);
    else if (isDirectionFixed) this.set(CR1, (value & ~Cr1.DIR) | (this.get(CR1) & Cr1.DIR));
    else if (offset === CNT || offset === ARR || (offset >= CCR && offset < CCR + 16))
      this.set(offset, value % this.range);
    else this.set(offset, offset === PSC ? value & 0xffff : value);
    if (!this.has(CR1, Cr1.ARPE)) this.top = this.get(ARR);
    this.refresh();
  }

  override refresh(): void {
    const { chip, input } = this;
    const { base, irq, compareIrq } = this.place;
    this.catchUp();
    input.setHertz(chip.timerHertz(base));
    const enabled = this.get(DIER) & (UPDATE | COMPARES);
    const raised = this.get(SR) & enabled;
    chip.setInterrupt(irq, this, (compareIrq === undefined ? raised : raised & UPDATE) !== 0);
    if (compareIrq !== undefined) chip.setInterrupt(compareIrq, this, (raised & COMPARES) !== 0);
    this.alarm.setAt(enabled & ~raised ? input.nanosAt(this.tickAfter(this.countsToEvent(enabled))) : Infinity);
  }

  override dispose(): void {
    this.alarm.cancel();
  }

  private get isCounting(): boolean {
    return this.has(CR1, Cr1.CEN) && this.top > 0 && !EXTERNAL_MODES.includes(this.get(SMCR) & 7);
  }

  /** Until it overflows, underflows or turns round. */
  private get countsToEnd(): number {
    const counts = this.countsTo(this.has(CR1, Cr1.DIR) ? 0 : this.top);
    return this.has(CR1, Cr1.CMS) ? Math.max(counts, 1) : counts + 1;
  }

  private countsTo(value: number): number {
    const distance = this.has(CR1, Cr1.DIR) ? this.get(CNT) - value : value - this.get(CNT);
    return (distance + this.range) % this.range;
  }

  /** Infinity for a channel that captures, or has just matched. */
  private countsToMatch(channel: number): number {
    return (this.isCompare(channel) && this.countsTo(this.get(CCR + 4 * channel))) || Infinity;
  }

  private isCompare(channel: number): boolean {
    return field(this.get(CCMR + 2 * (channel & 2)), 8 * (channel & 1), 2) === 0;
  }

  private countsToEvent(flags: number): number {
    let counts = this.countsToEnd;
    for (let channel = 0; channel < this.place.channels; channel++)
      if (flags & (2 << channel)) counts = Math.min(counts, this.countsToMatch(channel));
    return counts;
  }

  private tickAfter(counts: number): number {
    return this.isCounting ? this.seen + counts * this.divider - this.divided : Infinity;
  }

  private catchUp(): void {
    const now = this.input.ticks;
    const ticks = this.divided + now - this.seen;
    const counts = Math.floor(ticks / this.divider);
    if (counts < this.quietCounts) {
      this.quietCounts -= counts;
      this.divided = ticks - counts * this.divider;
      if (counts > 0) this.move(counts);
    } else if (now > this.seen) {
      this.runTo(now);
      this.quietCounts = this.isCounting ? this.countsToEvent(COMPARES) : 0;
    }
    this.seen = now;
  }

  private runTo(now: number): void {
    for (let updates = 0; this.seen < now && this.isCounting; ) {
      const { countsToEnd, divider } = this;
      const ticks = Math.min(now, this.tickAfter(countsToEnd)) - this.seen;
      const counts = Math.floor((this.divided + ticks) / divider);
      this.divided = (this.divided + ticks) % divider;
      this.seen += ticks;
      this.count(counts);
      // By the fourth update every flag that can be set is, and further rounds change nothing.
      if (counts === countsToEnd && this.turn() && ++updates > 3)
        this.seen = now - ((now - this.seen) % this.ticksPerRound);
    }
  }

  /** After so many, the counter, its direction and the repetitions are all as before. */
  private get ticksPerRound(): number {
    const counts = this.has(CR1, Cr1.CMS) ? this.top : this.top + 1;
    return 2 * counts * this.divider * (field(this.get(RCR), 0, 8) + 1);
  }

  private count(counts: number): void {
    for (let channel = 0; channel < this.place.channels; channel++)
      if (this.countsToMatch(channel) <= counts) this.setBits(SR, 2 << channel);
    this.move(counts);
  }

  private move(counts: number): void {
    this.set(CNT, (this.get(CNT) + (this.has(CR1, Cr1.DIR) ? -counts : counts) + this.range) % this.range);
  }

  /** At the end of a count. False while the repetition counter holds the update back. */
  private turn(): boolean {
    const isDue = this.repeats === 0;
    this.repeats = isDue ? field(this.get(RCR), 0, 8) : this.repeats - 1;
    if (isDue && !this.has(CR1, Cr1.UDIS)) {
      this.update(true);
      if (this.has(CR1, Cr1.OPM)) this.setBits(CR1, Cr1.CEN, false);
    }
    if (this.has(CR1, Cr1.CMS)) this.set(CR1, this.get(CR1) ^ Cr1.DIR);
    this.set(CNT, this.has(CR1, Cr1.DIR) ? this.top : 0);
    for (let channel = 0; channel < this.place.channels; channel++)
      if (this.isCompare(channel) && this.get(CCR + 4 * channel) === this.get(CNT)) this.setBits(SR, 2 << channel);
    return isDue;
  }

  private update(setsFlag: boolean): void {
    this.divider = this.get(PSC) + 1;
    this.top = this.get(ARR);
    this.repeats = field(this.get(RCR), 0, 8);
    if (setsFlag) this.setBits(SR, UPDATE);
  }

  private generate(events: number): void {
    this.setBits(SR, events & COMPARES);
    if (!(events & UPDATE)) return;
    if (!this.has(CR1, Cr1.UDIS)) this.update(!this.has(CR1, Cr1.URS));
    if (this.has(CR1, Cr1.CMS)) this.setBits(CR1, Cr1.DIR, false);
    this.set(CNT, this.has(CR1, Cr1.DIR) ? this.top : 0);
    this.divided = 0;
  }
}

export function timers(places: Readonly<Record<string, TimerPlace>>): Slot[] {
  return Object.values(places).map((place) => ({
    base: place.base,
    isGated: true,
    create: (chip) => new Timer(chip, Object.freeze(place)),
  }));
}

/** Those that the F1 and the F4 have alike, but for the width of TIM2 and TIM5. */
export const APB1_TIMERS = {
  TIM2: { base: 0x40000000, irq: 28, channels: 4 },
  TIM3: { base: 0x40000400, irq: 29, channels: 4 },
  TIM4: { base: 0x40000800, irq: 30, channels: 4 },
  TIM5: { base: 0x40000c00, irq: 50, channels: 4 },
  TIM6: { base: 0x40001000, irq: 54, channels: 0 },
  TIM7: { base: 0x40001400, irq: 55, channels: 0 },
  TIM12: { base: 0x40001800, irq: 43, channels: 2 },
  TIM13: { base: 0x40001c00, irq: 44, channels: 1 },
  TIM14: { base: 0x40002000, irq: 45, channels: 1 },
} as const;
