import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DeviceError, printableLines, quote } from '../device/common/errors.js';
import type { Connection } from '../device/session/connection.js';
import { Interrupted } from '../interp/values/completion.js';
import { Shell, type ShellOptions } from '../shell/shell.js';
import { Status } from '../shell/status.js';
import { relayChildOutput } from './child-output.js';
import { Client, type Handlers } from './client.js';
import { configure } from './configuration.js';
import { Debuggee } from './debuggee.js';
import { explain } from './errors.js';
import { CAPABILITIES, prepare } from './requests.js';
import { EditorScreen } from './screen.js';

/** One debugging session, from `initialize` to `disconnect`. */
class Adapter {
  private readonly client = new Client();
  private readonly shell: Shell;
  private readonly leaving = new AbortController();
  private debuggee: Debuggee | undefined;
  /** The requests that need a target. They wait for it to be ready. */
  private launched: Promise<Handlers> | undefined;
  private released: Promise<void> | undefined;
  private onDisconnected: (() => void) | undefined;

  private readonly handlers: Handlers = {
    initialize: (args: Dap.InitializeRequestArguments) => {
      this.client.features = args;
      return CAPABILITIES;
    },
    launch: (args) => this.launch(false, args),
    attach: (args) => this.launch(true, args),
    cancel: ({ requestId }: Dap.CancelArguments) => this.client.cancel(requestId),
    disconnect: async () => {
      await this.release();
      void nextTurn().then(this.onDisconnected);
    },
  };

  constructor(private readonly options: ShellOptions) {
    const { client } = this;
    // Standard input belongs to the protocol too.
    this.shell = new Shell(options, async () => undefined, new EditorScreen(client));
    relayChildOutput(this.shell.screen);
    this.shell.session.events
      .on('printed', (_, text) => client.print('stdout', text.replace(/\r+\n/g, '\n')))
      .on('failed', (_, failure) => {
        if (!failure.isHandled) client.print('stderr', `${printableLines(explain(failure.error))}\n`);
        failure.isHandled = true;
      });
  }

  run(): Promise<number> {
    const { shell, client } = this;
    return shell.live(async () => {
      await Promise.race([
        client.listen(process.stdin, process.stdout, (command, args, signal) => this.serve(command, args, signal)),
        new Promise<void>((resolve) => {
          this.onDisconnected = resolve;
        }),
        once(shell.signal, 'abort').then(() => this.debuggee?.terminate()),
      ]);
      await this.release();
      shell.signal.throwIfAborted();
      return Status.success;
    });
  }

  private async serve(command: string, args: never, signal: AbortSignal): Promise<unknown> {
    const handlers = Object.hasOwn(this.handlers, command) ? this.handlers : await this.launched;
    if (!handlers) throw new DeviceError('STATE', `${quote(command)} needs a target; send "launch" or "attach" first`);
    if (Object.hasOwn(handlers, command)) return handlers[command]?.(args, signal);
    throw new DeviceError('UNSUPPORTED', `pmemsh has no request ${quote(command)}`);
  }

  private async launch(isAttach: boolean, args: Readonly<Record<string, unknown>>): Promise<void> {
    if (this.launched) throw new DeviceError('STATE', 'there is a target already; start another pmemsh for the next');
    const { shell, client } = this;
    const start = async (): Promise<Handlers> => {
      const configuration = configure(isAttach, args, this.options);
      await shell.connect([configuration.spec], this.leaving.signal);
      this.leaving.signal.throwIfAborted();
      const debuggee = new Debuggee(client, shell.session, shell.session.connections[0] as Connection);
      this.debuggee = debuggee;
      const handlers = await prepare(shell, debuggee, configuration);
      debuggee.watchLink();
      if (debuggee.connection.target.backend.execution?.reverse)
        client.notify('capabilities', { capabilities: { supportsStepBack: true } });
      return handlers;
    };
    this.launched = start();
    await this.launched;
    client.notify('initialized');
  }

  /** Takes our breakpoints out of the target, and lets go of it. */
  private release(): Promise<void> {
    this.released ??= (async () => {
      const { shell, debuggee } = this;
      this.leaving.abort(new Interrupted());
      debuggee?.end();
      await this.launched?.catch(() => undefined);
      await debuggee?.untilIdle();
      for (const failure of await shell.session.close()) this.client.print('important', `${explain(failure)}\n`);
    })();
    return this.released;
  }
}

/** Speaks the Debug Adapter Protocol on the standard streams, and returns the exit status. */
export function runAdapter(options: ShellOptions): Promise<number> {
  return new Adapter(options).run();
}
