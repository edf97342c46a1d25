// The small blocks: clocks and power, the watchdog, the flash controller, PPI, and what only raises events.
import { holds, type Range } from '../../memory.js';
import type { SystemBus } from '../chip.js';
import { Block } from '../parts/block.js';
import { nextRandom } from '../parts/factory-data.js';
import { eraseFlash, programFlash } from '../parts/flash-cells.js';
import { Alarm } from '../parts/ticker.js';
import { LOW_FREQUENCY } from './counters.js';
import { FIRST_EVENT, INTEN, type Nrf52, Peripheral, SHORTS } from './peripheral.js';

const START = 0x000;

const ClockTask = { HFSTART: 0, HFSTOP: 4, LFSTART: 8, LFSTOP: 0x0c, CAL: 0x10, CTSTART: 0x14, CTSTOP: 0x18 } as const;
const ClockEvent = { HF: 0x100, LF: 0x104, DONE: 0x10c, CTTO: 0x110, CTSTARTED: 0x128, CTSTOPPED: 0x12c } as const;
const Clock = {
  ...{ HFCLKRUN: 0x408, HFCLKSTAT: 0x40c, LFCLKRUN: 0x414, LFCLKSTAT: 0x418 },
  ...{ LFCLKSRCCOPY: 0x41c, LFCLKSRC: 0x518, CTIV: 0x538 },
} as const;
const RESETREAS = 0x400;
const GPREGRET = [0x51c, 0x520];
const RUNNING = 1 << 16;
const RESET_REASONS: Readonly<Record<string, number>> = { watchdog: 1 << 1, software: 1 << 2, debugger: 1 << 2 };

/** CLOCK and POWER, which share an address. An oscillator runs as soon as it is started. */
export class ClockAndPower extends Peripheral {
  private readonly calibrationTimer: Alarm;

  /** `retained` has the registers that outlast a reset, by offset. */
  constructor(
    chip: Nrf52,
    base: number,
    private readonly retained: Map<number, number>,
  ) {
    super(chip, base, { [Clock.HFCLKSTAT]: RUNNING });
    const { resetCause, clock } = chip.wiring;
    this.calibrationTimer = new Alarm(clock, () => this.fire(ClockEvent.CTTO));
    retained.set(RESETREAS, (retained.get(RESETREAS) ?? 0) | (RESET_REASONS[resetCause] ?? 0));
    if (resetCause === 'watchdog') for (const offset of GPREGRET) retained.delete(offset);
  }

  override read(offset: number): number {
    return this.retained.get(offset) ?? super.read(offset);
  }

  protected override configure(offset: number, value: number): void {
    if (offset === RESETREAS) this.retained.set(offset, this.read(offset) & ~value);
    else if (GPREGRET.includes(offset)) this.retained.set(offset, value & 0xff);
    else this.set(offset, value);
  }

  protected trigger(task: number): void {
    if (task === ClockTask.HFSTART || task === ClockTask.HFSTOP) this.switchCrystal(task === ClockTask.HFSTART);
    else if (task === ClockTask.LFSTART || task === ClockTask.LFSTOP) this.switchSlowClock(task === ClockTask.LFSTART);
    else if (task === ClockTask.CAL) this.fire(ClockEvent.DONE);
    else if (task === ClockTask.CTSTART || task === ClockTask.CTSTOP) {
      const isStart = task === ClockTask.CTSTART;
      this.calibrationTimer.setAfter(isStart ? Math.max(this.get(Clock.CTIV) & 0x7f, 1) / 4 : Infinity);
      this.fire(isStart ? ClockEvent.CTSTARTED : ClockEvent.CTSTOPPED);
    }
  }

  private switchCrystal(isOn: boolean): void {
    this.set(Clock.HFCLKRUN, Number(isOn));
    this.set(Clock.HFCLKSTAT, RUNNING | Number(isOn));
    if (isOn) this.fire(ClockEvent.HF);
  }

  private switchSlowClock(isOn: boolean): void {
    const source = this.get(Clock.LFCLKSRC) & 3;
    this.set(Clock.LFCLKRUN, Number(isOn));
    this.set(Clock.LFCLKSTAT, isOn ? RUNNING | source : 0);
    if (!isOn) return;
    this.set(Clock.LFCLKSRCCOPY, source);
    this.fire(ClockEvent.LF);
  }
}

const Wdt = { RUNSTATUS: 0x400, REQSTATUS: 0x404, CRV: 0x504, RREN: 0x508, CONFIG: 0x50c, RR: 0x600 } as const;
const RELOAD_KEY = 0x6e524635;

export class Watchdog extends Peripheral {
  private readonly timeout: Alarm;
  private readonly reset: Alarm;

  constructor(chip: Nrf52, base: number) {
    super(chip, base, { [Wdt.REQSTATUS]: 1, [Wdt.CRV]: -1, [Wdt.RREN]: 1, [Wdt.CONFIG]: 1 });
    this.reset = new Alarm(chip.wiring.clock, () => chip.wiring.reset('watchdog'));
    this.timeout = new Alarm(chip.wiring.clock, () => {
      this.fire(FIRST_EVENT);
      // The handler gets two ticks.
      this.reset.setAfter(this.has(INTEN, 1) ? 2 / LOW_FREQUENCY : 0);
    });
  }

  protected trigger(task: number): void {
    if (task !== START || this.has(Wdt.RUNSTATUS, 1)) return;
    this.set(Wdt.RUNSTATUS, 1);
    this.reload();
  }

