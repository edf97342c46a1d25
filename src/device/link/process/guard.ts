import { type ChildProcess, execFile, type StdioOptions, spawn } from 'node:child_process';
import { join } from 'node:path';

/** How long a program gets to end after it has been asked to. */
export const EXIT_DEADLINE_MS = 2000;

/** Its input ends when we do. The title keeps it alive through a `killall node`. */
const GUARD_SCRIPT = `
process.title = 'pmemsh-guard';
let pid = '';
function signal(name) {
  try { process.kill(-pid, name); } catch { process.exit(); }
  if (name === 'SIGKILL') process.exit();
}
process.stdin.on('data', (digits) => { pid += digits; });
process.stdin.on('close', () => {
  if (!pid) return;
  signal('SIGTERM');
  setInterval(signal, 20, 0);
  setTimeout(signal, ${EXIT_DEADLINE_MS}, 'SIGKILL');
});`;

export interface Guarded {
  readonly child: ChildProcess;
  /** Also reaches what the child has started, since it may be only a wrapper. On Windows both signals kill. */
  signal(name: 'SIGTERM' | 'SIGKILL'): void;
}

/** We cannot catch SIGKILL, so a second process ends the child when we are gone. */
function startOnUnix(program: string, args: readonly string[], stdio: StdioOptions): Guarded {
  const guard = spawn(process.execPath, ['-e', GUARD_SCRIPT], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  for (const emitter of [guard, guard.stdin]) emitter.on('error', () => undefined);
  try {
    // In a process group of its own, which Ctrl-C at the terminal does not reach.
    const child = spawn(program, args, { stdio, detached: true });
    let group = child.pid;
    guard.stdin.write(String(group ?? ''));
    const signal: Guarded['signal'] = (name) => {
      try {
        if (group) process.kill(-group, name);
      } catch {
        // None of the group is left.
      }
    };
    child.once('close', () => {
      signal('SIGKILL');
      group = undefined;
      guard.kill('SIGKILL');
    });
    return { child, signal };
  } catch (error) {
    guard.kill('SIGKILL');
    throw error;
  }
}

/** Node puts a child that is not detached in a job object, and Windows ends those along with us. */
function startOnWindows(program: string, args: readonly string[], stdio: StdioOptions): Guarded {
  // Hidden, it has a console of its own, which Ctrl-C in ours does not reach.
  const child = spawn(program, args, { stdio, windowsHide: true });
  const signal = (): void => {
    if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
    const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
    const options = { windowsHide: true, timeout: EXIT_DEADLINE_MS };
    execFile(taskkill, ['/f', '/t', '/pid', String(child.pid)], options, () => child.kill());
  };
  return { child, signal };
}

/** Starts a process that cannot outlive this one. No shell reads the arguments. */
export const startGuarded = process.platform === 'win32' ? startOnWindows : startOnUnix;
