import { familyOf } from '../../interp/builtins/interps/family.js';
import { frameAt } from '../../interp/builtins/language/levels.js';
import { Activation } from '../../interp/runtime/activation.js';
import { command } from '../../interp/runtime/command.js';
import { type Eval, wait } from '../../interp/runtime/fiber.js';
import { locateScript } from '../../interp/runtime/location.js';
import { Exit, TclError, Unwinding } from '../../interp/values/completion.js';
import { toDict } from '../../interp/values/dict.js';
import { elements } from '../../interp/values/list.js';
import { text, type Value } from '../../interp/values/value.js';
import { Status } from '../status.js';
import type { Fixture } from './fixture.js';
import { describeMismatches, isUnexpectedError } from './mismatches.js';
import { type Problem, problemOf, type Result, shownPath } from './result.js';
import type { Suite } from './suite.js';
import { DeadlineExceeded } from './watchdog.js';

/** Ends a file between two cases. */
export class Stopped extends Unwinding {}

/** What tcltest says of a case. */
interface Outcome {
  readonly name: string;
  readonly description: string;
  readonly file: string;
  readonly line: number | undefined;
  readonly isNested: boolean;
  readonly skippedBecause: string;
  readonly faults: readonly string[];
}

/** What the runner has seen of the case that is running. */
interface Running {
  readonly outcome: Outcome;
  readonly began: number;
  /** Errors by stage. The case may expect one. */
  readonly errors: Map<string, Problem>;
  /** These fail the case, whatever it expects. */
  readonly problems: Problem[];
  readonly aborted: Set<string>;
  state?: string;
}

function readOutcome(value: Value): Outcome {
  const entries = toDict(value);
  const field = (name: string): string => text(entries.get(name) ?? '');
  return {
    name: field('name'),
    description: field('description'),
    file: field('file'),
    line: Number(field('line')) || undefined,
    isNested: field('isNested') === '1',
    skippedBecause: field('reason'),
    faults: elements(entries.get('faults') ?? '').map(text),
  };
}

export function describeUnwinding(subject: string, reason: Unwinding): string {
  return `${subject} ${reason instanceof Exit ? `called exit ${reason.status}` : reason.message}`;
}

/** Hooks into tcltest's `test`: runs each stage of a case under a deadline, and reports the result. */
export class Cases {
  /** The number of cases, including those that --filter left out. */
  declared = 0;
  private running: Running | undefined;

  constructor(
    private readonly suite: Suite,
    private readonly fixture: Fixture,
    private readonly file: string,
    private readonly report: (result: Result) => void,
  ) {}

  install(): void {
    // So that a case keeps its line when a user's own procedure wraps `test`.
    familyOf(this.fixture.shell.interp).tracksFrames = true;
    const hooks = [
      command('::tcltest::Stage', 'stage outcome script', (_, [stage, outcome, script]) =>
        this.runStage(text(stage), readOutcome(outcome), script),
      ),
      command('::tcltest::Tell', 'outcome', (_, [outcome]) => this.conclude(readOutcome(outcome))),
    ];
    for (const hook of hooks) this.fixture.shell.interp.define(hook.name, hook);
  }

  /** The name of the case that has begun and not ended, if there is one. */
  get unfinished(): string | undefined {
    return this.running?.outcome.name;
  }

  placeOf(file: string | undefined, line: number | undefined): string {
    return file && line ? `${shownPath(this.suite.folder, file)}:${line}` : this.file;
  }

  private *runStage(stage: string, outcome: Outcome, script: Value): Eval {
    const { interp } = this.fixture.shell;
    const frame = frameAt(interp, 1);
    const evaluate = (): Eval => interp.evalIn(frame, script);
    if (outcome.isNested) return yield* evaluate();
    if (stage === 'setup') yield* this.begin(outcome);
    const running = this.running as Running;
    // Inspect first, since the cleanup may reset the target.
    if (stage === 'cleanup') yield* this.inspect(running, outcome);
    if (script === '') return '';
    const start = locateScript(new Activation(interp.running, frame, script, undefined));
    const ownPlace = this.placeOf(outcome.file, outcome.line);
    try {
      const result = yield* this.fixture.watchdog.evaluate(evaluate);
      if (result instanceof TclError) {
        const place = start.file ? this.placeOf(start.file, start.line + result.line - 1) : ownPlace;
        running.errors.set(stage, problemOf(result, place));
      }
      return result;
    } catch (thrown) {
      if (!(thrown instanceof DeadlineExceeded || thrown instanceof Exit) || interp.signal.aborted) throw thrown;
      const message = describeUnwinding(`the ${stage}`, thrown);
      running.problems.push({ text: message, place: ownPlace, status: Status.failure });
      running.aborted.add(stage);
      // An aborted inner case has not decremented the level.
      interp.setVariable('::tcltest::testLevel', 1);
      return new TclError(message);
    }
  }

  private *begin(outcome: Outcome): Eval<void> {
    const problems = yield* this.fixture.takeBackgroundProblems();
    if (this.unfinished !== undefined) problems.push(problemOf(`the case ${this.unfinished} did not end`));
    if (problems.length > 0) this.report({ file: this.file, name: `before ${outcome.name}`, isError: true, problems });
    this.stopIfDue();
    this.fixture.dumps.caseName = outcome.name;
    this.running = { outcome, began: performance.now(), errors: new Map(), problems: [], aborted: new Set() };
  }

  private *inspect(running: Running, { faults }: Outcome): Eval<void> {
    running.problems.push(...(yield* wait(this.fixture.checkForCrashes('case'))));
    running.problems.push(...(yield* this.fixture.takeBackgroundProblems()));
    const hasFailed = faults.length > 0 || running.problems.length > 0;
    const state = yield* wait(this.fixture.inspect(hasFailed));
    if (hasFailed) running.state ??= state;
  }

  private *conclude(outcome: Outcome): Eval {
    const { running, file, fixture } = this;
    const { name, description, line, skippedBecause, faults } = outcome;
    const place = this.placeOf(outcome.file, line);
    const asProblem = (text: string): Problem => ({ text, place, status: Status.failure });
    if (outcome.isNested) {
      if (faults.length > 0) running?.problems.push(asProblem(`the inner case ${name} failed\n${faults.join('\n')}`));
      return '';
    }
    this.declared++;
    fixture.watchdog.restart();
    if (!running) {
      const isFiltered = skippedBecause === 'userSpecifiedNonMatch' && this.suite.options.filters.length > 0;
      if (!isFiltered) this.report({ file, name, description, line, skippedBecause, problems: [] });
      return '';
    }
    if (running.state === undefined) yield* this.inspect(running, outcome);
    const { errors, aborted, state = '' } = running;
    const found = [
      ...[...errors].flatMap(([stage, error]) => (isUnexpectedError(stage, faults) ? [error] : [])),
      ...describeMismatches(faults, (stage) => errors.has(stage) || aborted.has(stage)).map(asProblem),
    ];
    const backgroundProblems = [...running.problems, ...(yield* fixture.takeBackgroundProblems())];
    const problems = [...backgroundProblems, ...found].map((problem) => ({
      ...problem,
      place: problem.place ?? place,
    }));
    this.running = undefined;
    this.report({ file, name, description, line, problems, state, ms: performance.now() - running.began });
    this.stopIfDue();
    return '';
  }

  private stopIfDue(): void {
    if (this.suite.hasBailed || this.fixture.hasLostTarget) throw new Stopped();
  }
}
