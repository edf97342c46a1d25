// Looks at a dump as a user will, while it is still being saved. Memory that this needs and the dump lacks is fetched
// from the target, so `bt`, `tasks` and `fault` give what they gave live, wherever the stacks are.
import type { Backend, CoreAccess } from '../../backend/backend.js';
import type { Dump } from '../../backend/dump/dump.js';
import { DumpBackend } from '../../backend/dump/dump-backend.js';
import { Refusal } from '../../backend/refusal.js';
import { isDeviceError } from '../../common/errors.js';
import { Lock } from '../../common/lock.js';
import { explainFault } from '../../debug/fault/explain.js';
import { Tasks } from '../../debug/rtos/tasks.js';
import type { Activation } from '../../debug/stack/activation.js';
import { stackOf } from '../../debug/stack/backtrace.js';
import type { Stack } from '../../debug/stack/unwind.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import type { Range } from '../../firmware/lookup.js';
import { Core } from '../../target/core.js';
import { Target } from '../../target/target.js';

/** A larger one comes from a wild frame pointer. */
const MAX_FRAME_BYTES = 2n ** 16n;

/** Adds what it can of a range to the dump. */
type Fetch = (range: Range) => Promise<unknown>;

/** A crashed system may not give up everything, and is saved all the same. */
export async function ifKnown<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unavailable || isDeviceError(error, 'MEMORY', 'STATE', 'UNSUPPORTED', 'USAGE', 'FILE'))
      return undefined;
    throw error;
  }
}

/** The cores of the dump, with the firmware of the live ones. */
export function coresOfDump(dump: Dump, live: readonly [Core, ...Core[]], fetch: Fetch): Core[] {
  const [{ target: original, firmware }] = live;
  const saved = new DumpBackend(() => dump);
  if (firmware) saved.useFirmware(firmware);
  const fetching = ({ memory, registers }: CoreAccess): CoreAccess => ({
    registers,
    memory: {
      ...memory,
      async read(address, length): Promise<Buffer | Refusal> {
        const bytes = await memory.read(address, length);
        if (!(bytes instanceof Refusal)) return bytes;
        await fetch({ low: address, high: address + BigInt(length) });
        return memory.read(address, length);
      },
    },
  });
  const [first, ...others] = saved.cores;
  const backend: Backend = { ...saved, cores: [fetching(first), ...others.map(fetching)], close: () => saved.close() };
  const ignore = (): undefined => undefined;
  const target = new Target({
    name: original.name,
    backend,
    byteOrder: undefined,
    clock: original.clock,
    lock: new Lock(),
    calls: { prepare: async () => undefined, catches: () => false, serve: async () => undefined },
    listener: { resumed: ignore, stopped: ignore, failed: () => false, warn: ignore, wasReset: ignore },
  });
  return backend.cores.map((access, index) =>
    Object.assign(new Core(target, access, index), { firmware: live[index]?.firmware }),
  );
}

/** Also fetches the whole of each frame, for its variables. */
async function unwind(stack: Stack, fetch: Fetch): Promise<Activation[]> {
  const frames: Activation[] = [];
  for await (const frame of stack) frames.push(frame);
  for (const frame of frames) {
    const range = await ifKnown(async () => ({ low: await frame.stackPointer(), high: await frame.cfa() }));
    if (range && range.low < range.high && range.high - range.low <= MAX_FRAME_BYTES) await fetch(range);
  }
  return frames;
}

/** Returns the frames of a core's own stack. */
export async function examineCore(core: Core, fetch: Fetch, signal: AbortSignal | undefined): Promise<Activation[]> {
  await ifKnown(() => explainFault(core, signal));
  return (await ifKnown(async () => unwind(await stackOf(core, signal), fetch))) ?? [];
}

/** Returns the innermost frame of each task that is switched out. */
export async function examineTasks(core: Core, fetch: Fetch, signal: AbortSignal | undefined): Promise<Activation[]> {
  const tasks = await ifKnown(() => Tasks.of(core, signal));
  const all = tasks && (await ifKnown(() => tasks.survey()))?.tasks;
  if (!tasks || !all) return [];
  await ifKnown(() => tasks.describe(all));
  const frames: Activation[] = [];
  for (const task of all) {
    const [innermost] = (await ifKnown(async () => unwind(await tasks.stackOf(task), fetch))) ?? [];
    if (innermost && innermost.pause !== 'halted') frames.push(innermost);
  }
  return frames;
}
