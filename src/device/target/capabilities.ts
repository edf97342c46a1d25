import { DeviceError } from '../common/errors.js';

/** The error for anything that would change a target that has only memory and registers to read. */
export function readOnly(action: string): DeviceError {
  return new DeviceError('UNSUPPORTED', `cannot ${action}: this target can only be examined; connect to a live one`);
}
