import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/folders.js';
import { connectWith } from '../support/m0.js';
import { buildRtos, expectStacksAsTheyWere, functionsOf, stepThroughSwitch } from '../support/rtos.js';

const folder = scratchFolder();
const FPU = '-mfloat-abi=hard';
const AN505 = '-Wl,--defsym=CODE=0x10000000,--defsym=RAM=0x38000000';
const RISCV =
  '-march=rv32imac -mabi=ilp32 -misa-spec=2.2 -mno-relax -Wl,--defsym=CODE=0x80000000,--defsym=RAM=0x80010000';

const arm = (name, machine, flags) => ({ name, machine, flags, handler: 'xPortPendSVHandler' });
const riscv = (name, flags, handler) => ({ name, machine: 'virt', flags: `${RISCV} ${flags}`, handler });

describe.each([
  arm('Cortex-M0 since 11.1', 'microbit', '-mcpu=cortex-m0 -DM0_WITH_EXC_RETURN'),
  arm('Cortex-M3', 'mps2-an385', '-mcpu=cortex-m3 -DM3'),
  arm('an MPU until 10.5', 'mps2-an385', '-mcpu=cortex-m3 -DM3_WITH_CONTROL'),
  arm('Cortex-M4F', 'mps2-an386', `-mcpu=cortex-m4 ${FPU} -DM4F`),
  arm('an MPU since 10.6', 'mps2-an386', `-mcpu=cortex-m4 ${FPU} -DWITH_MPU`),
  arm('Cortex-M33', 'mps2-an505', `-mcpu=cortex-m33 ${FPU} -DM33 ${AN505}`),
  riscv('RISC-V', '-DFIRST=2', 'freertos_risc_v_trap_handler'),
  riscv('ESP-IDF', '-DFIRST=1 -DWITH_CURRENT_ARRAY', '_interrupt_handler'),
])('registers saved as for $name', ({ name, machine, flags, handler }) => {
  const isRiscv = machine === 'virt';
  const sources = `main.c kernel.c ${isRiscv ? 'rtos/riscv.c' : 'rtos/cortex-m.c startup.c'}`;
  const firmware = buildRtos(
    join(folder, `${name}.elf`),
    sources,
    flags,
    isRiscv ? 'riscv64-unknown-elf-gcc' : undefined,
  );

  test('each task is as it was when it blocked, also after a fault in another', async () => {
    const tcl = await connectWith(firmware, `qemu:${machine},timeout=20000`);
    await expectStacksAsTheyWere(tcl);
    if (flags.includes(FPU)) {
      expect(await tcl.run('pmem 0 task logger; pmem 0 print {$d8}; dict get [pmem 0 regs -all] d8')).toMatch(
        /3fc00000$/,
      );
      expect(await tcl.run('pmem 0 task sensor; dict exists [pmem 0 regs -all] d8')).toBe('0');
    }
    const before = await tcl.run('pmem 0 bt -task logger');
    const faultHandler = isRiscv ? 'on_fault' : 'HardFault_Handler';
    await tcl.run('pmem 0 task watchdog; set pc [pmem 0 pc]');
    await tcl.run(`pmem 0 wr $pc ${isRiscv ? 0 : 0xde00} -size 2; pmem 0 cmd until ${faultHandler}`);
    expect((await functionsOf(tcl)).slice(-2)).toEqual(['heartbeat', 'watchdog']);
    expect(await tcl.run('expr {[dict get [lindex [pmem 0 bt] end-1] pc] == $pc}')).toBe('1');
    expect(await tcl.run('pmem 0 bt -task logger')).toBe(before);
  });

  test('a backtrace goes on into a task at every instruction of a switch', { timeout: 300_000 }, async () => {
    const tcl = await connectWith(firmware, `qemu:${machine},timeout=20000`);
    expect(await stepThroughSwitch(tcl, 'watchdog', handler)).toEqual(['watchdog', 'sensor']);
  });
});
