import { isCortexM } from '../firmware/code/code.js';
import { Machine, readElf } from '../firmware/elf/elf.js';
import type { LayoutName } from './layouts.js';

const BY_MACHINE = new Map<number, LayoutName>([
  [Machine.aarch64, 'aarch64'],
  [Machine.arm, 'arm'],
  [Machine.avr, 'avr'],
  [Machine.msp430, 'msp430'],
  [Machine.riscv, 'riscv32'],
  [Machine.x86, 'i386'],
  [Machine.x86_64, 'x86-64'],
  [Machine.xtensa, 'xtensa'],
]);

/** The registers to expect of a stub that runs this firmware, and does not describe them. */
export async function layoutOfFile(path: string): Promise<LayoutName | undefined> {
  const elf = await readElf(path);
  if (elf.machine === Machine.riscv && elf.addressSize === 8) return 'riscv64';
  return isCortexM(elf) ? 'cortex-m' : BY_MACHINE.get(elf.machine);
}
