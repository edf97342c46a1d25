import type { Core } from '../../target/core.js';

const CPUID = 0xe000ed00n;
const ADDRESSES = { CFSR: 0xe000ed28n, HFSR: 0xe000ed2cn, SFSR: 0xe000ede4n } as const;
/** Each holds an address only while its bit says so. */
const FAULT_ADDRESSES = { MMARVALID: 0xe000ed34n, BFARVALID: 0xe000ed38n, SFARVALID: 0xe000ede8n } as const;
/** In CPUID: the architecture of cores that have the status registers, and where the part numbers of Armv7-M lie. */
const MAINLINE = 0xfn;
const FAMILY_BEFORE_V8 = 0xcn;

export const INVALID_STATE = 'invalid state, as after a jump to an address without the Thumb bit';
export const STACKING_BUS_FAULT = 'bus fault on stacking for an exception, as when the stack overflows';

type StatusRegister = keyof typeof ADDRESSES;

/** Each bit's register, name and number, and what it means if it is a cause. */
export const FAULT_BITS: readonly (readonly [StatusRegister, string, number, string?])[] = [
  ['CFSR', 'IACCVIOL', 0, 'memory protection fault on fetching an instruction'],
  ['CFSR', 'DACCVIOL', 1, 'memory protection fault on a data access'],
  ['CFSR', 'MUNSTKERR', 3, 'memory protection fault on unstacking, as an exception returned'],
  ['CFSR', 'MSTKERR', 4, 'memory protection fault on stacking for an exception, as when the stack overflows'],
  ['CFSR', 'MLSPERR', 5, 'memory protection fault on stacking the floating-point registers'],
  ['CFSR', 'MMARVALID', 7],
  ['CFSR', 'IBUSERR', 8, 'bus fault on fetching an instruction'],
  ['CFSR', 'PRECISERR', 9, 'bus fault on a data access'],
  ['CFSR', 'IMPRECISERR', 10, 'bus fault on a buffered write, some way before the pc'],
  ['CFSR', 'UNSTKERR', 11, 'bus fault on unstacking, as an exception returned'],
  ['CFSR', 'STKERR', 12, STACKING_BUS_FAULT],
  ['CFSR', 'LSPERR', 13, 'bus fault on stacking the floating-point registers'],
  ['CFSR', 'BFARVALID', 15],
  ['CFSR', 'UNDEFINSTR', 16, 'undefined instruction'],
  ['CFSR', 'INVSTATE', 17, INVALID_STATE],
  ['CFSR', 'INVPC', 18, 'invalid return from an exception'],
  ['CFSR', 'NOCP', 19, 'floating-point unit or coprocessor absent or switched off'],
  ['CFSR', 'STKOF', 20, 'stack overflow, past the stack limit register'],
  ['CFSR', 'UNALIGNED', 24, 'unaligned access'],
  ['CFSR', 'DIVBYZERO', 25, 'divide by zero'],
  ['HFSR', 'VECTTBL', 1, 'bus fault on reading the vector table'],
  ['HFSR', 'FORCED', 30],
  ['HFSR', 'DEBUGEVT', 31, 'breakpoint with no debugger to take it'],
  ['SFSR', 'INVEP', 0, 'security fault: a call into secure code that is no entry point'],
  ['SFSR', 'INVIS', 1, 'security fault: a wrong integrity signature in an exception frame'],
  ['SFSR', 'INVER', 2, 'security fault: an invalid return from a non-secure exception'],
  ['SFSR', 'AUVIOL', 3, 'security fault: a non-secure access to secure memory'],
  ['SFSR', 'INVTRAN', 4, 'security fault: a plain branch from secure to non-secure code'],
  ['SFSR', 'SFSR_LSPERR', 5, 'security fault on stacking the floating-point registers'],
  ['SFSR', 'SFARVALID', 6],
  ['SFSR', 'LSERR', 7, 'security fault in the lazy floating-point state'],
];

export interface Status {
  readonly registers: Readonly<Record<string, bigint>>;
  readonly bits: Readonly<Record<string, boolean>>;
  readonly causes: readonly string[];
  readonly address: bigint | undefined;
}

export async function readSystemRegister({ memory }: Core, address: bigint): Promise<bigint> {
  return (await memory.readWords(address, 1, 4))[0] as bigint;
}

/** Armv6-M and the baseline of Armv8-M have no status registers, and only the one fault. */
export async function identify(core: Core): Promise<{ isMainline: boolean; isV8: boolean }> {
  const id = await readSystemRegister(core, CPUID);
  return { isMainline: ((id >> 16n) & 0xfn) === MAINLINE, isV8: ((id >> 12n) & 0xfn) !== FAMILY_BEFORE_V8 };
}

export async function readStatus(core: Core, isV8: boolean): Promise<Status> {
  const registers: Partial<Record<StatusRegister, bigint>> = {};
  for (const name of ['CFSR', 'HFSR', ...(isV8 ? (['SFSR'] as const) : [])] as const)
    registers[name] = await readSystemRegister(core, ADDRESSES[name]);
  const bits: Record<string, boolean> = {};
  const causes: string[] = [];
  for (const [register, name, bit, cause] of FAULT_BITS) {
    const word = registers[register];
    if (word !== undefined) bits[name] = ((word >> BigInt(bit)) & 1n) === 1n;
    if (bits[name] && cause) causes.push(cause);
  }
  const [, addressRegister] = Object.entries(FAULT_ADDRESSES).find(([name]) => bits[name]) ?? [];
  return { registers, bits, causes, address: addressRegister && (await readSystemRegister(core, addressRegister)) };
}
