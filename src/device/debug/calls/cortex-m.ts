import { Arm } from '../../arch/conventions.js';
import type { RegisterInfo } from '../../backend/description.js';
import { DeviceError, isDeviceError } from '../../common/errors.js';
import { encodeWord, hex } from '../../common/words.js';
import type { Core } from '../../target/core.js';
import { cortexMHandlers } from '../fault/cortex-m.js';
import { isExceptionReturn } from '../stack/exception-frame.js';
import { IT_BITS, readSpecialRegister, writeSpecialRegister, writeSystemRegister } from '../stack/special-registers.js';
import { type Handler, type SavedCore, saveRegisters } from './saved-core.js';

const EXCEPTION_NUMBER = 0x1ffn;
const THUMB_STATE = 1n << 24n;
const FAULTS = [3n, 4n, 5n, 6n, 7n];
const FROM_PROCESS_STACK = 4n;
const TO_THREAD_MODE = 8n;
/** CFSR and HFSR. A bit is cleared by writing a one to it. */
const FAULT_STATUS = 0xe000ed28n;
const BX_LR = encodeWord(0x4770n, 2, 'little');
/** The stacked pc, and after it the xPSR. */
const STACKED_PC = 24n;
/** More than any exception frame takes. */
const FRAME_ROOM = 0x100n;
/** An interrupt that is pending runs first. */
const LEAVING_MS = 5000;
const MASKS = ['primask', 'basepri'] as const;

function readXpsr({ registers }: Core): Promise<bigint> {
  return registers.read(registers.named('xpsr'));
}

/** For a jump from anywhere, even from within an IT block. */
export async function resetExecutionState(core: Core): Promise<void> {
  const xpsr = await readXpsr(core);
  const wanted = (xpsr & ~IT_BITS) | THUMB_STATE;
  if (wanted !== xpsr) await core.setRegister('xpsr', wanted);
}

/** Armv6-M has none. */
function readFaultStatus({ memory }: Core): Promise<bigint[]> {
  return memory.readWords(FAULT_STATUS, 2, 4).catch((error: unknown) => {
    if (isDeviceError(error, 'MEMORY')) return [];
    throw error;
  });
}

async function clearFaultStatus(core: Core, before: readonly bigint[]): Promise<void> {
  for (const [index, word] of (await readFaultStatus(core)).entries()) {
    const raised = word & ~(before[index] ?? 0n);
    if (raised) await writeSystemRegister(core, FAULT_STATUS + BigInt(4 * index), raised);
  }
}

/** The address of a `bx lr`: one of the firmware's, since RAM need not be executable, or else a new one at `spare`. */
async function findReturn(core: Core, spare: bigint): Promise<bigint> {
  const { elf } = core.requireFirmware();
  for (const section of elf.sections.filter(({ isExecutable, hasBytes }) => isExecutable && hasBytes)) {
    const { bytes } = elf.contents(section);
    let offset = bytes.indexOf(BX_LR);
    while (offset > 0 && offset % 2 === 1) offset = bytes.indexOf(BX_LR, offset + 1);
    const address = section.address + BigInt(offset);
    const isFree = offset >= 0 && core.target.sites.breakpointsAt(address).length === 0;
    if (isFree && (await core.memory.read(address, 2)).equals(BX_LR)) return address;
  }
  await core.memory.write(spare, BX_LR);
  return spare;
}

/** Makes a frame return to `landing`. False if it is not in RAM. */
async function redirect({ memory }: Core, frame: bigint, xpsr: bigint, landing: bigint): Promise<boolean> {
  try {
    await memory.writeWords(frame + STACKED_PC, [landing, (xpsr & ~IT_BITS) | THUMB_STATE], 4);
    return (await memory.readWords(frame + STACKED_PC, 1, 4))[0] === landing;
  } catch (error) {
    if (isDeviceError(error, 'MEMORY')) return false;
    throw error;
  }
}

