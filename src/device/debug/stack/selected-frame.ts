import { DeviceError, plural } from '../../common/errors.js';
import type { Core } from '../../target/core.js';
import { Activation } from './activation.js';
import { framesOf, type LiveFrame } from './backtrace.js';
import { FrameCache } from './frame-cache.js';
import { Stack } from './unwind.js';

/** A frame of the selected task. */
export interface FoundFrame {
  readonly stack: Stack;
  readonly frame: LiveFrame;
  /** The frames inside it. Their number is its level. */
  readonly inner: readonly LiveFrame[];
}

/** The frame at that level, or the outermost if there are fewer. The stack is unwound no further than it must be. */
async function frameUpTo(core: Core, level: number, signal: AbortSignal | undefined): Promise<FoundFrame> {
  const stack = await Stack.selected(new FrameCache(core, core.requireFirmware(), signal));
  const inner: LiveFrame[] = [];
  for await (const frame of framesOf(stack)) if (inner.push(frame) > level) break;
  return { stack, frame: inner.pop() as LiveFrame, inner };
}

/** Of a halted core. */
export async function findFrame(
  core: Core,
  level = core.control.selection.frame,
  signal?: AbortSignal,
): Promise<FoundFrame> {
  const found = await frameUpTo(core, level, signal);
  if (found.inner.length === level) return found;
  const count = plural(found.inner.length + 1, 'frame');
  throw new DeviceError('USAGE', `there is no frame ${level}, as the stack has ${count}; see "bt"`);
}

/** The frame that a function returns to, skipping tail calls. */
export async function returnOf(stack: Stack, callee: Activation): Promise<Activation | undefined> {
  let caller = await stack.callerOf(callee);
  while (caller?.pause === 'tail call') caller = await stack.callerOf(caller);
  const isCalledByUs = !caller && !stack.problem && callee.cache.core.target.control.isRunningUnseen;
  return isCalledByUs ? landingOf(callee) : caller;
}

/** A backtrace ends at a function that the debugger has called, but that one does have a place to return to. */
async function landingOf(callee: Activation): Promise<Activation | undefined> {
  const { cache, conventions } = callee;
  const { architecture, sites } = cache.core.target;
  const link = await callee.locationInCaller(conventions.returnAddress);
  const pc = link && architecture.codeAddress(await cache.read(link));
  if (pc === undefined || sites.breakpointsAt(pc).length === 0) return undefined;
  return new Activation(cache, pc, 'calling', (register) => callee.locationInCaller(register));
}

function select({ control }: Core, found: FoundFrame): FoundFrame {
  control.select({ ...control.selection, frame: found.inner.length });
  return found;
}

export async function selectFrame(core: Core, level: number | undefined, signal?: AbortSignal): Promise<FoundFrame> {
  return select(core, await findFrame(core, level, signal));
}

/** Selects a caller, or with a negative distance a callee. It goes as far as it can, and it is an error if it cannot move. */
export async function moveFrame(core: Core, distance: number, signal?: AbortSignal): Promise<FoundFrame> {
  const from = core.control.selection.frame;
  const found = await frameUpTo(core, Math.max(0, from + distance), signal);
  if (distance === 0 || found.inner.length !== from) return select(core, found);
  const { problem } = found.stack;
  const reason = problem ? `the last that can be found, as ${problem.message}` : 'the outermost';
  throw new DeviceError('STATE', `frame ${from} is ${distance > 0 ? reason : 'the innermost'}; see "bt"`);
}
