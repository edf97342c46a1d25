import type { Doubt, Ending, Execution } from '../../backend/gdb/execution.js';
import { Signal, type StopReply, stoppedBy } from '../../backend/gdb/stop-reply.js';
import { DeviceError } from '../../common/errors.js';
import { type Clock, Notifier, type Turns } from '../../common/waiting.js';
import { isWatch, type Traps } from '../breakpoint-sites.js';
import type { Slot } from '../breakpoint-table.js';
import { explainStop, type Stop } from '../stop.js';
import type { Processor } from './processor.js';
import { type BreakpointCalls, isPlainStep, type Stepper } from './stepper.js';

export type CoreState = 'IDLE' | 'RUNNING' | 'DEBUG' | 'EXITED' | 'OFFLINE';

interface AllStopParts {
  readonly execution: Execution;
  readonly stepper: Stepper;
  readonly traps: Traps;
  readonly turns: Turns;
  readonly clock: Clock;
  readonly calls: BreakpointCalls;
  readonly stopsBeforeAccess: boolean;
  onResume(): void;
  /** A core has stopped after running freely, and stays stopped. */
  onStop(processor: Processor, stop: Stop): void;
  /** Something has failed with no command there to see it. Returns whether the user has been told. */
  onFailure(failure: unknown): boolean;
}

/** How often in a row a resume is sent again because the line lost it. */
const MAX_LOST_RESUMES = 5;
/** A script that waits for the core may see it hit a breakpoint, whose script waits too. */
const MAX_NESTED_SCRIPTS = 100;

/**
 * The cores of one target, which run and stop together. Its methods are for whoever has the target's turn. A stop is
 * looked into in a turn of its own, so no other command sees one that a condition or a script then resumes from.
 */
export class AllStop {
  readonly processors: Processor[] = [];
  readonly changes: Notifier;
  state: CoreState = 'IDLE';
  /** Why the target is offline, or what went wrong behind the user's back and has yet to be told. */
  failure: unknown;
  resumedAt = 0;
  /** How many stops have been looked into. */
  stopsSeen = 0;
  /** Someone wants the target halted. A resume is then only noted, so that a script cannot keep it running. */
  hold: { isResumeOwed: boolean } | undefined;
  private lostResumes = 0;
  /** How many stops are being looked into. */
  private looks = 0;
  /** While a script runs: where it found the core, and where the command that it has cut into is taking it. */
  private cutInto: { readonly pc: bigint | undefined; readonly destinations: ReadonlySet<bigint> } | undefined;

  constructor(readonly parts: AllStopParts) {
    this.changes = new Notifier(parts.clock);
  }

  /** For those who watch without a turn. A stop is none yet while a condition or a script may resume from it. */
  get outwardState(): CoreState {
    return this.looks > 0 && this.state === 'DEBUG' ? 'RUNNING' : this.state;
  }

  enter(state: CoreState): void {
    if (this.state === 'OFFLINE') return;
    this.state = state;
    this.changes.notify();
  }

  /** Drops all that was known of the cores. */
  forget(): void {
    for (const processor of this.processors) {
      processor.stop = undefined;
      processor.registers.forget();
    }
  }

  goOffline(reason: DeviceError): void {
    this.failure = reason;
    this.parts.execution.abandon();
    this.enter('OFFLINE');
  }

  /** For what has failed with no command there to see it. */
  report(failure: unknown): void {
    if (this.state !== 'OFFLINE' && !this.parts.onFailure(failure)) this.failure ??= failure;
  }

  comeOnline(): void {
    this.failure = undefined;
    this.state = 'IDLE';
    this.forget();
  }

  /** `asked` is the core that the user named. The others are moved off a breakpoint only if they stopped for it. */
  async resume(asked: Processor): Promise<void> {
    if (this.hold) {
      this.hold.isResumeOwed = true;
      return;
    }
    const { stepper } = this.parts;
    for (const processor of this.processors) {
      const isBystander = this.processors.length > 1 && (processor.stop?.reason ?? 'halt') === 'halt';
      if (isBystander || (await stepper.breakpointsUnder(processor)).length === 0) continue;
      if (await this.hasScriptArrived(processor)) continue;
      const reply = await stepper.step(processor);
      if (isPlainStep(reply)) continue;
      this.enter('RUNNING');
      return this.lookIntoLater(processor, reply, undefined);
    }
    await this.continue(asked);
  }

