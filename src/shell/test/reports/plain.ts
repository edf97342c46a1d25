import picocolors from 'picocolors';
import { plural, printable, printableLines } from '../../../device/common/errors.js';
import { wantsColour } from '../../screen.js';
import {
  countOf,
  detailsOf,
  headlineOf,
  type Reporter,
  type Result,
  titleOf,
  type Verdict,
  verdictOf,
} from '../result.js';
import { indent } from '../target-state.js';

const LABELS = {
  passed: ['ok', 'green'],
  failed: ['FAIL', 'red'],
  error: ['ERROR', 'red'],
  skipped: ['skip', 'yellow'],
} as const;
const LABEL_WIDTH = 6;

/** The default, human-readable report. */
export class PlainReporter implements Reporter {
  private readonly colours = picocolors.createColors(wantsColour());

  beginFile(file: string): void {
    this.print(this.colours.bold(printable(file)));
  }

  print(line: string): void {
    process.stdout.write(`${line}\n`);
  }

  report(result: Result): void {
    const { skippedBecause, ms, problems } = result;
    const note = skippedBecause === undefined ? ms !== undefined && `${Math.round(ms)} ms` : `needs ${skippedBecause}`;
    const aside = note ? ` ${this.colours.dim(`(${printable(note)})`)}` : '';
    this.print(`  ${this.label(verdictOf(result))}${printable(titleOf(result))}${aside}`);
    if (problems.length > 0) this.print(indent(printableLines(detailsOf(result)), ' '.repeat(2 + LABEL_WIDTH)));
  }

  finish(results: readonly Result[], hasBailed: boolean): void {
    const bad = results.filter(({ problems }) => problems.length > 0);
    this.print('');
    for (const result of bad) {
      const place = result.problems[0]?.place ?? result.file;
      this.print(
        this.label(verdictOf(result)) + printable(`${place}: ${result.isError ? headlineOf(result) : titleOf(result)}`),
      );
    }
    const counts = (['passed', 'failed', 'error', 'skipped'] as const).flatMap((verdict) => {
      const count = countOf(results, verdict);
      if (count === 0 && verdict !== 'passed') return [];
      return verdict === 'error' ? plural(count, 'error') : `${count} ${verdict}`;
    });
    const summary = `${counts.join(', ')}${hasBailed ? '; stopped by --bail' : ''}`;
    this.print(this.colours[bad.length > 0 ? 'red' : 'green'](summary));
  }

  private label(verdict: Verdict): string {
    const [label, colour] = LABELS[verdict];
    return this.colours[colour](label.padEnd(LABEL_WIDTH));
  }
}
