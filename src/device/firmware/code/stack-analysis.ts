import type { FrameRules, Rule } from '../dwarf/frame-rules.js';
import { holds, type Range } from '../lookup.js';
import type { Code } from './code.js';

// Derives unwind rules from the instructions, where the call-frame information is missing or stale.

/** By their DWARF numbers. */
export interface StackRegisters {
  readonly stackPointer: number;
  readonly returnAddress: number;
}

const LONGEST_EPILOGUE = 40;
const MAX_INSTRUCTIONS = 20_000;

/** `slots` are offsets from the present stack pointer, which is `size` below the CFA. */
function rulesFor(stackPointer: number, size: number, slots: ReadonlyMap<number, number>): FrameRules {
  const saved = [...slots].map(([register, offset]): [number, Rule] => [
    register,
    { kind: 'saved', offset: offset - size },
  ]);
  return { cfa: { register: stackPointer, offset: size }, registers: new Map(saved) };
}

/**
 * For an address in an epilogue, from which the function runs straight to its end. Clang, and GCC for Cortex-M0, emit
 * no rules for epilogues, so theirs still describe a frame that is already being popped.
 */
export function epilogueRules(
  code: Code,
  pc: bigint,
  body: Range,
  { stackPointer, returnAddress }: StackRegisters,
): FrameRules | undefined {
  const slots = new Map<number, number>();
  let [at, size] = [pc, 0];
  for (let count = 0; count < LONGEST_EPILOGUE; count++) {
    const instruction = code.at(at);
    const { flow, target, via = -1, growth = 0, restores = [] } = instruction ?? {};
    if (!instruction || instruction.saves || !(growth >= 0)) return undefined;
    for (const [register, offset] of restores) slots.set(register, size + offset);
    size += growth;
    at += BigInt(instruction.size);
    const isIntoFragment = flow === 'jump' && target !== undefined && code.helperAt(target) === 'fragment';
    if (isIntoFragment) at = target;
    if (!flow || isIntoFragment) continue;
    // A Cortex-M0 function with many arguments pops its return address into a low register, and jumps through that.
    const popped = flow === 'jump' && size > 0 ? slots.get(via) : undefined;
    if (popped !== undefined && !slots.has(returnAddress)) slots.set(returnAddress, popped);
    const isTailCall = flow === 'jump' && target !== undefined && !holds([body], target) && code.startsFunction(target);
    return flow === 'return' || flow === 'leave trap' || isTailCall || popped !== undefined
      ? rulesFor(stackPointer, size, slots)
      : undefined;
  }
  return undefined;
}

/** For a function with no call-frame information: follows its branches from its start, and adds up what it pushes. */
export function prologueRules(
  code: Code,
  pc: bigint,
  body: Range,
  { stackPointer }: StackRegisters,
): FrameRules | undefined {
  /** `saved` are offsets from the CFA. */
  type State = { readonly size: number; readonly saved: ReadonlyMap<number, number> };
  const states = new Map<bigint, State>([[body.low, { size: 0, saved: new Map() }]]);
  // The cases of a switch are reached through a table, with the stack as it is at the jump.
  let atSwitch: State | undefined;
  for (const [at, { size, saved }] of states) {
    const instruction = code.at(at);
    if (at === pc || states.size > MAX_INSTRUCTIONS) break;
    if (!instruction) continue;
    const { flow, target, growth = 0, saves = [], restores = [] } = instruction;
    const after = { size: size - growth, saved: new Map(saved) };
    for (const [register, offset] of saves) if (!saved.has(register)) after.saved.set(register, offset - size);
    for (const [register, offset] of restores) if (saved.get(register) === offset - size) after.saved.delete(register);
    const next = at + BigInt(instruction.size);
    if ((flow === 'jump' && target === undefined) || (flow === 'call' && !code.at(next))) atSwitch ??= after;
    const goesOn = !flow || flow === 'call' || flow === 'branch';
    for (const successor of [goesOn ? next : undefined, flow === 'call' ? undefined : target])
      if (successor !== undefined && holds([body], successor) && !states.has(successor)) states.set(successor, after);
  }
  const { size = Number.NaN, saved = [] } = states.get(pc) ?? atSwitch ?? {};
  if (!(size >= 0)) return undefined;
  return rulesFor(stackPointer, size, new Map([...saved].map(([register, offset]) => [register, offset + size])));
}
