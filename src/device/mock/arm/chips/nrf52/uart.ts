import { Alarm } from '../parts/ticker.js';
import { type Nrf52, Peripheral, SHORTS } from './peripheral.js';

const Task = { STARTRX: 0x000, STOPRX: 0x004, STARTTX: 0x008, STOPTX: 0x00c, FLUSHRX: 0x02c } as const;
const Event = {
  ...{ RXDRDY: 0x108, ENDRX: 0x110, TXDRDY: 0x11c, ENDTX: 0x120, RXTO: 0x144 },
  ...{ RXSTARTED: 0x14c, TXSTARTED: 0x150, TXSTOPPED: 0x158 },
} as const;
const Short = { ENDRX_STARTRX: 1 << 5, ENDRX_STOPRX: 1 << 6 } as const;
const ERRORSRC = 0x480;
const ENABLE = 0x500;
const PSEL = [0x508, 0x50c, 0x510, 0x514];
const RXD = 0x518;
const TXD = 0x51c;
const BAUDRATE = 0x524;
const Rx = { PTR: 0x534, MAXCNT: 0x538, AMOUNT: 0x53c } as const;
const Tx = { PTR: 0x544, MAXCNT: 0x548, AMOUNT: 0x54c } as const;
/** The values of ENABLE. */
const Mode = { bytes: 4, dma: 8 } as const;
const BITS_PER_BYTE = 10;
const MAX_COUNT = 0xffff;

/** The UART, and the UARTE at the same address. Output is printed at once, and the events follow the baud rate. */
export class Uart extends Peripheral {
  private readonly sent: Alarm;
  private readonly received: Alarm;
  private isSending = false;
  private isReceiving = false;
  /** RXD holds a byte that has not been read. */
  private isFull = false;
  /** As they were when the transfers began. */
  private buffer = { start: 0, size: 0, filled: 0 };
  private sendSize = 0;

  constructor(chip: Nrf52, base: number) {
    super(chip, base, { [BAUDRATE]: 0x04000000, ...Object.fromEntries(PSEL.map((offset) => [offset, -1])) });
    this.sent = new Alarm(chip.wiring.clock, () => this.finishSending());
    this.received = new Alarm(chip.wiring.clock, () => this.receive());
  }

  override read(offset: number): number {
    if (offset === RXD) {
      this.isFull = false;
      this.refresh();
    }
    return super.read(offset);
  }

  override steadyUntil(offset: number): number {
    return offset === RXD && this.isFull ? 0 : Infinity;
  }

  override refresh(): void {
    if (this.canReceive && !this.received.isSet) this.received.setAfter(this.secondsPerByte);
  }

  protected override configure(offset: number, value: number): void {
    if (offset === TXD && this.isSending && !this.usesDma) this.send([value & 0xff]);
    else if (offset !== ERRORSRC && offset !== RXD) this.set(offset, value);
    if (!this.isEnabled) this.isSending = this.isReceiving = false;
  }

  protected trigger(task: number): void {
    if (!this.isEnabled) return;
    if (task === Task.STARTRX) this.startReceiving();
    else if (task === Task.STOPRX) this.stopReceiving();
    else if (task === Task.STARTTX) this.startSending();
    else if (task === Task.STOPTX) this.stopSending();
    else if (task === Task.FLUSHRX && this.usesDma) {
      this.set(Rx.AMOUNT, 0);
      this.fire(Event.ENDRX);
    }
  }

  private get usesDma(): boolean {
    return this.get(ENABLE) === Mode.dma;
  }

  private get isEnabled(): boolean {
    return this.usesDma || this.get(ENABLE) === Mode.bytes;
  }

  private get isConsole(): boolean {
    return this.isEnabled && this.chip.isConsole(this.base);
  }

  private get canReceive(): boolean {
    const hasRoom = this.usesDma ? this.buffer.filled < this.buffer.size : !this.isFull;
    return this.isConsole && this.isReceiving && hasRoom && this.chip.wiring.uart.hasInput;
  }

  private get secondsPerByte(): number {
    return (BITS_PER_BYTE * 2 ** 32) / 16e6 / this.get(BAUDRATE);
  }

  private send(bytes: readonly number[]): void {
    if (this.isConsole) for (const byte of bytes) this.chip.wiring.uart.transmit(byte);
    this.sendSize = bytes.length;
    this.sent.setAfter(bytes.length && bytes.length * this.secondsPerByte);
  }

  private startSending(): void {
    const { bus } = this.chip.wiring;
    this.isSending = true;
    if (!this.usesDma) return;
    const start = this.get(Tx.PTR);
    const length = this.get(Tx.MAXCNT) & MAX_COUNT;
    this.send(Array.from({ length }, (_, at) => (bus.isMemory(start + at) && bus.read(start + at, 1)) || 0));
    this.fire(Event.TXSTARTED);
  }

  private finishSending(): void {
    if (this.sendSize > 0) this.fire(Event.TXDRDY);
    if (!this.usesDma) return;
    this.set(Tx.AMOUNT, this.sendSize);
    this.fire(Event.ENDTX);
  }

  private stopSending(): void {
    this.isSending = false;
    if (!this.usesDma) return;
    if (this.sent.isSet) {
      this.sent.cancel();
      this.finishSending();
    }
    this.fire(Event.TXSTOPPED);
  }

  private startReceiving(): void {
    this.isReceiving = true;
    if (!this.usesDma) return;
    this.buffer = { start: this.get(Rx.PTR), size: this.get(Rx.MAXCNT) & MAX_COUNT, filled: 0 };
    this.fire(Event.RXSTARTED);
  }

  private stopReceiving(): void {
    if (this.usesDma && this.isReceiving) this.endBuffer();
    this.isReceiving = false;
    this.fire(Event.RXTO);
  }

  private endBuffer(): void {
    this.isReceiving = false;
    this.set(Rx.AMOUNT, this.buffer.filled);
    this.fire(Event.ENDRX);
  }

  private receive(): void {
    const { bus, uart } = this.chip.wiring;
    const { buffer, usesDma } = this;
    if (!this.canReceive) return;
    const byte = uart.receive() ?? 0;
    if (usesDma) bus.write((buffer.start + buffer.filled++) >>> 0, 1, byte);
    else this.set(RXD, byte);
    this.isFull = !usesDma;
    this.fire(Event.RXDRDY);
    if (usesDma && this.isReceiving && buffer.filled === buffer.size) {
      this.endBuffer();
      if (this.has(SHORTS, Short.ENDRX_STARTRX)) this.startReceiving();
      else if (this.has(SHORTS, Short.ENDRX_STOPRX)) this.stopReceiving();
    }
    this.refresh();
  }
}
