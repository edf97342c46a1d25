// What a dump keeps of each core.
import { cortexM } from '../../arch/cortex-m.js';
import type { TargetDescription } from '../../backend/description.js';
import type { SavedCore } from '../../backend/dump/dump.js';
import { isDeviceError } from '../../common/errors.js';
import { readSpecialRegister } from '../../debug/stack/special-registers.js';
import { join, type Piece } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';
import { unlessRefused } from './saved-memory.js';

const STACK_POINTERS = ['msp', 'psp'] as const;

/** Each is an address and a number of words. A core refuses or reads as 0 those that it lacks. */
const SYSTEM_REGISTERS: readonly (readonly [bigint, number])[] = [
  // The NVIC's enabled, pending and active interrupts.
  [0xe000e100n, 8],
  [0xe000e200n, 8],
  [0xe000e300n, 8],
  // From CPUID to AFSR, with the fault status.
  [0xe000ed00n, 16],
  // CPACR
  [0xe000ed88n, 1],
  // SFSR and SFAR
  [0xe000ede4n, 2],
  // DHCSR, which shows a lockup.
  [0xe000edf0n, 1],
  // FPCCR, FPCAR and FPDSCR
  [0xe000ef34n, 3],
];

/** The target's description, and the stack pointers of a Cortex-M whose stub leaves them out. */
export function describeSaved({ target, registers }: Core): TargetDescription {
  const { description, architecture } = target;
  const missing = architecture === cortexM ? STACK_POINTERS.filter((name) => !registers.find(name)) : [];
  const first = (description.registers.at(-1)?.number ?? 0) + 1;
  const common = { bits: 32, type: 'data_ptr', group: 'system', feature: 'org.gnu.gdb.arm.m-system' };
  const added = missing.map((name, index) => ({ ...common, name, number: first + index }));
  return { ...description, registers: [...description.registers, ...added] };
}

/** Word by word, since some stubs read a block in bytes, which these registers do not allow. */
async function readSystemRegisters({ memory }: Core): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const [start, words] of SYSTEM_REGISTERS)
    for (let address = start; address < start + BigInt(words * 4); address += 4n) {
      const bytes = await unlessRefused(memory.read(address, 4));
      if (bytes) pieces.push({ address, bytes });
    }
  return join(pieces);
}

async function readStackPointer(core: Core, name: 'msp' | 'psp'): Promise<bigint | undefined> {
  try {
    // Unprivileged code reads 0.
    return (await readSpecialRegister(core, name)) || undefined;
  } catch (error) {
    if (isDeviceError(error, 'MEMORY', 'UNSUPPORTED')) return undefined;
    throw error;
  }
}

export async function saveCore(core: Core): Promise<SavedCore> {
  const { registers, control, target } = core;
  const stop = await control.lastStop();
  const values = new Map([...(await registers.readMany(registers.all))].map(([{ name }, value]) => [name, value]));
  if (target.architecture !== cortexM) return { registers: values, stop };
  // These come first, since an instruction that we make the core execute might change them.
  const memory = await readSystemRegisters(core);
  for (const name of STACK_POINTERS) {
    const value = registers.find(name) ? undefined : await readStackPointer(core, name);
    if (value !== undefined) values.set(name, value);
  }
  return { registers: values, stop, memory };
}
