import { resolve } from 'node:path';
import { DeviceError, messageOf, quote } from '../../device/common/errors.js';
import { replaceFile } from '../../device/common/files.js';
import { Recordings } from '../../device/session/recordings.js';
import { boardName } from '../../device/session/spec.js';
import { Unwinding } from '../../interp/values/completion.js';
import { Status } from '../status.js';
import { onTermination } from '../termination.js';
import { DumpFolder } from './dumps.js';
import { findTests, TEST_FILE } from './find.js';
import { Coverage } from './reports/coverage.js';
import { junitReport } from './reports/junit.js';
import { PlainReporter } from './reports/plain.js';
import { TapReporter } from './reports/tap.js';
import { errorResult, type Reporter, type Result, verdictOf, WHOLE_RUN } from './result.js';
import { Schedule } from './schedule.js';
import type { Suite, TestOptions } from './suite.js';

function refuse(problem: string): never {
  throw new DeviceError('USAGE', problem);
}

function checkOptions({ pool, targets, coverage, junit, elf, record }: TestOptions): void {
  const boards = pool
    .filter(({ address }) => !['mock', 'qemu', 'replay', 'dump'].includes(address.kind))
    .map(boardName);
  const repeated = boards.find((name, at) => boards.indexOf(name) < at);
  if (repeated) refuse(`${repeated} is in the pool twice; give each board once`);
  const measured = pool.length > 0 ? pool : targets.slice(0, 1);
  const areMocks = measured.length > 0 && measured.every(({ name }) => name.startsWith('mock:'));
  if (coverage !== undefined && !(areMocks && elf !== undefined))
    refuse('--coverage counts what a mock executes; give --target mock:m0 or another Arm mock, and --elf FILE');
  const outputs = [junit, coverage, record].flatMap((path) => path ?? []);
  for (const [at, path] of outputs.entries()) {
    // `--junit *.test`, with the report's name forgotten.
    if (TEST_FILE.test(path)) refuse(`will not write a report over the test file ${quote(path)}; give another name`);
    if ([elf, ...outputs.slice(0, at)].some((other) => other && resolve(other) === resolve(path)))
      refuse(`${quote(path)} is given for two things; give each its own file`);
  }
}

async function writeReport(path: string | undefined, make: () => string | undefined): Promise<void> {
  if (path !== undefined) await replaceFile(path, [Buffer.from(make() ?? '')]);
}

function whyNothingRan({ filters, shard }: TestOptions, results: readonly Result[], files: readonly string[]): string {
  if (files.length === 0) return `shard ${shard.index}/${shard.count} has no file; use fewer shards`;
  if (results.length > 0) return 'every case was skipped; check the target and the constraints';
  return `no case's name matches ${filters.map((filter) => quote(filter)).join(' or ')}; check --filter`;
}

/** `pmemsh test`. Returns the exit status, which is 0 only if a case has passed and nothing has gone wrong. */
export async function runTests(options: TestOptions): Promise<number> {
  checkOptions(options);
  const folder = process.cwd();
  const [junit, lcov] = [options.junit, options.coverage].map((path) => path && resolve(path));
  // Overwrite the reports now, so that a killed run does not leave an earlier run's results behind.
  await writeReport(junit, () => junitReport([errorResult(WHOLE_RUN, 'unfinished', 'the run did not finish')]));
  await writeReport(lcov, () => '');
  const dumps = options.dumps === undefined ? undefined : await DumpFolder.create(options.dumps);

  const shutdown = new AbortController();
  let endStatus: number | undefined;
  onTermination((status) => {
    endStatus ??= status;
    shutdown.abort(new Unwinding('was interrupted'));
  });

  const results: Result[] = [];
  const screen = options.tap ? new TapReporter() : new PlainReporter();
  const reporter: Reporter = {
    beginFile: (file) => screen.beginFile(file),
    print: (line) => screen.print(line),
    report(result): void {
      results.push(result);
      screen.report(result);
    },
  };
  const reportError = (error: Result): void => {
    reporter.beginFile(error.file);
    reporter.report(error);
  };
  const { files, errors } = findTests(options.paths, options.shard);
  const coverage = lcov === undefined ? undefined : new Coverage();
  const recordings = new Recordings(options.record);
  const hasBailed = options.bail && errors.length > 0;
  const suite: Suite = { options, folder, recordings, coverage, dumps, signal: shutdown.signal, hasBailed };
  errors.forEach(reportError);
  await new Schedule(suite, files, reporter).run();
  if (results.every((result) => verdictOf(result) === 'skipped'))
    reportError(errorResult(WHOLE_RUN, 'no case ran', whyNothingRan(options, results, files)));

  const cannotWrite = (error: unknown): void => reportError(errorResult(WHOLE_RUN, 'no report', messageOf(error)));
  await writeReport(lcov, () => coverage?.toLcov(folder)).catch(cannotWrite);
  await writeReport(junit, () => junitReport(results)).catch(cannotWrite);
  screen.finish(results, suite.hasBailed);
  const statuses = results.flatMap(({ problems }) => problems.map(({ status }) => status));
  return endStatus ?? statuses.reduce((worst, status) => Math.max(worst, status), Status.success);
}
