import { Signal } from '../backend/stop-event.js';
import type { Halt, MockCore, Outcome, Triggers } from './mock-core.js';
import { TriggerTable } from './trigger-table.js';

/** The core runs this many instructions and then lets the event loop turn. */
const INSTRUCTIONS_PER_SLICE = 20_000;
/** Hooks that never really wait do not let it turn, so it is given a turn this often. */
const MS_BETWEEN_TURNS = 2;

interface SimulationListener {
  halted(halt: Halt, wasStep: boolean): void;
  printed(bytes: Buffer): void;
  /** What was printed is still on its way, and the core is to wait for a `wake`. */
  isBehind(): boolean;
}

/** One resume or step, from its start to its halt. */
interface Run {
  readonly isStep: boolean;
  readonly isBackward: boolean;
  readonly triggers: Triggers;
  /** How the last slice ended. */
  outcome: Outcome;
  /** No slice is due until a `wake`. */
  isParked: boolean;
}

function signalled(signal: number): Halt {
  return { kind: 'signal', signal };
}

/** A core that runs in the background, a slice at a time. */
export class Simulation {
  readonly triggers: TriggerTable;
  lastHalt = signalled(Signal.trap);
  private run: Run | undefined;
  private nextSlice: NodeJS.Immediate | undefined;
  private lastTurn = 0;

  constructor(
    readonly core: MockCore,
    private readonly listener: SimulationListener,
  ) {
    this.triggers = new TriggerTable(core);
  }

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  /** The first slice runs at once, so a stop that is near does not depend on timing. */
  resume(): void {
    this.start(false, this.triggers);
  }

  step(how?: 'past breakpoints'): void {
    this.start(true, how ? { breakpoints: new Set(), watchpoints: this.triggers.watchpoints } : this.triggers);
  }

  /** For a core that can go backwards. */
  reverse(isStep: boolean): void {
    this.start(isStep, this.triggers, true);
  }

  interrupt(): void {
    const { run } = this;
    // A watchpoint's stop may be waiting for the hook of the same write.
    if (run) this.halt(typeof run.outcome === 'object' ? run.outcome : signalled(Signal.interrupt), false);
  }

  /** Something has happened that may let the core go on. */
  wake(): void {
    if (this.run?.isParked) this.advance(this.run);
  }

  /** Stops without a word. */
  freeze(): void {
    clearImmediate(this.nextSlice);
    this.run = undefined;
  }

  private start(isStep: boolean, triggers: Triggers, isBackward = false): void {
    this.freeze();
    this.run = { isStep, isBackward, triggers, outcome: 'stalled', isParked: false };
    this.advance(this.run);
  }

  private advance(run: Run): void {
    const { core } = this;
    run.isParked = this.listener.isBehind();
    if (run.isParked) return;
    if (!core.hooks.isBusy) run.outcome = this.runSlice(run);
    const printed = core.uart?.takeOutput();
    if (printed) this.listener.printed(printed);
    if (core.hooks.isBusy) void this.awaitHooks(run);
    else if (!this.isOver(run)) this.advanceLater(run);
  }

  private runSlice({ isStep, isBackward, triggers }: Run): Outcome {
    const { core } = this;
    if (isBackward) return isStep ? core.reversal?.step() : core.reversal?.run(triggers);
    return core.run(isStep ? 1 : INSTRUCTIONS_PER_SLICE, triggers, isStep);
  }

  private advanceLater(run: Run): void {
    this.nextSlice = setImmediate(() => {
      this.lastTurn = performance.now();
      this.advance(run);
    });
  }

  private async awaitHooks(run: Run): Promise<void> {
    // The packet that began the run is answered first.
    await undefined;
    const hasSucceeded = await this.core.hooks.serve();
    if (this.run !== run) return;
    if (!hasSucceeded) return this.halt(signalled(Signal.stop), run.isStep);
    if (this.isOver(run)) return;
    if (performance.now() - this.lastTurn < MS_BETWEEN_TURNS) this.advance(run);
    else this.advanceLater(run);
  }

  /** Halts if the last slice calls for that. True if no further slice is due. */
  private isOver(run: Run): boolean {
    const { outcome, isStep } = run;
    if (typeof outcome === 'object') this.halt(outcome, isStep);
    else if (isStep && outcome === undefined) this.halt(signalled(Signal.trap), true);
    run.isParked = outcome === 'asleep';
    return this.run !== run || run.isParked;
  }

  private halt(halt: Halt, wasStep: boolean): void {
    this.freeze();
    this.lastHalt = halt;
    this.listener.halted(halt, wasStep);
  }
}
