import type { Firmware } from '../../firmware/firmware.js';
import type { Kernel } from './kernel.js';

const kernels = new WeakMap<Firmware, Promise<Kernel | undefined>>();

async function recognize(firmware: Firmware): Promise<Kernel | undefined> {
  // Link-time optimisation adds a suffix to a name.
  const has = (pattern: RegExp): boolean =>
    firmware.symbols.all.some(({ name, kind }) => kind !== 'function' && pattern.test(name));
  if (has(/^pxReadyTasksLists(?:\.|$)/)) return (await import('./freertos/freertos.js')).freertos(firmware);
  return has(/^_kernel$/) ? (await import('./zephyr/zephyr.js')).zephyr(firmware) : undefined;
}

/** The RTOS that the firmware is built on, if it is one that we know. It asks nothing of the target. */
export function findKernel(firmware: Firmware): Promise<Kernel | undefined> {
  const kernel = kernels.get(firmware) ?? recognize(firmware);
  kernels.set(firmware, kernel);
  return kernel;
}
