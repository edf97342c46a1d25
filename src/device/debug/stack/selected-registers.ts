import type { RegisterInfo } from '../../backend/description.js';
import type { Core } from '../../target/core.js';
import type { SavedRegister, SavedRegisters } from '../../target/selection.js';
import { FrameCache } from './frame-cache.js';

/** Undefined if it was not saved. */
export function savedRegister(
  core: Core,
  { others }: SavedRegisters,
  register: RegisterInfo,
): SavedRegister | undefined {
  return [...others].find(([name]) => core.registers.find(name) === register)?.[1];
}

async function readSaved(
  cache: FrameCache,
  saved: SavedRegisters,
  register: RegisterInfo,
): Promise<bigint | undefined> {
  const { core } = cache;
  if (register === core.registers.find('pc')) return saved.pc;
  const location = savedRegister(core, saved, register);
  if (location) return cache.read(location);
  // Arm's stubs show a double in place of each two singles.
  const double = Number(/^d(\d+)$/.exec(register.name)?.[1]);
  const [low, high] = [0, 1].map((half) => saved.others.get(`s${double * 2 + half}`));
  return low && high && ((await cache.read(high)) << 32n) | (await cache.read(low));
}

/** The values of those that are available, in the selected task or else in the core. */
export async function readSelectedRegisters(
  core: Core,
  registers: readonly RegisterInfo[],
  signal?: AbortSignal,
): Promise<Map<RegisterInfo, bigint>> {
  const saved = core.control.selection.task?.registers;
  if (!saved) return core.registers.readMany(registers);
  const cache = new FrameCache(core, core.firmware, signal);
  const values = new Map<RegisterInfo, bigint>();
  for (const register of registers) {
    const value = await readSaved(cache, saved, register);
    if (value !== undefined) values.set(register, value);
  }
  return values;
}
