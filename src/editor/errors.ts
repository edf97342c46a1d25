import { type DeviceError, isDeviceError } from '../device/common/errors.js';
import { Interrupted } from '../interp/values/completion.js';
import { messageOfFailure } from '../shell/failures.js';

/** One thing cannot be done, and the target is still there for the next. */
export function isRefusal(error: unknown): error is DeviceError {
  return isDeviceError(error, 'USAGE', 'STATE', 'MEMORY', 'UNSUPPORTED', 'FILE');
}

/** Without the core's number, as the editor shows which thread an error is about. */
export function explain(error: unknown): string {
  return error instanceof Interrupted ? 'interrupted' : messageOfFailure(error).replace(/^core \d+: /, '');
}
