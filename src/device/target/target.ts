import { isDeepStrictEqual } from 'node:util';
import type { Architecture } from '../arch/architecture.js';
import { recognize } from '../arch/index.js';
import { Channel } from '../backend/gdb/channel.js';
import type { TargetDescription } from '../backend/gdb/description.js';
import { Execution } from '../backend/gdb/execution.js';
import { handshake, type Identity } from '../backend/gdb/handshake.js';
import type { MemoryRegion } from '../backend/gdb/memory-map.js';
import type { Profile } from '../backend/gdb/profiles/profile.js';
import { Refusal, Stub } from '../backend/gdb/stub.js';
import type { Tracer } from '../backend/gdb/wire.js';
import { DeviceError, isDeviceError, quote } from '../common/errors.js';
import { type Clock, Notifier, REAL_CLOCK, Turns } from '../common/waiting.js';
import { type ByteOrder, hex } from '../common/words.js';
import { ConsoleInput } from '../services/console/input.js';
import { ConsoleText } from '../services/console/output.js';
import type { Rtt } from '../services/rtt.js';
import type { Folder } from '../services/semihosting/folder.js';
import { Semihosting } from '../services/semihosting/semihosting.js';
import { openLink } from '../session/open-link.js';
import type { TargetSpec } from '../session/spec.js';
import { Traps } from './breakpoint-sites.js';
import { Core } from './core.js';
import { Patches } from './patches.js';
import { AllStop } from './run/all-stop.js';
import { Stepper } from './run/stepper.js';
import type { Stop } from './stop.js';

/** Is told of what a target does by itself. */
export interface TargetObserver {
  stopped?(core: Core, stop: Stop): void;
  printed?(target: Target, text: string): void;
  lost?(target: Target, error: DeviceError): void;
  /** A breakpoint's action has failed. Unless this returns true, the next command fails in its place. */
  failed?(target: Target, failure: unknown): boolean;
  warn?(message: string): void;
  trace?: Tracer | undefined;
}

/** A stub at the end of a link, and the cores behind it. */
export class Target {
  readonly description: TargetDescription;
  readonly memoryMap: readonly MemoryRegion[];
  readonly architecture: Architecture;
  readonly byteOrder: ByteOrder;
  readonly execution: Execution;
  readonly patches: Patches;
  readonly traps: Traps;
  readonly allStop: AllStop;
  readonly cores: readonly Core[];
  /** Whoever uses the target or its cores takes a turn, so that operations of several packets never mix. */
  readonly turns = new Turns();
  readonly input = new ConsoleInput(this);
  readonly semihosting: Semihosting;
  /** While it is joined to the console. */
  rtt: Rtt | undefined;
  /** Puts back what a reset takes away. */
  afterReset: (() => Promise<void>) | undefined;

  private constructor(
    readonly spec: TargetSpec,
    readonly observer: TargetObserver,
    readonly stub: Stub,
    readonly console: ConsoleText,
    private readonly identity: Identity,
    folder: Folder | undefined,
  ) {
    this.description = identity.description;
    this.memoryMap = identity.memoryMap;
    const features = new Set(this.description.registers.map(({ feature }) => feature));
    this.architecture = recognize([this.description.architecture ?? '', ...features]);
    this.byteOrder = spec.settings.endian ?? this.architecture.byteOrder;
    this.semihosting = new Semihosting(this, folder);
    this.execution = new Execution(stub, this.semihosting);
    this.patches = new Patches(stub, this.architecture.breakInstructions, this.byteOrder);
    this.traps = new Traps(stub, this.patches);
    this.allStop = new AllStop({
      execution: this.execution,
      stepper: new Stepper(stub, this.execution, this.traps, this.semihosting),
      calls: this.semihosting,
      onResume: () => this.input.flush(),
      traps: this.traps,
      turns: this.turns,
      clock: this.clock,
      stopsBeforeAccess: this.profile.stopsBeforeAccess || this.architecture.stopsBeforeAccess,
      onStop: (processor, stop) => this.tellStop(this.cores.find((core) => core.processor === processor) as Core, stop),
      onFailure: (failure) => observer.failed?.(this, failure) ?? false,
    });
    const { threads } = identity;
    this.cores =
      threads.length > 1 ? threads.map((thread) => new Core(this, stub.forThread(thread))) : [new Core(this, stub)];
    this.allStop.processors.push(...this.cores.map(({ processor }) => processor));
  }

