import type { Clock } from '../clock.js';

export const DWT_CTRL = 0xe0001000;
export const DWT_CYCCNT = 0xe0001004;
export const DEMCR = 0xe000edfc;
const TRACE_ENABLE = 1 << 24;
/** No trace packets, external triggers or profiling counters, and no comparators. */
const DWT_FEATURES = 0x0d000000;

/** DWT.CYCCNT, and the two bits that start it. */
export class CycleCounter {
  private demcr = 0;
  private isEnabled = false;
  private count = 0;
  /** When `count` was right. */
  private since = 0;

  constructor(private readonly clock: Clock) {}

  get isCounting(): boolean {
    return this.isEnabled && (this.demcr & TRACE_ENABLE) !== 0;
  }

  read(address: number): number {
    if (address === DEMCR) return this.demcr;
    if (address === DWT_CTRL) return DWT_FEATURES | Number(this.isEnabled);
    return (this.count + (this.isCounting ? this.clock.now - this.since : 0)) >>> 0;
  }

  write(address: number, value: number): void {
    this.count = address === DWT_CYCCNT ? value : this.read(DWT_CYCCNT);
    this.since = this.clock.now;
    if (address === DEMCR) this.demcr = value & 0x010f07f1;
    if (address === DWT_CTRL) this.isEnabled = (value & 1) !== 0;
  }
}
