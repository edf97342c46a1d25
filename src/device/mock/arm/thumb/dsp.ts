import { PC, Word } from '../cpu/cpu.js';
import { accumulateLong, multiplyLong } from './data.js';
import { type Emitter, type Fields, type Form, formsOf } from './form.js';
import { CARRY, extended, get, rotated, SET_Q, saturate, set, shifted } from './operations.js';

const GE = `R[${Word.ge}]`;

function lane(value: string, index: number, bits: number, isUnsigned: number): string {
  return `(${value} << ${32 - bits * (index + 1)} ${isUnsigned ? '>>>' : '>>'} ${32 - bits})`;
}

function half(value: string, index: number): string {
  return lane(value, index, 16, 0);
}

function operands(e: Emitter, { n, m }: Fields): string {
  return `x = ${get(e, n)}; y = ${get(e, m)};`;
}

/** The pc stands for no accumulator. */
function accumulator({ a }: Fields): string {
  return a === PC ? '0' : `r${a}`;
}

/** What each lane does, from the lowest. Those with both signs take the second operand's halves exchanged. */
const LANE_SIGNS = ['++++', '++', '-+', undefined, '----', '--', '+-'];
const Lanes = { wrapping: 0, saturating: 1, halving: 2 } as const;

function parallel(f: Fields, e: Emitter): string | undefined {
  const { o, u, k, d } = f;
  const signs = LANE_SIGNS[o];
  if (signs === undefined || k > Lanes.halving) return undefined;
  const bits = 32 / signs.length;
  const range = u ? `0, ${2 ** bits - 1}` : `${-(2 ** (bits - 1))}, ${2 ** (bits - 1) - 1}`;
  const result = k === Lanes.saturating ? `clamp(sum, ${range})` : k === Lanes.halving ? 'sum >> 1' : 'sum';
  const lanes = [...signs].map((sign, index) => {
    const other = signs[0] === signs[1] ? index : 1 - index;
    const flags = bits === 8 ? 1 << index : 3 << (2 * index);
    return `{ const sum = ${lane('x', index, bits, u)} ${sign} ${lane('y', other, bits, u)};
      w |= ((${result}) & ${2 ** bits - 1}) << ${bits * index};
      ${k === Lanes.wrapping ? `if (sum >= ${u && sign === '+' ? 2 ** bits : 0}) a |= ${flags};` : ''} }`;
  });
  return `${operands(e, f)} w = a = 0; ${lanes.join('')} ${k === Lanes.wrapping ? `${GE} = a;` : ''} ${set(d, 'w')}`;
}

/** The sum wraps, and sets Q if it does. */
function accumulate(f: Fields, e: Emitter, product: string): string {
  return `${operands(e, f)} { const exact = ${product} + ${accumulator(f)}; w = exact | 0; if (w !== exact) ${SET_Q} }
    ${set(f.d, 'w')}`;
}

function halfProduct(ofX: number, ofY: number): string {
  return `imul(${half('x', ofX)}, ${half('y', ofY)})`;
}

/** The sum or difference of the products of both halves. It needs 33 bits. */
function dualProduct({ s, x }: Fields): string {
  return `${halfProduct(0, x)} ${s ? '-' : '+'} ${halfProduct(1, 1 - x)}`;
}

function accumulateWide(f: Fields, e: Emitter, product: string): string {
  return `${operands(e, f)} { const exact = ${product}; x = exact | 0; a = exact < 0 ? -1 : 0; } ${accumulateLong(e, f)}`;
}

/** The high word of the accumulator, shifted up, plus or minus the product. */
function mostSignificant(f: Fields, e: Emitter, isSubtracted: boolean): string {
  const negate = isSubtracted ? 'a = ~a + (x === 0 ? 1 : 0) | 0; x = 0 - x | 0;' : '';
  return multiplyLong(e, f, 0) + negate + set(f.d, `${accumulator(f)} + a + ${f.r ? '(x >>> 31)' : 0} | 0`);
}

