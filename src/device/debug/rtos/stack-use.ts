import { decodeWord } from '../../common/words.js';
import type { TaskRecord, TaskTable } from './kernel.js';
import type { KernelMemory } from './kernel-memory.js';

/** In bytes. */
export interface StackUse {
  readonly size?: number | undefined;
  /** The least there has ever been. It is known only if the kernel fills new stacks. */
  readonly leastFree?: number | undefined;
  readonly freeNow?: number | undefined;
  readonly hasOverflowed: boolean;
}

const MAX_STACK_BYTES = 2 ** 20;
/** A stack pointer further than this below its stack is wild, rather than the result of an overflow. */
const MAX_OVERFLOW_BYTES = 2 ** 16;
const FIRST_READ_BYTES = 256;
const WORD = 4;
/** An overflow may leave a hole at the very start. FreeRTOS's own check looks at this much. */
const GUARD_BYTES = 16;
/** The most that a heap puts before a block. */
const HEADER_BYTES = 16n;

/** How many bytes from `start` on are still as they were filled, up to `limit`. Undefined if it cannot be read. */
async function countFill(
  memory: KernelMemory,
  start: bigint,
  limit: number,
  fill: number,
): Promise<number | undefined> {
  for (let done = 0; done < limit; ) {
    // Reads grow with what has been seen, so that neither requests nor bytes are wasted by much.
    const length = Math.min(limit - done, Math.max(FIRST_READ_BYTES, (done >> 3) * WORD));
    const bytes = await memory.readUncached(start + BigInt(done), length);
    if (!bytes) return undefined;
    const used = bytes.findIndex((byte) => byte !== fill);
    if (used >= 0) return done + used - (used % WORD);
    done += length;
  }
  return limit;
}

interface Marks {
  readonly hasFill: boolean;
  readonly hasSentinel: boolean;
}

/** The ELF file does not say whether stacks are filled or have a sentinel, so the first stack that shows it tells. */
async function findMarks(table: TaskTable, memory: KernelMemory, starts: readonly bigint[]): Promise<Marks> {
  const isFill = (bytes: Buffer): boolean => bytes.every((byte) => byte === table.stackFill);
  for (const start of starts) {
    const whole = { offset: 0, size: 2 * WORD };
    const bytes = (await memory.struct(start, [whole]))?.bytes(whole);
    if (!bytes) continue;
    const hasSentinel = decodeWord(bytes.subarray(0, WORD), memory.core.memory.order) === table.stackSentinel;
    const hasFill = isFill(bytes.subarray(hasSentinel ? WORD : 0));
    if (hasSentinel || hasFill) return { hasFill, hasSentinel };
  }
  return { hasFill: false, hasSentinel: false };
}

async function measure(
  table: TaskTable,
  memory: KernelMemory,
  { hasFill, hasSentinel }: Marks,
  { stackStart: start = 0n, stackSize: size, stackPointer }: TaskRecord,
): Promise<StackUse> {
  const room = stackPointer === undefined ? Number.NaN : Number(stackPointer - start);
  if (room < 0 && room >= -MAX_OVERFLOW_BYTES) return { size, leastFree: 0, freeNow: 0, hasOverflowed: true };
  const freeNow = room >= 0 && room <= (size ?? MAX_STACK_BYTES) ? room : undefined;
  if (hasSentinel && (await memory.number({ address: start, size: WORD })) !== table.stackSentinel)
    return { size, leastFree: 0, freeNow, hasOverflowed: true };
  const skipped = hasSentinel ? WORD : 0;
  const limit = Math.max(0, (freeNow ?? Math.min(size ?? Infinity, MAX_STACK_BYTES)) - skipped);
  const leastFree = hasFill ? await countFill(memory, start + BigInt(skipped), limit, table.stackFill) : undefined;
  return { size, leastFree, freeNow, hasOverflowed: !hasSentinel && (leastFree ?? Infinity) < GUARD_BYTES };
}

/** By task, for those of `wanted` whose stacks are known. The others only help to tell how stacks are marked. */
export async function measureStacks(
  table: TaskTable,
  memory: KernelMemory,
  all: readonly TaskRecord[],
  wanted: readonly TaskRecord[],
): Promise<Map<bigint, StackUse>> {
  const uses = new Map<bigint, StackUse>();
  const sized: TaskRecord[] = [];
  for (const task of wanted) {
    const { stackStart: start = 0n } = task;
    if (!memory.isPlausible(start)) continue;
    // One request for what tells the size, and what tells of the fill.
    if (task.stackSize === undefined)
      await memory.fetch([{ low: start - HEADER_BYTES, high: start + BigInt(2 * WORD) }]);
    sized.push({ ...task, stackSize: task.stackSize ?? (await table.findStackSize?.(memory, start)) });
  }
  const starts = all.flatMap(({ stackStart }) => stackStart ?? []);
  const marks = await findMarks(table, memory, starts);
  for (const task of sized) uses.set(task.id, await measure(table, memory, marks, task));
  return uses;
}
