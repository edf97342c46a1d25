import { execFileSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectedTo } from './debugger.js';
import { ROOT } from './folders.js';
import { qemuOnTcp } from './qemu.js';
import { CHIPS, CLEAR_OF_ZERO, TOUR } from './tour.js';

const riscv = (march, mabi, qemu = CHIPS.rv32.qemu) => ({
  ...CHIPS.rv32,
  flags: [`-march=${march}`, `-mabi=${mabi}`],
  qemu,
});

/** One for each calling convention. */
export const ABIS = {
  ...CHIPS,
  m4soft: { ...CHIPS.m4f, flags: ['-mcpu=cortex-m4', '-mthumb', '-mfloat-abi=soft'] },
  rv32e: riscv('rv32em', 'ilp32e'),
  rv32f: riscv('rv32imafc', 'ilp32f'),
  rv32d: riscv('rv32imafdc', 'ilp32d'),
  rv64d: riscv('rv64imafdc', 'lp64d', 'qemu-system-riscv64'),
};

/** Builds a source in test/firmware/calls. `cases` are the calls that signatures.c makes, into `result_N`. */
export function buildCalls(parent, source, { abi = 'm0', level = '-O0', compiler = 'gcc', cases = [] } = {}) {
  const { prefix, triple, flags, gccFlags = [], code, data } = ABIS[abi];
  const folder = mkdtempSync(join(parent, `${abi}-`));
  const run = (program, args) => execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim();
  const path = (name) => join(ROOT, 'test/firmware/calls', name);
  const common = [...flags, level, '-g', '-ffreestanding', '-fno-exceptions', '-I.'];
  writeFileSync(join(folder, 'cases.h'), cases.map((call, index) => `CASE(result_${index}, ${call})\n`).join(''));
  const [program, ...own] =
    compiler === 'gcc' ? [`${prefix}gcc`, ...gccFlags] : ['clang', `--target=${triple}`, '-fshort-enums'];
  run(program, [
    ...own,
    ...common,
    ...(source.endsWith('.cpp') ? ['-fno-rtti'] : []),
    '-c',
    path(source),
    '-o',
    'main.o',
  ]);
  const libgcc = run(`${prefix}gcc`, [...flags, '-print-libgcc-file-name']);
  const layout = [
    `-Wl,--defsym=CODE=${code},--defsym=GAP=${CLEAR_OF_ZERO},--defsym=DATA=${data}`,
    '-T',
    join(TOUR, 'tour.ld'),
  ];
  run(`${prefix}gcc`, [
    ...gccFlags,
    ...common,
    '-nostdlib',
    ...layout,
    'main.o',
    path('start.c'),
    libgcc,
    '-o',
    'calls.elf',
  ]);
  return join(folder, 'calls.elf');
}

export function qemuFor(elf, abi) {
  return qemuOnTcp(ABIS[abi].qemu, [...ABIS[abi].machine, '-kernel', elf]);
}

/** A debugger with the firmware at its start: on a mock, or on QEMU for the name of an ABI. */
export async function running(elf, target) {
  const isMock = target.startsWith('mock');
  const tcl = await connectedTo(isMock ? target : (await qemuFor(elf, target)).spec);
  await tcl.run(`pmem 0 ${isMock ? 'load' : 'elf'} {${elf}}`);
  return tcl;
}
