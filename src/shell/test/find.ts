import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError, messageOf, quote } from '../../device/common/errors.js';
import { orUndefined } from '../../interp/io/posix.js';
import { matchesGlob } from '../../interp/values/glob.js';
import { errorResult, type Result } from './result.js';

export const TEST_FILE = /\.test(?:\.tcl)?$/i;
/** Editors keep locks and backups under hidden names. */
const IGNORED_NAMES = /^\.|^node_modules$/;

/** Which of `count` machines this is, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Shells on Windows leave `*` and `?` to the program. A pattern that matches nothing is kept, to be reported. */
function expandWildcards(path: string): string[] {
  if (process.platform !== 'win32' || !/[*?]/.test(path) || dirname(path) === path) return [path];
  const pattern = basename(path).toLowerCase().replaceAll('[', '\\[');
  const matches = expandWildcards(dirname(path)).flatMap((folder) =>
    (orUndefined(() => readdirSync(folder)) ?? [])
      .filter((name) => !IGNORED_NAMES.test(name) && matchesGlob(pattern, name.toLowerCase()))
      .map((name) => join(folder, name)),
  );
  return matches.length > 0 ? matches.sort() : [path];
}

/**
 * The test files in or under the paths, without duplicates. A path with none is an error, so that a typo cannot
 * silently skip tests.
 */
export function findTests(paths: readonly string[], shard: Shard): { files: string[]; errors: Result[] } {
  const files: string[] = [];
  const errors: Result[] = [];
  const counts = new Map<string, number>();
  const isFolder = (path: string): boolean => orUndefined(() => statSync(path))?.isDirectory() ?? false;

  function search(folder: string): number {
    const names = readdirSync(folder).filter((name) => !IGNORED_NAMES.test(name));
    return names.sort().reduce((count, name) => count + visit(join(folder, name), TEST_FILE.test(name)), 0);
  }

  /** Returns how many files, or errors, are there. */
  function visit(path: string, isWanted: boolean): number {
    try {
      if (!isWanted && !isFolder(path)) return 0;
      const real = realpathSync(path);
      if (counts.has(real)) return counts.get(real) as number;
      counts.set(real, 1);
      if (isFolder(path)) counts.set(real, search(path));
      else files.push(path);
      return counts.get(real) as number;
    } catch (error) {
      errors.push(errorResult(path, 'not found', messageOf(fileError('read', path, error))));
      return 1;
    }
  }

  for (const path of paths.flatMap(expandWildcards))
    if (visit(path, true) === 0)
      errors.push(errorResult(path, 'no tests', `${quote(path)} holds no *.test or *.test.tcl file; check the path`));
  // Sort first: the order of a shell's glob depends on the locale, which may differ between machines.
  const ours = new Set(files.toSorted().filter((_, at) => at % shard.count === shard.index - 1));
  return { files: files.filter((file) => ours.has(file)), errors };
}
