import { lazy } from '../../../firmware/lookup.js';
import type { SavedRegisters } from '../../../target/selection.js';
import { Activation } from '../../stack/activation.js';
import { currentTask, type Interrupted, type Port } from '../kernel.js';
import type { KernelMemory } from '../kernel-memory.js';
import type { Statics } from '../statics.js';
import { followTrapCode, type TrapCode } from '../trap-code.js';
import {
  beforeAdvance,
  interruptedAt,
  isInTrapCode,
  readMepc,
  registersInFrame,
  unknownTrapHandler,
} from '../trap-frame.js';
import type { FreeRtosTable } from './table.js';

const CALLEE_SAVED = [8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27];
/** Both bits of FS in mstatus. */
const FLOATS_ARE_DIRTY = 0x6000n;

export class RiscvPort implements Port {
  private readonly wordSize: number;
  private readonly handlers = lazy((): TrapCode[] => {
    const { code, symbols } = this.statics.firmware;
    const named = (name: RegExp): bigint[] =>
      symbols.all.filter((symbol) => name.test(symbol.name)).map(({ address }) => address);
    const follow = (entries: RegExp, starters: bigint[] = []): TrapCode =>
      followTrapCode(code, named(entries), starters, 0);
    const esp = follow(/^_interrupt_handler$/);
    // ESP-IDF's handler calls these to change stacks. They push nothing, and keep their return address out of sight.
    const helpers = followTrapCode(code, [], named(/^rtos_int_(?:enter|exit)$/), 0).frames.keys();
    // Loading sp takes two instructions, and between them it points nowhere.
    const frameIn = (at: bigint): TrapCode['whole'] => (Number.isNaN(code.at(at)?.growth) ? undefined : esp.whole);
    return [
      follow(/^freertos_risc_v_(?:trap|exception|interrupt|mtimer_interrupt)_handler$/, named(/^xPortStartFirstTask$/)),
      { ...esp, frames: new Map([...esp.frames, ...[...helpers].map((at) => [at, frameIn(at)] as const)]) },
      // Last, since its frame is larger than those of tasks.
      follow(/^_panic_handler$/),
    ];
  });

  constructor(
    private readonly statics: Statics,
    private readonly table: () => FreeRtosTable,
  ) {
    this.wordSize = statics.firmware.elf.addressSize;
  }

  async savedRegisters(memory: KernelMemory, task: bigint): Promise<SavedRegisters> {
    const { whole, optional = 0 } = this.handlers().find((each) => each.whole) ?? {};
    if (!whole) throw unknownTrapHandler();
    const { wordSize: size } = this;
    const start = await this.topOf(memory, task);
    const context = await memory.context(start, whole.size);
    // Since version 11.3, a task that has used the FPU has those registers too. Its mstatus, next to the pc, says so.
    const hasFloats = optional > 0 && (context.get({ offset: size, size }) & FLOATS_ARE_DIRTY) === FLOATS_ARE_DIRTY;
    const end = start + BigInt(whole.size + (hasFloats ? optional : 0));
    return { pc: context.get({ offset: 0, size }), others: registersInFrame(whole, end, size * 8) };
  }

  async interruptedBy(memory: KernelMemory, handler: Activation): Promise<Interrupted | undefined> {
    const code = this.handlers().find((each) => isInTrapCode(each, handler));
    if (!code) return undefined;
    const frame = code.frames.get(handler.pc);
    const start = frame && (await handler.stackPointer());
    if (frame && start !== undefined && start !== (await this.espInterruptStack(memory)))
      return { activation: await interruptedAt(handler, frame, start) };
    const current = await currentTask(this.table(), memory);
    if (current === undefined) return undefined;
    const mepc = await readMepc(memory.cache);
    const task = await this.interruptedTask(memory, handler, current, mepc);
    const saved = await this.savedRegisters(memory, task);
    return { task, activation: Activation.saved(memory.cache, { ...saved, pc: beforeAdvance(saved.pc, mepc) }) };
  }

  private async topOf(memory: KernelMemory, task: bigint): Promise<bigint> {
    const { top } = this.table().layout.tcb;
    return (await memory.context(task, top.size)).get(top);
  }

  /** ESP-IDF moves to this stack within a call, and only in the outermost interrupt. */
  private async espInterruptStack(memory: KernelMemory): Promise<bigint | undefined> {
    const { wordSize: size } = this;
    const tops = this.statics.named('xIsrStackTop');
    const index = tops && tops.size > size ? await memory.processorNumber() : 0;
    return tops && memory.number({ address: tops.address + BigInt(index * size), size });
  }

  /**
   * Once the next task is current, nothing points to the one that was interrupted. But until the handler loads the
   * next one's registers, mepc and those that calls preserve are still the old one's.
   */
  private async interruptedTask(
    memory: KernelMemory,
    handler: Activation,
    current: bigint,
    mepc: bigint | undefined,
  ): Promise<bigint> {
    const { cache } = memory;
    const likeness = async (task: bigint): Promise<number> => {
      const { pc, others } = await this.savedRegisters(memory, task);
      if (beforeAdvance(pc, mepc) !== mepc) return 0;
      let same = 1;
      for (const register of CALLEE_SAVED) {
        const [saved, live] = [others.get(`x${register}`), await handler.locationOf(register)];
        if (!saved || (live && (await cache.read(live)) === (await cache.read(saved)))) same++;
      }
      return same;
    };
    let best = { task: current, likeness: await likeness(current) };
    if (mepc === undefined || best.likeness > CALLEE_SAVED.length) return current;
    for (const { id, damage } of (await this.table().survey(memory)).tasks) {
      const each = damage.length > 0 ? 0 : await likeness(id);
      if (each > best.likeness) best = { task: id, likeness: each };
    }
    return best.task;
  }
}
