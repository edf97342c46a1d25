import type { Slots } from '../breakpoint-table.js';
import type { Registers } from '../registers.js';
import type { Stop } from '../stop.js';

/** A core, as running and stopping see it. */
export class Processor {
  /** Why it is halted. Undefined while it runs, and until someone asks about a core that merely halted with others. */
  stop: Stop | undefined;
  /** Where a command is running it to, besides its slots. */
  destinations: ReadonlySet<bigint> = new Set();
  /** A command is taking it through several stops, and will tell of the last. */
  isStepping = false;

  constructor(
    /** Undefined where the target has one core. */
    readonly thread: string | undefined,
    readonly registers: Registers,
    readonly breakpoints: Slots,
    readonly watchpoints: Slots,
  ) {}

  /** Undefined if the stub does not describe its registers. */
  async pc(): Promise<bigint | undefined> {
    const register = this.registers.find('pc');
    return register && this.registers.read(register);
  }

  /** Whether the user has asked for a stop at the pc. */
  async isWantedHere(): Promise<boolean> {
    const pc = await this.pc();
    const isThere = ({ address }: { address: bigint }): boolean => address === pc;
    return (
      (pc !== undefined && this.destinations.has(pc)) || this.breakpoints.all.some(({ traps }) => traps.some(isThere))
    );
  }

  /** The pc, if no packet is needed for it. */
  knownPc(): bigint | undefined {
    const register = this.registers.find('pc');
    return register && this.registers.peek(register);
  }
}