  /** Connecting halts the target. */
  static async connect(spec: TargetSpec, observer: TargetObserver = {}, signal?: AbortSignal): Promise<Target> {
    // First, so that a bad file leaves the target untouched.
    const firmware =
      spec.elf === undefined ? undefined : await (await import('../firmware/firmware.js')).Firmware.load(spec.elf);
    const svd =
      spec.svd === undefined
        ? undefined
        : await (await import('../firmware/svd/svd.js')).loadSvd(spec.svd, observer.warn);
    const { files } = spec.settings;
    const folder =
      files === undefined ? undefined : new (await import('../services/semihosting/folder.js')).Folder(files);
    let target: Target | undefined;
    const console = new ConsoleText(new Notifier(spec.recording));
    const channel: Channel = new Channel(
      await openLink(spec, signal),
      spec.name,
      spec.settings.timeout,
      {
        event: (payload) => target?.execution.handle(payload),
        text(bytes, source): void {
          // Once we have halted it the firmware is silent, and stray bytes are the stub's or the cable's.
          if (source === 'line' && channel.wire.hasAcknowledged && !target?.execution.isRunning) return;
          if (target) target.print(bytes);
          else console.append(bytes);
        },
        lost: (error) => target?.lose(error),
      },
      observer.trace,
    );
    const stub = new Stub(channel);
    const warn = (message: string): void => observer.warn?.(`${spec.name}: ${message}`);
    target = new Target(spec, observer, stub, console, await handshake(stub, spec.settings, warn, signal), folder);
    if (firmware) (await import('../debug/use-firmware.js')).useFirmware(target.cores, firmware);
    if (svd) (await import('../debug/peripherals.js')).useSvd(target.cores, svd);
    return target;
  }

  get clock(): Clock {
    return this.spec.recording ?? REAL_CLOCK;
  }

  get profile(): Profile {
    return this.stub.profile;
  }

  /** A stop within a breakpoint's script is the script's business. Where the script leaves the core is told after it. */
  tellStop(core: Core, stop: Stop): void {
    if (this.turns.depth === 0) this.observer.stopped?.(core, stop);
  }

  /** Takes what the firmware has printed, by whatever way. */
  print(bytes: Buffer): void {
    const text = this.console.append(bytes);
    this.observer.printed?.(this, text);
  }

  /** If the link was lost and the port is back, connects again and puts the traps back. Else fails as it was lost. */
  async reconnect(signal?: AbortSignal, waitMs?: number): Promise<void> {
    const { stub, spec, allStop } = this;
    if (allStop.state !== 'OFFLINE') return;
    const loss = allStop.failure;
    await stub.channel.close();
    let identity: Identity;
    try {
      stub.channel.attach(await openLink(spec, signal, waitMs));
      identity = await handshake(stub, spec.settings, () => undefined, signal);
    } catch (error) {
      throw isDeviceError(error, 'LINK') ? loss : error;
    }
    if (!isDeepStrictEqual(identity, this.identity)) {
      await stub.channel.close();
      throw new DeviceError(
        'LINK',
        `another kind of target is now at ${spec.name}; disconnect, and connect to it afresh`,
      );
    }
    allStop.comeOnline();
    await this.traps.restore();
    this.observer.warn?.(`${spec.name} was lost and is back: halted, with its breakpoints`);
  }

  async reset(): Promise<void> {
    const { reset, name } = this.profile;
    if (!reset)
      throw new DeviceError('UNSUPPORTED', `cannot reset: the ${name} stub has no way to; reset the target by hand`);
    if (this.execution.hasExited) await this.revive();
    for (const { control } of this.cores) await control.halt();
    // A reset may clear the comparators, or load the code afresh.
    const refusal = await this.traps.without(this.traps.all, async () => {
      const answer = await reset(this.stub);
      this.forgetRegisters();
      if (!answer) await this.afterReset?.();
      return answer;
    });
    if (refusal)
      throw new DeviceError('UNSUPPORTED', `cannot reset: ${refusal}; see "monitor help" for the stub's own way`);
    this.semihosting.restart();
    this.input.clear();
    for (const { control } of this.cores) await control.restart();
  }

