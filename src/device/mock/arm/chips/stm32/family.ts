import type { Model } from '../../cpu/model.js';
import type { Range } from '../../memory.js';
import type { Block, Words } from '../parts/block.js';
import type { BlockBus } from '../parts/block-bus.js';
import type { Pins } from '../parts/pins.js';

export const KIB = 1024;
export const FLASH_START = 0x08000000;
export const BLOCK_SIZE = 0x400;
export const APB1 = 0x40000000;
export const APB2 = 0x40010000;

/** What the blocks of an STM32 know of their chip. */
export interface Stm32 extends Pick<BlockBus, 'wiring' | 'blockAt' | 'setInterrupt' | 'isConsole' | 'resetBlock'> {
  readonly family: Family;
  readonly pins: Pins;
  /** Of the flash, in order. */
  readonly sectors: readonly Range[];
  /** The clock of the bus that a block is on, or zero while RCC withholds it from the block. */
  busHertz(base: number): number;
  /** The same for a timer, which gets twice that of a divided bus. */
  timerHertz(base: number): number;
  readonly rtcHertz: number;
  /** An input of the external interrupt controller has changed: a port's pin, or else an internal line. */
  edge(line: number, isRising: boolean, port?: number): void;
  /** Has DMA read or write a data register once, if a channel is set up for that. */
  requestDma(address: number, access: 'read' | 'write'): void;
}

/** A block's place in a family. */
export interface Slot {
  readonly base: number;
  /** A UART's, for `console=`. */
  readonly name?: string;
  /** It ignores writes until RCC gives it a clock. */
  readonly isGated?: true;
  /** It is in the backup domain, which outlasts a reset. */
  readonly isRetained?: true;
  create(chip: Stm32): Block;
}

/** Where RCC has its registers, and what they mean. */
export interface RccLayout {
  readonly base: number;
  readonly cfgr: number;
  readonly bdcr: number;
  readonly csr: number;
  /** For APB1 and APB2. A block's bit in these is its place on the bus. */
  readonly resets: readonly [number, number];
  readonly enables: readonly [number, number];
  /** Where their dividers are in CFGR. */
  readonly dividerBits: readonly [number, number];
  /** The bit that gives port A its clock, and the register that resets it by the same bit. */
  readonly ports: { readonly enable: number; readonly reset: number; readonly bit: number };
  readonly resetValues: Words;
  /** The bits that turn an oscillator on. The next bit up says that it is ready. */
  readonly oscillators: Words;
  /** What each value of CFGR.SW gives. `hse` is undefined unless the user gave it. */
  sources(rcc: Block, hse: number | undefined): readonly number[];
  /** What the crystal is divided by for the RTC. */
  rtcDivider(rcc: Block): number;
}

/** All that tells one STM32 family from another. */
export interface Family {
  readonly model: Model;
  readonly irqCount: number;
  readonly priorityBits: number;
  /** The internal oscillators, in hertz. */
  readonly hsi: number;
  readonly lsi: number;
  /** In KiB, from the smallest to the largest. */
  readonly parts: readonly { readonly ram: number; readonly flash: number }[];
  readonly otherRam: readonly Range[];
  /** The size of the sector at this offset, in a part with so much flash. */
  sectorSize(offset: number, flashSize: number): number;
  /** The factory's part of the flash, and what is in it. */
  readonly systemMemory: Range;
  readonly uniqueId: number;
  readonly flashSizeRegister: number;
  readonly calibration: Words;
  readonly rcc: RccLayout;
  readonly ports: { readonly base: number; readonly count: number; create(chip: Stm32, index: number): Block };
  /** `selector` is the block with EXTICR. `irqs` has the interrupt of each line. */
  readonly exti: { readonly base: number; readonly selector: number; readonly irqs: Words };
  readonly flashController: number;
  readonly slots: readonly Slot[];
}
