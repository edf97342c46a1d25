import { EventEmitter } from 'node:events';
import { perform } from '../backend/replay/recording.js';
import { DeviceError, isDeviceError, quote } from '../common/errors.js';
import type { Core } from '../target/core.js';
import type { Stop } from '../target/stop.js';
import { Connection, type ConnectionListener } from './connection.js';
import { Recordings } from './recordings.js';
import { type RunningAction, RunningActions } from './running-actions.js';
import type { TargetSpec } from './spec.js';

export const DEFAULT_TIMEOUT_MS = 10_000;

/** A failure from outside any command. Unless a listener sets `isHandled`, the next command throws it. */
export interface BackgroundFailure {
  readonly error: unknown;
  isHandled: boolean;
}

interface SessionEvents {
  resumed: [Connection];
  stopped: [Core, Stop];
  printed: [Connection, string];
  lost: [Connection, DeviceError];
  failed: [Connection, BackgroundFailure];
  /** An operation on the connection has ended, with or without an error. */
  used: [Connection];
  /** An operation on the core has succeeded. */
  completed: [Core, Requirements];
  /** A front end has explained the core's fault to the user. */
  faultShown: [Core];
  warning: [string];
  /** Sent only for connections that were opened while it had a listener. */
  trace: ['->' | '<-', string];
}

/** Who asks for an operation. */
export interface Caller {
  readonly signal: AbortSignal;
  /** The breakpoint action or hook that is calling, if any. */
  readonly action?: RunningAction | undefined;
}

/** What an operation needs before it runs. */
export interface Requirements {
  /** Recordings know the operation by this, so it is the name of its Tcl command. */
  readonly name: string;
  /**
   * `pause`: a running core is halted, and resumed afterwards. `link`: the core may be running. `memory`: it may be
   * running if the backend can reach memory then.
   */
  readonly needs: 'halted' | 'memory' | 'pause' | 'link' | 'nothing';
  /** It never waits for the core, so a mock's hooks may use it, as they may any that needs `memory`. */
  readonly suitsHooks?: true | undefined;
  /** It starts the firmware afresh, so whatever state the target was in is gone. */
  readonly restarts?: true | undefined;
}

export interface Operation<Args, Result> extends Requirements {
  /** Resolves the arguments, under the lock but before the core is paused, so that a bad one disturbs nothing. */
  prepare?(): Promise<Args> | Args;
  run(args: Args): Promise<Result> | Result;
}

export interface SessionOptions {
  /** The deadline of a wait that is given none. */
  readonly timeoutMs?: number | undefined;
  /** The files of every target that names none. */
  readonly files?: Pick<TargetSpec, 'elf' | 'svd'>;
  readonly recordings?: Pick<Recordings, 'attach'> | undefined;
}

/** The connected targets, and the numbers by which the user knows their cores. Every front end works through this. */
export class Session {
  readonly events = new EventEmitter<SessionEvents>().setMaxListeners(0);
  readonly actions = new RunningActions();
  readonly timeoutMs: number;
  /** Awaited before a target is reset, loaded or disconnected, while its state can still be examined. */
  beforeStateIsLost: ((connection: Connection, caller: Caller) => Promise<void>) | undefined;
  private readonly files: Pick<TargetSpec, 'elf' | 'svd'>;
  private readonly recordings: Pick<Recordings, 'attach'>;
  private readonly numbered = new Map<number, Core>();
  private readonly owners = new WeakMap<Core, Connection>();

  constructor({ timeoutMs = DEFAULT_TIMEOUT_MS, files = {}, recordings = new Recordings() }: SessionOptions = {}) {
    this.timeoutMs = timeoutMs;
    this.files = files;
    this.recordings = recordings;
  }

  get cores(): ReadonlyMap<number, Core> {
    return this.numbered;
  }

  get connections(): Connection[] {
    return [...new Set([...this.cores.values()].map((core) => this.connectionOf(core)))];
  }

  connectionOf(core: Core): Connection {
    return this.owners.get(core) as Connection;
  }

  /** Undefined once its target is disconnected. */
  numberOf(core: Core): number | undefined {
    return [...this.cores].find(([, each]) => each === core)?.[0];
  }