  /** Runs one of the stub's own commands, and returns what it prints. */
  async monitor(line: string): Promise<string> {
    this.forgetRegisters();
    const { output, refusal } = await this.stub.monitor(line);
    if (!refusal) return output;
    const said = output.trim() ? `, saying ${quote(output.trim())}` : '';
    throw new DeviceError(
      'UNSUPPORTED',
      `monitor command ${quote(line)} failed: ${refusal}${said}; try "monitor help"`,
    );
  }

  /** Sends a packet of the user's own, and returns the reply. */
  async exchange(payload: string): Promise<string> {
    if (/^(?:[cC][\da-fA-F;]*$|vCont(?:;.*)?;[cC])/.test(payload))
      throw new DeviceError(
        'USAGE',
        `${quote(payload)} would resume the core behind the debugger's back; use "cmd run"`,
      );
    if (/[$#]|[^\0-\xff]/.test(payload))
      throw new DeviceError(
        'USAGE',
        'a packet holds only bytes, and neither $ nor #; give just the payload, and write those two as }\\x04 and }\\x03',
      );
    this.forgetRegisters();
    this.stub.forgetSelection();
    const send = (): Promise<string> => this.stub.channel.request(payload, { mayReplyWithStop: true });
    // Some stubs take `?` for a new client, and drop their breakpoints.
    return this.traps.without(payload === '?' ? this.traps.all : [], send);
  }

  /**
   * Takes our traps out, leaves the target as `leave=` says, and releases the link. It is released even if the rest
   * fails, and the failure is then thrown.
   */
  close(): Promise<void> {
    return this.turns.take(async () => {
      const { allStop } = this;
      try {
        if (allStop.state === 'OFFLINE') return;
        const { failure } = allStop;
        allStop.failure = undefined;
        await this.detach();
        if (failure) throw failure;
      } finally {
        this.rtt?.stop();
        this.semihosting.restart();
        await this.stub.channel.close();
        allStop.goOffline(this.stub.channel.wire.loss as DeviceError);
      }
    });
  }

  /** A stub may hang up when its firmware exits, and is then connected to again. */
  private async revive(): Promise<void> {
    await this.stub.channel.confirmAlive().catch((error: DeviceError) => this.allStop.goOffline(error));
    this.execution.hasExited = false;
    await this.reconnect();
  }

  private async detach(): Promise<void> {
    const isLeftRunning = this.spec.settings.leave === 'running';
    if (this.execution.isRunningFreely && this.profile.deafBecause) {
      if (isLeftRunning && this.traps.all.length === 0) return;
      await this.requireOwnStop();
    }
    for (const { control } of this.cores) await control.halt();
    const hasExited = this.allStop.state === 'EXITED';
    if (hasExited && (!this.semihosting.hasServedExit || this.stub.channel.wire.loss)) return;
    await this.traps.removeAll();
    if (!isLeftRunning || hasExited) return;
    const refusal = this.profile.leavesWith === 'D' ? await this.stub.detach() : new Refusal('');
    if (refusal) await this.stub.channel.post('c');
  }

  /** A target that cannot be halted gets a moment to come to a breakpoint. */
  private async requireOwnStop(): Promise<void> {
    const { spec, traps, profile, cores } = this;
    if (traps.all.length > 0 && (await cores[0]?.control.waitForStop(spec.settings.timeout))) return;
    const places = traps.all.map(({ address }) => hex(address)).join(', ');
    const left = places ? `, and will stop for good at ${places}, where our breakpoints or watchpoints remain` : '';
    throw new DeviceError(
      'STATE',
      `${spec.name} is left running${left}: ${profile.deafBecause}; ${places ? 'restart it, and next time ' : ''}"wait" for a stop before leaving`,
    );
  }

  private forgetRegisters(): void {
    for (const { registers } of this.cores) registers.forget();
  }

  private lose(error: DeviceError): void {
    if (this.allStop.state === 'OFFLINE' || this.execution.hasExited) return;
    this.allStop.goOffline(error);
    this.console.changes.notify();
    this.observer.lost?.(this, error);
  }
}
