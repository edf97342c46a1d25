import { cortexM } from '../../arch/cortex-m.js';
import { riscv } from '../../arch/riscv.js';
import { DeviceError } from '../../common/errors.js';
import type { Choices } from '../../target/breakpoint-table.js';
import type { Core } from '../../target/core.js';
import { backtrace } from '../stack/backtrace.js';
import { cortexMFault, cortexMHandlers } from './cortex-m.js';
import { type Fault, faultOfStop } from './fault.js';
import { hasTrappedForFault, riscvFault, riscvHandlers } from './riscv.js';

/** Of a halted core. */
export async function explainFault(core: Core, signal?: AbortSignal): Promise<Fault> {
  const told = core.target.backend.saved?.cause;
  if (told === undefined) return faultOfCore(core, signal);
  // The firmware has saved the code that crashed, and has often trapped on purpose, as `abort` does.
  const { address, registers }: Fault = core.target.architecture === riscv ? await riscvFault(core) : { cause: told };
  return { cause: told, pc: (await core.control.lastStop()).pc, address, registers };
}

async function faultOfCore(core: Core, signal: AbortSignal | undefined): Promise<Fault> {
  const { architecture } = core.target;
  if (architecture === cortexM) return cortexMFault(core, signal);
  return architecture === riscv ? riscvFault(core) : faultOfStop(await core.control.lastStop());
}

async function handlersOf(core: Core): Promise<Set<bigint>> {
  const { architecture } = core.target;
  const pointers = await (architecture === riscv ? riscvHandlers(core) : cortexMHandlers(core));
  return new Set(pointers.map((pointer) => architecture.codeAddress(pointer)));
}

/** Whether any of the addresses is in a fault handler, or in what the running handler has called. */
export async function isAnyInFaultHandler(core: Core, addresses: readonly bigint[]): Promise<boolean> {
  const { firmware } = core;
  const frames = firmware ? (await backtrace(core)).frames : [];
  const interrupted = frames.findIndex(({ pause }) => pause === 'interrupted');
  const inHandler = frames.slice(0, Math.max(interrupted, 0)).map(({ pc }) => pc);
  const functionAt = (address: bigint): bigint => firmware?.symbols.extentAt(address)?.low ?? address;
  const functions = new Set([...(await handlersOf(core)), ...inHandler].map(functionAt));
  const { stop } = core.control;
  return stop?.reason === 'breakpoint' || addresses.some((address) => functions.has(functionAt(address)));
}

async function handlerPlaces(core: Core): Promise<Choices[]> {
  const handlers = await handlersOf(core);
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
