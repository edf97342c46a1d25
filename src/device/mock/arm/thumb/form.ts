// Each instruction is described once, as a function that writes a fragment of JavaScript. A single step is one fragment,
// and a translated region is many.
//
// A fragment has the registers `r0` to `r14`, the flags `fn`, `fz`, `fc` and `fv` as `Word` describes them, all of
// `Cpu.words` as `R`, the scratch variables `a`, `w`, `x` and `y`, and what is in runtime.ts. Every value is a signed
// 32-bit integer. It changes no register until nothing can fail any more, so that it can be run again.
import type { Extension, Model } from '../cpu/model.js';

export type Size = 1 | 2 | 4;

/** `aligned` faults on any unaligned address, and `unprivileged` has the rights of a thread without privilege. */
export type AccessKind = 'plain' | 'aligned' | 'unprivileged';

/**
 * `plain` ignores bit 0 of the target. `call` and `exchange` take it for the Thumb bit, and `exchange` may also return
 * from a function or an exception.
 */
export type JumpKind = 'plain' | 'call' | 'exchange';

/** Writes the parts that differ between a step and a region. Memory is reached at the address in `a`. */
export interface Emitter {
  readonly model: Model;
  readonly isInItBlock: boolean;
  /** An expression for the address of this instruction, plus the offset. */
  address(offset: number): string;
  /** Into `x`, zero-extended. */
  load(size: Size, kind?: AccessKind): string;
  store(size: Size, value: string, kind?: AccessKind): string;
  /** Makes `word(0)` to `word(count - 1)` valid. */
  loadWords(count: number): string;
  word(index: number): string;
  storeWords(values: readonly string[]): string;
  /** If the condition does not hold, runs `otherwise`, which may throw. It must be rare. */
  guard(condition: string, otherwise: string): string;
  /** To the address of this instruction plus the offset. */
  branch(offset: number, isCall?: boolean): string;
  /** To the address in `x`, after running `commit`. */
  jump(kind: JumpKind, commit?: string): string;
  startItBlock(state: number): string;
  /** Code that needs the whole core up to date, and so is never part of a region. */
  system(code: string): string;
}

type Letter = 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | 'h' | 'i' | 'j' | 'k' | 'l' | 'm' | 'n' | 'o' | 'p' | 'r' | 's';

/** The bits of an instruction under each letter of its pattern, joined in order. */
export type Fields = Readonly<Record<Letter | 't' | 'u' | 'w' | 'x' | 'z' | 'D' | 'M' | 'N', number>>;

/** Returns undefined for an undefined instruction. */
export type Emit = (fields: Fields, e: Emitter) => string | undefined;

export interface Form {
  /** As in Arm's manual: 16 or 32 of `0`, `1` and the letters of fields. Spaces mean nothing. */
  readonly pattern: string;
  readonly needs: Extension | undefined;
  readonly emit: Emit;
}

/** Makes the forms of one extension, or of Armv6-M. Of the forms that match an instruction, the first counts. */
export function formsOf(needs: Extension | undefined, table: Record<string, Emit>): Form[] {
  return Object.entries(table).map(([pattern, emit]) => ({ pattern, needs, emit }));
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}
