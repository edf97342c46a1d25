import { messageOf } from '../device/common/errors.js';
import { runCommandLine } from './command-line.js';
import { watchStandardOutput } from './standard-output.js';
import { Status } from './status.js';

function reportBug(error: unknown): number {
  process.stderr.write(`pmemsh: internal error: ${(error instanceof Error && error.stack) || messageOf(error)}\n`);
  return Status.failure;
}

async function main(): Promise<void> {
  // Node's own report would quote the line at fault, which is a whole minified file.
  process.on('uncaughtException', (error) => process.exit(reportBug(error)));
  // If the event loop empties before this returns, the process must not exit with 0.
  process.exitCode = Status.failure;
  const flush = watchStandardOutput();
  const status = await runCommandLine(process.argv).catch(reportBug);
  const isOutputLost = await flush();
  // Standard input may still be open, and would keep Node alive.
  process.exit(status || (isOutputLost ? Status.failure : status));
}

void main();