  /** By now another target's core may have the number of one that is disconnected. */
  requireNumberOf(core: Core): number {
    const number = this.numberOf(core);
    if (number !== undefined) return number;
    throw new DeviceError('USAGE', `${core.target.name} is disconnected; connect to it again`);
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

  /** Returns the new cores' numbers, which follow the highest in use. */
  async connect(given: TargetSpec, signal?: AbortSignal): Promise<number[]> {
    const { elf = this.files.elf, svd = this.files.svd } = given;
    const spec = await this.recordings.attach({ ...given, elf, svd });
    const open = (): Promise<Connection> => Connection.open(spec, this.listener(), signal);
    const connection = await perform(spec.recording, 'call', 'connect', open);
    const first = Math.max(-1, ...this.cores.keys()) + 1;
    for (const core of connection.cores) {
      this.numbered.set(first + core.index, core);
      this.owners.set(core, connection);
    }
    return connection.cores.map(({ index }) => first + index);
  }

  /** Runs an operation on a core, under its target's lock. Its errors name the core. */
  async run<Args, Result>(core: Core, caller: Caller, operation: Operation<Args, Result>): Promise<Result> {
    const connection = this.connectionOf(core);
    const number = this.requireNumberOf(core);
    const { action } = caller;
    try {
      const isOwnHook = this.actions.has(action) && action.kind === 'hook' && action.connection === connection;
      if (isOwnHook) return await runInHook(operation);
      if (operation.restarts) await this.beforeStateIsLost?.(connection, caller);
      const work = (): Promise<Result> => runLocked(connection, core, caller, operation);
      const result = await this.withLock(connection, operation.name, caller, work);
      this.events.emit('completed', core, operation);
      return result;
    } catch (error) {
      throw isDeviceError(error) ? new DeviceError(error.kind, `core ${number}: ${error.message}`) : error;
    } finally {
      this.events.emit('used', connection);
    }
  }

  /** Does `work` under the connection's lock, as a step of its recording. */
  withLock<T>(connection: Connection, name: string, caller: Caller, work: () => Promise<T>): Promise<T> {
    // Actions share the locks that actions hold. Two that waited for each other's target would deadlock.
    const isShared = (): boolean => this.actions.has(caller.action) && this.actions.holdsLockOf(connection);
    return this.asStep(connection, name, caller, () => (isShared() ? work() : connection.lock.run(work)));
  }

  /** Does `work` as a step of the connection's recording, if it has one. */
  asStep<T>(connection: Connection, name: string, caller: Caller, work: () => Promise<T>): Promise<T> {
    return perform(connection.spec.recording, this.actions.has(caller.action) ? 'action' : 'call', name, work);
  }

  async disconnect(connection: Connection, caller?: Caller): Promise<void> {
    if (!this.connections.includes(connection)) return;
    if (caller) await this.beforeStateIsLost?.(connection, caller);
    try {
      await perform(connection.spec.recording, 'call', 'disconnect', () => {
        this.actions.cancel(connection);
        return connection.close();
      });
    } finally {
      this.events.emit('used', connection);
      for (const [number, core] of this.cores) if (connection.cores.includes(core)) this.numbered.delete(number);
    }
  }

  /** Disconnects every target. Returns what failed in that, and any failures not yet reported. */
  async close(): Promise<unknown[]> {
    const outcomes = await Promise.allSettled(this.connections.map((connection) => this.disconnect(connection)));
    return outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
  }

  private listener(): ConnectionListener {
    const { events } = this;
    return {
      resumed: (connection) => events.emit('resumed', connection),
      stopped: (core, stop) => events.emit('stopped', core, stop),
      printed: (connection, text) => events.emit('printed', connection, text),
      lost: (connection, error) => events.emit('lost', connection, error),
      failed(connection, error): boolean {
        const failure: BackgroundFailure = { error, isHandled: false };
        events.emit('failed', connection, failure);
        return failure.isHandled;
      },
      warn: (message) => events.emit('warning', message),
      trace: events.listenerCount('trace') > 0 ? (direction, text) => events.emit('trace', direction, text) : undefined,
    };
  }
}

async function runLocked<Args, Result>(
  connection: Connection,
  { control, memory, target }: Core,
  { signal }: Caller,
  operation: Operation<Args, Result>,
): Promise<Result> {
  const { needs } = operation;
  signal.throwIfAborted();
  if (needs !== 'nothing') await connection.reconnect(signal);
  const args = (await operation.prepare?.()) as Args;
  if (needs === 'pause') return control.whileHalted(async () => operation.run(args));
  const mayRun = needs === 'link' || (needs === 'memory' && memory.worksWhileRunning && control.state === 'RUNNING');
  if (mayRun) target.control.throwIfFailed();
  else if (needs !== 'nothing') await control.requireHalted();
  return operation.run(args);
}

/** The core is in the middle of an instruction, so only its memory can be used. */
async function runInHook<Args, Result>(operation: Operation<Args, Result>): Promise<Result> {
  if (operation.needs !== 'memory' && !operation.suitsHooks)
    throw new DeviceError(
      'STATE',
      `on-read, on-write and on-pin scripts can reach memory, but cannot use "${operation.name}"; set a variable there, and act on it later`,
    );
  return operation.run((await operation.prepare?.()) as Args);
}
