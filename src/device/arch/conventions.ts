import type { StackRegisters } from '../firmware/code/stack-analysis.js';
import { type Elf, Machine } from '../firmware/elf/elf.js';

/** What the debug information leaves to an architecture's ABI. Registers go by their DWARF numbers. */
export interface Conventions extends StackRegisters {
  /** The names that stubs give a register, likeliest first. */
  namesOf(register: number): readonly string[];
  /** Whether a callee may change it without a word. */
  isScratch(register: number): boolean;
  /** For a register that is two others: the lower of them. */
  lowHalfOf?(register: number): number | undefined;
  /** For a register that is half of another: that one. */
  wholeOf?(register: number): number | undefined;
}

export const Arm = { r12: 12, sp: 13, lr: 14, pc: 15, s0: 64, d0: 256 } as const;

function within(register: number, first: number, count: number): boolean {
  return register >= first && register < first + count;
}

export const ARM: Conventions = {
  stackPointer: Arm.sp,
  returnAddress: Arm.lr,
  namesOf: (register) => [
    register >= Arm.d0 ? `d${register - Arm.d0}` : register >= Arm.s0 ? `s${register - Arm.s0}` : `r${register}`,
  ],
  isScratch: (register) => register < 4 || register === Arm.r12 || within(register, Arm.s0, 16),
  lowHalfOf: (register) => (within(register, Arm.d0, 16) ? Arm.s0 + 2 * (register - Arm.d0) : undefined),
  wholeOf: (register) => (within(register, Arm.s0, 32) ? Arm.d0 + ((register - Arm.s0) >> 1) : undefined),
};

export const RISCV_FLOATS =
  'ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7 fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11'.split(
    ' ',
  );

const RISCV: Conventions = {
  stackPointer: 2,
  returnAddress: 1,
  namesOf: (register) => (register < 32 ? [`x${register}`] : [`f${register - 32}`, RISCV_FLOATS[register - 32] ?? '']),
  isScratch: (register) => register >= 5 && !within(register % 32, 8, 2) && !within(register % 32, 18, 10),
};

const X86_64_NAMES = 'rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15 rip'.split(' ');

/** For firmware that is built for the host, under gdbserver. */
const X86_64: Conventions = {
  stackPointer: 7,
  returnAddress: 16,
  namesOf: (register) => [X86_64_NAMES[register] ?? `xmm${register - X86_64_NAMES.length}`],
  isScratch: (register) => ![3, 6, 7, 12, 13, 14, 15, 16].includes(register),
};

const BY_MACHINE = new Map<number, Conventions>([
  [Machine.arm, ARM],
  [Machine.riscv, RISCV],
  [Machine.x86_64, X86_64],
]);

export function conventionsOf(elf: Elf): Conventions | undefined {
  return BY_MACHINE.get(elf.machine);
}
