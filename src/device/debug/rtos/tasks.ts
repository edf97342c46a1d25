import { cortexM } from '../../arch/cortex-m.js';
import { DeviceError, printable, quote } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { hex } from '../../common/words.js';
import { order } from '../../firmware/lookup.js';
import type { Action } from '../../target/breakpoint-table.js';
import type { Core } from '../../target/core.js';
import type { SavedRegisters } from '../../target/selection.js';
import { type Backtrace, backtraceOf } from '../stack/backtrace.js';
import { FrameCache } from '../stack/frame-cache.js';
import { Stack } from '../stack/unwind.js';
import { findKernel } from './find-kernel.js';
import { currentTask, type Kernel, type Survey, type TaskRecord, type TaskTable, type Wait } from './kernel.js';
import { KernelMemory } from './kernel-memory.js';
import { measureStacks, type StackUse } from './stack-use.js';

export interface Task extends Pick<TaskRecord, 'id' | 'name' | 'state' | 'priority' | 'damage'> {
  /** What `Tasks.find` knows it by: its name, or its id if the name will not do. */
  readonly label: string;
  readonly wait: Wait | undefined;
  /** The label of the task that it waits for. */
  readonly heldBy: string | undefined;
  /** The labels of the tasks that each wait for the next, from this one round to this one. */
  readonly deadlock: readonly string[] | undefined;
  readonly stack: StackUse | undefined;
}

/** What the core's own stack tells of the task that it is in. */
interface Live {
  readonly stackPointer: bigint | undefined;
  /** The kernel has made another task current, or has not started one, and the core is still in what came before. */
  readonly isBehind: boolean;
}

const EXCEPTION_NUMBER = 0x1ffn;

function idIn(nameOrId: string): bigint | undefined {
  return /^(?:0x[\da-f]+|\d+)$/i.test(nameOrId) ? BigInt(nameOrId) : undefined;
}

function cycleThrough(start: bigint, waits: ReadonlyMap<bigint, Wait>): bigint[] | undefined {
  const path = new Set<bigint>();
  let task: bigint | undefined = start;
  for (; task !== undefined && !path.has(task); task = waits.get(task)?.holder) path.add(task);
  return task === start ? [...path, start] : undefined;
}

/** Only a Cortex-M can tell. */
async function isInThreadMode({ registers, target }: Core): Promise<boolean> {
  return target.architecture === cortexM && ((await registers.read(registers.named('xpsr'))) & EXCEPTION_NUMBER) === 0n;
}

/** The tasks of a halted core, for the length of one command. Nothing is read until it is asked for. */
export class Tasks {
  private surveyed: Promise<Survey> | undefined;

  private constructor(
    private readonly kernel: Kernel,
    private readonly table: TaskTable,
    private readonly memory: KernelMemory,
  ) {}

  /** It is an error if the firmware has no RTOS that we know. */
  static async of(core: Core, signal?: AbortSignal): Promise<Tasks> {
    const firmware = core.requireFirmware();
    const kernel = await findKernel(firmware);
    if (kernel) return new Tasks(kernel, kernel.table(), new KernelMemory(new FrameCache(core, firmware, signal)));
    throw new DeviceError(
      'UNSUPPORTED',
      `${quote(firmware.elf.path)} has the symbols of neither FreeRTOS nor Zephyr, so there are no tasks; use "bt" for the one stack`,
    );
  }

  /** Enough to name and to choose them, in the order of their ids. */
  survey(): Promise<Survey> {
    this.surveyed ??= this.table
      .survey(this.memory)
      .then(({ tasks, problems }) => ({ tasks: tasks.toSorted((a, b) => order(a.id, b.id)), problems }));
    return this.surveyed;
  }

  /** Adds what they wait for, and how their stacks are used. */
  async describe(wanted: readonly TaskRecord[]): Promise<Task[]> {
    const { table, memory } = this;
    const { tasks } = await this.survey();
    const waits = await table.waitsOf(memory, tasks);
    const upToDate: TaskRecord[] = [];
    for (const task of wanted) upToDate.push(task.state === 'running' ? await this.withLiveStack(task) : task);
    const stacks = await measureStacks(table, memory, tasks, upToDate);
    const labelOf = (id: bigint): string => {
      const name = tasks.find((task) => task.id === id)?.name;
      return name && tasks.filter((task) => task.name === name).length === 1 ? name : hex(id);
    };
    return wanted.map(({ id, name, state, priority, damage }) => {
      const wait = waits.get(id);
      const heldBy = wait?.holder === undefined ? undefined : labelOf(wait.holder);
      const deadlock = cycleThrough(id, waits)?.map(labelOf);
      return { id, name, state, priority, damage, label: labelOf(id), wait, heldBy, deadlock, stack: stacks.get(id) };
    });
  }

