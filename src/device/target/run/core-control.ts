import { DeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import type { Site } from '../../firmware/firmware.js';
import type { BreakpointSite, BreakpointSites } from '../breakpoint-sites.js';
import type { Breakpoint, Choices } from '../breakpoint-table.js';
import type { Selection } from '../selection.js';
import type { Stop } from '../stop.js';
import type { Processor } from './processor.js';
import type { CoreState, RunControl } from './run-control.js';

function at(pc: bigint | undefined): string {
  return pc === undefined ? '' : ` at ${hex(pc)}`;
}

/** Run control as commands use it, for one core. Callers hold the target's lock. */
export class CoreControl {
  constructor(
    private readonly run: RunControl,
    private readonly processor: Processor,
    private readonly sites: BreakpointSites,
    private readonly breakpointAt: (address: bigint) => Promise<Choices>,
  ) {
    run.add(processor);
  }

  get state(): CoreState {
    return this.run.state;
  }

  get isHalted(): boolean {
    return this.run.isHalted;
  }

  /** The last stop, if it is known without asking the target. */
  get stop(): Stop | undefined {
    return this.processor.stop;
  }

  /** The task and frame that commands look at. It lasts until the core moves. */
  get selection(): Selection {
    return this.processor.selection;
  }

  select(selection: Selection): void {
    this.processor.selection = selection;
  }

  lastStop(): Promise<Stop> {
    return this.run.lastStop(this.processor);
  }

  async requireHalted(): Promise<void> {
    const state = await this.run.settledState();
    this.run.throwIfFailed();
    if (state === 'RUNNING')
      throw new DeviceError('STATE', 'the core is running; stop it with "cmd halt", or "wait" for a stop');
    if (!this.isHalted) this.refuseIfExited();
  }

  /** Resumes every core of the target. `hasJumped`: this one was put where it is, so a breakpoint there is hit. */
  async resume(hasJumped = false): Promise<void> {
    if ((await this.run.settledState()) === 'RUNNING') return;
    await this.requireHalted();
    this.refuseIfExited();
    await this.run.resume(this.processor, hasJumped);
  }

  halt(): Promise<void> {
    return this.run.halt();
  }

  async step(count: number, signal?: AbortSignal): Promise<void> {
    if (count === 0) return;
    this.refuseIfExited();
    await this.run.step(this.processor, count, signal);
  }

  /**
   * One instruction, for a source step that has no breakpoint to run to. Unlike `step`, it honours a breakpoint where
   * it lands: the stop then has that slot.
   */
  async stepAsIfRunning(signal?: AbortSignal): Promise<Stop> {
    const { processor } = this;
    await this.step(1, signal);
    const stop = await this.lastStop();
    if (stop.reason !== 'step' || stop.pc === undefined || !(await processor.isWantedHere())) return stop;
    const outer = processor.destinations;
    // As a destination, the core stays here even if the condition is false or the script resumes.
    processor.destinations = new Set([stop.pc]);
    try {
      await this.run.hitInPlace(processor);
    } finally {
      processor.destinations = outer;
    }
    const hit = await this.lastStop();
    return hit.reason === 'breakpoint' && hit.slot === undefined ? stop : hit;
  }

  resumeBackward(): Promise<void> {
    return this.run.resumeBackward(this.processor);
  }

  stepBack(count: number, signal?: AbortSignal): Promise<void> {
    return this.run.stepBack(this.processor, count, signal);
  }

  stepUnseen(): Promise<void> {
    return this.run.stepUnseen(this.processor);
  }

  /** Undefined if the core is still running after `ms`. */
  async waitForStop(ms: number, signal?: AbortSignal): Promise<Stop | undefined> {
    await this.run.letRun(ms, signal);
    await this.run.recoverLostStop();
    this.run.throwIfFailed();
    return this.state === 'RUNNING' ? undefined : this.lastStop();
  }

  /** As `waitForStop`, but a timeout is an error. */
  async requireStop(ms: number, signal?: AbortSignal): Promise<Stop> {
    const stop = await this.waitForStop(ms, signal);
    if (stop) return stop;
    throw new DeviceError(
      'TIMEOUT',
      `no stop within ${ms} ms, and the core is still running; see where it is with "cmd halt", or raise -timeout`,
    );
  }

  /** Runs `action` on a halted core. A running one is halted and then resumed, unless it stopped by itself. */
  async whileHalted<T>(action: () => Promise<T>): Promise<T> {
    await this.run.settledState();
    return this.sample(action);
  }

  /** As `whileHalted`, without waiting for a stop that may be on its way. That would allow 20 samples a second. */
  sample<T>(action: () => Promise<T>): Promise<T> {
    return this.run.pauseFor(this.processor, action);
  }

  /**
   * Runs until the core reaches one of the addresses, or stops for another reason. A timeout is an error. The core is
   * left halted in every case, because only then can the temporary breakpoints be removed.
   */
  runToAny(pointers: readonly bigint[], timeoutMs: number, signal?: AbortSignal, hasJumped = false): Promise<Stop> {
    return this.runWithDestinations(pointers, timeoutMs, signal, () => this.resume(hasJumped));
  }

  /** The same, backwards. */
  runBackTo(pointer: bigint, timeoutMs: number, signal?: AbortSignal): Promise<Stop> {
    return this.runWithDestinations([pointer], timeoutMs, signal, () => this.resumeBackward());
  }

  private async runWithDestinations(
    pointers: readonly bigint[],
    timeoutMs: number,
    signal: AbortSignal | undefined,
    resume: () => Promise<void>,
  ): Promise<Stop> {
    const { processor } = this;
    // A breakpoint's script may call this in the middle of another command's run.
    const outer = processor.destinations;
    const temporary: BreakpointSite[] = [];
    let stop: Stop | undefined;
    try {
      for (const pointer of pointers)
        temporary.push(await processor.breakpoints.acquireOneOf(await this.breakpointAt(pointer)));
      processor.destinations = new Set(temporary.map(({ address }) => address));
      stop = await this.run.despiteHaltRequest(async () => {
        await resume();
        return this.waitForStop(timeoutMs, signal);
      });
    } finally {
      await this.haltAndRelease(temporary, outer);
    }
    const { pc } = await this.lastStop();
    if (stop || temporary.some(({ address }) => address === pc)) return this.lastStop();
    const missed = `did not reach ${temporary.map(({ address }) => hex(address)).join(' or ')} within ${timeoutMs} ms`;
    throw new DeviceError('TIMEOUT', `${missed}, and is now halted${at(pc)}; check the location, or raise the timeout`);
  }

  /** As `runToAny`, but a stop elsewhere is an error too. */
  async runUntil(places: readonly Site[], timeoutMs: number, signal?: AbortSignal): Promise<void> {
    const addresses = places.map(({ address }) => address);
    const stop = await this.runToAny(addresses, timeoutMs, signal);
    const site = places.find(({ address }) => address === stop.pc);
    if (!site) {
      const missed = `did not reach ${addresses.map((address) => hex(address)).join(' or ')}`;
      throw new DeviceError('STATE', `${missed}: stopped${at(stop.pc)} (${stop.reason}); see "why"`);
    }
    this.processor.stop = { ...stop, site };
  }

  /** Announces the moves of `work` as one step. It returns where it ended, or undefined if another stop cut it short. */
  async asOneStep(work: () => Promise<(Site & Pick<Stop, 'value'>) | undefined>): Promise<void> {
    const { processor } = this;
    const wasStepping = processor.isStepping;
    processor.isStepping = true;
    try {
      const site = await work();
      if (site) processor.stop = { reason: 'step', pc: site.address, site, value: site.value };
    } finally {
      processor.isStepping = wasStepping;
    }
    this.run.announce(processor, await this.lastStop());
  }

  /**
   * For a call into the firmware. Of the user's breakpoints only those that print or have a script stay in, and none
   * that is waiting for this call. No stop is announced, and if the core ends where it began it keeps its last stop.
   */
  runUnseen<T>(work: () => Promise<T>): Promise<T> {
    const { breakpoints, watchpoints } = this.processor;
    const isLeftOut = ({ script, log, busy, isForFaults }: Breakpoint): boolean =>
      !(script || log) || busy > 0 || isForFaults === true;
    return this.run.unseen(this.processor, () =>
      breakpoints.without(isLeftOut, () => watchpoints.without(isLeftOut, work)),
    );
  }

  dropFrames(low: bigint, high: bigint): Promise<void> {
    return this.run.dropFrames(this.processor, low, high);
  }

  refuseIfExited(): void {
    if (this.state === 'EXITED')
      throw new DeviceError('STATE', 'the firmware has exited; start it again with "cmd reset"');
  }

  private async haltAndRelease(temporary: readonly BreakpointSite[], outer: ReadonlySet<bigint>): Promise<void> {
    try {
      await this.halt();
    } finally {
      this.processor.destinations = outer;
      // If the core cannot be halted they stay in. They are in no slot, so a hit just resumes.
      if (this.state !== 'RUNNING') await Promise.all(temporary.map((site) => this.sites.release(site)));
    }
  }
}
