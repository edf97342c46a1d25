import { DeviceError, isDeviceError } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import type { Execution, FileCallResult, FileCallServer, Reverse, RunOutcome } from '../backend.js';
import { Refusal } from '../refusal.js';
import { Signal, type StopEvent, stoppedBy } from '../stop-event.js';
import { type GdbCore, invalidateRegisters } from './core.js';
import {
  isCallRequest,
  isStopInPast,
  isStopReply,
  parseCallRequest,
  parseStopReply,
  type StopReply,
} from './stop-reply.js';
import type { Stub } from './stub.js';
import type { WatchFinder } from './watch-hits.js';

const INTERRUPTED: FileCallResult = { value: -1, errno: 4 };
const UNKNOWN_RESUME = new DeviceError(
  'UNSUPPORTED',
  'the stub cannot resume the core that way; if it cannot step, use "cmd until"',
);

interface Run {
  readonly isBackward?: boolean;
  /** The core that is stepping; undefined if all are running. */
  readonly stepped?: GdbCore | undefined;
  onEnd: (outcome: RunOutcome) => void;
  unexpectedSends: number;
  stopsToCome: number;
  isAcknowledged: boolean;
  isHaltWanted: boolean;
  /** The text of its last `O` packet. */
  lastOutput?: string;
  /** While a call to the host is being served, or the cause of the stop is being read. */
  serving?: Promise<void> | undefined;
  /** While the firmware waits for console input: makes it try again. */
  wake?: (() => void) | undefined;
}

/** What some stubs answer Ctrl-C with, in place of SIGINT. J-Link's server says SIGTRAP. */
const OTHER_HALT_SIGNALS = [Signal.trap, Signal.none, Signal.stop];

/** Undefined unless the signal is all that the stub says of the stop. */
function plainSignalOf(outcome: RunOutcome): number | undefined {
  return outcome.kind === 'stopped' && outcome.watched === undefined && !outcome.isAtStart ? outcome.signal : undefined;
}

/** Resumes and interrupts as packets, and whether the stub is running as far as the wire can tell. */
export class GdbExecution implements Execution {
  /** The stub has said that the firmware is over, and may well hang up next. */
  hasExited = false;
  /** The resumes and steps so far. */
  runs = 0;
  private run: Run | undefined;
  /** What is still to come of the profile's `textAtResume`. */
  private stubText = '';
  /** Until the stub has said that it does not know `s`. */
  private plainStep = 's';
  private calls: FileCallServer | undefined;
  /** The stub has a Ctrl-C that it has not answered. */
  private isInterruptPending = false;
  private hasSentSigint = false;
  private isInPast = false;

  constructor(
    private readonly stub: Stub,
    private readonly cores: readonly GdbCore[],
    /** For a stub that does not name the watchpoint at a stop. */
    private readonly watchHits?: WatchFinder,
  ) {}

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  get isRunningFreely(): boolean {
    return this.run !== undefined && !this.run.serving && !this.run.wake;
  }

  get cannotInterrupt(): string | undefined {
    return this.stub.profile.cannotInterrupt;
  }

  get isUnreliable(): boolean {
    return this.stub.channel.counters.hasSeenFaults;
  }

  get stopsAtHostCalls(): boolean {
    return this.stub.profile.stopsAtHostCalls;
  }

  get mayDropSteps(): boolean {
    return this.stub.profile.mayDropSteps;
  }

  get canInjectCode(): boolean {
    return this.stub.profile.canInjectCode;
  }

  get reverse(): Reverse | undefined {
    const { features } = this.stub;
    if (!features.has('ReverseStep') || !features.has('ReverseContinue') || this.cores.length > 1) return undefined;
    return {
      isInPast: this.isInPast,
      resume: (onEnd) => this.start('bc', undefined, onEnd),
      step: (index) => this.stepWith('bs', index),
    };
  }

  serveFileCalls(server: FileCallServer): void {
    this.calls = server;
  }

  wake(): void {
    if (this.calls?.hasInput) this.run?.wake?.();
  }

  waitForInput(onEnd: (outcome: RunOutcome) => void): void {
    const run: Run = { onEnd, stopsToCome: 1, unexpectedSends: 0, isAcknowledged: true, isHaltWanted: false };
    run.wake = () => this.end(stoppedBy(run.isHaltWanted ? Signal.interrupt : Signal.trap));
    this.run = run;
    this.wake();
  }

