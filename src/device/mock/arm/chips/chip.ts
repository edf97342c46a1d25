// What a chip gives the core, and what it gets.
//
// History saves and restores every object that can be reached through properties from the `Chip` and from its
// `Peripherals`: fields, arrays, typed arrays, maps and sets. So keep all that changes in such objects, and never only
// in a closure's variable or a `#private` field. Frozen objects and Buffers count as constant. Take time only from the
// clock, and change things from outside only through `ArmCore.input`.
import type { Uart } from '../../uart.js';
import type { Clock } from '../clock.js';
import type { CoreOptions } from '../cpu/system-control.js';
import type { Memory } from '../memory.js';
import type { Pins } from './parts/pins.js';

/** What answers on the bus where there is no memory. Accesses are aligned, and of 1, 2 or 4 bytes. */
export interface Peripherals {
  /** Undefined for a bus error. */
  read(address: number, size: number): number | undefined;
  /** False for a bus error. It also gets the firmware's writes to flash and ROM. */
  write(address: number, size: number, value: number): boolean;
  /**
   * Asked before a read, so that a loop that only waits can be skipped. It is the first cycle at which reading the
   * address may give another value than now, if there is no write, no timer rings and no input comes: Infinity for a
   * plain register or a flag that a timer sets. It is 0 if the read itself changes something, and if this is left out.
   */
  steadyUntil?(address: number): number;
  /** Whether the register, which has just been read, does no more than hold a value. */
  isUnmodelled?(address: number): boolean;
}

/** The address space, for DMA and flash controllers. */
export interface SystemBus extends Pick<Peripherals, 'read' | 'write'> {
  isMemory(address: number): boolean;
  /** Replaces bytes of any memory, flash and ROM included. False, with nothing written, if some are in none. */
  program(address: number, bytes: Uint8Array): boolean;
}

/** What peripherals are wired to. */
export interface Wiring {
  readonly clock: Clock;
  readonly bus: SystemBus;
  /** The console. */
  readonly uart: Uart;
  /** `power`, `debugger`, `software` for SYSRESETREQ, or what was given to `reset`. */
  readonly resetCause: string;
  /** A line that keeps its interrupt coming back for as long as it is high. Raise and lower it for a pulse. */
  setInterrupt(irq: number, isHigh: boolean): void;
  /** Resets the chip once the current instruction is done. */
  reset(cause: string): void;
  /** Has the core wait for a hook after the current instruction. A replay does not make the call again. */
  callHook(call: () => Promise<unknown>): void;
}

/** Everything around the core. What outlasts a reset, such as the levels driven onto pins, belongs in this object. */
export interface Chip extends CoreOptions {
  /** Of the core, after a reset. */
  readonly hertz: number;
  readonly memories: readonly Memory[];
  /** Where the vector table may be, the likeliest first. */
  readonly vectorTables: readonly number[];
  /** What is written to memory at power-on. */
  readonly image: readonly { readonly address: number; readonly bytes: Buffer }[];
  readonly pins?: Pins;
  /** Asked of an address from 0x22000000 or 0x42000000: whether it stands for one bit. */
  isBitBand?(address: number): boolean;
  /** As they are after a reset, which has cancelled all timers and lowered all lines. */
  newPeripherals(wiring: Wiring): Peripherals;
}
