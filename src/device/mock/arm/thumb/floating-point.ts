import { PC, Word } from '../cpu/cpu.js';
import { FPSCR_BITS } from '../cpu/exceptions.js';
import { Rounding } from '../float/soft-float.js';
import { type Emit, type Emitter, type Fields, type Form, formsOf } from './form.js';
import { moving } from './load-store.js';
import { condition, extended, get, set } from './operations.js';

const FPSCR = `R[${Word.fpscr}]`;
const CURRENT_ROUNDING = `${FPSCR} >> 22 & 3`;
/** By the field of the instructions that name their rounding. */
const ROUNDINGS = [Rounding.away, Rounding.nearest, Rounding.up, Rounding.down];
/** Registers are known by the number of their first word. These two follow s31. */
const SCRATCH = 32;
const OTHER_SCRATCH = 34;
const SIGN = 1 << 31;

/** The registers of an instruction, and the name of the `FloatUnit` for its precision. */
interface Operands {
  readonly d: number;
  readonly n: number;
  readonly m: number;
  readonly words: number;
  readonly unit: string;
}

function word(number: number): string {
  return `R[${Word.s0 + number}]`;
}

function numberOf(field: number, extraBit: number, isDouble: number): number {
  return isDouble ? 2 * (16 * extraBit + field) : 2 * field + extraBit;
}

/** Undefined if a register is past d15. */
function checked(e: Emitter, registers: readonly number[], code: string): string | undefined {
  if (registers.some((number) => number >= SCRATCH)) return undefined;
  return e.guard(`R[${Word.isFpReady}] !== 0`, 'exceptions.prepareFp();') + code;
}

/** An operation in the precision that `z` names. `singles` are the operands that are single words in either case. */
function operation(emit: (operands: Operands, fields: Fields, e: Emitter) => string | undefined, singles = ''): Emit {
  return (f, e) => {
    const [d, n, m] = (['d', 'n', 'm'] as const).map((name) =>
      numberOf(f[name] ?? 0, f[name.toUpperCase() as 'D'] ?? 0, singles.includes(name) ? 0 : f.z),
    ) as [number, number, number];
    const code = emit({ d, n, m, words: 1 + f.z, unit: f.z ? 'double' : 'single' }, f, e);
    return code === undefined || (f.z && !e.model.double) ? undefined : checked(e, [d, n, m], code);
  };
}

/** `change` applies to the word that has the sign. */
function copy({ words }: Operands, to: number, from: number, change = ''): string {
  const low = words === 2 ? `${word(to)} = ${word(from)};` : '';
  return `${low} ${word(to + words - 1)} = ${word(from + words - 1)} ${change};`;
}

function negate(operands: Operands, to: number, from: number, isNegated: number): string {
  return copy(operands, to, from, isNegated ? `^ ${SIGN}` : '');
}

/** The product is rounded before it is added. */
function multiplyAndAdd(o: Operands, negatesProduct: number, negatesSum: number): string {
  return `${o.unit}.multiply(${SCRATCH}, ${o.n}, ${o.m}); ${negate(o, SCRATCH, SCRATCH, negatesProduct)}
    ${negate(o, OTHER_SCRATCH, o.d, negatesSum)} ${o.unit}.add(${o.d}, ${OTHER_SCRATCH}, ${SCRATCH}, 1);`;
}

function fused(o: Operands, negatesProduct: number, negatesSum: number): string {
  return `${negate(o, SCRATCH, o.n, negatesProduct)} ${negate(o, OTHER_SCRATCH, o.d, negatesSum)}
    ${o.unit}.fuse(${o.d}, ${OTHER_SCRATCH}, ${SCRATCH}, ${o.m});`;
}

/** The eight bits hold a sign, three bits of exponent and four of fraction. */
function moveConstant({ d, words }: Operands, { i }: Fields): string {
  const fractionBits = words === 2 ? 20 : 23;
  const exponent = (words === 2 ? 1023 : 127) + (((i >> 4) & 7) ^ 4) - 3;
  const high = ((i >> 7) << 31) | (exponent << fractionBits) | ((i & 15) << (fractionBits - 4));
  return `${word(d)} = 0; ${word(d + words - 1)} = ${high};`;
}

function convertFixed({ d, words, unit }: Operands, { o, u, x, i }: Fields): string | undefined {
  const bits = x ? 32 : 16;
  if (i > bits) return undefined;
  if (!o) {
    const value = x ? `${word(d)} ${u ? '>>> 0' : ''}` : extended(word(d), 16, u);
    return `${unit}.fromNumber(${d}, (${value}) / ${2 ** (bits - i)}, ${Rounding.nearest});`;
  }
  const high = words === 2 ? `${word(d + 1)} = ${u ? 0 : 'x >> 31'};` : '';
  return `x = ${unit}.toInteger(${d}, ${2 ** (bits - i)}, ${bits}, ${!u}, ${Rounding.zero}); ${word(d)} = x; ${high}`;
}

