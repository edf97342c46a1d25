import { cortexM } from '../../arch/cortex-m.js';
import { riscv } from '../../arch/riscv.js';
import { isDeviceError } from '../../common/errors.js';
import type { Core } from '../../target/core.js';
import { identify, readStatus } from './cortex-m-status.js';
import { isHandlingFault } from './riscv.js';

/** `handling`: it is in a fault's handler. `past`: its status registers show a fault that it has returned from. */
export type FaultState = 'handling' | 'past' | undefined;

const EXCEPTION_NUMBER = 0x1ffn;
export const FIRST_FAULT = 3;
export const FAULT_NAMES = ['HardFault', 'MemManage', 'BusFault', 'UsageFault', 'SecureFault'];

/** Of the handler that a Cortex-M is in, or zero. */
export async function exceptionNumberOf({ registers }: Core): Promise<number> {
  return Number((await registers.read(registers.named('xpsr'))) & EXCEPTION_NUMBER);
}

/** The name of the fault whose handler a Cortex-M is in. */
export async function faultBeingHandled(core: Core): Promise<string | undefined> {
  return FAULT_NAMES[(await exceptionNumberOf(core)) - FIRST_FAULT];
}

async function cortexMState(core: Core): Promise<FaultState> {
  if (await faultBeingHandled(core)) return 'handling';
  const { isMainline, isV8 } = await identify(core);
  if (!isMainline) return undefined;
  const { bits, causes } = await readStatus(core, isV8);
  // Firmware may execute a BKPT to find out whether a debugger is there.
  return causes.length > Number(bits.DEBUGEVT) ? 'past' : undefined;
}

/** A quick look at a halted core, which loads none of the code that explains a fault. */
export async function faultStateOf(core: Core): Promise<FaultState> {
  const { architecture } = core.target;
  try {
    if (architecture === cortexM) return await cortexMState(core);
    return architecture === riscv && (await isHandlingFault(core)) ? 'handling' : undefined;
  } catch (error) {
    // Some stubs do not reach the registers that would tell.
    if (isDeviceError(error, 'MEMORY', 'UNSUPPORTED', 'USAGE')) return undefined;
    throw error;
  }
}
