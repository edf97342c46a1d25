import { hex } from '../../../common/words.js';
import { lazy } from '../../../firmware/lookup.js';
import { type Field, fieldOf, namesOfType } from '../fields.js';
import { MAX_TASKS, type Survey, type TaskRecord, type TaskState, type TaskTable, type Wait } from '../kernel.js';
import type { KernelMemory, Struct } from '../kernel-memory.js';
import type { Part, Statics } from '../statics.js';
import { type Layout, readLayout } from './layout.js';

/** The bits of `thread_state`. Bit 2 meant "not started" until version 4.0, and has meant "sleeping" since. */
const State = { dummy: 1n, pending: 2n, asleep: 4n, dead: 8n, suspended: 16n } as const;
const MAX_STACK_BYTES = 2n ** 24n;

const KINDS = new Map([
  ['k_sem', 'semaphore'],
  ['k_msgq', 'queue'],
  ['k_event', 'events'],
  ['k_condvar', 'condition'],
  ['k_work_q', 'work queue'],
  ['k_mem_slab', 'memory'],
  ['k_heap', 'memory'],
]);

function tagOf({ type }: Part): string {
  return type.kind === 'record' ? (type.entry.name ?? '') : '';
}

/** What a thread would be called, from the variable that holds it. */
function nameFromVariable(name: string): string {
  if (name === 'z_main_thread') return 'main';
  return name.replace(/^_k_thread_obj_|\.thread$/g, '').replace(/^z_idle_threads\[0]$/, 'idle');
}

export class ZephyrTable implements TaskTable {
  readonly stackFill = 0xaa;
  readonly stackSentinel = 0xf0f0f0f0n;
  readonly layout: Layout;
  private readonly mutexOwner = lazy(() => fieldOf(this.statics.structure('k_mutex'), 'owner'));
  /** The kernel lists its threads only with CONFIG_THREAD_MONITOR, but nearly all are static variables. */
  private readonly variables = lazy(() => {
    const parts = this.statics.ofType(
      (type) => type.kind === 'record' && namesOfType(type).includes('k_thread'),
      MAX_TASKS,
    );
    return new Map(parts.map(({ address, name }) => [address, nameFromVariable(name)]));
  });

  constructor(private readonly statics: Statics) {
    this.layout = readLayout(statics);
  }

  async currentTasks(memory: KernelMemory): Promise<(bigint | undefined)[]> {
    const { address, cpus, thread } = this.layout;
    const tasks: (bigint | undefined)[] = [];
    for (const { current } of cpus) {
      const id = (await memory.struct(address, [current]))?.get(current) ?? memory.savedTasks[tasks.length] ?? 0n;
      // The kernel starts up in a thread that is not a real one.
      const isDummy = ((await memory.struct(id, [thread.state]))?.get(thread.state) ?? 0n) & State.dummy;
      tasks.push(id === 0n || isDummy ? undefined : id);
    }
    return tasks;
  }

  async nameOf(memory: KernelMemory, task: bigint): Promise<string | undefined> {
    const thread = await memory.struct(task, [this.layout.thread.name]);
    return thread && this.nameIn(thread).text;
  }

  async survey(memory: KernelMemory): Promise<Survey> {
    const { threads: list, thread: fields } = this.layout;
    const current = await this.currentTasks(memory);
    const found = new Map<bigint, Struct>();
    const broken = await this.walkList(memory, found);
    const problems = broken ? [`_kernel.threads ${broken}`] : [];
    for (const id of list && !broken ? [] : this.variables().keys()) {
      const thread = await this.readThread(memory, id);
      if (thread && !(thread.get(fields.state) & (State.dummy | State.dead))) found.set(id, thread);
    }
    for (const id of current) {
      const thread = id === undefined ? undefined : await this.readThread(memory, id);
      if (thread) found.set(thread.address, thread);
      else if (id !== undefined) problems.push(`the current thread is ${hex(id)}, which is no thread`);
    }
    const tasks = [...found.values()].map((thread) => this.recordOf(memory, thread, current.includes(thread.address)));
    return { tasks, problems };
  }

  async waitsOf(memory: KernelMemory, tasks: readonly TaskRecord[]): Promise<Map<bigint, Wait>> {
    const waits = new Map<bigint, Wait>();
    for (const { id, state } of tasks) {
      const thread = state === 'blocked' ? await this.readThread(memory, id) : undefined;
      if (thread) waits.set(id, await this.waitOf(memory, thread, tasks));
    }
    return waits;
  }

  /** Returns what is wrong with the list, if anything is. */
  private async walkList(memory: KernelMemory, found: Map<bigint, Struct>): Promise<string | undefined> {
    const { address, threads, thread: fields } = this.layout;
    if (!threads || !fields.next) return undefined;
    for (let at = (await memory.struct(address, [threads]))?.get(threads); at !== 0n; ) {
      if (at === undefined) return memory.savedTasks.length > 0 ? undefined : 'cannot be read';
      if (found.has(at)) return `loops at thread ${hex(at)}`;
      if (found.size >= MAX_TASKS) return `has over ${MAX_TASKS} threads`;
      const thread = await this.readThread(memory, at);
      if (!thread) return `leads to ${hex(at)}, which is no thread`;
      found.set(at, thread);
      at = thread.get(fields.next);
    }
    return undefined;
  }

