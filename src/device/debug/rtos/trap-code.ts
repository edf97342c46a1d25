import type { Code } from '../../firmware/code/code.js';

/** How far a RISC-V trap handler has come with the frame in which it saves the interrupted code's registers. */
export interface TrapFrame {
  /** What it has taken from the stack pointer. */
  readonly size: number;
  /** By register, as offsets from the stack pointer of the interrupted code. */
  readonly saved: ReadonlyMap<number, number>;
  /** Where the interrupted pc is, in the same way, once it has been stored. */
  readonly pc: number | undefined;
}

/** What is known of a kernel's trap handlers, from following their instructions. */
export interface TrapCode {
  /** At each instruction. Undefined where the handler has left the stack that it began on. */
  readonly frames: ReadonlyMap<bigint, TrapFrame | undefined>;
  /** The first in which all is saved, with the least that a task can need. */
  readonly whole: TrapFrame | undefined;
  /** How many bytes the first part of the frame has that only some tasks need. */
  readonly optional: number;
}

const MAX_INSTRUCTIONS = 4000;
const EMPTY: TrapFrame = { size: 0, saved: new Map(), pc: undefined };

function after(
  frame: TrapFrame,
  growth: number,
  saves: readonly (readonly [number, number])[],
  pcOffset: number,
): TrapFrame {
  const saved = new Map(frame.saved);
  let { pc } = frame;
  for (const [register, offset] of saves)
    if (offset === pcOffset) pc ??= offset - frame.size;
    // A register that is stored again holds something else by then.
    else if (!saved.has(register)) saved.set(register, offset - frame.size);
  return { size: frame.size - growth, saved, pc };
}

/**
 * Kernels lay the frame out differently in each version, and chips add to it, so the layout is read from the code.
 * `pcOffset` is the pc's place in it. `starters` load a frame that they have not saved.
 */
export function followTrapCode(
  code: Code,
  entries: readonly bigint[],
  starters: readonly bigint[],
  pcOffset: number,
): TrapCode {
  const frames = new Map<bigint, TrapFrame | undefined>();
  let whole: TrapFrame | undefined;
  // Paths on which the frame is known go first, and the shortest of those, which passes over what is optional.
  const known = entries.map((entry): [bigint, TrapFrame | undefined] => [entry, EMPTY]);
  const unknown = starters.map((entry): [bigint, TrapFrame | undefined] => [entry, undefined]);
  while (frames.size < MAX_INSTRUCTIONS) {
    const [at, frame] = known.shift() ?? unknown.shift() ?? [];
    if (at === undefined) break;
    const instruction = frames.has(at) ? undefined : code.at(at);
    if (!instruction) continue;
    frames.set(at, frame);
    const { flow, target, growth = 0, saves = [] } = instruction;
    const next = frame && !Number.isNaN(growth) ? after(frame, growth, saves, pcOffset) : undefined;
    if (next?.pc !== undefined) whole ??= next;
    const queue = next ? known : unknown;
    if (!flow || flow === 'call' || flow === 'branch') queue.push([at + BigInt(instruction.size), next]);
    if (target !== undefined && flow !== 'call' && !code.startsFunction(target)) queue.push([target, next]);
  }
  const sizes = [...frames.values()].flatMap((frame) => (frame && frame.pc === undefined ? frame.size : []));
  const least = whole?.size ?? Infinity;
  return { frames, whole, optional: (sizes.find((size) => size > least) ?? least) - least || 0 };
}
