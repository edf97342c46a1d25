import { type BackendBreakpoint, type Breakpoints, isWatchpoint } from '../backend.js';
import type { Refusal } from '../refusal.js';
import type { CortexMComparators } from './comparators.js';
import type { Profile } from './profiles/profile.js';

/** Keeps a list of what is in the stub, and holds back the requests that the stub would mishandle. */
export class TrackedBreakpoints implements Breakpoints {
  readonly hasUnverifiedSoftwareBreakpoints: boolean;
  readonly stepsOverBreakpoints: boolean;
  readonly stopsBeforeAccess: boolean;
  readonly stopsAfterBreakInstruction: boolean;
  private list: readonly BackendBreakpoint[] = [];

  constructor(
    private readonly inner: Breakpoints,
    private readonly profile: Profile,
    private readonly comparators: CortexMComparators | undefined,
  ) {
    this.hasUnverifiedSoftwareBreakpoints = inner.hasUnverifiedSoftwareBreakpoints;
    this.stepsOverBreakpoints = inner.stepsOverBreakpoints;
    this.stopsBeforeAccess = inner.stopsBeforeAccess;
    this.stopsAfterBreakInstruction = profile.stopsAfterBreakInstruction ?? false;
  }

  get inserted(): readonly BackendBreakpoint[] {
    return this.list;
  }

  async insert(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    const others = this.without(breakpoint);
    const insert = (): Promise<Refusal | undefined> => this.inner.insert(breakpoint);
    const refusal = await (this.comparators ? this.comparators.insertIfItFits(breakpoint, others, insert) : insert());
    if (!refusal) this.list = [...others, breakpoint];
    return refusal;
  }

  async remove(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    const others = this.without(breakpoint);
    if (others.length === this.list.length && this.profile.diesAtUnknownRemoval) return undefined;
    this.list = others;
    const isAlike = (each: BackendBreakpoint): boolean => !isWatchpoint(each) && each.address === breakpoint.address;
    const isStillNeeded = this.profile.mergesBreakpoints && isAlike(breakpoint) && others.some(isAlike);
    return isStillNeeded ? undefined : this.inner.remove(breakpoint);
  }

  /** After a reconnect, when the stub may be a new one. */
  forget(): void {
    this.list = [];
  }

  private without({ type, address, size }: BackendBreakpoint): BackendBreakpoint[] {
    return this.list.filter((each) => each.type !== type || each.address !== address || each.size !== size);
  }
}
