import type { Uart } from '../../uart.js';
import type { Peripherals, Wiring } from './chip.js';

const BASE = 0x40002000;
const IRQ = 2;
const START_RX = BASE;
const STOP_RX = BASE + 0x004;
const START_TX = BASE + 0x008;
const STOP_TX = BASE + 0x00c;
const RX_READY = BASE + 0x108;
const TX_READY = BASE + 0x11c;
const INTERRUPT_SET = BASE + 0x304;
const INTERRUPT_CLEAR = BASE + 0x308;
const ENABLE = BASE + 0x500;
const RXD = BASE + 0x518;
const TXD = BASE + 0x51c;
const ENABLED = 4;

/**
 * The UART of the nRF51, which QEMU's microbit has too. It lies over plain registers, and does nothing until it is
 * enabled, so firmware for a chip with something else at its address is not disturbed.
 */
export class Nrf51Uart implements Peripherals {
  private isSending = false;
  private isReceiving = false;
  /** RXD holds a byte that has not been read. */
  private isFull = false;
  private interrupts = 0;

  constructor(
    private readonly below: Peripherals,
    private readonly wiring: Wiring,
  ) {
    wiring.uart.onInput = () => this.update();
  }

  read(address: number, size: number): number | undefined {
    if (address === INTERRUPT_SET || address === INTERRUPT_CLEAR) return this.interrupts;
    const value = this.below.read(address, size);
    if (address === RXD) {
      this.isFull = false;
      this.update();
    }
    return value;
  }

  steadyUntil(address: number): number {
    return address === RXD && this.isFull ? 0 : (this.below.steadyUntil?.(address) ?? 0);
  }

  isUnmodelled(address: number): boolean {
    return address < BASE || address > TXD || this.below.read(ENABLE, 4) !== ENABLED;
  }

  write(address: number, size: number, value: number): boolean {
    const isWritten = this.below.write(address, size, value);
    if (address < BASE || address > TXD) return isWritten;
    if (address === INTERRUPT_SET) this.interrupts = (this.interrupts | value) >>> 0;
    else if (address === INTERRUPT_CLEAR) this.interrupts = (this.interrupts & ~value) >>> 0;
    else if (this.below.read(ENABLE, 4) !== ENABLED) this.isSending = this.isReceiving = false;
    else if (value === 1 && (address === START_RX || address === STOP_RX)) this.isReceiving = address === START_RX;
    else if (value === 1 && (address === START_TX || address === STOP_TX)) this.isSending = address === START_TX;
    else if (address === TXD && this.isSending) {
      this.wiring.uart.transmit(value);
      this.below.write(TX_READY, 4, 1);
    }
    this.update();
    return isWritten;
  }

  private update(): void {
    const { below, wiring } = this;
    if (this.isReceiving && !this.isFull && wiring.uart.hasInput) {
      this.isFull = true;
      below.write(RXD, 4, wiring.uart.receive() ?? 0);
      below.write(RX_READY, 4, 1);
    }
    // An event's place in the row of events is its bit in the mask.
    const isRaised = (event: number): boolean =>
      (this.interrupts & (1 << ((event & 0xff) / 4))) !== 0 && below.read(event, 4) !== 0;
    wiring.setInterrupt(IRQ, isRaised(RX_READY) || isRaised(TX_READY));
  }
}

/** Of any other chip's UART, just the data register. It reads as zero when nothing has come. */
export class DataRegister implements Peripherals {
  constructor(
    private readonly below: Peripherals,
    private readonly register: number,
    private readonly uart: Uart,
  ) {}

  read(address: number, size: number): number | undefined {
    return address === this.register ? (this.uart.receive() ?? 0) : this.below.read(address, size);
  }

  steadyUntil(address: number): number {
    if (address !== this.register) return this.below.steadyUntil?.(address) ?? 0;
    return this.uart.hasInput ? 0 : Infinity;
  }

  isUnmodelled(address: number): boolean {
    return address !== this.register;
  }

  write(address: number, size: number, value: number): boolean {
    if (address === this.register) this.uart.transmit(value);
    return address === this.register || this.below.write(address, size, value);
  }
}
