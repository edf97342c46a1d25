import { DeviceError, quote } from '../../../common/errors.js';
import type { Type } from '../../../firmware/types.js';
import { type Field, fieldOf } from '../fields.js';
import type { Statics } from '../statics.js';

/** Most fields are there only with some option. */
export interface ThreadFields {
  readonly state: Field;
  readonly priority: Field;
  readonly pendedOn: Field | undefined;
  /** Null unless a timeout is set. */
  readonly timeout: Field | undefined;
  readonly stackPointer: Field | undefined;
  /** The head of the list of threads that wait for this one to end. */
  readonly joiners: Field | undefined;
  readonly next: Field | undefined;
  readonly name: Field | undefined;
  readonly stackStart: Field | undefined;
  readonly stackSize: Field | undefined;
}

export interface Layout {
  /** Of `_kernel`. */
  readonly address: bigint;
  /** For each processor, within `_kernel`. */
  readonly cpus: readonly { readonly current: Field; readonly interruptStack: Field | undefined }[];
  /** The first of all threads, with CONFIG_THREAD_MONITOR. */
  readonly threads: Field | undefined;
  readonly threadType: Type;
  readonly thread: ThreadFields;
}

export function readLayout(statics: Statics): Layout {
  const lacking = (what: string): never => {
    const file = quote(statics.firmware.elf.path);
    throw new DeviceError('FILE', `the Zephyr in ${file} lacks ${what}; give the zephyr.elf that the build made`);
  };
  const kernel = statics.named('_kernel');
  const cpus = fieldOf(kernel?.type, 'cpus');
  if (!kernel || cpus?.type?.kind !== 'array') return lacking('debug information');
  const { element: cpu, count = 1 } = cpus.type;
  const [current, interruptStack] = [fieldOf(cpu, 'current'), fieldOf(cpu, 'irq_stack')];
  if (current?.type?.kind !== 'pointer') return lacking('the member current');
  const threadType = current.type.target();
  const field = (...paths: string[]): Field | undefined => fieldOf(threadType, ...paths);
  const ofCpu = (index: number, { offset, size }: Field): Field => ({
    offset: cpus.offset + index * cpu.size + offset,
    size,
  });
  return {
    address: kernel.address,
    cpus: Array.from({ length: count }, (_, index) => ({
      current: ofCpu(index, current),
      interruptStack: interruptStack && ofCpu(index, interruptStack),
    })),
    threads: fieldOf(kernel.type, 'threads'),
    threadType,
    thread: {
      state: field('base.thread_state') ?? lacking('the member thread_state'),
      priority: field('base.prio') ?? lacking('the member prio'),
      pendedOn: field('base.pended_on'),
      timeout: field('base.timeout.node.next'),
      stackPointer: field('callee_saved.psp', 'callee_saved.sp'),
      joiners: field('join_queue.waitq.head', 'base.join_waiters.waitq.head'),
      next: field('next_thread'),
      name: field('name'),
      stackStart: field('stack_info.start'),
      stackSize: field('stack_info.size'),
    },
  };
}