/**
 * An exception stays active, and holds off others, until the core itself returns from it. No register ends that, so the
 * core is made to run a `bx lr`. Returns the moves for one handler, worked out while its stack can still be unwound.
 */
async function planReturn(
  core: Core,
  { activation, interrupted }: Handler,
  landing: bigint,
  before: { readonly stackPointer: bigint; readonly xpsr: bigint },
): Promise<() => Promise<void>> {
  const link = await activation.locationInCaller(Arm.lr);
  const excReturn = link ? await activation.cache.read(link) : 0n;
  if (!isExceptionReturn(excReturn))
    throw new DeviceError('STATE', `the handler at ${hex(activation.pc)} has not kept its way back`);
  const handlerStack = await activation.cfa();
  const frame = interrupted?.exception;
  const spare = (before.stackPointer - FRAME_ROOM) & ~7n;
  return async () => {
    const isSound = frame && (await redirect(core, frame.address, frame.registers.xpsr, landing));
    const isOnProcessStack = (excReturn & FROM_PROCESS_STACK) !== 0n;
    if (!isSound) {
      // The stack has overflowed, so it gets a new frame where the call began.
      await redirect(core, spare, excReturn & TO_THREAD_MODE ? 0n : before.xpsr & EXCEPTION_NUMBER, landing);
      if (isOnProcessStack) await writeSpecialRegister(core, 'psp', spare);
    }
    await core.setRegister('sp', isSound || isOnProcessStack ? handlerStack : spare);
    await core.setRegister('lr', excReturn);
    await core.jump(await findReturn(core, before.stackPointer - 2n));
    await resetExecutionState(core);
    const { pc, reason } = await core.control.runToAny([landing], LEAVING_MS);
    if (pc !== landing) throw new DeviceError('STATE', `it stopped (${reason}) on its way out of a handler`);
  };
}

export async function saveCortexM(core: Core): Promise<SavedCore> {
  const { registers } = core;
  const named = (pattern: RegExp): RegisterInfo[] =>
    registers.all.filter(({ name }) => pattern.test(name.toLowerCase()));
  const doubles = named(/^d\d+$/);
  // CONTROL chooses which stack pointer `sp` is, so it goes back first.
  const restoreRegisters = await saveRegisters(core, [
    ...['control', 'msp', 'psp', 'faultmask', ...MASKS, 'fpscr'].map((name) => registers.find(name)),
    ...(doubles.length > 0 ? doubles : named(/^s\d+$/)),
    ...registers.general,
    registers.named('xpsr'),
  ]);
  const hidden = new Map<(typeof MASKS)[number], bigint | undefined>();
  for (const name of MASKS) if (!registers.find(name)) hidden.set(name, await readSpecialRegister(core, name));
  const before = { stackPointer: await registers.read(registers.named('sp')), xpsr: await readXpsr(core) };
  const status = await readFaultStatus(core);
  const newException = async (): Promise<bigint> => {
    const number = (await readXpsr(core)) & EXCEPTION_NUMBER;
    return number === (before.xpsr & EXCEPTION_NUMBER) ? 0n : number;
  };
  const hasFaulted = async (): Promise<boolean> => FAULTS.includes(await newException());
  return {
    faultHandlers: await cortexMHandlers(core).catch((error: unknown) => {
      if (isDeviceError(error, 'MEMORY')) return [];
      throw error;
    }),
    hasFaulted,
    async leave(handlers, landing): Promise<void> {
      const returns: (() => Promise<void>)[] = [];
      for (const handler of (await newException()) ? handlers : [])
        returns.push(await planReturn(core, handler, landing, before));
      // While the core is still in the handler, and so is privileged.
      if (await hasFaulted()) await clearFaultStatus(core, status);
      for (const each of returns) await each();
      if (await newException()) throw new DeviceError('STATE', 'it is in a handler whose stack cannot be followed');
    },
    async restore(): Promise<void> {
      await restoreRegisters();
      for (const [name, value] of hidden) if (value !== undefined) await writeSpecialRegister(core, name, value);
    },
  };
}
