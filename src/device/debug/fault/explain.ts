import { cortexM } from '../../arch/cortex-m.js';
import { riscv } from '../../arch/riscv.js';
import { DeviceError } from '../../common/errors.js';
import type { Choices } from '../../target/breakpoint-table.js';
import type { Core } from '../../target/core.js';
import { cortexMFault, cortexMHandlers } from './cortex-m.js';
import { type Fault, faultOfStop } from './fault.js';
import { hasTrappedForFault, riscvFault, riscvHandlers } from './riscv.js';

/** Of a halted core. */
export async function explainFault(core: Core, signal?: AbortSignal): Promise<Fault> {
  const { architecture } = core.target;
  if (architecture === cortexM) return cortexMFault(core, signal);
  return architecture === riscv ? riscvFault(core) : faultOfStop(await core.control.lastStop());
}

async function handlerPlaces(core: Core): Promise<Choices[]> {
  const handlers = new Set(await (core.target.architecture === riscv ? riscvHandlers(core) : cortexMHandlers(core)));
  if (handlers.size === 0)
    throw new DeviceError(
      'STATE',
      'no fault handler is installed; let the firmware start first, as with "cmd until main"',
    );
  const places: Choices[] = [];
  for (const handler of handlers) places.push(await core.breakpointAt(handler));
  return places;
}

/** Sets one breakpoint slot on the first instruction of every fault handler, and returns its number. */
export async function catchFaults(core: Core): Promise<number> {
  const { architecture } = core.target;
  if (architecture !== cortexM && architecture !== riscv)
    throw new DeviceError('UNSUPPORTED', 'fault handlers are known only for Cortex-M and RISC-V; use "bkpt add LOC"');
  const { breakpoints } = core;
  const slot = breakpoints.all.find(({ isForFaults }) => isForFaults)?.number ?? breakpoints.nextFree;
  const condition = architecture === riscv ? { source: 'a fault', run: () => hasTrappedForFault(core) } : undefined;
  await breakpoints.set(slot, () => handlerPlaces(core), { isForFaults: true, condition });
  return slot;
}
