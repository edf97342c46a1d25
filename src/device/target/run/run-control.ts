import type { Execution, Reverse, RunOutcome } from '../../backend/backend.js';
import { Signal, type StopEvent, stoppedBy, type UnconfirmedStop } from '../../backend/stop-event.js';
import { DeviceError } from '../../common/errors.js';
import type { Lock } from '../../common/lock.js';
import { type Clock, Notifier } from '../../common/waiting.js';
import { type BreakpointSites, isWatch } from '../breakpoint-sites.js';
import type { Breakpoint } from '../breakpoint-table.js';
import { readOnly } from '../capabilities.js';
import { explainStop, type Stop } from '../stop.js';
import { type BreakOffset, rewindToBreakpoint } from './break-offset.js';
import { act, type Candidate, confirmHits, confirmStepHits } from './hits.js';
import type { Processor } from './processor.js';
import { type HostCalls, isPlainStep, type Stepper } from './stepper.js';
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

/** While one is active, a resume is deferred, so that a breakpoint's script cannot keep the target running. */
interface HaltRequest {
  isResumeDeferred: boolean;
}

/** How long after a resume a stop may still be on its way. */
const STOP_GRACE_MS = 50;
/** Handling a stop takes a few requests, each with its own deadline. This is only a backstop. */
const HANDLING_DEADLINE_MS = 600_000;
/** How often in a row a resume is sent again because the line lost it. */
const MAX_LOST_RESUMES = 5;
/** A script that waits for the core may see it hit a breakpoint, whose script waits too. */
const MAX_NESTED_SCRIPTS = 100;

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
  private haltRequest: HaltRequest | undefined;
  private isHaltedAtExit = false;
  /** The direction of the last run or step. A stop that does not count goes on the same way. */
  private isBackward = false;
  private resumedAt = 0;
  private lostResumes = 0;
  private stopsBeingHandled = 0;
  private stopsHandled = 0;
  private unseenRuns = 0;
  /** While a script runs: the pc at its start, and the destinations of the command that it interrupted. */
  private scriptStart: { readonly pc: bigint | undefined; readonly destinations: ReadonlySet<bigint> } | undefined;

  constructor(private readonly uses: Dependencies) {
    this.changes = new Notifier(uses.clock);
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
    if (this.haltRequest) {
      this.haltRequest.isResumeDeferred = true;
      return;
    }
    await readWatchedValues(this.processors);
    for (const processor of this.processors.filter((each) => !hasJumped || each !== asked)) {
      const isBystander = this.processors.length > 1 && (processor.stop?.reason ?? 'halt') === 'halt';
      if (isBystander || (await stepper.breakpointsUnder(processor)).length === 0) continue;
      if (await this.hasScriptArrived(processor)) continue;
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
      const event = await stepper.step(processor);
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
    if (hit) await this.runScripts(processor, hit);
  }

  /** Executes an instruction of the debugger's own. The state and the last stop do not change. */
  async stepUnseen(processor: Processor): Promise<void> {
    const pc = await processor.pc();
    // QEMU reports about one step in a thousand without having taken it.
    for (let tries = 0; tries < MAX_LOST_RESUMES; tries++)
      if (!isPlainStep(await this.running.stepper.step(processor)) || (await processor.pc()) !== pc) return;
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
    return this.withHaltRequest(undefined, work);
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

  private async withHaltRequest<T>(request: HaltRequest | undefined, work: () => Promise<T>): Promise<T> {
    const outer = this.haltRequest;
    this.haltRequest = request;
    try {
      return await work();
    } finally {
      this.haltRequest = outer;
    }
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
    const request = this.haltRequest ?? { isResumeDeferred: false };
    await this.withHaltRequest(request, async () => {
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

  /** A script has itself moved the core to a waiting command's destination. That stop must not be stepped over. */
  private async hasScriptArrived(processor: Processor): Promise<boolean> {
    const { scriptStart } = this;
    const pc = scriptStart?.destinations === processor.destinations ? await processor.pc() : undefined;
    return pc !== undefined && pc !== scriptStart?.pc && processor.destinations.has(pc);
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
    this.lostResumes = 0;
    const candidates = await this.recordStop(processor, event, false);
    const hit = await confirmHits(processor, candidates, this.processors.length === 1);
    if (hit) await this.runScripts(processor, hit);
    else await this.passOver(processor);
    const isOnlyPaused = this.haltRequest && (this.haltRequest.isResumeDeferred || processor.stop?.reason === 'halt');
    return hit && !isOnlyPaused ? processor : undefined;
  }

  /** Resumes from a stop that does not count. */
  private async passOver(processor: Processor): Promise<void> {
    // A watchpoint stops after its instruction, so a breakpoint at the pc has yet to be hit.
    if (processor.stop?.reason !== 'watchpoint' && !this.isBackward) await this.resume(processor);
    else if (this.haltRequest) processor.stop = { reason: 'halt', pc: processor.stop?.pc };
    else await this.resumeInPlace(processor);
  }

  /** Works out from the pc what an unconfirmed stop was. Undefined if the cores should just resume. */
  private async inferStop(
    processor: Processor,
    { wasRunning, wasAcknowledged }: UnconfirmedStop,
    pcBefore: bigint | undefined,
  ): Promise<StopEvent | undefined> {
    if ((await this.running.stepper.breakpointsUnder(processor)).length > 0) return stoppedBy(Signal.trap);
    if (this.haltRequest) return stoppedBy(Signal.interrupt);
    if (wasRunning) return undefined;
    const hasNotMoved = pcBefore === undefined ? !wasAcknowledged : (await processor.pc()) === pcBefore;
    if (hasNotMoved && ++this.lostResumes <= MAX_LOST_RESUMES) return undefined;
    throw new DeviceError(
      'TIMEOUT',
      'the core has stopped, and the line lost the reason; check the cable, and see "pc"',
    );
  }

  /** Serves a semihosting call, if that is what stopped the core. Returns the stop that remains, if any. */
  private async serveHostCall(processor: Processor, event: StopEvent): Promise<StopEvent | 'blocked' | undefined> {
    if (!isPlainStep(event) || this.isBackward || (await processor.isWantedHere())) return event;
    const outcome = await this.uses.calls.serve(processor.index);
    if (typeof outcome !== 'string') return outcome ?? event;
    if (!this.haltRequest) return outcome === 'blocked' ? outcome : undefined;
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
      wasHalting: this.haltRequest !== undefined,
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

  /** Scripts may step and wait. The lock is reserved, so that no other command mistakes their stops for its own. */
  private async runScripts(processor: Processor, hit: readonly Breakpoint[]): Promise<void> {
    const scripts = hit.flatMap((each) => (each.script ? () => act(each, each.script) : []));
    const { lock } = this.uses;
    if (scripts.length === 0 || this.isBackward) return;
    if (lock.reservations >= MAX_NESTED_SCRIPTS)
      throw new DeviceError(
        'STATE',
        `${MAX_NESTED_SCRIPTS} -do scripts are each waiting for the core; end the script with "cmd run", and wait outside it`,
      );
    const outer = this.scriptStart;
    this.scriptStart = { pc: processor.stop?.pc, destinations: processor.destinations };
    try {
      await lock.reserve(() => this.runInOrder(processor, scripts));
    } finally {
      this.scriptStart = outer;
    }
  }

  /** Each script must find the core where it stopped, so a resume is deferred until the last one. */
  private async runInOrder(processor: Processor, scripts: (() => Promise<unknown>)[]): Promise<void> {
    // A resume would carry a source step past its destination.
    const endsStep = processor.isStepping && processor.destinations.has(processor.stop?.pc ?? -1n);
    const last = endsStep ? undefined : scripts.pop();
    const request = this.haltRequest ?? { isResumeDeferred: false };
    await this.withHaltRequest(request, async () => {
      for (const script of scripts) await script();
    });
    await last?.();
    if (!request.isResumeDeferred || this.state !== 'DEBUG') return;
    if (endsStep) processor.stop &&= { ...processor.stop, slot: undefined };
    else await this.resume(processor);
  }
}
