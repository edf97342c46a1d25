import { cortexM } from '../../arch/cortex-m.js';
import { isDeviceError } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import type { Processor } from '../../firmware/image/boards.js';
import type { Core } from '../../target/core.js';

const CPUID = 0xe000ed00n;
/** By the part number in CPUID. */
const CORTEX_PARTS = new Map<number, Processor>([
  [0xc20, 'Cortex-M0'],
  [0xc60, 'Cortex-M0'],
  [0xc23, 'Cortex-M3'],
  [0xc24, 'Cortex-M4'],
  [0xc27, 'Cortex-M7'],
  [0xd21, 'Cortex-M33'],
]);
const OTHERS: readonly (readonly [RegExp, Processor])[] = [
  [/riscv/, 'RISC-V'],
  [/xtensa/, 'Xtensa'],
  [/avr/, 'AVR'],
];

/** As far as the target's description tells. */
export function describedProcessor({ target, registers }: Core): Processor | 'Cortex-M' | undefined {
  if (target.architecture === cortexM) return 'Cortex-M';
  const names = `${target.description.architecture} ${registers.find('pc')?.feature}`;
  return OTHERS.find(([pattern]) => pattern.test(names))?.[1];
}

async function readCortexPart(core: Core): Promise<number | undefined> {
  try {
    const [id = 0n] = await core.control.whileHalted(() => core.memory.readWords(CPUID, 1, 4));
    return Number((id >> 4n) & 0xfffn) || undefined;
  } catch (error) {
    if (isDeviceError(error, 'MEMORY')) return undefined;
    throw error;
  }
}

/** Tells whether the core may be a given processor. A Cortex-M is asked which it is. */
export async function processorTest(core: Core): Promise<(processor: Processor) => boolean> {
  const described = describedProcessor(core);
  const part = described === 'Cortex-M' ? await optional(core.target.clock, () => readCortexPart(core)) : undefined;
  return (processor) =>
    part === undefined ? processor.startsWith(described ?? '') : processor === CORTEX_PARTS.get(part);
}
