import { DeviceError, isDeviceError } from '../../common/errors.js';
import { isCallRequest, isStopReply, parseStopReply, Signal, type StopReply, stoppedBy } from './stop-reply.js';
import type { Stub } from './stub.js';

/**
 * The target is halted, and we cannot take its word for why: the line lost the request or the stop, or a byte that we
 * sent to mend the line halted it. Only the pc can tell what it did.
 */
export interface Doubt {
  readonly kind: 'doubt';
  readonly wasAcknowledged: boolean;
  /** It said that it was interrupted, so it had been running. */
  readonly wasRunning: boolean;
}

export type Ending = StopReply | Doubt | DeviceError;

export interface CallResult {
  readonly value: number;
  readonly errno: number;
}

/** Serves the calls to the host that a stub passes on as `F` packets. */
export interface PacketCalls {
  /** Undefined if the call has to wait for console input. */
  servePacket(request: string): Promise<CallResult | undefined>;
  readonly hasInput: boolean;
}

const INTERRUPTED: CallResult = { value: -1, errno: 4 };
const UNKNOWN_RESUME = new DeviceError(
  'UNSUPPORTED',
  'the stub cannot resume the core that way; if it cannot step, use "cmd until"',
);

interface Run {
  onEnd: (ending: Ending) => void;
  intrusions: number;
  stopsToCome: number;
  isAcknowledged: boolean;
  isHaltWanted: boolean;
  /** While a call to the host is being served. */
  serving?: Promise<void> | undefined;
  /** While the firmware waits for console input: makes it try again. */
  wake?: (() => void) | undefined;
}

/** Resumes and interrupts as packets, and whether the stub is running as far as the wire can tell. */
export class Execution {
  /** The stub has said that the firmware is over, and may well hang up next. */
  hasExited = false;
  private run: Run | undefined;
  /** Until the stub has said that it does not know `s`. */
  private plainStep = 's';

  constructor(
    private readonly stub: Stub,
    private readonly calls: PacketCalls,
  ) {}

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  /** It is running, and not held up in a call to the host. */
  get isRunningFreely(): boolean {
    return this.run !== undefined && !this.run.serving && !this.run.wake;
  }

  /** There is console input, which a call to the host may be waiting for. */
  wake(): void {
    if (this.calls.hasInput) this.run?.wake?.();
  }

  /** The core has stopped at a call that waits for input. It counts as running until there is some, or it is halted. */
  waitForInput(onEnd: (ending: Ending) => void): void {
    const run: Run = { onEnd, stopsToCome: 1, intrusions: 0, isAcknowledged: true, isHaltWanted: false };
    run.wake = () => this.end(stoppedBy(run.isHaltWanted ? Signal.interrupt : Signal.trap));
    this.run = run;
    this.wake();
  }

  /** Runs `action` while the stub can answer. A run goes on afterwards, and whoever awaits its end never knows. */
  async whilePaused(action: () => Promise<void>): Promise<void> {
    await this.run?.serving;
    const { run } = this;
    if (!run || run.wake) return action().finally(() => this.wake());
    const { onEnd } = run;
    let ending = undefined as Ending | undefined;
    run.onEnd = (each) => {
      ending = each;
    };
    try {
      await this.interrupt();
      await action();
    } finally {
      run.onEnd = onEnd;
      if (ending?.kind === 'stopped' && ending.signal === Signal.interrupt) await this.continue(onEnd);
      else if (ending) onEnd(ending);
    }
  }

  /** The link is gone, and with it any run. */
  abandon(): void {
    this.run = undefined;
  }

  /** Takes a packet that answers no request. */
  handle(payload: string): void {
    const { run } = this;
    if (!run) return;
    const { intrusions, receipt } = this.stub.channel.wire;
    const isUndisturbed = intrusions === run.intrusions && receipt !== 'rejected';
    if (isStopReply(payload)) {
      const reply = parseStopReply(payload);
      this.hasExited = reply.kind !== 'stopped';
      const isInterrupt = reply.kind === 'stopped' && reply.signal === Signal.interrupt;
      const isOurDoing = isInterrupt && !run.isHaltWanted && !isUndisturbed;
      if (isOurDoing) this.end({ kind: 'doubt', wasAcknowledged: run.isAcknowledged, wasRunning: true });
      else if (--run.stopsToCome === 0 || isInterrupt) this.end(reply);
    } else if (isCallRequest(payload)) this.serve(run, payload);
    else if (isUndisturbed && payload === '') this.end(UNKNOWN_RESUME);
    else if (isUndisturbed && /^E[\da-f]{2}$/i.test(payload))
      this.end(new DeviceError('UNSUPPORTED', `the stub refused to resume (${payload}); try "cmd reset"`));
  }

