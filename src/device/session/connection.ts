import type { Backend, BackendListener } from '../backend/backend.js';
import { DeviceError, isDeviceError } from '../common/errors.js';
import { Lock } from '../common/lock.js';
import { Notifier, REAL_CLOCK } from '../common/waiting.js';
import { hex } from '../common/words.js';
import type { FirmwareConsole } from '../services/console/console.js';
import { ConsoleInput } from '../services/console/input.js';
import { ConsoleOutput } from '../services/console/output.js';
import type { Rtt } from '../services/rtt.js';
import { RttChannels } from '../services/rtt-channels.js';
import type { Folder } from '../services/semihosting/folder.js';
import { Semihosting } from '../services/semihosting/semihosting.js';
import { Core } from '../target/core.js';
import type { CoreState } from '../target/run/run-control.js';
import type { Stop } from '../target/stop.js';
import { Target } from '../target/target.js';
import { openBackend } from './open-backend.js';
import type { TargetSpec } from './spec.js';

/** What a connection reports to its session. */
export interface ConnectionListener extends Pick<BackendListener, 'warn' | 'trace'> {
  resumed(connection: Connection): void;
  stopped(core: Core, stop: Stop): void;
  printed(connection: Connection, text: string): void;
  lost(connection: Connection, error: DeviceError): void;
  /** Returns whether the user has been told. */
  failed(connection: Connection, error: unknown): boolean;
}

/** The far end never sees the link close: the port keeps its modem lines up, or we end the server first. */
function closesUnnoticed({ address, settings }: TargetSpec): boolean {
  return !settings.hupcl || 'device' in address;
}

/** A target in use: its cores, its lock, and the services that run beside its firmware. */
export class Connection implements FirmwareConsole {
  readonly target: Target;
  readonly cores: readonly Core[];
  /** Held for each command and each stop, so that operations of several requests never interleave. */
  readonly lock = new Lock();
  readonly input: ConsoleInput;
  readonly rttChannels = new RttChannels(this, this.lock);
  private readonly semihosting: Semihosting;
  private isClosed = false;

  private constructor(
    readonly spec: TargetSpec,
    backend: Backend,
    readonly output: ConsoleOutput,
    folder: Folder | undefined,
    private readonly listener: ConnectionListener,
  ) {
    const coreAt = (index: number): Core => this.cores[index] as Core;
    this.input = new ConsoleInput(backend);
    this.semihosting = new Semihosting(coreAt, this, folder);
    backend.execution?.serveFileCalls(this.semihosting);
    this.target = new Target({
      name: spec.name,
      backend,
      byteOrder: spec.settings.endian,
      clock: output.changes.clock,
      lock: this.lock,
      calls: this.semihosting,
      listener: {
        resumed: (isUnseen) => {
          this.input.flush();
          if (!isUnseen) listener.resumed(this);
        },
        stopped: (index, stop) => {
          // Wakes any `expect`, which ends at a crash.
          output.changes.notify();
          listener.stopped(coreAt(index), stop);
        },
        failed: (error) => listener.failed(this, error),
        wasReset: () => {
          this.semihosting.restart();
          this.input.clear();
          this.rttChannels.dropInput();
        },
        warn: listener.warn,
      },
    });
    this.cores = backend.cores.map((access, index) => new Core(this.target, access, index));
  }

  /** Connecting halts the target. */
  static async open(spec: TargetSpec, listener: ConnectionListener, signal?: AbortSignal): Promise<Connection> {
    const { elf, svd, settings } = spec;
    // The files come first, so that a bad one leaves the target untouched.
    const firmware = elf === undefined ? undefined : await (await import('../firmware/firmware.js')).Firmware.load(elf);
    const device =
      svd === undefined ? undefined : await (await import('../firmware/svd/svd.js')).loadSvd(svd, listener.warn);
    const folder =
      settings.files === undefined
        ? undefined
        : new (await import('../services/semihosting/folder.js')).Folder(settings.files);
    const output = new ConsoleOutput(new Notifier(spec.recording ?? REAL_CLOCK));
    let connection: Connection | undefined;
    const backendListener: BackendListener = {
      printed: (bytes) => (connection ? connection.print(bytes) : void output.append(bytes)),
      lost: (error) => connection?.lose(error),
      warn: (message) => listener.warn(`${spec.name}: ${message}`),
      trace: listener.trace,
    };
    connection = new Connection(
      spec,
      await openBackend(spec, firmware, backendListener, signal),
      output,
      folder,
      listener,
    );
    if (firmware) (await import('../debug/use-firmware.js')).useFirmware(connection.cores, firmware);
    if (device) (await import('../target/peripherals.js')).useSvd(connection.cores, device);
    return connection;
  }

