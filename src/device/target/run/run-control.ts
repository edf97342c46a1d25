import type { Execution, Reverse, RunOutcome } from '../../backend/backend.js';
import { Signal, type StopEvent, stoppedBy, type UnconfirmedStop } from '../../backend/stop-event.js';
import { DeviceError } from '../../common/errors.js';
import type { Lock } from '../../common/lock.js';
import { type Clock, Notifier } from '../../common/waiting.js';
import { type BreakpointSites, isWatch } from '../breakpoint-sites.js';
import { readOnly } from '../capabilities.js';
import { explainStop, type Stop } from '../stop.js';
import { type BreakOffset, rewindToBreakpoint } from './break-offset.js';
import { BreakpointScripts } from './breakpoint-scripts.js';
import { HaltRequests } from './halt-request.js';
import { type Candidate, confirmHits, confirmStepHits } from './hits.js';
import type { Processor } from './processor.js';
import { type HostCalls, isPlainStep, type Stepper } from './stepper.js';
import { UnconfirmedStops } from './unconfirmed-stops.js';
import { endWatchedFrames, readWatchedValues, withChanges } from './watches.js';

export type CoreState = 'IDLE' | 'RUNNING' | 'DEBUG' | 'EXITED' | 'OFFLINE';

export interface RunListener {
  /** `isUnseen`: it runs for the debugger's own purpose, so no stop will be announced. */
  resumed(isUnseen: boolean): void;
  /** A core has stopped and stays stopped. */
  stopped(core: number, stop: Stop): void;
  /** Something failed outside any command. Returns whether the user has been told. */
  failed(error: unknown): boolean;
  warn(message: string): void;
}

interface Dependencies {
  /** Undefined for a target that cannot run. */
  readonly running: { readonly execution: Execution; readonly stepper: Stepper } | undefined;
  readonly sites: BreakpointSites;
  readonly lock: Lock;
  readonly clock: Clock;
  readonly calls: HostCalls;
  readonly stopsBeforeAccess: boolean;
  readonly breakOffset: BreakOffset;
  readonly listener: RunListener;
}

/** How long after a resume a stop may still be on its way. */
const STOP_GRACE_MS = 50;
/** Handling a stop takes a few requests, each with its own deadline. This is only a backstop. */
const HANDLING_DEADLINE_MS = 600_000;

/**
 * The run state of one target, whose cores run and stop together. Callers hold the target's lock. Stops are handled
 * under the lock too, so no command sees a stop that a condition or a script then resumes from.
 */
export class RunControl {
  /** Notified at each change of state. */
  readonly changes: Notifier;
  private readonly processors: Processor[] = [];
  private current: CoreState = 'IDLE';
  /** Why the target is offline, or a failure that the user has not yet been told of. */
  private failure: unknown;
  private readonly halts = new HaltRequests();
  private readonly unconfirmed = new UnconfirmedStops();
  private readonly scripts: BreakpointScripts;
  private isHaltedAtExit = false;
  /** The direction of the last run or step. A stop that does not count goes on the same way. */
  private isBackward = false;
  private resumedAt = 0;
  private stopsBeingHandled = 0;
  private stopsHandled = 0;
  private unseenRuns = 0;

  constructor(private readonly uses: Dependencies) {
    this.changes = new Notifier(uses.clock);
    this.scripts = new BreakpointScripts(uses.lock, this.halts, async (processor, endsStep) => {
      if (this.state !== 'DEBUG') return;
      if (endsStep) processor.stop &&= { ...processor.stop, slot: undefined };
      else await this.resume(processor);
    });
  }

  add(processor: Processor): void {
    this.processors.push(processor);
  }

  get state(): CoreState {
    return this.current;
  }

  /** For readers without the lock: RUNNING until `-if` and `-do` have finished. */
  get visibleState(): CoreState {
    return this.stopsBeingHandled + this.unseenRuns > 0 && this.current === 'DEBUG' ? 'RUNNING' : this.current;
  }

