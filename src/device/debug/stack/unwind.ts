import { DeviceError, isDeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { calleeOf, callSiteAt, tailCallsBetween } from '../../firmware/call-sites.js';
import { isCortexM } from '../../firmware/code/code.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import { Machine } from '../../firmware/elf/elf.js';
import { entryPointOf } from '../../firmware/sites.js';
import type { SavedRegisters } from '../../target/selection.js';
import { findKernel } from '../rtos/find-kernel.js';
import type { Kernel } from '../rtos/kernel.js';
import { KernelMemory } from '../rtos/kernel-memory.js';
import { Activation } from './activation.js';
import { isExceptionReturn, readExceptionFrame, stackedRegister } from './exception-frame.js';
import type { FrameCache } from './frame-cache.js';

const MAX_FRAMES = 1000;
const T0 = 5;

function stuck(reason: string): DeviceError {
  return new DeviceError('STATE', reason);
}

/** The first instruction of the function that an activation is of. */
export function startOf({ cache: { firmware }, address }: Activation): bigint | undefined {
  const subprogram = firmware?.dwarf.ownerOf(address)?.subprogram;
  return subprogram ? entryPointOf(subprogram) : firmware?.symbols.at(address)?.symbol.address;
}

/** A core's calls, innermost first. Each is unwound only when it is asked for. */
export class Stack {
  /** Why it ends before the program's start, once it has been followed that far. */
  problem: DeviceError | undefined;
  /** The problem is with an exception frame, which is there but cannot be read. */
  isAtException = false;
  /** The task that unwinding has continued into, from the scheduler's handler. */
  interruptedTask: bigint | undefined;
  private readonly found: Activation[];
  private readonly seen = new Set<string>();
  private isComplete = false;
  private hasLeftTrap = false;

  constructor(readonly innermost: Activation) {
    this.found = [innermost];
  }

  /** From the core's own registers, or from saved ones. */
  static async of(cache: FrameCache, saved?: SavedRegisters): Promise<Stack> {
    return new Stack(saved ? Activation.saved(cache, saved) : await Activation.innermost(cache));
  }

  /** Of the selected task. */
  static selected(cache: FrameCache): Promise<Stack> {
    return Stack.of(cache, cache.core.control.selection.task?.registers);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Activation> {
    for (let each: Activation | undefined = this.innermost; each; each = await this.callerOf(each)) yield each;
  }

  async callerOf(callee: Activation): Promise<Activation | undefined> {
    const index = this.found.lastIndexOf(callee) + 1;
    if (index === this.found.length && !this.isComplete) {
      const callers = await this.unwind(callee).catch((error: unknown) => this.giveUp(callee, error));
      this.found.push(...callers);
      this.isComplete = callers.length === 0;
    }
    return this.found[index];
  }

  private giveUp({ pc }: Activation, error: unknown): [] {
    if (error instanceof Unavailable) this.problem = stuck(`a register that leads to the caller of ${hex(pc)} is lost`);
    else if (isDeviceError(error, 'MEMORY'))
      this.problem = new DeviceError('MEMORY', `the stack leaves memory: ${error.message.replace(/;.*/, '')}`);
    else if (isDeviceError(error, 'STATE', 'UNSUPPORTED', 'FILE')) this.problem = error;
    else throw error;
    return [];
  }

  private async unwind(callee: Activation): Promise<Activation[]> {
    const { firmware, signal } = callee.cache;
    signal?.throwIfAborted();
    if (this.found.length >= MAX_FRAMES) throw stuck(`there are over ${MAX_FRAMES} frames`);
    if (firmware && startOf(callee) === firmware.elf.codeAddress(firmware.elf.entry)) return [];
    const kernel = firmware && (await findKernel(firmware));
    if (kernel?.isOutermost(firmware?.symbols.at(callee.address)?.name ?? '')) return [];
    const caller =
      (await this.interruptedByScheduler(callee, kernel)) ??
      (await this.interruptedByTrap(callee)) ??
      (await callerOfMillicode(callee)) ??
      (await this.returnedTo(callee));
    if (!caller) return [];
    this.seen.add(`${callee.pc} ${await callee.stackPointer()}`);
    if (this.seen.has(`${caller.pc} ${await caller.stackPointer()}`))
      throw stuck(`the stack loops at ${hex(caller.pc)}`);
    return caller.isExact ? [caller] : [...tailCallers(callee, caller), caller];
  }

  /** A scheduler's handlers move to other stacks and load other tasks' registers, which no call-frame information describes. */
  private async interruptedByScheduler(
    callee: Activation,
    kernel: Kernel | undefined,
  ): Promise<Activation | undefined> {
    const found = await kernel?.port?.interruptedBy(new KernelMemory(callee.cache), callee);
    this.interruptedTask ??= found?.task;
    return found?.activation;
  }

  /** A RISC-V handler is known by its `mret`. Only the innermost trap's address is still in `mepc`. */
  private async interruptedByTrap(callee: Activation): Promise<Activation | undefined> {
    const { cache } = callee;
    const { firmware, core } = cache;
    const body = firmware?.symbols.extentAt(callee.address);
    if (!body || !firmware?.code.leavesTrap(body)) return undefined;
    const mepc = core.registers.find('mepc');
    if (!mepc || this.hasLeftTrap)
      throw stuck(
        `${hex(callee.pc)} is in a trap handler, and ${mepc ? 'a later trap has overwritten' : 'the stub does not show'} mepc`,
      );
    this.hasLeftTrap = true;
    return new Activation(cache, await core.registers.read(mepc), 'interrupted', (register) =>
      callee.locationInCaller(register),
    );
  }

  private async returnedTo(callee: Activation): Promise<Activation | undefined> {
    const { cache, conventions } = callee;
    const { firmware, core } = cache;
    const isSavedBy = async (each: Activation): Promise<boolean> =>
      (await each.rules()).registers.has(conventions.returnAddress);
    const lost = stuck(`the function at ${hex(callee.pc)} has not kept its return address`);
    if (!callee.keepsReturnAddress && !(await isSavedBy(callee))) throw lost;
    if ((await callee.cfa()) < (await callee.stackPointer()))
      throw stuck(`the caller of ${hex(callee.pc)} has its frame below it, so the stack is corrupt`);
    const location = await callee.locationInCaller(conventions.returnAddress);
    const pointer = location ? await cache.read(location) : 0n;
    if ((!firmware || isCortexM(firmware.elf)) && isExceptionReturn(pointer)) {
      this.isAtException = true;
      const frame = await readExceptionFrame(cache, pointer, await callee.cfa());
      this.isAtException = false;
      const locate = async (register: number): ReturnType<Activation['locationOf']> =>
        (await stackedRegister(cache, frame, register)) ?? callee.locationInCaller(register);
      return new Activation(cache, frame.registers.pc & ~1n, 'interrupted', locate, frame);
    }
    const pc = core.target.architecture.codeAddress(pointer);
    // Start-up code and operating systems give the outermost function a fake return address.
    const isFakeReturn = firmware?.code.startsFunction(pc) && !firmware.code.followsCall(pc);
    if (pointer === 0n || BigInt.asIntN(location?.bits ?? 0, pointer) === -1n || isFakeReturn) return undefined;
    const caller = new Activation(cache, pc, 'calling', (register) => callee.locationInCaller(register));
    // The link register still points behind a call that the function itself has made.
    if (startOf(caller) !== undefined && startOf(caller) === startOf(callee) && !(await isSavedBy(caller))) throw lost;
    return caller;
  }
}

/** RISC-V's shared prologues and outlined sequences return through t0. */
async function callerOfMillicode(callee: Activation): Promise<Activation | undefined> {
  const { cache, isExact, address } = callee;
  const { firmware } = cache;
  if (!isExact || firmware?.elf.machine !== Machine.riscv || firmware.code.helperAt(address) !== 'fragment')
    return undefined;
  const pc = await callee.register(T0);
  const isEpilogue = firmware.symbols.at(address)?.name.includes('restore');
  if (isEpilogue || !firmware.code.followsMillicodeCall(pc)) return undefined;
  return new Activation(cache, pc, 'calling', (register) => callee.locationInCaller(register));
}

/** The tail calls between the two, innermost first. */
function tailCallers(callee: Activation, caller: Activation): Activation[] {
  const { cache } = callee;
  const { firmware } = cache;
  const site = firmware && callSiteAt(firmware, caller.pc);
  if (!site) return [];
  const [called, reached] = [calleeOf(firmware, site), startOf(callee)];
  if (called === undefined || reached === undefined || called === reached) return [];
  const jumps = tailCallsBetween(firmware, called, reached) ?? [];
  return jumps
    .map(({ returnAddress }) => new Activation(cache, returnAddress, 'tail call', caller.locationOf))
    .reverse();
}
