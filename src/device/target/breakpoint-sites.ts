import type { BackendBreakpoint, Breakpoints } from '../backend/backend.js';
import { Refusal } from '../backend/refusal.js';
import { DeviceError } from '../common/errors.js';
import { hex } from '../common/words.js';
import type { Patches } from './patches.js';

/** A breakpoint or watchpoint at one address. A `patch` is a breakpoint instruction that we wrote ourselves. */
export type BreakpointSite = BackendBreakpoint | (Omit<BackendBreakpoint, 'type'> & { readonly type: 'patch' });

export function isWatch({ type }: BreakpointSite): boolean {
  return type === 'write' || type === 'read' || type === 'access';
}

function keyOf({ type, address, size }: BreakpointSite): string {
  return `${type} ${address} ${size}`;
}

interface Entry {
  readonly site: BreakpointSite;
  references: number;
  /** False while it is lifted, and after it failed to go back in. */
  isInserted: boolean;
}

/**
 * The breakpoints and watchpoints that are in the target. They stay there between stops, which saves round trips. Each
 * is inserted once, however many of the user's breakpoints refer to it.
 */
export class BreakpointSites {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly backend: Breakpoints | undefined,
    private readonly patches: Patches,
  ) {}

  get all(): BreakpointSite[] {
    return [...this.entries.values()].map(({ site }) => site);
  }

  breakpointsAt(address: bigint | undefined): BreakpointSite[] {
    return this.all.filter((site) => !isWatch(site) && site.address === address);
  }

  async acquire(site: BreakpointSite): Promise<Refusal | undefined> {
    const entry = this.entries.get(keyOf(site)) ?? { site, references: 0, isInserted: true };
    // Those that are lifted go back first, or the new one could take their comparators.
    if (entry.references === 0) await this.arm();
    const refusal = entry.references === 0 ? await this.insert(site) : undefined;
    if (refusal) return refusal;
    entry.references++;
    this.entries.set(keyOf(site), entry);
    return undefined;
  }

  async release(site: BreakpointSite): Promise<void> {
    const entry = this.entries.get(keyOf(site));
    if (!entry || --entry.references > 0) return;
    this.entries.delete(keyOf(site));
    await this.remove(site);
  }

  /** Takes some out of the target, until `arm` puts them back. */
  async lift(sites: readonly BreakpointSite[]): Promise<void> {
    for (const entry of sites.flatMap((site) => this.entries.get(keyOf(site)) ?? [])) {
      if (!entry.isInserted) continue;
      entry.isInserted = false;
      await this.remove(entry.site);
    }
  }

  /** Inserts all that are out, other than `except`. Every resume does this first. */
  async arm(except: readonly BreakpointSite[] = []): Promise<void> {
    for (const entry of this.entries.values()) {
      if (entry.isInserted || except.includes(entry.site)) continue;
      const refusal = await this.insert(entry.site);
      const place = `${isWatch(entry.site) ? 'watchpoint' : 'breakpoint'} at ${hex(entry.site.address)}`;
      if (refusal)
        throw new DeviceError('MEMORY', `cannot put back the ${place}: ${refusal}; remove it and set it again`);
      entry.isInserted = true;
    }
  }

  /** Takes some out of the target while `action` runs. */
  async without<T>(lifted: readonly BreakpointSite[], action: () => Promise<T>): Promise<T> {
    await this.lift(lifted);
    const result = await action();
    await this.arm();
    return result;
  }

  /** After a reconnect, when the target may have kept all of them or none. */
  async restore(): Promise<void> {
    for (const entry of this.entries.values()) {
      entry.isInserted = false;
      if (entry.site.type !== 'patch') await this.remove(entry.site);
    }
    await this.arm();
  }

  async removeAll(): Promise<void> {
    for (const address of this.patches.addresses) await this.patches.undo(address);
    await this.lift(this.all);
    this.entries.clear();
  }

  private async insert(site: BreakpointSite): Promise<Refusal | undefined> {
    if (site.type === 'patch') return this.patches.apply(site.address, site.size);
    return this.backend ? this.backend.insert(site) : new Refusal('');
  }

  /** A refusal means that the stub has already dropped it. */
  private async remove(site: BreakpointSite): Promise<void> {
    await (site.type === 'patch' ? this.patches.undo(site.address) : this.backend?.remove(site));
  }
}
