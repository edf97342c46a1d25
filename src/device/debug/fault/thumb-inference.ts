import { isDeviceError } from '../../common/errors.js';
import type { Core } from '../../target/core.js';
import { disassemble, type Line, parseImmediate } from '../disassembly.js';

// Where a Cortex-M keeps no record of a fault's cause or address, the instruction at the stacked pc tells them.

/** A register's value at the fault, by its number. */
type RegisterReader = (number: number) => Promise<bigint>;

const REGISTER_NAMES = 'r0 r1 r2 r3 r4 r5 r6 r7 r8 sb sl fp ip sp lr pc'.split(' ');
/** The only 32-bit instructions of Armv6-M. */
const WIDE_IN_V6 = /^(?:bl|msr|mrs|dsb|dmb|isb)$/;
const NARROW_AFTER_V6 = /^(?:cbn?z|it[te]*)$/;

interface Access {
  readonly address: bigint;
  readonly size: bigint;
  readonly isWrite: boolean;
}

/** The first address that a load or a store reaches. */
export async function accessOf(
  { mnemonic, operands, reference }: Line,
  read: RegisterReader,
): Promise<Access | undefined> {
  const [, kind, width] = /^(ld|st|push|pop|vld|vst)(?:[ral]?(?:ex)?s?([bh]))?/.exec(mnemonic) ?? [];
  if (!kind) return undefined;
  const value = (name: string): Promise<bigint> => read(REGISTER_NAMES.indexOf(name));
  const [, base = /^(\w+)!?, \{/.exec(operands)?.[1] ?? 'sp', offset, index, shift] =
    /\[(\w+)(?:, (?:#(-?\w+)|(\w+)(?:, lsl #(\d))?))?\]/.exec(operands) ?? [];
  const isDescending = kind === 'push' || /^..mdb/.test(mnemonic);
  const listed = BigInt(isDescending ? (/\{.*/.exec(operands)?.[0].split(',').length ?? 0) : 0);
  const step = index ? (await value(index)) << parseImmediate(shift) : parseImmediate(offset) - 4n * listed;
  return {
    address: reference ?? BigInt.asUintN(32, (await value(base)) + step),
    size: width === 'b' ? 1n : width === 'h' ? 2n : 4n,
    isWrite: /st|push/.test(kind),
  };
}

export async function instructionAt(core: Core, pc: bigint): Promise<Line | undefined> {
  try {
    return (await disassemble(core, pc, 1))[0];
  } catch (error) {
    if (isDeviceError(error, 'MEMORY')) return undefined;
    throw error;
  }
}

/** Whether the default memory map forbids running code there. */
function isExecuteNever(pc: bigint): boolean {
  return (pc >= 0x40000000n && pc < 0x60000000n) || pc >= 0xa0000000n;
}

export async function inferCause(
  core: Core,
  pc: bigint,
  isV6: boolean,
  read: RegisterReader,
): Promise<{ cause: string; address?: bigint; pc?: bigint } | undefined> {
  const line = isExecuteNever(pc) ? undefined : await instructionAt(core, pc);
  if (!line) return { cause: 'bus fault on fetching an instruction', address: pc };
  const { mnemonic, bytes } = line;
  const isTooNew = isV6 && (bytes.length === 4 ? !WIDE_IN_V6.test(mnemonic) : NARROW_AFTER_V6.test(mnemonic));
  if (/^(?:\.|udf|trap)/.test(mnemonic)) return { cause: 'undefined instruction' };
  if (isTooNew) return { cause: 'undefined instruction, which is for a larger core than this Armv6-M' };
  if (mnemonic === 'bkpt') return { cause: 'breakpoint with no debugger to take it' };
  // The stacked pc of a supervisor call is that of the next instruction.
  const before = pc >= 2n ? await instructionAt(core, pc - 2n) : undefined;
  if (before?.mnemonic === 'svc') return { cause: 'supervisor call while its exception is masked', pc: before.address };
  const access = await accessOf(line, read);
  if (!access) return undefined;
  const { address, size, isWrite } = access;
  return {
    cause: address % size === 0n ? `bus fault on a ${isWrite ? 'write' : 'read'}` : 'unaligned access',
    address,
  };
}
