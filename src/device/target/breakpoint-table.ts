import type { Refusal } from '../backend/refusal.js';
import { DeviceError, isDeviceError } from '../common/errors.js';
import { hex } from '../common/words.js';
import type { Site } from '../firmware/firmware.js';
import type { BreakpointSite, BreakpointSites } from './breakpoint-sites.js';

/** What happens at a hit, besides stopping. The callbacks run while the core is halted. */
export interface Actions {
  readonly isOnce?: boolean;
  /** It is on the fault handlers, so a hit is a fault. */
  readonly isForFaults?: boolean;
  /** Whether the core is in the task that it is for. It is asked before the condition. */
  readonly task?: Action<boolean> | undefined;
  /** If it is false, the hit does not count and the core resumes. */
  readonly condition?: Action<boolean> | undefined;
  /** It may resume the core. */
  readonly script?: Action<void> | undefined;
}

export interface Action<T> {
  /** As the user wrote it. */
  readonly source: string;
  run(): Promise<T>;
}

/** `origin` is the function or line that the site was placed for. */
export type PlacedSite = BreakpointSite & { readonly origin?: Site | undefined };

/** One of the user's breakpoints or watchpoints. */
export interface Breakpoint extends Actions {
  /** Its slot. */
  readonly number: number;
  /** Inlined code has a site in each copy. */
  readonly sites: readonly [PlacedSite, ...PlacedSite[]];
  readonly locate: Locate;
  hits: number;
}

/** Ways to stop at one place, best first. */
export type Choices = readonly [PlacedSite, ...PlacedSite[]];

/** Resolves the user's LOC with the current symbols. */
type Locate = () => Promise<readonly Choices[]>;

/** A core's breakpoints, or its watchpoints, by slot. */
export class BreakpointTable {
  private readonly slots = new Map<number, Breakpoint>();

  constructor(
    private readonly sites: BreakpointSites,
    private readonly noun: 'breakpoint' | 'watchpoint',
  ) {}

  get all(): Breakpoint[] {
    return [...this.slots.values()].sort((a, b) => a.number - b.number);
  }

  get nextFree(): number {
    let number = 0;
    while (this.slots.has(number)) number++;
    return number;
  }

  /** Inserts the first of `choices` that the target accepts. The caller releases it. */
  async acquireOneOf(choices: Choices): Promise<PlacedSite> {
    let refusal: Refusal | undefined;
    let hasOwnBreakpoints = false;
    for (const site of choices) {
      // If the stub has software breakpoints and refused this one, a patch would fail too.
      if (site.type === 'patch' && hasOwnBreakpoints) continue;
      const answer = await this.sites.acquire(site);
      hasOwnBreakpoints ||= site.type === 'software' && !answer?.isUnsupported;
      if (!answer) return site;
      if (!refusal || !answer.isUnsupported) refusal = answer;
    }
    throw this.refused(choices, refusal as Refusal);
  }

  /** Sets or replaces a slot. If the target refuses, the slot stays as it was. */
  async set(number: number, locate: Locate, actions: Actions = {}): Promise<void> {
    const places = await locate();
    const old = this.slots.get(number);
    // The new one may need the old one's comparator.
    if (old) await this.remove(number);
    try {
      this.slots.set(number, { ...actions, number, sites: await this.acquireAll(places), locate, hits: 0 });
    } catch (error) {
      const isBack = old && (await this.acquireAll(old.sites.map((site) => [site])).catch(() => undefined));
      if (isBack) this.slots.set(number, old);
      throw error;
    }
  }

  /** After new firmware is loaded. Removes those whose LOC is gone, and returns a message for each. */
  async relocate(): Promise<string[]> {
    const losses: string[] = [];
    const { all } = this;
    await this.clear();
    for (const breakpoint of all)
      try {
        await this.set(breakpoint.number, breakpoint.locate, breakpoint);
        (this.slots.get(breakpoint.number) as Breakpoint).hits = breakpoint.hits;
      } catch (error) {
        if (!isDeviceError(error, 'USAGE', 'STATE', 'MEMORY', 'UNSUPPORTED')) throw error;
        losses.push(`${this.noun} ${breakpoint.number} is removed: ${error.message}`);
      }
    return losses;
  }

  async remove(number: number): Promise<void> {
    const breakpoint = this.slots.get(number);
    if (!breakpoint) {
      const used = this.all.map((each) => each.number).join(', ');
      throw new DeviceError(
        'USAGE',
        `no ${this.noun} in slot ${number}; ${used ? `those in use are ${used}` : 'none is set'}`,
      );
    }
    this.slots.delete(number);
    for (const site of breakpoint.sites) await this.sites.release(site);
  }

  async clear(): Promise<void> {
    for (const { number } of this.all) await this.remove(number);
  }

  /** Inserts a site for every place, or none. */
  private async acquireAll(places: readonly Choices[]): Promise<Breakpoint['sites']> {
    const acquired: PlacedSite[] = [];
    try {
      for (const choices of places) acquired.push(await this.acquireOneOf(choices));
      return acquired as [PlacedSite, ...PlacedSite[]];
    } catch (error) {
      for (const site of acquired) await this.sites.release(site);
      if (acquired.length === 0 || !isDeviceError(error)) throw error;
      throw new DeviceError(
        error.kind,
        `its code is in ${places.length} places, and the target took ${acquired.length}: ${error.message}`,
      );
    }
  }

  private refused(choices: Choices, refusal: Refusal): DeviceError {
    const failed = `cannot set a ${this.noun} at ${hex(choices[0].address)}: ${refusal}`;
    if (refusal.isUnsupported) return new DeviceError('UNSUPPORTED', `${failed}; try another kind of ${this.noun}`);
    const needsComparator = ({ type }: BreakpointSite): boolean => type !== 'software' && type !== 'patch';
    const users = this.all.filter(({ sites }) => needsComparator(sites[0]));
    if (users.length === 0 || !choices.some(needsComparator))
      return new DeviceError('MEMORY', `${failed}; check the address`);
    const named = users.map(({ number, sites }) => `${number} (${hex(sites[0].address)})`).join(', ');
    return new DeviceError(
      'MEMORY',
      `${failed}; check the address, or free a comparator, as these slots hold one each: ${named}`,
    );
  }
}
