import { spawnSync } from 'node:child_process';

/** Node has no call for this. Returns whether it worked. */
export function makeFifos(paths: readonly string[]): boolean {
  return spawnSync('/usr/bin/mkfifo', paths, { stdio: 'ignore' }).status === 0;
}
