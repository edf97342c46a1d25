import { AsyncLocalStorage } from 'node:async_hooks';
import { installDeviceCommands } from '../commands/install.js';
import { isDeviceError, messageOf } from '../device/common/errors.js';
import type { RunningAction } from '../device/session/running-actions.js';
import { type Caller, Session } from '../device/session/session.js';
import { parseSpec } from '../device/session/spec.js';
import { createInterp } from '../interp/create.js';
import type { Interp } from '../interp/interp.js';
import { flushStandardChannels } from '../interp/io/channel-table.js';
import { type Eval, type Result, wait } from '../interp/runtime/fiber.js';
import { Exit, Interrupted, TclError } from '../interp/values/completion.js';
import { elements, list } from '../interp/values/list.js';
import { text, type Value } from '../interp/values/value.js';
import { SessionCore } from './core.js';
import {
  type CommandResult,
  type ConnectOptions,
  type Core,
  type CustomCore,
  type Interpreter,
  type InterpreterOptions,
  PmemshError,
  type Target,
} from './types.js';

function toValue(result: CommandResult): Value {
  if (Array.isArray(result)) return list(result.map(toValue));
  // `String` would round the digits of a large integer.
  if (typeof result === 'number' && Number.isInteger(result) && Math.abs(result) < 1e21) return `${BigInt(result)}`;
  return typeof result === 'boolean' ? Number(result) : `${result ?? ''}`;
}

function toPublicError(error: unknown, command: string): unknown {
  if (isDeviceError(error)) return new PmemshError(error.message, ['PMEM', error.kind, command]);
  if (error instanceof Exit)
    return new PmemshError(`the script called exit ${error.status}`, ['EXIT', `${error.status}`]);
  if (!(error instanceof TclError)) return error;
  const code = Array.isArray(error.errorCode) ? error.errorCode : elements(error.errorCode as Value);
  return new PmemshError(error.message, code.map(text), error.info);
}

export class TclInterpreter implements Interpreter {
  private readonly interp: Interp;
  private readonly session = new Session();
  /** The calls under way, which `close` cancels and waits for. */
  private readonly calls = new Map<AbortController, Promise<unknown>>();
  /** The breakpoint action that has called an added command. What that command calls shares the action's lock. */
  private readonly callingAction = new AsyncLocalStorage<RunningAction>();

  constructor({
    stdout = (bytes) => process.stdout.write(bytes),
    stderr = (bytes) => process.stderr.write(bytes),
  }: InterpreterOptions) {
    this.session.events.on('warning', (message) => stderr(Buffer.from(`warning: ${message}\n`)));
    // A breakpoint's script that closing has cancelled is no failure.
    this.session.events.on('failed', (_, failure) => {
      failure.isHandled ||= failure.error instanceof Interrupted;
    });
    this.interp = createInterp({ readInput: async () => undefined, writeOutput: stdout, writeError: stderr });
    installDeviceCommands(this.interp, this.session);
  }

  async eval(script: string, { signal }: { readonly signal?: AbortSignal } = {}): Promise<string> {
    return text(await this.call('pmem', (caller) => this.run(() => this.interp.eval(script), caller), signal));
  }

  addCommand(name: string, run: (...args: string[]) => CommandResult | Promise<CommandResult>): void {
    const { callingAction } = this;
    const failure = (error: unknown): TclError =>
      new TclError(messageOf(error), error instanceof PmemshError ? [...error.errorCode] : 'NONE');
    this.interp.define(name, {
      *run(interp, args): Eval {
        const action = interp.origin as RunningAction | undefined;
        const start = (): ReturnType<typeof run> => run(...args.map(text));
        // Called once the script is suspended, so that it may evaluate scripts of its own.
        return yield* wait(
          Promise.resolve()
            .then(() => (action ? callingAction.run(action, start) : start()))
            .then(toValue, failure),
        );
      },
    });
  }

  connect(target: string | CustomCore, { elf, svd }: ConnectOptions = {}): Promise<Target> {
    const { session, interp } = this;
    return this.call('connect', async ({ signal }) => {
      const core = typeof target === 'string' ? undefined : new (await import('./custom-core.js')).AdaptedCore(target);
      const [first] = await session.connect({ ...parseSpec(core ? 'mock' : `${target}`), elf, svd, core }, signal);
      const connection = session.connectionOf(session.core(`${first}`));
      if (core) core.onThrow = (failure) => connection.report(failure);
      const cores = connection.cores.map(
        (each): Core =>
          new SessionCore(each, {
            session,
            call: (work) => this.call('pmem', work),
            invoke: (words, caller) => this.run(() => interp.invoke('::pmem', words), caller),
          }),
      );
      const close = (): Promise<void> =>
        session.disconnect(connection).catch((error: unknown) => Promise.reject(toPublicError(error, 'disconnect')));
      return { cores: cores as [Core, ...Core[]], close };
    });
  }

  async close(): Promise<void> {
    for (const controller of this.calls.keys()) controller.abort(new Interrupted());
    // A call may be waiting for the lock that a breakpoint's script holds.
    this.session.actions.cancel();
    await Promise.allSettled(this.calls.values());
    const [failure] = [...(await this.session.close()), ...(await this.interp.close())];
    if (failure) throw toPublicError(failure, 'disconnect');
  }

  /** Every call from the user's program comes through here. `command` goes into the `errorCode` of a device error. */
  private async call<T>(command: string, work: (caller: Caller) => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    // A script could catch any other reason.
    const controller = new AbortController();
    const cancel = (): void => controller.abort(new Interrupted());
    signal?.addEventListener('abort', cancel);
    const working = work({ signal: controller.signal, action: this.callingAction.getStore() });
    this.calls.set(controller, working);
    try {
      return await working;
    } catch (error) {
      if (!(error instanceof Interrupted)) throw toPublicError(error, command);
      throw signal?.aborted ? signal.reason : new PmemshError('cancelled by close', ['PMEM', 'STATE', command]);
    } finally {
      this.calls.delete(controller);
      signal?.removeEventListener('abort', cancel);
    }
  }

  private async run(start: () => Result, { signal, action }: Caller): Promise<Value> {
    try {
      const outcome = await this.interp.run(start, signal, action);
      if (outcome instanceof TclError) throw outcome;
      return outcome;
    } finally {
      flushStandardChannels(this.interp);
    }
  }
}
