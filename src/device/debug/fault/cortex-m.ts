import { ARM } from '../../arch/conventions.js';
import { isDeviceError } from '../../common/errors.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import type { Core } from '../../target/core.js';
import { Activation } from '../stack/activation.js';
import { innermostInterrupted } from '../stack/backtrace.js';
import { FrameCache } from '../stack/frame-cache.js';
import {
  INVALID_STATE,
  identify,
  readStatus,
  readSystemRegister,
  STACKING_BUS_FAULT,
  type Status,
} from './cortex-m-status.js';
import { FAULT_NAMES, FIRST_FAULT, faultBeingHandled } from './detect.js';
import { type Fault, faultOfStop, NO_FAULT } from './fault.js';
import { accessOf, inferCause, instructionAt } from './thumb-inference.js';

const VTOR = 0xe000ed08n;
const DHCSR = 0xe000edf0n;
const LOCKED_UP = 1n << 19n;
const THUMB_STATE = 1n << 24n;
/** With any of these the frame was never written. */
const STACKING_FAILURES = ['MSTKERR', 'STKERR', 'STKOF'];
const NOT_STACKED = 'the pc is lost, since it could not be stacked';
const UNEXPLAINED = 'hard fault with no recorded cause';

/** The frame that faulted. If it cannot be found, the fault as far as it is known. */
async function faultingFrame(
  core: Core,
  status: Status | undefined,
  signal?: AbortSignal,
): Promise<Activation | Fault> {
  const without = (note: string, cause = UNEXPLAINED): Fault => ({ cause: status?.causes.join('; ') || cause, note });
  if (STACKING_FAILURES.some((name) => status?.bits[name])) return without(NOT_STACKED);
  try {
    const faulting = await innermostInterrupted(core, signal);
    return faulting ?? without('the stacked pc was not found; give --elf, or stop at the handler with "fault -catch"');
  } catch (error) {
    // A core without status registers shows an overflow only by where its stack pointer is.
    if (isDeviceError(error, 'MEMORY')) return without(NOT_STACKED, STACKING_BUS_FAULT);
    if (!isDeviceError(error, 'STATE', 'UNSUPPORTED', 'FILE')) throw error;
    return without(`the stacked pc was not found, since ${error.message}`);
  }
}

/** If the handler has overwritten a register, only the address is unknown, and that is no error. */
function unlessLost<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof Unavailable) return undefined;
    throw error;
  });
}

async function explain(core: Core, faulting: Activation, status: Status | undefined, isV8: boolean): Promise<Fault> {
  const { pc, exception } = faulting;
  const read = (number: number): Promise<bigint> => faulting.register(number);
  // QEMU may record this one as an unaligned access.
  if (exception && !(exception.registers.xpsr & THUMB_STATE) && !status?.bits.INVPC)
    return { pc, cause: INVALID_STATE };
  if (!status) return { pc, cause: UNEXPLAINED, ...(await unlessLost(inferCause(core, pc, !isV8, read))) };
  const { bits, causes } = status;
  if (causes.length === 0) {
    const note = 'the handler may have cleared the status; "fault -catch" stops before it runs';
    const inferred = bits.FORCED ? await unlessLost(inferCause(core, pc, false, read)) : undefined;
    return inferred?.pc === undefined ? { pc, cause: UNEXPLAINED, note } : inferred;
  }
  const line = bits.UNALIGNED ? await instructionAt(core, pc) : undefined;
  const reached = line && (await unlessLost(accessOf(line, read)))?.address;
  const address = status.address ?? (bits.IACCVIOL || bits.IBUSERR ? pc : reached);
  return { pc, cause: causes.join('; '), address };
}

export async function cortexMFault(core: Core, signal?: AbortSignal): Promise<Fault> {
  const { isMainline, isV8 } = await identify(core).catch((error: unknown) => {
    // GDB leaves the system registers out of a dump. The instruction then tells the cause, as on Armv8-M baseline.
    if (core.target.backend.saved && isDeviceError(error, 'MEMORY')) return { isMainline: false, isV8: true };
    throw error;
  });
  const status = isMainline ? await readStatus(core, isV8) : undefined;
  const record = status && { registers: status.registers, bits: status.bits, address: status.address };
  const recorded = status?.causes.join('; ');
  const exception = await faultBeingHandled(core);
  if (exception) {
    const faulting = await faultingFrame(core, status, signal);
    const found = faulting instanceof Activation ? await explain(core, faulting, status, isV8) : faulting;
    const isLockedUp = ((await readSystemRegister(core, DHCSR).catch(() => 0n)) & LOCKED_UP) !== 0n;
    return {
      ...record,
      exception,
      ...found,
      ...(isLockedUp && { note: 'its handler faulted too, which locked the core up' }),
    };
  }
  // Some stubs take the exception themselves, and show the core as it was before.
  const signalled = faultOfStop(await core.control.lastStop());
  if (signalled.cause !== NO_FAULT) {
    const found = await explain(
      core,
      await Activation.innermost(new FrameCache(core, core.firmware, signal, ARM)),
      status,
      isV8,
    );
    return { ...record, ...(found.cause === UNEXPLAINED ? signalled : found) };
  }
  const note = 'the core is in no fault handler, so this is left from an earlier fault';
  return { ...record, ...(recorded ? { cause: recorded, note } : signalled) };
}

/** From the vector table that is in use. */
export async function cortexMHandlers(core: Core): Promise<bigint[]> {
  const { isMainline, isV8 } = await identify(core);
  const count = isMainline ? FAULT_NAMES.length - Number(!isV8) : 1;
  // A core without the register has its table at 0.
  const table = await readSystemRegister(core, VTOR).catch(() => 0n);
  const vectors = await core.memory.readWords(table + BigInt(4 * FIRST_FAULT), count, 4);
  return vectors.filter((vector) => vector & 1n && vector !== 0xffffffffn);
}
