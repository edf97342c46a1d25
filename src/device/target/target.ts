import type { Architecture } from '../arch/architecture.js';
import type { Backend, Passthrough } from '../backend/backend.js';
import { architectureOf, type TargetDescription } from '../backend/description.js';
import type { MemoryRegion } from '../backend/memory-map.js';
import { DeviceError, isDeviceError, quote } from '../common/errors.js';
import type { Lock } from '../common/lock.js';
import type { Clock } from '../common/waiting.js';
import type { ByteOrder } from '../common/words.js';
import { BreakpointSites } from './breakpoint-sites.js';
import { readOnly } from './capabilities.js';
import { Patches } from './patches.js';
import { RunControl, type RunListener } from './run/run-control.js';
import { type HostCalls, Stepper } from './run/stepper.js';

export interface TargetListener extends RunListener {
  /** The firmware is about to start afresh. */
  wasReset(): void;
}

interface TargetOptions {
  /** Its address, as the user wrote it. */
  readonly name: string;
  readonly backend: Backend;
  /** Overrides the architecture's. */
  readonly byteOrder: ByteOrder | undefined;
  readonly clock: Clock;
  readonly lock: Lock;
  readonly calls: HostCalls;
  readonly listener: TargetListener;
}

/** What the cores of one chip share. Callers hold its lock. */
export class Target {
  readonly name: string;
  readonly backend: Backend;
  readonly description: TargetDescription;
  readonly memoryMap: readonly MemoryRegion[];
  readonly architecture: Architecture;
  readonly byteOrder: ByteOrder;
  readonly clock: Clock;
  readonly patches: Patches;
  readonly sites: BreakpointSites;
  readonly control: RunControl;
  /** Restores what a reset overwrites. */
  afterReset: (() => Promise<void>) | undefined;
  private readonly listener: TargetListener;

  constructor({ name, backend, byteOrder, clock, lock, calls, listener }: TargetOptions) {
    const { execution, breakpoints } = backend;
    this.name = name;
    this.backend = backend;
    this.description = backend.description;
    this.memoryMap = backend.memoryMap;
    this.architecture = architectureOf(backend.description);
    this.byteOrder = byteOrder ?? backend.saved?.byteOrder ?? this.architecture.byteOrder;
    this.clock = clock;
    this.listener = listener;
    this.patches = new Patches(backend.cores[0].memory, this.architecture.breakInstructions, this.byteOrder);
    this.sites = new BreakpointSites(breakpoints, this.patches);
    this.control = new RunControl({
      running: execution && { execution, stepper: new Stepper(execution, breakpoints, this.sites, calls, clock) },
      stopsBeforeAccess: breakpoints?.stopsBeforeAccess || this.architecture.stopsBeforeAccess,
      breakOffset: {
        bytes: this.architecture.pcAfterBreak,
        includesSoftware: breakpoints?.stopsAfterBreakInstruction ?? false,
      },
      sites: this.sites,
      lock,
      clock,
      calls,
      listener,
    });
  }

  warn(message: string): void {
    this.listener.warn(message);
  }

  /** If the link was lost and is back, connects again and restores the breakpoints. Otherwise throws the loss again. */
  async reconnect(signal?: AbortSignal, waitMs?: number): Promise<void> {
    const { control, name } = this;
    if (control.state !== 'OFFLINE') return;
    const loss = control.takeFailure();
    const isSame = await this.backend.link?.reconnect(signal, waitMs).catch((error: unknown) => {
      throw isDeviceError(error, 'LINK') ? loss : error;
    });
    if (isSame === undefined) throw loss;
    if (!isSame)
      throw new DeviceError('LINK', `another kind of target is now at ${name}; disconnect, and connect to it afresh`);
    control.comeOnline();
    await this.sites.restore();
    this.warn(`${name} was lost and is back: halted, with its breakpoints`);
  }

  async reset(): Promise<void> {
    const { backend, control, sites } = this;
    const { reset, execution, name } = backend;
    if (!execution) throw readOnly('reset');
    if (!reset)
      throw new DeviceError('UNSUPPORTED', `cannot reset: the ${name} stub has no way to; reset the target by hand`);
    await execution.revive().catch((error: DeviceError) => control.goOffline(error));
    await this.reconnect();
    await control.halt();
    // A reset may clear the comparators, or reload the code.
    const refusal = await sites.without(sites.all, async () => {
      const answer = await reset.resetAndHalt();
      if (!answer) await this.afterReset?.();
      return answer;
    });
    if (refusal)
      throw new DeviceError('UNSUPPORTED', `cannot reset: ${refusal}; see "monitor help" for the stub's own way`);
    this.listener.wasReset();
    await control.restart();
  }

  /** Runs one of the stub's own commands, and returns what it prints. */
  async monitor(line: string): Promise<string> {
    const { output, refusal } = await this.passthrough.monitor(line);
    if (!refusal) return output;
    const said = output.trim() ? `, saying ${quote(output.trim())}` : '';
    throw new DeviceError(
      'UNSUPPORTED',
      `monitor command ${quote(line)} failed: ${refusal}${said}; try "monitor help"`,
    );
  }

  /** Sends the user's own request, and returns the reply. */
  async sendRaw(request: string): Promise<string> {
    const { passthrough, sites } = this;
    const { dropsBreakpoints } = passthrough.inspect(request);
    return sites.without(dropsBreakpoints ? sites.all : [], () => passthrough.send(request));
  }

  private get passthrough(): Passthrough {
    const { passthrough } = this.backend;
    if (passthrough) return passthrough;
    throw new DeviceError('UNSUPPORTED', `${this.name} has no stub to send that to; connect to a live target`);
  }
}
