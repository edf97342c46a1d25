import { riscv32Access } from '../../arch/riscv-access.js';
import { optional } from '../../common/optional.js';
import { decodeWord } from '../../common/words.js';
import { isWatchpoint } from '../backend.js';
import type { TargetDescription } from '../description.js';
import { Refusal } from '../refusal.js';
import type { GdbCore } from './core.js';
import type { Stub } from './stub.js';
import type { TrackedBreakpoints } from './tracked-breakpoints.js';
import type { WatchFinder } from './watch-hits.js';

const PC = 32;

/**
 * For ESP-IDF on RISC-V, which names no watchpoint at a stop, or since 6.0 the first at every stop, and steps with them
 * all off. The core stops before the access, so the instruction at the pc tells.
 */
export class WatchAhead implements WatchFinder {
  constructor(
    private readonly stub: Stub,
    private readonly description: TargetDescription,
    private readonly breakpoints: TrackedBreakpoints,
  ) {}

  get isWatching(): boolean {
    return this.breakpoints.inserted.some(isWatchpoint);
  }

  async beforeResume(): Promise<void> {}

  async beforeStep(core: GdbCore): Promise<bigint | undefined> {
    return (await this.inspect(core))?.watched;
  }

  async find(core: GdbCore, isUnasked: boolean, claimed: bigint | undefined): Promise<bigint | undefined> {
    const found = await this.inspect(core);
    if (!found) return claimed;
    // A breakpoint comes before its instruction's access.
    const isAtBreakpoint = this.breakpoints.inserted.some((each) => !isWatchpoint(each) && each.address === found.pc);
    return isUnasked && !isAtBreakpoint ? found.watched : undefined;
  }

  /** Undefined if the instruction cannot be read. */
  private inspect(core: GdbCore): Promise<{ pc: bigint; watched: bigint | undefined } | undefined> {
    return optional(this.stub.channel.wire.changes.clock, async () => {
      const pc = await this.register(core, PC);
      const code = await core.memory.read(pc, 4);
      if (code instanceof Refusal || code.length < 4) return undefined;
      const access = riscv32Access(code);
      if (!access) return { pc, watched: undefined };
      const start = BigInt.asUintN(32, (await this.register(core, access.base)) + BigInt(access.offset));
      const hit = this.breakpoints.inserted.find(
        (each) =>
          isWatchpoint(each) &&
          (each.type === access.type || each.type === 'access' || access.type === 'access') &&
          start < each.address + BigInt(each.size) &&
          each.address < start + BigInt(access.size),
      );
      return { pc, watched: hit?.address };
    });
  }

  private async register({ registers }: GdbCore, number: number): Promise<bigint> {
    const register = this.description.registers[number];
    const bytes = register && (await registers.read(register));
    return bytes ? decodeWord(bytes, 'little') : 0n;
  }
}
