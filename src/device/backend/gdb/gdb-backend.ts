import { isDeepStrictEqual } from 'node:util';
import { cortexM } from '../../arch/cortex-m.js';
import { riscv } from '../../arch/riscv.js';
import { DeviceError } from '../../common/errors.js';
import type { Link } from '../../link/link.js';
import type {
  Backend,
  BackendListener,
  Breakpoints,
  ConsoleLine,
  Flash,
  LinkControl,
  Passthrough,
  Reset,
} from '../backend.js';
import { architectureOf, type TargetDescription } from '../description.js';
import type { MemoryRegion } from '../memory-map.js';
import { Channel } from './channel.js';
import { CortexMComparators } from './comparators.js';
import { GdbCore, invalidateRegisters } from './core.js';
import { GdbExecution } from './execution.js';
import { flashOf } from './flash.js';
import { type HandshakeSettings, handshake, type Identity } from './handshake.js';
import { passthroughTo } from './passthrough.js';
import { plainFlashOf } from './plain-flash.js';
import { Stub } from './stub.js';
import { TrackedBreakpoints } from './tracked-breakpoints.js';
import { WatchAhead } from './watch-ahead.js';
import { WatchHits } from './watch-hits.js';

export interface GdbOptions {
  /** The target's address, for messages. */
  readonly name: string;
  readonly settings: HandshakeSettings & { readonly timeout: number };
  openLink(signal?: AbortSignal, waitMs?: number): Promise<Link>;
}

function consoleLineOf({ channel, profile }: Stub): ConsoleLine | undefined {
  const isShared = channel.wire.link.console === undefined;
  if (isShared && !profile.carriesInput) return undefined;
  return {
    isShared,
    check(bytes): void {
      if (isShared && ['$', '\x03'].some((special) => bytes.includes(special)))
        throw new DeviceError(
          'USAGE',
          'the stub would take $ or Ctrl-C on its line for itself; leave them out of the text',
        );
    },
    send: (bytes) => channel.wire.sendText(bytes),
  };
}

function breakpointsOf(stub: Stub, { architecture }: TargetDescription, runs: () => number): Breakpoints {
  const own = stub.profile.breakpoints?.(stub, architecture, runs);
  const { hasUnverifiedSoftwareBreakpoints, stepsOverBreakpoints, stopsBeforeAccess } = stub.profile;
  return {
    hasUnverifiedSoftwareBreakpoints,
    stepsOverBreakpoints,
    stopsBeforeAccess,
    insert: (breakpoint) => own?.insert(breakpoint) ?? stub.insertBreakpoint(breakpoint),
    remove: (breakpoint) => own?.remove(breakpoint) ?? stub.removeBreakpoint(breakpoint),
  };
}

function resetOf(stub: Stub, cores: readonly GdbCore[]): Reset | undefined {
  const { reset, resetRestoresBootImage } = stub.profile;
  if (!reset) return undefined;
  return {
    restoresBootImage: resetRestoresBootImage,
    resetAndHalt: () => reset(stub).finally(() => invalidateRegisters(cores)),
  };
}

/** A stub that speaks GDB's remote protocol, at the end of a link. */
export class GdbBackend implements Backend {
  readonly name: string;
  readonly description: TargetDescription;
  readonly memoryMap: readonly MemoryRegion[];
  readonly cores: readonly [GdbCore, ...GdbCore[]];
  readonly execution: GdbExecution;
  readonly breakpoints: TrackedBreakpoints;
  readonly flash: Flash;
  readonly reset: Reset | undefined;
  readonly consoleInput: ConsoleLine | undefined;
  readonly passthrough: Passthrough;

  private constructor(
    readonly stub: Stub,
    private readonly identity: Identity,
    private readonly options: GdbOptions,
  ) {
    const { description, memoryMap, threads } = identity;
    const [first = stub, ...others] = threads.length > 1 ? threads.map((thread) => stub.forThread(thread)) : [];
    this.name = stub.profile.name;
    this.description = description;
    this.memoryMap = memoryMap;
    this.cores = [new GdbCore(first, description), ...others.map((each) => new GdbCore(each, description))];
    const comparators = architectureOf(description) === cortexM ? new CortexMComparators(stub) : undefined;
    this.breakpoints = new TrackedBreakpoints(
      breakpointsOf(stub, description, () => this.execution.runs),
      stub.profile,
      comparators,
    );
    const Finder = stub.profile.stopsBeforeAccess && architectureOf(description) === riscv ? WatchAhead : WatchHits;
    const watchHits = stub.profile.omitsWatchAddress
      ? new Finder(stub, description, this.breakpoints, comparators)
      : undefined;
    this.execution = new GdbExecution(stub, this.cores, watchHits);
    this.flash = stub.profile.writesFlashAsMemory ? plainFlashOf(stub) : flashOf(stub, this.cores);
    this.reset = resetOf(stub, this.cores);
    this.consoleInput = consoleLineOf(stub);
    this.passthrough = passthroughTo(stub, this.cores);
  }

  /** Connecting halts the target. */
  static async connect(options: GdbOptions, listener: BackendListener, signal?: AbortSignal): Promise<GdbBackend> {
    let backend: GdbBackend | undefined;
    const channel: Channel = new Channel(
      await options.openLink(signal),
      options.name,
      options.settings.timeout,
      {
        event: (payload) => backend?.execution.handle(payload),
        text(bytes, source): void {
          // Halted firmware is silent, so stray bytes then come from the stub or the cable.
          const isStray = source === 'line' && channel.wire.hasAcknowledged && !backend?.execution.isRunning;
          if (source === 'packet') backend?.execution.noteOutput(bytes);
          const text = source === 'line' && backend ? backend.execution.withoutStubText(bytes) : bytes;
          if (!isStray && text.length > 0) listener.printed(text);
        },
        lost(error): void {
          // A stub may hang up when its firmware exits.
          if (!backend || backend.execution.hasExited) return;
          backend.execution.abandon();
          listener.lost(error);
        },
      },
      listener.trace,
    );
    const stub = new Stub(channel);
    backend = new GdbBackend(stub, await handshake(stub, options.settings, listener.warn, signal), options);
    return backend;
  }

  get link(): LinkControl {
    const { channel, features } = this.stub;
    return {
      isLost: channel.wire.loss !== undefined,
      features: [...features].map(([name, value]) => (value ? `${name}=${value}` : name)),
      counters: Object.fromEntries(Object.entries(channel.counters)),
      reconnect: (signal, waitMs) => this.reconnect(signal, waitMs),
    };
  }

  close(): Promise<void> {
    this.execution.abandon();
    return this.stub.channel.close();
  }

  private async reconnect(signal?: AbortSignal, waitMs?: number): Promise<boolean> {
    const { stub, options } = this;
    await this.close();
    this.breakpoints.forget();
    stub.channel.attach(await options.openLink(signal, waitMs));
    const identity = await handshake(stub, options.settings, () => undefined, signal);
    invalidateRegisters(this.cores);
    if (isDeepStrictEqual(identity, this.identity)) return true;
    await this.close();
    return false;
  }
}
