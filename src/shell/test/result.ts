import { relative } from 'node:path';
import { isDeviceError, messageOf } from '../../device/common/errors.js';
import { TclError } from '../../interp/values/completion.js';
import { Status, statusOf } from '../status.js';

/** The file name under which errors of the whole run are reported. */
export const WHOLE_RUN = 'pmemsh test';

/** One thing that went wrong. */
export interface Problem {
  /** The first line serves as the summary. */
  readonly text: string;
  /** `FILE:LINE`. */
  readonly place?: string | undefined;
  /** The exit status that it calls for. */
  readonly status: number;
}

/** The result of a case, or a failure outside any case. It passed if it has no problems and was not skipped. */
export interface Result {
  readonly file: string;
  readonly name: string;
  readonly description?: string;
  readonly line?: number | undefined;
  /** Set for a file or target that could not be run, as opposed to a case. */
  readonly isError?: boolean;
  readonly ms?: number;
  readonly skippedBecause?: string;
  readonly problems: readonly Problem[];
  /** The targets' state at the failure. */
  readonly state?: string;
  /** The paths of the dumps that were saved of them. */
  readonly dumps?: readonly string[];
  /** What the script printed. */
  readonly output?: string;
}

export type Verdict = 'passed' | 'failed' | 'error' | 'skipped';

/** Receives results as the run goes. */
export interface Reporter {
  beginFile(file: string): void;
  /** A line that a script has printed. */
  print(line: string): void;
  report(result: Result): void;
}

/** An absolute path as reports show it: relative to `folder`, if it is inside it. */
export function shownPath(folder: string, path: string): string {
  const within = relative(folder, path);
  return within.startsWith('..') ? path : within;
}

export function verdictOf({ problems, isError, skippedBecause }: Result): Verdict {
  if (problems.length > 0) return isError ? 'error' : 'failed';
  return skippedBecause === undefined ? 'passed' : 'skipped';
}

export function countOf(results: readonly Result[], verdict: Verdict): number {
  return results.filter((result) => verdictOf(result) === verdict).length;
}

export function titleOf({ name, description = '' }: Result): string {
  return `${name} ${description}`.trim().replace(/\s+/g, ' ');
}

export function headlineOf({ problems }: Result): string {
  return problems[0]?.text.split('\n', 1)[0] ?? '';
}

/** All that is known of a failure. */
export function detailsOf({ problems, state }: Result): string {
  const lines = problems.map(({ place, text }) => (place ? `${place}: ${text}` : text));
  return [...lines, ...(state ? [state] : [])].join('\n');
}

export function problemOf(failure: unknown, place?: string): Problem {
  if (failure instanceof TclError) return { text: failure.info ?? failure.message, place, status: statusOf(failure) };
  const status = isDeviceError(failure, 'LINK') ? Status.unreachable : Status.failure;
  return { text: messageOf(failure), place, status };
}

export function errorResult(file: string, name: string, text: string, status: number = Status.failure): Result {
  return { file, name, isError: true, problems: [{ text, status }] };
}
