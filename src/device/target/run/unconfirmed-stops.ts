import { Signal, type StopEvent, stoppedBy, type UnconfirmedStop } from '../../backend/stop-event.js';
import { DeviceError } from '../../common/errors.js';
import type { Processor } from './processor.js';

/** How often in a row a resume is sent again because the line lost it. */
const MAX_LOST_RESUMES = 5;

interface Evidence {
  readonly pcBefore: bigint | undefined;
  readonly isAtBreakpoint: boolean;
  readonly wasHalting: boolean;
}

/** Works out from the pc what a run did, when the line has lost its request or its stop. */
export class UnconfirmedStops {
  private lostResumes = 0;

  /** A run has ended properly. */
  reset(): void {
    this.lostResumes = 0;
  }

  /** Undefined if the cores should just resume. */
  async infer(
    processor: Processor,
    { wasRunning, wasAcknowledged }: UnconfirmedStop,
    { pcBefore, isAtBreakpoint, wasHalting }: Evidence,
  ): Promise<StopEvent | undefined> {
    if (isAtBreakpoint) return stoppedBy(Signal.trap);
    if (wasHalting) return stoppedBy(Signal.interrupt);
    if (wasRunning) return undefined;
    const hasNotMoved = pcBefore === undefined ? !wasAcknowledged : (await processor.pc()) === pcBefore;
    if (hasNotMoved && ++this.lostResumes <= MAX_LOST_RESUMES) return undefined;
    throw new DeviceError(
      'TIMEOUT',
      'the core has stopped, and the line lost the reason; check the cable, and see "pc"',
    );
  }
}
