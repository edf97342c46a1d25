import { DeviceError } from '../../common/errors.js';
import type { Stop } from '../stop.js';
import type { AllStop, CoreState } from './all-stop.js';
import type { Processor } from './processor.js';
import { isPlainStep } from './stepper.js';

/** How long after a resume a stop may still be on its way. */
const STOP_GRACE_MS = 50;
/** Looking into a stop takes a few requests, each with a deadline of its own. This only backs those up. */
const LOOK_DEADLINE_MS = 600_000;

/** One core's state, and the ways to change it. For whoever has the target's turn. */
export class RunControl {
  constructor(
    private readonly all: AllStop,
    private readonly processor: Processor,
  ) {}

  get state(): CoreState {
    return this.all.state;
  }

  /** Firmware that has exited by a call that we served still stands at that call, and can be looked at. */
  get isHalted(): boolean {
    const { state } = this;
    return state === 'IDLE' || state === 'DEBUG' || (state === 'EXITED' && this.all.parts.calls.hasServedExit);
  }

  /** The state, once a stop that follows hard on a resume has had time to arrive and be understood. */
  async settledState(): Promise<CoreState> {
    // With no grace left this still lets the event loop turn, or a script that polls would never see the stop.
    await this.letRun(this.all.resumedAt + STOP_GRACE_MS - this.all.parts.clock.now());
    return this.state;
  }

  throwIfFailed(): void {
    const { failure } = this.all;
    if (this.state !== 'OFFLINE') this.all.failure = undefined;
    if (failure) throw failure;
  }

  async requireHalted(): Promise<void> {
    const state = await this.settledState();
    this.throwIfFailed();
    if (state === 'RUNNING')
      throw new DeviceError('STATE', 'the core is running; stop it with "cmd halt", or "wait" for a stop');
    if (!this.isHalted) this.refuseIfExited();
  }

  /** Of a core that is not running. One with no reason of its own was halted by our connecting, or with another. */
  async lastStop(): Promise<Stop> {
    const { processor } = this;
    if (this.state === 'EXITED') processor.stop ??= this.all.processors.find(({ stop }) => stop)?.stop;
    processor.stop ??= { reason: 'halt', pc: await processor.pc() };
    return processor.stop;
  }

  /** Resumes every core of the target. */
  async resume(): Promise<void> {
    if ((await this.settledState()) === 'RUNNING') return;
    await this.requireHalted();
    this.refuseIfExited();
    await this.all.resume(this.processor);
  }

  /** Steps this core alone. Breakpoints on the way do not cut it short. A watchpoint or a fault does. */
  async step(count: number, signal?: AbortSignal): Promise<void> {
    const { all, processor } = this;
    this.refuseIfExited();
    processor.stop = undefined;
    all.enter('DEBUG');
    let reply = await all.parts.stepper.step(processor);
    for (let done = 1; done < count && isPlainStep(reply) && !signal?.aborted; done++)
      reply = await all.parts.stepper.step(processor);
    for (const slot of await all.conclude(processor, reply, true)) slot.hits++;
    this.throwIfFailed();
  }

  async halt(): Promise<void> {
    await this.interrupt();
    this.throwIfFailed();
  }

  /** Resolves to undefined if the core is still running after `ms`. */
  async waitForStop(ms: number, signal?: AbortSignal): Promise<Stop | undefined> {
    await this.letRun(ms, signal);
    if (this.state === 'RUNNING') {
      await this.all.parts.execution.recoverLostStop();
      await this.untilLookedInto();
    }
    this.throwIfFailed();
    return this.state === 'RUNNING' ? undefined : this.lastStop();
  }

  /** Runs `action` on a halted core. A running one is halted for it and resumed, unless it had reason to stop. */
  async whileHalted<T>(action: () => Promise<T>): Promise<T> {
    await this.settledState();
    return this.sample(action);
  }

  /** The same, without first allowing for a stop that is on its way. That would hold sampling to 20 a second. */
  async sample<T>(action: () => Promise<T>): Promise<T> {
    const cause = await this.interrupt();
    try {
      this.throwIfFailed();
      return await action();
    } finally {
      if (cause === 'our interrupt' && this.state === 'DEBUG') await this.all.continue(this.processor);
      else if (cause === 'a passing hit' && this.state === 'DEBUG') await this.all.resume(this.processor);
    }
  }

  /** The core is at its start, after a reset or a load. */
  async restart(): Promise<void> {
    this.processor.registers.forget();
    this.all.enter('IDLE');
    this.processor.stop = { reason: 'reset', pc: await this.processor.pc() };
  }

  private refuseIfExited(): void {
    if (this.state === 'EXITED')
      throw new DeviceError('STATE', 'the firmware has exited; start it again with "cmd reset"');
  }

  /** Halts the target, and tells what stopped it. */
  private async interrupt(): Promise<'our interrupt' | 'a passing hit' | 'its own'> {
    const { all } = this;
    if (this.state !== 'RUNNING') return 'its own';
    const outer = all.hold;
    const hold = outer ?? { isResumeOwed: false };
    all.hold = hold;
    try {
      while (this.state === 'RUNNING') {
        await all.parts.execution.interrupt();
        await this.untilLookedInto();
      }
    } finally {
      all.hold = outer;
    }
    if (hold.isResumeOwed) return 'a passing hit';
    return all.processors.every(({ stop }) => (stop?.reason ?? 'halt') === 'halt') ? 'our interrupt' : 'its own';
  }

  /** A stop that has arrived by the end of `ms` still counts. */
  async letRun(ms: number, signal?: AbortSignal): Promise<void> {
    const { changes, parts } = this.all;
    const end = parts.clock.now() + ms;
    for (let left = Math.max(ms, 0); this.state === 'RUNNING' && left >= 0; left = end - parts.clock.now() - 1)
      await parts.turns.standAside(changes.until(() => this.state !== 'RUNNING', left, signal));
    await this.untilLookedInto();
  }

  private async untilLookedInto(): Promise<void> {
    const { changes, parts, stopsSeen } = this.all;
    if (this.state !== 'RUNNING' || parts.execution.isRunning) return;
    await parts.turns.standAside(
      changes.until(() => this.all.stopsSeen > stopsSeen || this.state !== 'RUNNING', LOOK_DEADLINE_MS),
    );
  }
}
