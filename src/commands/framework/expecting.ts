import { DeviceError, quote } from '../../device/common/errors.js';
import type { Match } from '../../interp/regexp/index.js';
import { list } from '../../interp/values/list.js';
import type { Value } from '../../interp/values/value.js';

const TAIL_IN_ERRORS = 80;

/** The result of both `expect` commands, for channels and for cores. */
export function groupsOf({ groups }: Match): Value {
  return list(groups.map((group) => group ?? ''));
}

export function noMatch(pattern: string, timeoutMs: number | undefined, unread: string, advice: string): DeviceError {
  const seen = unread === '' ? 'it printed nothing' : `its output ends with ${quote(unread.slice(-TAIL_IN_ERRORS))}`;
  const within = timeoutMs === undefined ? '' : ` within ${timeoutMs} ms`;
  return new DeviceError('TIMEOUT', `nothing matched ${quote(pattern)}${within}, and ${seen}; ${advice}`);
}
