import { type Decoder, field, gather, type Instruction, type StackSlot, signed } from './instruction.js';

const [SP, LR, PC] = [13, 14, 15];
/** Condition codes from this one up encode other instructions. */
const ALWAYS = 14;

type Effect = Omit<Instruction, 'size'>;

function registersIn(mask: number): number[] {
  return Array.from({ length: 16 }, (_, register) => register).filter((register) => mask & (1 << register));
}

function push(registers: readonly number[], bytes = registers.length * 4): Effect {
  return { growth: -bytes, saves: registers.map((register, index): StackSlot => [register, index * 4 - bytes]) };
}

/** What is popped into the pc is the return address, and so counts as the link register. */
function pop(registers: readonly number[], bytes = registers.length * 4): Effect {
  const restores = registers.map((register, index): StackSlot => [register === PC ? LR : register, index * 4]);
  return { growth: bytes, restores, flow: registers.includes(PC) ? 'return' : undefined };
}

function narrow(op: number, next: bigint): Effect {
  if ((op & 0xfe00) === 0xb400) return push(registersIn(gather(op, [0, 8, 0], [8, 1, LR])));
  if ((op & 0xfe00) === 0xbc00) return pop(registersIn(gather(op, [0, 8, 0], [8, 1, PC])));
  // ADD and SUB of the stack pointer.
  if ((op & 0xff00) === 0xb000) return { growth: field(op, 0, 7) * (op & 0x80 ? -4 : 4) };
  // BX and BLX.
  if ((op & 0xff80) === 0x4700)
    return field(op, 3, 4) === LR ? { flow: 'return' } : { flow: 'jump', via: field(op, 3, 4) };
  if ((op & 0xff80) === 0x4780) return { flow: 'call' };
  // ADD and MOV of high registers.
  if ((op & 0xfd87) === 0x4487) return { flow: 'jump' };
  if ((op & 0xfd87) === 0x4485) return { growth: Number.NaN };
  // CBZ and CBNZ.
  if ((op & 0xf500) === 0xb100) return { flow: 'branch', target: next + BigInt(gather(op, [3, 5, 1], [9, 1, 6])) };
  if (op >> 12 === 0xd && field(op, 8, 4) < ALWAYS) return { flow: 'branch', target: next + BigInt(signed(op, 8) * 2) };
  return op >> 11 === 0x1c ? { flow: 'jump', target: next + BigInt(signed(op, 11) * 2) } : {};
}

function wideBranch(first: number, second: number, next: bigint): Effect {
  const word = (first << 16) | second;
  if (second & 0x1000) {
    const flipped = first & 0x400 ? word : word ^ 0x2800;
    const offset = signed(gather(flipped, [0, 11, 1], [16, 10, 12], [11, 1, 22], [13, 1, 23], [26, 1, 24]), 25);
    return { flow: second & 0x4000 ? 'call' : 'jump', target: next + BigInt(offset) };
  }
  // The loops of Armv8.1-M.
  if (second & 0x4000) return { flow: 'jump' };
  const offset = signed(gather(word, [0, 11, 1], [16, 6, 12], [13, 1, 18], [11, 1, 19], [26, 1, 20]), 21);
  return field(first, 6, 4) < ALWAYS ? { flow: 'branch', target: next + BigInt(offset) } : {};
}

/** The stack adjustment of a 32-bit instruction that writes the stack pointer. */
function wideGrowth(first: number, second: number): number {
  const plain = gather((first << 16) | second, [0, 8, 0], [12, 3, 8], [26, 1, 11]);
  const rotated =
    plain < 0x400 ? (plain < 0x100 ? plain : Number.NaN) : (0x80 | (plain & 0x7f)) * 2 ** (32 - (plain >> 7));
  if ((first & 0xfbef) === 0xf10d) return rotated;
  if ((first & 0xfbef) === 0xf1ad) return -rotated;
  if ((first & 0xfbff) === 0xf20d) return plain;
  return (first & 0xfbff) === 0xf2ad ? -plain : Number.NaN;
}

function wide(first: number, second: number, next: bigint): Effect {
  const [high, middle, low] = [second >> 12, field(second, 8, 4), second & 0xff];
  if (first >> 11 === 0x1e && second & 0x8000) return wideBranch(first, second, next);
  if (first === 0xe92d) return push(registersIn(second));
  if (first === 0xe8bd) return pop(registersIn(second));
  // STR, LDR, STRD and LDRD that move the stack pointer.
  if (first === 0xf84d && middle === 0xd) return push([high], low);
  if (first === 0xf85d && middle === 0xb) return pop([high], low);
  if (first === 0xe96d) return push([high, middle], low * 4);
  if (first === 0xe8fd) return pop([high, middle], low * 4);
  // VPUSH and VPOP.
  if ((first & 0xffbf) === 0xed2d) return { growth: -low * 4 };
  if ((first & 0xffbf) === 0xecbd) return { growth: low * 4 };
  const isLoadOfPc = ((first & 0xfe50) === 0xe810 && second & 0x8000) || ((first & 0xff70) === 0xf850 && high === PC);
  const isTableBranch = (first & 0xfff0) === 0xe8d0 && (second & 0xffe0) === 0xf000;
  if (isLoadOfPc || isTableBranch) return { flow: 'jump' };
  const isArithmetic = first >> 11 === 0x1e || first >> 9 === 0x75;
  return isArithmetic && middle === SP ? { growth: wideGrowth(first, second) } : {};
}

function isWide(op: number): boolean {
  return op >= 0xe800;
}

/** Whether an IT instruction, which covers up to four more, makes this one conditional. */
function isGoverned(half: (index: number) => number): boolean {
  for (let back = 1; back <= 7; back++) {
    const mask = half(-back) & 0xf;
    if (half(-back) >> 8 !== 0xbf || mask === 0) continue;
    let at = 1 - back;
    for (let left = mask; left & 0x7 && at < 0; left <<= 1) at += isWide(half(at)) ? 2 : 1;
    if (at === 0) return true;
  }
  return false;
}

export const decodeThumb: Decoder = (half, address) => {
  const size = isWide(half(0)) ? 4 : 2;
  const effect = size === 4 ? wide(half(0), half(1), address + 4n) : narrow(half(0), address + 4n);
  // Inside an IT block, a jump or return counts as a branch, with no effect on the stack if it is not taken.
  if (!effect.flow || effect.flow === 'call' || !isGoverned(half)) return { size, ...effect };
  return { size, flow: 'branch', target: effect.target };
};