function moveCore(e: Emitter, toCore: number, pairs: readonly (readonly [number, number])[]): string | undefined {
  const moves = pairs.map(([core, at]) => (toCore ? set(core, word(at)) : `${word(at)} = ${get(e, core)};`));
  const numbers = pairs.map(([, at]) => at);
  return checked(e, numbers, moves.join(''));
}

function transfer(e: Emitter, f: Fields, count: number, offset: number, change?: number): string | undefined {
  const numbers = Array.from({ length: count }, (_, index) => numberOf(f.d, f.D, f.z) + index);
  if (count === 0 || numbers.some((number) => number >= SCRATCH)) return undefined;
  const { before, after } = moving(e, f.n, offset, change);
  const access = f.l
    ? e.loadWords(count) + numbers.map((number, index) => `${word(number)} = ${e.word(index)};`).join('')
    : e.storeWords(numbers.map(word));
  return checked(e, numbers, before + access + after);
}

export const FLOATING_POINT: readonly Form[] = [
  ...formsOf('fp', {
    // VMLA, VMLS, VNMLS, VNMLA
    '11101110 0D0s nnnn dddd 101z NoM0 mmmm': operation((o, f) => multiplyAndAdd(o, f.o, f.s)),
    // VMUL, VNMUL
    '11101110 0D10 nnnn dddd 101z NoM0 mmmm': operation(
      (o, f) => `${o.unit}.multiply(${o.d}, ${o.n}, ${o.m}); ${f.o ? negate(o, o.d, o.d, 1) : ''}`,
    ),
    // VADD, VSUB, VDIV
    '11101110 0D11 nnnn dddd 101z NoM0 mmmm': operation(
      ({ unit, d, n, m }, { o }) => `${unit}.add(${d}, ${n}, ${m}, ${o ? -1 : 1});`,
    ),
    '11101110 1D00 nnnn dddd 101z N0M0 mmmm': operation(({ unit, d, n, m }) => `${unit}.divide(${d}, ${n}, ${m});`),
    // VFNMS, VFNMA, VFMA, VFMS
    '11101110 1D01 nnnn dddd 101z NoM0 mmmm': operation((o, f) => fused(o, f.o, 1)),
    '11101110 1D10 nnnn dddd 101z NoM0 mmmm': operation((o, f) => fused(o, f.o, 0)),
    // VMOV (constant, register), VABS, VNEG, VSQRT
    '11101110 1D11 iiii dddd 101z 0000 iiii': operation(moveConstant),
    '11101110 1D11 0000 dddd 101z o1M0 mmmm': operation((o, f) => copy(o, o.d, o.m, f.o ? `& ${~SIGN}` : '')),
    '11101110 1D11 0001 dddd 101z 01M0 mmmm': operation((o) => negate(o, o.d, o.m, 1)),
    '11101110 1D11 0001 dddd 101z 11M0 mmmm': operation(({ unit, d, m }) => `${unit}.squareRoot(${d}, ${m});`),
    // VCVTB and VCVTT, from and to half precision
    '11101110 1D11 0010 dddd 101z t1M0 mmmm': operation(
      ({ unit, d, m }, { t }) => `${unit}.fromHalf(${d}, ${word(m)} >>> ${16 * t} & 65535);`,
      'm',
    ),
    '11101110 1D11 0011 dddd 101z t1M0 mmmm': operation(
      ({ unit, d, m }, { t }) =>
        `${word(d)} = ${word(d)} & ${t ? 0xffff : ~0xffff} | ${unit}.toHalf(${m}) << ${16 * t};`,
      'd',
    ),
    // VCMP and VCMPE, with a register and with zero
    '11101110 1D11 0100 dddd 101z e1M0 mmmm': operation(
      ({ unit, d, m }, { e }) => `${unit}.compare(${d}, ${m}, ${e});`,
    ),
    '11101110 1D11 0101 dddd 101z e100 0000': operation(
      ({ unit, d }, { e }) => `${word(SCRATCH)} = ${word(SCRATCH + 1)} = 0; ${unit}.compare(${d}, ${SCRATCH}, ${e});`,
    ),
    // VCVT from an integer, VCVT and VCVTR to one, and VCVT for fixed point
    '11101110 1D11 1000 dddd 101z s1M0 mmmm': operation(
      ({ unit, d, m }, { s }) => `${unit}.fromNumber(${d}, ${word(m)} ${s ? '' : '>>> 0'}, ${CURRENT_ROUNDING});`,
      'm',
    ),
    '11101110 1D11 110s dddd 101z r1M0 mmmm': operation(
      ({ unit, d, m }, { s, r }) =>
        `${word(d)} = ${unit}.toInteger(${m}, 1, 32, ${s === 1}, ${r ? Rounding.zero : CURRENT_ROUNDING});`,
      'd',
    ),
    '11101110 1D11 1o1u dddd 101z x1j0 iiii': operation((o, f) => convertFixed(o, { ...f, i: 2 * f.i + f.j })),
    // VMOV between the core's registers and a single, half a double, two singles or a double
    '11101110 000l nnnn tttt 1010 N001 0000': ({ l, n, N, t }, e) => moveCore(e, l, [[t, numberOf(n, N, 0)]]),
    '11101110 00hl nnnn tttt 1011 N001 0000': ({ h, l, n, N, t }, e) => moveCore(e, l, [[t, numberOf(n, N, 1) + h]]),
    '11101100 010l ssss tttt 101z 00M1 mmmm': ({ l, s, t, z, M, m }, e) =>
      moveCore(e, l, [
        [t, numberOf(m, M, z)],
        [s, numberOf(m, M, z) + 1],
      ]),
    // VMSR, VMRS. The pc stands for the flags.
    '11101110 1110 0001 tttt 1010 0001 0000': ({ t }, e) => checked(e, [], `${FPSCR} = ${get(e, t)} & ${FPSCR_BITS};`),
    '11101110 1111 0001 tttt 1010 0001 0000': ({ t }, e) =>
      checked(e, [], t === PC ? `fn = ${FPSCR}; fz = ~fn & 1 << 30; fc = fn >>> 29 & 1; fv = fn << 3;` : set(t, FPSCR)),
    // VSTR, VLDR, and VSTM and VLDM upwards and downwards
    '11101101 uD0l nnnn dddd 101z iiiiiiii': (f, e) => transfer(e, f, 1 + f.z, f.u ? 4 * f.i : -4 * f.i),
    '11101100 1Dwl nnnn dddd 101z iiiiiiii': (f, e) => transfer(e, f, f.i & ~f.z, 0, f.w ? 4 * f.i : undefined),
    '11101101 0D1l nnnn dddd 101z iiiiiiii': (f, e) => transfer(e, f, f.i & ~f.z, -4 * f.i, -4 * f.i),
  }),
  ...formsOf('double', {
    // VCVT to a double and from one
    '11101110 1D11 0111 dddd 1010 11M0 mmmm': (f, e) =>
      operation(({ d, m }) => `double.convert(${d}, single, ${m});`, 'm')({ ...f, z: 1 }, e),
    '11101110 1D11 0111 dddd 1011 11M0 mmmm': (f, e) =>
      operation(({ d, m }) => `single.convert(${d}, double, ${m});`, 'd')({ ...f, z: 1 }, e),
  }),
  ...formsOf('fp5', {
    // VRINTR, VRINTZ, VRINTX
    '11101110 1D11 0110 dddd 101z r1M0 mmmm': operation(
      ({ unit, d, m }, { r }) => `${unit}.roundToWhole(${d}, ${m}, ${r ? Rounding.zero : CURRENT_ROUNDING}, false);`,
    ),
    '11101110 1D11 0111 dddd 101z 01M0 mmmm': operation(
      ({ unit, d, m }) => `${unit}.roundToWhole(${d}, ${m}, ${CURRENT_ROUNDING}, true);`,
    ),
    // VSEL, for EQ, VS, GE and GT
    '11111110 0Dcc nnnn dddd 101z N0M0 mmmm': operation(
      (o, { c }) => `if (${condition([0, 6, 10, 12][c] ?? 0)}) { ${copy(o, o.d, o.n)} } else { ${copy(o, o.d, o.m)} }`,
    ),
    // VMAXNM, VMINNM
    '11111110 1D00 nnnn dddd 101z NoM0 mmmm': operation(
      ({ unit, d, n, m }, { o }) => `${unit}.choose(${d}, ${n}, ${m}, ${o === 1});`,
    ),
    // VRINT and VCVT, each with A, N, P and M
    '11111110 1D11 10rr dddd 101z 01M0 mmmm': operation(
      ({ unit, d, m }, { r }) => `${unit}.roundToWhole(${d}, ${m}, ${ROUNDINGS[r]}, false);`,
    ),
    '11111110 1D11 11rr dddd 101z s1M0 mmmm': operation(
      ({ unit, d, m }, { r, s }) => `${word(d)} = ${unit}.toInteger(${m}, 1, 32, ${s === 1}, ${ROUNDINGS[r]});`,
      'd',
    ),
  }),
];
