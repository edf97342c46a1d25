import { isCortexM } from '../../../firmware/code/code.js';
import { Machine } from '../../../firmware/elf/elf.js';
import type { Firmware } from '../../../firmware/firmware.js';
import { lazy } from '../../../firmware/lookup.js';
import type { Kernel } from '../kernel.js';
import { Statics } from '../statics.js';
import { cortexMPort } from './cortex-m.js';
import { RiscvPort } from './riscv.js';
import { FreeRtosTable } from './table.js';

export function freertos(firmware: Firmware): Kernel {
  const { elf } = firmware;
  const statics = new Statics(firmware);
  const table = lazy(() => new FreeRtosTable(statics));
  const riscv = elf.machine === Machine.riscv ? new RiscvPort(statics, table) : undefined;
  return {
    table,
    port: isCortexM(elf) ? cortexMPort(statics, table) : riscv,
    isOutermost: (name) => name === 'vPortTaskWrapper',
    startsScheduler: (name) => /^(?:vTaskStartScheduler|xPortStartScheduler|\w+StartFirstTask)$/.test(name),
  };
}