  /** Resolves once the stub has the request. `onEnd` is called once, perhaps sooner, unless the link is lost. */
  async continue(onEnd: (ending: Ending) => void): Promise<void> {
    await this.start('c', 1, onEnd);
  }

  /** One instruction of one thread. A step that does not end, as in a wait for an interrupt, is cut short. */
  async step(thread: string | undefined): Promise<Ending> {
    let ending: Ending | undefined;
    await this.start(thread ? `vCont;s:${thread}` : this.plainStep, this.stub.profile.stopRepliesPerStep, (each) => {
      ending = each;
    });
    if (!(await this.untilStopped(1))) await (this.run?.wake ? this.interrupt() : this.forceStop());
    if (ending !== UNKNOWN_RESUME || thread || this.plainStep !== 's') return ending as Ending;
    this.plainStep = 'vCont;s';
    return this.step(thread);
  }

  /** Resolves once the stub has stopped, for this or any other reason. */
  async interrupt(): Promise<void> {
    if (!this.run) return;
    const { deafBecause } = this.stub.profile;
    if (deafBecause && this.isRunningFreely)
      throw new DeviceError('UNSUPPORTED', `cannot halt, since ${deafBecause}; "wait" for a breakpoint`);
    this.run.isHaltWanted = true;
    if (this.isRunningFreely) this.stub.channel.wire.interrupt();
    else this.run.wake?.();
    if (!(await this.untilStopped(1))) await this.forceStop();
  }

  /** On a line that has shown faults, the stop may have been lost. If so, this brings it again. */
  async recoverLostStop(): Promise<void> {
    const { wire, counters } = this.stub.channel;
    if (!this.isRunningFreely || !counters.hasSeenFaults) return;
    wire.askForRepeat();
    await this.untilStopped(1 / 4);
  }

  private async start(packet: string, stopsToCome: number, onEnd: (ending: Ending) => void): Promise<void> {
    const { channel } = this.stub;
    let run: Run | undefined;
    const onSent = (): void => {
      run = { onEnd, stopsToCome, intrusions: channel.wire.intrusions, isAcknowledged: false, isHaltWanted: false };
      this.run = run;
    };
    const isAcknowledged = await channel.post(packet, onSent, () => this.run !== run);
    if (!run || this.run !== run) return;
    run.isAcknowledged = isAcknowledged;
    if (!isAcknowledged) await this.forceStop();
  }

  /** The stub is stopped until it has the answer, and then goes on with its run or its step. */
  private serve(run: Run, request: string): void {
    if (run.serving) return;
    const { channel } = this.stub;
    const answer = async (): Promise<void> => {
      this.stub.forgetSelection();
      const result = await this.calls.servePacket(request);
      if (!result && !run.isHaltWanted) {
        run.serving = undefined;
        run.wake = () => this.serve(run, request);
        return this.wake();
      }
      const { value, errno } = result ?? INTERRUPTED;
      const fields = run.isHaltWanted ? [value, errno, 'C'] : errno ? [value, errno] : [value];
      await channel.post(`F${fields.map((field) => field.toString(16)).join(',')}`, () => {
        run.serving = undefined;
        run.intrusions = channel.wire.intrusions;
      });
    };
    run.wake = undefined;
    run.serving = answer().catch((error: unknown) => {
      if (!isDeviceError(error)) throw error;
      if (this.run === run) this.end(error);
    });
  }

  /** For a stub that is either running, or halted without our having heard. Afterwards it is halted. */
  private async forceStop(): Promise<void> {
    const { channel, profile } = this.stub;
    channel.wire.askForRepeat();
    if (await this.untilStopped(1 / 4)) return;
    if (!profile.deafBecause) channel.wire.interrupt();
    if (await this.untilStopped(1 / 4)) return;
    await channel.confirmAlive();
    this.end({ kind: 'doubt', wasAcknowledged: this.run?.isAcknowledged ?? false, wasRunning: false });
  }

  private async untilStopped(timeouts: number): Promise<boolean> {
    const { wire, timeoutMs } = this.stub.channel;
    do {
      await this.run?.serving;
      await wire.changes.until(() => !this.run || wire.loss, timeoutMs * timeouts);
    } while (this.run?.serving);
    wire.throwIfLost();
    return !this.run;
  }

  private end(ending: Ending): void {
    const { run } = this;
    this.run = undefined;
    this.stub.forgetSelection();
    run?.onEnd(ending);
  }
}
