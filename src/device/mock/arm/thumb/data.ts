import { PC, SP } from '../cpu/cpu.js';
import { type Emitter, type Fields, type Form, formsOf } from './form.js';
import {
  base,
  CARRY,
  constant,
  extended,
  get,
  type Operand,
  type Operation,
  operate,
  reversed,
  rotated,
  Shift,
  saturate,
  set,
  shiftByRegister,
  shifted,
} from './operations.js';

function register(e: Emitter, number: number): Operand {
  return { value: get(e, number) };
}

/** Most 16-bit instructions set the flags, except in an IT block. */
function narrow(e: Emitter, operation: Operation, d: number, n: number, right: Operand): string {
  return operate(e, operation, d, `r${n}`, right, !e.isInItBlock);
}

function compare(e: Emitter, operation: Operation, n: number, right: Operand): string {
  return operate(e, operation, undefined, get(e, n), right, true);
}

/** ADD and MOV on any registers, which jump if they write the pc. */
function anyRegisters(e: Emitter, operation: Operation, { d, m }: Fields): string {
  const code = operate(e, operation, d, get(e, d), register(e, m), false);
  return d === PC ? `${code} x = w; ${e.jump('plain')}` : code;
}

const WIDE_OPERATIONS: Readonly<Record<number, Operation>> = {
  0: 'and',
  1: 'bic',
  2: 'orr',
  3: 'orn',
  4: 'eor',
  8: 'add',
  10: 'adc',
  11: 'sbc',
  13: 'sub',
  14: 'rsb',
};

/** The pc as the first operand makes MOV and MVN, and as the result TST, TEQ, CMN and CMP. */
function wide(e: Emitter, { o, s, n, d }: Fields, right: Operand): string | undefined {
  const operation = WIDE_OPERATIONS[o];
  const move = n !== PC ? undefined : operation === 'orr' ? 'mov' : operation === 'orn' ? 'mvn' : undefined;
  return operation && operate(e, move ?? operation, d, get(e, n), right, s === 1);
}

/** A byte that is repeated or rotated. */
function expandImmediate(bits: number): Operand {
  if (bits < 0x400) return constant((bits & 0xff) * ([1, 0x10001, 0x1000100, 0x1010101][bits >> 8] as number));
  const value = (0x80 | (bits & 0x7f)) << (32 - (bits >> 7));
  return { ...constant(value), carry: `${value >>> 31}` };
}

/** Adds the 64 bits in `a` and `x`, high and low, to a pair of registers. */
export function accumulateLong(e: Emitter, { l, h }: Fields): string {
  return `y = ${get(e, l)}; w = x + y | 0; ${set(h, `a + ${get(e, h)} + (${CARRY}) | 0`)} ${set(l, 'w')}`;
}

/** Into `a` and `x`, high and low. */
export function multiplyLong(e: Emitter, { n, m }: Fields, isUnsigned: number): string {
  const operands = `${get(e, n)}, ${get(e, m)}`;
  return `a = ${isUnsigned ? 'unsignedHigh' : 'signedHigh'}(${operands}); x = imul(${operands});`;
}

