import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { DeviceError, messageOf, quote } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import type { ByteOrder } from '../../common/words.js';
import { findProgram, foldersIn } from '../process/find.js';

/** What an ELF file says that it runs on. */
export interface Processor {
  /** Its `e_machine`. */
  readonly machine: number;
  readonly addressSize: number;
  readonly order: ByteOrder;
}

interface QemuProgram {
  readonly name: string;
  readonly debianPackage: string;
  /** The processor of the ELF files that it runs. What is left out may be anything. */
  readonly runs: Partial<Processor>;
  options(machine: string, elf: string | undefined): string[];
}

const LIST_DEADLINE_MS = 20_000;
/** Most of the programs have machines of these names. */
const COMMON_MACHINES = ['virt', 'sim', 'none'];
/** The firmware's calls to the host come to us, and QEMU itself opens no file for it. */
const SEMIHOSTING = ['-semihosting-config', 'enable=on,target=gdb'];

const kernel: QemuProgram['options'] = (_, elf) => (elf ? ['-kernel', elf] : []);
const arm: QemuProgram['options'] = (machine, elf) => [...SEMIHOSTING, ...kernel(machine, elf)];
// The default processor of `virt` has 32 bits.
const aarch64: QemuProgram['options'] = (machine, elf) => [
  ...(machine.startsWith('virt') ? ['-cpu', 'cortex-a53'] : []),
  ...arm(machine, elf),
];
// OpenSBI would take the start of RAM, where bare firmware is linked.
const riscv: QemuProgram['options'] = (machine, elf) => ['-bios', 'none', ...arm(machine, elf)];
const avr: QemuProgram['options'] = (_, elf) => (elf ? ['-bios', elf] : []);

function program(suffix: string, debian: string, runs: Partial<Processor>, options = kernel): QemuProgram {
  return { name: `qemu-system-${suffix}`, debianPackage: `qemu-system-${debian}`, runs, options };
}

/** Without an ELF file, the first that has the machine is used. */
const PROGRAMS = [
  program('arm', 'arm', { machine: 40 }, arm),
  program('riscv32', 'misc', { machine: 243, addressSize: 4 }, riscv),
  program('riscv64', 'misc', { machine: 243, addressSize: 8 }, riscv),
  program('aarch64', 'arm', { machine: 183 }, aarch64),
  program('avr', 'misc', { machine: 83 }, avr),
  program('xtensa', 'misc', { machine: 94, order: 'little' }),
  program('m68k', 'misc', { machine: 4 }),
  program('mipsel', 'mips', { machine: 8, addressSize: 4, order: 'little' }),
  program('mips', 'mips', { machine: 8, addressSize: 4, order: 'big' }),
  program('ppc', 'ppc', { machine: 20 }),
  program('sparc', 'sparc', { machine: 2 }),
  program('i386', 'x86', { machine: 3 }),
  program('x86_64', 'x86', { machine: 62 }),
];

async function machinesOf(name: string, path: string): Promise<string[]> {
  try {
    const options = { timeout: LIST_DEADLINE_MS, windowsHide: true };
    const { stdout } = await promisify(execFile)(path, ['-machine', 'help'], options);
    return stdout.match(/(?<=\n)\S+/g) ?? [];
  } catch (error) {
    throw new DeviceError('LINK', `cannot run ${name}: ${quote(messageOf(error))}; check how QEMU is installed`);
  }
}

function programsFor(processor: Processor): QemuProgram[] {
  const fitting = PROGRAMS.filter(({ runs }) =>
    Object.entries(runs).every(([key, value]) => processor[key as keyof Processor] === value),
  );
  if (fitting.length > 0) return fitting;
  throw new DeviceError(
    'USAGE',
    `no QEMU is known for ELF machine ${processor.machine}; start it yourself with -S -gdb tcp:localhost:1234, and use tcp:`,
  );
}

export async function chooseProgram(
  machine: string,
  elf: Processor | undefined,
): Promise<QemuProgram & { readonly path: string }> {
  if (!elf && COMMON_MACHINES.includes(machine))
    throw new DeviceError('USAGE', `QEMU has a machine ${quote(machine)} for many processors; choose one with --elf`);
  const candidates = elf ? programsFor(elf) : PROGRAMS;
  const known: string[] = [];
  const installed: string[] = [];
  for (const candidate of candidates) {
    // The installer for Windows leaves the PATH alone.
    const path = findProgram([candidate.name], foldersIn(process.env.ProgramFiles, 'qemu'));
    if (path === undefined) continue;
    const machines = await machinesOf(candidate.name, path);
    if (machines.includes(machine)) return { ...candidate, path };
    installed.push(candidate.name);
    known.push(...machines);
  }
  const { name, debianPackage } = candidates[0] as QemuProgram;
  if (installed.length === 0)
    throw new DeviceError(
      'LINK',
      `cannot start qemu:${machine}: ${name} is not on the PATH; install QEMU (on Debian, the package ${debianPackage})`,
    );
  const which = elf ? `${name}, which the ELF file needs,` : 'the QEMU that is installed';
  const advice = didYouMean(machine, known, `see "${installed[0]} -M help" for the names`);
  throw new DeviceError('USAGE', `${which} has no machine ${quote(machine)}; ${advice}`);
}
