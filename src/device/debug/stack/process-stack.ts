import { encodeWord } from '../../common/words.js';
import type { Core } from '../../target/core.js';

/** `mrs r0, psp`, whose bytes are in this order on a core of either kind. */
const READ_PSP = encodeWord(0x8009f3efn, 4, 'little');
/** In the xPSR: the state of an IT block, which could make the core pass the instruction over. */
const IT_BITS = 0x0600fc00n;

/** A Cortex-M's process stack pointer, if there is a way to get it. */
export async function readProcessStackPointer(core: Core): Promise<bigint | undefined> {
  const { registers, memory, target, control } = core;
  const register = registers.find('psp');
  if (register) return registers.read(register);
  // QEMU before version 8 does not show it, so the core has to read it for us.
  if (!target.backend.execution?.canInjectCode) return undefined;
  const [r0, pc, xpsr] = [registers.named('r0'), registers.named('pc'), registers.named('xpsr')];
  const before = await registers.readMany([r0, pc, xpsr]);
  const address = await core.pc();
  const code = await memory.read(address, READ_PSP.length);
  try {
    await memory.write(address, READ_PSP);
    await registers.write(xpsr, (before.get(xpsr) ?? 0n) & ~IT_BITS);
    await control.stepUnseen();
    return (await core.pc()) === address + BigInt(READ_PSP.length) ? await registers.read(r0) : undefined;
  } finally {
    await memory.write(address, code);
    for (const [each, value] of before) await registers.write(each, value);
  }
}
