import { printable, quote } from '../common/errors.js';
import { type Elf, Machine } from '../firmware/elf/elf.js';
import type { Firmware } from '../firmware/firmware.js';
import type { Core } from '../target/core.js';
import { NOTHING_SELECTED } from '../target/selection.js';

/** What target descriptions call each machine. */
const MACHINES = new Map<number, { name: string; pattern: RegExp }>([
  [Machine.arm, { name: 'Arm', pattern: /^arm|\.arm\.|^aarch64/ }],
  [Machine.aarch64, { name: 'AArch64', pattern: /aarch64/ }],
  [Machine.riscv, { name: 'RISC-V', pattern: /riscv/ }],
  [Machine.avr, { name: 'AVR', pattern: /avr/ }],
  [Machine.xtensa, { name: 'Xtensa', pattern: /xtensa/ }],
  [Machine.x86, { name: 'x86', pattern: /i386|i8086/ }],
  [Machine.x86_64, { name: 'x86-64', pattern: /i386/ }],
]);

/** How the file does not suit the core, if that can be told. */
export function mismatch({ target, registers }: Core, elf: Elf): string | undefined {
  const pc = registers.find('pc');
  const names = [target.description.architecture ?? '', pc?.feature ?? ''];
  const actual = [...MACHINES.values()].filter(({ pattern }) => names.some((name) => pattern.test(name)));
  const built = MACHINES.get(elf.machine);
  const subject = `is for ${built?.name ?? `ELF machine ${elf.machine}`}`;
  if (actual[0] && !(built && actual.includes(built))) return `${subject}, and the core is ${actual.at(-1)?.name}`;
  if (built && pc && pc.bits !== elf.addressSize * 8)
    return `${subject} with ${elf.addressSize * 8}-bit addresses, and the core's pc has ${pc.bits} bits`;
  if (elf.order !== target.byteOrder)
    return `is ${elf.order}-endian, and the core is taken as ${target.byteOrder}-endian (see endian=)`;
  return undefined;
}

/** Gives cores their symbols, and warns of what will not work. */
export function useFirmware(cores: readonly Core[], firmware: Firmware): void {
  const { elf, symbols } = firmware;
  const problems = new Set<string>();
  for (const core of cores) {
    core.firmware = firmware;
    core.control.select(NOTHING_SELECTED);
    const difference = core.target.backend.saved?.useFirmware(firmware);
    if (difference) problems.add(`is not the firmware that was running: ${difference}`);
    const problem = mismatch(core, elf);
    if (problem) problems.add(`${problem}; check the file and the target`);
  }
  if (symbols.all.length === 0) problems.add('is stripped, so it has no names, lines or variables');
  else if (!firmware.hasDebugInfo) problems.add('has no debug information, so no lines or variables; build it with -g');
  firmware.dwarf.onDamage = ({ message }) =>
    cores[0]?.target.warn(`some debug information cannot be read, and is left out: ${message}`);
  for (const problem of problems) cores[0]?.target.warn(printable(`${quote(elf.path)} ${problem}`));
}