  /** Runs on from where the cores are, even if that is a breakpoint. */
  async continue(asked: Processor): Promise<void> {
    const { traps, stepper, execution, calls } = this.parts;
    await calls.prepare();
    await traps.arm();
    const before = await stepper.witness(asked);
    this.forget();
    this.enter('RUNNING');
    await execution.continue((ending) => this.lookIntoLater(asked, ending, before));
    this.resumedAt = this.parts.clock.now();
    this.parts.onResume();
  }

  /** Works out why a core has stopped, and shows it as stopped. Returns the slots that it may be a hit of. */
  async conclude(processor: Processor, reply: StopReply, wasStepping: boolean): Promise<readonly Slot[]> {
    const { traps, stepper, stopsBeforeAccess } = this.parts;
    const isAlive = reply.kind === 'stopped';
    // The user is to see the new value, and the next resume is not to stop here again.
    if (isAlive && reply.watched !== undefined && stopsBeforeAccess)
      await stepper.step(processor, traps.all.filter(isWatch));
    const pc = isAlive ? await processor.pc() : undefined;
    const { stop, hit } = explainStop(reply, {
      pc,
      wasStepping,
      wasHalting: this.hold !== undefined,
      isAtBreakpoint: traps.breakpointsAt(pc).length > 0,
      breakpoints: processor.breakpoints.all,
      watchpoints: processor.watchpoints.all,
    });
    processor.stop = stop;
    this.enter(isAlive ? 'DEBUG' : 'EXITED');
    return hit;
  }

  /** A script has itself brought the core to where a command awaits it. That stop is still to come. */
  private async hasScriptArrived(processor: Processor): Promise<boolean> {
    const { cutInto } = this;
    const pc = cutInto?.destinations === processor.destinations ? await processor.pc() : undefined;
    return pc !== undefined && pc !== cutInto?.pc && processor.destinations.has(pc);
  }

  private lookIntoLater(asked: Processor, ending: Ending, before: bigint | undefined): void {
    const look = async (): Promise<void> => {
      let stopped: Processor | undefined;
      this.looks++;
      try {
        if (ending instanceof DeviceError) throw ending;
        if (this.state === 'RUNNING') stopped = await this.lookInto(asked, ending, before);
      } catch (failure) {
        this.report(failure);
        if (this.state === 'RUNNING' && !this.parts.execution.isRunning) this.enter('DEBUG');
        stopped = this.processors.find(({ stop }) => stop);
      } finally {
        this.looks--;
        this.stopsSeen++;
        this.changes.notify();
      }
      if (stopped?.stop && !stopped.isStepping) this.parts.onStop(stopped, stopped.stop);
    };
    void this.parts.turns.take(look, 'errand');
  }

  /** Returns the core whose stop is news, if there is one. */
  private async lookInto(
    asked: Processor,
    ending: StopReply | Doubt,
    before: bigint | undefined,
  ): Promise<Processor | undefined> {
    const thread = ending.kind === 'stopped' ? ending.thread : undefined;
    const processor = this.processors.find((each) => each.thread === thread) ?? asked;
    if (ending.kind === 'stopped') processor.registers.forget(ending.registers);
    const seen = ending.kind === 'doubt' ? await this.judge(processor, ending, before) : ending;
    const reply = seen && (await this.pastHostCall(processor, seen));
    if (!reply) await this.continue(asked);
    if (reply === 'blocked')
      this.parts.execution.waitForInput((next) => this.lookIntoLater(processor, next, undefined));
    if (!reply || reply === 'blocked') return undefined;
    this.lostResumes = 0;
    const isWanted = await this.act(processor, await this.conclude(processor, reply, false));
    if (!isWanted) await this.resume(processor);
    const isOnlyHeld = this.hold && (this.hold.isResumeOwed || processor.stop?.reason === 'halt');
    return isWanted && !isOnlyHeld ? processor : undefined;
  }

