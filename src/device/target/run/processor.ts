import type { BreakpointTable } from '../breakpoint-table.js';
import type { Registers } from '../registers.js';
import { NOTHING_SELECTED } from '../selection.js';
import type { Stop } from '../stop.js';

/** Run control's record of one core. Nothing outside this folder sees it. */
export class Processor {
  selection = NOTHING_SELECTED;
  /** The temporary breakpoints of the command that is running it. */
  destinations: ReadonlySet<bigint> = new Set();
  /** A source step is under way, so its intermediate stops are not announced. */
  isStepping = false;
  private lastStop: Stop | undefined;

  constructor(
    /** Among the target's cores. */
    readonly index: number,
    readonly registers: Registers,
    readonly breakpoints: BreakpointTable,
    readonly watchpoints: BreakpointTable,
  ) {}

  /** Why it is halted. Undefined while it runs, and for a core that only halted with another, until someone asks. */
  get stop(): Stop | undefined {
    return this.lastStop;
  }

  /** Every resume, step and load forgets the stop, and the selection goes with it. */
  set stop(stop: Stop | undefined) {
    if (!stop || stop.reason === 'reset') this.selection = NOTHING_SELECTED;
    this.lastStop = stop;
  }

  /** Returns what brings back the present stop and selection. */
  remember(): () => void {
    const { lastStop, selection } = this;
    return () => Object.assign(this, { lastStop, selection });
  }

  /** Undefined if the stub does not describe its registers. */
  async pc(): Promise<bigint | undefined> {
    const register = this.registers.find('pc');
    return register && this.registers.read(register);
  }

  cachedPc(): bigint | undefined {
    const register = this.registers.find('pc');
    return register && this.registers.peek(register);
  }

  /** Whether the user has asked for a stop at the pc. */
  async isWantedHere(): Promise<boolean> {
    const pc = await this.pc();
    if (pc !== undefined && this.destinations.has(pc)) return true;
    return this.breakpoints.enabled.some(({ sites }) => sites.some(({ address }) => address === pc));
  }
}
