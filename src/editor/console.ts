import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { printableLines } from '../device/common/errors.js';
import { runDueEvents, whenEventIsDue } from '../interp/io/events.js';
import { Exit, Interrupted, TclError } from '../interp/values/completion.js';
import { text, type Value } from '../interp/values/value.js';
import { Completer } from '../shell/console/completion.js';
import { Evaluator } from '../shell/console/evaluator.js';
import type { Shell } from '../shell/shell.js';
import type { Debuggee } from './debuggee.js';
import type { Stops } from './stops.js';
import type { Threads } from './threads.js';

/** The debug console, which takes what the terminal's console takes. */
export class DebugConsole {
  private readonly evaluator: Evaluator;
  private readonly completer: Completer;
  private readonly running = new Set<AbortController>();
  private idle: AbortController | undefined;
  private selectedFrame: number | undefined;

  constructor(
    private readonly shell: Shell,
    private readonly debuggee: Debuggee,
    private readonly stops: Stops,
    private readonly threads: Threads,
  ) {
    this.evaluator = new Evaluator(shell);
    this.completer = new Completer(shell.interp, shell.session, this.evaluator.shorthand);
    debuggee.signal.addEventListener('abort', () => this.interrupt());
  }

  /** Reads the user's own start-up file, and then the configuration's. An error in that one ends the launch. */
  async start(script: string | undefined): Promise<void> {
    const { shell } = this;
    shell.setArguments('pmemsh', [], true);
    await this.run((signal) => this.evaluator.readStartupFile(signal));
    if (script === undefined) return;
    const outcome = await this.run((signal) => shell.run(() => shell.interp.invoke('source', [script]), signal));
    if (outcome instanceof TclError) throw new Error(printableLines(outcome.info ?? outcome.message));
  }

  async evaluate(
    { expression, frameId }: Dap.EvaluateArguments,
    cancelled: AbortSignal,
  ): Promise<Dap.EvaluateResponse['body']> {
    await this.follow(frameId);
    const typed = (signal: AbortSignal): Promise<Value | TclError> => this.evaluator.evaluate(expression, signal);
    const shown = await this.run(typed, cancelled).finally(() => this.stops.afterChange());
    if (!(shown instanceof TclError)) return { result: text(shown), variablesReference: 0 };
    const hint = this.evaluator.hintFor(shown, expression);
    throw new Error(printableLines(shown.message) + (hint ? `\nhint: ${hint}` : ''));
  }

  complete({ text: typed, column, line }: Dap.CompletionsArguments): Dap.CompletionsResponse['body'] {
    const { firstLine, firstColumn } = this.debuggee.client;
    const before = (typed.split('\n')[(line ?? firstLine) - firstLine] ?? '').slice(0, column - firstColumn);
    const { choices } = this.completer.complete(before);
    let start = 0;
    while (!choices.every((choice) => choice.startsWith(before.slice(start)))) start++;
    return { targets: choices.map((label) => ({ label, start: start + firstColumn, length: before.length - start })) };
  }

  /** As Ctrl-C does at the terminal. */
  interrupt(): void {
    this.shell.session.actions.cancel();
    for (const each of this.running) each.abort(new Interrupted());
    if (this.debuggee.signal.aborted) this.idle?.abort();
  }

  /** Commands look at the frame that the user has clicked on, until `up` or `task` picks another. */
  private async follow(frameId: number | undefined): Promise<void> {
    if (frameId === undefined || frameId === this.selectedFrame) return;
    this.selectedFrame = frameId;
    const select = async (): Promise<void> => {
      const frame = this.threads.frame(frameId);
      const { core } = frame.thread;
      await this.debuggee.run(core, 'frame', 'halted', () => this.threads.select(frame));
      this.evaluator.shorthand.use(this.shell.session.requireNumberOf(core));
    };
    // The core may have moved since the click, and the command may need no frame.
    await select().catch(() => undefined);
  }

  private async run<T>(work: (signal: AbortSignal) => Promise<T>, cancelled?: AbortSignal): Promise<T> {
    const own = new AbortController();
    cancelled?.addEventListener('abort', () => own.abort(cancelled.reason));
    this.debuggee.signal.throwIfAborted();
    this.idle?.abort();
    this.running.add(own);
    try {
      return await this.stops.duringScript(() => work(own.signal));
    } catch (thrown) {
      if (!(thrown instanceof Exit)) throw thrown;
      this.debuggee.terminate();
      throw new Error('the debugger has exited');
    } finally {
      this.running.delete(own);
      if (this.running.size === 0 && !this.debuggee.signal.aborted) void this.serveNextEvent();
    }
  }

  /** So that `after` and `fileevent` work between commands. */
  private async serveNextEvent(): Promise<void> {
    const { shell, debuggee } = this;
    const idle = new AbortController();
    this.idle = idle;
    try {
      await whenEventIsDue(shell.interp, idle.signal);
      if (!idle.signal.aborted) await this.run((signal) => shell.run(() => runDueEvents(shell.interp), signal));
    } catch (error) {
      debuggee.report(error);
    }
  }
}
