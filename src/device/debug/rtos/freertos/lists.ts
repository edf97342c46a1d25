import { plural } from '../../../common/errors.js';
import { hex } from '../../../common/words.js';
import { type Field, within } from '../fields.js';
import { MAX_TASKS, type TaskState } from '../kernel.js';
import type { KernelMemory, Struct } from '../kernel-memory.js';
import type { Statics } from '../statics.js';
import type { Layout } from './layout.js';

/** One of the scheduler's lists. */
export interface TaskList {
  readonly name: string;
  readonly address: bigint;
  readonly kind: 'ready' | 'pending' | 'delayed' | 'suspended' | 'deleted';
}

export const STATES: Readonly<Record<TaskList['kind'], TaskState>> = {
  ready: 'ready',
  pending: 'ready',
  delayed: 'blocked',
  suspended: 'suspended',
  deleted: 'deleted',
};

const VARIABLES = [
  ['pxReadyTasksLists', 'ready'],
  ['xDelayedTaskList1', 'delayed'],
  ['xDelayedTaskList2', 'delayed'],
  ['xPendingReadyList', 'pending'],
  ['xSuspendedTaskList', 'suspended'],
  ['xTasksWaitingTermination', 'deleted'],
] as const;

export function findLists(statics: Statics, { list: { size } }: Layout): TaskList[] {
  return VARIABLES.flatMap(([name, kind]) => {
    const { address = 0n, size: whole = 0 } = statics.named(name) ?? {};
    return Array.from({ length: Math.floor(whole / size) }, (_, index) => ({
      name: whole > size ? `${name}[${index}]` : name,
      address: address + BigInt(index * size),
      kind,
    }));
  });
}

/** Undefined unless a task is there. Its list items point back to it, which other memory is unlikely to do. */
export async function readTcb(
  memory: KernelMemory,
  { tcb, item }: Layout,
  address: bigint,
): Promise<Struct | undefined> {
  const { mpuSettings, ...fields } = tcb;
  const struct = await memory.struct(address, Object.values(fields));
  const owns = ({ offset }: Field): boolean => struct?.get(within(offset, item.owner)) === address;
  return owns(tcb.stateItem) || owns(tcb.eventItem) ? struct : undefined;
}

/** The tasks in a list. A broken one is followed from both ends, so that only what lies between two breaks is lost. */
export async function walkList(
  memory: KernelMemory,
  layout: Layout,
  { name, address, kind }: TaskList,
): Promise<{ tcbs: Struct[]; problem: string | undefined }> {
  const { list, item, tcb } = layout;
  const head = await memory.struct(address, [list.count, list.end]);
  if (!head) return { tcbs: [], problem: `${name} at ${hex(address)} cannot be read` };
  const end = address + BigInt(list.end.offset);
  const { offset } = kind === 'pending' ? tcb.eventItem : tcb.stateItem;
  const found = new Map<bigint, Struct>();
  const follow = async (link: Field): Promise<string | undefined> => {
    const seen = new Set<bigint>();
    for (let at = head.get(within(list.end.offset, link)); at !== end; ) {
      if (seen.has(at)) return `loops at task ${hex(at - BigInt(offset))}`;
      if (seen.size >= MAX_TASKS) return `has over ${MAX_TASKS} tasks`;
      seen.add(at);
      const task = await readTcb(memory, layout, at - BigInt(offset));
      if (!task) return `leads to ${hex(at)}, which is no task`;
      found.set(task.address, task);
      // An item is linked in before it is told its list.
      if (![address, 0n].includes(task.get(within(offset, item.container))))
        return `leads to task ${hex(task.address)}, which is not of that list`;
      at = task.get(within(offset, link));
    }
    return undefined;
  };
  const count = head.get(list.count);
  // The lists are set up when the first task is created.
  if (count === 0n && head.bytes(list.end).every((byte) => byte === 0)) return { tcbs: [], problem: undefined };
  const miscount = (): string | undefined =>
    BigInt(found.size) === count ? undefined : `has ${plural(found.size, 'task')}, and counts ${count}`;
  const problem = (await follow(item.next)) ?? miscount();
  if (problem) await follow(item.previous);
  return { tcbs: [...found.values()], problem: problem && `${name} ${problem}` };
}