  /** Firmware that exited by a semihosting call may still be at that call, and can be examined. */
  get isHalted(): boolean {
    const { state } = this;
    return state === 'IDLE' || state === 'DEBUG' || (state === 'EXITED' && this.isHaltedAtExit);
  }

  get isRunningUnseen(): boolean {
    return this.unseenRuns > 0;
  }

  /** Goes up each time that a run ends. */
  get stopCount(): number {
    return this.stopsHandled;
  }

  /** Keeps a failure from outside any command for the next command to throw, unless a listener deals with it. */
  report(error: unknown): void {
    if (this.state !== 'OFFLINE' && !this.uses.listener.failed(error)) this.failure ??= error;
  }

  /** A failure is returned once. The reason for being offline is returned until the target is back. */
  takeFailure(): unknown {
    const { failure } = this;
    if (this.state !== 'OFFLINE') this.failure = undefined;
    return failure;
  }

  throwIfFailed(): void {
    const failure = this.takeFailure();
    if (failure) throw failure;
  }

  goOffline(reason: DeviceError): void {
    this.failure = reason;
    this.enter('OFFLINE');
  }

  comeOnline(): void {
    this.failure = undefined;
    this.current = 'IDLE';
    this.forgetStops();
  }

  /** The cores are at their start, after a reset or a load. */
  async restart(): Promise<void> {
    this.enter('IDLE');
    for (const processor of this.processors) {
      processor.stop = { reason: 'reset', pc: await processor.pc() };
      await endWatchedFrames(processor, this.uses.listener, () => true);
    }
  }

  /** After the part of the stack from `low` to `high` was dropped without running. */
  dropFrames(processor: Processor, low: bigint, high: bigint): Promise<void> {
    return endWatchedFrames(processor, this.uses.listener, ({ address }) => low <= address && address < high);
  }

  forgetStops(): void {
    for (const processor of this.processors) processor.stop = undefined;
  }

  /** For a core that is not running. One with no reason of its own was halted by connecting, or with another core. */
  async lastStop(processor: Processor): Promise<Stop> {
    if (this.state === 'EXITED') processor.stop ??= this.processors.find(({ stop }) => stop)?.stop;
    processor.stop ??= { reason: 'halt', pc: await processor.pc() };
    return processor.stop;
  }

  /** Stops inside a breakpoint's script are not announced. The stop that the script leaves behind is. */
  announce(processor: Processor, stop: Stop): void {
    if (this.uses.lock.reservations === 0) this.uses.listener.stopped(processor.index, stop);
  }

  /** The state, after allowing time for a stop that closely follows a resume. */
  async settledState(): Promise<CoreState> {
    // This yields to the event loop even with no time left, or a script that polls would never see the stop.
    await this.letRun(this.resumedAt + STOP_GRACE_MS - this.uses.clock.now());
    return this.state;
  }

  /** Waits for a stop, for at most `ms`, with the lock released. */
  async letRun(ms: number, signal?: AbortSignal): Promise<void> {
    const { clock, lock } = this.uses;
    const end = clock.now() + ms;
    for (let left = Math.max(ms, 0); this.state === 'RUNNING' && left >= 0; left = end - clock.now() - 1)
      await lock.releaseWhile(this.changes.until(() => this.state !== 'RUNNING', left, signal));
    await this.untilStopIsHandled();
  }

  async recoverLostStop(): Promise<void> {
    if (this.state !== 'RUNNING') return;
    await this.running.execution.recoverLostStop();
    await this.untilStopIsHandled();
  }