export const DSP: readonly Form[] = formsOf('dsp', {
  // PKHBT, PKHTB
  '1110101 0110 0 nnnn 0 iii dddd ii t 0 mmmm': ({ n, i, d, t, m }, e) => {
    const kept = t ? ~0xffff : 0xffff;
    return set(d, `${get(e, n)} & ${kept} | (${shifted(get(e, m), 2 * t, i).value}) & ${~kept}`);
  },
  // SSAT16, USAT16
  '11110 0 11 u0 1 0 nnnn 0000 dddd 0000 ssss': ({ u, n, d, s }, e) =>
    saturate('x', half(get(e, n), 0), u ? s : s + 1, u) +
    saturate('y', half(get(e, n), 1), u ? s : s + 1, u) +
    set(d, 'x & 65535 | y << 16'),
  // SXTAH, UXTAH, SXTAB, UXTAB
  '11111010 0 b0 u aaaa 1111 dddd 10 rr mmmm': (f, e) =>
    set(f.d, `${accumulator(f)} + ${extended(rotated(get(e, f.m), 8 * f.r), f.b ? 8 : 16, f.u)} | 0`),
  // SXTAB16, UXTAB16, SXTB16, UXTB16
  '11111010 0 01 u aaaa 1111 dddd 10 rr mmmm': (f, e) =>
    `x = ${accumulator(f)}; y = ${rotated(get(e, f.m), 8 * f.r)};
     ${set(f.d, `x + ${lane('y', 0, 8, f.u)} & 65535 | (x >> 16) + ${lane('y', 2, 8, f.u)} << 16`)}`,
  // ADD8, ADD16, ASX, SUB8, SUB16 and SAX, each with the prefixes S, Q, SH, U, UQ and UH
  '11111010 1 ooo nnnn 1111 dddd 0 u kk mmmm': parallel,
  // QADD, QDADD, QSUB, QDSUB
  '11111010 1000 nnnn 1111 dddd 10 s w mmmm': (f, e) =>
    operands(e, f) +
    (f.w ? saturate('x', 'x + x', 32, false) : '') +
    saturate('w', f.s ? 'y - x' : 'y + x', 32, false) +
    set(f.d, 'w'),
  // SEL. The multiplications spread each flag over its byte.
  '11111010 1010 nnnn 1111 dddd 1000 mmmm': (f, e) =>
    `${operands(e, f)} a = imul(imul(${GE}, 0x204081) & 0x1010101, 255); ${set(f.d, 'x & a | y & ~a')}`,
  // SMULxy, SMLAxy
  '11111011 0001 nnnn aaaa dddd 00 N M mmmm': (f, e) => accumulate(f, e, halfProduct(f.N, f.M)),
  // SMUAD, SMLAD, SMUSD, SMLSD
  '11111011 0010 nnnn aaaa dddd 000 x mmmm': (f, e) => accumulate(f, e, dualProduct({ ...f, s: 0 })),
  '11111011 0100 nnnn aaaa dddd 000 x mmmm': (f, e) => accumulate(f, e, dualProduct({ ...f, s: 1 })),
  // SMULWy, SMLAWy
  '11111011 0011 nnnn aaaa dddd 000 M mmmm': (f, e) => accumulate(f, e, `signedHigh(x, ${half('y', f.M)} << 16)`),
  // SMMUL, SMMLA, SMMLS
  '11111011 0101 nnnn aaaa dddd 000 r mmmm': (f, e) => mostSignificant(f, e, false),
  '11111011 0110 nnnn aaaa dddd 000 r mmmm': (f, e) => mostSignificant(f, e, true),
  // USAD8, USADA8
  '11111011 0111 nnnn aaaa dddd 0000 mmmm': (f, e) => {
    const distances = [0, 1, 2, 3].map((index) => `Math.abs(${lane('x', index, 8, 1)} - ${lane('y', index, 8, 1)})`);
    return operands(e, f) + set(f.d, `${accumulator(f)} + ${distances.join(' + ')} | 0`);
  },
  // SMLALxy, SMLALD, SMLSLD
  '11111011 1100 nnnn llll hhhh 10 N M mmmm': (f, e) => accumulateWide(f, e, halfProduct(f.N, f.M)),
  '11111011 110 s nnnn llll hhhh 110 x mmmm': (f, e) => accumulateWide(f, e, dualProduct(f)),
  // UMAAL
  '11111011 1110 nnnn llll hhhh 0110 mmmm': (f, e) => {
    const add = (register: number): string => `y = ${get(e, register)}; w = x + y | 0; a = a + (${CARRY}) | 0; x = w;`;
    return multiplyLong(e, f, 1) + add(f.l) + add(f.h) + set(f.l, 'x') + set(f.h, 'a');
  },
});