  /** Undefined unless RTT is joined to the console. */
  get rtt(): Rtt | undefined {
    return this.rttChannels.ofConsole;
  }

  startRtt(core: Core, address: bigint | undefined, signal: AbortSignal): Promise<void> {
    return this.rttChannels.joinConsole(core, address, signal);
  }

  print(bytes: Buffer): void {
    this.listener.printed(this, this.output.append(bytes));
  }

  async send(bytes: Buffer): Promise<void> {
    this.input.send(bytes, { rtt: this.rtt !== undefined, semihosting: () => this.semihosting.isInUse });
    await this.rtt?.poll();
  }

  /** Reports a failure from outside any command. */
  report(error: unknown): void {
    this.target.control.report(error);
    // Wakes any `expect`.
    this.output.changes.notify();
  }

  /** A command that was queued behind the disconnect must not open the port again. */
  async reconnect(signal?: AbortSignal, waitMs?: number): Promise<void> {
    if (this.isClosed) this.target.control.throwIfFailed();
    await this.target.reconnect(signal, waitMs);
  }

  /** The run state. A lost target is tried once more first. */
  async state(signal?: AbortSignal): Promise<CoreState> {
    await this.reconnect(signal, 0).catch((error: unknown) => {
      if (!isDeviceError(error, 'LINK')) throw error;
    });
    return this.target.control.settledState();
  }

  /** Removes the breakpoints, and leaves the target as `leave=` says. The link is released even if that fails. */
  close(): Promise<void> {
    return this.lock.run(async () => {
      const { control, backend, name } = this.target;
      try {
        if (control.state === 'OFFLINE') return;
        const failure = control.takeFailure();
        await this.detach();
        if (failure) throw failure;
      } finally {
        this.isClosed = true;
        this.rttChannels.stop();
        this.semihosting.restart();
        await backend.close();
        control.goOffline(new DeviceError('LINK', `${name} is disconnected; connect to it again`));
      }
    });
  }

  private async detach(): Promise<void> {
    const { control, backend, sites } = this.target;
    const { execution } = backend;
    if (!execution) return;
    const isLeftRunning = this.spec.settings.leave === 'running';
    if (execution.isRunningFreely && execution.cannotInterrupt) {
      if (isLeftRunning && sites.all.length === 0) return;
      await this.requireOwnStop(execution.cannotInterrupt);
    }
    await control.halt();
    const hasExited = control.state === 'EXITED';
    if (hasExited && (!control.isHalted || backend.link?.isLost)) return;
    await sites.removeAll();
    if (isLeftRunning && !hasExited) return execution.detach();
    const whyResumed = await execution.detachHalted?.();
    if (whyResumed && !isLeftRunning && !closesUnnoticed(this.spec))
      this.target.warn(`${this.target.name} will not stay halted: ${whyResumed}`);
  }

  /** Gives a target that cannot be interrupted a moment to reach a breakpoint. */
  private async requireOwnStop(reason: string): Promise<void> {
    const { sites, name } = this.target;
    if (sites.all.length > 0 && (await this.cores[0]?.control.waitForStop(this.spec.settings.timeout))) return;
    const places = sites.all.map(({ address }) => hex(address)).join(', ');
    const left = places ? `, and will stop for good at ${places}, where our breakpoints or watchpoints remain` : '';
    throw new DeviceError(
      'STATE',
      `${name} is left running${left}: ${reason}; ${places ? 'restart it, and next time ' : ''}"wait" for a stop before leaving`,
    );
  }

  private lose(error: DeviceError): void {
    const { control } = this.target;
    if (control.state === 'OFFLINE') return;
    control.goOffline(error);
    this.output.changes.notify();
    this.listener.lost(this, error);
  }
}
