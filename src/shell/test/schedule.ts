import { isDeviceError, messageOf } from '../../device/common/errors.js';
import { boardName, type TargetSpec } from '../../device/session/spec.js';
import { Status } from '../status.js';
import { FileRun } from './file-run.js';
import { errorResult, type Reporter } from './result.js';
import type { Suite } from './suite.js';

/** The targets that one file runs on. */
type Board = readonly TargetSpec[];

/** Buffers a file's report, so that the output of parallel files does not interleave. */
function buffered(reporter: Reporter): Reporter & { release(): void } {
  const held: (() => void)[] = [];
  return {
    beginFile: (file) => held.push(() => reporter.beginFile(file)),
    print: (line) => held.push(() => reporter.print(line)),
    report: (result) => held.push(() => reporter.report(result)),
    release(): void {
      for (const send of held) send();
    },
  };
}

/** Returns a function that puts back the current folder and the environment, which belong to the process. */
function saveProcessState(): () => void {
  const [folder, environment] = [process.cwd(), { ...process.env }];
  return () => {
    process.chdir(folder);
    for (const name of Object.keys(process.env)) if (!(name in environment)) delete process.env[name];
    Object.assign(process.env, environment);
  };
}

/** Gives each file to the next board that is free. Every file gets a result, unless --bail ends the run. */
export class Schedule {
  private readonly waiting: string[];
  private readonly boards: Set<Board>;
  private readonly isParallel: boolean;

  constructor(
    private readonly suite: Suite,
    files: readonly string[],
    private readonly reporter: Reporter,
  ) {
    const { pool, targets } = suite.options;
    this.waiting = [...files];
    this.boards = new Set(pool.length > 0 ? pool.map((spec) => [spec]) : [targets]);
    this.isParallel = this.boards.size > 1;
  }

  async run(): Promise<void> {
    const { suite, boards, waiting, reporter } = this;
    const restore = saveProcessState();
    // A board that fails hands its file back, perhaps after the others have finished.
    while (this.hasWork && boards.size > 0)
      await Promise.all([...boards].map((board) => this.work(board, this.isParallel ? undefined : restore)));
    const cause = suite.signal.aborted ? 'the run was interrupted' : 'there is no target left to run it on';
    if (suite.signal.aborted || boards.size === 0 || !suite.hasBailed)
      for (const file of waiting) {
        reporter.beginFile(file);
        reporter.report(errorResult(file, 'not run', cause));
      }
  }

  private get hasWork(): boolean {
    return this.waiting.length > 0 && !this.suite.hasBailed && !this.suite.signal.aborted;
  }

  private async work(board: Board, afterEach: (() => void) | undefined): Promise<void> {
    while (this.hasWork && this.boards.has(board)) {
      const held = this.isParallel ? buffered(this.reporter) : undefined;
      await this.runFile(this.waiting.shift() as string, board, held ?? this.reporter);
      held?.release();
      afterEach?.();
    }
  }

  private async runFile(file: string, board: Board, reporter: Reporter): Promise<void> {
    const { suite } = this;
    const watched: Reporter = {
      beginFile: (name) => reporter.beginFile(name),
      print: (line) => reporter.print(line),
      report(result): void {
        suite.hasBailed ||= suite.options.bail && result.problems.length > 0;
        reporter.report(result);
      },
    };
    const run = new FileRun(suite, file, watched);
    try {
      await run.prepare(board);
    } catch (error) {
      return this.giveUp(file, board, error, watched);
    }
    reporter.beginFile(file);
    await run.run();
  }

  private giveUp(file: string, board: Board, error: unknown, reporter: Reporter): void {
    // A recording holds each file's run apart, and the others may be good.
    const affectsOnlyThisFile = board.every(({ address }) => address.kind === 'replay');
    if (!affectsOnlyThisFile || this.suite.signal.aborted) this.waiting.unshift(file);
    if (this.suite.signal.aborted) return;
    if (!affectsOnlyThisFile) this.boards.delete(board);
    const subject = affectsOnlyThisFile ? file : board.map(boardName).join(' ');
    const status = isDeviceError(error, 'USAGE', 'FILE') ? Status.usage : Status.unreachable;
    reporter.beginFile(subject);
    reporter.report(errorResult(subject, 'cannot connect', messageOf(error), status));
  }
}
