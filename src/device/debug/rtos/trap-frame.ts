import { DeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import type { SavedRegister } from '../../target/selection.js';
import { Activation } from '../stack/activation.js';
import type { FrameCache } from '../stack/frame-cache.js';
import type { TrapCode, TrapFrame } from './trap-code.js';

const SP = 2;

/** Whether an activation is of one of the kernel's trap handlers. */
export function isInTrapCode({ frames }: TrapCode, { pc, isExact }: Activation): boolean {
  return frames.has(pc) && (isExact || frames.has(pc - 2n) || frames.has(pc - 4n));
}

export async function readMepc({ core: { registers } }: FrameCache): Promise<bigint | undefined> {
  const mepc = registers.find('mepc');
  return mepc && (await registers.readMany([mepc])).get(mepc);
}

/** The registers in a frame that ends at `end`, which was the interrupted code's stack pointer. */
export function registersInFrame({ saved }: TrapFrame, end: bigint, bits: number): Map<string, SavedRegister> {
  const others = new Map<string, SavedRegister>();
  for (const [register, offset] of saved)
    others.set(`x${register}`, { kind: 'memory', address: end + BigInt(offset), bits });
  return others.set(`x${SP}`, { kind: 'value', value: end, bits });
}

/** A handler adds 4 to the pc of a fault as it does to that of an `ecall`, and a backtrace needs the fault's own. */
export function beforeAdvance(savedPc: bigint, mepc: bigint | undefined): bigint {
  return mepc !== undefined && savedPc === mepc + 4n ? mepc : savedPc;
}

/** The code whose registers a handler is saving in, or loading from, the frame at `start`. */
export async function interruptedAt(handler: Activation, frame: TrapFrame, start: bigint): Promise<Activation> {
  const { cache } = handler;
  const { bits } = cache.core.registers.named('pc');
  const end = start + BigInt(frame.size);
  const mepc = await readMepc(cache);
  const pc = frame.pc === undefined ? mepc : beforeAdvance(await cache.word(end + BigInt(frame.pc), bits / 8), mepc);
  if (pc === undefined)
    throw new DeviceError('STATE', `${hex(handler.pc)} is in a trap handler, and the stub does not show mepc`);
  const others = registersInFrame(frame, end, bits);
  const locate: Activation['locationOf'] = async (register) =>
    others.get(`x${register}`) ?? handler.locationOf(register);
  return new Activation(cache, pc, 'interrupted', locate);
}

export function unknownTrapHandler(): DeviceError {
  return new DeviceError(
    'UNSUPPORTED',
    'the kernel\'s trap handler is not one that is known, so neither is the layout of a task\'s saved registers; use "bkpt -task" to stop in the task',
  );
}
