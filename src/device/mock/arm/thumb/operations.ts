// What several forms share: registers, conditions, shifts and arithmetic.
import { PC, SP, Word } from '../cpu/cpu.js';
import { Cause } from '../cpu/faults.js';
import type { Emitter } from './form.js';

export const SET_Q = `R[${Word.q}] = 1;`;
export const Shift = { lsl: 0, lsr: 1, asr: 2, ror: 3 } as const;

/** The even conditions. Each odd one is the opposite of the one before. */
const CONDITIONS = [
  'fz === 0',
  'fc !== 0',
  'fn < 0',
  'fv < 0',
  'fc !== 0 && fz !== 0',
  '(fn ^ fv) >= 0',
  'fz !== 0 && (fn ^ fv) >= 0',
];

export function condition(code: number): string {
  const test = CONDITIONS[code >> 1];
  return test === undefined ? 'true' : code & 1 ? `!(${test})` : test;
}

/** The state of an IT block after one more instruction. */
export function advanceIt(state: number): number {
  return state & 7 ? (state & 0xe0) | ((state << 1) & 0x1f) : 0;
}

export function raise(cause: number): string {
  return `throw new Fault(${cause});`;
}

export function get(e: Emitter, register: number): string {
  return register === PC ? e.address(4) : `r${register}`;
}

/** As the base of an address, the pc is rounded down to a word. */
export function base(e: Emitter, register: number): string {
  return register === PC ? `(${e.address(4)} & -4)` : `r${register}`;
}

/** Writing the pc like this is unpredictable, and does nothing. */
export function set(register: number, value: string): string {
  return register === PC ? '' : `r${register} = ${register === SP ? `(${value}) & -4` : value};`;
}

/** What must precede moving a register to `value`, in case it is the stack pointer. */
export function checkLimit(e: Emitter, register: number, value: string): string {
  if (register !== SP || !e.model.v8) return '';
  return e.guard(`(${value}) >>> 0 >= R[${Word.stackLimit}] >>> 0`, raise(Cause.STKOF));
}

/** The second operand of an operation, and the carry out of its shift, unless that leaves the flag alone. */
export interface Operand {
  readonly value: string;
  readonly carry?: string | undefined;
}

export function constant(value: number): Operand {
  return { value: `${value | 0}` };
}

export function rotated(value: string, amount: number | string): string {
  return amount === 0 ? value : `(${value} >>> ${amount} | ${value} << 32 - ${amount})`;
}

/** An amount of 0 stands for 32 in a shift right, and for RRX in a rotation. */
export function shifted(value: string, type: number, amount: number): Operand {
  const bit = (number: number): string => `${value} >>> ${number} & 1`;
  if (type === Shift.lsl) return amount ? { value: `${value} << ${amount}`, carry: bit(32 - amount) } : { value };
  if (type === Shift.ror && amount === 0) return { value: `fc << 31 | ${value} >>> 1`, carry: bit(0) };
  const carry = bit((amount || 32) - 1);
  if (type === Shift.lsr) return { value: amount ? `${value} >>> ${amount}` : '0', carry };
  return { value: type === Shift.asr ? `${value} >> ${amount || 31}` : rotated(value, amount), carry };
}

/** The result and the carry of shifting `x` by `y`, which is from 1 to 255 for the carry. */
const REGISTER_SHIFTS = [
  ['y < 32 ? x << y : 0', 'y <= 32 ? x >>> 32 - y & 1 : 0'],
  ['y < 32 ? x >>> y | 0 : 0', 'y <= 32 ? x >>> y - 1 & 1 : 0'],
  ['x >> (y < 32 ? y : 31)', 'x >> (y < 32 ? y - 1 : 31) & 1'],
  [rotated('x', 'y'), 'w >>> 31'],
] as const;

export function shiftByRegister(e: Emitter, type: number, d: number, n: number, m: number, setsFlags: boolean): string {
  const [result, carry] = REGISTER_SHIFTS[type] ?? [];
  const flags = setsFlags ? `fn = fz = w; if (y !== 0) fc = ${carry};` : '';
  return `x = ${get(e, n)}; y = ${get(e, m)} & 255; w = ${result}; ${flags} ${set(d, 'w')}`;
}

/** The carry out of `x + y`, with any carry in, whose sum is `w`. */
export const CARRY = '(x & y | (x | y) & ~w) >>> 31';

const LOGIC = { and: 'x & y', bic: 'x & ~y', orr: 'x | y', orn: 'x | ~y', eor: 'x ^ y', mov: 'y', mvn: '~y' };
/** Each is an addition: what to invert first, and the carry in. */
const ARITHMETIC = {
  add: ['', ''],
  adc: ['', '+ fc'],
  sub: ['y = ~y;', '+ 1'],
  sbc: ['y = ~y;', '+ fc'],
  rsb: ['x = ~x;', '+ 1'],
};
export type Operation = keyof typeof LOGIC | keyof typeof ARITHMETIC;

/** With no `d`, it only sets the flags. */
export function operate(
  e: Emitter,
  operation: Operation,
  d: number | undefined,
  left: string,
  right: Operand,
  setsFlags: boolean,
): string {
  const start = `x = ${left}; y = ${right.value};`;
  const end = d === undefined ? '' : checkLimit(e, d, 'w') + set(d, 'w');
  if (operation in LOGIC) {
    const flags = `fn = fz = w; ${right.carry === undefined ? '' : `fc = ${right.carry};`}`;
    return `${start} w = ${LOGIC[operation as keyof typeof LOGIC]}; ${setsFlags ? flags : ''} ${end}`;
  }
  const [invert, carryIn] = ARITHMETIC[operation as keyof typeof ARITHMETIC];
  const flags = `fn = fz = w; fc = ${CARRY}; fv = (x ^ w) & (y ^ w);`;
  return `${start} ${invert} w = x + y ${carryIn} | 0; ${end} ${setsFlags ? flags : ''}`;
}

/** The low `bits` of the value. */
export function extended(value: string, bits: number, isUnsigned: boolean | number): string {
  return isUnsigned ? `(${value} & ${2 ** bits - 1})` : `(${value} << ${32 - bits} >> ${32 - bits})`;
}

/** REV, REV16, RBIT and REVSH. */
export function reversed(kind: number, value: string): string {
  const bytes = `reverseBytes(${value})`;
  const halves = `${value} >>> 8 & 0xff00ff | (${value} & 0xff00ff) << 8`;
  return [bytes, halves, `reverseBits(${value})`, `${bytes} >> 16`][kind] as string;
}

/** Puts the value, which may need more than 32 bits, into the variable. If it does not fit, this sets Q. */
export function saturate(into: string, value: string, bits: number, isUnsigned: boolean | number): string {
  const [low, high] = isUnsigned ? [0, 2 ** bits - 1] : [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
  return `{ const exact = ${value}; ${into} = clamp(exact, ${low}, ${high}); if (${into} !== exact) ${SET_Q} }`;
}
