import { MAX_TIMEOUT_MS } from '../../common/waiting.js';
import type { Core } from '../../target/core.js';
import { exceptionNumberOf } from '../fault/detect.js';
import { stackOf } from '../stack/backtrace.js';
import { StepInterrupted } from './step-plan.js';

interface Position {
  readonly pc: bigint;
  readonly line: string | undefined;
  /** Tells one call of a function from another. */
  readonly cfa: bigint;
  /** The exception that is being handled. Its handler may be on another stack. */
  readonly exception: number;
}

class BackStep {
  /** How many instructions the last `previous` stepped back by. */
  private distance = 0;

  constructor(
    private readonly core: Core,
    private readonly signal: AbortSignal,
  ) {}

  async toPreviousLine(): Promise<void> {
    const start = await this.position();
    let here = start;
    while (!here.line || (here.line === start.line && here.cfa === start.cfa)) here = await this.previous(here);
    while (here.cfa === start.cfa && this.lineAt(here.pc - 1n) === here.line) {
      const earlier = await this.previous(here);
      // The line was entered by a jump, which is known only on passing it.
      if (earlier.line !== here.line) return this.core.control.step(this.distance, this.signal);
      here = earlier;
    }
  }

  private lineAt(address: bigint): string | undefined {
    const row = this.core.requireFirmware().lines.current(address);
    return row && `${row.file}:${row.line}`;
  }

  private async position(): Promise<Position> {
    const { core } = this;
    const { innermost } = await stackOf(core, this.signal);
    const { pc } = innermost;
    const cfa = await innermost.cfa().catch(() => 0n);
    return {
      pc,
      line: this.lineAt(pc),
      cfa,
      exception: core.registers.find('xpsr') ? await exceptionNumberOf(core) : 0,
    };
  }

  /** The instruction before, in this call or the one that made it. Calls and interrupts are passed over. */
  private async previous(from: Position): Promise<Position> {
    const { control } = this.core;
    for (let distance = 1; ; distance++) {
      this.signal.throwIfAborted();
      await control.stepBack(1, this.signal);
      if (control.stop?.reason !== 'step') throw new StepInterrupted();
      this.distance = distance;
      const now = await this.position();
      const isSameLevel = now.exception === from.exception;
      if (isSameLevel ? now.cfa >= from.cfa : now.exception === 0) return now;
      const call = isSameLevel ? this.core.requireFirmware().code.callBefore(from.pc) : undefined;
      if (call !== undefined) return this.runBackTo(call, from.cfa);
    }
  }

  private async runBackTo(address: bigint, cfa: bigint): Promise<Position> {
    for (;;) {
      const { reason, slot } = await this.core.control.runBackTo(address, MAX_TIMEOUT_MS, this.signal);
      if (reason !== 'breakpoint' || slot !== undefined) throw new StepInterrupted();
      const now = await this.position();
      if (now.cfa === cfa) return now;
    }
  }
}

/**
 * Goes back to the start of the line that ran before this one, over its calls. From a function's first line it goes to
 * the call. A breakpoint within a call, a watchpoint or the start of history ends it there.
 */
export function stepBackByLine(core: Core, signal: AbortSignal): Promise<void> {
  return core.control.asOneStep(async () => {
    try {
      await new BackStep(core, signal).toPreviousLine();
      return { address: await core.pc() };
    } catch (error) {
      if (error instanceof StepInterrupted) return undefined;
      throw error;
    }
  });
}