  /** Once it runs, its settings are locked. */
  protected override configure(offset: number, value: number): void {
    if (!this.has(Wdt.RUNSTATUS, 1)) {
      if (offset >= Wdt.CRV && offset < Wdt.RR) this.set(offset, value);
    } else if (offset >= Wdt.RR && value === RELOAD_KEY) {
      this.setBits(Wdt.REQSTATUS, 1 << ((offset - Wdt.RR) / 4), false);
      if (this.get(Wdt.REQSTATUS) === 0) this.reload();
    }
  }

  private reload(): void {
    this.set(Wdt.REQSTATUS, this.get(Wdt.RREN) & 0xff);
    this.timeout.setAfter((this.get(Wdt.CRV) + 1) / LOW_FREQUENCY);
  }
}

export const PAGE_SIZE = 4096;
export const UICR = { start: 0x10001000, size: PAGE_SIZE };
const Nvmc = { READY: 0x400, READYNEXT: 0x408, CONFIG: 0x504, ERASEALL: 0x50c, ERASEUICR: 0x514 } as const;
/** ERASEPAGE, ERASEPCR0 and ERASEPAGEPARTIAL. */
const ERASE_PAGE = [0x508, 0x510, 0x518];
const Enabled = { write: 1, erase: 2 } as const;

/** Erasing and programming take no time. */
export class FlashController extends Block {
  constructor(
    private readonly bus: SystemBus,
    private readonly flash: Range,
  ) {
    super({ [Nvmc.READY]: 1, [Nvmc.READYNEXT]: 1 });
  }

  /** False for a bus error, which any write but that of a word gives. */
  program(address: number, size: number, value: number): boolean {
    const isWritable = this.get(Nvmc.CONFIG) === Enabled.write && (holds(this.flash, address) || holds(UICR, address));
    if (size === 4 && isWritable) programFlash(this.bus, address, size, value);
    return size === 4;
  }

  override write(offset: number, value: number): void {
    const { bus, flash } = this;
    if (offset >= Nvmc.CONFIG) this.set(offset, value);
    if (this.get(Nvmc.CONFIG) !== Enabled.erase) return;
    if (ERASE_PAGE.includes(offset) && holds(flash, value))
      eraseFlash(bus, { start: value - (value % PAGE_SIZE), size: PAGE_SIZE });
    if (offset === Nvmc.ERASEALL && value & 1) eraseFlash(bus, flash);
    if ((offset === Nvmc.ERASEALL || offset === Nvmc.ERASEUICR) && value & 1) eraseFlash(bus, UICR);
  }
}

const Ppi = { CHEN: 0x500, CHENSET: 0x504, CHENCLR: 0x508, EEP: 0x510, TEP: 0x514, CHG: 0x800, FORK: 0x910 } as const;
const PPI_CHANNELS = 20;
const PPI_GROUPS = 6;

/** PPI, which connects events to tasks. */
export class Interconnect extends Block {
  /** The channels whose tasks are under way. A loop of channels goes round once. */
  private busy = 0;

  constructor(private readonly bus: SystemBus) {
    super();
  }

  publish(event: number): void {
    const enabled = this.get(Ppi.CHEN) & ~this.busy;
    for (let channel = 0; channel < PPI_CHANNELS && enabled >>> channel; channel++) {
      if (!(enabled & (1 << channel)) || this.get(Ppi.EEP + 8 * channel) !== event) continue;
      this.busy |= 1 << channel;
      for (const task of [this.get(Ppi.TEP + 8 * channel), this.get(Ppi.FORK + 4 * channel)])
        if (task % 4 === 0 && task >>> 28 === 4) this.bus.write(task, 4, 1);
      this.busy &= ~(1 << channel);
    }
  }

  override read(offset: number): number {
    return this.get(offset === Ppi.CHENSET || offset === Ppi.CHENCLR ? Ppi.CHEN : offset);
  }

  override write(offset: number, value: number): void {
    // Each group has a task that enables its channels, and one that disables them.
    if (offset < 8 * PPI_GROUPS)
      this.setBits(Ppi.CHEN, value & 1 && this.get(Ppi.CHG + 4 * (offset >> 3)), offset % 8 === 0);
    else if (offset === Ppi.CHENSET || offset === Ppi.CHENCLR) this.setBits(Ppi.CHEN, value, offset === Ppi.CHENSET);
    else this.set(offset, value);
  }
}

/** EGU, whose tasks only raise events. */
export class EventGenerator extends Peripheral {
  protected trigger(task: number): void {
    if (task < 16 * 4) this.fire(FIRST_EVENT + task);
  }
}

const RESULT = 0x508;
const QUARTER_DEGREES = 25 * 4;
const SECONDS_PER_RANDOM_BYTE = 120e-6;

export class Thermometer extends Peripheral {
  protected trigger(task: number): void {
    if (task !== START) return;
    this.set(RESULT, QUARTER_DEGREES);
    this.fire(FIRST_EVENT);
  }
}

export class RandomNumbers extends Peripheral {
  private last = 0;
  private readonly ready = new Alarm(this.chip.wiring.clock, () => {
    this.last = nextRandom(this.last);
    this.set(RESULT, this.last >>> 24);
    if (!this.has(SHORTS, 1)) this.trigger(START);
    this.fire(FIRST_EVENT);
  });

  protected trigger(task: number): void {
    if (task !== START) this.ready.cancel();
    else if (!this.ready.isSet) this.ready.setAfter(SECONDS_PER_RANDOM_BYTE);
  }
}
