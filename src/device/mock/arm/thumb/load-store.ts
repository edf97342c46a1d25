import { LR, PC, SP, Word } from '../cpu/cpu.js';
import { Cause } from '../cpu/faults.js';
import { type AccessKind, type Emitter, type Fields, type Form, formsOf, type Size } from './form.js';
import { base, checkLimit, extended, get, raise, set } from './operations.js';

interface Transfer {
  readonly size: Size;
  readonly isLoad: boolean | number;
  readonly isSigned?: boolean | number;
  readonly kind?: AccessKind;
}

/** Where an access goes: `before` puts the address in `a`, and `after` writes the base back. */
interface Addressing {
  readonly before: string;
  readonly after: string;
}

const MONITOR = `R[${Word.exclusive}]`;

function at(e: Emitter, n: number, offset: number | string): Addressing {
  return { before: `a = ${base(e, n)} + ${offset} | 0;`, after: '' };
}

/** The access is at `n` plus `offset`, and `n` then moves by `change`, if there is one. */
export function moving(e: Emitter, n: number, offset: number, change: number | undefined): Addressing {
  const { before } = at(e, n, offset);
  if (change === undefined) return { before, after: '' };
  const check = checkLimit(e, n, `a + ${Math.min(change - offset, 0)}`);
  return { before: before + check, after: set(n, `a + ${change - offset} | 0`) };
}

function indexed(e: Emitter, { n, p, u, w }: Fields, distance: number): Addressing {
  const offset = u ? distance : -distance;
  return moving(e, n, p ? offset : 0, w ? offset : undefined);
}

function single(e: Emitter, t: number, { size, isLoad, isSigned, kind }: Transfer, where: Addressing): string {
  const { before, after } = where;
  if (!isLoad) return before + e.store(size, get(e, t), kind) + after;
  // A narrower load of the pc is a hint to a cache.
  if (t === PC) return size === 4 ? before + e.load(4, kind) + e.jump('exchange', after) : '';
  return before + e.load(size, kind) + after + set(t, isSigned ? extended('x', 8 * size, false) : 'x');
}

function wide(e: Emitter, { t, z, l, s, n }: Fields, where: Addressing, kind?: AccessKind): string | undefined {
  if (z === 3 || (s && (!l || z === 2)) || (!l && n === PC)) return undefined;
  return single(e, t, { size: (1 << z) as Size, isLoad: l, isSigned: s, kind }, where);
}

function several(e: Emitter, registers: readonly number[], isLoad: number, { before, after }: Addressing): string {
  if (!isLoad) return before + e.storeWords(registers.map((register) => get(e, register))) + after;
  const load = before + e.loadWords(registers.length);
  const commit = after + registers.map((register, index) => set(register, e.word(index))).join('');
  if (!registers.includes(PC)) return load + commit;
  return `${load} x = ${e.word(registers.indexOf(PC))}; ${e.jump('exchange', commit)}`;
}

function multiple(e: Emitter, n: number, list: number, l: number, isDown: number, w: number): string | undefined {
  const registers = Array.from({ length: 16 }, (_, number) => number).filter((number) => list & (1 << number));
  const change = (isDown ? -4 : 4) * registers.length;
  if (list === 0 || n === PC) return undefined;
  return several(e, registers, l, moving(e, n, isDown ? change : 0, w ? change : undefined));
}

function loadExclusive(e: Emitter, { t, n }: Fields, size: number, offset = 0): string {
  return `${at(e, n, offset).before} ${e.load(size as Size, 'aligned')} ${MONITOR} = 1; ${set(t, 'x')}`;
}

function storeExclusive(e: Emitter, { t, n, d }: Fields, size: number, offset = 0): string {
  const check = e.guard(`(a & ${size - 1}) === 0`, raise(Cause.UNALIGNED));
  const store = `if (${MONITOR} !== 0) { ${e.store(size as Size, get(e, t), 'aligned')} }`;
  return `${at(e, n, offset).before} ${check} ${store} ${set(d, `${MONITOR} ^ 1`)} ${MONITOR} = 0;`;
}

const BY_REGISTER: readonly Transfer[] = [
  { size: 4, isLoad: false },
  { size: 2, isLoad: false },
  { size: 1, isLoad: false },
  { size: 1, isLoad: true, isSigned: true },
  { size: 4, isLoad: true },
  { size: 2, isLoad: true },
  { size: 1, isLoad: true },
  { size: 2, isLoad: true, isSigned: true },
];

