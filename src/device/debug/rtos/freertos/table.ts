import { plural } from '../../../common/errors.js';
import { hex } from '../../../common/words.js';
import { Machine } from '../../../firmware/elf/elf.js';
import { extent, lazy } from '../../../firmware/lookup.js';
import { fieldOf, within } from '../fields.js';
import type { Survey, TaskRecord, TaskState, TaskTable, Wait } from '../kernel.js';
import type { KernelMemory, Struct } from '../kernel-memory.js';
import type { Part, Statics } from '../statics.js';
import { type Layout, readLayout } from './layout.js';
import { findLists, readTcb, STATES, type TaskList, walkList } from './lists.js';
import { Waits } from './waits.js';

const MAX_STACK_BYTES = 2 ** 24;

export class FreeRtosTable implements TaskTable {
  readonly stackFill = 0xa5;
  readonly layout: Layout;
  private readonly lists: readonly TaskList[];
  private readonly waits: Waits;
  private readonly isRunning: Part | undefined;
  private readonly taskCount: Part | undefined;
  private readonly wordSize: number;
  private readonly heapBlock = lazy(() => this.statics.structure('A_BLOCK_LINK'));

  constructor(private readonly statics: Statics) {
    this.layout = readLayout(statics);
    this.lists = findLists(statics, this.layout);
    this.waits = new Waits(statics, this.layout, this.lists);
    this.isRunning = statics.named('xSchedulerRunning');
    this.taskCount = statics.named('uxCurrentNumberOfTasks');
    this.wordSize = this.layout.tcb.top.size;
  }

  async currentTasks(memory: KernelMemory): Promise<(bigint | undefined)[]> {
    const { isRunning, wordSize: size, layout } = this;
    await memory.fetch([layout.current, isRunning ?? []].flat().map(extent));
    if (await this.lacksLists(memory)) return memory.savedTasks.slice(0, 1);
    // Until then it is only the task that will run first.
    const hasStarted = !isRunning || (await memory.number(isRunning)) !== 0n;
    const tasks: (bigint | undefined)[] = [];
    for (let offset = 0; hasStarted && offset < layout.current.size; offset += size)
      tasks.push((await memory.number({ address: layout.current.address + BigInt(offset), size })) || undefined);
    return tasks;
  }

  async nameOf(memory: KernelMemory, task: bigint): Promise<string | undefined> {
    const { name } = this.layout.tcb;
    return (await memory.struct(task, [name]))?.text(name).text;
  }

  async survey(memory: KernelMemory): Promise<Survey> {
    const { layout, lists, isRunning, taskCount } = this;
    const heads = lists.map(({ address }) => ({ address, size: layout.list.size }));
    await memory.fetch([heads, layout.current, isRunning ?? [], taskCount ?? []].flat().map(extent));
    const current = await this.currentTasks(memory);
    const found = new Map<bigint, TaskRecord>();
    const problems: string[] = [];
    const add = (tcb: Struct, list?: TaskList): unknown =>
      found.set(tcb.address, this.recordOf(tcb, current.includes(tcb.address), list));
    const lacksLists = await this.lacksLists(memory);
    for (const id of lacksLists ? memory.savedTasks : []) {
      const tcb = await readTcb(memory, layout, id);
      if (tcb) add(tcb);
      else problems.push(`the dump has a task at ${hex(id)}, whose control block is overwritten`);
    }
    for (const list of lacksLists ? [] : lists) {
      const { tcbs, problem } = await walkList(memory, layout, list);
      for (const tcb of tcbs) add(tcb, list);
      if (problem) problems.push(problem);
    }
    // A task is in no list while it moves from one to another.
    for (const id of current) {
      const tcb = id === undefined || found.has(id) ? undefined : await readTcb(memory, layout, id);
      if (tcb) add(tcb);
      else if (id !== undefined && !found.has(id))
        problems.push(`${layout.current.name} is ${hex(id)}, which is no task`);
    }
    const count = taskCount && (await memory.number(taskCount));
    if (count !== undefined && count !== BigInt(found.size))
      problems.push(`the kernel counts ${plural(Number(count), 'task')}, and its lists lead to ${found.size}`);
    return { tasks: [...found.values()], problems };
  }

