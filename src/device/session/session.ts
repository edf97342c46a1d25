import { type LiveLines, NO_LIVE_LINES } from '../../commands/framework/progress.js';
import { perform } from '../backend/replay/recording.js';
import { DeviceError, quote } from '../common/errors.js';
import type { Core } from '../target/core.js';
import { Target, type TargetObserver } from '../target/target.js';
import { Recordings } from './recordings.js';
import { RunningActions } from './running-actions.js';
import type { TargetSpec } from './spec.js';

export const DEFAULT_TIMEOUT_MS = 10_000;

/** The targets that are connected, and the numbers by which the user knows their cores. */
export class Session {
  readonly cores = new Map<number, Core>();
  readonly actions = new RunningActions();
  /** The shell replaces this, to show the progress of long commands. */
  liveLines = (): LiveLines => NO_LIVE_LINES;
  /** The shell puts here what a target has met with between commands. The next command on it finds that out itself. */
  readonly unnoticed = new Map<Target, unknown>();
  /** Settles once the commands that were interrupted have put their targets in order. */
  windingDown: Promise<unknown> = Promise.resolve();

  constructor(
    /** The console adds to this, to hear of stops. */
    readonly observer: TargetObserver = {},
    /** The deadline of a wait that is given none. */
    readonly timeoutMs = DEFAULT_TIMEOUT_MS,
    /** The files of every target that names none. */
    private readonly files: Pick<TargetSpec, 'elf' | 'svd'> = {},
    private readonly recordings: Pick<Recordings, 'attach'> = new Recordings(),
  ) {}

  /** Returns the new cores' numbers, which follow the highest in use. */
  async connect(spec: TargetSpec, signal?: AbortSignal): Promise<number[]> {
    const { elf = this.files.elf, svd = this.files.svd } = spec;
    const recorded = await this.recordings.attach({ ...spec, elf, svd });
    const { cores } = await perform(recorded.recording, 'call', 'connect', () =>
      Target.connect(recorded, this.observer, signal),
    );
    const first = Math.max(-1, ...this.cores.keys()) + 1;
    for (const [index, core] of cores.entries()) this.cores.set(first + index, core);
    return cores.map((_, index) => first + index);
  }

  requireTarget(): void {
    if (this.cores.size > 0) return;
    throw new DeviceError(
      'USAGE',
      'no target; give one with --target SPEC, PMEMSH_TARGET or "connect SPEC", such as /dev/ttyACM0 or mock',
    );
  }

  core(name: string): Core {
    this.requireTarget();
    const core = /^\d+$/.test(name) ? this.cores.get(Number(name)) : undefined;
    if (core) return core;
    throw new DeviceError(
      'USAGE',
      `no core ${quote(name)}; write "pmem CORE SUBCOMMAND" with one of ${[...this.cores.keys(), 'all'].join(', ')}`,
    );
  }

  get targets(): Target[] {
    return [...new Set([...this.cores.values()].map(({ target }) => target))];
  }

  /** Does the work of the command `name` on a target, as a step of its recording if it has one. */
  perform<T>(target: Target, name: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    return perform(target.spec.recording, this.actions.has(signal) ? 'action' : 'call', name, work);
  }

  /** The same in the target's turn, which a breakpoint's action has already. */
  performInTurn<T>(target: Target, name: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    return this.perform(target, name, signal, () =>
      this.actions.shareTurn(signal, target) ? work() : target.turns.take(work),
    );
  }

  numberOf(core: Core): number | undefined {
    return [...this.cores].find(([, each]) => each === core)?.[0];
  }

  async disconnect(target: Target): Promise<void> {
    try {
      await perform(target.spec.recording, 'call', 'disconnect', () => {
        this.actions.cancel(target);
        return target.close();
      });
    } finally {
      this.unnoticed.delete(target);
      for (const [number, core] of this.cores) if (core.target === target) this.cores.delete(number);
    }
  }

  /** Disconnects every target, and returns what went wrong in doing so or had not been told yet. */
  async close(): Promise<unknown[]> {
    const outcomes = await Promise.allSettled(this.targets.map((target) => this.disconnect(target)));
    return outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
  }
}
