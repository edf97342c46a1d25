import { ARM } from '../../arch/conventions.js';
import type { Call, Place } from '../../firmware/firmware.js';
import type { Core } from '../../target/core.js';
import { findResidentOverlays } from '../overlays.js';
import { currentSite } from '../position.js';
import type { Activation, Pause } from './activation.js';
import { FrameCache } from './frame-cache.js';
import { hardwareReturnStack } from './return-stack.js';
import { Stack } from './unwind.js';

export interface Frame extends Place {
  /** In all but the innermost and an interrupted one, a return address. */
  readonly pc: bigint;
  readonly pause: Pause;
  /** It is inlined into the next frame, and shares its pc. */
  readonly isInlined: boolean;
}

/** A frame whose variables can be read. */
export interface LiveFrame extends Frame, Call {
  readonly activation: Activation;
}

export interface Backtrace {
  /** Innermost first. */
  readonly frames: readonly Frame[];
  /** Why they end before the program's start, if they do. */
  readonly problem: string | undefined;
}

/** The core's own stack, whichever task is selected. */
export async function stackOf(core: Core, signal?: AbortSignal): Promise<Stack> {
  await findResidentOverlays(core);
  return Stack.of(new FrameCache(core, core.requireFirmware(), signal));
}

export async function* framesOf(stack: Stack): AsyncGenerator<LiveFrame> {
  for await (const activation of stack) {
    const { pc, pause, address, cache } = activation;
    const { core } = cache;
    const calls = core.requireFirmware().callsAt(pause === 'halted' ? await currentSite(core) : { address });
    for (const [index, call] of calls.entries()) {
      const offset = call.offset === undefined ? undefined : call.offset + Number(pc - address);
      yield { ...call, offset, pc, pause, isInlined: index < calls.length - 1, activation };
    }
  }
}

/** Of a halted core's selected task: from its hardware return stack if it has one, and else by unwinding, which needs symbols. */
export async function backtrace(core: Core, signal?: AbortSignal): Promise<Backtrace> {
  const hardware = await hardwareReturnStack(core.registers);
  if (hardware) {
    const frames = [await core.pc(), ...hardware.addresses.toReversed()].map((pc, level): Frame => {
      const place = core.firmware?.callsAt({ address: level === 0 ? pc : pc - 1n })[0];
      return { ...place, pc, pause: level === 0 ? 'halted' : 'calling', isInlined: false };
    });
    return { frames, problem: undefined };
  }
  return backtraceOf(await Stack.selected(new FrameCache(core, core.requireFirmware(), signal)));
}

export async function backtraceOf(stack: Stack): Promise<Backtrace> {
  const frames: Frame[] = [];
  for await (const frame of framesOf(stack)) frames.push(frame);
  return { frames, problem: stack.problem?.message };
}

/**
 * The code that was interrupted by the exception that a halted Cortex-M is handling, or undefined if none is found. Without
 * symbols, it is found only until the handler has changed its link register or pushed something. It is an error if
 * there is one and it cannot be read.
 */
export async function innermostInterrupted(core: Core, signal?: AbortSignal): Promise<Activation | undefined> {
  const stack = await Stack.of(new FrameCache(core, core.firmware, signal, ARM));
  for await (const activation of stack) if (activation.exception) return activation;
  if (stack.isAtException) throw stack.problem;
  return undefined;
}
