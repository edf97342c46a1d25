import { LR } from '../cpu/cpu.js';
import { Special } from '../cpu/special-registers.js';
import { type Emitter, type Fields, type Form, formsOf, signExtend } from './form.js';
import { condition, get, set } from './operations.js';

/** The two bits below the sign are stored relative to it. */
function farOffset({ s, j, i }: Fields): number {
  return 4 + signExtend((s << 24) | ((s ? j : j ^ 3) << 22) | (i << 1), 25);
}

/** Of the hints, only WFE, WFI and SEV do anything. */
function hint({ h }: Fields, e: Emitter): string {
  return h >= 2 && h <= 4 ? e.system(`special.hint(${h});`) : '';
}

export const CONTROL: readonly Form[] = [
  ...formsOf(undefined, {
    // BX, BLX
    '01000111 0 mmmm 000': ({ m }, e) => `x = ${get(e, m)}; ${e.jump('exchange')}`,
    '01000111 1 mmmm 000': ({ m }, e) => `x = ${get(e, m)}; ${e.jump('call', set(LR, e.address(3)))}`,
    // CPSIE, CPSID
    '10110110 011 d 00 i f': ({ d, i, f }, e) => {
      const masks = [...(i ? [Special.primask] : []), ...(f ? [Special.faultmask] : [])];
      if (!e.model.v7 && (f || !i)) return undefined;
      return e.system(masks.map((mask) => `special.msr(${mask}, ${d});`).join(''));
    },
    // BKPT, the hints, SVC
    '10111110 iiiiiiii': (_, e) => e.system('throw BREAK;'),
    '10111111 hhhh 0000': hint,
    '11011111 iiiiiiii': (_, e) => e.system('exceptions.callSupervisor();'),
    // B, with a condition and without. The condition 14 is UDF.
    '1101 cccc iiiiiiii': ({ c, i }, e) =>
      c === 14 ? undefined : `if (${condition(c)}) { ${e.branch(4 + signExtend(2 * i, 9))} }`,
    '11100 iiiiiiiiiii': ({ i }, e) => e.branch(4 + signExtend(2 * i, 12)),
    // BL
    '11110 s iiiiiiiiii 11 j 1 j iiiiiiiiiii': (f, e) => set(LR, e.address(5)) + e.branch(farOffset(f), true),
    // MSR, MRS
    '11110011 1000 nnnn 1000 ff 00 ssssssss': ({ n, f, s }, e) =>
      f === 2 || (f && e.model.v7) ? e.system(`special.msr(${s}, ${get(e, n)}, ${f});`) : undefined,
    '11110011 1110 1111 1000 dddd ssssssss': ({ d, s }, e) => e.system(set(d, `special.mrs(${s})`)),
    // DSB, DMB and ISB have nothing to wait for.
    '11110011 1011 1111 1000 1111 01 oo iiii': ({ o }) => (o === 3 ? undefined : ''),
  }),
  ...formsOf('v7', {
    // CBZ, CBNZ
    '1011 o 0 i 1 iiiii nnn': ({ o, i, n }, e) => `if (r${n} ${o ? '!==' : '==='} 0) { ${e.branch(4 + 2 * i)} }`,
    // IT
    '10111111 ssssssss': ({ s }, e) => e.startItBlock(s),
    // The hints, and B with a condition and without
    '11110011 1010 1111 1000 0000 hhhhhhhh': hint,
    '11110 s cccc iiiiii 10 j 0 k iiiiiiiiiii': ({ s, c, j, k, i }, e) => {
      const offset = 4 + signExtend((s << 20) | (k << 19) | (j << 18) | (i << 1), 21);
      return c >= 14 ? undefined : `if (${condition(c)}) { ${e.branch(offset)} }`;
    },
    '11110 s iiiiiiiiii 10 j 1 j iiiiiiiiiii': (f, e) => e.branch(farOffset(f)),
  }),
];
