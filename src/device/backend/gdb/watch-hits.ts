// Which watchpoint has stopped the core, for a stub whose stop reply does not say.
import { decodeWord } from '../../common/words.js';
import { type BackendBreakpoint, isWatchpoint } from '../backend.js';
import { architectureOf, type TargetDescription } from '../description.js';
import { type CortexMComparators, peek } from './comparators.js';
import type { GdbCore } from './core.js';
import type { Stub } from './stub.js';
import type { TrackedBreakpoints } from './tracked-breakpoints.js';

/** Of a larger range, only the start is compared. */
const MAX_COMPARED_BYTES = 64;

export interface WatchFinder {
  readonly isWatching: boolean;
  beforeResume(): Promise<void>;
  /** The watched address that a step is about to access, where the stub would not stop for that. */
  beforeStep?(core: GdbCore): Promise<bigint | undefined>;
  /** `claimed` is the address in the stop reply, if there is one. */
  find(core: GdbCore, isUnasked: boolean, claimed: bigint | undefined): Promise<bigint | undefined>;
}

export class WatchHits implements WatchFinder {
  /** What the watched bytes were at the last resume. */
  private before = new Map<BackendBreakpoint, Buffer | undefined>();

  constructor(
    private readonly stub: Stub,
    private readonly description: TargetDescription,
    private readonly breakpoints: TrackedBreakpoints,
    /** Where there are these, the chip itself is asked. */
    private readonly comparators: CortexMComparators | undefined,
  ) {}

  get isWatching(): boolean {
    return this.watchpoints.length > 0;
  }

  async beforeResume(): Promise<void> {
    this.before = new Map();
    if (this.comparators) return;
    for (const each of this.watchpoints) if (each.type !== 'read') this.before.set(each, await this.bytesOf(each));
  }

  /**
   * The watched address, if a watchpoint caused the stop. `isUnasked` if it ended neither a step nor a halt. Where the
   * chip cannot be asked, a changed value tells. Failing that, a stop that nothing else explains is a read, or a write of the
   * same value.
   */
  async find(core: GdbCore, isUnasked: boolean, claimed: bigint | undefined): Promise<bigint | undefined> {
    if (claimed !== undefined) return claimed;
    if (this.comparators) return this.comparators.watchHit();
    for (const [watchpoint, old] of this.before) {
      const now = old && (await this.bytesOf(watchpoint));
      if (old && now && !now.equals(old)) return watchpoint.address;
    }
    if (!isUnasked || (await this.isAtBreakpoint(core))) return undefined;
    const readers = this.watchpoints.filter(({ type }) => type !== 'write');
    const [only, ...others] = readers.length > 0 ? readers : this.watchpoints;
    return others.length === 0 ? only?.address : undefined;
  }

  private get watchpoints(): BackendBreakpoint[] {
    return this.breakpoints.inserted.filter(isWatchpoint);
  }

  private bytesOf({ address, size }: BackendBreakpoint): Promise<Buffer | undefined> {
    return peek(this.stub, address, Math.min(size, MAX_COMPARED_BYTES, this.stub.maxTransfer));
  }

  private async isAtBreakpoint({ registers }: GdbCore): Promise<boolean> {
    const { description } = this;
    const breakpoints = this.breakpoints.inserted.filter((each) => !isWatchpoint(each));
    const register =
      description.registers.find(({ name }) => name === 'pc') ??
      description.registers.find(({ type }) => type === 'code_ptr');
    const bytes = register && breakpoints.length > 0 ? await registers.read(register) : undefined;
    const pc = bytes && decodeWord(bytes, architectureOf(description).byteOrder);
    return breakpoints.some(({ address }) => address === pc);
  }
}
