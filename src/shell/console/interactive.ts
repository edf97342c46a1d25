import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CommandHost } from '../../commands/framework/bridge.js';
import { styled } from '../../commands/framework/display.js';
import { isDeviceError, printableLines } from '../../device/common/errors.js';
import { MAX_TIMEOUT_MS } from '../../device/common/waiting.js';
import type { CoreState } from '../../device/target/run/run-control.js';
import { runDueEvents, whenEventIsDue } from '../../interp/io/events.js';
import { Interrupted, TclError } from '../../interp/values/completion.js';
import { messageOfFailure } from '../failures.js';
import { Shell, type ShellOptions } from '../shell.js';
import { Status } from '../status.js';
import { Completer } from './completion.js';
import { Evaluator } from './evaluator.js';
import { Notices } from './notices.js';
import { readCommand } from './read-command.js';
import { Terminal } from './terminal.js';

const STATE_STYLES = { IDLE: 'heading', DEBUG: 'changed', RUNNING: 'good', EXITED: 'quiet', OFFLINE: 'bad' } as const;

/** How long the prompt waits for an interrupted command to halt or resume its core. */
const CLEANUP_MS = 500;

/** The console at a terminal. */
export class InteractiveConsole {
  private readonly terminal: Terminal;
  private readonly shell: Shell;
  private readonly evaluator: Evaluator;
  private readonly notices: Notices;
  /** What Ctrl-C cancels, innermost last: a command that runs or is half typed, and an event's script. */
  private readonly cancellables: AbortController[] = [];
  private isAtFirstLine = false;
  private readonly onStop = (): void =>
    this.isAtFirstLine ? void this.notices.reportStops() : this.notices.reportLastingStops();

  constructor(
    private readonly options: ShellOptions,
    echo: 'stdout' | 'stderr',
  ) {
    const terminal = new Terminal(echo, join(homedir(), '.pmemsh_history'), {
      interrupt: () => this.interrupt(),
      complete: (beforeCursor) => completer.complete(beforeCursor),
    });
    const readInput = async (signal: AbortSignal): Promise<Buffer | undefined> => {
      const line = await terminal.readLine(undefined, signal);
      return line === undefined ? undefined : Buffer.from(`${line}\n`);
    };
    terminal.adaptViews();
    this.terminal = terminal;
    this.shell = new Shell(options, readInput, terminal);
    this.evaluator = new Evaluator(this.shell, { waitMs: MAX_TIMEOUT_MS, showStops: () => this.notices.reportStops() });
    this.notices = new Notices(this.shell.session, (text) => terminal.writeLine('stdout', text));
    const completer = new Completer(this.shell.interp, this.shell.session, this.evaluator.shorthand);
    this.listenToTargets();
  }

  run(): Promise<number> {
    const main = async (): Promise<number> => {
      try {
        this.shell.setArguments('pmemsh', [], true);
        await this.cancellable((signal) => this.shell.connect(this.options.targets, signal));
        await this.cancellable((signal) => this.evaluator.readStartupFile(signal));
        while ((await this.cancellable((signal) => this.readAndRun(signal))) !== 'end of input');
        return Status.success;
      } finally {
        this.shell.session.events.off('stopped', this.onStop);
        this.terminal.close();
      }
    };
    return this.shell.live(main, () => this.interrupt());
  }

  private listenToTargets(): void {
    const { events } = this.shell.session;
    events.on('stopped', this.onStop);
    events.on('printed', (_, text) => this.notices.showOutput(text));
    events.on('lost', (_, error) => this.isAtFirstLine && this.reportError(error));
    events.on('failed', (_, failure) => {
      // While a command runs, that command reports the failure.
      if (failure.isHandled || !this.isAtFirstLine) return;
      this.reportError(failure.error);
      failure.isHandled = true;
    });
  }

  private async readAndRun(signal: AbortSignal): Promise<'end of input' | 'more'> {
    const { gdb } = this.evaluator;
    await this.awaitCleanups();
    await this.notices.reportStops();
    const code = await readCommand(
      (isFirst) => this.readLine(isFirst, signal),
      (sofar) => gdb.takes(sofar),
    );
    if (code === undefined) return 'end of input';
    // A blank line in pasted text must not step the core.
    if (code.trim() === '' && this.terminal.wasPasted) return 'more';
    if (await this.evaluator.run(code, signal)) gdb.allowRepeating(code);
    return 'more';
  }

