import type { Instruction } from '../../firmware/code/instruction.js';
import type { Firmware } from '../../firmware/firmware.js';
import { holds, type Range } from '../../firmware/lookup.js';

/** Where a step should end, within one function. */
export interface Goal {
  readonly body: readonly Range[];
  /** Whether it follows a call into a function that has lines. */
  readonly entersCalls: boolean;
  isReached(address: bigint): boolean;
}

/** Addresses where breakpoints are sure to stop the core if it is resumed. */
interface Exits {
  readonly addresses: readonly bigint[];
  /** There is a call on the way, so the function may be entered again. */
  readonly passesCall: boolean;
}

/** GCC's helper for a switch on Cortex-M0 reads a table that follows the call, and returns to the case. */
function isSwitchHelper({ symbols }: Firmware, { flow, target }: Instruction): boolean {
  return (
    flow === 'call' && target !== undefined && (symbols.at(target)?.name.startsWith('__gnu_thumb1_case_') ?? false)
  );
}

/** Where an instruction may go on. Undefined if it has to be stepped to find out, or leaves the function. */
function successors(firmware: Firmware, goal: Goal, address: bigint, mayBranch: boolean): bigint[] | undefined {
  const { code, lines } = firmware;
  const instruction = code.at(address);
  if (!instruction) return undefined;
  const { flow, target, size } = instruction;
  // After a call that never returns come constants, or another function. A breakpoint there would do harm.
  const next = [address + BigInt(size)].filter((each) => holds(goal.body, each) && code.at(each));
  const isInside = target !== undefined && holds(goal.body, target);
  if (!flow) return next.length > 0 ? next : undefined;
  // Cortex-M0 has no other instruction for a long jump.
  if (flow === 'call' && isInside && !code.startsFunction(target)) return [target];
  if (flow === 'call') {
    const isEntered =
      goal.entersCalls &&
      (target === undefined || lines.current(target) !== undefined || code.helperAt(target) !== undefined);
    return isEntered || isSwitchHelper(firmware, instruction) ? undefined : next;
  }
  if (!isInside || !mayBranch) return undefined;
  return flow === 'branch' ? [target, ...next] : [target];
}

/**
 * Follows the code from the pc, round any loops, to where the goal is reached or an instruction has to be stepped.
 * Without `mayBranch` there is at most one exit. Undefined if the instruction at the pc is itself such a one.
 */
export function exitsFrom(firmware: Firmware, goal: Goal, pc: bigint, mayBranch: boolean): Exits | undefined {
  const first = successors(firmware, goal, pc, mayBranch);
  if (!first) return undefined;
  const addresses: bigint[] = [];
  let passesCall = firmware.code.at(pc)?.flow === 'call';
  const reached = new Set(first);
  for (const address of reached) {
    const onward = goal.isReached(address) ? undefined : successors(firmware, goal, address, mayBranch);
    if (!onward) addresses.push(address);
    else passesCall ||= firmware.code.at(address)?.flow === 'call';
    for (const each of onward ?? []) reached.add(each);
  }
  return { addresses, passesCall };
}
