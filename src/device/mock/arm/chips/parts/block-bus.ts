import { holds, laneMask, laneOf, type Range, withLane, wordAddress } from '../../memory.js';
import type { Peripherals, Wiring } from '../chip.js';
import { RegisterFile, type ResetValues } from '../register-file.js';
import type { Block } from './block.js';

/** What a chip's peripherals are given, besides their wiring. */
export interface BusOptions {
  /** Each block takes up this much of the address space, from a multiple of it. */
  readonly blockSize: number;
  /** Where there are registers, modelled or not. */
  readonly mapped: readonly Range[];
  readonly resetValues: ResetValues;
  /** The base of the UART that is to be the console, if not the first one enabled. */
  readonly console: number | undefined;
}

/** A chip's peripherals: blocks that are made when first used, and plain registers everywhere else. */
export abstract class BlockBus implements Peripherals {
  protected readonly blocks = new Map<number, Block>();
  private readonly plain: RegisterFile;
  /** For each interrupt, the blocks that hold its line high. */
  private readonly raised = new Map<number, Set<Block>>();
  private console: number | undefined;

  constructor(
    readonly wiring: Wiring,
    private readonly options: BusOptions,
  ) {
    this.plain = new RegisterFile(options.resetValues, (at) => options.mapped.some((range) => holds(range, at)));
    this.console = options.console;
    wiring.uart.onInput = () => this.console !== undefined && this.blockAt(this.console)?.refresh();
  }

  /** Undefined where nothing is modelled. */
  protected abstract newBlock(base: number): Block | undefined;

  /** A write by the firmware to flash or ROM. False for a bus error. */
  protected abstract writeFlash(address: number, size: number, value: number): boolean;

  blockAt(address: number): Block | undefined {
    const base = address - this.offsetOf(address);
    const known = this.blocks.get(base);
    if (known) return known;
    const block = this.newBlock(base);
    if (block) this.blocks.set(base, block);
    return block;
  }

  read(address: number, size: number): number | undefined {
    const block = this.blockAt(address);
    return block
      ? laneOf(block.read(this.offsetOf(wordAddress(address))), address, size)
      : this.plain.read(address, size);
  }

  write(address: number, size: number, value: number): boolean {
    const block = this.blockAt(address);
    if (!block)
      return this.wiring.bus.isMemory(address)
        ? this.writeFlash(address, size, value)
        : this.plain.write(address, size, value);
    const offset = this.offsetOf(wordAddress(address));
    block.write(offset, withLane(block.get(offset), address, size, value), laneMask(address, size));
    return true;
  }

  steadyUntil(address: number): number {
    return this.blockAt(address)?.steadyUntil(this.offsetOf(wordAddress(address))) ?? Infinity;
  }

  isUnmodelled(address: number): boolean {
    return !this.blockAt(address);
  }

  /** Several blocks may share a line. */
  setInterrupt(irq: number, source: Block, isHigh: boolean): void {
    const sources = this.raised.get(irq) ?? new Set();
    if (sources.has(source) === isHigh) return;
    if (isHigh) sources.add(source);
    else sources.delete(source);
    this.raised.set(irq, sources);
    this.wiring.setInterrupt(irq, sources.size > 0);
  }

  /** For a UART that is enabled. The first to ask becomes the console. */
  isConsole(base: number): boolean {
    this.console ??= base;
    return this.console === base;
  }

  /** Puts one block back as it is after a reset. */
  resetBlock(base: number): void {
    const block = this.blocks.get(base);
    if (!block) return;
    block.dispose();
    for (const irq of this.raised.keys()) this.setInterrupt(irq, block, false);
    this.blocks.delete(base);
  }

  private offsetOf(address: number): number {
    return address % this.options.blockSize;
  }
}
