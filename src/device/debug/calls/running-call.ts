import { cortexM } from '../../arch/cortex-m.js';
import { DeviceError, isDeviceError, printable, quote } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import type { Core } from '../../target/core.js';
import type { Stop } from '../../target/stop.js';
import type { Callee } from '../expression/evaluator.js';
import { explainFault } from '../fault/explain.js';
import { findKernel } from '../rtos/find-kernel.js';
import { currentTask } from '../rtos/kernel.js';
import { KernelMemory } from '../rtos/kernel-memory.js';
import type { Activation } from '../stack/activation.js';
import { stackOf } from '../stack/backtrace.js';
import { FrameCache } from '../stack/frame-cache.js';
import { resetExecutionState, saveCortexM } from './cortex-m.js';
import { saveRiscv } from './riscv.js';
import type { Handler, SavedCore } from './saved-core.js';

export interface TimeLimit {
  readonly ms: number;
  /** On the target's clock. */
  readonly deadline: number;
  readonly signal: AbortSignal | undefined;
}

/** How long an interrupt's handler gets to finish, if a call is given up in the middle of one. */
const HANDLER_MS = 500;
const RESTORED = 'the registers are as before';

async function runningTask(core: Core): Promise<bigint | undefined> {
  const firmware = core.requireFirmware();
  const kernel = await findKernel(firmware);
  if (!kernel) return undefined;
  try {
    return await currentTask(kernel.table(), new KernelMemory(new FrameCache(core, firmware, undefined)));
  } catch (error) {
    // A kernel that cannot be read is no reason to refuse a call.
    if (isDeviceError(error, 'LINK', 'TIMEOUT') || !isDeviceError(error)) throw error;
    return undefined;
  }
}

/** One function, from its first instruction until the core is back as it was. */
export class RunningCall {
  /** It is cut down if the target has too few comparators. */
  private handlers: readonly bigint[];

  private constructor(
    private readonly core: Core,
    private readonly callee: Callee,
    private readonly stackPointer: bigint,
    private readonly limit: TimeLimit,
    private readonly saved: SavedCore,
    private readonly task: bigint | undefined,
    /** Where it returns to. */
    private readonly landing: bigint,
  ) {
    this.handlers = [...new Set(saved.faultHandlers.map(core.target.architecture.codeAddress))];
  }

  static async begin(core: Core, callee: Callee, stackPointer: bigint, limit: TimeLimit): Promise<RunningCall> {
    const { elf, code } = core.requireFirmware();
    const saved = await (core.target.architecture === cortexM ? saveCortexM(core) : saveRiscv(core));
    // Nothing runs the program's first instruction again, and unwinding ends there.
    const entry = elf.codeAddress(elf.entry);
    const landing = code.isInCodeSection(entry) && entry !== callee.address ? entry : await core.pc();
    return new RunningCall(core, callee, stackPointer, limit, saved, await runningTask(core), landing);
  }

  async run<T>(passArguments: () => Promise<void>, takeResult: () => Promise<T>): Promise<T> {
    let result: T;
    try {
      await passArguments();
      await this.enter();
      await this.runToReturn();
      result = await takeResult();
    } catch (error) {
      const aftermath = await this.giveUp();
      if (aftermath && isDeviceError(error)) throw new DeviceError(error.kind, `${error.message}; ${aftermath}`);
      // Ctrl-C and a script's error have words of their own.
      if (aftermath && aftermath !== RESTORED) this.core.target.warn(aftermath);
      throw error;
    }
    await this.saved.restore();
    return result;
  }

  private get isArm(): boolean {
    return this.core.target.architecture === cortexM;
  }

  private async enter(): Promise<void> {
    const { core, landing, isArm } = this;
    await core.setRegister('sp', this.stackPointer);
    await core.setRegister(isArm ? 'lr' : 'ra', isArm ? landing | 1n : landing);
    await core.jump(this.callee.address);
    if (isArm) await resetExecutionState(core);
  }

  private async hasReturned(): Promise<boolean> {
    const { registers } = this.core;
    return (
      (await this.core.pc()) === this.landing && (await registers.read(registers.named('sp'))) === this.stackPointer
    );
  }

  /** It goes on from an interrupt that shares the fault handler, and from a script that has not resumed. */
  private async runToReturn(): Promise<void> {
    const { core, saved } = this;
    for (let isFirst = true; ; isFirst = false) {
      const stop = await this.runToStop(isFirst);
      if (core.control.isHalted && (await this.hasReturned())) return;
      if (stop?.reason === 'exit') throw this.failure('STATE', 'ended the firmware');
      const isAtHandler = this.handlers.includes(await core.pc());
      if (stop?.reason === 'fault' || ((isAtHandler || !stop) && (await saved.hasFaulted(isAtHandler)))) {
        const { cause, pc, address } = await explainFault(core);
        const reached = address === undefined ? '' : `, at address ${hex(address)}`;
        throw this.failure('STATE', `faulted${this.place(pc)}: ${cause}${reached}`);
      }
      if (!stop) throw await this.late();
      if (await this.hasRestarted()) throw this.failure('STATE', 'reset the core');
      if (stop.reason === 'halt' || stop.reason === 'signal')
        throw this.failure('STATE', `stopped${this.place(stop.pc)} (${stop.reason})`);
    }
  }

