import { basename, resolve } from 'node:path';
import { Assertions } from '../../commands/assert.js';
import { DeviceError } from '../../device/common/errors.js';
import type { Connection } from '../../device/session/connection.js';
import type { TargetSpec } from '../../device/session/spec.js';
import { command } from '../../interp/runtime/command.js';
import { type Eval, settle } from '../../interp/runtime/fiber.js';
import { TclError, Unwinding, unwrap } from '../../interp/values/completion.js';
import { list } from '../../interp/values/list.js';
import { Status } from '../status.js';
import { Cases, describeUnwinding, Stopped } from './cases.js';
import { isSimulated } from './crashes.js';
import { Fixture } from './fixture.js';
import HOOKS from './hooks.tcl?raw';
import { type Problem, problemOf, type Reporter, type Result } from './result.js';
import type { Suite } from './suite.js';

const refusedCd = command('cd', '?dirName?', () => {
  throw new TclError('cannot cd with --pool, whose files share one folder; build paths from [info script]');
});

/** One test file, in an interpreter of its own. */
export class FileRun {
  private readonly fixture: Fixture;
  private readonly cases: Cases;
  private readonly began = performance.now();
  private readonly reported = new Set<string>();

  constructor(
    private readonly suite: Suite,
    private readonly file: string,
    private readonly reporter: Reporter,
  ) {
    this.fixture = new Fixture(suite, file, reporter);
    this.cases = new Cases(suite, this.fixture, file, (result) => this.report(result));
  }

  /** Connects and resets. If that fails, nothing is left open. */
  async prepare(targets: readonly TargetSpec[]): Promise<void> {
    const { shell } = this.fixture;
    try {
      await shell.connect(targets, this.suite.signal);
      for (const [number, core] of shell.session.cores) if (core.index === 0) await this.reset(number);
    } catch (error) {
      await this.fixture.close();
      throw error;
    }
  }

  private async reset(core: number): Promise<void> {
    const { shell } = this.fixture;
    // What an earlier run printed must not satisfy an `expect`.
    shell.session.connectionOf(shell.session.core(`${core}`)).output.take();
    const outcome = await shell.run(() => shell.interp.invoke('pmem', [core, 'cmd', 'reset']), this.suite.signal);
    if (!(outcome instanceof TclError)) return;
    if (!String(outcome.errorCode).includes('UNSUPPORTED')) throw new DeviceError('LINK', outcome.message);
    shell.warn(`warning: ${this.file} finds the target as it is: ${outcome.message}`);
  }

  async run(): Promise<void> {
    const { suite, fixture, cases, file } = this;
    const { interp, session } = fixture.shell;
    const core = suite.coverage && session.core('0');
    const finishCoverage =
      core &&
      (await suite.coverage?.watch(core, session.connectionOf(core).spec, (message) => fixture.shell.warn(message)));
    const problems = await this.evaluate();
    problems.push(...(await fixture.checkForCrashes('file')).map((problem) => ({ ...problem, place: file })));
    const state = await fixture.inspect(problems.length > 0);
    finishCoverage?.();
    // Report a lost link only once.
    const isNew = ({ text }: Problem): boolean => ![...this.reported].some((reported) => reported.includes(text));
    for (const problem of problems) this.reported.add(problem.text);
    problems.push(...(await fixture.close()).filter(isNew));
    const hasAssertions = interp.service(Assertions).held > 0;
    if (problems.length === 0 && cases.declared === 0 && !hasAssertions && !suite.hasBailed)
      problems.push({ text: 'it ran no test and no assert', place: file, status: Status.failure });
    if (problems.length === 0 && cases.unfinished !== undefined) problems.push(problemOf('it did not end', file));
    const name = cases.unfinished ?? basename(file);
    if (problems.length > 0) this.report({ file, name, isError: true, problems, state });
    else if (cases.declared === 0 && hasAssertions && suite.options.filters.length === 0)
      this.report({ file, name, problems, ms: performance.now() - this.began });
    else fixture.takeOutput();
  }

  private report(result: Result): void {
    for (const { text } of result.problems) this.reported.add(text);
    this.reporter.report({ ...result, output: this.fixture.takeOutput(), dumps: this.fixture.dumps.take() });
  }

  /** Returns what went wrong outside the cases. */
  private async evaluate(): Promise<Problem[]> {
    const { fixture, file } = this;
    const problems: Problem[] = [];
    const complain = (text: string): number => problems.push({ text, place: file, status: Status.failure });
    try {
      unwrap(await fixture.shell.run(() => this.loadTcltest(), this.suite.signal));
      const outcome = await fixture.watchdog.watch((signal) => fixture.shell.run(() => this.source(problems), signal));
      if (outcome instanceof TclError) problems.push(problemOf(outcome, file));
    } catch (thrown) {
      if (thrown instanceof Stopped) {
        if (fixture.hasLostTarget) complain('the rest of the file did not run, since the target was lost');
      } else if (thrown instanceof Unwinding) complain(describeUnwinding('the file', thrown));
      else problems.push(problemOf(thrown, file));
    }
    return problems;
  }

  private *loadTcltest(): Eval {
    const { suite, fixture, cases } = this;
    const { interp } = fixture.shell;
    const { filters, pool } = suite.options;
    unwrap(yield* settle(interp.invoke('package', ['require', 'tcltest'])));
    cases.install();
    unwrap(yield* interp.eval(HOOKS));
    for (const [name, holds] of Object.entries(this.constraints()))
      interp.setVariable(`::tcltest::testConstraints(${name})`, Number(holds));
    if (filters.length > 0) interp.setVariable('::tcltest::match', list(filters.map((filter) => `*${filter}*`)));
    if (pool.length > 1) interp.define(refusedCd.name, refusedCd);
    return '';
  }

  private *source(problems: Problem[]): Eval {
    const { suite, fixture, cases, file } = this;
    const outcome = yield* settle(fixture.shell.interp.invoke('source', [file]));
    const error = outcome instanceof TclError ? outcome : undefined;
    if (error) problems.push(problemOf(error, cases.placeOf(resolve(suite.folder, file), error.info ? error.line : 0)));
    problems.push(...(yield* fixture.takeBackgroundProblems()));
    return error ? '' : outcome;
  }

  /**
   * A replay must run the cases that were recorded. It cannot run `mock` commands, so recording skips those cases too.
   */
  private constraints(): { mock: boolean; hardware: boolean } {
    const { connections } = this.fixture.shell.session;
    const all = (holds: (connection: Connection) => boolean): boolean =>
      connections.length > 0 && connections.every(holds);
    return {
      mock: all(({ spec }) => spec.address.kind === 'mock' && !spec.recording),
      hardware: all((connection) => !isSimulated(connection)),
    };
  }
}
