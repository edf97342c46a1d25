import type { Breakpoints, Execution, Reverse } from '../../backend/backend.js';
import { Signal, type StopEvent, stoppedBy } from '../../backend/stop-event.js';
import { DeviceError } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import type { Clock } from '../../common/waiting.js';
import { type BreakpointSite, type BreakpointSites, isWatch } from '../breakpoint-sites.js';
import type { Processor } from './processor.js';

const MAX_TRIES = 5;
const MAX_DROPPED_STEPS = 2;

function lostStep(): DeviceError {
  return new DeviceError(
    'TIMEOUT',
    'no reply to a step, which may or may not have been taken; check the cable, and see "pc"',
  );
}

/** Serves the firmware's semihosting calls that only stop the core. */
export interface HostCalls {
  /** Called before each resume or step. */
  prepare(): Promise<void>;
  /** Whether the site is at a call that would not stop the core without it. */
  catches(site: BreakpointSite): boolean;
  /** Undefined if the core is not at a call. `blocked` if the call waits for input; a stop if the firmware exited. */
  serve(core: number): Promise<StopEvent | 'served' | 'blocked' | undefined>;
}

export function isPlainStep(event: StopEvent): boolean {
  return event.kind === 'stopped' && event.signal === Signal.trap && event.watched === undefined;
}

/** Executes single instructions, each exactly once, past any breakpoint that is in the way. */
export class Stepper {
  constructor(
    private readonly execution: Execution,
    private readonly backend: Breakpoints | undefined,
    private readonly sites: BreakpointSites,
    private readonly calls: HostCalls,
    private readonly clock: Clock,
  ) {}

  async breakpointsUnder(processor: Processor): Promise<BreakpointSite[]> {
    return this.sites.all.every(isWatch) ? [] : this.sites.breakpointsAt(await processor.pc());
  }

  /** For judging an unconfirmed stop. On a good line it is not worth a round trip. */
  async pcBeforeResume(processor: Processor): Promise<bigint | undefined> {
    return this.execution.isUnreliable ? processor.pc() : processor.cachedPc();
  }

  /** What it lifts stays out until the next resume, which may well be another step from the same place. */
  async step(processor: Processor, alsoLifted: readonly BreakpointSite[] = []): Promise<StopEvent> {
    const { calls } = this;
    await calls.prepare();
    const isCaught = (site: BreakpointSite): boolean => calls.catches(site);
    const isAtCall = this.sites.all.some(isCaught) && (await this.breakpointsUnder(processor)).some(isCaught);
    const early = isAtCall ? await this.stepThroughCall(processor) : undefined;
    if (early) return early;
    const before = processor.cachedPc();
    const event = await this.stepOnTarget(processor, alsoLifted);
    // A call leaves the pc where it is. Checking for one at every step would cost a round trip.
    const isStuck = isPlainStep(event) && before !== undefined && processor.cachedPc() === before;
    return (isStuck ? await this.stepThroughCall(processor) : undefined) ?? event;
  }

  /** As `step`, but checks the pc where steps get dropped. A branch to itself is then taken again, which does no harm. */
  async stepSurely(processor: Processor): Promise<StopEvent> {
    const pc = (): Promise<bigint | undefined> => optional(this.clock, () => processor.pc());
    const before = this.execution.mayDropSteps ? await pc() : undefined;
    let event = await this.step(processor);
    for (let tries = 0; tries < MAX_DROPPED_STEPS && before !== undefined && isPlainStep(event); tries++) {
      const again = (await pc()) === before && (await optional(this.clock, () => this.step(processor)));
      if (!again) break;
      event = again;
    }
    return event;
  }

  /** Undoes `count` instructions, and at least one. */
  async stepBack(reverse: Reverse, processor: Processor, count: number, signal?: AbortSignal): Promise<StopEvent> {
    for (let done = 1; ; done++) {
      const outcome = await reverse.step(processor.index);
      if (outcome instanceof DeviceError) throw outcome;
      if (outcome.kind === 'unconfirmed') throw lostStep();
      if (done >= count || !isPlainStep(outcome) || signal?.aborted) return outcome;
    }
  }

  private async stepThroughCall(processor: Processor): Promise<StopEvent | undefined> {
    const outcome = await this.calls.serve(processor.index);
    return typeof outcome === 'string' ? stoppedBy(Signal.trap) : outcome;
  }

  private async stepOnTarget(processor: Processor, alsoLifted: readonly BreakpointSite[]): Promise<StopEvent> {
    const passesOver = this.backend?.stepsOverBreakpoints && this.sites.all.every(({ type }) => type !== 'patch');
    const lifted = [...alsoLifted, ...(passesOver ? [] : await this.breakpointsUnder(processor))];
    await this.sites.lift(lifted);
    await this.sites.arm(lifted);
    const before = await this.pcBeforeResume(processor);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const outcome = await this.execution.step(processor.index);
      if (outcome instanceof DeviceError) throw outcome;
      if (outcome.kind !== 'unconfirmed') return outcome;
      if (before === undefined) break;
      if ((await processor.pc()) !== before) return stoppedBy(Signal.trap);
      if (outcome.wasAcknowledged && outcome.wasRunning) return stoppedBy(Signal.interrupt);
    }
    throw lostStep();
  }
}
