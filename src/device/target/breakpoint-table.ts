import type { Refusal } from '../backend/refusal.js';
import type { Datum } from '../common/datum.js';
import { DeviceError, isDeviceError } from '../common/errors.js';
import { hex } from '../common/words.js';
import type { Site } from '../firmware/firmware.js';
import type { BreakpointSite, BreakpointSites } from './breakpoint-sites.js';

/** What happens at a hit, besides stopping. The callbacks run while the core is halted. */
export interface Actions {
  readonly isOnce?: boolean;
  /** What an editor knows it by. Its slot may pass to another. */
  readonly owner?: { readonly id: number; readonly kind: string };
  /** It is on the fault handlers, so a hit is a fault. */
  readonly isForFaults?: boolean;
  /** Whether the core is in the task that it is for. It is asked before the condition. */
  readonly task?: Action<boolean> | undefined;
  /** In C. If it is false, the hit does not count and the core resumes. */
  readonly when?: Action<boolean> | undefined;
  /** The same, in the front end's own language. */
  readonly condition?: Action<boolean> | undefined;
  /** A hit that fails it is counted, and nothing else happens. */
  readonly hitTest?: HitTest | undefined;
  /** It prints. Unless there is a script too, the core then resumes. */
  readonly log?: Action<void> | undefined;
  /** It may resume the core. */
  readonly script?: Action<void> | undefined;
}

export interface Action<T> {
  /** As the user wrote it. */
  readonly source: string;
  run(breakpoint: Breakpoint): Promise<T>;
}

export interface HitTest {
  readonly source: string;
  holds(hits: number): boolean;
}

/** What a watchpoint is on. */
export interface Watched {
  readonly name: string | undefined;
  /** Undefined if it cannot or should not be read. */
  read(): Promise<Datum | undefined>;
}

/** The call that a watched local variable belongs to. */
export interface WatchedFrame {
  /** Of the variable. */
  readonly address: bigint;
  /** A breakpoint where the call returns to, if the target had one to spare. */
  readonly exit: PlacedSite | undefined;
  hasEnded(): Promise<boolean>;
}

/** `origin` is the function or line that the site was placed for. */
export type PlacedSite = BreakpointSite & { readonly origin?: Site | undefined; readonly watched?: Watched };

/** One of the user's breakpoints or watchpoints. */
export interface Breakpoint extends Actions {
  /** Its slot. */
  readonly number: number;
  /** Inlined code has a site in each copy. */
  sites: readonly [PlacedSite, ...PlacedSite[]];
  readonly locate: Locate;
  /** What `locate` gave. */
  readonly places: readonly Choices[];
  /** Its sites are in the target. */
  isEnabled: boolean;
  hits: number;
  /** How many of its conditions and scripts are running. */
  busy: number;
  frame?: WatchedFrame | undefined;
  /** What it watches, as the core last resumed or hit it. */
  value?: Datum | undefined;
}

type Settings = Actions & { readonly isEnabled?: boolean | undefined };

/** A slot's settings may depend on where it is, as the names in a condition do. */
export type Setup = (places: readonly Choices[]) => Promise<Settings>;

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

  get enabled(): Breakpoint[] {
    return this.all.filter(({ isEnabled }) => isEnabled);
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

  get(number: number): Breakpoint {
    const breakpoint = this.slots.get(number);
    if (breakpoint) return breakpoint;
    const used = this.all.map((each) => each.number).join(', ');
    throw new DeviceError(
      'USAGE',
      `no ${this.noun} in slot ${number}; ${used ? `those in use are ${used}` : 'none is set'}`,
    );
  }

  /** Sets or replaces a slot. If the target refuses, the slot stays as it was. */
  async set(number: number, locate: Locate, setup: Actions | Setup = {}): Promise<Breakpoint> {
    const places = await locate();
    const { isEnabled = true, ...actions }: Settings = typeof setup === 'function' ? await setup(places) : setup;
    const sites = places.map(([best]) => best) as [PlacedSite, ...PlacedSite[]];
    const breakpoint: Breakpoint = { ...actions, number, sites, locate, places, isEnabled: false, hits: 0, busy: 0 };
    const old = this.slots.get(number);
    const wasEnabled = old?.isEnabled ?? false;
    // The new one may need the old one's comparator.
    if (old) await this.enable(old, false);
    try {
      await this.enable(breakpoint, isEnabled);
    } catch (error) {
      if (old) await this.enable(old, wasEnabled).catch(() => undefined);
      throw error;
    }
    if (old) await this.remove(number);
    this.slots.set(number, breakpoint);
    return breakpoint;
  }

  /** Replaces the actions that are given. The others stay, as does the count of hits. */
  async change(number: number, setup: Setup): Promise<void> {
    const breakpoint = this.get(number);
    const { isEnabled = breakpoint.isEnabled, ...actions } = await setup(breakpoint.places);
    await this.enable(breakpoint, isEnabled);
    Object.assign(breakpoint, actions);
  }

  /** Takes some out of the target while `work` runs. */
  async without<T>(isLeftOut: (breakpoint: Breakpoint) => boolean, work: () => Promise<T>): Promise<T> {
    const leftOut = this.enabled.filter(isLeftOut);
    try {
      for (const breakpoint of leftOut) await this.enable(breakpoint, false);
      return await work();
    } finally {
      for (const breakpoint of leftOut) if (this.all.includes(breakpoint)) await this.enable(breakpoint, true);
    }
  }

  /** After new firmware is loaded. Removes those whose LOC is gone, and returns a message for each. */
  async relocate(): Promise<string[]> {
    const losses: string[] = [];
    const all = this.all.map((breakpoint) => ({ ...breakpoint }));
    await this.clear();
    for (const breakpoint of all)
      try {
        if (breakpoint.frame) throw new DeviceError('STATE', 'its variable was local');
        (await this.set(breakpoint.number, breakpoint.locate, async () => breakpoint)).hits = breakpoint.hits;
      } catch (error) {
        if (!isDeviceError(error, 'USAGE', 'STATE', 'MEMORY', 'UNSUPPORTED')) throw error;
        losses.push(`${this.noun} ${breakpoint.number} is removed: ${error.message}`);
      }
    return losses;
  }

  async remove(number: number): Promise<void> {
    const breakpoint = this.get(number);
    this.slots.delete(number);
    await this.enable(breakpoint, false);
    if (breakpoint.frame?.exit) await this.sites.release(breakpoint.frame.exit);
  }

  async clear(): Promise<void> {
    for (const { number } of this.all) await this.remove(number);
  }

  private async enable(breakpoint: Breakpoint, isEnabled: boolean): Promise<void> {
    if (breakpoint.isEnabled === isEnabled) return;
    if (isEnabled) breakpoint.sites = await this.acquireAll(breakpoint.places);
    breakpoint.isEnabled = isEnabled;
    if (isEnabled) breakpoint.value = await breakpoint.sites[0].watched?.read();
    else for (const site of breakpoint.sites) await this.sites.release(site);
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
    const users = this.enabled.filter(({ sites }) => needsComparator(sites[0]));
    if (users.length === 0 || !choices.some(needsComparator))
      return new DeviceError('MEMORY', `${failed}; check the address`);
    const named = users.map(({ number, sites }) => `${number} (${hex(sites[0].address)})`).join(', ');
    return new DeviceError(
      'MEMORY',
      `${failed}; check the address, or free a comparator, as these slots hold one each: ${named}`,
    );
  }
}