  /** Serves a call to the host, if that is what the stop is. Returns the stop that is left, or undefined to run on. */
  private async pastHostCall(processor: Processor, reply: StopReply): Promise<StopReply | 'blocked' | undefined> {
    if (!isPlainStep(reply) || (await processor.isWantedHere())) return reply;
    const outcome = await this.parts.calls.serve(processor);
    if (typeof outcome !== 'string') return outcome ?? reply;
    if (!this.hold) return outcome === 'blocked' ? outcome : undefined;
    return stoppedBy((await processor.isWantedHere()) ? Signal.trap : Signal.interrupt);
  }

  /** The stop that the pc points to, or undefined if the cores should simply run on. */
  private async judge(processor: Processor, doubt: Doubt, before: bigint | undefined): Promise<StopReply | undefined> {
    if ((await this.parts.stepper.breakpointsUnder(processor)).length > 0) return stoppedBy(Signal.trap);
    if (this.hold) return stoppedBy(Signal.interrupt);
    if (doubt.wasRunning) return undefined;
    const hasNotMoved = before === undefined ? !doubt.wasAcknowledged : (await processor.pc()) === before;
    if (hasNotMoved && ++this.lostResumes <= MAX_LOST_RESUMES) return undefined;
    throw new DeviceError(
      'TIMEOUT',
      'the core has stopped, and the line lost the reason; check the cable, and see "pc"',
    );
  }

  /** Tests conditions, counts hits and runs scripts. False if the stop is none of this core's business. */
  private async act(processor: Processor, candidates: readonly Slot[]): Promise<boolean> {
    const stop = processor.stop as Stop;
    if (stop.reason !== 'breakpoint' && stop.reason !== 'watchpoint') return true;
    const hit: Slot[] = [];
    for (const slot of candidates) if ((await slot.condition?.run()) ?? true) hit.push(slot);
    // Someone may have set a watchpoint by a raw packet, but a breakpoint that is in no slot here is another core's.
    const isForeign = stop.reason === 'watchpoint' && candidates.length === 0 && this.processors.length === 1;
    if (hit.length === 0 && !isForeign && !(stop.pc !== undefined && processor.destinations.has(stop.pc))) return false;
    const reason = hit.some(({ isForFaults }) => isForFaults) ? 'fault' : stop.reason;
    processor.stop = { ...stop, reason, slot: hit[0]?.number };
    for (const slot of hit) {
      slot.hits++;
      if (slot.isOnce) await (isWatch(slot.trap) ? processor.watchpoints : processor.breakpoints).remove(slot.number);
    }
    if (hit.some(({ script }) => script)) await this.undisturbed(processor, () => this.runScripts(processor, hit));
    return true;
  }

  /** Scripts may step and wait. No other command is to take a stop of theirs for the one that it awaits. */
  private async undisturbed(processor: Processor, scripts: () => Promise<void>): Promise<void> {
    const { cutInto, parts } = this;
    if (parts.turns.depth >= MAX_NESTED_SCRIPTS)
      throw new DeviceError(
        'STATE',
        `${MAX_NESTED_SCRIPTS} -do scripts are each waiting for the core; end the script with "cmd run", and wait outside it`,
      );
    this.cutInto = { pc: processor.stop?.pc, destinations: processor.destinations };
    try {
      await parts.turns.reserve(scripts);
    } finally {
      this.cutInto = cutInto;
    }
  }

  /** Every script finds the core where it stopped, so a resume waits for the last of them. */
  private async runScripts(processor: Processor, hit: readonly Slot[]): Promise<void> {
    const scripts = hit.flatMap(({ script }) => script ?? []);
    // A script that resumes would take a step by source past the place that it is waiting at.
    const isAwaited = processor.isStepping && processor.destinations.has(processor.stop?.pc ?? -1n);
    const last = isAwaited ? undefined : scripts.pop();
    const outer = this.hold;
    const hold = outer ?? { isResumeOwed: false };
    try {
      this.hold = hold;
      for (const script of scripts) await script.run();
    } finally {
      this.hold = outer;
    }
    await last?.run();
    if (!hold.isResumeOwed || this.state !== 'DEBUG') return;
    if (isAwaited) processor.stop &&= { ...processor.stop, slot: undefined };
    else await this.resume(processor);
  }
}
