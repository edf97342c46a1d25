import type { Halt, Outcome, Triggers } from '../../mock-core.js';
import type { Uart } from '../../uart.js';
import { type Machine, type Moment, NEVER } from '../machine.js';
import { PAGE_SIZE, type SavedPages } from '../storage.js';
import type { SavedState } from './saved-state.js';

/** In steps' worth of work: some milliseconds, which is what going back then takes. */
const WORK_BETWEEN_CHECKPOINTS = 300_000;
const BYTES_PER_INPUT = 250;
const BYTES_PER_PAGE = PAGE_SIZE + 250;

/** Something from outside the chip: a debugger's write, a hook's answer, a byte for the UART. */
export interface Input {
  readonly apply: () => void;
  /** It is part of the next move, and is not seen by one who stops before that. */
  readonly isEarly?: boolean;
  /** The run had halted here, and a replay does so too. */
  readonly halt?: Halt;
  /** Of the data that it carries. */
  readonly size?: number;
}

interface Checkpoint extends Moment {
  readonly state: SavedState;
  /** As they were then: those that were written before the next checkpoint. */
  readonly pages: SavedPages;
  /** How many inputs came before it. */
  inputs: number;
}

function isBefore(one: Moment, other: Moment): boolean {
  return (one.position - other.position || one.cycle - other.cycle) < 0;
}

/**
 * A machine's past: checkpoints, and the inputs since the first. Any moment is reached by running from the checkpoint
 * before it. Checkpoints are never later than the machine, and are made again as it goes forward.
 */
export class History {
  /** The oldest part is dropped to stay within this many bytes. */
  maxBytes = 40 * 2 ** 20;
  private checkpoints: Checkpoint[] = [];
  private inputs: (Input & Moment)[] = [];
  /** How many inputs the machine has had. */
  private applied = 0;
  /** How far the machine had come, while it is further back. */
  private present: Moment | undefined;
  private workSinceCheckpoint = 0;
  /** Of the inputs, and of all checkpoints but the last one's pages. */
  private bytes = 0;

  constructor(
    private readonly machine: Machine,
    private readonly uart: Uart,
  ) {}

  get isInPast(): boolean {
    return this.present !== undefined;
  }

  /** Undefined until the machine has run. */
  get start(): Moment | undefined {
    return this.checkpoints[0];
  }

  clear(): void {
    this.checkpoints = [];
    this.inputs = [];
    this.applied = this.bytes = 0;
    this.present = this.machine.storage.saved = undefined;
  }

  /** History starts here, unless it has started. */
  begin(): void {
    if (!this.start) this.addCheckpoint();
  }

  /** Applies and records it. In the past, this cuts off the future. */
  input(input: Input): void {
    if (this.present) this.cutOff();
    if (this.start) {
      this.applied = this.inputs.push({ ...input, ...this.machine.moment });
      this.bytes += BYTES_PER_INPUT + (input.size ?? 0);
      this.workSinceCheckpoint += (BYTES_PER_INPUT + (input.size ?? 0)) / 10;
    }
    input.apply();
    this.machine.settle();
    this.checkpointIfDue();
  }

  /** Runs the machine at the present. */
  record(until: Moment, triggers: Triggers, work: number): Outcome | 'arrived' {
    const { executor } = this.machine;
    this.checkpointIfDue();
    executor.work = work;
    const outcome = this.machine.run(until, triggers);
    this.workSinceCheckpoint += work - executor.work;
    return outcome;
  }

  /**
   * Runs it in the past, up to the target or the present. It stops for the same reasons as at first, apart from hooks.
   * With `isWhole`, the early inputs at the target are applied too.
   */
  replay(target: Moment, triggers: Triggers, work: number, isWhole = false): Outcome | 'arrived' {
    const { machine, present = NEVER } = this;
    const end = target.position >= present.position && !isWhole ? present : target;
    let outcome: Outcome | 'arrived' = 'arrived';
    for (let left = work; outcome === 'arrived'; left = machine.executor.work) {
      const hasArrived = machine.hasReached(end);
      this.applyInputs(!hasArrived || isWhole || end === present);
      if (hasArrived) break;
      const next = this.inputs[this.applied];
      outcome = this.record(next && isBefore(next, end) ? next : end, triggers, left);
      if (outcome === 'arrived' && next?.halt && machine.hasReached(next) && !machine.hasReached(end))
        outcome = next.halt;
    }
    this.applyInputs(false);
    // It was printed the first time.
    this.uart.takeOutput();
    // Only a peripheral that keeps state out of history's reach can make a replay wait for something.
    const isLost = outcome === 'asleep' || outcome === 'stalled';
    if (isLost || (end === present && outcome === 'arrived')) this.cutOff();
    return isLost ? 'arrived' : outcome;
  }

  /** Goes to the last checkpoint before the moment. If there is none, this goes to the first and returns false. */
  rewindBefore(moment: Moment): boolean {
    const { machine, checkpoints } = this;
    this.present ??= machine.moment;
    const index = checkpoints.findLastIndex((checkpoint) => isBefore(checkpoint, moment));
    while (checkpoints.length > Math.max(index, 0) + 1) {
      const { pages, state } = checkpoints.pop() as Checkpoint;
      machine.storage.restore(pages);
      this.bytes -= state.size + BYTES_PER_PAGE * (checkpoints.at(-1) as Checkpoint).pages.size;
    }
    const { pages, state, inputs } = checkpoints.at(-1) as Checkpoint;
    machine.storage.restore(pages);
    machine.storage.saved = pages;
    machine.restore(state);
    this.uart.takeOutput();
    this.applied = inputs;
    this.workSinceCheckpoint = 0;
    return index >= 0;
  }

  addCheckpoint(): void {
    const { machine, checkpoints } = this;
    const checkpoint = { ...machine.moment, state: machine.save(), pages: new Map(), inputs: this.applied };
    this.bytes += checkpoint.state.size + BYTES_PER_PAGE * (checkpoints.at(-1)?.pages.size ?? 0);
    checkpoints.push(checkpoint);
    machine.storage.saved = checkpoint.pages;
    machine.port.writable.clear();
    this.workSinceCheckpoint = 0;
    if (!this.present) while (this.bytes > this.maxBytes && checkpoints.length > 2) this.dropOldest();
  }

  private checkpointIfDue(): void {
    if (this.start && this.workSinceCheckpoint >= WORK_BETWEEN_CHECKPOINTS) this.addCheckpoint();
  }

  private applyInputs(includesEarly: boolean): void {
    const { machine, inputs } = this;
    for (let next = inputs[this.applied]; next && machine.hasReached(next); next = inputs[this.applied]) {
      if (next.isEarly && !includesEarly) return;
      this.applied++;
      next.apply();
      machine.settle();
    }
  }

  private cutOff(): void {
    this.forget(this.inputs.splice(this.applied));
    this.present = undefined;
  }

  private dropOldest(): void {
    const { state, pages } = this.checkpoints.shift() as Checkpoint;
    const count = (this.checkpoints[0] as Checkpoint).inputs;
    this.bytes -= state.size + BYTES_PER_PAGE * pages.size;
    if (count === 0) return;
    this.forget(this.inputs.splice(0, count));
    this.applied -= count;
    for (const checkpoint of this.checkpoints) checkpoint.inputs -= count;
  }

  private forget(inputs: readonly Input[]): void {
    for (const { size = 0 } of inputs) this.bytes -= BYTES_PER_INPUT + size;
  }
}
