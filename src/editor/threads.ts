import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DeviceError, isDeviceError, printable } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import { withReadAhead } from '../device/debug/read-ahead.js';
import { findKernel } from '../device/debug/rtos/find-kernel.js';
import { Tasks } from '../device/debug/rtos/tasks.js';
import { backtrace, type Frame, framesOf, type LiveFrame, stackOf } from '../device/debug/stack/backtrace.js';
import { hardwareReturnStack } from '../device/debug/stack/return-stack.js';
import type { Stack } from '../device/debug/stack/unwind.js';
import { Scope } from '../device/debug/variables/scope.js';
import type { Core } from '../device/target/core.js';
import { NOTHING_SELECTED } from '../device/target/selection.js';
import type { Handlers } from './client.js';
import type { Debuggee } from './debuggee.js';
import { Handles } from './handles.js';
import { sourceOf } from './sources.js';

/** A core with whatever it is running, or a task that is switched out. */
export interface Thread {
  readonly core: Core;
  readonly task?: bigint;
}

export interface FramePosition {
  readonly thread: Thread;
  readonly level: number;
}

/** A thread's frames, as far as they have been asked for. */
interface Unwinding {
  readonly frames: (Frame | LiveFrame)[];
  readonly stack?: Stack;
  rest?: AsyncIterator<LiveFrame> | undefined;
}

export function threadIdOf({ index }: Core): number {
  return index + 1;
}

async function unwind({ core, task }: Thread): Promise<Unwinding> {
  if (await hardwareReturnStack(core.registers)) return { frames: [...(await backtrace(core)).frames] };
  if (!core.firmware) return { frames: [{ pc: await core.pc(), pause: 'halted', isInlined: false }] };
  const tasks = task === undefined ? undefined : await Tasks.of(core);
  const stack = await (tasks ? tasks.stackOf(await tasks.find(hex(task ?? 0n))) : stackOf(core));
  return { frames: [], stack, rest: framesOf(stack) };
}

/** Cores and tasks as the editor's threads, and their stacks. Nothing is read twice at one stop. */
export class Threads {
  /** A thread's id is its index and one. A task keeps its own from stop to stop. */
  private readonly known: Thread[];
  private listed: Dap.Thread[] | undefined;
  private readonly unwindings = new Map<Thread, Unwinding>();
  private readonly frames = new Handles<FramePosition>('frame');

  readonly handlers: Handlers = {
    threads: async () => ({ threads: await this.list() }),
    stackTrace: (args: Dap.StackTraceArguments) => this.stackTrace(args),
    source: ({ source }: Dap.SourceArguments) => {
      throw new DeviceError('FILE', `cannot find ${source?.name}; put the sources beside the ELF file, or set "cwd"`);
    },
  };

  constructor(private readonly debuggee: Debuggee) {
    this.known = debuggee.cores.map((core) => ({ core }));
    const forget = (): void => {
      this.listed = undefined;
      this.unwindings.clear();
    };
    debuggee.events.on('changed', forget).on('moved', () => {
      forget();
      this.frames.clear();
    });
  }

  thread(id: number): Thread {
    const thread = this.known[id - 1];
    if (thread) return thread;
    throw new DeviceError('USAGE', `there is no thread ${id}; ask for the threads again`);
  }

  frame(id: number): FramePosition {
    return this.frames.get(id);
  }

  /** The caller holds the lock. */
  async scopeOf({ thread, level }: FramePosition): Promise<Scope> {
    const { frames, stack } = await this.unwindTo(thread, level + 1);
    const frame = frames[level];
    return stack && frame && 'activation' in frame ? Scope.ofFrame(stack, frame) : Scope.statics(thread.core);
  }

  /** Makes it the frame that commands look at. The caller holds the lock. */
  async select({ thread: { core, task }, level }: FramePosition): Promise<void> {
    core.control.select(NOTHING_SELECTED);
    if (task !== undefined) {
      const tasks = await Tasks.of(core);
      await tasks.select(await tasks.find(hex(task)));
    }
    core.control.select({ ...core.control.selection, frame: level });
  }

  private async list(): Promise<Dap.Thread[]> {
    const { debuggee } = this;
    const { cores, firstCore } = debuggee;
    const plain = cores.map((core) => ({ id: threadIdOf(core), name: `core ${debuggee.session.numberOf(core)}` }));
    const hasKernel = firstCore.firmware && (await findKernel(firstCore.firmware));
    if (!hasKernel || debuggee.signal.aborted) return plain;
    const survey = async (): Promise<Dap.Thread[]> => {
      if (firstCore.control.isHalted) this.listed ??= await withReadAhead(firstCore, () => this.withTasks(plain));
      return this.listed ?? plain;
    };
    return debuggee.run(firstCore, 'tasks', 'nothing', survey).catch((error: unknown) => {
      // Until start-up code has cleared them, the kernel's variables hold anything.
      if (isDeviceError(error)) return plain;
      throw error;
    });
  }

  /** The task that a core is running is that core's thread, so a step stays in one thread. */
  private async withTasks(plain: readonly Dap.Thread[]): Promise<Dap.Thread[]> {
    const { cores, firstCore } = this.debuggee;
    const { tasks } = await (await Tasks.of(firstCore)).survey();
    const running: (bigint | undefined)[] = [];
    for (const core of cores) running.push(await (await Tasks.of(core)).current());
    const threads = plain.map(({ id, name }, index) => {
      const task = tasks.find((each) => each.id === running[index]);
      return { id, name: task ? `${printable(task.name)} (running on ${name})` : name };
    });
    for (const { id: task, name, state } of tasks.filter(({ id }) => !running.includes(id))) {
      const id = this.known.findIndex((each) => each.task === task) + 1 || this.known.push({ core: firstCore, task });
      threads.push({ id, name: `${printable(name) || hex(task)} (${state})` });
    }
    return threads;
  }

  private async unwindTo(thread: Thread, count: number): Promise<Unwinding> {
    const unwinding = this.unwindings.get(thread) ?? (await unwind(thread));
    this.unwindings.set(thread, unwinding);
    while (unwinding.rest && unwinding.frames.length < count) {
      const { done, value } = await unwinding.rest.next();
      if (done) unwinding.rest = undefined;
      else unwinding.frames.push(value);
    }
    return unwinding;
  }

  private stackTrace({
    threadId,
    startFrame = 0,
    levels,
  }: Dap.StackTraceArguments): Promise<Dap.StackTraceResponse['body']> {
    const { debuggee } = this;
    const { client } = debuggee;
    const thread = this.thread(threadId);
    const end = levels ? startFrame + levels : Infinity;
    return debuggee.run(thread.core, 'bt', 'halted', async () => {
      const { frames, rest, stack } = await withReadAhead(thread.core, () => this.unwindTo(thread, end));
      const stackFrames = frames.slice(startFrame, end).map(
        (frame, index): Dap.StackFrame => ({
          id: this.frames.add({ thread, level: startFrame + index }),
          name: printable(frame.function ?? hex(frame.pc)),
          line: 0,
          column: frame.line ? client.firstColumn : 0,
          instructionPointerReference: hex(frame.pc),
          ...sourceOf(client, thread.core, frame),
        }),
      );
      const problem = rest ? undefined : stack?.problem;
      if (problem && startFrame <= frames.length && frames.length < end) {
        const id = this.frames.add({ thread, level: frames.length });
        stackFrames.push({ id, name: `no further: ${problem.message}`, line: 0, column: 0, presentationHint: 'label' });
      }
      return { stackFrames, totalFrames: rest ? undefined : frames.length + (problem ? 1 : 0) };
    });
  }
}