  async whilePaused(action: () => Promise<void>): Promise<void> {
    await this.run?.serving;
    const { run } = this;
    if (!run || run.wake) return action().finally(() => this.wake());
    const { onEnd } = run;
    let outcome = undefined as RunOutcome | undefined;
    run.onEnd = (each) => {
      outcome = each;
    };
    try {
      await this.interrupt();
      await action();
    } finally {
      run.onEnd = onEnd;
      const signal = outcome && plainSignalOf(outcome);
      if (signal === Signal.interrupt) await (run.isBackward ? this.start('bc', undefined, onEnd) : this.resume(onEnd));
      // Only the pc can tell such an answer from a breakpoint.
      else if (!this.hasSentSigint && OTHER_HALT_SIGNALS.some((each) => each === signal))
        onEnd({ kind: 'unconfirmed', wasAcknowledged: true, wasRunning: true });
      else if (outcome) onEnd(outcome);
    }
  }

  /** The link is gone, and with it any run. */
  abandon(): void {
    this.run = undefined;
    this.isInterruptPending = false;
  }

  /** Takes the text of an `O` packet. */
  noteOutput(bytes: Buffer): void {
    if (this.run && this.stub.profile.correctStop) this.run.lastOutput = bytes.toString('latin1');
  }

  /** Of bytes that came outside any packet, those that the firmware sent. */
  withoutStubText(bytes: Buffer): Buffer {
    // Until it has taken the resume, this is the tail of its last reply: ESP-IDF sends a second checksum after `M`.
    if (this.stubText && this.stub.channel.wire.receipt === 'awaited') return Buffer.alloc(0);
    const length = Math.min(bytes.length, this.stubText.length);
    const isStubs = this.stubText.startsWith(bytes.toString('latin1', 0, length));
    this.stubText = isStubs ? this.stubText.slice(length) : '';
    return isStubs ? bytes.subarray(length) : bytes;
  }

  /** Takes a packet that answers no request. */
  handle(payload: string): void {
    const { run } = this;
    if (!run) return;
    const { unexpectedSends, receipt } = this.stub.channel.wire;
    const isUndisturbed = unexpectedSends === run.unexpectedSends && receipt !== 'rejected';
    if (isStopReply(payload)) {
      const { profile } = this.stub;
      if (this.stub.noticeLostTarget('c', payload)) return;
      this.isInPast = isStopInPast(payload);
      const said = parseStopReply(payload);
      const reply = profile.correctStop?.(said, run.lastOutput ?? '') ?? said;
      if (profile.keepsLateInterrupt) this.isInterruptPending = run.isHaltWanted && payload !== 'S02';
      this.hasExited = reply.kind !== 'stopped';
      const isInterrupt = reply.kind === 'stopped' && reply.signal === Signal.interrupt;
      this.hasSentSigint ||= isInterrupt;
      const isCausedByUs = isInterrupt && !run.isHaltWanted && !isUndisturbed;
      // A stray byte halts some stubs, before or after the instruction that they were to step.
      const isStray = isInterrupt && !run.isHaltWanted && isUndisturbed && run.stepped !== undefined;
      if (isStray) this.stub.channel.counters.damagedPackets++;
      if (isCausedByUs || isStray)
        this.end({ kind: 'unconfirmed', wasAcknowledged: run.isAcknowledged, wasRunning: isCausedByUs });
      else if (--run.stopsToCome === 0 || isInterrupt) this.endWith(run, reply);
    } else if (isCallRequest(payload)) this.serve(run, payload);
    else if (isUndisturbed && payload === '') this.end(UNKNOWN_RESUME);
    else if (isUndisturbed && /^E[\da-f]{2}$/i.test(payload))
      this.end(new DeviceError('UNSUPPORTED', `the stub refused to resume (${payload}); try "cmd reset"`));
  }

  async resume(onEnd: (outcome: RunOutcome) => void): Promise<void> {
    // A step uses it up, and leaves the core halted as the stub then believes.
    if (this.isInterruptPending) await optional(this.stub.channel.wire.changes.clock, () => this.step(0));
    await this.start('c', undefined, onEnd);
  }

  async step(index: number): Promise<RunOutcome> {
    const core = this.cores[index] as GdbCore;
    const { thread } = core;
    const watched = this.watchHits?.isWatching ? await this.watchHits.beforeStep?.(core) : undefined;
    if (watched !== undefined) return { kind: 'stopped', signal: Signal.trap, watched, core: index };
    const outcome = await this.stepWith(thread ? `vCont;s:${thread}` : this.plainStep, index);
    if (outcome !== UNKNOWN_RESUME || thread || this.plainStep !== 's') return outcome;
    this.plainStep = 'vCont;s';
    return this.step(index);
  }

  async interrupt(): Promise<void> {
    if (!this.run) return;
    const { cannotInterrupt } = this.stub.profile;
    if (cannotInterrupt && this.isRunningFreely)
      throw new DeviceError('UNSUPPORTED', `cannot halt, since ${cannotInterrupt}; "wait" for a breakpoint`);
    this.run.isHaltWanted = true;
    if (this.isRunningFreely) this.stub.channel.wire.interrupt();
    else this.run.wake?.();
    if (!(await this.untilStopped(1))) await this.forceStop();
  }

