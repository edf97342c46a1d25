import type { Core } from '../../target/core.js';
import { hasTrappedForFault, riscvHandlers } from '../fault/riscv.js';
import { type SavedCore, saveRegisters } from './saved-core.js';

const FLOATS = /^f(?:[tsa]?\d+|csr)$/;
/** What a trap changes. They go back last, since a write to a float register changes mstatus. */
const TRAP_STATE = ['mepc', 'mcause', 'mtval', 'mstatus', 'priv'];

export async function saveRiscv(core: Core): Promise<SavedCore> {
  const { registers } = core;
  const mepc = registers.find('mepc');
  const trapAddress = async (): Promise<bigint | undefined> => mepc && (await registers.readMany([mepc])).get(mepc);
  const restore = await saveRegisters(core, [
    ...registers.general,
    ...registers.all.filter(({ name }) => FLOATS.test(name)),
    ...TRAP_STATE.map((name) => registers.find(name)),
  ]);
  const [before, handlers] = [await trapAddress(), await riscvHandlers(core)];
  return {
    // With no handler installed, a trap leads to address 0.
    faultHandlers: handlers.length === 0 && before !== undefined ? [0n] : handlers,
    hasFaulted: async (isAtHandler) => (isAtHandler || (await trapAddress()) !== before) && hasTrappedForFault(core),
    // A trap is nothing more than those registers.
    leave: async () => undefined,
    restore,
  };
}
