import { type Hooks, STALL } from '../hooks.js';
import type { Clock } from './clock.js';

/** How the core waits for the outside. */
export interface Outside {
  /** Queues a call, unless history is being replayed. */
  call(call: () => Promise<unknown>): void;
  /** Makes a change, and records it. */
  input(change: () => void): void;
}

function hasSameKeys(set: ReadonlySet<number>, map: ReadonlyMap<number, unknown>): boolean {
  return set.size === map.size && [...set].every((key) => map.has(key));
}

/** The core's side of the hooks. Which addresses are hooked is part of its state, so that a replay takes the same course. */
export class HookPort {
  reads: ReadonlySet<number> = new Set();
  writes: ReadonlySet<number> = new Set();
  /** Kept until the instruction is done, since it may read several addresses. */
  readonly answers = new Map<number, number>();

  constructor(
    private readonly hooks: Hooks,
    private readonly clock: Clock,
    private readonly outside: Outside,
  ) {}

  /** The change that would bring it up to date, if one is needed. */
  update(): (() => void) | undefined {
    const { readers, writers } = this.hooks;
    if (hasSameKeys(this.reads, readers) && hasSameKeys(this.writes, writers)) return undefined;
    const sets = { reads: Object.freeze(new Set(readers.keys())), writes: Object.freeze(new Set(writers.keys())) };
    return () => Object.assign(this, sets);
  }

  /** What the firmware reads, or undefined for an address with no hook. Throws `STALL` if that has to be asked first. */
  read(address: number): number | undefined {
    if (!this.reads.has(address)) return undefined;
    const known = this.answers.get(address);
    if (known !== undefined) return known;
    this.outside.call(async () => {
      const answer = await this.hooks.readers.get(address)?.();
      if (answer !== undefined) this.outside.input(() => this.answers.set(address, answer));
    });
    throw STALL;
  }

  /** Whether the address has a hook. */
  write(address: number, value: number): boolean {
    if (!this.writes.has(address)) return false;
    this.outside.call(async () => this.hooks.writers.get(address)?.(value));
    this.clock.alert();
    return true;
  }
}
