import loadCapstone, { type Decoded } from '@alexaltea/capstone-js';
import { classicArm, cortexM } from '../arch/cortex-m.js';
import { riscv } from '../arch/riscv.js';
import { DeviceError } from '../common/errors.js';
import type { Decoder } from '../firmware/code/instruction.js';
import { riscvDecoder } from '../firmware/code/riscv.js';
import { decodeThumb } from '../firmware/code/thumb.js';
import { lazy } from '../firmware/lookup.js';
import type { Core } from '../target/core.js';

export interface InstructionSet {
  /** Capstone's names for it. */
  readonly architecture: 'ARM' | 'ARM64' | 'RISCV' | 'X86';
  readonly modes: readonly string[];
  /** In bytes. Instructions are aligned to the shortest. */
  readonly shortest: number;
  readonly longest: number;
  /** Gives the size of what Capstone does not know, and where a branch goes. */
  readonly decoder?: Decoder;
}

const THUMB: InstructionSet = { architecture: 'ARM', modes: ['THUMB'], shortest: 2, longest: 4, decoder: decodeThumb };
const CPSR_THUMB = 0x20n;

const capstone = lazy(loadCapstone);

/** `pointer` is where the code begins, or undefined for the pc. */
export async function instructionSetOf(core: Core, pointer: bigint | undefined): Promise<InstructionSet> {
  const { target, registers } = core;
  const name = target.description.architecture ?? '';
  const is64 = registers.named('pc').bits === 64;
  if (target.architecture === cortexM) return { ...THUMB, modes: ['THUMB', 'MCLASS', 'V8'] };
  if (target.architecture === riscv) {
    const modes = [is64 ? 'RISCV64' : 'RISCV32', 'RISCVC'];
    return { architecture: 'RISCV', modes, shortest: 2, longest: 4, decoder: riscvDecoder(is64) };
  }
  if (target.architecture === classicArm) {
    const isThumb = pointer === undefined ? (await registers.read(registers.named('cpsr'))) & CPSR_THUMB : pointer & 1n;
    return isThumb ? THUMB : { architecture: 'ARM', modes: ['ARM'], shortest: 4, longest: 4 };
  }
  if (name.startsWith('aarch64')) return { architecture: 'ARM64', modes: [], shortest: 4, longest: 4 };
  if (name.startsWith('i386')) return { architecture: 'X86', modes: [is64 ? '64' : '32'], shortest: 1, longest: 15 };
  throw new DeviceError(
    'UNSUPPORTED',
    'this core\'s code cannot be disassembled, as only that of Arm, RISC-V and x86 can; see its bytes with "dump"',
  );
}

/** The instructions that the bytes begin with, as far as Capstone knows them. */
export async function decode(set: InstructionSet, bytes: Buffer, address: bigint): Promise<Decoded[]> {
  const library = await capstone();
  const mode = set.modes.reduce((all, name) => all | (library[`MODE_${name}`] ?? 0), 0);
  const handle = new library.Capstone(library[`ARCH_${set.architecture}`] ?? 0, mode);
  try {
    return handle.disasm(bytes, address);
  } catch (thrown) {
    if (typeof thrown !== 'string') throw thrown;
    return [];
  } finally {
    handle.close();
  }
}
