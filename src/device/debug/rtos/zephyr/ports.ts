import { DeviceError } from '../../../common/errors.js';
import { lazy } from '../../../firmware/lookup.js';
import type { SavedRegister, SavedRegisters } from '../../../target/selection.js';
import { Activation } from '../../stack/activation.js';
import { CortexMPort, hasFloats, PLAIN_EXC_RETURN } from '../cortex-m-port.js';
import { type Field, fieldOf } from '../fields.js';
import type { Interrupted, Port } from '../kernel.js';
import type { KernelMemory } from '../kernel-memory.js';
import { findPendSv } from '../pendsv.js';
import type { Statics } from '../statics.js';
import { followTrapCode } from '../trap-code.js';
import { interruptedAt, isInTrapCode } from '../trap-frame.js';
import type { ZephyrTable } from './table.js';

function savedField(table: ZephyrTable, name: string): Field {
  const field = fieldOf(table.layout.threadType, `callee_saved.${name}`);
  if (field) return field;
  throw new DeviceError(
    'UNSUPPORTED',
    `a thread of this Zephyr has no callee_saved.${name}, so its saved registers are unknown; use "bkpt -task" to stop in it`,
  );
}

export function cortexMPort({ firmware }: Statics, table: () => ZephyrTable): Port {
  const placeForR4 = (thread: bigint): bigint => thread + BigInt(savedField(table(), 'v1').offset);
  return new CortexMPort({
    table,
    pendSv: findPendSv(firmware),
    starters: [],
    placeForR4,
    async contextOf(memory, thread) {
      const { threadType } = table().layout;
      const [psp, lowByte] = [savedField(table(), 'psp'), fieldOf(threadType, 'arch.mode_exc_return')];
      const struct = await memory.context(thread, threadType.size);
      const excReturn = lowByte ? 0xffffff00n | struct.get(lowByte) : PLAIN_EXC_RETURN;
      const floats = hasFloats(excReturn) ? fieldOf(threadType, 'arch.preempt_float') : undefined;
      return { excReturn, psp: struct.get(psp), r4: placeForR4(thread), s16: floats && thread + BigInt(floats.offset) };
    },
  });
}

/** By their DWARF numbers. */
const CALLEE_SAVED = {
  sp: 2,
  s0: 8,
  s1: 9,
  s2: 18,
  s3: 19,
  s4: 20,
  s5: 21,
  s6: 22,
  s7: 23,
  s8: 24,
  s9: 25,
  s10: 26,
  s11: 27,
};
/** The first thing on the interrupt stack is the thread's stack pointer, in a slot of this size. */
const LINK_BYTES = 16n;

/** Threads are switched by a call, also from the trap handler when one is preempted. */
export class RiscvPort implements Port {
  private readonly entries: readonly bigint[];
  private readonly handler = lazy(() => {
    const frame = this.statics.structure('arch_esf') ?? this.statics.structure('__esf');
    return followTrapCode(this.statics.firmware.code, this.entries, [], fieldOf(frame, 'mepc')?.offset ?? Number.NaN);
  });

  constructor(
    private readonly statics: Statics,
    private readonly table: () => ZephyrTable,
  ) {
    this.entries = statics.firmware.symbols.all.flatMap(({ name, address }) =>
      name === '_isr_wrapper' ? address : [],
    );
  }

  async savedRegisters(memory: KernelMemory, thread: bigint): Promise<SavedRegisters> {
    const { threadType } = this.table().layout;
    const ra = savedField(this.table(), 'ra');
    const pc = (await memory.context(thread, ra.offset + ra.size)).get(ra);
    const others = new Map<string, SavedRegister>();
    for (const [name, number] of Object.entries(CALLEE_SAVED)) {
      const field = fieldOf(threadType, `callee_saved.${name}`);
      if (field)
        others.set(`x${number}`, { kind: 'memory', address: thread + BigInt(field.offset), bits: field.size * 8 });
    }
    const saved = { pc, isInCall: true, others };
    const { activation } = (await this.interruptedBy(memory, Activation.saved(memory.cache, saved))) ?? {};
    if (!activation) return saved;
    const whole = new Map<string, SavedRegister>();
    for (let number = 1; number < 32; number++) {
      const location = await activation.locationOf(number);
      if (location && location.kind !== 'live') whole.set(`x${number}`, location);
    }
    return { pc: activation.pc, others: whole };
  }

  async interruptedBy(memory: KernelMemory, handler: Activation): Promise<Interrupted | undefined> {
    const frame = isInTrapCode(this.handler(), handler) && this.handler().frames.get(handler.pc);
    if (!frame) return undefined;
    const { address, cpus } = this.table().layout;
    const top = cpus[cpus.length > 1 ? await memory.processorNumber() : 0]?.interruptStack;
    const start = await handler.stackPointer();
    const isOnInterruptStack = top && (await memory.struct(address, [top]))?.get(top) === start + LINK_BYTES;
    return {
      activation: await interruptedAt(handler, frame, isOnInterruptStack ? await handler.word(start, top.size) : start),
    };
  }
}
