import type { Step } from './step-compiler.js';

/** Instructions that have been translated into one function, which is entered at the first. */
export interface Region {
  /**
   * Executes at most `fuel` instructions, which must be no fewer than `cost`. Returns the fuel that is left. That is
   * inverted, as by `~`, if it stopped at an instruction that has to be stepped this time.
   */
  readonly run: (fuel: number) => number;
  readonly cost: number;
  readonly entry: Instruction;
  /** It is lower for a region that was first made earlier. */
  readonly age: number;
  readonly instructions: readonly Instruction[];
  /** Where it ends because nothing had been executed there. */
  readonly unknown: ReadonlySet<number>;
  /** The `Protection.version` under which all of it may be executed. */
  version: number;
}

/** An instruction that the core has come to. Addresses are signed here, as in registers. */
export class Instruction {
  /** The state of the IT block that `step` is for. */
  it = 0;
  /** Undefined until it is first executed. */
  step: Step | undefined = undefined;
  region: Region | undefined = undefined;
  /** How often it has been come to as the start of a block. */
  heat = 0;
  /** A breakpoint is here, or was not long ago. */
  isBreakpoint = false;
  /** It last accessed something other than plain memory. */
  isSlow = false;
  /** It has made an unaligned access, and so is translated with the slower code that allows those. */
  isUnaligned = false;
  /** Where an indirect jump has gone. */
  targets: number[] | undefined = undefined;
  /** The `Protection.version` under which it may be executed. */
  version = -1;

  constructor(
    readonly address: number,
    readonly opcode: number,
    readonly size: number,
  ) {}
}
