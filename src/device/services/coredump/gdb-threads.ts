// What GDB is shown of a dump. It knows no RTOS, and a core file cannot tell it PSP or mepc. So each task, and the code
// that a handler has interrupted, becomes a thread of its own.
import { Arm, RISCV_FLOATS } from '../../arch/conventions.js';
import { cortexM } from '../../arch/cortex-m.js';
import { riscv } from '../../arch/riscv.js';
import type { TargetDescription } from '../../backend/description.js';
import type { RegisterValues } from '../../backend/dump/dump.js';
import { ARM_GENERAL, describeArm, describeRiscv, RISCV_GENERAL } from '../../backend/dump/processors.js';
import type { Activation } from '../../debug/stack/activation.js';
import type { Core } from '../../target/core.js';
import { ifKnown } from './examine.js';

const THUMB_STATE = 1n << 24n;
/** In EXC_RETURN. */
const FROM_PROCESS_STACK = 4n;

/** Undefined for a processor whose registers GDB is not given. */
export function describeForGdb({ target: { architecture }, registers }: Core): TargetDescription | undefined {
  if (architecture === cortexM) return describeArm(true, registers.find('d0') !== undefined);
  if (architecture !== riscv) return undefined;
  return describeRiscv(registers.named('pc').bits, (registers.find('f0') ?? registers.find('ft0'))?.bits);
}

export async function registersOfCore({ registers }: Core, description: TargetDescription): Promise<RegisterValues> {
  const values = new Map<string, bigint>();
  for (const { name } of description.registers) {
    const abiName = /^f\d+$/.test(name) ? (RISCV_FLOATS[Number(name.slice(1))] ?? name) : name;
    const register = registers.find(name) ?? registers.find(abiName);
    const value = register && (await ifKnown(() => registers.read(register)));
    if (value !== undefined) values.set(name, value);
  }
  return values;
}

export async function registersOfFrame(frame: Activation): Promise<RegisterValues> {
  const isArm = frame.cache.core.target.architecture === cortexM;
  const values = new Map([['xpsr', frame.exception?.registers.xpsr ?? THUMB_STATE]]);
  for (const [number, name] of (isArm ? ARM_GENERAL.slice(0, Arm.pc) : RISCV_GENERAL).entries())
    values.set(name, (await ifKnown(() => frame.register(number))) ?? 0n);
  return values.set('pc', frame.pc);
}

/** GDB follows only an exception frame on the main stack. */
export function isHiddenFromGdb({ pause, exception }: Activation): boolean {
  return pause === 'interrupted' && (!exception || (exception.excReturn & FROM_PROCESS_STACK) !== 0n);
}
