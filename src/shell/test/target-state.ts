import { Views } from '../../commands/framework/views.js';
import type { Core } from '../../device/target/core.js';
import { TclError } from '../../interp/values/completion.js';
import { text } from '../../interp/values/value.js';
import type { Shell } from '../shell.js';
import type { FailureDumps } from './dumps.js';

/** The name of the recorded step at which a failed case's targets were inspected. */
const INSPECTION = 'inspect';

export function indent(lines: string, margin = '  '): string {
  return lines.replace(/^(?=.)/gm, margin);
}

async function describeCore(
  { interp, session }: Shell,
  dumps: FailureDumps,
  number: number,
  core: Core,
  signal: AbortSignal,
  hasCrashed: boolean,
): Promise<string> {
  const show = async (...words: string[]): Promise<string> => {
    const outcome = await interp.run(() => interp.invoke('::pmem', [number, ...words]), signal);
    return outcome instanceof TclError ? outcome.message : text(interp.service(Views).render(outcome, undefined));
  };
  const state = await show('stat');
  if (core.control.state === 'OFFLINE') return `core ${number}: OFFLINE`;
  const wasRunning = state === 'RUNNING';
  const refusal = wasRunning ? await show('cmd', 'halt') : '';
  if (refusal) return `core ${number}: ${state}\n${indent(refusal)}`;
  const heading = `core ${number}: ${state}, ${wasRunning ? `at ${await show('pc')}` : await show('why')}`;
  const saveDump = async (): Promise<string[]> =>
    [(core.index === 0 && (await dumps.save(session.connectionOf(core), signal))) || []].flat();
  if (!core.control.isHalted) return [heading, ...(await saveDump()).map((line) => indent(line))].join('\n');
  const fault =
    core.control.stop?.reason === 'fault' || (hasCrashed && core.control.state !== 'EXITED')
      ? [await show('fault')]
      : [];
  const stack = await show(core.firmware ? 'bt' : 'rstack');
  const dump = await saveDump();
  // Leave the core running for the cases that follow.
  if (wasRunning) await show('cmd', 'run');
  return [heading, ...[...fault, stack, ...dump].map((part) => indent(part))].join('\n');
}

/**
 * Each core's state and backtrace, if a case has failed. A replay must repeat what was recorded, so there the recording
 * decides whether to inspect.
 */
export async function inspectCores(
  shell: Shell,
  dumps: FailureDumps,
  hasFailed: boolean,
  signal: AbortSignal,
  hasCrashed = false,
): Promise<string[]> {
  const { session } = shell;
  const parts: string[] = [];
  for (const [number, core] of session.cores) {
    const connection = session.connectionOf(core);
    const playback = connection.spec.recording?.playback;
    const isWanted = playback ? playback.nextCall() === INSPECTION : hasFailed;
    if (!isWanted || core.control.state === 'OFFLINE') parts.push(`core ${number}: ${core.control.state}`);
    else {
      await session.asStep(connection, INSPECTION, { signal }, async () => undefined);
      parts.push(await describeCore(shell, dumps, number, core, signal, hasCrashed));
    }
  }
  return parts;
}