  /** `asked` is the core that the user named. Others step off a breakpoint only if they stopped for it. */
  async resume(asked: Processor, hasJumped = false): Promise<void> {
    const { stepper } = this.running;
    this.isBackward = false;
    if (this.halts.active) {
      this.halts.active.isResumeDeferred = true;
      return;
    }
    await readWatchedValues(this.processors);
    for (const processor of this.processors.filter((each) => !hasJumped || each !== asked)) {
      const isBystander = this.processors.length > 1 && (processor.stop?.reason ?? 'halt') === 'halt';
      if (isBystander || (await stepper.breakpointsUnder(processor)).length === 0) continue;
      if (await this.scripts.haveArrived(processor)) continue;
      const event = await stepper.step(processor);
      if (isPlainStep(event)) continue;
      this.enter('RUNNING');
      return this.queueStop(processor, event, undefined);
    }
    await this.resumeInPlace(asked);
  }

  /** Steps one core. A watchpoint or a fault ends that early, and a breakpoint does not. */
  async step(processor: Processor, count: number, signal?: AbortSignal): Promise<void> {
    const { stepper } = this.running;
    processor.stop = undefined;
    this.isBackward = false;
    this.enter('DEBUG');
    await readWatchedValues(this.processors);
    for (let done = 1; ; done++) {
      const event = await stepper.stepSurely(processor);
      const isLast = done >= count || signal?.aborted;
      if (isPlainStep(event) && !isLast && !processor.watchpoints.all.some(({ frame }) => frame)) continue;
      await confirmStepHits(processor, await this.recordStop(processor, event, true));
      if (isLast || (await this.lastStop(processor)).reason !== 'step') break;
    }
    this.throwIfFailed();
    if ((await this.lastStop(processor)).reason === 'halt')
      this.uses.listener.warn('a step did not end, so the core was halted; it may be waiting for an interrupt');
  }

  /** Breakpoints count and test their conditions, but their scripts do not run: those are part of the history. */
  async resumeBackward(asked: Processor): Promise<void> {
    this.requireReverse();
    this.isBackward = true;
    await readWatchedValues(this.processors);
    await this.resumeInPlace(asked);
  }

  /** The start of history ends it early. */
  async stepBack(processor: Processor, count: number, signal?: AbortSignal): Promise<void> {
    const reverse = this.requireReverse();
    if (count === 0) return;
    this.isBackward = true;
    processor.stop = undefined;
    this.enter('DEBUG');
    await readWatchedValues(this.processors);
    const event = await this.running.stepper.stepBack(reverse, processor, count, signal);
    await this.recordStop(processor, event, true);
  }

  /** Treats the breakpoints at the pc as hit, for a core that has stepped there in place of running. */
  async hitInPlace(processor: Processor): Promise<void> {
    const hit = await confirmHits(processor, await this.recordStop(processor, stoppedBy(Signal.trap), false), false);
    if (hit) await this.scripts.run(processor, hit);
  }

  /** Executes an instruction of the debugger's own. The state and the last stop do not change. */
  async stepUnseen(processor: Processor): Promise<void> {
    await this.running.stepper.stepSurely(processor);
  }

  /** Runs the cores for the debugger's own purpose. If `asked` ends where it began, all seems as it was. */
  async unseen<T>(asked: Processor, work: () => Promise<T>): Promise<T> {
    const { state } = this;
    const [pc, undo] = [await asked.pc(), this.processors.map((processor) => processor.remember())];
    this.unseenRuns++;
    try {
      return await this.uses.lock.reserve(work);
    } finally {
      this.unseenRuns--;
      if (this.state === 'DEBUG' && (await asked.pc()) === pc) {
        for (const each of undo) each();
        this.enter(state);
      }
    }
  }

  async halt(): Promise<void> {
    await this.interrupt();
    this.throwIfFailed();
  }

  /** Runs `action` on a halted target. A running one is halted and then resumed, unless it stopped by itself. */
  async pauseFor<T>(asked: Processor, action: () => Promise<T>): Promise<T> {
    const cause = await this.interrupt();
    try {
      this.throwIfFailed();
      return await action();
    } finally {
      if (cause === 'interrupted' && this.state === 'DEBUG') await this.resumeInPlace(asked);
      else if (cause === 'resume deferred' && this.state === 'DEBUG') await this.resume(asked);
    }
  }