export const DATA_PROCESSING: readonly Form[] = [
  ...formsOf(undefined, {
    // ADD, SUB (register, and 3 bits)
    '000110 o mmm nnn ddd': ({ o, m, n, d }, e) => narrow(e, o ? 'sub' : 'add', d, n, register(e, m)),
    '000111 o iii nnn ddd': ({ o, i, n, d }, e) => narrow(e, o ? 'sub' : 'add', d, n, constant(i)),
    // LSL, LSR, ASR (immediate)
    '000 tt iiiii mmm ddd': ({ t, i, m, d }, e) => narrow(e, 'mov', d, m, shifted(`r${m}`, t, i)),
    // MOV, CMP, ADD, SUB (8 bits)
    '00100 ddd iiiiiiii': ({ d, i }, e) => operate(e, 'mov', d, '0', constant(i), !e.isInItBlock),
    '00101 nnn iiiiiiii': ({ n, i }, e) => compare(e, 'sub', n, constant(i)),
    '0011 o ddd iiiiiiii': ({ o, d, i }, e) => narrow(e, o ? 'sub' : 'add', d, d, constant(i)),
    // AND, EOR, LSL, LSR, ASR, ADC, SBC, ROR, TST, RSB, CMP, CMN, ORR, MUL, BIC, MVN
    '010000 000o mmm ddd': ({ o, m, d }, e) => narrow(e, o ? 'eor' : 'and', d, d, register(e, m)),
    '010000 001t mmm ddd': ({ t, m, d }, e) => shiftByRegister(e, t, d, d, m, !e.isInItBlock),
    '010000 0100 mmm ddd': ({ m, d }, e) => shiftByRegister(e, Shift.asr, d, d, m, !e.isInItBlock),
    '010000 0101 mmm ddd': ({ m, d }, e) => narrow(e, 'adc', d, d, register(e, m)),
    '010000 0110 mmm ddd': ({ m, d }, e) => narrow(e, 'sbc', d, d, register(e, m)),
    '010000 0111 mmm ddd': ({ m, d }, e) => shiftByRegister(e, Shift.ror, d, d, m, !e.isInItBlock),
    '010000 1000 mmm nnn': ({ m, n }, e) => compare(e, 'and', n, register(e, m)),
    '010000 1001 nnn ddd': ({ n, d }, e) => narrow(e, 'rsb', d, n, constant(0)),
    '010000 101o mmm nnn': ({ o, m, n }, e) => compare(e, o ? 'add' : 'sub', n, register(e, m)),
    '010000 1100 mmm ddd': ({ m, d }, e) => narrow(e, 'orr', d, d, register(e, m)),
    '010000 1101 mmm ddd': ({ m, d }, e) => narrow(e, 'mov', d, d, { value: `imul(r${d}, r${m})` }),
    '010000 111o mmm ddd': ({ o, m, d }, e) => narrow(e, o ? 'mvn' : 'bic', d, d, register(e, m)),
    // ADD, CMP, MOV (any registers)
    '01000100 d mmmm ddd': (f, e) => anyRegisters(e, 'add', f),
    '01000101 n mmmm nnn': ({ m, n }, e) => compare(e, 'sub', n, register(e, m)),
    '01000110 d mmmm ddd': (f, e) => anyRegisters(e, 'mov', f),
    // ADR, ADD (from the stack pointer), and ADD and SUB on it
    '1010 s ddd iiiiiiii': ({ s, d, i }, e) => set(d, `${base(e, s ? SP : PC)} + ${4 * i} | 0`),
    '10110000 o iiiiiii': ({ o, i }, e) => operate(e, o ? 'sub' : 'add', SP, `r${SP}`, constant(4 * i), false),
    // SXTH, SXTB, UXTH, UXTB
    '10110010 u b mmm ddd': ({ u, b, m, d }) => set(d, extended(`r${m}`, b ? 8 : 16, u)),
    // REV, REV16, REVSH
    '10111010 oo mmm ddd': ({ o, m, d }) => (o === 2 ? undefined : set(d, reversed(o, `r${m}`))),
  }),
  ...formsOf('v7', {
    // The operations of WIDE_OPERATIONS, on a shifted register and on a constant
    '1110101 oooo s nnnn 0 iii dddd ii tt mmmm': (f, e) => wide(e, f, shifted(get(e, f.m), f.t, f.i)),
    '11110 i 0 oooo s nnnn 0 iii dddd iiiiiiii': (f, e) => wide(e, f, expandImmediate(f.i)),
    // ADDW, SUBW, MOVW, MOVT
    '11110 i 100000 nnnn 0 iii dddd iiiiiiii': ({ i, n, d }, e) => operate(e, 'add', d, base(e, n), constant(i), false),
    '11110 i 101010 nnnn 0 iii dddd iiiiiiii': ({ i, n, d }, e) => operate(e, 'sub', d, base(e, n), constant(i), false),
    '11110 i 100100 jjjj 0 iii dddd iiiiiiii': ({ i, j, d }) => set(d, `${(j << 12) | i}`),
    '11110 i 101100 jjjj 0 iii dddd iiiiiiii': ({ i, j, d }, e) =>
      set(d, `${get(e, d)} & 65535 | ${(j << 28) | (i << 16)}`),
    // SSAT, USAT
    '11110 0 11 u0 h 0 nnnn 0 iii dddd ii 0 sssss': ({ u, h, n, i, d, s }, e) =>
      h && !i ? undefined : saturate('w', shifted(get(e, n), 2 * h, i).value, u ? s : s + 1, u) + set(d, 'w'),
    // SBFX, UBFX
    '11110 0 11 u100 nnnn 0 iii dddd ii 0 wwwww': ({ u, n, i, d, w }, e) =>
      i + w > 31 ? undefined : set(d, `${get(e, n)} << ${31 - i - w} ${u ? '>>>' : '>>'} ${31 - w} | 0`),
    // BFI, BFC
    '11110 0 11 0110 nnnn 0 iii dddd ii 0 hhhhh': ({ n, i, d, h }, e) => {
      const mask = (-1 >>> (31 - h)) & (-1 << i);
      return h < i ? undefined : set(d, `${get(e, d)} & ${~mask} | ${n === PC ? 0 : `r${n}`} << ${i} & ${mask}`);
    },
    // LSL, LSR, ASR, ROR (register)
    '11111010 0 tt s nnnn 1111 dddd 0000 mmmm': ({ t, s, n, d, m }, e) => shiftByRegister(e, t, d, n, m, s === 1),
    // SXTH, UXTH, SXTB, UXTB
    '11111010 0 b0 u 1111 1111 dddd 10 rr mmmm': ({ b, u, d, r, m }, e) =>
      set(d, extended(rotated(get(e, m), 8 * r), b ? 8 : 16, u)),
    // REV, REV16, RBIT, REVSH, and CLZ. The operand is encoded twice.
    '11111010 1001 nnnn 1111 dddd 10 oo mmmm': ({ d, o, m }, e) => set(d, reversed(o, get(e, m))),
    '11111010 1011 nnnn 1111 dddd 1000 mmmm': ({ d, m }, e) => set(d, `clz32(${get(e, m)})`),
    // MUL, MLA, MLS
    '11111011 0000 nnnn aaaa dddd 000 o mmmm': ({ n, a, d, o, m }, e) =>
      set(d, `${a === PC ? 0 : `r${a}`} ${o ? '-' : '+'} imul(${get(e, n)}, ${get(e, m)}) | 0`),
    // SMULL, UMULL, SMLAL, UMLAL
    '11111011 10 u0 nnnn llll hhhh 0000 mmmm': (f, e) => multiplyLong(e, f, f.u) + set(f.l, 'x') + set(f.h, 'a'),
    '11111011 11 u0 nnnn llll hhhh 0000 mmmm': (f, e) => multiplyLong(e, f, f.u) + accumulateLong(e, f),
    // SDIV, UDIV. Dividing by zero gives zero, unless it traps.
    '11111011 10 u1 nnnn 1111 dddd 1111 mmmm': ({ u, n, d, m }, e) =>
      `x = ${get(e, n)}; y = ${get(e, m)}; ${e.guard('y !== 0', 'special.divideByZero();')}
       ${set(d, u ? '(x >>> 0) / (y >>> 0) | 0' : 'x / y | 0')}`,
  }),
];
