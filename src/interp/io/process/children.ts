import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { type Eval, wait } from '../../runtime/fiber.js';
import { TclError } from '../../values/completion.js';
import type { Descriptor } from '../driver.js';
import { nativePath } from '../paths.js';
import { failingAs, systemError } from '../posix.js';

const SIGNALS = new Map([
  ['SIGABRT', 'SIGABRT'],
  ['SIGALRM', 'alarm clock'],
  ['SIGBUS', 'bus error'],
  ['SIGFPE', 'floating-point exception'],
  ['SIGHUP', 'hangup'],
  ['SIGILL', 'illegal instruction'],
  ['SIGINT', 'interrupt'],
  ['SIGIO', 'input/output possible on file'],
  ['SIGKILL', 'kill signal'],
  ['SIGPIPE', 'write on pipe with no readers'],
  ['SIGPROF', 'profiling alarm'],
  ['SIGPWR', 'power-fail restart'],
  ['SIGQUIT', 'quit signal'],
  ['SIGSEGV', 'segmentation violation'],
  ['SIGSYS', 'bad argument to system call'],
  ['SIGTERM', 'software termination signal'],
  ['SIGTRAP', 'trace trap'],
  ['SIGUSR1', 'user-defined signal 1'],
  ['SIGUSR2', 'user-defined signal 2'],
  ['SIGVTALRM', 'virtual time alarm'],
  ['SIGXCPU', 'exceeded CPU time limit'],
  ['SIGXFSZ', 'exceeded file size limit'],
]);

function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** A script that starts `[info nameofexecutable]` expects another tclsh, and not a console, whatever is on `PATH`. */
function commandLine(path: string, args: string[]): [string, string[]] {
  if (path !== nativePath(resolve(process.argv[1] ?? ''))) return [path, args];
  return [process.execPath, [path, ...(args.length > 0 ? args : ['--plain'])]];
}

/** The processes of one pipeline. They keep Node running only while they are waited for. */
export class Children {
  private readonly processes: ChildProcess[] = [];

  get pids(): number[] {
    return this.processes.map(({ pid }) => pid ?? 0);
  }

  *start([program = '', ...args]: readonly string[], stdio: Descriptor[]): Eval<void> {
    yield* failingAs(`couldn't execute "${program}"`, this.spawn(program, args, stdio));
  }

  private *spawn(program: string, args: string[], stdio: Descriptor[]): Eval<void> {
    if (program === '') throw systemError('ENOENT');
    const child = spawn(...commandLine(nativePath(program), args), { stdio });
    child.unref();
    if (child.pid === undefined) yield* wait(once(child, 'spawn'));
    this.processes.push(child);
  }

  kill(): void {
    for (const child of this.processes) child.kill();
  }

  /** Waits for all to end. Returns how they failed, given what they wrote to standard error. */
  *outcome(readErrors: () => string): Eval<TclError | undefined> {
    for (const child of this.processes) {
      child.ref();
      try {
        if (!hasEnded(child)) yield* wait(once(child, 'exit'));
      } finally {
        child.unref();
      }
    }
    let errorCode: TclError['errorCode'] | undefined;
    let message = '';
    for (const { pid = 0, exitCode, signalCode } of this.processes) {
      const reason = signalCode && (SIGNALS.get(signalCode) ?? signalCode);
      if (reason) message += `child killed: ${reason}\n`;
      if (reason) errorCode = ['CHILDKILLED', pid, signalCode, reason];
      else if (exitCode) errorCode = ['CHILDSTATUS', pid, exitCode];
    }
    const errors = readErrors();
    if (!errorCode && !errors) return undefined;
    return new TclError(errors || message || 'child process exited abnormally', errorCode);
  }
}
