import type { Refusal, Stub, Trap as StubTrap } from '../backend/gdb/stub.js';
import { DeviceError } from '../common/errors.js';
import { hex } from '../common/words.js';
import type { Patches } from './patches.js';

/** A breakpoint or a watchpoint. A `patch` is a breakpoint instruction of our own, which the stub knows nothing of. */
export type Trap = StubTrap | (Omit<StubTrap, 'type'> & { readonly type: 'patch' });

export function isWatch({ type }: Trap): boolean {
  return type === 'write' || type === 'read' || type === 'access';
}

function keyOf({ type, address, size }: Trap): string {
  return `${type} ${address} ${size}`;
}

interface Entry {
  readonly trap: Trap;
  holders: number;
  /** False while it is lifted, and after a failure has left it out. */
  isIn: boolean;
}

/**
 * The breakpoints and watchpoints that are in the target. They stay there between stops, which saves packets. The stub
 * gets each only once, however many slots hold it.
 */
export class Traps {
  private readonly held = new Map<string, Entry>();

  constructor(
    private readonly stub: Stub,
    private readonly patches: Patches,
  ) {}

  get all(): Trap[] {
    return [...this.held.values()].map(({ trap }) => trap);
  }

  breakpointsAt(address: bigint | undefined): Trap[] {
    return this.all.filter((trap) => !isWatch(trap) && trap.address === address);
  }

  async hold(trap: Trap): Promise<Refusal | undefined> {
    const entry = this.held.get(keyOf(trap)) ?? { trap, holders: 0, isIn: true };
    const refusal = entry.holders === 0 ? await this.insert(trap) : undefined;
    if (refusal) return refusal;
    entry.holders++;
    this.held.set(keyOf(trap), entry);
    return undefined;
  }

  async release(trap: Trap): Promise<void> {
    const entry = this.held.get(keyOf(trap));
    if (!entry || --entry.holders > 0) return;
    this.held.delete(keyOf(trap));
    await this.remove(trap);
  }

  /** Takes some out of the target, until `arm` puts them back. */
  async lift(traps: readonly Trap[]): Promise<void> {
    for (const entry of traps.flatMap((trap) => this.held.get(keyOf(trap)) ?? [])) {
      if (!entry.isIn) continue;
      entry.isIn = false;
      await this.remove(entry.trap);
    }
  }

  /** Puts in all that are out, but for `except`. Every resume does this first, so none is ever missed. */
  async arm(except: readonly Trap[] = []): Promise<void> {
    for (const entry of this.held.values()) {
      if (entry.isIn || except.includes(entry.trap)) continue;
      const refusal = await this.insert(entry.trap);
      const place = `${isWatch(entry.trap) ? 'watchpoint' : 'breakpoint'} at ${hex(entry.trap.address)}`;
      if (refusal)
        throw new DeviceError('MEMORY', `cannot put back the ${place}: ${refusal}; remove it and set it again`);
      entry.isIn = true;
    }
  }

  /** Takes some out of the target for as long as `action` runs. */
  async without<T>(lifted: readonly Trap[], action: () => Promise<T>): Promise<T> {
    await this.lift(lifted);
    const result = await action();
    await this.arm();
    return result;
  }

  /** For a target that has been out of reach, and may have kept all of them or none. */
  async restore(): Promise<void> {
    for (const entry of this.held.values()) {
      entry.isIn = false;
      if (entry.trap.type !== 'patch') await this.remove(entry.trap);
    }
    await this.arm();
  }

  async removeAll(): Promise<void> {
    for (const address of this.patches.addresses) await this.patches.undo(address);
    await this.lift(this.all);
    this.held.clear();
  }

  private insert(trap: Trap): Promise<Refusal | undefined> {
    return trap.type === 'patch' ? this.patches.apply(trap.address, trap.size) : this.stub.insertTrap(trap);
  }

  /** A refusal means that the stub has already forgotten it. */
  private async remove(trap: Trap): Promise<void> {
    await (trap.type === 'patch' ? this.patches.undo(trap.address) : this.stub.removeTrap(trap));
  }
}
