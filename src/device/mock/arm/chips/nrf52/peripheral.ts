import { Block, type Words } from '../parts/block.js';
import type { BlockBus } from '../parts/block-bus.js';
import type { Pins } from '../parts/pins.js';

export const BLOCK_SIZE = 0x1000;
export const SHORTS = 0x200;
export const INTEN = 0x300;
const INTENSET = 0x304;
const INTENCLR = 0x308;
export const FIRST_EVENT = 0x100;

/** What the blocks of an nRF52 know of their chip. */
export interface Nrf52 extends Pick<BlockBus, 'wiring' | 'setInterrupt' | 'isConsole'> {
  readonly pins: Pins;
  /** Triggers the tasks that PPI connects to the event at this address. */
  publish(event: number): void;
}

/** An event's bit in the interrupt mask. */
export function bitOf(event: number): number {
  return 1 << ((event - FIRST_EVENT) / 4);
}

/** What Nordic's peripherals share: tasks, events, and an interrupt whose number follows from the address. */
export abstract class Peripheral extends Block {
  /** The events that are set, each by its `bitOf`. */
  private events = 0;

  constructor(
    protected readonly chip: Nrf52,
    protected readonly base: number,
    resetValues?: Words,
  ) {
    super(resetValues);
  }

  protected abstract trigger(task: number): void;

  override read(offset: number): number {
    return this.get(offset === INTENSET || offset === INTENCLR ? INTEN : offset);
  }

  override write(offset: number, value: number): void {
    if (offset < FIRST_EVENT) {
      if (value & 1) this.trigger(offset);
    } else if (offset < FIRST_EVENT + 32 * 4) this.setEvent(offset, (value & 1) === 1);
    else if (offset === INTENSET || offset === INTENCLR) this.setBits(INTEN, value, offset === INTENSET);
    else this.configure(offset, value);
    this.updateInterrupt();
    this.refresh();
  }

  /** A write to any other register. */
  protected configure(offset: number, value: number): void {
    this.set(offset, value);
  }

  protected fire(event: number, reachesPpi = true): void {
    this.setEvent(event, true);
    this.updateInterrupt();
    if (reachesPpi) this.chip.publish(this.base + event);
  }

  private setEvent(event: number, isSet: boolean): void {
    this.set(event, Number(isSet));
    this.events = isSet ? this.events | bitOf(event) : this.events & ~bitOf(event);
  }

  private updateInterrupt(): void {
    this.chip.setInterrupt((this.base / BLOCK_SIZE) & 0x3f, this, this.has(INTEN, this.events));
  }
}
