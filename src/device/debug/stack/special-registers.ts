import { DeviceError } from '../../common/errors.js';
import { encodeWord } from '../../common/words.js';
import type { Core } from '../../target/core.js';

/** A Cortex-M's, by their numbers in `mrs` and `msr`. */
const NUMBERS = { psp: 9n, primask: 16n, basepri: 17n } as const;
/** `mrs r0, N` and `msr N, r0`, with their halfwords as a little-endian word has them. */
const MRS = 0x8000f3efn;
const MSR = 0x8800f380n;
/** In the xPSR: the state of an IT block, which could make the core pass an instruction over. */
export const IT_BITS = 0x0600fc00n;

type Name = keyof typeof NUMBERS;

/** QEMU before version 8 does not show them, so the core has to run an instruction for us. Returns what r0 then is. */
async function execute(core: Core, opcode: bigint, name: Name, operand?: bigint): Promise<bigint | undefined> {
  const { registers, memory, target, control } = core;
  if (!target.backend.execution?.canInjectCode) return undefined;
  const instruction = encodeWord(opcode | (NUMBERS[name] << 16n), 4, 'little');
  const [r0, pc, xpsr] = [registers.named('r0'), registers.named('pc'), registers.named('xpsr')];
  const before = await registers.readMany([r0, pc, xpsr]);
  const address = await core.pc();
  const code = await memory.read(address, instruction.length);
  try {
    await memory.write(address, instruction);
    await registers.write(xpsr, (before.get(xpsr) ?? 0n) & ~IT_BITS);
    if (operand !== undefined) await registers.write(r0, operand);
    await control.stepUnseen();
    return (await core.pc()) === address + BigInt(instruction.length) ? await registers.read(r0) : undefined;
  } finally {
    await memory.write(address, code);
    for (const [each, value] of before) await registers.write(each, value);
  }
}

/** Undefined if there is no way to get it. */
export async function readSpecialRegister(core: Core, name: Name): Promise<bigint | undefined> {
  const register = core.registers.find(name);
  return register ? core.registers.read(register) : execute(core, MRS, name);
}

export async function writeSpecialRegister(core: Core, name: Name, value: bigint): Promise<void> {
  if (core.registers.find(name)) return core.setRegister(name, value);
  if ((await execute(core, MSR, name, value)) === undefined)
    throw new DeviceError('UNSUPPORTED', `the stub cannot write ${name}; see "regs -all"`);
}
