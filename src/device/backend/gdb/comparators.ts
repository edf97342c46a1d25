import { ifRecorded, optional } from '../../common/optional.js';
import { type BackendBreakpoint, isWatchpoint } from '../backend.js';
import { Refusal } from '../refusal.js';
import type { Stub } from './stub.js';

const DFSR = 0xe000ed30n;
const DFSR_DWTTRAP = 1 << 2;
const DWT_CTRL = 0xe0001000n;
const DWT_COMP0 = 0xe0001020n;
/** Each comparator has its address at 0, and its function register at 8. */
const DWT_STRIDE = 16;
const DWT_MATCHED = 1 << 24;
const FP_CTRL = 0xe0002000n;
/** The first revision of the breakpoint unit, in the M0, M3 and M4, compares only addresses below this. */
const END_OF_CODE_REGION = 0x20000000n;

/** A read that the user did not ask for. Undefined unless all of it can be had. */
export async function peek(stub: Stub, address: bigint, length: number): Promise<Buffer | undefined> {
  const bytes = await optional(stub.channel.wire.changes.clock, () => stub.readMemory(address, length));
  return bytes instanceof Refusal || bytes?.length !== length ? undefined : bytes;
}

/** A Cortex-M's breakpoint and watchpoint units (FPB and DWT), for what a probe neither checks nor reports. */
export class CortexMComparators {
  constructor(private readonly stub: Stub) {}

  async insertIfItFits(
    wanted: BackendBreakpoint,
    inserted: readonly BackendBreakpoint[],
    insert: () => Promise<Refusal | undefined>,
  ): Promise<Refusal | undefined> {
    const refusal = await this.refusalOf(wanted, inserted);
    if (!refusal) return insert();
    return (await ifRecorded(this.stub.channel.wire.changes.clock, async () => !(await insert())))
      ? undefined
      : refusal;
  }

  /** Why the chip cannot take this beside those that are `inserted`, if the stub would not say so itself. */
  private async refusalOf(
    wanted: BackendBreakpoint,
    inserted: readonly BackendBreakpoint[],
  ): Promise<Refusal | undefined> {
    if (isWatchpoint(wanted)) return this.watchpointRefusal(wanted);
    return wanted.type === 'hardware' ? this.breakpointRefusal(wanted, inserted) : undefined;
  }

  /** The address of the watchpoint that has stopped the core, if one has. Reading clears the unit's record of it. */
  async watchHit(): Promise<bigint | undefined> {
    if (!((await this.word(DFSR)) & DFSR_DWTTRAP)) return undefined;
    const length = ((await this.word(DWT_CTRL)) >>> 28) * DWT_STRIDE;
    const registers = length > 0 ? await peek(this.stub, DWT_COMP0, length) : undefined;
    for (let at = 0; registers && at < length; at += DWT_STRIDE)
      if (registers.readUint32LE(at + 8) & DWT_MATCHED) return BigInt(registers.readUint32LE(at));
    return undefined;
  }

  private async breakpointRefusal(
    { address }: BackendBreakpoint,
    inserted: readonly BackendBreakpoint[],
  ): Promise<Refusal | undefined> {
    const { uncheckedLimits } = this.stub.profile;
    const mayBeOutOfRange = uncheckedLimits.includes('breakpoint range') && address >= END_OF_CODE_REGION;
    const mustCount = uncheckedLimits.includes('breakpoint count');
    const control = mayBeOutOfRange || mustCount ? await this.word(FP_CTRL) : 0;
    const count = ((control >> 8) & 0x70) | ((control >> 4) & 0xf);
    if (count === 0) return undefined;
    if (mayBeOutOfRange && control >>> 28 === 0) return new Refusal('comparators reach only below 0x20000000');
    const isFull = mustCount && inserted.filter(({ type }) => type === 'hardware').length >= count;
    return isFull ? new Refusal(`all ${count} comparators are in use`) : undefined;
  }

  /** A comparator ignores the low bits of the address, so it watches an aligned block whose size is a power of two. */
  private watchpointRefusal({ address, size }: BackendBreakpoint): Refusal | undefined {
    const { uncheckedLimits } = this.stub.profile;
    const block = 2 ** Math.ceil(Math.log2(size));
    if (uncheckedLimits.includes('watchpoint size') && size !== block)
      return new Refusal('the size must be a power of two');
    const isSplit = Number(address % BigInt(block)) + size > block;
    return uncheckedLimits.includes('watchpoint alignment') && isSplit
      ? new Refusal(`${size} bytes must not cross a multiple of ${block}`)
      : undefined;
  }

  /** Zero if it cannot be read. These registers are little-endian on every chip. */
  private async word(address: bigint): Promise<number> {
    return (await peek(this.stub, address, 4))?.readUint32LE() ?? 0;
  }
}
