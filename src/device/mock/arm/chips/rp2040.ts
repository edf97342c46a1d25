import { RP2040 } from 'rp2040js';
import { DeviceError, quote } from '../../../common/errors.js';
import { readFirmwareFile } from '../../../firmware/read-file.js';
import type { Clock } from '../clock.js';
import { MODELS } from '../cpu/model.js';
import { leaveOutOfHistory } from '../history/saved-state.js';
import { holds, laneOf, type Memory, wordAddress } from '../memory.js';
import type { Chip, Peripherals, Wiring } from './chip.js';
import { type Program, RAM_START, vectorTablesOf } from './layout.js';
import { Pins, pinNames } from './parts/pins.js';
import { RegisterFile, type ResetValues } from './register-file.js';
import { carryOver, connectPins, FrequencyCounter, type WatchdogRecord } from './rp2040-extras.js';

const ROM_SIZE = 16 * 1024;
const RAM_SIZE = 264 * 1024;
const FLASH = { start: 0x10000000, size: 16 * 2 ** 20 };
/** The same flash, past the cache in various ways. */
const FLASH_MIRRORS = [0x11000000, 0x12000000, 0x13000000];
/** The second-stage boot loader comes first. */
const VECTOR_TABLE = FLASH.start + 0x100;
const XIP_CONTROL = { start: 0x14000000, size: 0x4000 };
const TIMER = 0x40054000;
const WATCHDOG = 0x40058000;
const USB_RAM = { start: 0x50100000, size: 0x1000 };
const SIO = { start: 0xd0000000, size: 0x180 };
/** Of the FIFO to the other core, which rp2040js lacks. */
const FIFO_STATUS = SIO.start + 0x50;
const FIFO_IS_READY = 2;
const UART_FULL = 1 << 6;
const PIO_STEPS_AT_A_TIME = 8;
const CYCLES_PER_MICROSECOND = 125;
const NANOS_PER_CYCLE = 1000 / CYCLES_PER_MICROSECOND;

function ignore(): void {}

/** Its SIO complains of unknown registers straight to the console, past its logger. */
function quiet<Args extends number[], T>(access: (...args: Args) => T): (...args: Args) => T {
  return (...args) => {
    const { warn } = console;
    console.warn = ignore;
    try {
      return access(...args);
    } finally {
      console.warn = warn;
    }
  };
}

/** The clock as rp2040js wants it, from the last reset. Its `nanos` are a multiple of `grain`. */
function clockFor(clock: Clock, grain: number): RP2040['clock'] {
  const origin = clock.now;
  return Object.freeze({
    get nanos(): number {
      const nanos = (clock.now - origin) * NANOS_PER_CYCLE;
      return nanos - (nanos % grain);
    },
    createAlarm(callback: () => void): ReturnType<RP2040['clock']['createAlarm']> {
      const { setAfter, cancel } = clock.createTimer(callback);
      return Object.freeze({ schedule: (nanos: number) => setAfter(nanos / NANOS_PER_CYCLE), cancel });
    },
  });
}

/** The peripherals of rp2040js, with our memory for its DMA and our NVIC for its interrupts. */
class Rp2040 extends RP2040 {
  /** Its last access was to a register that it does not model. */
  hasMissed = false;

  constructor(private readonly wiring: Wiring) {
    super(clockFor(wiring.clock, 1));
    leaveOutOfHistory(this.bootrom, this.sram, this.flash, this.flash16, this.core);
    const miss = (): void => {
      this.hasMissed = true;
    };
    this.logger = { debug: ignore, info: ignore, warn: miss, error: ignore };
    this.pwm.reset();
    const { sio } = this;
    sio.readUint32 = quiet(sio.readUint32.bind(sio));
    sio.writeUint32 = quiet(sio.writeUint32.bind(sio));
    for (const pio of this.pio) {
      // It would run on the host's timers.
      const alarm = wiring.clock.createTimer(() => pio.run());
      pio.run = () => {
        for (let step = 0; step < PIO_STEPS_AT_A_TIME && !pio.stopped; step++) pio.step();
        if (!pio.stopped) alarm.setAfter(PIO_STEPS_AT_A_TIME);
      };
    }
    // The timer would ring early by the fraction of a microsecond that had passed when its alarm was set.
    Object.assign(this.findPeripheral(TIMER), { clock: clockFor(wiring.clock, 1000) });
    Object.assign(this.findPeripheral(WATCHDOG), { onWatchdogTrigger: () => wiring.reset('watchdog') });
  }

  /** It would fill 16 MiB of flash that nothing uses. */
  override reset(): void {}

  /** Some peripherals lower their lines as they are built, before `wiring` is set. */
  override setInterrupt(irq: number, isHigh: boolean): void {
    this.wiring?.setInterrupt(irq, isHigh);
  }

  override readUint32(address: number): number {
    return this.fromMemory(address, 4) ?? super.readUint32(address);
  }

  override readUint16(address: number): number {
    return this.fromMemory(address, 2) ?? super.readUint16(address);
  }

