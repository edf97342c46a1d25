import { messageOf, plural } from '../../device/common/errors.js';
import type { Target } from '../../device/target/target.js';
import { BackgroundErrors } from '../../interp/io/background-errors.js';
import { flushStandardChannels } from '../../interp/io/channel-table.js';
import { type Command, command } from '../../interp/runtime/command.js';
import type { Eval } from '../../interp/runtime/fiber.js';
import { Exit, Unwinding } from '../../interp/values/completion.js';
import { toDict } from '../../interp/values/dict.js';
import { text } from '../../interp/values/value.js';
import { Screen } from '../screen.js';
import { Shell } from '../shell.js';
import { Status } from '../status.js';
import { CrashChecks } from './crashes.js';
import { FailureDumps } from './dumps.js';
import { type Problem, problemOf, type Reporter } from './result.js';
import type { Suite } from './suite.js';
import { indent, inspectCores } from './target-state.js';
import { Watchdog } from './watchdog.js';

const MAX_KEPT_CHARACTERS = 1 << 16;
const LAST_OUTPUT_LINES = 10;
const LAST_OUTPUT_CHARACTERS = 2000;

/** Passes a script's standard output to the reporter by lines, and keeps the end of it for the reports. */
class CapturingScreen extends Screen {
  private kept = '';
  private partial = '';
  private readonly decoder = new TextDecoder();

  constructor(private readonly reporter: Reporter) {
    super();
  }

  override write(stream: 'stdout' | 'stderr', data: string | Uint8Array): void {
    if (stream === 'stderr') super.write(stream, data);
    else this.capture(typeof data === 'string' ? data : this.decoder.decode(data, { stream: true }));
  }

  private capture(text: string): void {
    this.kept = (this.kept.length > 2 * MAX_KEPT_CHARACTERS ? this.kept.slice(-MAX_KEPT_CHARACTERS) : this.kept) + text;
    const [first = '', ...rest] = text.split('\n');
    const lines = [this.partial + first, ...rest];
    this.partial = rest.length === 0 && this.partial.length > MAX_KEPT_CHARACTERS ? '' : (lines.pop() as string);
    for (const line of lines) this.reporter.print(line);
  }

  take(): string {
    if (this.partial !== '') this.capture('\n');
    const { kept } = this;
    this.kept = '';
    return kept.slice(-MAX_KEPT_CHARACTERS);
  }

  protected override mayDrawLiveLines(): boolean {
    return false;
  }
}

/** What one test file runs on: a fresh interpreter and its targets. Also collects background failures. */
export class Fixture {
  readonly shell: Shell;
  readonly watchdog: Watchdog;
  readonly dumps: FailureDumps;
  /** Stays set after a reconnection, since the target's state is lost. */
  hasLostTarget = false;
  private readonly signal: AbortSignal;
  private readonly screen: CapturingScreen;
  private backgroundProblems: Problem[] = [];
  private lastOutput = '';
  private readonly crashes: CrashChecks;
  /** The last check found a crash, which the next inspection should explain. */
  private hasCrashed = false;

  constructor({ options, recordings, signal, dumps }: Suite, file: string, reporter: Reporter) {
    this.signal = signal;
    this.screen = new CapturingScreen(reporter);
    this.shell = new Shell(options, async () => undefined, this.screen, {
      attach: (spec) => recordings.attach(spec, file),
    });
    this.shell.setArguments(file, []);
    this.watchdog = new Watchdog(this.shell, options.caseTimeoutMs, signal);
    this.dumps = new FailureDumps(this.shell.session, dumps, file, () => this.watchdog.restart());
    const { events } = this.shell.session;
    events.on('printed', (_, printed) => {
      this.lastOutput = (this.lastOutput + printed).slice(-LAST_OUTPUT_CHARACTERS);
    });
    // Only a script can unplug a mock, and then it has until the end of the case to connect again.
    events.on('lost', ({ spec }, error) => spec.address.kind === 'mock' || this.lose(error));
    events.on('failed', (_, failure) => {
      const { error } = failure;
      if (error instanceof Exit) this.backgroundProblems.push(problemOf(`an action called exit ${error.status}`));
      failure.isHandled ||= error instanceof Unwinding;
    });
    this.crashes = new CrashChecks(this.shell, options.allowCrash, this.dumps, (problem) =>
      this.backgroundProblems.push(problem),
    );
    this.catchBackgroundErrors();
  }

