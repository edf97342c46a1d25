import { isDeviceError } from '../../device/common/errors.js';
import { decodeScript } from '../../interp/io/script-text.js';
import { reportingBackgroundFailures } from '../background-failures.js';
import { Input } from '../input.js';
import { Shell, type ShellOptions } from '../shell.js';
import { Status, statusOfStart } from '../status.js';
import { Evaluator } from './evaluator.js';
import { Notices } from './notices.js';
import { PipedLines } from './piped-lines.js';
import { readCommand } from './read-command.js';

/** The console with its input from a pipe or a file: results only, and it goes on after an error. GDB's words also show their stops. */
export function runPiped(options: ShellOptions): Promise<number> {
  const lines = new PipedLines(new Input());
  const shell = new Shell(options, (signal) => lines.read(signal));
  const readLine = async (): Promise<string | undefined> => {
    const line = await lines.read(shell.signal);
    return line && decodeScript(line).replace(/\n$/, '');
  };
  const main = async (): Promise<number> => {
    let status: number = Status.success;
    shell.setArguments('pmemsh', []);
    try {
      await shell.connect(options.targets);
    } catch (error) {
      if (!isDeviceError(error)) throw error;
      shell.warn(error.message);
      status = statusOfStart(error);
    }
    const notices = new Notices(shell.session, (text) => shell.screen.writeLine('stdout', text));
    const evaluator = new Evaluator(shell, { waitMs: options.timeoutMs, showStops: () => notices.reportStops() });
    const read = (): Promise<string | undefined> => readCommand(readLine, (code) => evaluator.gdb.takes(code));
    if (!(await evaluator.readStartupFile(shell.signal))) status ||= Status.failure;
    for (let code = await read(); code !== undefined; code = await read())
      if (!(await evaluator.run(code, shell.signal))) status ||= Status.failure;
    return status;
  };
  return shell.live(() => reportingBackgroundFailures(shell, main));
}
