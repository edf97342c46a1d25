import { type Architecture, unknownArchitecture } from './architecture.js';

export const ABI_NAMES =
  'zero ra sp gp tp t0 t1 t2 s0/fp s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6';

export const riscv: Architecture = {
  ...unknownArchitecture,
  pattern: /^riscv|^org\.gnu\.gdb\.riscv\./,
  aliases: ABI_NAMES.split(' ').map((names, number) => [`x${number}`, ...names.split('/')]),
  stopsBeforeAccess: true,
  // Any instruction whose low bits are not 11 is a compressed one.
  breakpointSize: async (firstByte) => (((await firstByte()) & 3) === 3 ? 4 : 2),
  breakInstructions: new Map([
    [2, 0x9002n],
    [4, 0x00100073n],
  ]),
  // `ebreak` between two shifts that do nothing.
  hostCall: { code: Buffer.from('1310f0017300100013507040', 'hex'), offset: 4, size: 4, registers: ['a0', 'a1'] },
};
