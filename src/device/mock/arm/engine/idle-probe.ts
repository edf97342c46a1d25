import type { Bus } from '../bus.js';
import { type Cpu, PC } from '../cpu/cpu.js';

const MAX_INSTRUCTIONS = 150;
/** A loop may pass one place more than once, as when it calls a function twice. */
const MAX_VISITS = 3;

/**
 * Watches a few instructions to see whether they bring the core and its memory back to the very same state. If so, the
 * loop only waits, and leaving out whole rounds of it changes nothing but the time.
 */
export class IdleProbe {
  /** How many instructions it has seen. */
  length = 0;
  /** What the loop reads may change at this cycle. */
  steadyUntil = Infinity;
  private visits = 0;
  private readonly words: Int32Array;
  private readonly otherState: number[];
  /** What each word that was written held at first, by its offset in the storage. */
  private readonly overwritten = new Map<number, number>();

  constructor(
    private readonly cpu: Cpu,
    private readonly bus: Bus,
  ) {
    this.words = cpu.words.slice();
    this.otherState = cpu.otherState;
  }

  beforeRead(address: number): void {
    this.steadyUntil = Math.min(this.steadyUntil, this.bus.steadyUntil(address));
  }

  /** With no offset, the write is not to RAM. */
  beforeWrite(offset: number | undefined): void {
    if (offset === undefined) this.steadyUntil = 0;
    else if (!this.overwritten.has(offset & ~3))
      this.overwritten.set(offset & ~3, this.bus.storage.read(offset & ~3, 4));
  }

  /** After each instruction. Undefined while it cannot tell. */
  verdict(): 'idle' | 'busy' | undefined {
    if (++this.length > MAX_INSTRUCTIONS || this.steadyUntil === 0) return 'busy';
    if (this.cpu.words[PC] !== this.words[PC]) return undefined;
    if (this.isAsAtFirst()) return 'idle';
    return ++this.visits < MAX_VISITS ? undefined : 'busy';
  }

  private isAsAtFirst(): boolean {
    const { cpu, words, otherState } = this;
    for (let index = 0; index < words.length; index++) if (words[index] !== cpu.words[index]) return false;
    for (const [offset, word] of this.overwritten) if (this.bus.storage.read(offset, 4) !== word) return false;
    return cpu.otherState.every((value, index) => value === otherState[index]);
  }
}
