import type { Hooks } from './hooks.js';
import type { Uart } from './uart.js';

export interface MockRegister {
  readonly name: string;
  readonly bits: number;
  readonly type?: string;
  readonly group?: string;
}

export interface MockFeature {
  readonly name: string;
  readonly registers: readonly MockRegister[];
}

export interface Watchpoint {
  readonly type: 'write' | 'read' | 'access';
  readonly address: number;
  readonly size: number;
}

/** What the debugger has asked the core to stop for. */
export interface Triggers {
  readonly breakpoints: ReadonlySet<number>;
  readonly watchpoints: readonly Watchpoint[];
}

export type Halt =
  | { readonly kind: 'breakpoint' }
  /** Going backwards has come to the start of history. */
  | { readonly kind: 'start' }
  | { readonly kind: 'watchpoint'; readonly watchpoint: Watchpoint }
  | { readonly kind: 'signal'; readonly signal: number };

/**
 * How a run ended, if not by using up its instructions. A core that is `stalled` will try an instruction again once a
 * hook has answered. One that is `asleep` has nothing to do until something outside it happens.
 */
export type Outcome = Halt | 'stalled' | 'asleep' | undefined;

export function watchpointOn(
  { watchpoints }: Pick<Triggers, 'watchpoints'>,
  access: 'read' | 'write',
  address: number,
  size: number,
): Watchpoint | undefined {
  return watchpoints.find(
    (each) =>
      (each.type === access || each.type === 'access') &&
      address < each.address + each.size &&
      each.address < address + size,
  );
}

/** The stub erases and programs `bytes` in place. The core reads them, and its `writeMemory` refuses them. */
export interface MockFlash {
  readonly type: 'flash';
  readonly start: number;
  readonly sectorSize: number;
  readonly bytes: Uint8Array;
  /** To be called after each change to `bytes`. */
  changed?(): void;
}

export type MockRegion = MockFlash | { readonly type: 'ram' | 'rom'; readonly start: number; readonly length: number };

/** Going backwards. */
export interface Reversal {
  /** The core has gone back, and running it would replay. */
  readonly isInPast: boolean;
  /** Undoes one instruction. */
  step(): Halt;
  /** Goes some way back, and returns undefined if there was no reason to stop. A watchpoint stops before its access. */
  run(triggers: Triggers): Halt | undefined;
}

export interface SimulatedTime {
  /** Since power-on. */
  readonly nanos: number;
  /** A run halts when `nanos` has reached this. */
  haltAtNanos: number;
}

export type Level = 0 | 1;

export interface MockPin {
  readonly level: Level;
  /** From outside the chip. Undefined lets go of it. */
  drive(level: Level | undefined): void;
  /** The core waits for the listener at each change. Undefined removes it. */
  listen(listener: ((level: Level) => Promise<void>) | undefined): void;
}

/** A loop in which the firmware waits for a register that nothing models. */
export interface Poll {
  /** Of the instruction that reads it. */
  readonly pc: number;
  readonly address: number;
  readonly size: number;
  /** What the firmware reads. */
  readonly value: number;
  /** Flipping the bits of any one of these masks makes the firmware go another way. */
  readonly changes: readonly number[];
  /** The firmware has since left the loop. */
  readonly isOver: boolean;
}

/** A simulated little-endian processor, as the mock's stub needs it. */
export interface MockCore {
  readonly architecture: string;
  /** Registers are numbered through these in order. */
  readonly features: readonly MockFeature[];
  /** How many of them a stub with no description sends in `g`, if the core has a layout that clients know. */
  readonly standardRegisters?: number;
  /** How many hardware breakpoints it has, and how many watchpoints. */
  readonly comparators: number;
  /** With these, the stub has a memory map and programs flash, as far as its dialect can. */
  readonly regions?: readonly MockRegion[];
  readonly hooks: Hooks;
  readonly uart?: Uart;
  readonly interrupts?: { readonly count: number; raise(irq: number): void };
  readonly reversal?: Reversal;
  readonly time?: SimulatedTime;
  readonly pins?: { readonly names: readonly string[]; find(name: string): MockPin | undefined } | undefined;
  /** How often the chip has reset itself, by cause. Whoever reports them clears it. */
  readonly ownResets?: Map<string, number>;
  /** If this is set, the address of each instruction that is executed is added to it. */
  executed: Set<number> | undefined;

  readRegister(number: number): bigint;
  writeRegister(number: number, value: bigint): void;
  /** Stops short at the first byte that is not mapped. */
  readMemory(address: number, length: number): Uint8Array;
  /** False, with nothing written, if any byte is not writable. */
  writeMemory(address: number, bytes: Uint8Array): boolean;
  isCode(address: number): boolean;
  reset(): void;
  /** It changes nothing, and may be called while the core runs. */
  findPoll?(): Poll | undefined;
  /**
   * Executes `count` instructions, or more in the same time, and just one in a step. As in hardware, a breakpoint stops the core before its instruction, even the
   * first, and a watchpoint after the access. It returns early when a hook is due.
   */
  run(count: number, triggers: Triggers, isStep: boolean): Outcome;
}
