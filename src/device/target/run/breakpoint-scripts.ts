import { DeviceError } from '../../common/errors.js';
import type { Lock } from '../../common/lock.js';
import type { Breakpoint } from '../breakpoint-table.js';
import type { HaltRequests } from './halt-request.js';
import { act } from './hits.js';
import type { Processor } from './processor.js';

/** A script that waits for the core may see it hit a breakpoint, whose script waits too. */
const MAX_NESTED_SCRIPTS = 100;

/** Runs the `-do` scripts of the breakpoints that were hit. */
export class BreakpointScripts {
  /** While a script runs: the pc at its start, and the destinations of the command that it interrupted. */
  private start: { readonly pc: bigint | undefined; readonly destinations: ReadonlySet<bigint> } | undefined;

  constructor(
    private readonly lock: Lock,
    private readonly halts: HaltRequests,
    /** Carries out a resume that was deferred. `endsStep`: the core is at the destination of a source step. */
    private readonly finish: (processor: Processor, endsStep: boolean) => Promise<void>,
  ) {}

  /** Scripts may step and wait. The lock is reserved, so that no other command mistakes their stops for its own. */
  async run(processor: Processor, hit: readonly Breakpoint[]): Promise<void> {
    const scripts = hit.flatMap((each) => (each.script ? () => act(each, each.script) : []));
    if (scripts.length === 0) return;
    if (this.lock.reservations >= MAX_NESTED_SCRIPTS)
      throw new DeviceError(
        'STATE',
        `${MAX_NESTED_SCRIPTS} -do scripts are each waiting for the core; end the script with "cmd run", and wait outside it`,
      );
    const outer = this.start;
    this.start = { pc: processor.stop?.pc, destinations: processor.destinations };
    try {
      await this.lock.reserve(() => this.runInOrder(processor, scripts));
    } finally {
      this.start = outer;
    }
  }

  /** A script has itself moved the core to a waiting command's destination. That stop must not be stepped over. */
  async haveArrived(processor: Processor): Promise<boolean> {
    const { start } = this;
    const pc = start?.destinations === processor.destinations ? await processor.pc() : undefined;
    return pc !== undefined && pc !== start?.pc && processor.destinations.has(pc);
  }

  /** Each script must find the core where it stopped, so a resume is deferred until the last one. */
  private async runInOrder(processor: Processor, scripts: (() => Promise<unknown>)[]): Promise<void> {
    // A resume would carry a source step past its destination.
    const endsStep = processor.isStepping && processor.destinations.has(processor.stop?.pc ?? -1n);
    const last = endsStep ? undefined : scripts.pop();
    const request = await this.halts.during(async () => {
      for (const script of scripts) await script();
    });
    await last?.();
    if (request.isResumeDeferred) await this.finish(processor, endsStep);
  }
}
