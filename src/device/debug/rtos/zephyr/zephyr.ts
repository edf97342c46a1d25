import { isCortexM } from '../../../firmware/code/code.js';
import { Machine } from '../../../firmware/elf/elf.js';
import type { Firmware } from '../../../firmware/firmware.js';
import { lazy } from '../../../firmware/lookup.js';
import type { Kernel } from '../kernel.js';
import { Statics } from '../statics.js';
import { cortexMPort, RiscvPort } from './ports.js';
import { ZephyrTable } from './table.js';

export function zephyr(firmware: Firmware): Kernel {
  const { elf } = firmware;
  const statics = new Statics(firmware);
  const table = lazy(() => new ZephyrTable(statics));
  const riscv = elf.machine === Machine.riscv ? new RiscvPort(statics, table) : undefined;
  return {
    table,
    port: isCortexM(elf) ? cortexMPort(statics, table) : riscv,
    isOutermost: (name) => /^z?_thread_entry$/.test(name),
    startsScheduler: (name) => name === 'z_cstart',
  };
}