  /** Undefined when time has run out. The core is then halted too. */
  private async runToStop(hasJumped: boolean): Promise<Stop | undefined> {
    const { control, target } = this.core;
    const { deadline, signal } = this.limit;
    const left = Math.ceil(deadline - target.clock.now());
    if (left <= 0 && !hasJumped) return undefined;
    const { stopCount } = target.control;
    try {
      return await control.runToAny([this.landing, ...this.handlers], Math.max(left, 1), signal, hasJumped);
    } catch (error) {
      const hasRun = target.control.stopCount !== stopCount;
      if (isDeviceError(error, 'TIMEOUT') && hasRun && control.isHalted) return undefined;
      if (hasRun || !isDeviceError(error, 'MEMORY', 'UNSUPPORTED') || this.handlers.length === 0) throw error;
      this.handlers = this.handlers.slice(0, -1);
      return this.runToStop(hasJumped);
    }
  }

  private async hasRestarted(): Promise<boolean> {
    const { core, landing } = this;
    const { elf } = core.requireFirmware();
    const isAtEntry = landing === elf.codeAddress(elf.entry) && (await core.pc()) === landing;
    return core.control.stop?.reason === 'reset' || (isAtEntry && !(await this.hasReturned()));
  }

  private async late(): Promise<DeviceError> {
    const pc = await this.core.pc();
    // QEMU's core stays in a `wfi` even though its pc has been changed.
    const where = pc === this.callee.address ? 'had not begun, as when the core is asleep' : `was${this.place(pc)}`;
    return this.failure('TIMEOUT', `did not return within ${this.limit.ms} ms, and ${where}`);
  }

  private failure(kind: 'STATE' | 'TIMEOUT', what: string): DeviceError {
    return new DeviceError(kind, `the call of ${quote(this.callee.name)} ${what}`);
  }

  private place(pc: bigint | undefined): string {
    if (pc === undefined) return '';
    const { function: name, file, line } = this.core.requireFirmware().where(pc);
    const source = file && line ? ` (${file.slice(file.lastIndexOf('/') + 1)}:${line})` : '';
    return printable(` at ${hex(pc)}${name ? ` in ${name}` : ''}${source}`);
  }

  /** Puts the core back if it can. Returns what became of it. */
  private async giveUp(): Promise<string | undefined> {
    const { core, saved } = this;
    if (core.control.state === 'EXITED') return 'start it again with "cmd reset"';
    if (!core.control.isHalted) return undefined;
    if (await this.hasRestarted()) return core.target.control.restart().then(() => 'it is halted at its start');
    try {
      await this.letInterruptsFinish();
      if ((await runningTask(core)) !== this.task) return await this.restoreLater();
      await saved.leave(await this.handlersEntered(), this.landing);
    } catch (error) {
      if (!isDeviceError(error) || !core.control.isHalted) throw error;
      return `the core cannot be put back, as ${error.message.replace(/;.*/, '')}, so use "cmd reset"`;
    }
    await saved.restore();
    return RESTORED;
  }

  /** One that is cut short would leave its data half changed. */
  private async letInterruptsFinish(): Promise<void> {
    const interrupted = (await this.handlersEntered()).at(-1)?.interrupted;
    if (!interrupted || (await this.saved.hasFaulted(this.handlers.includes(await this.core.pc())))) return;
    await this.core.control.runToAny([interrupted.pc], HANDLER_MS).catch((error: unknown) => {
      if (!isDeviceError(error, 'TIMEOUT') || !this.core.control.isHalted) throw error;
    });
  }

  /** Innermost first. */
  private async handlersEntered(): Promise<Handler[]> {
    const stack = await stackOf(this.core);
    const handlers: Handler[] = [];
    let activation: Activation = stack.innermost;
    for await (const each of stack) {
      if (each.pause === 'calling' && each.pc === this.landing) return handlers;
      if (each.pause === 'interrupted') handlers.push({ activation, interrupted: each });
      // What lies beyond is of no use once the core is back in thread mode, and a runaway recursion is deep.
      if (each.exception && (each.exception.registers.xpsr & 0x1ffn) === 0n) return handlers;
      if (each.pause !== 'tail call') activation = each;
    }
    return stack.isAtException ? [...handlers, { activation, interrupted: undefined }] : handlers;
  }

  /** The core's registers are another task's now, and those of the call are wherever the kernel keeps them. */
  private async restoreLater(): Promise<string> {
    const { core } = this;
    const slot = core.breakpoints.nextFree;
    const finish = async (): Promise<void> => {
      await this.saved.restore();
      await core.control.resume();
    };
    await core.breakpoints.set(slot, async () => [await core.breakpointAt(this.landing)], {
      isOnce: true,
      condition: { source: 'the call returns', run: () => this.hasReturned() },
      script: { source: 'put the registers back', run: finish },
    });
    return `another task is running, so the call stays under way, and breakpoint ${slot} will put its task back if it returns`;
  }
}
