import { type Architecture, unknownArchitecture } from './architecture.js';
import { classicArm, cortexM } from './cortex-m.js';
import { riscv } from './riscv.js';

const ARCHITECTURES: readonly Architecture[] = [
  cortexM,
  classicArm,
  riscv,
  { ...unknownArchitecture, pattern: /^avr/, breakInstructions: new Map([[2, 0x9598n]]) },
  {
    ...unknownArchitecture,
    pattern: /^msp430/i,
    aliases: ['pc', 'sp', 'sr', 'cg'].map((name, number) => [`r${number}`, name]),
  },
  { ...unknownArchitecture, pattern: /^xtensa/, breakInstructions: new Map([[2, 0xf02dn]]) },
  {
    ...unknownArchitecture,
    pattern: /^i386/,
    aliases: [
      ['pc', 'rip'],
      ['pc', 'eip'],
      ['sp', 'rsp'],
      ['sp', 'esp'],
    ],
    breakpointSize: async () => 1,
    breakInstructions: new Map([[1, 0xccn]]),
    pcAfterBreak: 1n,
  },
  {
    ...unknownArchitecture,
    pattern: /^aarch64/,
    aliases: [
      ['x29', 'fp'],
      ['x30', 'lr'],
    ],
    stopsBeforeAccess: true,
    breakpointSize: async () => 4,
    breakInstructions: new Map([[4, 0xd4200000n]]),
  },
  { ...unknownArchitecture, pattern: /^(?:powerpc|m68k|sparc|s390|or1k)/, byteOrder: 'big' },
];

/** By the names in a target description: its architecture and its features. */
export function recognize(names: readonly string[]): Architecture {
  return ARCHITECTURES.find(({ pattern }) => names.some((name) => pattern.test(name))) ?? unknownArchitecture;
}
