import { DeviceError, isDeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import type { Firmware } from '../../firmware/firmware.js';
import { holds } from '../../firmware/lookup.js';
import type { Core } from '../../target/core.js';
import type { Activation } from '../stack/activation.js';
import { stackOf } from '../stack/backtrace.js';
import { returnOf } from '../stack/selected-frame.js';
import type { Stack } from '../stack/unwind.js';
import { exitsFrom, type Goal } from './exits.js';

/** The core has stopped for a reason of its own, which the user is to see. */
export class StepInterrupted extends Error {}

/** Such as a task that a scheduler has just started. It never returns. */
async function isOutermost(stack: Stack): Promise<boolean> {
  return !(await stack.callerOf(stack.innermost)) && !stack.problem;
}

/** The runs and steps of one command, which share its deadline. */
export class StepPlan {
  private readonly firmware: Firmware;
  private readonly deadline: number;
  /** What the target has room for: a breakpoint at every exit, one at a time, or none. */
  private room: 'many' | 'one' | 'none' = 'many';

  constructor(
    private readonly core: Core,
    private readonly timeoutMs: number,
    private readonly signal: AbortSignal,
  ) {
    this.firmware = core.requireFirmware();
    this.deadline = core.target.clock.now() + timeoutMs;
  }

  /** Goes on in the present call until the goal is reached, a function that has lines is entered, or the call ends. */
  async advance(goal: Goal): Promise<'reached' | 'entered' | 'returned'> {
    const { core, firmware } = this;
    for (;;) {
      if (!(await this.runToExit(goal))) {
        const before = await this.frame();
        const isEntered = await this.stepInstruction(goal, before);
        // A fragment that the callee returns to may go on to another call.
        for (let isInCallee = isEntered; isInCallee; ) {
          const hasLines = firmware.lines.current(await core.pc()) !== undefined;
          if (hasLines && goal.entersCalls) return 'entered';
          const stack = await this.stack();
          if (hasLines ? await isOutermost(stack) : !stack.innermost.cache.conventions) return 'entered';
          await this.finish(stack);
          isInCallee = (await this.passHelpers()) && firmware.code.startsFunction(await core.pc());
        }
        if (isEntered !== undefined && !(await this.isIn(goal, before))) return 'returned';
      }
      if (goal.isReached(await core.pc())) return 'reached';
    }
  }

  /** Runs until a function has returned. An inner call of it that returns to the same place is passed. */
  async finish(stack: Stack, callee = stack.innermost): Promise<Activation> {
    const caller = await returnOf(stack, callee);
    if (!caller) {
      const reason = stack.problem?.message ?? 'this is the outermost function';
      throw new DeviceError('STATE', `there is no caller to return to: ${reason}; use "cmd until" or "cmd run"`);
    }
    const level = await caller.stackPointer();
    const isBack = async (): Promise<boolean> => (await (await this.stack()).innermost.stackPointer()) === level;
    try {
      await this.runTo([caller.pc], isBack);
    } catch (error) {
      if (!this.isOutOfBreakpoints(error)) throw error;
      await this.stepTo(caller.pc, isBack);
    }
    return caller;
  }

  private isOutOfBreakpoints(error: unknown): boolean {
    return isDeviceError(error, 'MEMORY', 'UNSUPPORTED') && this.core.control.state !== 'RUNNING';
  }

  /** Much slower than `runTo`, but it needs no comparator. */
  private async stepTo(address: bigint, isOurs: () => Promise<boolean>): Promise<void> {
    for (;;) {
      await this.timeLeft('every comparator is in use, so it went by single instructions; remove a breakpoint');
      const { reason, pc } = await this.core.control.stepAsIfRunning(this.signal);
      if (reason !== 'step') throw new StepInterrupted();
      if (pc === address && (await isOurs())) return;
    }
  }

  private async runTo(addresses: readonly bigint[], isOurs: () => Promise<boolean>): Promise<void> {
    do {
      const left = await this.timeLeft();
      const { reason, pc, slot } = await this.core.control
        .runToAny(addresses, left, this.signal)
        .catch(async (error: unknown) => {
          throw isDeviceError(error, 'TIMEOUT') && this.core.target.clock.now() + 1 >= this.deadline
            ? await this.late()
            : error;
        });
      if (reason !== 'breakpoint' || slot !== undefined || !addresses.includes(pc ?? -1n)) throw new StepInterrupted();
    } while (!(await isOurs()));
  }

  private stack(): Promise<Stack> {
    return stackOf(this.core, this.signal);
  }

  /** The CFA, which tells one call of a function from another. Undefined where the stack cannot be unwound. */
  private async frame(): Promise<bigint | undefined> {
    return (await this.stack()).innermost.cfa().catch((error: unknown) => {
      if (isDeviceError(error, 'LINK', 'TIMEOUT')) throw error;
      return undefined;
    });
  }

  private async isIn(goal: Goal, frame: bigint | undefined): Promise<boolean> {
    return holds(goal.body, await this.core.pc()) && (await this.frame()) === frame;
  }

  /** False if the next instruction has to be stepped instead. */
  private async runToExit(goal: Goal): Promise<boolean> {
    const pc = await this.core.pc();
    const exits = this.room === 'none' ? undefined : exitsFrom(this.firmware, goal, pc, this.room === 'many');
    if (!exits) return false;
    const frame = exits.passesCall ? await this.frame() : undefined;
    try {
      await this.runTo(exits.addresses, async () => !exits.passesCall || (await this.frame()) === frame);
      return true;
    } catch (error) {
      if (!this.isOutOfBreakpoints(error)) throw error;
      this.room = this.room === 'many' ? 'one' : 'none';
      return this.runToExit(goal);
    }
  }

  /** Steps one instruction. True if that entered a function, false if it left this one, undefined if neither. */
  private async stepInstruction(goal: Goal, frame: bigint | undefined): Promise<boolean | undefined> {
    const { core, firmware } = this;
    const instruction = firmware.code.at(await core.pc());
    await this.step();
    await this.passHelpers();
    const pc = await core.pc();
    const isPlain = instruction && !instruction.flow;
    if (isPlain ? holds(goal.body, pc) : await this.isIn(goal, frame)) return undefined;
    if (instruction?.flow === 'return' || instruction?.flow === 'leave trap') return false;
    const inner = await this.frame();
    return (
      instruction?.flow === 'call' ||
      firmware.code.startsFunction(pc) ||
      (!instruction && (inner ?? 0n) < (frame ?? 0n))
    );
  }

  /** Steps through the code that compilers and linkers add, until the pc has left it. Returns whether there was any. */
  async passHelpers(): Promise<boolean> {
    let steps = 0;
    for (; this.firmware.code.helperAt(await this.core.pc()); steps++) await this.step();
    return steps > 0;
  }

  private async step(): Promise<void> {
    const { control } = this.core;
    await this.timeLeft();
    await control.step(1, this.signal);
    if ((await control.lastStop()).reason !== 'step') throw new StepInterrupted();
  }

  private async timeLeft(advice?: string): Promise<number> {
    this.signal.throwIfAborted();
    const left = Math.ceil(this.deadline - this.core.target.clock.now());
    if (left <= 0) throw await this.late(advice);
    return left;
  }

  private async late(advice = 'see "bt"'): Promise<DeviceError> {
    const problem = `the step did not end within ${this.timeoutMs} ms, and the core is now halted at ${hex(await this.core.pc())}`;
    return new DeviceError('TIMEOUT', `${problem}; ${advice}, or raise the timeout`);
  }
}
