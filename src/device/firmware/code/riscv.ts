import { type Decoder, field, gather, type Instruction, signed } from './instruction.js';

const [RA, SP, T0, T1] = [1, 2, 5, 6];
const Opcode = {
  load: 0x03,
  immediate: 0x13,
  auipc: 0x17,
  store: 0x23,
  register: 0x33,
  lui: 0x37,
  branch: 0x63,
  jalr: 0x67,
  jal: 0x6f,
} as const;
const MRET = 0x30200073;
const WRITERS: readonly number[] = [Opcode.load, Opcode.immediate, Opcode.auipc, Opcode.register, Opcode.lui];

type Effect = Omit<Instruction, 'size'>;

function jumpThrough(via: number): Effect {
  return via === RA ? { flow: 'return' } : { flow: 'jump', via };
}

function wide(op: number, address: bigint, is64: boolean): Effect {
  const [opcode, result, variant, source] = [op & 0x7f, field(op, 7, 5), field(op, 12, 3), field(op, 15, 5)];
  if (op === MRET) return { flow: 'leave trap' };
  // A call that links through t0 goes to millicode that saves registers.
  if ((opcode === Opcode.jal || opcode === Opcode.jalr) && result === T0)
    return { growth: Number.NaN, isMillicodeCall: true };
  if (opcode === Opcode.jalr) return result === 0 ? jumpThrough(source) : { flow: 'call' };
  if (opcode === Opcode.jal) {
    const offset = signed(gather(op, [21, 10, 1], [20, 1, 11], [12, 8, 12], [31, 1, 20]), 21);
    return { flow: result === 0 ? 'jump' : 'call', target: address + BigInt(offset) };
  }
  if (opcode === Opcode.branch)
    return {
      flow: 'branch',
      target: address + BigInt(signed(gather(op, [8, 4, 1], [25, 6, 5], [7, 1, 11], [31, 1, 12]), 13)),
    };
  if (result === SP && WRITERS.includes(opcode))
    return { growth: opcode === Opcode.immediate && variant === 0 && source === SP ? op >> 20 : Number.NaN };
  if (source !== SP || variant !== (is64 ? 3 : 2)) return {};
  if (opcode === Opcode.load) return { restores: [[result, op >> 20]] };
  return opcode === Opcode.store ? { saves: [[field(op, 20, 5), ((op >> 25) << 5) | result]] } : {};
}

/** The two instructions of `tail`, where the linker has not shortened them. */
function farJump(before: number, op: number, address: bigint): Effect | undefined {
  const isJump = (op & 0xfff) === Opcode.jalr && field(op, 15, 5) === T1;
  if (!isJump || (before & 0xfff) !== (Opcode.auipc | (T1 << 7))) return undefined;
  return { flow: 'jump', target: address - 4n + BigInt((before & ~0xfff) + (op >> 20)) };
}

function secondQuadrant(op: number, address: bigint, is64: boolean): Effect {
  const variant = op >> 13;
  if (variant === 5 || (variant === 1 && !is64)) {
    const offset = gather(
      op,
      [3, 3, 1],
      [11, 1, 4],
      [2, 1, 5],
      [7, 1, 6],
      [6, 1, 7],
      [9, 2, 8],
      [8, 1, 10],
      [12, 1, 11],
    );
    return { flow: variant === 5 ? 'jump' : 'call', target: address + BigInt(signed(offset, 12)) };
  }
  if (variant >= 6)
    return {
      flow: 'branch',
      target: address + BigInt(signed(gather(op, [3, 2, 1], [10, 2, 3], [2, 1, 5], [5, 2, 6], [12, 1, 8]), 9)),
    };
  if (field(op, 7, 5) !== SP) return {};
  // C.ADDI and C.ADDI16SP.
  if (variant === 0) return { growth: signed(gather(op, [2, 5, 0], [12, 1, 5]), 6) };
  return variant === 3
    ? { growth: signed(gather(op, [6, 1, 4], [2, 1, 5], [5, 1, 6], [3, 2, 7], [12, 1, 9]), 10) }
    : {};
}

function thirdQuadrant(op: number, is64: boolean): Effect {
  const [variant, first, second] = [op >> 13, field(op, 7, 5), field(op, 2, 5)];
  if (variant === 4 && second === 0 && first !== 0) return op & 0x1000 ? { flow: 'call' } : jumpThrough(first);
  if (variant === 4) return first === SP ? { growth: Number.NaN } : {};
  // The pushes, pops and table jumps of Zcmp and Zcmt, which share their codes with a store of a double.
  if (variant === 5) return { flow: 'branch', growth: Number.NaN };
  if (is64 && variant === 3) return { restores: [[first, gather(op, [5, 2, 3], [12, 1, 5], [2, 3, 6])]] };
  if (is64 && variant === 7) return { saves: [[second, gather(op, [10, 3, 3], [7, 3, 6])]] };
  if (!is64 && variant === 2) return { restores: [[first, gather(op, [4, 3, 2], [12, 1, 5], [2, 2, 6])]] };
  return !is64 && variant === 6 ? { saves: [[second, gather(op, [9, 4, 2], [7, 2, 6])]] } : {};
}

export function riscvDecoder(is64: boolean): Decoder {
  return (half, address) => {
    const op = half(0);
    const word = op | (half(1) << 16);
    if ((op & 3) === 3)
      return { size: 4, ...(farJump(half(-2) | (half(-1) << 16), word, address) ?? wide(word, address, is64)) };
    if ((op & 3) === 1) return { size: 2, ...secondQuadrant(op, address, is64) };
    return { size: 2, ...((op & 3) === 2 ? thirdQuadrant(op, is64) : {}) };
  };
}
