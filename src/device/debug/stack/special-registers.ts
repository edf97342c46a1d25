import { DeviceError } from '../../common/errors.js';
import { encodeWord } from '../../common/words.js';
import type { Core } from '../../target/core.js';

/** A Cortex-M's, by their numbers in `mrs` and `msr`. */
const NUMBERS = { msp: 8n, psp: 9n, primask: 16n, basepri: 17n } as const;
/** `mrs r0, N`, `msr N, r0` and `str.w r0, [r1]`, with their halfwords as a little-endian word has them. */
const MRS = 0x8000f3efn;
const MSR = 0x8800f380n;
const STR = 0x0000f8c1n;
/** In the xPSR: the state of an IT block, which could make the core pass an instruction over. */
export const IT_BITS = 0x0600fc00n;

type Name = keyof typeof NUMBERS;

/** QEMU before version 8 does not show them, so the core has to run an instruction for us. Returns what r0 then is. */
async function execute(core: Core, opcode: bigint, ...operands: bigint[]): Promise<bigint | undefined> {
  const { registers, memory, target, control } = core;
  if (!target.backend.execution?.canInjectCode) return undefined;
  const instruction = encodeWord(opcode, 4, 'little');
  const [r0, pc, xpsr] = [registers.named('r0'), registers.named('pc'), registers.named('xpsr')];
  const before = await registers.readMany([r0, ...(operands.length > 1 ? [registers.named('r1')] : []), pc, xpsr]);
  const address = await core.pc();
  const code = await memory.read(address, instruction.length);
  try {
    await memory.write(address, instruction);
    await registers.write(xpsr, (before.get(xpsr) ?? 0n) & ~IT_BITS);
    for (const [index, operand] of operands.entries()) await core.setRegister(`r${index}`, operand);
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
  return register ? core.registers.read(register) : execute(core, MRS | (NUMBERS[name] << 16n));
}

export async function writeSpecialRegister(core: Core, name: Name, value: bigint): Promise<void> {
  if (core.registers.find(name)) return core.setRegister(name, value);
  if ((await execute(core, MSR | (NUMBERS[name] << 16n), value)) === undefined)
    throw new DeviceError('UNSUPPORTED', `the stub cannot write ${name}; see "regs -all"`);
}

/** For a privileged Armv7-M or later. QEMU drops a debugger's own writes to the system's registers. */
export async function writeSystemRegister(core: Core, address: bigint, value: bigint): Promise<void> {
  if ((await execute(core, STR, value, address)) === undefined) await core.memory.writeWords(address, [value], 4);
}