  waitsOf(memory: KernelMemory, tasks: readonly TaskRecord[]): Promise<Map<bigint, Wait>> {
    return this.waits.of(memory, tasks);
  }

  /** Few projects have the kernel record where a stack ends. It is then an array of its own, or a block of the heap. */
  async findStackSize(memory: KernelMemory, start: bigint): Promise<number | undefined> {
    const array = this.statics.around(start).findLast(({ type }) => type.kind === 'array');
    if (array?.address === start) return array.size;
    const block = this.heapBlock();
    const [next, size] = [fieldOf(block, 'pxNextFreeBlock'), fieldOf(block, 'xBlockSize')];
    if (!block || !next || !size) return undefined;
    const isTaken = 1n << BigInt(size.size * 8 - 1);
    // The header is padded to the port's alignment.
    for (const padded of new Set([this.alignment, 8, 16].map((each) => Math.max(each, block.size)))) {
      const header = await memory.struct(start - BigInt(padded), [next, size]);
      const bytes = header?.get(next) === 0n ? Number(header.get(size) - isTaken) - padded : 0;
      if (bytes > 0 && bytes < MAX_STACK_BYTES) return bytes;
    }
    return undefined;
  }

  private async lacksLists(memory: KernelMemory): Promise<boolean> {
    return memory.savedTasks.length > 0 && (await memory.number(this.layout.current)) === undefined;
  }

  private get alignment(): number {
    return this.statics.firmware.elf.machine === Machine.arm ? 8 : 16;
  }

  /** `foundIn` stands in for the list that the task itself names, if that is none of the scheduler's. */
  private stateOf(tcb: Struct, foundIn: TaskList | undefined): TaskState {
    const { stateItem, eventItem } = this.layout.tcb;
    const [list = foundIn, eventList] = [stateItem, eventItem].map(({ offset }) => this.listHolding(tcb, offset));
    if (eventList?.kind === 'pending') return 'ready';
    // A task that waits with no timeout is kept with the suspended ones.
    return list?.kind === 'suspended' && this.waits.isWaiting(tcb) ? 'blocked' : STATES[list?.kind ?? 'ready'];
  }

  private listHolding(tcb: Struct, itemOffset: number): TaskList | undefined {
    const container = tcb.get(within(itemOffset, this.layout.item.container));
    return this.lists.find(({ address }) => address === container);
  }

  private recordOf(tcb: Struct, isCurrent: boolean, foundIn: TaskList | undefined): TaskRecord {
    const { tcb: fields } = this.layout;
    const { text: name, isWhole } = tcb.text(fields.name);
    const [priority, top, start] = [Number(tcb.get(fields.priority)), tcb.get(fields.top), tcb.get(fields.stack)];
    const end = fields.stackEnd && tcb.get(fields.stackEnd);
    // The kernel has rounded the address of the last word down.
    const size = end === undefined ? undefined : Number(end - start) + this.alignment;
    // Since version 10.6, a port with an MPU saves the registers in the TCB, and `top` points there.
    const isInTcb = top > tcb.address && top <= tcb.address + BigInt(fields.stateItem.offset);
    const isNear = isInTcb || (top % 4n === 0n && Math.abs(Number(top - start)) < MAX_STACK_BYTES);
    const hasStack = isNear && start > 0n && (size === undefined || (size > 0 && size < MAX_STACK_BYTES));
    const damage = [
      isWhole ? [] : 'its name has no end',
      priority < this.lists.filter(({ kind }) => kind === 'ready').length ? [] : 'its priority is out of range',
      hasStack ? [] : 'its pointers to its stack disagree',
    ].flat();
    const state = isCurrent ? 'running' : this.stateOf(tcb, foundIn);
    const stack = hasStack ? { stackStart: start, stackSize: size, stackPointer: isInTcb ? undefined : top } : {};
    return { id: tcb.address, name, state, priority, damage, ...stack };
  }
}
