import { parseSpec } from '../../device/session/spec.js';
import type { ShellOptions } from '../shell.js';
import { runPiped } from './piped.js';

export async function runConsole(given: ShellOptions): Promise<number> {
  const hasTarget = given.targets.length > 0;
  if (!hasTarget)
    process.stderr.write('No target given, so core 0 is the built-in mock. For a board, use --target PORT.\n');
  const options = hasTarget ? given : { ...given, targets: [parseSpec('mock')] };
  // With `pmemsh | tee log`, what is typed shows through standard error.
  const echo = process.stdin.isTTY ? (['stdout', 'stderr'] as const).find((name) => process[name].isTTY) : undefined;
  if (!echo) return runPiped(options);
  return new (await import('./interactive.js')).InteractiveConsole(options, echo).run();
}
