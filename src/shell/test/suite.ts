import type { Recordings } from '../../device/session/recordings.js';
import type { TargetSpec } from '../../device/session/spec.js';
import type { ShellOptions } from '../shell.js';
import type { DumpFolder } from './dumps.js';
import type { Shard } from './find.js';
import type { Coverage } from './reports/coverage.js';

export interface TestOptions extends ShellOptions {
  readonly paths: readonly string[];
  readonly pool: readonly TargetSpec[];
  readonly shard: Shard;
  readonly filters: readonly string[];
  readonly caseTimeoutMs: number;
  readonly bail: boolean;
  readonly allowCrash: boolean;
  readonly tap: boolean;
  readonly junit: string | undefined;
  readonly coverage: string | undefined;
  readonly dumps: string | undefined;
}

/** What the files of a run share. */
export interface Suite {
  readonly options: TestOptions;
  /** Where the run was started. */
  readonly folder: string;
  readonly recordings: Recordings;
  readonly coverage: Coverage | undefined;
  readonly dumps: DumpFolder | undefined;
  /** Aborts when the process must exit. */
  readonly signal: AbortSignal;
  /** With --bail: something has failed. */
  hasBailed: boolean;
}
