import type { Refusal } from '../backend/gdb/stub.js';
import { DeviceError, isDeviceError } from '../common/errors.js';
import { hex } from '../common/words.js';
import type { Site } from '../firmware/firmware.js';
import type { Trap, Traps } from './breakpoint-sites.js';

/** What happens at a hit, besides stopping. The callbacks run while the core is halted. */
export interface Actions {
  readonly isOnce?: boolean;
  /** It is on the fault handlers, so a hit is a fault. */
  readonly isForFaults?: boolean;
  /** Unless it holds, this is no hit and the core goes on. */
  readonly condition?: Action<boolean> | undefined;
  /** It may resume the core. */
  readonly script?: Action<void> | undefined;
}

export interface Action<T> {
  /** As the user wrote it. */
  readonly source: string;
  run(): Promise<T>;
}

export type SlotTrap = Trap & { readonly site?: Site | undefined };

export interface Slot extends Actions {
  readonly number: number;
  /** The first of `traps`. */
  readonly trap: SlotTrap;
  /** Code that was inlined has a breakpoint in each copy. */
  readonly traps: readonly SlotTrap[];
  readonly locate: Locate;
  hits: number;
}

/** Traps that would each do, best first. */
export type Choices = readonly [SlotTrap, ...SlotTrap[]];

/** Finds each place that the user's LOC stands for, by the symbols of the moment. */
type Locate = () => Promise<readonly Choices[]>;

/** A core's breakpoints, or its watchpoints, under the numbers that the user gave them. */
export class Slots {
  private readonly slots = new Map<number, Slot>();

  constructor(
    private readonly traps: Traps,
    private readonly noun: 'breakpoint' | 'watchpoint',
  ) {}

  get all(): Slot[] {
    return [...this.slots.values()].sort((a, b) => a.number - b.number);
  }

  get nextFree(): number {
    let number = 0;
    while (this.slots.has(number)) number++;
    return number;
  }

  /** Puts in the first of `choices` that the target takes. The caller releases it. */
  async holdOneOf(choices: Choices): Promise<SlotTrap> {
    let refusal: Refusal | undefined;
    let hasOwnBreakpoints = false;
    for (const trap of choices) {
      // A stub that has software breakpoints, and has refused this one, would not let us patch there either.
      if (trap.type === 'patch' && hasOwnBreakpoints) continue;
      const answer = await this.traps.hold(trap);
      hasOwnBreakpoints ||= trap.type === 'software' && !answer?.isUnsupported;
      if (!answer) return trap;
      if (!refusal || !answer.isUnsupported) refusal = answer;
    }
    throw this.refused(choices, refusal as Refusal);
  }

  /** Sets or replaces a slot, with a trap for each place. If the target refuses, the slot stays as it was. */
  async set(number: number, locate: Locate, actions: Actions = {}): Promise<void> {
    const places = await locate();
    const old = this.slots.get(number);
    // First, since the new one may need the old one's comparator.
    if (old) await this.remove(number);
    try {
      const traps = await this.holdEach(places);
      this.slots.set(number, { ...actions, number, trap: traps[0] as SlotTrap, traps, locate, hits: 0 });
    } catch (error) {
      const isBack = old && (await this.holdEach(old.traps.map((trap) => [trap])).catch(() => undefined));
      if (isBack) this.slots.set(number, old);
      throw error;
    }
  }

  /** After new firmware is loaded. A slot that has no place in it is removed, and a message for it returned. */
  async relocate(): Promise<string[]> {
    const losses: string[] = [];
    const { all } = this;
    await this.clear();
    for (const slot of all)
      try {
        await this.set(slot.number, slot.locate, slot);
        (this.slots.get(slot.number) as Slot).hits = slot.hits;
      } catch (error) {
        if (!isDeviceError(error, 'USAGE', 'STATE', 'MEMORY', 'UNSUPPORTED')) throw error;
        losses.push(`${this.noun} ${slot.number} is removed: ${error.message}`);
      }
    return losses;
  }

  async remove(number: number): Promise<void> {
    const slot = this.slots.get(number);
    if (!slot) {
      const used = this.all.map((each) => each.number).join(', ');
      throw new DeviceError(
        'USAGE',
        `no ${this.noun} in slot ${number}; ${used ? `those in use are ${used}` : 'none is set'}`,
      );
    }
    this.slots.delete(number);
    for (const trap of slot.traps) await this.traps.release(trap);
  }

  async clear(): Promise<void> {
    for (const { number } of this.all) await this.remove(number);
  }

  /** All or none. */
  private async holdEach(places: readonly Choices[]): Promise<SlotTrap[]> {
    const held: SlotTrap[] = [];
    try {
      for (const choices of places) held.push(await this.holdOneOf(choices));
      return held;
    } catch (error) {
      for (const trap of held) await this.traps.release(trap);
      if (held.length === 0 || !isDeviceError(error)) throw error;
      throw new DeviceError(
        error.kind,
        `its code is in ${places.length} places, and the target took ${held.length}: ${error.message}`,
      );
    }
  }

  private refused(choices: Choices, refusal: Refusal): DeviceError {
    const failed = `cannot set a ${this.noun} at ${hex(choices[0].address)}: ${refusal}`;
    if (refusal.isUnsupported) return new DeviceError('UNSUPPORTED', `${failed}; try another kind of ${this.noun}`);
    const holders = this.all.filter(({ trap }) => trap.type !== 'software' && trap.type !== 'patch');
    if (holders.length === 0 || choices.every(({ type }) => type === 'software' || type === 'patch'))
      return new DeviceError('MEMORY', `${failed}; check the address`);
    const named = holders.map(({ number, trap }) => `${number} (${hex(trap.address)})`).join(', ');
    return new DeviceError(
      'MEMORY',
      `${failed}; check the address, or free a comparator, as these slots hold one each: ${named}`,
    );
  }
}