  private async awaitCleanups(): Promise<void> {
    const done = this.shell.interp.service(CommandHost).cleanups.then(() => true);
    if (await Promise.race([done, sleep(CLEANUP_MS, false)])) return;
    void done.then(() => this.refresh());
  }

  private async refresh(): Promise<void> {
    if (this.isAtFirstLine) await this.notices.reportStops();
    this.terminal.redraw();
  }

  /** Reports failures that came after the last command ended, so that they do not fail the next one. */
  private reportFailures(): void {
    for (const { target } of this.shell.session.connections) {
      const failure = target.control.state !== 'OFFLINE' && target.control.takeFailure();
      if (failure) this.reportError(failure);
    }
  }

  /** Serves Tcl's events while it waits, so that `after` and `fileevent` work at the prompt. */
  private async readLine(isFirst: boolean, signal: AbortSignal): Promise<string | undefined> {
    const { shell, terminal } = this;
    const answered = new AbortController();
    this.isAtFirstLine = isFirst;
    if (isFirst) this.reportFailures();
    const line = terminal.readLine(() => (isFirst ? this.prompt() : '... '), signal).finally(() => answered.abort());
    line.catch(() => undefined);
    try {
      for (;;) {
        await whenEventIsDue(shell.interp, answered.signal);
        if (answered.signal.aborted) return await line;
        await this.cancellable((inner) => shell.run(() => runDueEvents(shell.interp), inner));
        await this.notices.reportStops();
        terminal.redraw();
      }
    } finally {
      this.isAtFirstLine = false;
    }
  }

  /** Runs work that Ctrl-C, or a device's failure, ends without ending the console. */
  private async cancellable<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    const own = new AbortController();
    const end = (): void => own.abort(this.shell.signal.reason);
    this.shell.signal.throwIfAborted();
    this.shell.signal.addEventListener('abort', end);
    this.cancellables.push(own);
    try {
      return await work(own.signal);
    } catch (thrown) {
      if (!(thrown instanceof Interrupted || isDeviceError(thrown))) throw thrown;
      this.reportError(thrown);
      return undefined;
    } finally {
      this.cancellables.pop();
      this.shell.signal.removeEventListener('abort', end);
    }
  }

  private interrupt(): void {
    const hadText = this.terminal.discard();
    const isIdle = this.isAtFirstLine && this.cancellables.length <= 1;
    if (isIdle && hadText) return;
    this.shell.session.actions.cancel();
    if (isIdle) void this.cancellable((signal) => this.haltRunningCores(signal));
    else this.cancellables.at(-1)?.abort(new Interrupted());
  }

  private async haltRunningCores(signal: AbortSignal): Promise<void> {
    const { shell } = this;
    const running = [...shell.session.cores].filter(([, { target }]) => target.control.visibleState === 'RUNNING');
    if (running.length === 0) shell.warn('Nothing is running. To leave, press Ctrl-D.');
    for (const [number] of running) {
      const outcome = await shell.run(() => this.evaluator.shorthand.runInFull([number, 'cmd', 'halt']), signal);
      if (outcome instanceof TclError) this.reportError(outcome);
    }
    await this.notices.reportStops();
  }

  /** With several cores, the one that bare commands go to is in brackets. */
  private prompt(): string {
    const { cores } = this.shell.session;
    const show = (number: number, state: CoreState): string => {
      const shown = styled(STATE_STYLES[state], `${number}:${state}`);
      return cores.size > 1 && number === this.evaluator.shorthand.core ? ` [${shown}]` : ` ${shown}`;
    };
    return `pmemsh${[...cores].map(([number, { target }]) => show(number, target.control.visibleState)).join('')}> `;
  }

  private reportError(failure: unknown): void {
    this.shell.warn(styled('bad', printableLines(messageOfFailure(failure))));
  }
}
