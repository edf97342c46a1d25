import { constants } from 'node:os';
import { Status } from './status.js';

/** The last is Ctrl-Break on Windows. */
const TERMINATION_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
const SIGNAL_STATUS_BASE = 128;

/**
 * Calls `end` with an exit status on a termination signal, or when standard output fails. `onInterrupt`, if given,
 * handles Ctrl-C instead.
 */
export function onTermination(end: (status: number) => void, onInterrupt?: () => void): void {
  for (const name of TERMINATION_SIGNALS)
    process.on(name, (name === 'SIGINT' && onInterrupt) || (() => end(SIGNAL_STATUS_BASE + constants.signals[name])));
  process.stdout.on('error', () => end(Status.failure));
}
