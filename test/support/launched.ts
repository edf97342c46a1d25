import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { startPmemsh } from './cli.js';

export function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** `{ pid, name }` of what a process has started, and what those have. */
export function descendantsOf(ancestor) {
  const rows = execFileSync('ps', ['-e', '-o', 'pid=,ppid=,comm='], { encoding: 'utf8' }).trim().split('\n');
  const all = rows.map((row) => row.trim().split(/ +/));
  const below = (parent) =>
    all.filter((row) => row[1] === parent).flatMap(([pid, , name]) => [{ pid: Number(pid), name }, ...below(pid)]);
  return below(String(ancestor));
}

export function socketInodesOf(pid) {
  return readdirSync(`/proc/${pid}/fd`).flatMap(
    (descriptor) => /^socket:\[(\d+)/.exec(readlinkSync(`/proc/${pid}/fd/${descriptor}`))?.[1] ?? [],
  );
}

/** A pmemsh that has connected, and goes on with `script` at a line of input. `pidOf` finds what it has started. */
export async function waitingShell(spec, script = '') {
  const shell = startPmemsh(['-t', spec, '-c', `puts ready; gets stdin; ${script}`]);
  onTestFinished(shell.stop);
  await shell.sees(/ready/);
  const started = descendantsOf(shell.child.pid);
  return {
    shell,
    started: started.map(({ pid }) => pid),
    pidOf: (program) => started.find(({ name }) => name.startsWith(program)).pid,
  };
}