  /** Failures since the last call that no command reported, or that the script caught. */
  *takeBackgroundProblems(): Eval<Problem[]> {
    const { interp, session } = this.shell;
    yield* interp.service(BackgroundErrors).run();
    for (const { target } of session.connections) this.checkTarget(target);
    return this.backgroundProblems.splice(0);
  }

  /** Also prints a note for each mock that has reset itself. */
  async checkForCrashes(moment: 'case' | 'file'): Promise<Problem[]> {
    const problems = await this.watchdog
      .watch((signal) => this.crashes.checkAll(moment, signal))
      .catch((error: unknown) => (this.signal.aborted ? [] : [problemOf(`the check for a crash ${messageOf(error)}`)]));
    this.hasCrashed = problems.length > 0;
    for (const { spec } of this.shell.session.connections) {
      if (spec.address.kind !== 'mock') continue;
      const resets = (await import('../../device/mock/open.js')).boardOf(spec)?.core.ownResets;
      for (const [cause, count] of resets ?? [])
        this.screen.writeLine('stdout', `note: ${spec.name} reset itself ${plural(count, 'time')} (${cause})`);
      resets?.clear();
    }
    return problems;
  }

  /** Returns the script's output. Also clears the target's output, so that it is not shown for the next case. */
  takeOutput(): string {
    this.lastOutput = '';
    flushStandardChannels(this.shell.interp);
    return this.screen.take();
  }

  /** Describes the targets' state and last output. The result matters only if `hasFailed`. */
  async inspect(hasFailed: boolean): Promise<string> {
    const cores = await this.watchdog
      .watch((signal) => inspectCores(this.shell, this.dumps, hasFailed, signal, this.hasCrashed))
      .catch((error: unknown) => [`the target's state is unknown: ${messageOf(error)}`]);
    const printed = this.lastOutput.trimEnd().split('\n').slice(-LAST_OUTPUT_LINES).join('\n');
    return [...cores, ...(printed ? [`last output:\n${indent(printed)}`] : [])].join('\n');
  }

  /** Closes the targets and the files, and returns any problems not yet reported. */
  async close(): Promise<Problem[]> {
    const { session, interp } = this.shell;
    const failures = [...(await session.close()), ...(await interp.close())];
    return [...this.backgroundProblems, ...failures.map((failure) => problemOf(failure))];
  }

  private checkTarget({ control }: Target): void {
    const failure = control.takeFailure();
    if (control.state === 'OFFLINE') this.lose(failure);
    else if (failure) this.backgroundProblems.push(problemOf(failure));
  }

  private lose(error: unknown): void {
    if (!this.hasLostTarget) this.backgroundProblems.push(problemOf(error));
    this.hasLostTarget = true;
  }

  /** Tcl would only print the error of an `after` script or a channel's handler. A file may still handle those itself. */
  private catchBackgroundErrors(): void {
    const { interp } = this.shell;
    const name = text(interp.service(BackgroundErrors).handler);
    const { behaviour } = interp.global.findCommand(name) as Command;
    const handler = command(name, 'msg options', (_, args) => {
      if (interp.global.commands.has('bgerror')) return behaviour.run(interp, args, name);
      const trace = text(toDict(args[1]).get('-errorinfo') ?? args[0]);
      this.backgroundProblems.push({ text: `error in the background: ${trace}`, status: Status.failure });
      return '';
    });
    interp.define(name, handler);
  }
}
