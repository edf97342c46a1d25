/** A register that is not in the core any more. */
export type SavedRegister =
  | { readonly kind: 'memory'; readonly address: bigint; readonly bits: number }
  | { readonly kind: 'value'; readonly value: bigint; readonly bits: number };

/** The registers of code that is not running, such as a task that was switched out. */
export interface SavedRegisters {
  readonly pc: bigint;
  /** The pc is a return address, and not that of an instruction that was interrupted. */
  readonly isInCall?: boolean;
  /** By their plain names: `r13`, `s16` and `xpsr`, or `x2` and `f8`. One that is missing is lost. */
  readonly others: ReadonlyMap<string, SavedRegister>;
}

/** What commands look at in a halted core. */
export interface Selection {
  /** Undefined for the code that the core is halted in. */
  readonly task?: { readonly id: bigint; readonly registers: SavedRegisters } | undefined;
  /** Counted as in a backtrace. */
  readonly frame: number;
}

export const NOTHING_SELECTED: Selection = { frame: 0 };
