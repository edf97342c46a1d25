import { DeviceError } from '../common/errors.js';
import type { SimulatedTime } from './mock-core.js';

/** As much of a core's run control as this needs. */
interface Runner {
  resume(): Promise<void>;
  halt(): Promise<void>;
  waitForStop(ms: number, signal?: AbortSignal): Promise<object | undefined>;
}

export interface Patience {
  readonly ms: number;
  /** Whether the wait starts again for as long as simulated time passes. */
  readonly isRenewed: boolean;
}

/** Runs for so much simulated time, or to an earlier stop. The core is left halted in every case. */
export async function advance(
  runner: Runner,
  time: SimulatedTime,
  ms: number,
  patience: Patience,
  signal: AbortSignal,
): Promise<void> {
  const start = time.nanos;
  if (ms === 0) return;
  // A breakpoint's script may call this in the middle of another advance.
  const outer = time.haltAtNanos;
  time.haltAtNanos = Math.min(outer, start + ms * 1e6);
  try {
    await runner.resume();
    for (let seen = start; !(await runner.waitForStop(patience.ms, signal)); seen = time.nanos) {
      if (patience.isRenewed && time.nanos > seen) continue;
      const passed = `only ${Math.floor((time.nanos - start) / 1e6)} of ${ms} ms had passed on the mock`;
      const advice = patience.isRenewed ? 'the firmware may be waiting for console input' : 'raise -timeout';
      throw new DeviceError(
        'TIMEOUT',
        `${passed} when a wait of ${patience.ms} ms ran out, and it is now halted; ${advice}`,
      );
    }
  } finally {
    await runner.halt().finally(() => {
      time.haltAtNanos = outer;
    });
  }
}
