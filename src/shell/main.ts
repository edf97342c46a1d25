import { messageOf } from '../device/common/errors.js';
import { runCommandLine } from './command-line.js';
import { Status } from './status.js';

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => (stream.writableLength > 0 ? stream.write('', resolve) : resolve(undefined)));
}

async function main(): Promise<void> {
  // If the event loop empties before this returns, the process must not exit with 0.
  process.exitCode = Status.failure;
  const status = await runCommandLine(process.argv).catch((error: unknown) => {
    process.stderr.write(`pmemsh: internal error: ${messageOf(error)}\n`);
    return Status.failure;
  });
  await Promise.all([drained(process.stdout), drained(process.stderr)]);
  // Standard input may still be open, and would keep Node alive.
  process.exit(status);
}

void main();