  async recoverLostStop(): Promise<void> {
    const { wire, counters } = this.stub.channel;
    if (!this.isRunningFreely || !counters.hasSeenFaults) return;
    wire.askForRepeat();
    await this.untilStopped(1 / 4);
  }

  async revive(): Promise<void> {
    if (!this.hasExited) return;
    try {
      await this.stub.channel.confirmAlive();
    } finally {
      this.hasExited = false;
    }
  }

  async detach(): Promise<void> {
    const { stub } = this;
    const { leavesWith } = stub.profile;
    const refusal = leavesWith === 'D' ? await stub.detach() : new Refusal('');
    if (refusal) await stub.channel.post(leavesWith === 'k' ? 'k' : 'c');
    if (leavesWith === 'c and D') await stub.detach();
  }

  async detachHalted(): Promise<string | undefined> {
    const { stub } = this;
    const { leaveHalted, resumesWhenLeft } = stub.profile;
    if (leaveHalted) await optional(stub.channel.wire.changes.clock, () => leaveHalted(stub));
    return resumesWhenLeft;
  }

  private async stepWith(packet: string, index: number): Promise<RunOutcome> {
    let outcome: RunOutcome | undefined;
    await this.start(packet, this.cores[index], (each) => {
      outcome = each;
    });
    if (!(await this.untilStopped(1))) await (this.run?.wake ? this.interrupt() : this.forceStop());
    return outcome as RunOutcome;
  }

  private async start(
    packet: string,
    stepped: GdbCore | undefined,
    onEnd: (outcome: RunOutcome) => void,
  ): Promise<void> {
    const { channel, profile } = this.stub;
    const stopsToCome = stepped ? profile.stopRepliesPerStep : 1;
    if (this.watchHits) await this.watchHits.beforeResume();
    invalidateRegisters(stepped ? [stepped] : this.cores);
    this.runs++;
    this.stubText = profile.textAtResume ?? '';
    let run: Run | undefined;
    const onSent = (): void => {
      run = {
        isBackward: packet === 'bc',
        stepped,
        onEnd,
        stopsToCome,
        unexpectedSends: channel.wire.unexpectedSends,
        isAcknowledged: false,
        isHaltWanted: false,
      };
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
      const result = await this.calls?.serveFileCall(parseCallRequest(request));
      if (!result && !run.isHaltWanted) {
        run.serving = undefined;
        run.wake = () => this.serve(run, request);
        return this.wake();
      }
      const { value, errno } = result ?? INTERRUPTED;
      const fields = run.isHaltWanted ? [value, errno, 'C'] : errno ? [value, errno] : [value];
      await channel.post(`F${fields.map((field) => field.toString(16)).join(',')}`, () => {
        run.serving = undefined;
        run.unexpectedSends = channel.wire.unexpectedSends;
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
    if (!profile.cannotInterrupt) channel.wire.interrupt();
    if (await this.untilStopped(1 / 4)) return;
    await channel.confirmAlive();
    this.end({ kind: 'unconfirmed', wasAcknowledged: this.run?.isAcknowledged ?? false, wasRunning: false });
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

  private endWith(run: Run, reply: StopReply): void {
    if (reply.kind !== 'stopped') return void this.end(reply);
    const { cores } = this;
    const named = cores.length === 1 ? cores[0] : cores.find(({ thread }) => thread === reply.thread);
    const core = run.stepped ?? named;
    core?.registers.invalidate(reply.registers);
    const { signal, watched, isAtStart } = reply;
    const event = { kind: 'stopped', signal, watched, isAtStart, core: core && cores.indexOf(core) } as const;
    // Ctrl-C may have crossed a watchpoint's stop.
    const mayBeHit = signal === Signal.trap || signal === Signal.interrupt;
    if (!core || !mayBeHit || !this.watchHits?.isWatching) return void this.end(event);
    const isUnasked = signal === Signal.trap && !run.stepped && !run.isHaltWanted;
    const withHit = (hit: bigint | undefined): StopEvent =>
      hit === undefined ? { ...event, watched: undefined } : { ...event, signal: Signal.trap, watched: hit };
    run.serving = this.endAfter(run, this.watchHits.find(core, isUnasked, watched).then(withHit));
  }

  private async endAfter(run: Run, stop: Promise<StopEvent>): Promise<void> {
    const outcome = await stop.catch((error: unknown) => {
      if (!isDeviceError(error)) throw error;
      return error;
    });
    run.serving = undefined;
    if (this.run === run) this.end(outcome);
    this.stub.channel.wire.changes.notify();
  }

  private end(outcome: RunOutcome): void {
    const { run } = this;
    this.run = undefined;
    this.stub.forgetSelection();
    run?.onEnd(outcome);
  }
}
