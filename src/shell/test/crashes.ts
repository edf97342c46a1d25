import { isDeviceError } from '../../device/common/errors.js';
import type { Connection } from '../../device/session/connection.js';
import { type Crash, CrashMonitor } from '../../device/session/crash-monitor.js';
import type { Caller } from '../../device/session/session.js';
import { parseSpec } from '../../device/session/spec.js';
import type { Shell } from '../shell.js';
import type { FailureDumps } from './dumps.js';
import { type Problem, problemOf } from './result.js';
import { inspectCores } from './target-state.js';

const SIMULATORS = ['mock', 'qemu'];

/** The names of the checks in a recording. */
const STEPS = { case: 'check', file: 'check at the end', restart: 'check before restart' } as const;

/** A replay counts as the target that was recorded. */
export function isSimulated({ spec: { address, recording } }: Connection): boolean {
  return SIMULATORS.includes((recording?.playback ? parseSpec(recording.playback.target).address : address).kind);
}

/** Turns the crashes that a test file never looked at into problems. */
export class CrashChecks {
  private readonly monitor: CrashMonitor;

  constructor(
    private readonly shell: Shell,
    private readonly isAllowed: boolean,
    dumps: FailureDumps,
    report: (problem: Problem) => void,
  ) {
    this.monitor = new CrashMonitor(shell.session);
    shell.session.beforeStateIsLost = async (connection, caller) => {
      // An action that restarts the target runs at a stop that the test has arranged.
      if (caller.action) return;
      const problems = await this.check(connection, 'restart', caller);
      if (problems.length === 0) return;
      const state = await inspectCores(shell, dumps, true, caller.signal, true);
      for (const problem of problems) report({ ...problem, text: [problem.text, ...state].join('\n') });
    };
  }

  async checkAll(moment: 'case' | 'file', signal: AbortSignal): Promise<Problem[]> {
    const problems: Problem[] = [];
    for (const connection of this.shell.session.connections)
      problems.push(...(await this.check(connection, moment, { signal })));
    return problems;
  }

  private async check(connection: Connection, moment: keyof typeof STEPS, caller: Caller): Promise<Problem[]> {
    const { isAllowed, monitor } = this;
    // A replay has to repeat the recorded checks, even if their result is not wanted.
    if (isAllowed && !connection.spec.recording?.playback) return [];
    // Halting a board between cases could upset its firmware, so that waits until it is to be halted anyway.
    const mayHalt = moment !== 'case' || isSimulated(connection);
    try {
      const crashes = await monitor.check(connection, STEPS[moment], mayHalt, caller);
      return isAllowed ? [] : crashes.map((crash) => this.problemOf(crash, moment));
    } catch (error) {
      if (!isDeviceError(error)) throw error;
      // A lost link is reported by itself.
      if (connection.target.control.state === 'OFFLINE') return [];
      return [problemOf(`cannot check ${connection.spec.name} for a crash: ${error.message}`)];
    }
  }

  private problemOf({ core, what }: Crash, moment: keyof typeof STEPS): Problem {
    const when = moment === 'restart' ? 'before this reset, load or disconnect, ' : '';
    const advice = 'if that is meant, examine it with "wait", "why" or "fault", or give --allow-crash';
    const number = this.shell.session.numberOf(core);
    return problemOf(`${when}the firmware crashed unnoticed: core ${number} ${what}; ${advice}`);
  }
}
