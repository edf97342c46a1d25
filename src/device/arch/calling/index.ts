import { isCortexM } from '../../firmware/code/code.js';
import type { DataModel } from '../../firmware/data-model.js';
import { type Elf, Machine } from '../../firmware/elf/elf.js';
import { armConvention } from './arm.js';
import type { CallingConvention } from './convention.js';
import { riscvConvention } from './riscv.js';

const ARM_HARD_FLOAT = 0x400;
const RISCV_EMBEDDED = 8;
/** By bits 1 and 2 of the flags. */
const RISCV_FLOAT_SIZES = [0, 4, 8, 16];

/** As the flags in the ELF header tell. */
export function callingConventionOf(elf: Elf, model: DataModel): CallingConvention | undefined {
  const { flags, machine, addressSize } = elf;
  if (isCortexM(elf)) return armConvention(model, (flags & ARM_HARD_FLOAT) !== 0);
  if (machine !== Machine.riscv) return undefined;
  return riscvConvention(model, {
    wordSize: addressSize,
    floatSize: RISCV_FLOAT_SIZES[(flags >> 1) & 3] ?? 0,
    isEmbedded: (flags & RISCV_EMBEDDED) !== 0,
  });
}
