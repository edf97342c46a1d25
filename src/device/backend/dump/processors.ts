// The registers of dumps that do not describe their own, under the names that GDB's descriptions use.
import { ABI_NAMES } from '../../arch/riscv.js';
import type { TargetDescription } from '../description.js';

function series(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index}`);
}

export const ARM_GENERAL = [...series('r', 13), 'sp', 'lr', 'pc'];
/** By number. GDB calls x8 `fp`. */
export const RISCV_GENERAL = ABI_NAMES.split(' ').map((names) => names.replace('s0/', ''));

interface Feature {
  readonly name: string;
  readonly registers: readonly (readonly [name: string, bits: number, type?: string])[];
}

const POINTER_TYPES: Readonly<Record<string, string>> = { pc: 'code_ptr', sp: 'data_ptr' };

function feature(name: string, names: readonly string[], bits: number): Feature {
  return { name: `org.gnu.gdb.${name}`, registers: names.map((each) => [each, bits, POINTER_TYPES[each]]) };
}

function describe(architecture: string, features: readonly Feature[]): TargetDescription {
  const registers = features
    .flatMap(({ name: feature, registers }) => registers.map(([name, bits, type]) => ({ name, bits, type, feature })))
    .map((register, number) => ({ ...register, number, group: undefined }));
  return { architecture, registers };
}

export function describeArm(isCortexM: boolean, hasFloats: boolean): TargetDescription {
  const general = feature(isCortexM ? 'arm.m-profile' : 'arm.core', [...ARM_GENERAL, isCortexM ? 'xpsr' : 'cpsr'], 32);
  const doubles = series('d', 16).map((name) => [name, 64, 'ieee_double'] as const);
  const floats: Feature = { name: 'org.gnu.gdb.arm.vfp', registers: [...doubles, ['fpscr', 32]] };
  return describe('arm', hasFloats ? [general, floats] : [general]);
}

/** `floatBits` is 0 for a core without floating point. */
export function describeRiscv(bits: number, floatBits = 0, statusRegisters: readonly string[] = []): TargetDescription {
  const floats = series('f', 32).map(
    (name) => [name, floatBits, floatBits > 32 ? 'ieee_double' : 'ieee_single'] as const,
  );
  return describe(`riscv:rv${bits}`, [
    feature('riscv.cpu', [...RISCV_GENERAL, 'pc'], bits),
    { name: 'org.gnu.gdb.riscv.fpu', registers: floatBits > 0 ? [...floats, ['fcsr', 32]] : [] },
    feature('riscv.csr', statusRegisters, bits),
  ]);
}
