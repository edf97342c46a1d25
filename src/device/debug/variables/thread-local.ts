import { hex } from '../../common/words.js';
import { At } from '../../firmware/dwarf/constants.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import { linkNameOf } from '../../firmware/dwarf/names.js';
import { Unsupported } from '../../firmware/dwarf/operand-stack.js';
import { Machine } from '../../firmware/elf/elf.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Activation } from '../stack/activation.js';
import type { FrameCache } from '../stack/frame-cache.js';

const RISCV_THREAD_POINTER = 4;
/** A Cortex-M has no register for the thread pointer. These are where picolibc and Zephyr keep it. */
const ARM_THREAD_POINTERS = ['__tls', 'z_arm_tls_ptr'];
/** Arm's ABI leaves at least this much between the thread pointer and the variables. */
const ARM_CONTROL_BLOCK = 8n;

/** From the symbol table, since GCC for RISC-V gives such a variable no location. Undefined if it is not thread-local. */
export function threadLocalOffset({ threadLocals }: Firmware, variable: Entry): bigint | undefined {
  const all = threadLocals();
  const name = all.length > 0 ? linkNameOf(variable) : undefined;
  // GCC numbers the static variables of a function.
  const isInFunction = all.length > 0 && variable.parent !== variable.unit.root && !variable.holderOf(At.external);
  const found = all.filter((symbol) => (isInFunction ? /^(.*)\.\d+$/.exec(symbol.name)?.[1] : symbol.name) === name);
  const near = found.filter(({ file }) => file !== undefined && variable.unit.root.name?.endsWith(file));
  return name === undefined ? undefined : (near[0] ?? found.find(({ binding }) => binding !== 'local'))?.address;
}

/** Where the running thread's variables begin. */
export async function threadLocalBase(cache: FrameCache, activation: Activation | undefined): Promise<bigint> {
  const { core } = cache;
  const { elf, symbols } = core.requireFirmware();
  const started = (pointer: bigint): bigint => {
    if (pointer !== 0n) return pointer;
    throw new Unsupported(
      `is thread-local, and the thread pointer is still ${hex(pointer)}; run past the start-up code`,
    );
  };
  if (elf.machine === Machine.riscv) {
    if (!activation) throw new Unsupported('is thread-local, so it needs a halted core; halt it first');
    return started(await activation.register(RISCV_THREAD_POINTER));
  }
  const [holder] = elf.machine === Machine.arm ? ARM_THREAD_POINTERS.flatMap((name) => symbols.matching(name)) : [];
  if (!holder)
    throw new Unsupported('is thread-local, and the thread pointer cannot be found; use "rd" with its address');
  // On a chip with several cores, picolibc has a word for each.
  const address = holder.address + BigInt(holder.size > 4 * core.index ? 4 * core.index : 0);
  return started(await cache.word(address, 4)) + (symbols.find('__arm32_tls_tcb_offset')?.address ?? ARM_CONTROL_BLOCK);
}
