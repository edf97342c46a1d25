import { DeviceError } from '../../../common/errors.js';
import { optional } from '../../../common/optional.js';
import { type BackendBreakpoint, isWatchpoint } from '../../backend.js';
import { Refusal } from '../../refusal.js';
import type { BreakpointRequests, StubRequests } from './profile.js';

/** What every ESP32 has. */
const FEWEST_COMPARATORS = 2;
const MOST_COMPARATORS = 16;
const FULL = 'E02';

/**
 * ESP-IDF keeps its breakpoints across a stop, and starts to count them from zero again. It then accepts more than it
 * has comparators for, and puts a new watchpoint in the place of the first. So they are counted here.
 */
export class EspIdfBreakpoints implements BreakpointRequests {
  private inserted: BackendBreakpoint[] = [];
  private comparators: number | undefined;
  /** The stop at which the stub's count of watchpoints was last right. */
  private countedAt: number | undefined;

  constructor(
    private readonly stub: StubRequests,
    /** On RISC-V, breakpoints and watchpoints take the same comparators. */
    private readonly areShared: boolean,
    private readonly runs: () => number,
  ) {}

  async insert(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    // `Z1` gets no reply, and `Z0` uses the comparators anyway.
    if (breakpoint.type === 'hardware') return new Refusal('');
    if (this.inserted.length === 0) this.comparators ??= await this.countComparators();
    const limit = this.comparators ?? FEWEST_COMPARATORS;
    const rivals = this.inserted.filter((each) => this.areShared || isWatchpoint(each) === isWatchpoint(breakpoint));
    if (rivals.length >= limit) {
      const kind = isWatchpoint(breakpoint) ? 'watchpoint' : 'breakpoint';
      const advice = `remove a ${this.areShared ? 'breakpoint or a watchpoint' : kind} first`;
      throw new DeviceError('MEMORY', `cannot set the ${kind}: all ${limit} comparators are in use; ${advice}`);
    }
    if (isWatchpoint(breakpoint) && this.countedAt !== this.runs()) {
      this.countedAt = this.runs();
      await this.reinsert(this.inserted.filter(isWatchpoint));
    }
    const refusal = await this.send(breakpoint);
    if (!refusal) this.inserted.push(breakpoint);
    return refusal;
  }

  async remove(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    const refusal = await this.stub.removeBreakpoint(breakpoint);
    // It removes every watchpoint at the address, of whatever kind.
    const gone = this.inserted.filter(
      (each) => each.address === breakpoint.address && isWatchpoint(each) === isWatchpoint(breakpoint),
    );
    this.inserted = this.inserted.filter((each) => !gone.includes(each));
    for (const each of gone)
      if (each.type !== breakpoint.type || each.size !== breakpoint.size) await this.insert(each);
    return refusal;
  }

  private async reinsert(watchpoints: readonly BackendBreakpoint[]): Promise<void> {
    for (const each of watchpoints) await this.stub.removeBreakpoint(each);
    for (const each of watchpoints) await this.send(each);
  }

  private async send(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    const refusal = await this.stub.insertBreakpoint(breakpoint);
    if (refusal?.code !== FULL || !isWatchpoint(breakpoint)) return refusal;
    throw new DeviceError(
      'MEMORY',
      'cannot set the watchpoint: ESP-IDF frees the comparator of a removed one only when the core runs; "cmd stp" first',
    );
  }

  /** Fills them all for a moment. Undefined if the stub never says that they are full, as its count is off. */
  private async countComparators(): Promise<number | undefined> {
    const fill = async (): Promise<{ count: number | undefined }> => {
      const trials: BackendBreakpoint[] = [];
      let refusal: Refusal | undefined;
      while (!refusal && trials.length <= MOST_COMPARATORS) {
        // No code is this low.
        const trial = { type: 'software', address: BigInt(4 * trials.length + 4), size: 2 } as const;
        refusal = await this.stub.insertBreakpoint(trial);
        if (!refusal) trials.push(trial);
      }
      for (const trial of trials) await this.stub.removeBreakpoint(trial);
      return { count: refusal?.code === FULL ? Math.max(trials.length, FEWEST_COMPARATORS) : undefined };
    };
    // An older recording holds whatever the stub accepted then.
    return ((await optional(this.stub.channel.wire.changes.clock, fill)) ?? { count: Number.POSITIVE_INFINITY }).count;
  }
}
