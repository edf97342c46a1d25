import { Arm } from '../../arch/conventions.js';
import { DeviceError } from '../../common/errors.js';
import type { FrameCache, RegisterLocation } from './frame-cache.js';
import { readSpecialRegister } from './special-registers.js';

/** The bits of EXC_RETURN, which a Cortex-M puts in the link register as it enters a handler. */
const Returns = {
  toSecureHandler: 1n,
  fromProcessStack: 4n,
  withoutFloats: 0x10n,
  withoutCalleeSaved: 0x20n,
  fromSecureStack: 0x40n,
} as const;
const PADDED = 1n << 9n;
const FPCCR = 0xe000ef34n;
const FPCAR = 0xe000ef38n;
const Fpccr = { isLazyPending: 1n, stacksAllFloats: 1n << 26n } as const;

const STACKED = ['r0', 'r1', 'r2', 'r3', 'r12', 'lr', 'pc', 'xpsr'] as const;
const STACKED_NUMBERS: readonly number[] = [0, 1, 2, 3, Arm.r12, Arm.lr, Arm.pc];
const Size = { basic: 32n, floats: 72n, calleeSavedFloats: 64n, calleeSaved: 40n } as const;

/** What a Cortex-M pushed as it took an exception. */
export interface ExceptionFrame {
  readonly excReturn: bigint;
  /** Of the stacked r0. */
  readonly address: bigint;
  readonly registers: Readonly<Record<(typeof STACKED)[number], bigint>>;
  /** The stack pointer of the code that was interrupted. */
  readonly stackPointer: bigint;
}

export function isExceptionReturn(address: bigint): boolean {
  return address >> 7n === 0x1ffffffn && address !== 0xffffffffn;
}

/** `handlerStack` is the stack pointer as the handler found it. */
export async function readExceptionFrame(
  cache: FrameCache,
  excReturn: bigint,
  handlerStack: bigint,
): Promise<ExceptionFrame> {
  const start = excReturn & Returns.fromProcessStack ? await readSpecialRegister(cache.core, 'psp') : handlerStack;
  if (start !== undefined) return exceptionFrameAt(cache, excReturn, start);
  throw new DeviceError('UNSUPPORTED', 'the exception frame is on the process stack, and the stub does not show psp');
}

/** `start` is the pointer of the stack that the frame is on. */
export async function exceptionFrameAt(cache: FrameCache, excReturn: bigint, start: bigint): Promise<ExceptionFrame> {
  const has = (bit: bigint): boolean => (excReturn & bit) !== 0n;
  if (has(Returns.fromSecureStack) !== has(Returns.toSecureHandler))
    throw new DeviceError(
      'UNSUPPORTED',
      'the exception came from the other security state, whose stack is not followed',
    );
  const address = start + (has(Returns.withoutCalleeSaved) ? 0n : Size.calleeSaved);
  const words = await cache.core.memory.readWords(address, STACKED.length, 4, cache.signal);
  const registers = Object.fromEntries(
    STACKED.map((name, index) => [name, words[index]]),
  ) as ExceptionFrame['registers'];
  let stackPointer = address + Size.basic + (registers.xpsr & PADDED ? 4n : 0n);
  if (!has(Returns.withoutFloats)) {
    const hasAll = has(Returns.fromSecureStack) && (await floatControl(cache, FPCCR)) & Fpccr.stacksAllFloats;
    stackPointer += Size.floats + (hasAll ? Size.calleeSavedFloats : 0n);
  }
  return { excReturn, address, registers, stackPointer };
}

/** Some stubs do not reach the system's registers. Most systems leave these as they are after a reset. */
function floatControl(cache: FrameCache, address: bigint): Promise<bigint> {
  return cache.word(address, 4).catch(() => 0n);
}

/** Undefined for a register that the exception left where it was. */
export async function stackedRegister(
  cache: FrameCache,
  frame: ExceptionFrame,
  register: number,
): Promise<RegisterLocation | undefined> {
  if (register === Arm.sp) return { kind: 'value', value: frame.stackPointer, bits: 32 };
  const slot = (index: number): RegisterLocation => ({
    kind: 'memory',
    address: frame.address + BigInt(index * 4),
    bits: 32,
  });
  if (STACKED_NUMBERS.includes(register)) return slot(STACKED_NUMBERS.indexOf(register));
  if (register < Arm.s0 || register >= Arm.s0 + 16 || frame.excReturn & Returns.withoutFloats) return undefined;
  // Lazy stacking: the space is reserved at once, but filled only when the handler first uses the FPU.
  const isPending = (await floatControl(cache, FPCCR)) & Fpccr.isLazyPending;
  if (isPending && ((await floatControl(cache, FPCAR)) & ~7n) === frame.address + Size.basic) return undefined;
  return slot(STACKED.length + register - Arm.s0);
}
