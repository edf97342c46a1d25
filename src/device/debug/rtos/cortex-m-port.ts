import { ARM, Arm } from '../../arch/conventions.js';
import { DeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { holds, type Range } from '../../firmware/lookup.js';
import type { SavedRegister, SavedRegisters } from '../../target/selection.js';
import { Activation } from '../stack/activation.js';
import { exceptionFrameAt, isExceptionReturn, stackedRegister } from '../stack/exception-frame.js';
import type { FrameCache } from '../stack/frame-cache.js';
import { readSpecialRegister } from '../stack/special-registers.js';
import { currentTask, type Interrupted, type Port, type TaskTable } from './kernel.js';
import type { KernelMemory } from './kernel-memory.js';
import type { SwitchCode } from './pendsv.js';

/** To a task, from a frame with no floating-point registers. For ports that do not save it. */
export const PLAIN_EXC_RETURN = 0xfffffffdn;

export function hasFloats(excReturn: bigint): boolean {
  return (excReturn & 0x10n) === 0n;
}

/** Where a task's registers are, once PendSV has saved them. */
export interface Context {
  readonly excReturn: bigint;
  /** Of the frame that the hardware stacked. */
  readonly psp: bigint;
  /** Of r4, which r5 to r11 follow. */
  readonly r4: bigint;
  /** Of s16, which s17 to s31 follow, if they are saved. */
  readonly s16: bigint | undefined;
}

/** How a kernel switches tasks on a Cortex-M. */
export interface Switching {
  table(): TaskTable;
  readonly pendSv: SwitchCode | undefined;
  /** Handlers that load the first task's registers. */
  readonly starters: readonly Range[];
  contextOf(memory: KernelMemory, task: bigint): Promise<Context>;
  /** Where PendSV is putting r4 of the task that it has interrupted. */
  placeForR4(task: bigint, psp: bigint, excReturn: bigint): bigint;
}

const THUMB_STATE = 1n << 24n;
const XPSR_OFFSET = 28n;
const R8 = 8;

function slot(first: bigint, index: number): SavedRegister {
  return { kind: 'memory', address: first + BigInt(index * 4), bits: 32 };
}

async function registersOf(cache: FrameCache, { excReturn, psp, r4, s16 }: Context): Promise<SavedRegisters> {
  if (!isExceptionReturn(excReturn))
    throw new DeviceError(
      'STATE',
      `the task's saved registers are corrupt, as its EXC_RETURN is ${hex(excReturn)}; see "tasks"`,
    );
  const frame = await exceptionFrameAt(cache, excReturn, psp);
  const { pc, xpsr } = frame.registers;
  if (!(xpsr & THUMB_STATE))
    throw new DeviceError('STATE', `the task's saved registers are corrupt, as its xpsr is ${hex(xpsr)}; see "tasks"`);
  const others = new Map([['xpsr', slot(frame.address + XPSR_OFFSET, 0)]]);
  for (let index = 0; index < 8; index++) others.set(`r${4 + index}`, slot(r4, index));
  for (let index = 0; index < 16; index++) {
    if (s16 !== undefined) others.set(`s${16 + index}`, slot(s16, index));
    for (const register of [index, Arm.s0 + index]) {
      const location = await stackedRegister(cache, frame, register);
      if (location && location.kind !== 'live') others.set(ARM.namesOf(register)[0] ?? '', location);
    }
  }
  return { pc: pc & ~1n, others };
}

export class CortexMPort implements Port {
  constructor(private readonly switching: Switching) {}

  async savedRegisters(memory: KernelMemory, task: bigint): Promise<SavedRegisters> {
    const context = await this.switching.contextOf(memory, task);
    await memory.context(context.psp, 4);
    return registersOf(memory.cache, context);
  }

  async interruptedBy(memory: KernelMemory, handler: Activation): Promise<Interrupted | undefined> {
    const { pendSv, starters, table } = this.switching;
    const { address } = handler;
    const isStarting = holds(starters, address);
    const isSwitching = pendSv?.store && holds([pendSv.body], address) && address >= pendSv.store.end;
    const current = isStarting || isSwitching ? await currentTask(table(), memory) : undefined;
    if (current === undefined) return undefined;
    if (isSwitching && address < (pendSv.savedAt ?? 0n)) return this.whileSaving(memory, handler, current);
    const task = isSwitching ? await this.ownerOfProcessStack(memory, current) : current;
    return { task, activation: Activation.saved(memory.cache, await this.savedRegisters(memory, task)) };
  }

  /** The handler is free to use the registers that it has stored, and the task's record does not yet lead to them. */
  private async whileSaving(memory: KernelMemory, handler: Activation, task: bigint): Promise<Interrupted | undefined> {
    const { cache, core } = memory;
    const psp = await readSpecialRegister(core, 'psp');
    const excReturn = await handler.register(Arm.lr);
    if (psp === undefined || !isExceptionReturn(excReturn)) return undefined;
    const frame = await exceptionFrameAt(cache, excReturn, psp);
    const r4 = this.switching.placeForR4(task, psp, excReturn);
    // A Cortex-M0 stores r8 to r11 later, and one with an MPU then leaves them as they are.
    const stored = (this.switching.pendSv?.store?.registers ?? 0) & (1 << R8) ? 8 : 4;
    const locate: Activation['locationOf'] = async (register) =>
      register >= 4 && register < 4 + stored
        ? slot(r4, register - 4)
        : ((await stackedRegister(cache, frame, register)) ?? handler.locationOf(register));
    return { activation: new Activation(cache, frame.registers.pc & ~1n, 'interrupted', locate, frame) };
  }

  /** The kernel makes the next task current some time before the handler moves the process stack to it. */
  private async ownerOfProcessStack(memory: KernelMemory, current: bigint): Promise<bigint> {
    const psp = await readSpecialRegister(memory.core, 'psp');
    const owns = async (task: bigint): Promise<boolean> => (await this.switching.contextOf(memory, task)).psp === psp;
    if (psp === undefined || (await owns(current))) return current;
    const { tasks } = await this.switching.table().survey(memory);
    for (const { id, damage } of tasks) if (damage.length === 0 && (await owns(id))) return id;
    return current;
  }
}
