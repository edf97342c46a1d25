import { DeviceError, isDeviceError } from '../common/errors.js';
import { Notifier } from '../common/waiting.js';
import type { Link } from './link.js';

/** Short, since what a board prints before its port is opened is lost. */
const RETRY_INTERVAL_MS = 25;

/**
 * Tries for `waitMs`, whatever keeps the link from opening: a port that has just appeared is at first without its
 * permissions, and may then be held for a moment by a program that looks for modems.
 */
export async function openWhenThere(open: () => Promise<Link>, waitMs: number, signal?: AbortSignal): Promise<Link> {
  for (const giveUpAt = performance.now() + waitMs; ; ) {
    try {
      return await open();
    } catch (error) {
      if (waitMs === 0 || !isDeviceError(error, 'LINK')) throw error;
      if (performance.now() >= giveUpAt) throw new DeviceError('LINK', `after waiting ${waitMs} ms, ${error.message}`);
    }
    await new Notifier().until(() => false, RETRY_INTERVAL_MS, signal);
  }
}
