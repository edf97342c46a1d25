import { CommandHost } from '../commands/framework/bridge.js';
import { Views } from '../commands/framework/views.js';
import { installDeviceCommands } from '../commands/install.js';
import { isDeviceError } from '../device/common/errors.js';
import { Recordings } from '../device/session/recordings.js';
import { type BackgroundFailure, Session } from '../device/session/session.js';
import type { TargetSpec } from '../device/session/spec.js';
import { createInterp } from '../interp/create.js';
import type { Host } from '../interp/host.js';
import type { Interp } from '../interp/interp.js';
import { flushStandardChannels } from '../interp/io/channel-table.js';
import type { Eval, Result } from '../interp/runtime/fiber.js';
import { parseScript } from '../interp/syntax/parser.js';
import { Abrupt, Exit, Interrupted, TclError } from '../interp/values/completion.js';
import { list } from '../interp/values/list.js';
import { text, type Value } from '../interp/values/value.js';
import { messageOfFailure } from './failures.js';
import { Screen } from './screen.js';
import { Status } from './status.js';
import { onTermination } from './termination.js';

export interface ShellOptions {
  readonly targets: readonly TargetSpec[];
  readonly timeoutMs: number;
  readonly trace: boolean;
  readonly elf?: string | undefined;
  readonly svd?: string | undefined;
  readonly record?: string | undefined;
}

/** An interpreter and its targets, for the life of the process. The targets are disconnected on every way out. */
export class Shell {
  readonly interp: Interp;
  readonly session: Session;
  private readonly shutdown = new AbortController();
  private lastWarning = '';
  /** For when the script itself closes standard input. */
  onInputClosed: (() => void) | undefined = undefined;

  constructor(
    { timeoutMs, trace, elf, svd, record }: ShellOptions,
    readInput: Host['readInput'],
    readonly screen = new Screen(),
    recordings: Pick<Recordings, 'attach'> = new Recordings(record),
  ) {
    this.session = new Session({ timeoutMs, files: { elf, svd }, recordings });
    this.session.events.on('warning', (message) => this.warn(`warning: ${message}`));
    if (trace)
      this.session.events.on('trace', (direction, packet) =>
        this.warn(`${(performance.now() / 1000).toFixed(4).padStart(9)} ${direction} ${packet}`),
      );
    this.interp = createInterp({
      readInput,
      closeInput: () => this.onInputClosed?.(),
      writeOutput: (bytes) => screen.write('stdout', bytes),
      holdOutput: (bytes) => screen.hold(bytes),
      closeOutput: () => screen.closeOutput(),
      writeError: (bytes) => screen.write('stderr', bytes),
    });
    this.interp.service(CommandHost).liveLines = () => screen.liveLines();
    installDeviceCommands(this.interp, this.session);
  }

  /** Aborts when the process must exit. The reason is an `Exit`. */
  get signal(): AbortSignal {
    return this.shutdown.signal;
  }

  setArguments(name: string, args: readonly string[], isInteractive = false): void {
    const variables = { argv0: name, argv: list(args), argc: args.length, tcl_interactive: Number(isInteractive) };
    for (const [variable, value] of Object.entries(variables)) this.interp.setVariable(variable, value);
  }

  async connect(targets: readonly TargetSpec[], signal = this.signal): Promise<void> {
    for (const spec of targets) await this.session.connect(spec, signal);
  }

  /** Runs an evaluation, then flushes the standard channels. */
  async run(start: () => Result, signal = this.signal): Promise<Value | TclError> {
    try {
      return await this.interp.run(start, signal);
    } finally {
      flushStandardChannels(this.interp);
    }
  }

  /** Runs typed code, and returns its result or its last command's view. */
  runAndRender(code: string, signal = this.signal): Promise<Value | TclError> {
    const { interp } = this;
    return this.run(function* (): Eval {
      const lastCommand = parseScript(code).commands.at(-1);
      const outcome = yield* interp.eval(code);
      return outcome instanceof Abrupt ? outcome : interp.service(Views).render(outcome, lastCommand);
    }, signal);
  }

  /** The same, and prints that. Returns the error, if there is one. */
  async runAndShow(code: string, signal = this.signal): Promise<TclError | undefined> {
    const shown = await this.runAndRender(code, signal);
    if (shown instanceof TclError) return shown;
    if (shown !== '') this.screen.writeLine('stdout', text(shown));
    return undefined;
  }

  warn(message: string): void {
    this.lastWarning = message;
    this.screen.writeLine('stderr', message);
  }

  /** Runs `main`, which gives the exit status, and then cleans up. `onInterrupt` handles Ctrl-C if given. */
  async live(main: () => Promise<number>, onInterrupt?: () => void): Promise<number> {
    this.session.events.prependListener('failed', (_, failure) => this.takeFailure(failure));
    onTermination((status) => this.end(status), onInterrupt);
    let status: number = Status.failure;
    try {
      status = await main();
    } catch (thrown) {
      if (!(thrown instanceof Exit || thrown instanceof Interrupted)) throw thrown;
      status = thrown instanceof Exit ? thrown.status : Status.interrupted;
    } finally {
      status = await this.close(status);
    }
    return status;
  }

  /** Closes the targets and the files. A failure to close can change the exit status. */
  private async close(statusSoFar: number): Promise<number> {
    let status = statusSoFar;
    this.onInputClosed = undefined;
    for (const failure of [...(await this.session.close()), ...(await this.interp.close())]) {
      const message = messageOfFailure(failure);
      // A replay that diverged reports it again on closing, in case a script caught the first error.
      if (!this.lastWarning.includes(message)) this.warn(message);
      // An earlier timeout turns out to have been a lost link.
      if (isDeviceError(failure, 'LINK') && status <= Status.failure) status = Status.unreachable;
      status ||= Status.failure;
    }
    return status;
  }

  /** A breakpoint's script may call `exit`, or be interrupted. Neither is an error for the next command to report. */
  private takeFailure(failure: BackgroundFailure): void {
    const { error } = failure;
    if (error instanceof Exit) this.end(error.status);
    failure.isHandled ||= error instanceof Exit || error instanceof Interrupted;
  }

  /** Cleaning up has deadlines of its own, so a second signal need not cut it short. `npm start` sends two. */
  private end(status: number): void {
    this.shutdown.abort(new Exit(status));
    this.session.actions.cancel();
  }
}
