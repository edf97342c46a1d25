import type { Execution } from '../../backend/gdb/execution.js';
import { Signal, type StopReply, stoppedBy } from '../../backend/gdb/stop-reply.js';
import type { Stub } from '../../backend/gdb/stub.js';
import { DeviceError } from '../../common/errors.js';
import { isWatch, type Trap, type Traps } from '../breakpoint-sites.js';
import type { Processor } from './processor.js';

const MAX_TRIES = 5;

/** Serves the calls to the host that only stop the core. */
export interface BreakpointCalls {
  readonly hasServedExit: boolean;
  /** Before each resume or step. */
  prepare(): Promise<void>;
  /** Whether the trap is at a call that would not stop the core without it. */
  catches(trap: Trap): boolean;
  /** Undefined if there is no call at the pc. `blocked` if it waits for input; a stop if the firmware has exited. */
  serve(processor: Processor): Promise<StopReply | 'served' | 'blocked' | undefined>;
}

export function isPlainStep(reply: StopReply): boolean {
  return reply.kind === 'stopped' && reply.signal === Signal.trap && reply.watched === undefined;
}

/** Single instructions, each executed exactly once, past any breakpoint that is in the way. */
export class Stepper {
  constructor(
    private readonly stub: Stub,
    private readonly execution: Execution,
    private readonly traps: Traps,
    private readonly calls: BreakpointCalls,
  ) {}

  async breakpointsUnder(processor: Processor): Promise<Trap[]> {
    return this.traps.all.every(isWatch) ? [] : this.traps.breakpointsAt(await processor.pc());
  }

  /** The pc before a resume, by which to judge it if the line leaves it in doubt. A good line is spared the packet. */
  async witness(processor: Processor): Promise<bigint | undefined> {
    return this.stub.channel.counters.hasSeenFaults ? processor.pc() : processor.knownPc();
  }

  /** What it lifts stays out until the next resume, which may well be another step from the same place. */
  async step(processor: Processor, alsoLifted: readonly Trap[] = []): Promise<StopReply> {
    const { calls } = this;
    await calls.prepare();
    const isCaught = (trap: Trap): boolean => calls.catches(trap);
    const isAtCall = this.traps.all.some(isCaught) && (await this.breakpointsUnder(processor)).some(isCaught);
    const early = isAtCall ? await this.stepThroughCall(processor) : undefined;
    if (early) return early;
    const before = processor.knownPc();
    const reply = await this.stepOnTarget(processor, alsoLifted);
    // A call stops the core where it is. Looking for one at every step would cost a packet.
    const isStuck = isPlainStep(reply) && before !== undefined && processor.knownPc() === before;
    return (isStuck ? await this.stepThroughCall(processor) : undefined) ?? reply;
  }

  private async stepThroughCall(processor: Processor): Promise<StopReply | undefined> {
    const outcome = await this.calls.serve(processor);
    return typeof outcome === 'string' ? stoppedBy(Signal.trap) : outcome;
  }

  private async stepOnTarget(processor: Processor, alsoLifted: readonly Trap[]): Promise<StopReply> {
    const passesOver = this.stub.profile.stepsOverBreakpoints && this.traps.all.every(({ type }) => type !== 'patch');
    const lifted = [...alsoLifted, ...(passesOver ? [] : await this.breakpointsUnder(processor))];
    await this.traps.lift(lifted);
    await this.traps.arm(lifted);
    const before = await this.witness(processor);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      processor.registers.forget();
      const ending = await this.execution.step(processor.thread);
      if (ending instanceof DeviceError) throw ending;
      if (ending.kind === 'stopped') processor.registers.forget(ending.registers);
      if (ending.kind !== 'doubt') return ending;
      if (before === undefined) break;
      if ((await processor.pc()) !== before) return stoppedBy(Signal.trap);
      if (ending.wasAcknowledged && ending.wasRunning) return stoppedBy(Signal.interrupt);
    }
    throw new DeviceError(
      'TIMEOUT',
      'no reply to a step, which may or may not have been taken; check the cable, and see "pc"',
    );
  }
}
