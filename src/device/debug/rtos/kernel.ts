import type { SavedRegisters } from '../../target/selection.js';
import type { Activation } from '../stack/activation.js';
import type { KernelMemory } from './kernel-memory.js';

export const MAX_TASKS = 1000;

export type TaskState = 'running' | 'ready' | 'blocked' | 'suspended' | 'deleted';

/** What a blocked task waits for. */
export interface Wait {
  /** Such as `mutex`, `queue` or `delay`. */
  readonly kind: string;
  readonly object?: bigint | undefined;
  /** Of the object, where the firmware has one for it. */
  readonly name?: string | undefined;
  /** The id of the task that holds the mutex, or that is to be joined. */
  readonly holder?: bigint | undefined;
  /** Until it gives up. */
  readonly ticks?: bigint | undefined;
}

/** A task as its kernel keeps it. */
export interface TaskRecord {
  /** The address of its control block. */
  readonly id: bigint;
  readonly name: string;
  readonly state: TaskState;
  readonly priority: number;
  /** As it was when the task was last switched out. */
  readonly stackPointer?: bigint | undefined;
  /** The lowest address of its stack. */
  readonly stackStart?: bigint | undefined;
  readonly stackSize?: number | undefined;
  /** Which of these facts cannot be trusted. */
  readonly damage: readonly string[];
}

export interface Survey {
  readonly tasks: readonly TaskRecord[];
  /** Why there may be more tasks. */
  readonly problems: readonly string[];
}

/** The code that the scheduler's own handler has interrupted, or is about to return to. */
export interface Interrupted {
  readonly activation: Activation;
  /** Given if its registers are those that the kernel has saved for this task. */
  readonly task?: bigint | undefined;
}

/** What depends on the processor as well as on the kernel. */
export interface Port {
  /** Of a task that is switched out. */
  savedRegisters(memory: KernelMemory, task: bigint): Promise<SavedRegisters>;
  /** Undefined unless `handler` is the scheduler's, and ordinary unwinding would go wrong there. */
  interruptedBy(memory: KernelMemory, handler: Activation): Promise<Interrupted | undefined>;
}

/** Where a kernel keeps its tasks. */
export interface TaskTable {
  /** The byte with which it may fill new stacks. */
  readonly stackFill: number;
  /** A word that it may put at the start of each stack. */
  readonly stackSentinel?: bigint;
  /** The task that each processor is running. Undefined before the scheduler has started. */
  currentTasks(memory: KernelMemory): Promise<(bigint | undefined)[]>;
  /** Undefined if that is no task. */
  nameOf(memory: KernelMemory, task: bigint): Promise<string | undefined>;
  survey(memory: KernelMemory): Promise<Survey>;
  /** By task, for those that wait. */
  waitsOf(memory: KernelMemory, tasks: readonly TaskRecord[]): Promise<Map<bigint, Wait>>;
  /** For a task whose record has no size. */
  findStackSize?(memory: KernelMemory, stackStart: bigint): Promise<number | undefined>;
}

/** An RTOS as one firmware has it. It holds nothing of the target's state. */
export interface Kernel {
  /** It throws if the ELF file tells too little. */
  table(): TaskTable;
  /** Undefined on a processor whose saved registers we cannot read. */
  readonly port: Port | undefined;
  /** Whether a task's stack ends with the function of that name. */
  isOutermost(name: string): boolean;
  /** Whether the function of that name runs before the first task, on a stack of its own. */
  startsScheduler(name: string): boolean;
}

/** The task that this core is running. */
export async function currentTask(table: TaskTable, memory: KernelMemory): Promise<bigint | undefined> {
  const tasks = await table.currentTasks(memory);
  return tasks[tasks.length > 1 ? await memory.processorNumber() : 0];
}