  async find(nameOrId: string): Promise<TaskRecord> {
    const { tasks, problems } = await this.survey();
    const withId = tasks.find(({ id }) => id === idIn(nameOrId));
    const [task, ...others] = withId ? [withId] : tasks.filter(({ name }) => name === nameOrId);
    if (task && others.length === 0) return task;
    if (task) {
      const ids = [task, ...others].map(({ id }) => hex(id)).join(', ');
      throw new DeviceError('USAGE', `${others.length + 1} tasks are called ${quote(nameOrId)}; give one of ${ids}`);
    }
    const hint = problems[0] ?? (tasks.length > 0 ? 'see "tasks" for the names' : 'none has been created yet');
    const names = tasks.map(({ name }) => name);
    throw new DeviceError('USAGE', `no task ${quote(nameOrId)}; ${printable(didYouMean(nameOrId, names, hint))}`);
  }

  /** The one that was selected, or else the running one. */
  async selected(): Promise<TaskRecord> {
    const id = this.memory.core.control.selection.task?.id ?? (await this.current());
    if (id !== undefined) return this.find(hex(id));
    throw new DeviceError(
      'STATE',
      'no task is running, as the scheduler has not started; see "tasks" for those that wait',
    );
  }

  /** Makes backtraces, variables and registers those of a task, until the core moves. */
  async select(task: TaskRecord): Promise<void> {
    const registers = await this.savedRegistersOf(task);
    this.memory.core.control.select({ task: registers && { id: task.id, registers }, frame: 0 });
  }

  async stackOf(task: TaskRecord): Promise<Stack> {
    return Stack.of(this.memory.cache, await this.savedRegistersOf(task));
  }

  async hasStarted(): Promise<boolean> {
    return (await this.current()) !== undefined;
  }

  /** Whether the core is running that task. It reads only the current one, so it suits a breakpoint's condition. */
  async isCurrent(nameOrId: string): Promise<boolean> {
    const id = await this.current();
    return id !== undefined && (id === idIn(nameOrId) || (await this.table.nameOf(this.memory, id)) === nameOrId);
  }

  /** The id of the task that the core is running. */
  current(): Promise<bigint | undefined> {
    return currentTask(this.table, this.memory);
  }

  /** Undefined for the task whose registers are the core's own. */
  private async savedRegistersOf({ id, name, state }: TaskRecord): Promise<SavedRegisters | undefined> {
    const { port } = this.kernel;
    if (id === (await this.current())) {
      if (!(await this.live(id)).isBehind) return undefined;
    } else if (state === 'running')
      throw new DeviceError('STATE', `task ${quote(name)} is running on another core; look at it from that one`);
    if (port) return port.savedRegisters(this.memory, id);
    throw new DeviceError(
      'UNSUPPORTED',
      `the saved registers of task ${quote(name)} can be read only on Cortex-M and RISC-V; use "bkpt -task" to stop in it`,
    );
  }

  private async withLiveStack(task: TaskRecord): Promise<TaskRecord> {
    if (task.id !== (await this.current())) return { ...task, stackPointer: undefined };
    const { stackPointer, isBehind } = await this.live(task.id);
    return isBehind ? task : { ...task, stackPointer };
  }

  /** The core may be in a handler, on a stack that is not the task's, so this unwinds. */
  private async live(current: bigint): Promise<Live> {
    const { cache } = this.memory;
    if (!this.kernel.port) return { stackPointer: undefined, isBehind: false };
    const stack = await Stack.of(cache);
    let inTask = stack.innermost;
    for await (const activation of stack) {
      if (activation.pause === 'interrupted') inTask = activation;
      if (this.kernel.startsScheduler(cache.firmware?.symbols.at(activation.address)?.name ?? ''))
        return { stackPointer: undefined, isBehind: true };
    }
    // If the unwinding ended early, it may have ended within a handler.
    const isSure = !stack.problem || inTask !== stack.innermost || (await isInThreadMode(cache.core));
    const isBehind = (stack.interruptedTask ?? current) !== current;
    return { stackPointer: isSure ? await inTask.stackPointer() : undefined, isBehind };
  }
}

export async function backtraceOfTask(core: Core, nameOrId: string, signal?: AbortSignal): Promise<Backtrace> {
  const tasks = await Tasks.of(core, signal);
  return backtraceOf(await tasks.stackOf(await tasks.find(nameOrId)));
}

/**
 * For a breakpoint that is for one task alone. The task need not exist yet, so it is looked for at each hit, and a name
 * that no task has is only worth a warning.
 */
export async function taskFilter(core: Core, nameOrId: string): Promise<Action<boolean>> {
  const tasks = await Tasks.of(core);
  const all = (await tasks.hasStarted()) ? (await tasks.survey()).tasks : undefined;
  if (all && !all.some(({ id, name }) => id === idIn(nameOrId) || name === nameOrId)) {
    const advice = didYouMean(
      nameOrId,
      all.map(({ name }) => name),
      'see "tasks" for the names',
    );
    core.target.warn(`there is no task ${quote(nameOrId)} yet; ${printable(advice)}`);
  }
  return { source: nameOrId, run: async () => (await Tasks.of(core)).isCurrent(nameOrId) };
}
