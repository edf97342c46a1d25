import { Block } from '../parts/block.js';
import { Alarm } from '../parts/ticker.js';
import type { Slot, Stm32 } from './family.js';

/** In the status register. CR1 enables the interrupt of each by the same bit. */
const Flag = { IDLE: 1 << 4, RXNE: 1 << 5, TC: 1 << 6, TXE: 1 << 7 } as const;
const ALL_FLAGS = 0xf0;
const Cr1 = { RE: 1 << 2, TE: 1 << 3, OVER8: 1 << 15 } as const;
const Cr3 = { DMAR: 1 << 6, DMAT: 1 << 7 } as const;
const Acknowledged = { TE: 1 << 21, RE: 1 << 22 } as const;
const FLUSH_RECEIVER = 1 << 3;
const BITS_PER_BYTE = 10;
const SMALLEST_DIVIDER = 8;

interface Layout {
  readonly cr1: number;
  readonly cr3: number;
  readonly brr: number;
  readonly status: number;
  readonly rdr: number;
  readonly tdr: number;
  /** The bit of CR1. */
  readonly enable: number;
  /** With these, flags are not cleared through the status register. */
  readonly icr?: number;
  readonly rqr?: number;
}

/** With SR and DR, as on the F1 and F4. */
export const SR_USART: Layout = { status: 0, rdr: 4, tdr: 4, brr: 8, cr1: 0x0c, cr3: 0x14, enable: 1 << 13 };
/** With ISR, RDR and TDR, as on the F0. */
export const ISR_USART: Layout = {
  cr1: 0,
  cr3: 8,
  brr: 0x0c,
  rqr: 0x18,
  status: 0x1c,
  icr: 0x20,
  rdr: 0x24,
  tdr: 0x28,
  enable: 1,
};

/** A byte is printed as it is written, and the flags then follow the baud rate. Input waits, so none is overrun. */
class Usart extends Block {
  private readonly sent: Alarm;
  private readonly received: Alarm;
  /** A byte has come since the line was last idle. */
  private isInBurst = false;

  constructor(
    private readonly chip: Stm32,
    private readonly layout: Layout,
    private readonly base: number,
    private readonly irq: number,
  ) {
    super({ [layout.status]: Flag.TXE | Flag.TC });
    this.sent = new Alarm(chip.wiring.clock, () => this.finishSending());
    this.received = new Alarm(chip.wiring.clock, () => this.receive());
  }

  override read(offset: number): number {
    const { status, rdr, icr } = this.layout;
    const value = this.get(offset);
    if (offset === status && icr)
      return value | (this.isOn(Cr1.TE) ? Acknowledged.TE : 0) | (this.isOn(Cr1.RE) ? Acknowledged.RE : 0);
    if (offset !== rdr) return value;
    this.setBits(status, icr ? Flag.RXNE : Flag.RXNE | Flag.IDLE, false);
    this.refresh();
    return value;
  }

  override steadyUntil(offset: number): number {
    return offset === this.layout.rdr && this.has(this.layout.status, Flag.RXNE | Flag.IDLE) ? 0 : Infinity;
  }

  override write(offset: number, value: number): void {
    const { status, tdr, rdr, icr, rqr } = this.layout;
    if (offset === tdr) this.send(value & 0xff);
    else if (offset === icr) this.setBits(status, value & (Flag.IDLE | Flag.TC), false);
    else if (offset === rqr) this.setBits(status, value & FLUSH_RECEIVER ? Flag.RXNE : 0, false);
    else if (offset === status) this.setBits(status, icr ? 0 : ~value & (Flag.RXNE | Flag.TC), false);
    else if (offset !== rdr) this.set(offset, value);
    this.refresh();
  }

  override refresh(): void {
    const { chip, base, received } = this;
    const { status, cr1, cr3, rdr, tdr, enable } = this.layout;
    const hasInput = this.has(cr1, enable) && chip.isConsole(base) && chip.wiring.uart.hasInput;
    const isDue = hasInput ? !this.has(status, Flag.RXNE) : this.isInBurst;
    if (isDue && this.isOn(Cr1.RE) && !received.isSet) received.setAfter(this.secondsPerByte);
    if (this.has(cr3, Cr3.DMAR) && this.has(status, Flag.RXNE)) chip.requestDma(base + rdr, 'read');
    if (this.has(cr3, Cr3.DMAT) && this.has(status, Flag.TXE) && this.isOn(Cr1.TE))
      chip.requestDma(base + tdr, 'write');
    chip.setInterrupt(this.irq, this, this.has(status, this.get(cr1) & ALL_FLAGS));
  }

  override dispose(): void {
    this.sent.cancel();
    this.received.cancel();
  }

  private get secondsPerByte(): number {
    const brr = this.get(this.layout.brr) & 0xffff;
    const divider = this.has(this.layout.cr1, Cr1.OVER8) ? (brr & ~0xf) / 2 + (brr & 7) : brr;
    const hertz = this.chip.busHertz(this.base) || this.chip.wiring.clock.hertz;
    return (BITS_PER_BYTE * Math.max(divider, SMALLEST_DIVIDER)) / hertz;
  }

  private isOn(direction: number): boolean {
    return this.has(this.layout.cr1, this.layout.enable) && this.has(this.layout.cr1, direction);
  }

  /** One byte can wait while another is shifted out. */
  private send(byte: number): void {
    if (!this.isOn(Cr1.TE)) return;
    if (this.chip.isConsole(this.base)) this.chip.wiring.uart.transmit(byte);
    this.setBits(this.layout.status, this.sent.isSet ? Flag.TC | Flag.TXE : Flag.TC, false);
    if (!this.sent.isSet) this.sent.setAfter(this.secondsPerByte);
  }

  private finishSending(): void {
    const { status } = this.layout;
    const isLast = this.has(status, Flag.TXE);
    if (!isLast) this.sent.setAfter(this.secondsPerByte);
    this.setBits(status, isLast ? Flag.TC : Flag.TXE);
    this.refresh();
  }

  private receive(): void {
    const { uart } = this.chip.wiring;
    const { status, rdr } = this.layout;
    if (!this.isOn(Cr1.RE) || (uart.hasInput && this.has(status, Flag.RXNE))) return;
    this.isInBurst = uart.hasInput;
    if (this.isInBurst) this.set(rdr, uart.receive() ?? 0);
    this.setBits(status, this.isInBurst ? Flag.RXNE : Flag.IDLE);
    this.refresh();
  }
}

/** From each one's name, base and interrupt. */
export function usarts(layout: Layout, places: Readonly<Record<string, readonly [number, number]>>): Slot[] {
  return Object.entries(places).map(([name, [base, irq]]) => ({
    ...{ name, base, isGated: true },
    create: (chip) => new Usart(chip, Object.freeze(layout), base, irq),
  }));
}
