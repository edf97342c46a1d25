import { isDeviceError } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import type { WatchedFrame } from '../../target/breakpoint-table.js';
import type { Core } from '../../target/core.js';
import type { Activation } from '../stack/activation.js';
import { framesOf, stackOf } from '../stack/backtrace.js';
import { FrameCache } from '../stack/frame-cache.js';
import { returnOf } from '../stack/selected-frame.js';
import { Stack, startOf } from '../stack/unwind.js';
import { Scope } from '../variables/scope.js';

/** Undefined where the stack cannot be followed, or the target has no breakpoint to spare. */
function ifPossible<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof Unavailable || isDeviceError(error, 'MEMORY', 'STATE', 'UNSUPPORTED', 'FILE'))
      return undefined;
    throw error;
  });
}

/** The call whose part of the stack holds an address. */
async function ownerOf(stack: Stack, address: bigint): Promise<Activation | undefined> {
  for await (const each of stack)
    if (each.pause !== 'tail call' && (await each.stackPointer()) <= address && address < (await each.cfa()))
      return each;
  return undefined;
}

async function watchFrame(core: Core, address: bigint): Promise<WatchedFrame | undefined> {
  const stack = await Stack.selected(new FrameCache(core, core.firmware, undefined));
  const owner = await ownerOf(stack, address);
  const caller = owner && (await returnOf(stack, owner));
  if (!owner || !caller) return undefined;
  const [start, cfa, callerStack] = [startOf(owner), await owner.cfa(), await caller.stackPointer()];
  const hasEnded = async (): Promise<boolean> => {
    const now = await stackOf(core);
    if (now.innermost.pc === caller.pc && (await now.innermost.stackPointer()) === callerStack) return true;
    // After a longjmp, or with no breakpoint to spare. If no call has the address, another task may be writing to it.
    const other = await ownerOf(now, address);
    return other !== undefined && (startOf(other) !== start || (await other.cfa()) !== cfa);
  };
  return {
    address,
    exit: await ifPossible(core.breakpoints.acquireOneOf(await core.breakpointAt(caller.pc))),
    hasEnded: async () => (await ifPossible(hasEnded())) ?? false,
  };
}

/** The call on the selected stack that holds an address, if one does. It takes a breakpoint where that call returns. */
export function frameHolding(core: Core, address: bigint): Promise<WatchedFrame | undefined> {
  return optional(core.target.clock, () => ifPossible(watchFrame(core, address)));
}

/** Undefined if the core is in another task. */
export async function scopeOfWatchedFrame(core: Core, { address }: WatchedFrame): Promise<Scope | undefined> {
  const stack = await stackOf(core);
  const owner = await ifPossible(ownerOf(stack, address));
  if (owner)
    for await (const frame of framesOf(stack)) if (frame.activation === owner) return Scope.ofFrame(stack, frame);
  return undefined;
}
