import { DeviceError, isDeviceError, printable } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import { maskOf, type Register, registersOf } from '../device/firmware/svd/model.js';
import type { Poll } from '../device/mock/mock-core.js';
import { boardOf } from '../device/mock/open.js';
import type { Core } from '../device/target/core.js';
import { describePlace } from './framework/places.js';
import type { CoreCall } from './framework/record.js';
import { scriptOf } from './mock-hooks.js';

/** If more bits than this would each end the wait, the firmware is waiting for a value. */
const MAX_BITS_NAMED = 4;
const FORCED_BITS = /^(.*\])(?: & ~(0x[\da-f]+))?(?: \| (0x[\da-f]+))?\}$/;

function registerAt({ peripherals }: Core, address: bigint): Register | undefined {
  const nearest = (peripherals?.device.members() ?? []).filter((part) => part.address <= address);
  try {
    for (const part of nearest.toSorted((one, other) => Number(other.address - one.address))) {
      const registers = part.kind === 'group' ? registersOf(part) : [part];
      const found = registers.find((register) => register.address === address);
      if (found) return found;
    }
  } catch (error) {
    // The name is optional, and `periph` reports a damaged SVD file.
    if (!isDeviceError(error, 'FILE')) throw error;
  }
  return undefined;
}

/** Such as `bit 17 of 0x40021000 (RCC.CR.HSERDY) to be 1`. */
function describeWait(core: Core, { address, value, changes }: Poll): string {
  const [change] = changes as [number];
  const register = registerAt(core, BigInt(address));
  const field = changes.length === 1 ? register?.fields.find((each) => maskOf(each) & BigInt(change)) : undefined;
  const name = register ? `${hex(address)} (${printable((field ?? register).path)})` : hex(address);
  const wanted = (~value & change) >>> 0;
  if (changes.length > MAX_BITS_NAMED) return `${name} to change from ${hex(value)}`;
  if (changes.length > 1) return `bit ${changes.map(Math.log2).join(' or ')} of ${name} to change`;
  if (change & (change - 1)) return `the bits ${hex(change)} of ${name} to be ${hex(wanted)}`;
  return `bit ${Math.log2(change)} of ${name} to be ${Number(wanted !== 0)}`;
}

/** A hook that keeps the register's other bits, and what an earlier one of this kind does. Undefined if there can be none. */
function scriptFor(
  core: number,
  { address, size, value, changes: [change = 0] }: Poll,
  earlier?: string,
): string | undefined {
  const start = `expr {[pmem ${core} rd ${hex(address)}${size === 4 ? '' : ` -size ${size}`}]`;
  const [, head, wasCleared = 0, wasSet = 0] = FORCED_BITS.exec(earlier ?? `${start}}`) ?? [];
  if (head !== start || (Number(wasCleared) | Number(wasSet)) & change) return undefined;
  const cleared = (Number(wasCleared) | (value & change)) >>> 0;
  const set = (Number(wasSet) | (~value & change)) >>> 0;
  return `${start}${cleared ? ` & ~${hex(cleared)}` : ''}${set ? ` | ${hex(set)}` : ''}}`;
}

/** A wait's timeout, with what the firmware on a mock is waiting for, if that is a register that nothing models. */
export function explainTimeout({ session, connection, core }: CoreCall, error: DeviceError): DeviceError {
  const mock = boardOf(connection.spec)?.core;
  const poll = mock?.findPoll?.();
  if (!mock || !poll) return error;
  const place = describePlace(core.firmware?.where(BigInt(poll.pc)) ?? {});
  const what = `${describeWait(core, poll)}, ${place ? `in ${place}` : `at ${hex(poll.pc)}`}`;
  const story = poll.isOver
    ? `Earlier the firmware gave up waiting for ${what}`
    : `The firmware is waiting for ${what}`;
  const number = session.requireNumberOf(core);
  const script = scriptFor(number, poll, scriptOf(mock.hooks.readers.get(poll.address)));
  const advice = script
    ? `Nothing models that register; ${poll.isOver ? 'reset, and ' : ''}answer it with: ` +
      `mock ${number} on-read ${hex(poll.address)} {${script}}`
    : `Its on-read hook gives ${hex(poll.value)}; change the hook, perhaps to follow what the firmware writes`;
  return new DeviceError(error.kind, `${error.message}. ${story}. ${advice}`);
}
