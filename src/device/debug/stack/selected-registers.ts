import type { RegisterInfo } from '../../backend/description.js';
import type { Core } from '../../target/core.js';
import { FrameCache } from './frame-cache.js';

/** The values of those that are available, in the selected task or else in the core. */
export async function readSelectedRegisters(
  core: Core,
  registers: readonly RegisterInfo[],
  signal?: AbortSignal,
): Promise<Map<RegisterInfo, bigint>> {
  const saved = core.control.selection.task?.registers;
  if (!saved) return core.registers.readMany(registers);
  const cache = new FrameCache(core, core.firmware, signal);
  const locations = new Map([...saved.others].map(([name, location]) => [core.registers.find(name), location]));
  const values = new Map<RegisterInfo, bigint>();
  for (const register of registers) {
    const location = locations.get(register);
    if (register === core.registers.find('pc')) values.set(register, saved.pc);
    else if (location) values.set(register, await cache.read(location));
  }
  return values;
}
