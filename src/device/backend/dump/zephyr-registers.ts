// Zephyr saves the registers of the code that faulted. Its stack pointer is missing or wrong in most versions, so that
// is worked out from the exception frame on the saved stack.
import { conventionsOf } from '../../arch/conventions.js';
import { decodeWord, encodeWord } from '../../common/words.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Piece } from '../../firmware/image/pieces.js';
import { bytesAt, findAll, type RegisterValues } from './dump.js';
import { RISCV_GENERAL } from './processors.js';

export interface RegisterBlock {
  readonly version: number;
  readonly wordSize: number;
  readonly bytes: Buffer;
}

const ARM_ORDER = 'r0 r1 r2 r3 r12 lr pc xpsr sp r4 r5 r6 r7 r8 r9 r10 r11'.split(' ');
const ARM_CALLEE_SAVED = ARM_ORDER.slice(9);
/** Without and with the floating-point registers. The dump does not say which it is. */
const ARM_FRAME_BYTES = [32, 104] as const;
const PADDED = 1n << 9n;
const RISCV_ORDER = 'ra tp t0 t1 t2 a0 a1 a2 a3 a4 a5 a6 a7 t3 t4 t5 t6 pc sp'.split(' ');
const RV32E_ORDER = RISCV_ORDER.filter((name) => !/a[67]|t[3-6]/.test(name));
const RISCV_CALLEE_SAVED = RISCV_GENERAL.filter((name) => /^s\d/.test(name));
const MAX_CANDIDATES = 16;
const MAX_CHECKED_CALLERS = 4;

function valuesOf(names: readonly string[], { bytes, wordSize }: RegisterBlock): Map<string, bigint> {
  const wordAt = (index: number): bigint =>
    decodeWord(bytes.subarray(index * wordSize, (index + 1) * wordSize), 'little');
  return new Map(names.slice(0, bytes.length / wordSize).map((name, index) => [name, wordAt(index)]));
}

/** Zephyr writes zeros for the registers that it was not configured to keep. */
function dropIfAllZero(values: Map<string, bigint>, names: readonly string[]): void {
  if (names.every((name) => !values.get(name))) for (const name of names) values.delete(name);
}

function wordAt(memory: readonly Piece[], address: bigint, size: number): bigint | undefined {
  const bytes = bytesAt(memory, address, size);
  return bytes?.length === size ? decodeWord(bytes, 'little') : undefined;
}

/** How many return addresses are where the call-frame information expects them, with this stack pointer. */
function countCallers(firmware: Firmware, memory: readonly Piece[], pc: bigint, link: bigint, sp: bigint): number {
  const { elf, callFrames, code } = firmware;
  const conventions = conventionsOf(elf);
  let [at, top, count] = [pc, sp, 0];
  for (; conventions && count < MAX_CHECKED_CALLERS; count++) {
    const rules = callFrames.rulesAt(at);
    if (rules && (rules.cfa.expression || rules.cfa.register !== conventions.stackPointer)) break;
    top += BigInt(rules?.cfa.offset ?? 0);
    const rule = rules?.registers.get(conventions.returnAddress);
    const pointer =
      rule?.kind === 'saved' ? wordAt(memory, top + BigInt(rule.offset), elf.addressSize) : count === 0 && link;
    if (!pointer || !code.followsCall(elf.codeAddress(pointer))) break;
    at = elf.codeAddress(pointer) - 1n;
  }
  return count;
}

/** The handler copies the frame, so several places may look like it. The first of those that unwind furthest counts. */
function likeliest(
  candidates: readonly bigint[],
  values: RegisterValues,
  memory: readonly Piece[],
  firmware: Firmware | undefined,
): bigint | undefined {
  const [pc = 0n, link = 0n] = [values.get('pc'), values.get('lr') ?? values.get('ra')];
  const scores = candidates
    .slice(0, MAX_CANDIDATES)
    .map((sp) => (firmware ? countCallers(firmware, memory, pc, link, sp) : 0));
  return candidates[scores.indexOf(Math.max(...scores))];
}

/** Undefined for an unknown layout. */
export function cortexMRegisters(
  block: RegisterBlock,
  memory: readonly Piece[],
  firmware: Firmware | undefined,
): RegisterValues | undefined {
  const values = valuesOf(ARM_ORDER, block);
  const given = values.get('sp');
  if (given === undefined) return undefined;
  dropIfAllZero(values, ARM_CALLEE_SAVED);
  const frame = block.bytes.subarray(0, ARM_FRAME_BYTES[0]);
  const isFrame = bytesAt(memory, given, frame.length)?.equals(frame);
  // It is the frame's address, or 0 after k_oops and k_panic. If it is neither, Zephyr has already added the frame's size.
  if (given !== 0n && !isFrame) return values;
  const padding = (values.get('xpsr') ?? 0n) & PADDED ? 4n : 0n;
  const frames = isFrame ? [given] : [...findAll(memory, frame)];
  const candidates = ARM_FRAME_BYTES.flatMap((size) => frames.map((address) => address + BigInt(size) + padding));
  const sp = likeliest(candidates, values, memory, firmware);
  if (sp === undefined) values.delete('sp');
  else values.set('sp', sp);
  return values;
}

/** The linker keeps the offsets of `struct arch_esf` as symbols, for the assembly code. */
function frameConstant({ symbols }: Firmware, name: string): bigint | undefined {
  return [`__struct_arch_esf_${name}`, `__z_arch_esf_t_${name}`].flatMap((each) => symbols.matching(each))[0]?.address;
}

function findRiscvFrame(values: Map<string, bigint>, size: number, memory: readonly Piece[], firmware: Firmware): void {
  const [length, pcOffset] = [frameConstant(firmware, 'SIZEOF'), frameConstant(firmware, 'mepc_OFFSET')];
  if (length === undefined || pcOffset === undefined) return;
  const field = (frame: bigint, name: string): bigint | undefined => {
    const offset = frameConstant(firmware, `${name}_OFFSET`);
    return offset === undefined ? undefined : wordAt(memory, frame + offset, size);
  };
  const frames = [...findAll(memory, encodeWord(values.get('pc') ?? 0n, size, 'little'))]
    .map((address) => address - pcOffset)
    .filter((frame) => ['ra', 't0', 'a0', 'a1'].every((name) => field(frame, name) === values.get(name)));
  const sp =
    values.get('sp') ??
    likeliest(
      frames.map((frame) => frame + length),
      values,
      memory,
      firmware,
    );
  if (sp === undefined) return;
  values.set('sp', sp);
  const framePointer = frames.includes(sp - length) ? field(sp - length, 's0') : undefined;
  if (framePointer !== undefined) values.set('fp', framePointer);
}

/** Undefined for an unknown layout. */
export function riscvRegisters(
  block: RegisterBlock,
  memory: readonly Piece[],
  firmware: Firmware | undefined,
): RegisterValues | undefined {
  const { version, bytes, wordSize } = block;
  const words = bytes.length / wordSize;
  if (version > 2) {
    const values = valuesOf([...RISCV_GENERAL, 'pc'], block);
    dropIfAllZero(values, RISCV_CALLEE_SAVED);
    return words === RISCV_GENERAL.length + 1 ? values : undefined;
  }
  const order = [RISCV_ORDER, RV32E_ORDER].find(({ length }) => words === length || words === length - 1);
  if (!order) return undefined;
  const values = valuesOf(order, block).set('zero', 0n);
  dropIfAllZero(values, ['tp']);
  if (firmware) findRiscvFrame(values, wordSize, memory, firmware);
  return values;
}
