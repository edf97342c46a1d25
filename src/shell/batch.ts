import { runMainScript } from '../interp/builtins/system/source.js';
import { complain } from '../interp/io/background-errors.js';
import { readInputAsFile, sharedChannels } from '../interp/io/channel-table.js';
import { CheckedBuiltin } from '../interp/runtime/command.js';
import { TclError } from '../interp/values/completion.js';
import { reportingBackgroundFailures } from './background-failures.js';
import { Input } from './input.js';
import { Shell, type ShellOptions } from './shell.js';
import { Status, statusOf } from './status.js';

// Scripts and -c never fall back to the mock, so that a forgotten --target cannot make a run pass.

/** A script may have closed standard error and opened a log in its place. */
async function reportError(shell: Shell, { info, message }: TclError): Promise<void> {
  const { interp } = shell;
  if (sharedChannels(interp).standard.get('stderr')?.name === 'stderr') return shell.warn(info ?? message);
  await shell.run(function* () {
    yield* complain(interp, info ?? message);
    return '';
  });
}

/** tclsh ends by calling `exit`, so a script may replace that command to clean up. */
async function callOwnExit(shell: Shell, status: number): Promise<void> {
  const exit = shell.interp.global.commands.get('exit');
  if (exit && (exit.traces || !(exit.behaviour instanceof CheckedBuiltin)))
    await shell.run(() => shell.interp.invoke('exit', [status]));
}

function runBatch(options: ShellOptions, work: (shell: Shell) => Promise<unknown>): Promise<number> {
  const input = new Input();
  const shell = new Shell(options, (signal) => input.read(signal));
  shell.onInputClosed = () => input.close();
  readInputAsFile(shell.interp);
  shell.screen.adaptViews();
  const main = async (): Promise<number> => {
    await shell.connect(options.targets);
    const outcome = await work(shell);
    if (outcome instanceof TclError) await reportError(shell, outcome);
    const status = outcome instanceof TclError ? statusOf(outcome) : Status.success;
    await callOwnExit(shell, status);
    return status;
  };
  return shell.live(() => reportingBackgroundFailures(shell, main));
}

export function runScript(
  options: ShellOptions,
  path: string,
  args: readonly string[],
  encoding?: string,
): Promise<number> {
  return runBatch(options, (shell) => {
    shell.setArguments(path, args);
    shell.screen.isScripted = true;
    return shell.run(() => runMainScript(shell.interp, path, encoding));
  });
}

export function runPlain(options: ShellOptions): Promise<number> {
  return runBatch(options, async (shell) => {
    shell.setArguments(process.argv[1] ?? 'pmemsh', []);
    shell.screen.isScripted = true;
    await (await import('./plain.js')).readAsTclsh(shell);
  });
}

export function runCode(options: ShellOptions, pieces: readonly string[]): Promise<number> {
  return runBatch(options, async (shell) => {
    shell.setArguments('pmemsh', []);
    for (const code of pieces) {
      const error = await shell.runAndShow(code);
      if (error) return error;
    }
    return undefined;
  });
}
