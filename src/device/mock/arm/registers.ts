import type { MockFeature, MockRegister } from '../mock-core.js';
import { PC, SP, Word } from './cpu/cpu.js';
import { FPSCR_BITS } from './cpu/exceptions.js';
import { Special } from './cpu/special-registers.js';
import type { Machine } from './machine.js';

/** r0 to pc, and xpsr. */
export const STANDARD_REGISTERS = 17;

/** A register as a debugger sees it. */
export interface DebugRegister extends MockRegister {
  read(): bigint;
  write(value: bigint): void;
}

function word(about: Omit<MockRegister, 'bits'>, read: () => number, write: (value: number) => void): DebugRegister {
  return { ...about, bits: 32, read: () => BigInt(read() >>> 0), write: (value) => write(Number(value) | 0) };
}

function coreRegisters({ cpu, exceptions }: Machine): DebugRegister[] {
  const plain = (name: string, number: number, type?: string): DebugRegister =>
    word(
      { name, type },
      () => cpu.get(number),
      (value) => cpu.words.fill(number === SP ? value & ~3 : value, number, number + 1),
    );
  const jump = (value: number): void => {
    // The rest of an IT block does not apply to other code.
    if ((value & ~1) !== cpu.get(PC)) cpu.words[Word.it] = 0;
    exceptions.jump(value | 1);
    cpu.sleep = undefined;
  };
  const setXpsr = (value: number): void => {
    cpu.xpsr = value;
  };
  return [
    ...Array.from({ length: SP }, (_, number) => plain(`r${number}`, number)),
    plain('sp', SP, 'data_ptr'),
    plain('lr', SP + 1),
    word({ name: 'pc', type: 'code_ptr' }, () => cpu.pc, jump),
    word({ name: 'xpsr' }, () => cpu.xpsr, setXpsr),
  ];
}

function systemRegisters({ cpu: { model }, special }: Machine): DebugRegister[] {
  const names = [
    ...(['msp', 'psp', 'primask'] as const),
    ...(model.v7 ? (['basepri', 'faultmask'] as const) : []),
    'control' as const,
    ...(model.v8 ? (['msplim', 'psplim'] as const) : []),
  ];
  return names.map((name) =>
    word(
      { name, type: name.endsWith('sp') ? 'data_ptr' : undefined, group: 'system' },
      () => special.get(Special[name]),
      (value) => special.set(Special[name], value),
    ),
  );
}

function floatRegisters({ cpu }: Machine): DebugRegister[] {
  const doubles = new BigUint64Array(cpu.words.buffer, 4 * Word.s0, 16);
  const setFpscr = (value: number): void => {
    cpu.words[Word.fpscr] = value & FPSCR_BITS;
  };
  return [
    ...Array.from(doubles, (_, number) => ({
      ...{ name: `d${number}`, bits: 64, type: 'ieee_double' },
      read: () => doubles[number] ?? 0n,
      write: (value: bigint) => doubles.set([value], number),
    })),
    word({ name: 'fpscr', group: 'float' }, () => cpu.get(Word.fpscr), setFpscr),
  ];
}

export function featuresOf(machine: Machine): (MockFeature & { readonly registers: DebugRegister[] })[] {
  return [
    { name: 'org.gnu.gdb.arm.m-profile', registers: coreRegisters(machine) },
    { name: 'org.gnu.gdb.arm.m-system', registers: systemRegisters(machine) },
    ...(machine.cpu.model.fp ? [{ name: 'org.gnu.gdb.arm.vfp', registers: floatRegisters(machine) }] : []),
  ];
}
