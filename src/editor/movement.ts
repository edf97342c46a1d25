import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DeviceError } from '../device/common/errors.js';
import { MAX_TIMEOUT_MS } from '../device/common/waiting.js';
import { stepBackByLine } from '../device/debug/stepping/back-step.js';
import { type SourceStep, stepBySource } from '../device/debug/stepping/source-steps.js';
import type { Core } from '../device/target/core.js';
import { Interrupted } from '../interp/values/completion.js';
import type { Handlers } from './client.js';
import type { Debuggee } from './debuggee.js';
import type { Stops } from './stops.js';
import type { Threads } from './threads.js';

type StepArguments = Pick<Dap.NextArguments, 'threadId' | 'granularity'>;

async function isByLine(core: Core, { granularity }: StepArguments): Promise<boolean> {
  return granularity !== 'instruction' && core.firmware?.lines.current(await core.pc()) !== undefined;
}

/** Running, stepping and pausing. A request is answered at once, and its end is reported as a stop. */
export class Movement {
  private interruption = new AbortController();
  private latest: Promise<void> = Promise.resolve();

  readonly handlers: Handlers = {
    continue: ({ threadId }: Dap.ContinueArguments) => {
      const core = this.coreToMove(threadId);
      this.start(core, 'cmd run', () => core.control.resume());
      return { allThreadsContinued: true };
    },
    reverseContinue: ({ threadId }: Dap.ReverseContinueArguments) => {
      const core = this.coreToMove(threadId);
      this.start(core, 'cmd runback', () => core.control.resumeBackward());
    },
    next: (args: StepArguments) => this.step('next', args),
    stepIn: (args: StepArguments) => this.step('line', args),
    stepOut: (args: StepArguments) => this.step('fin', args),
    stepBack: (args: StepArguments) => {
      const core = this.coreToStep(args.threadId);
      this.start(core, 'cmd back', async (signal) =>
        (await isByLine(core, args)) ? stepBackByLine(core, signal) : core.control.stepBack(1, signal),
      );
    },
  };

  constructor(
    private readonly debuggee: Debuggee,
    private readonly stops: Stops,
    private readonly threads: Threads,
  ) {
    debuggee.signal.addEventListener('abort', () => this.interruption.abort(debuggee.signal.reason));
  }

  /** Moves the core once the request has been answered, since the stop must not come before the answer. */
  start(core: Core, name: string, move: (signal: AbortSignal) => Promise<void>): void {
    const { debuggee, stops, latest } = this;
    const { signal } = this.interruption;
    stops.assumeRunning();
    this.latest = stops.hold(async () => {
      await Promise.all([latest, nextTurn()]);
      await debuggee.run(core, name, 'link', () => move(signal), signal).catch((error) => debuggee.report(error));
    });
  }

  /** Ends a step that is under way. Resolves once its temporary breakpoints are out. */
  interrupt(): Promise<void> {
    this.interruption.abort(new Interrupted());
    if (!this.debuggee.signal.aborted) this.interruption = new AbortController();
    return this.latest;
  }

  pause(): void {
    const { firstCore } = this.debuggee;
    const reason = firstCore.target.backend.execution?.cannotInterrupt;
    if (reason) throw new DeviceError('UNSUPPORTED', `cannot pause: ${reason}; set a breakpoint before running`);
    void this.interrupt();
    this.start(firstCore, 'cmd halt', () => firstCore.control.halt());
  }

  private coreToMove(threadId: number): Core {
    const { core } = this.threads.thread(threadId);
    this.debuggee.signal.throwIfAborted();
    if (core.target.backend.execution) return core;
    throw new DeviceError('UNSUPPORTED', `${core.target.name} cannot run; it can only be looked at`);
  }

  private coreToStep(threadId: number): Core {
    const core = this.coreToMove(threadId);
    if (this.threads.thread(threadId).task === undefined) return core;
    throw new DeviceError('STATE', 'that task is not running; step out to wait for it, or set a breakpoint in it');
  }

  /** A step has no deadline, since the user can see that it goes on, and can pause it. */
  private step(kind: SourceStep, args: StepArguments): void {
    const thread = this.threads.thread(args.threadId);
    const core = kind === 'fin' ? this.coreToMove(args.threadId) : this.coreToStep(args.threadId);
    this.start(core, `cmd ${kind}`, async (signal) => {
      await core.control.requireHalted();
      await this.threads.select({ thread, level: 0 });
      if (kind === 'fin' || (await isByLine(core, args))) return stepBySource(core, kind, MAX_TIMEOUT_MS, signal);
      const pc = await core.pc();
      const instruction = kind === 'next' ? core.firmware?.code.at(pc) : undefined;
      await core.control.step(1, signal);
      const isInCall = instruction?.flow === 'call' && core.control.stop?.pc !== pc + BigInt(instruction.size);
      if (isInCall && core.control.stop?.reason === 'step') await stepBySource(core, 'fin', MAX_TIMEOUT_MS, signal);
    });
  }
}