  /** Lets `work` resume the target even during a halt, as a breakpoint's script that runs to a place needs to. */
  async despiteHaltRequest<T>(work: () => Promise<T>): Promise<T> {
    return this.halts.suspendedFor(work);
  }

  private get running(): NonNullable<Dependencies['running']> {
    if (!this.uses.running) throw readOnly('run or step');
    return this.uses.running;
  }

  private requireReverse(): Reverse {
    const reverse = this.uses.running?.execution.reverse;
    if (reverse) return reverse;
    throw new DeviceError(
      'UNSUPPORTED',
      'this target cannot go backwards; run the firmware on an Arm mock, such as mock:m0 or mock:m4, without stub=',
    );
  }

  private enter(state: CoreState): void {
    if (this.current === 'OFFLINE') return;
    this.current = state;
    this.changes.notify();
  }

  /** Resumes without stepping off breakpoints. */
  private async resumeInPlace(asked: Processor): Promise<void> {
    const { sites, calls, clock, listener } = this.uses;
    const { execution, stepper } = this.running;
    await calls.prepare();
    await sites.arm();
    const before = await stepper.pcBeforeResume(asked);
    this.forgetStops();
    this.enter('RUNNING');
    await (this.isBackward ? this.requireReverse() : execution).resume((outcome) =>
      this.queueStop(asked, outcome, before),
    );
    this.resumedAt = clock.now();
    listener.resumed(this.isRunningUnseen);
  }

  private async interrupt(): Promise<'interrupted' | 'resume deferred' | 'stopped by itself'> {
    if (this.state !== 'RUNNING') return 'stopped by itself';
    const request = await this.halts.during(async () => {
      while (this.state === 'RUNNING') {
        await this.running.execution.interrupt();
        await this.untilStopIsHandled();
      }
    });
    if (request.isResumeDeferred) return 'resume deferred';
    const hasOwnReason = this.processors.some(({ stop }) => (stop?.reason ?? 'halt') !== 'halt');
    return hasOwnReason ? 'stopped by itself' : 'interrupted';
  }

  private async untilStopIsHandled(): Promise<void> {
    const { stopsHandled } = this;
    if (this.state !== 'RUNNING' || this.running.execution.isRunning) return;
    await this.uses.lock.releaseWhile(
      this.changes.until(() => this.stopsHandled > stopsHandled || this.state !== 'RUNNING', HANDLING_DEADLINE_MS),
    );
  }

  private queueStop(asked: Processor, outcome: RunOutcome, pcBefore: bigint | undefined): void {
    const handle = async (): Promise<void> => {
      let stopped: Processor | undefined;
      this.stopsBeingHandled++;
      try {
        if (outcome instanceof DeviceError) throw outcome;
        if (this.state === 'RUNNING') stopped = await this.handleStop(asked, outcome, pcBefore);
      } catch (error) {
        this.report(error);
        if (this.state === 'RUNNING' && !this.running.execution.isRunning) this.enter('DEBUG');
        stopped = this.processors.find(({ stop }) => stop);
      } finally {
        this.stopsBeingHandled--;
        this.stopsHandled++;
        this.changes.notify();
      }
      if (stopped?.stop && !stopped.isStepping) this.announce(stopped, stopped.stop);
    };
    void this.uses.lock.run(handle, 'priority');
  }