  /** Undefined unless a thread has been set up there. */
  private async readThread(memory: KernelMemory, address: bigint): Promise<Struct | undefined> {
    const { stackPointer, joiners, pendedOn } = this.layout.thread;
    const thread = await memory.struct(address, Object.values(this.layout.thread));
    if (!thread) return undefined;
    if (this.variables().has(address)) return !stackPointer || thread.get(stackPointer) !== 0n ? thread : undefined;
    // Anything else has to look like a thread. An empty list points to itself, and a joiner points back to the list.
    if (!joiners) return !stackPointer || memory.isPlausible(thread.get(stackPointer)) ? thread : undefined;
    const [queue, first] = [address + BigInt(joiners.offset), thread.get(joiners)];
    const isLinked = first === queue || (pendedOn && (await memory.struct(first, [pendedOn]))?.get(pendedOn) === queue);
    return isLinked ? thread : undefined;
  }

  private nameIn(thread: Struct): { text: string; isWhole: boolean } {
    const { name } = this.layout.thread;
    // Until version 2.0, a thread had only a pointer to its name.
    const own = name?.type?.kind === 'array' ? thread.text(name) : undefined;
    return own?.text ? own : { text: this.variables().get(thread.address) ?? '', isWhole: true };
  }

  private stateOf(thread: Struct): TaskState {
    const { state, timeout } = this.layout.thread;
    const has = (bits: bigint): boolean => (thread.get(state) & bits) !== 0n;
    if (has(State.dead)) return 'deleted';
    if (has(State.pending)) return has(State.suspended) ? 'suspended' : 'blocked';
    if (!has(State.asleep | State.suspended)) return 'ready';
    // Until version 4.0, a sleeping thread was a suspended one with a timeout.
    const willWake = timeout && thread.get(timeout) !== 0n && !(has(State.asleep) && has(State.suspended));
    return willWake ? 'blocked' : 'suspended';
  }

  private recordOf(memory: KernelMemory, thread: Struct, isCurrent: boolean): TaskRecord {
    const fields = this.layout.thread;
    const get = (field: Field | undefined): bigint | undefined => field && thread.get(field);
    const { text: name, isWhole } = this.nameIn(thread);
    const [start, size, stackPointer] = [get(fields.stackStart), get(fields.stackSize), get(fields.stackPointer)];
    const isSound = start === undefined || (memory.isPlausible(start) && (size ?? 0n) < MAX_STACK_BYTES);
    return {
      id: thread.address,
      name,
      state: isCurrent ? 'running' : this.stateOf(thread),
      priority: Number(BigInt.asIntN(fields.priority.size * 8, thread.get(fields.priority))),
      damage: [isWhole ? [] : 'its name has no end', isSound ? [] : 'the bounds of its stack are wild'].flat(),
      ...(start !== undefined && isSound ? { stackStart: start, stackSize: Number(size), stackPointer } : {}),
    };
  }

  private async waitOf(memory: KernelMemory, thread: Struct, tasks: readonly TaskRecord[]): Promise<Wait> {
    const { state, pendedOn, joiners } = this.layout.thread;
    if (!(thread.get(state) & State.pending)) return { kind: 'delay' };
    const queue = pendedOn && thread.get(pendedOn);
    if (!queue) return { kind: 'object' };
    const joined = joiners && tasks.find(({ id }) => id + BigInt(joiners.offset) === queue);
    if (joined) return { kind: 'join', object: joined.id, name: joined.name || undefined, holder: joined.id };
    const parts = this.statics.around(queue);
    // The first of the kernel's types: a `k_fifo` is made of a `k_queue`, but is what the firmware knows.
    const object = parts.find((part) => tagOf(part).startsWith('k_'));
    // All that poll wait in one queue, which is a static variable of `k_poll`.
    if (!object && parts[0]?.name === 'wait_q') return { kind: 'poll' };
    const owner = this.mutexOwner();
    const mayBeMutex = owner && (!object || tagOf(object) === 'k_mutex');
    const holder = mayBeMutex ? (await memory.struct(queue, [owner]))?.get(owner) || undefined : undefined;
    if (object)
      return {
        kind: KINDS.get(tagOf(object)) ?? tagOf(object).slice(2),
        object: object.address,
        name: object.name,
        holder,
      };
    // On a heap or a stack, nothing tells its type. A mutex is known by its owner.
    return tasks.some(({ id }) => id === holder)
      ? { kind: 'mutex', object: queue, holder }
      : { kind: 'object', object: queue };
  }
}
