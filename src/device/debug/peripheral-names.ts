import { cortexM } from '../arch/cortex-m.js';
import { DeviceError, isDeviceError } from '../common/errors.js';
import type { Group } from '../firmware/svd/model.js';
import { findPart, pick } from '../firmware/svd/paths.js';
import type { Core } from '../target/core.js';
import { Peripherals } from '../target/peripherals.js';
import { SYSTEM_REGISTERS } from './system-registers.js';

const builtIn = new WeakMap<Core, Peripherals>();

/** The registers of the core itself, which are known without an SVD file. */
export function systemPeripherals(core: Core): Peripherals | undefined {
  if (core.target.architecture !== cortexM) return undefined;
  if (!builtIn.has(core)) builtIn.set(core, new Peripherals(SYSTEM_REGISTERS, core.memory));
  return builtIn.get(core);
}

function has(device: Group, path: string): boolean {
  try {
    return findPart(device, path) !== undefined;
  } catch (error) {
    if (isDeviceError(error, 'USAGE')) return false;
    throw error;
  }
}

/** The SVD's, unless only the core's own have that path, or even its first name. */
export function peripheralsFor(core: Core, path: string): Peripherals {
  const { peripherals } = core;
  if (peripherals && has(peripherals.device, path)) return peripherals;
  const system = systemPeripherals(core);
  const [first = ''] = path.split('.');
  const isOwn =
    system &&
    (has(system.device, path) || (has(system.device, first) && !pick(peripherals?.device.members() ?? [], first)));
  const found = isOwn ? system : peripherals;
  if (found) return found;
  const known = system ? "only the core's SCB, NVIC and SysTick" : 'no peripherals';
  throw new DeviceError('USAGE', `${known} are known; give an SVD file with --svd FILE or "svd FILE"`);
}