  /** Returns the core whose stop should be announced, if any. */
  private async handleStop(
    asked: Processor,
    outcome: StopEvent | UnconfirmedStop,
    pcBefore: bigint | undefined,
  ): Promise<Processor | undefined> {
    const processor = (outcome.kind === 'stopped' && this.processors[outcome.core ?? -1]) || asked;
    if (outcome.kind !== 'unconfirmed' && isPlainStep(outcome))
      await rewindToBreakpoint(processor, this.uses.sites, this.uses.breakOffset);
    const seen = outcome.kind === 'unconfirmed' ? await this.inferStop(processor, outcome, pcBefore) : outcome;
    const event = seen && (await this.serveHostCall(processor, seen));
    if (!event) await this.resumeInPlace(asked);
    if (event === 'blocked') this.running.execution.waitForInput((next) => this.queueStop(processor, next, undefined));
    if (!event || event === 'blocked') return undefined;
    this.unconfirmed.reset();
    const candidates = await this.recordStop(processor, event, false);
    const hit = await confirmHits(processor, candidates, this.processors.length === 1);
    if (!hit) await this.passOver(processor);
    else if (!this.isBackward) await this.scripts.run(processor, hit);
    const isOnlyPaused = this.halts.active && (this.halts.active.isResumeDeferred || processor.stop?.reason === 'halt');
    return hit && !isOnlyPaused ? processor : undefined;
  }

  /** Resumes from a stop that does not count. */
  private async passOver(processor: Processor): Promise<void> {
    // A watchpoint stops after its instruction, so a breakpoint at the pc has yet to be hit.
    if (processor.stop?.reason !== 'watchpoint' && !this.isBackward) await this.resume(processor);
    else if (this.halts.active) processor.stop = { reason: 'halt', pc: processor.stop?.pc };
    else await this.resumeInPlace(processor);
  }

  private async inferStop(
    processor: Processor,
    stop: UnconfirmedStop,
    pcBefore: bigint | undefined,
  ): Promise<StopEvent | undefined> {
    const isAtBreakpoint = (await this.running.stepper.breakpointsUnder(processor)).length > 0;
    return this.unconfirmed.infer(processor, stop, {
      pcBefore,
      isAtBreakpoint,
      wasHalting: this.halts.active !== undefined,
    });
  }

  /** Serves a semihosting call, if that is what stopped the core. Returns the stop that remains, if any. */
  private async serveHostCall(processor: Processor, event: StopEvent): Promise<StopEvent | 'blocked' | undefined> {
    if (!isPlainStep(event) || this.isBackward || (await processor.isWantedHere())) return event;
    const outcome = await this.uses.calls.serve(processor.index);
    if (typeof outcome !== 'string') return outcome ?? event;
    if (!this.halts.active) return outcome === 'blocked' ? outcome : undefined;
    return stoppedBy((await processor.isWantedHere()) ? Signal.trap : Signal.interrupt);
  }

  /** Marks the core as stopped, with the reason. Returns the breakpoints that it may have hit. */
  private async recordStop(
    processor: Processor,
    event: StopEvent,
    wasStepping: boolean,
  ): Promise<readonly Candidate[]> {
    const { sites, stopsBeforeAccess } = this.uses;
    const isAlive = event.kind === 'stopped';
    // Completes the access, so that the user sees the new value and the next resume does not stop here again.
    if (isAlive && event.watched !== undefined && stopsBeforeAccess && !this.isBackward)
      await this.running.stepper.step(processor, sites.all.filter(isWatch));
    const pc = isAlive ? await processor.pc() : undefined;
    const { stop, hit } = explainStop(event, {
      pc,
      wasStepping,
      wasHalting: this.halts.active !== undefined,
      isAtBreakpoint: sites.breakpointsAt(pc).length > 0,
      breakpoints: processor.breakpoints.enabled,
      watchpoints: processor.watchpoints.enabled,
    });
    processor.stop = stop;
    this.isHaltedAtExit = event.kind === 'exited' && event.isStillHalted === true;
    this.enter(isAlive ? 'DEBUG' : 'EXITED');
    if (isAlive)
      await endWatchedFrames(
        processor,
        this.uses.listener,
        (frame, owner) => (hit.includes(owner) || frame.exit?.address === pc) && frame.hasEnded(),
      );
    return withChanges(hit, this.isBackward);
  }
}
