import { basename, resolve } from 'node:path';
import { Assertions } from '../../commands/assert.js';
import { DeviceError } from '../../device/common/errors.js';
import { parseSpec, type TargetSpec } from '../../device/session/spec.js';
import { command } from '../../interp/runtime/command.js';
import { type Eval, settle } from '../../interp/runtime/fiber.js';
import { TclError, Unwinding, unwrap } from '../../interp/values/completion.js';
import { list } from '../../interp/values/list.js';
import { Status } from '../status.js';
import { Cases, describeUnwinding, Stopped } from './cases.js';
import { Bench } from './fixture.js';
import HOOKS from './hooks.tcl?raw';
import { type Problem, problemOf, type Reporter, type Result } from './result.js';
import type { Suite } from './suite.js';

const SIMULATORS = ['mock', 'qemu'];

const refusedCd = command('cd', '?dirName?', () => {
  throw new TclError('cannot cd with --pool, whose files share one folder; build paths from [info script]');
});

/** One test file, in an interpreter of its own. */
export class FileRun {
  private readonly bench: Bench;
  private readonly cases: Cases;
  private readonly began = performance.now();
  private readonly told = new Set<string>();

  constructor(
    private readonly suite: Suite,
    private readonly file: string,
    private readonly reporter: Reporter,
  ) {
    this.bench = new Bench(suite, file, reporter);
    this.cases = new Cases(suite, this.bench, file, (result) => this.report(result));
  }

  /** Connects and resets. If that fails, nothing is left open. */
  async prepare(targets: readonly TargetSpec[]): Promise<void> {
    const { shell } = this.bench;
    try {
      await shell.connect(targets, this.suite.signal);
      for (const [number, core] of shell.session.cores) if (core.index === 0) await this.reset(number);
    } catch (error) {
      await this.bench.close();
      throw error;
    }
  }

  private async reset(core: number): Promise<void> {
    const { shell } = this.bench;
    // What an earlier run printed must not satisfy an `expect`.
    shell.session.connectionOf(shell.session.core(`${core}`)).output.take();
    const outcome = await shell.run(() => shell.interp.invoke('pmem', [core, 'cmd', 'reset']), this.suite.signal);
    if (!(outcome instanceof TclError)) return;
    if (!String(outcome.errorCode).includes('UNSUPPORTED')) throw new DeviceError('LINK', outcome.message);
    shell.warn(`warning: ${this.file} finds the target as it is: ${outcome.message}`);
  }

  async run(): Promise<void> {
    const { suite, bench, cases, file } = this;
    const { interp, session } = bench.shell;
    const core = suite.coverage && session.core('0');
    const finishCoverage =
      core &&
      (await suite.coverage?.watch(core, session.connectionOf(core).spec, (message) => bench.shell.warn(message)));
    const problems = await this.evaluate();
    const state = await bench.inspect(problems.length > 0);
    finishCoverage?.();
    // A lost link is told once, however often it is met.
    const isNew = ({ text }: Problem): boolean => ![...this.told].some((told) => told.includes(text));
    for (const problem of problems) this.told.add(problem.text);
    problems.push(...(await bench.close()).filter(isNew));
    const hasAssertions = interp.service(Assertions).held > 0;
    if (problems.length === 0 && cases.declared === 0 && !hasAssertions && !suite.hasBailed)
      problems.push({ text: 'it ran no test and no assert', place: file, status: Status.failure });
    if (problems.length === 0 && cases.unfinished !== undefined) problems.push(problemOf('it did not end', file));
    const name = cases.unfinished ?? basename(file);
    if (problems.length > 0) this.report({ file, name, isError: true, problems, state });
    else if (cases.declared === 0 && hasAssertions && suite.options.filters.length === 0)
      this.report({ file, name, problems, ms: performance.now() - this.began });
    else bench.takeOutput();
  }

  private report(result: Result): void {
    for (const { text } of result.problems) this.told.add(text);
    this.reporter.report({ ...result, output: this.bench.takeOutput() });
  }

  /** Returns what went wrong outside the cases. */
  private async evaluate(): Promise<Problem[]> {
    const { bench, file } = this;
    const problems: Problem[] = [];
    const complain = (text: string): number => problems.push({ text, place: file, status: Status.failure });
    try {
      unwrap(await bench.shell.run(() => this.loadTcltest(), this.suite.signal));
      const outcome = await bench.watchdog.watch((signal) => bench.shell.run(() => this.source(problems), signal));
      if (outcome instanceof TclError) problems.push(problemOf(outcome, file));
    } catch (thrown) {
      if (thrown instanceof Stopped) {
        if (bench.hasLostTarget) complain('the rest of the file did not run, since the target was lost');
      } else if (thrown instanceof Unwinding) complain(describeUnwinding('the file', thrown));
      else problems.push(problemOf(thrown, file));
    }
    return problems;
  }

  private *loadTcltest(): Eval {
    const { suite, bench, cases } = this;
    const { interp } = bench.shell;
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
    const { suite, bench, cases, file } = this;
    const outcome = yield* settle(bench.shell.interp.invoke('source', [file]));
    const error = outcome instanceof TclError ? outcome : undefined;
    if (error) problems.push(problemOf(error, cases.placeOf(resolve(suite.folder, file), error.info ? error.line : 0)));
    problems.push(...(yield* bench.takeBackgroundProblems()));
    return error ? '' : outcome;
  }

  /** A replay runs the cases that were recorded. Those that script a mock are not, since it could not run them. */
  private constraints(): { mock: boolean; hardware: boolean } {
    const specs = this.bench.shell.session.connections.map(({ spec }) => spec);
    const kinds = specs.map(
      ({ address, recording }) => (recording?.playback ? parseSpec(recording.playback.target).address : address).kind,
    );
    return {
      mock: specs.length > 0 && specs.every(({ address, recording }) => address.kind === 'mock' && !recording),
      hardware: kinds.length > 0 && kinds.every((kind) => !SIMULATORS.includes(kind)),
    };
  }
}
