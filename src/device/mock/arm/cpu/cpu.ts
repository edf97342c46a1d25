import type { Model } from './model.js';

export const SP = 13;
export const LR = 14;
export const PC = 15;

/** What `Cpu.words` holds after r0 to r15. The flags are kept in the form that is quickest to compute. */
export const Word = {
  /** N is its sign. */
  n: 16,
  /** Z is set if this is zero. */
  z: 17,
  /** 0 or 1. */
  c: 18,
  /** V is its sign. */
  v: 19,
  q: 20,
  ge: 21,
  it: 22,
  /** The exclusive monitor is open. */
  exclusive: 23,
  /** Of the stack in use. */
  stackLimit: 24,
  /** The checks that precede a floating-point instruction have been made, and still hold. */
  isFpReady: 25,
  fpscr: 26,
  /** s0 to s31, and then room for two intermediate results. */
  s0: 32,
} as const;
const WORD_COUNT = 68;
const THUMB = 1 << 24;

/** The registers of a core. All words are signed. */
export class Cpu {
  readonly words = new Int32Array(WORD_COUNT);
  /** The number of the exception that is being handled, or 0. */
  ipsr = 0;
  /** A jump to an even address clears this, and the next instruction then faults. */
  isThumb = true;
  primask = 0;
  faultmask = 0;
  basepri = 0;
  isThreadUnprivileged = false;
  usesProcessStack = false;
  /** CONTROL.FPCA. */
  hasFpContext = false;
  sleep: 'until an interrupt' | 'until an event' | undefined = undefined;
  /** What WFE waits for. */
  hasEvent = false;
  private otherStack = 0;
  private otherLimit = 0;

  constructor(readonly model: Model) {}

  reset(): void {
    Object.assign(this, new Cpu(this.model), { words: this.words.fill(0) });
    this.words[LR] = -1;
    // Hardware leaves the flags undefined. These are QEMU's.
    this.setFlags(0x40000000);
  }

  get(index: number): number {
    return this.words[index] as number;
  }

  get pc(): number {
    return this.get(PC) >>> 0;
  }

  get isPrivileged(): boolean {
    return this.ipsr !== 0 || !this.isThreadUnprivileged;
  }

  get apsr(): number {
    const nzcv = (this.get(Word.n) >>> 31) * 8 + (this.get(Word.z) ? 0 : 4) + this.get(Word.c) * 2;
    return ((nzcv + (this.get(Word.v) >>> 31)) << 28) | (this.get(Word.q) << 27) | (this.get(Word.ge) << 16);
  }

  /** N, Z, C, V and Q, from their places in the APSR. */
  setFlags(apsr: number): void {
    const { words } = this;
    words[Word.n] = apsr;
    words[Word.z] = ~apsr & (1 << 30);
    words[Word.c] = (apsr >>> 29) & 1;
    words[Word.v] = apsr << 3;
    if (this.model.v7) words[Word.q] = (apsr >>> 27) & 1;
  }

  setGe(apsr: number): void {
    if (this.model.dsp) this.words[Word.ge] = (apsr >>> 16) & 15;
  }

  get xpsr(): number {
    const it = this.get(Word.it);
    return this.apsr | this.ipsr | (this.isThumb ? THUMB : 0) | ((it & 3) << 25) | ((it >> 2) << 10);
  }

  set xpsr(value: number) {
    this.setFlags(value);
    this.setGe(value);
    this.ipsr = value & (this.model.v7 ? 0x1ff : 0x3f);
    this.isThumb = (value & THUMB) !== 0;
    const it = ((value >>> 25) & 3) | ((value >>> 8) & 0xfc);
    // With no mask, the bits tell where to continue a load or store of several registers. These are never interrupted.
    this.words[Word.it] = this.model.v7 && it & 15 ? it : 0;
  }

  get control(): number {
    return Number(this.isThreadUnprivileged) | (Number(this.usesProcessStack) << 1) | (Number(this.hasFpContext) << 2);
  }

  /** A handler always runs on the main stack. */
  set control(value: number) {
    this.isThreadUnprivileged = (value & 1) !== 0;
    if (this.ipsr === 0) this.selectStack((value & 2) !== 0);
    this.setFpContext(this.model.fp === true && (value & 4) !== 0);
  }

  setFpContext(isActive: boolean): void {
    this.hasFpContext = isActive;
    this.words[Word.isFpReady] = 0;
  }

  selectStack(isProcess: boolean): void {
    if (isProcess === this.usesProcessStack) return;
    const { words, otherStack, otherLimit } = this;
    this.usesProcessStack = isProcess;
    this.otherStack = this.get(SP);
    this.otherLimit = this.get(Word.stackLimit);
    words[SP] = otherStack;
    words[Word.stackLimit] = otherLimit;
  }

  stack(isProcess: boolean): number {
    return isProcess === this.usesProcessStack ? this.get(SP) : this.otherStack;
  }

  setStack(isProcess: boolean, value: number): void {
    if (isProcess === this.usesProcessStack) this.words[SP] = value & ~3;
    else this.otherStack = value & ~3;
  }

  limit(isProcess: boolean): number {
    return isProcess === this.usesProcessStack ? this.get(Word.stackLimit) : this.otherLimit;
  }

  setLimit(isProcess: boolean, value: number): void {
    if (isProcess === this.usesProcessStack) this.words[Word.stackLimit] = value & ~7;
    else this.otherLimit = value & ~7;
  }

  /** All that is not in `words`, to tell whether the core has come back to a state. */
  get otherState(): number[] {
    const { control, ipsr, primask, faultmask, basepri, hasEvent, otherStack, otherLimit } = this;
    return [control, ipsr, primask, faultmask, basepri, Number(hasEvent), otherStack, otherLimit];
  }
}