  override readUint8(address: number): number {
    return this.fromMemory(address, 1) ?? super.readUint8(address);
  }

  override writeUint32(address: number, value: number): void {
    if (!this.toMemory(address, 4, value)) super.writeUint32(address, value);
  }

  override writeUint16(address: number, value: number): void {
    if (!this.toMemory(address, 2, value)) super.writeUint16(address, value);
  }

  override writeUint8(address: number, value: number): void {
    if (!this.toMemory(address, 1, value)) super.writeUint8(address, value);
  }

  private fromMemory(address: number, size: number): number | undefined {
    const { bus } = this.wiring;
    return bus.isMemory(address) ? bus.read(address - (address % size), size) : undefined;
  }

  /** The chip ignores a write to its flash or its ROM. */
  private toMemory(address: number, size: number, value: number): boolean {
    const { bus } = this.wiring;
    return bus.isMemory(address) && bus.write(address - (address % size), size, value);
  }
}

/** What outlasts a reset. */
interface Retained {
  readonly pins: Pins;
  watchdog: WatchdogRecord | undefined;
}

function newPeripherals(wiring: Wiring, resetValues: ResetValues, retained: Retained): Peripherals & { state: object } {
  const chip = new Rp2040(wiring);
  const counter = new FrequencyCounter(chip);
  const watchdog = chip.findPeripheral(WATCHDOG) as unknown as WatchdogRecord;
  carryOver(retained.watchdog, watchdog, wiring.resetCause);
  retained.watchdog = watchdog;
  connectPins(chip, retained.pins, wiring);
  const described = new RegisterFile(resetValues, () => false);
  const [uart] = chip.uart;
  const isMapped = (address: number): boolean =>
    chip.findPeripheral(address) !== undefined || [SIO, USB_RAM, XIP_CONTROL].some((range) => holds(range, address));
  const fillFifo = (): void => {
    while (wiring.uart.hasInput && uart?.enabled && !(uart.flags & UART_FULL))
      uart.feedByte(wiring.uart.receive() ?? 0);
  };
  wiring.uart.onInput = fillFifo;
  if (uart) uart.onByte = (byte) => wiring.uart.transmit(byte);
  return {
    state: { chip, described, counter },
    isUnmodelled: (address) => !isMapped(address) || chip.hasMissed,
    read(address, size): number | undefined {
      if (!isMapped(address)) return described.read(address, size);
      chip.hasMissed = false;
      if (address === FIFO_STATUS) return FIFO_IS_READY;
      if (counter.has(address)) return laneOf(counter.read(wordAddress(address)), address, size);
      const value = laneOf(chip.readUint32(wordAddress(address)), address, size);
      fillFifo();
      return chip.hasMissed ? (described.read(address, size) ?? value) : value;
    },
    write(address, size, value): boolean {
      const isDescribed = described.write(address, size, value);
      if (!isMapped(address)) return isDescribed || wiring.bus.isMemory(address);
      if (counter.has(address)) counter.write(wordAddress(address), value);
      const method = size === 4 ? 'writeUint32' : size === 2 ? 'writeUint16' : 'writeUint8';
      chip[method](address, value);
      fillFifo();
      return true;
    },
  };
}

async function readRom(path: string): Promise<Buffer> {
  const bytes = await readFirmwareFile(path);
  if (bytes.length === 0 || bytes.length > ROM_SIZE)
    throw new DeviceError('FILE', `${quote(path)} is no RP2040 boot ROM; give a raw image of at most 16 KiB`);
  return bytes;
}

/** It starts at the firmware's vector table. The boot ROM, if there is one, is only for the firmware to call. */
export async function rp2040Chip(
  bootrom: string | undefined,
  program: Program | undefined,
  resetValues: ResetValues,
): Promise<Chip & { readonly retained: Retained }> {
  const retained: Retained = { pins: new Pins(pinNames('GP', 30)), watchdog: undefined };
  const rom = bootrom === undefined ? [] : [{ address: 0, bytes: await readRom(bootrom) }];
  return {
    model: MODELS.m0,
    irqCount: 32,
    priorityBits: 2,
    hertz: CYCLES_PER_MICROSECOND * 1e6,
    memories: [
      { kind: 'ram', start: RAM_START, size: RAM_SIZE },
      { kind: 'flash', ...FLASH, sectorSize: 4096 },
      ...rom.map((): Memory => ({ kind: 'rom', start: 0, size: ROM_SIZE })),
      ...FLASH_MIRRORS.map((start): Memory => ({ kind: 'rom', start, size: FLASH.size, mirrorOf: FLASH.start })),
    ],
    image: [...rom, ...(program?.image ?? [])],
    vectorTables: [
      ...(program ? vectorTablesOf(program) : []),
      VECTOR_TABLE,
      FLASH.start,
      RAM_START + 0x100,
      RAM_START,
    ],
    referencePeriod: CYCLES_PER_MICROSECOND,
    pins: retained.pins,
    retained,
    newPeripherals: (wiring) => newPeripherals(wiring, resetValues, retained),
  };
}
