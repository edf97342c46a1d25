/** What an instruction does to the pc and to the stack: all that stepping and unwinding need of it. */
export interface Instruction {
  readonly size: number;
  /** A branch is conditional. Without a `target`, a jump or a call is indirect. */
  readonly flow?: 'jump' | 'branch' | 'call' | 'return' | 'leave trap' | undefined;
  readonly target?: bigint;
  /** The register that holds the target of an indirect jump. */
  readonly via?: number;
  /** A RISC-V call that links through t0. It counts as part of the function, so it has no `flow`. */
  readonly isMillicodeCall?: true;
  /** What it adds to the stack pointer. NaN if it sets it some other way. */
  readonly growth?: number;
  readonly saves?: readonly StackSlot[];
  readonly restores?: readonly StackSlot[];
}

/** A register by its DWARF number, and an offset from the stack pointer as it was before the instruction. */
export type StackSlot = readonly [register: number, offset: number];

/** `half(n)` is the halfword that lies n halfwords from the instruction's start, or 0 where there is no code. */
export type Decoder = (half: (index: number) => number, address: bigint) => Instruction;

export function field(word: number, low: number, width: number): number {
  return (word >>> low) & ((1 << width) - 1);
}

export function signed(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

/** An immediate whose bits are scattered. Each part is where it is in the word, its width, and where it belongs. */
export function gather(word: number, ...parts: (readonly [from: number, width: number, to: number])[]): number {
  return parts.reduce((value, [from, width, to]) => value | (field(word, from, width) << to), 0);
}