export const LOADS_AND_STORES: readonly Form[] = [
  ...formsOf(undefined, {
    // LDR (literal)
    '01001 ttt iiiiiiii': ({ t, i }, e) => single(e, t, { size: 4, isLoad: true }, at(e, PC, 4 * i)),
    // STR, STRH, STRB, LDRSB, LDR, LDRH, LDRB, LDRSH (register)
    '0101 ooo mmm nnn ttt': ({ o, m, n, t }, e) => single(e, t, BY_REGISTER[o] as Transfer, at(e, n, `r${m}`)),
    // STR, LDR, and the same for bytes, for halfwords and from the stack (immediate)
    '0110 l iiiii nnn ttt': ({ l, i, n, t }, e) => single(e, t, { size: 4, isLoad: l }, at(e, n, 4 * i)),
    '0111 l iiiii nnn ttt': ({ l, i, n, t }, e) => single(e, t, { size: 1, isLoad: l }, at(e, n, i)),
    '1000 l iiiii nnn ttt': ({ l, i, n, t }, e) => single(e, t, { size: 2, isLoad: l }, at(e, n, 2 * i)),
    '1001 l ttt iiiiiiii': ({ l, i, t }, e) => single(e, t, { size: 4, isLoad: l }, at(e, SP, 4 * i)),
    // PUSH, POP, STM, LDM
    '1011010 m rrrrrrrr': ({ m, r }, e) => multiple(e, SP, r | (m << LR), 0, 1, 1),
    '1011110 p rrrrrrrr': ({ p, r }, e) => multiple(e, SP, r | (p << PC), 1, 0, 1),
    '1100 l nnn rrrrrrrr': ({ l, n, r }, e) => multiple(e, n, r, l, 0, 1),
  }),
  ...formsOf('v8', {
    // TT, TTT
    '11101000 0100 nnnn 1111 dddd 0 t 000000': ({ n, d, t }, e) =>
      e.system(set(d, `special.testTarget(${get(e, n)}, ${t === 1})`)),
    // STL, LDA, STLEX, LDAEX, for each size
    '11101000 110 l nnnn tttt 1111 10 zz 1111': (f, e) =>
      f.z === 3 ? undefined : single(e, f.t, { size: (1 << f.z) as Size, isLoad: f.l, kind: 'aligned' }, at(e, f.n, 0)),
    '11101000 1100 nnnn tttt 1111 11 zz dddd': (f, e) => (f.z === 3 ? undefined : storeExclusive(e, f, 1 << f.z)),
    '11101000 1101 nnnn tttt 1111 11 zz 1111': (f, e) => (f.z === 3 ? undefined : loadExclusive(e, f, 1 << f.z)),
  }),
  ...formsOf('v7', {
    // STM, LDM, STMDB, LDMDB
    '1110100 01 0 w l nnnn rrrrrrrrrrrrrrrr': ({ w, l, n, r }, e) => multiple(e, n, r, l, 0, w),
    '1110100 10 0 w l nnnn rrrrrrrrrrrrrrrr': ({ w, l, n, r }, e) => multiple(e, n, r, l, 1, w),
    // STREX, LDREX, the same for bytes and halfwords, and CLREX
    '11101000 0100 nnnn tttt dddd iiiiiiii': (f, e) => (f.t === PC ? undefined : storeExclusive(e, f, 4, 4 * f.i)),
    '11101000 0101 nnnn tttt 1111 iiiiiiii': (f, e) => loadExclusive(e, f, 4, 4 * f.i),
    '11101000 1100 nnnn tttt 1111 010 h dddd': (f, e) => storeExclusive(e, f, 1 << f.h),
    '11101000 1101 nnnn tttt 1111 010 h 1111': (f, e) => loadExclusive(e, f, 1 << f.h),
    '11110011 1011 1111 1000 1111 0010 1111': () => `${MONITOR} = 0;`,
    // TBB, TBH
    '11101000 1101 nnnn 1111 0000 000 h mmmm': ({ n, h, m }, e) =>
      `a = ${get(e, n)} + (${get(e, m)} << ${h}) | 0; ${e.load(h ? 2 : 1)}
       x = ${e.address(4)} + 2 * x | 0; ${e.jump('plain')}`,
    // STRD, LDRD
    '1110100 p u 1 w l nnnn tttt ssss iiiiiiii': (f, e) =>
      (f.p || f.w) && f.t !== PC && f.s !== PC ? several(e, [f.t, f.s], f.l, indexed(e, f, 4 * f.i)) : undefined,
    // Loads and stores of each size: literal, with 12 bits of offset, unprivileged, indexed, and by a register
    '1111100 s u zz l 1111 tttt iiiiiiiiiiii': (f, e) => wide(e, { ...f, n: PC }, at(e, PC, f.u ? f.i : -f.i)),
    '1111100 s 1 zz l nnnn tttt iiiiiiiiiiii': (f, e) => wide(e, f, at(e, f.n, f.i)),
    '1111100 s 0 zz l nnnn tttt 1110 iiiiiiii': (f, e) => wide(e, f, at(e, f.n, f.i), 'unprivileged'),
    '1111100 s 0 zz l nnnn tttt 1 p u w iiiiiiii': (f, e) => (f.p || f.w ? wide(e, f, indexed(e, f, f.i)) : undefined),
    '1111100 s 0 zz l nnnn tttt 000000 ii mmmm': (f, e) => wide(e, f, at(e, f.n, `(${get(e, f.m)} << ${f.i})`)),
  }),
];
