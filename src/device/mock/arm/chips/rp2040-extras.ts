// What rp2040js lacks: levels on the pins, the frequency counter, and what the watchdog keeps through a reset.
import { type GPIOPin, GPIOPinState, type RP2040 } from 'rp2040js';
import type { Wiring } from './chip.js';
import { field } from './parts/block.js';
import type { Pins } from './parts/pins.js';

export function connectPins({ gpio }: RP2040, pins: Pins, wiring: Wiring): void {
  const settle = (pin: GPIOPin): void => {
    const { index, value } = pin;
    const output = value === GPIOPinState.High ? 1 : value === GPIOPinState.Low ? 0 : undefined;
    const isKeptHigh = value === GPIOPinState.InputBusKeeper && pins.level(index) === 1;
    if (pins.settle(index, output, value === GPIOPinState.InputPullUp || isKeptHigh))
      pin.setInputValue(pins.level(index) === 1);
  };
  pins.connect(wiring, (index) => settle(gpio[index] as GPIOPin));
  for (const pin of gpio) {
    pin.addListener(() => settle(pin));
    settle(pin);
    if (pins.level(pin.index)) pin.setInputValue(true);
  }
}

const CLOCKS = 0x40008000;
const Counter = { MIN_KHZ: CLOCKS + 0x84, MAX_KHZ: CLOCKS + 0x88, SRC: CLOCKS + 0x94 } as const;
const STATUS = CLOCKS + 0x98;
const RESULT = CLOCKS + 0x9c;
const Status = { PASS: 1, DONE: 1 << 4, FAIL: 1 << 16, SLOW: 1 << 20, FAST: 1 << 24 } as const;
const CLOCK_ENABLE = 1 << 11;

/** The frequency counter, which has its result at once. */
export class FrequencyCounter {
  private readonly settings = new Map<number, number>([[Counter.MAX_KHZ, 0x1ffffff]]);

  constructor(private readonly chip: RP2040) {}

  has(address: number): boolean {
    return address >= CLOCKS + 0x80 && address <= RESULT;
  }

  read(address: number): number {
    const khz = (this.sources[this.setting(Counter.SRC)] ?? 0) / 1000;
    if (address === RESULT) return Math.round(khz * 32) % 2 ** 30;
    if (address !== STATUS) return this.setting(address);
    if (this.setting(Counter.SRC) === 0) return 0;
    const miss =
      khz < this.setting(Counter.MIN_KHZ) ? Status.SLOW : khz > this.setting(Counter.MAX_KHZ) ? Status.FAST : 0;
    return Status.DONE | (miss ? miss | Status.FAIL : Status.PASS);
  }

  write(address: number, value: number): void {
    this.settings.set(address, value);
  }

  private setting(address: number): number {
    return this.settings.get(address) ?? 0;
  }

  /** In hertz, by the value of FC0_SRC. */
  private get sources(): number[] {
    const { clocks, pllSys, pllUsb, roscFreq, xoscFreq } = this.chip;
    const generated = (control: number, divider: number): number => {
      const input = [pllUsb.frequency, pllSys.frequency, roscFreq, xoscFreq][field(control, 5, 3)] ?? 0;
      return control & CLOCK_ENABLE ? input / (divider >>> 8 ? divider / 256 : 0x10000) : 0;
    };
    return [
      ...[0, pllSys.frequency, pllUsb.frequency, roscFreq, roscFreq, xoscFreq, 0, 0],
      ...[clocks.refFreq, clocks.sysFreq, clocks.periFreq],
      generated(clocks.usbCtrl, clocks.usbDiv),
      generated(clocks.adcCtrl, clocks.adcDiv),
      generated(clocks.rtcCtrl, clocks.rtcDiv),
    ];
  }
}

/** The fields of rp2040js's watchdog that outlast a reset. */
export interface WatchdogRecord {
  readonly reason: number;
  readonly scratchData: Uint32Array;
}

/** A debugger's reset is like a new start, and keeps nothing. */
export function carryOver(before: WatchdogRecord | undefined, watchdog: WatchdogRecord, resetCause: string): void {
  if (before && resetCause !== 'debugger')
    Object.assign(watchdog, { reason: before.reason, scratchData: before.scratchData });
}
