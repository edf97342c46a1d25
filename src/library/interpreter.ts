import { installDeviceCommands } from '../commands/install.js';
import { isDeviceError, messageOf } from '../device/common/errors.js';
import { Session } from '../device/session/session.js';
import { parseSpec } from '../device/session/spec.js';
import { createInterp } from '../interp/create.js';
import type { Interp } from '../interp/interp.js';
import { flushStandardChannels } from '../interp/io/channel-table.js';
import { type Eval, type Result, wait } from '../interp/runtime/fiber.js';
import { Exit, Interrupted, TclError } from '../interp/values/completion.js';
import { elements, list } from '../interp/values/list.js';
import { text, type Value } from '../interp/values/value.js';
import { PmemCore } from './core.js';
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
  private readonly session: Session;

  constructor({
    stdout = (bytes) => process.stdout.write(bytes),
    stderr = (bytes) => process.stderr.write(bytes),
  }: InterpreterOptions) {
    this.session = new Session({ warn: (message) => stderr(Buffer.from(`warning: ${message}\n`)) });
    this.interp = createInterp({ readInput: async () => undefined, writeOutput: stdout, writeError: stderr });
    installDeviceCommands(this.interp, this.session);
  }

  async eval(script: string, { signal }: { readonly signal?: AbortSignal } = {}): Promise<string> {
    signal?.throwIfAborted();
    // A script could catch any other reason.
    const cancelled = new AbortController();
    const cancel = (): void => cancelled.abort(new Interrupted());
    signal?.addEventListener('abort', cancel);
    try {
      return text(await this.run(() => this.interp.eval(script), cancelled.signal));
    } catch (error) {
      throw error instanceof Interrupted && signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  addCommand(name: string, run: (...args: string[]) => CommandResult | Promise<CommandResult>): void {
    const failure = (error: unknown): TclError =>
      new TclError(messageOf(error), error instanceof PmemshError ? [...error.errorCode] : 'NONE');
    this.interp.define(name, {
      *run(_, args): Eval {
        // Called once the script has been put aside, so that it may evaluate scripts of its own.
        return yield* wait(
          Promise.resolve()
            .then(() => run(...args.map(text)))
            .then(toValue, failure),
        );
      },
    });
  }

  async connect(target: string | CustomCore, { elf, svd }: ConnectOptions = {}): Promise<Target> {
    const { session, interp } = this;
    try {
      const core = typeof target === 'string' ? undefined : new (await import('./custom-core.js')).AdaptedCore(target);
      const numbers = await session.connect({ ...parseSpec(core ? 'mock' : `${target}`), elf, svd, core });
      const connected = session.core(`${numbers[0]}`).target;
      if (core) core.onThrow = (failure) => connected.allStop.report(failure);
      const cores = numbers.map(
        (number): Core => new PmemCore(number, (words) => this.run(() => interp.invoke('::pmem', [number, ...words]))),
      );
      const close = (): Promise<void> =>
        session.disconnect(connected).catch((error: unknown) => Promise.reject(toPublicError(error, 'disconnect')));
      return { cores: cores as [Core, ...Core[]], close };
    } catch (error) {
      throw toPublicError(error, 'connect');
    }
  }

  async close(): Promise<void> {
    const [failure] = [...(await this.session.close()), ...(await this.interp.close())];
    if (failure) throw toPublicError(failure, 'disconnect');
  }

  private async run(start: () => Result, signal?: AbortSignal): Promise<Value> {
    try {
      const outcome = await this.interp.run(start, signal);
      if (outcome instanceof TclError) throw outcome;
      return outcome;
    } catch (error) {
      throw toPublicError(error, 'pmem');
    } finally {
      flushStandardChannels(this.interp);
    }
  }
}
