import { Block, field } from '../parts/block.js';
import type { Slot, Stm32 } from './family.js';

/** Of a channel's registers, from its first. */
const Channel = { control: 0, count: 4, peripheral: 8, memory: 12 } as const;
const ENABLE = 1;

interface Layout {
  readonly first: number;
  readonly stride: number;
  /** How far the registers that clear flags are from those that show them. */
  readonly clearOffset: number;
  /** Bits of the control register. The two sizes follow `memoryStep`. */
  readonly toPeripheral: number;
  readonly memoryToMemory: number;
  readonly circular: number;
  readonly peripheralStep: number;
  readonly memoryStep: number;
  /** A channel's flags for half and all of a transfer, and the bits that enable their interrupts. */
  readonly half: { readonly flags: number; readonly enable: number };
  readonly complete: { readonly flags: number; readonly enable: number };
  /** It turns itself off when done, and counts as done when it is turned off. */
  readonly isStream: boolean;
  /** The register with a channel's flags, and their place in it. */
  flagsOf(channel: number): readonly [number, number];
}

/** Of the F0 and F1. */
export const DMA_CHANNELS: Layout = {
  ...{ first: 8, stride: 20, clearOffset: 4, isStream: false },
  ...{ toPeripheral: 1 << 4, circular: 1 << 5, peripheralStep: 1 << 6, memoryStep: 1 << 7, memoryToMemory: 1 << 14 },
  half: { flags: 1 << 2, enable: 1 << 2 },
  complete: { flags: 1 << 1, enable: 1 << 1 },
  flagsOf: (channel) => [0, 4 * channel],
};

/** Of the F4. */
export const DMA_STREAMS: Layout = {
  ...{ first: 0x10, stride: 24, clearOffset: 8, isStream: true },
  ...{ toPeripheral: 1 << 6, memoryToMemory: 1 << 7, circular: 1 << 8, peripheralStep: 1 << 9, memoryStep: 1 << 10 },
  half: { flags: 1 << 4, enable: 1 << 3 },
  complete: { flags: 1 << 5, enable: 1 << 4 },
  flagsOf: (channel) => [channel & 4, 6 * (channel & 1) + 8 * (channel & 2)],
};

/** A channel serves the peripheral whose data register it points at, so no table of requests is needed. */
export class Dma extends Block {
  /** Each channel's count when it was enabled. */
  private readonly totals: number[] = [];
  private isCopying = false;

  constructor(
    private readonly chip: Stm32,
    private readonly layout: Layout,
    private readonly irqs: readonly number[],
  ) {
    super();
  }

  /** False if no channel is waiting for this. */
  serve(address: number, access: 'read' | 'write'): boolean {
    const channel = this.irqs.findIndex((_, each) => {
      const at = this.registersOf(each);
      const isWrite = this.has(at, this.layout.toPeripheral);
      return this.isActive(at) && this.get(at + Channel.peripheral) === address && isWrite === (access === 'write');
    });
    if (channel >= 0) this.transfer(channel);
    return channel >= 0;
  }

  override write(offset: number, value: number): void {
    const { first, stride, clearOffset, isStream } = this.layout;
    const channel = (offset - first) / stride;
    const wasEnabled = this.has(offset, ENABLE);
    // A channel's lowest bit clears all four of its flags.
    if (offset < first) {
      const cleared = isStream ? value : value | ((value & 0x11111111) * 15);
      if (offset >= clearOffset) this.setBits(offset - clearOffset, cleared, false);
    } else if (!this.isCopying) this.set(offset, (offset - first) % stride === Channel.count ? value & 0xffff : value);
    if (channel in this.irqs && wasEnabled !== this.has(offset, ENABLE)) {
      if (!wasEnabled) this.start(channel);
      else if (isStream) this.flag(channel, this.layout.complete.flags);
    }
    this.refresh();
  }

  override refresh(): void {
    const { half, complete, flagsOf } = this.layout;
    const raised = this.irqs.filter((_, channel) => {
      const [register, shift] = flagsOf(channel);
      const control = this.registersOf(channel);
      return [half, complete].some(
        ({ flags, enable }) => this.has(register, flags << shift) && this.has(control, enable),
      );
    });
    for (const irq of this.irqs) this.chip.setInterrupt(irq, this, raised.includes(irq));
  }

  private registersOf(channel: number): number {
    return this.layout.first + channel * this.layout.stride;
  }

  private isActive(at: number): boolean {
    return this.has(at, ENABLE) && this.get(at + Channel.count) > 0;
  }

  private start(channel: number): void {
    const at = this.registersOf(channel);
    const total = this.get(at + Channel.count);
    this.totals[channel] = total;
    if (!this.has(at, this.layout.memoryToMemory)) this.chip.blockAt(this.get(at + Channel.peripheral))?.refresh();
    else {
      // A copy onto the controller's own registers must not start another.
      this.isCopying = true;
      for (let done = 0; done < total; done++) this.transfer(channel);
      this.isCopying = false;
    }
  }

  private transfer(channel: number): void {
    const { layout } = this;
    const { bus } = this.chip.wiring;
    const at = this.registersOf(channel);
    const total = this.totals[channel] ?? 0;
    const left = this.get(at + Channel.count) - 1;
    const sizeAt = (lsb: number): number =>
      Math.min(1 << field(this.get(at), Math.log2(layout.memoryStep) + lsb, 2), 4);
    const end = (register: number, step: number, size: number): [number, number] => [
      ((this.get(at + register) & -size) + (this.has(at, step) ? (total - left - 1) * size : 0)) >>> 0,
      size,
    ];
    const peripheral = end(Channel.peripheral, layout.peripheralStep, sizeAt(1));
    // A stream packs items into memory as they come.
    const memory = end(Channel.memory, layout.memoryStep, sizeAt(layout.isStream ? 1 : 3));
    const [from, to] = this.has(at, layout.toPeripheral) ? [memory, peripheral] : [peripheral, memory];
    // The access may ask for the next one, so the count goes first.
    const restarts = left === 0 && this.has(at, layout.circular);
    this.set(at + Channel.count, restarts ? total : left);
    if (left === 0 && !restarts && layout.isStream) this.setBits(at, ENABLE, false);
    if (left === total >> 1) this.flag(channel, layout.half.flags);
    if (left === 0) this.flag(channel, layout.complete.flags);
    bus.write(...to, bus.read(...from) ?? 0);
  }

  private flag(channel: number, flags: number): void {
    const [register, shift] = this.layout.flagsOf(channel);
    this.setBits(register, (this.layout.isStream ? flags : flags | 1) << shift);
    this.refresh();
  }
}

/** `irqs` has each channel's interrupt. */
export function dma(layout: Layout, base: number, irqs: readonly number[]): Slot {
  return { base, create: (chip) => new Dma(chip, Object.freeze(layout), Object.freeze(irqs)) };
}
