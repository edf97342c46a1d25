import { realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import { cortexM } from '../../arch/cortex-m.js';
import { riscv } from '../../arch/riscv.js';
import type { ElfKind, Note } from '../../backend/dump/core-file.js';
import { bytesAt, type Dump, type RegisterValues, type SavedCore } from '../../backend/dump/dump.js';
import { writeOwnCore } from '../../backend/dump/own-core.js';
import { threadNotes } from '../../backend/dump/threads.js';
import { DeviceError, plural, quote } from '../../common/errors.js';
import { replaceFile } from '../../common/files.js';
import { decodeWord, hex } from '../../common/words.js';
import { Machine } from '../../firmware/elf/elf.js';
import { fingerprintOf } from '../../firmware/elf/fingerprint.js';
import { endOf } from '../../firmware/image/pieces.js';
import type { Range } from '../../firmware/lookup.js';
import type { Core } from '../../target/core.js';
import { describeSaved, saveCore } from './core-state.js';
import { coresOfDump, examineCore, examineTasks } from './examine.js';
import { describeForGdb, isHiddenFromGdb, registersOfCore, registersOfFrame } from './gdb-threads.js';
import { heapsAndStacks, isPlainMemory, mappedRam, mayBeRam, writableSections } from './ranges.js';
import { BLOCK_BYTES, SavedMemory, unlessRefused } from './saved-memory.js';

const VTOR = 0xe000ed08n;

export interface DumpJob {
  /** All of one target. They are halted, and the caller holds the lock. */
  readonly cores: readonly Core[];
  /** Memory to save besides the RAM that is found. */
  readonly ranges?: readonly Range[];
  /** No RAM is looked for. */
  readonly isOnlyRanges?: boolean;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: (done: number, total: number) => void;
}

type Cores<T> = readonly [T, ...T[]];

function lengthOf({ low, high }: Range): number {
  return Number(high - low);
}

/** The first word of a Cortex-M's vector table. */
async function initialStackOf({ memory }: Core, { memory: system = [] }: SavedCore): Promise<bigint[]> {
  const table = bytesAt(system, VTOR, 4);
  return (table && (await unlessRefused(memory.readWords(decodeWord(table, memory.order), 1, 4)))) ?? [];
}

async function findHeapsAndStacks(core: Core, saved: SavedCore): Promise<Range[]> {
  const names = ['sp', 'msp', 'psp'].map((name) => core.registers.find(name)?.name ?? name);
  const pointers = names.flatMap((name) => saved.registers.get(name) || []);
  return heapsAndStacks(core, pointers, await initialStackOf(core, saved));
}

/** Runs what a user will run on the dump, and returns what GDB is to see as threads. */
async function examine(
  cores: readonly Core[],
  fetch: (range: Range) => Promise<unknown>,
  signal?: AbortSignal,
): Promise<RegisterValues[]> {
  const threads: RegisterValues[] = [];
  for (const core of cores) {
    const description = describeForGdb(core);
    const hidden = (await examineCore(core, fetch, signal)).filter(isHiddenFromGdb);
    // GDB opens on the first, which should be the code that crashed and not its handler.
    for (const frame of hidden) threads.push(await registersOfFrame(frame));
    if (description) threads.push(await registersOfCore(core, description));
  }
  for (const frame of await examineTasks(cores[0] as Core, fetch, signal)) threads.push(await registersOfFrame(frame));
  return threads;
}

function kindOf({ target: { architecture, byteOrder }, memory, firmware }: Core): ElfKind {
  const machine =
    architecture === cortexM ? Machine.arm : architecture === riscv ? Machine.riscv : firmware?.elf.machine;
  return { order: byteOrder, addressSize: memory.addressBits > 32 ? 8 : 4, machine: machine ?? 0 };
}

function notesForGdb(core: Core, all: readonly RegisterValues[]): Note[] {
  const description = describeForGdb(core);
  const threads = all.map((registers, index) => ({ id: BigInt(index + 1), signal: 0, registers }));
  return description ? threadNotes(kindOf(core), description, threads) : [];
}

/** Reads the ranges that were asked for, the RAM that is declared, and the heaps and stacks. */
async function saveRam(job: DumpJob, cores: Cores<Core>, saved: Cores<SavedCore>): Promise<SavedMemory> {
  const { ranges = [], isOnlyRanges, signal, onProgress } = job;
  const [{ target, memory: live, firmware }] = cores;
  const isRam = ({ low }: Range): boolean => !isOnlyRanges && mayBeRam(target, low);
  const mapped = mappedRam(target).filter(isRam);
  const declared = [...mapped, ...(firmware ? writableSections(firmware).filter(isRam) : [])];
  const guessed: Range[] = [];
  // A stub that maps the RAM leaves nothing to guess.
  if (mapped.length === 0 && !isOnlyRanges)
    for (const core of cores)
      guessed.push(...(await findHeapsAndStacks(core, saved[core.index] as SavedCore)).filter(isRam));
  const total = [...ranges, ...(mapped.length > 0 ? mapped : declared), ...guessed].reduce(
    (sum, range) => sum + lengthOf(range),
    0,
  );
  let done = 0;
  const memory = new SavedMemory(live, signal, (bytes) => {
    done = Math.min(done + bytes, total);
    onProgress?.(done, total);
  });
  // GDB sees the system registers of the first core.
  memory.add(saved[0].memory ?? []);
  for (const range of ranges) await memory.readAll(range);
  for (const range of declared)
    if (!(await memory.readWhatIsThere(range)) && !target.backend.saved)
      target.warn(
        `the dump lacks some of the ${plural(lengthOf(range), 'byte')} at ${hex(range.low)}, which cannot be read`,
      );
  for (const range of guessed) await memory.readWhatIsThere(range);
  if (declared.length + ranges.length === 0 && !isOnlyRanges)
    target.warn(
      'the stub does not say where the RAM is, so the dump has only the stack; give --elf, or name the ranges',
    );
  return memory;
}

/** A target's state as the bytes of an ELF core file, and the ranges of memory that it holds. */
export async function makeDump(job: DumpJob): Promise<{ bytes: Buffer; ranges: Range[] }> {
  const cores = job.cores as Cores<Core>;
  const [first] = cores;
  const { target, firmware } = first;
  await first.control.requireHalted();
  const saved: [SavedCore, ...SavedCore[]] = [await saveCore(first)];
  for (const core of cores.slice(1)) saved.push(await saveCore(core));
  const memory = await saveRam(job, cores, saved);
  const dump: Dump = {
    writer: 'pmemsh',
    description: describeSaved(first),
    byteOrder: target.byteOrder,
    cores: saved,
    memory: memory.pieces,
    cause: target.backend.saved?.cause,
    tasks: target.backend.saved?.tasks,
  };
  const fetch = fetcherFor(first, memory, job);
  const threads = await examine(coresOfDump(dump, cores, fetch), fetch, job.signal);
  const identity = firmware && { name: basename(firmware.elf.path), sha256: fingerprintOf(firmware.elf) };
  return {
    bytes: writeOwnCore(dump, kindOf(first), identity, notesForGdb(first, threads)),
    ranges: dump.memory.map((piece) => ({ low: piece.address, high: endOf(piece) })),
  };
}

/** A file that is there is replaced only by a whole dump. */
export async function saveDump(path: string, job: DumpJob): Promise<Range[]> {
  const firmware = job.cores[0]?.firmware;
  if (firmware && (await isSameFile(path, firmware.elf.path)))
    throw new DeviceError('FILE', `will not write a dump over the firmware ${quote(path)}; give another name`);
  let ranges: Range[] = [];
  // The file is opened first, so that a bad path does not cost the time to read the RAM.
  async function* contents(): AsyncGenerator<Buffer> {
    const made = await makeDump(job);
    ranges = made.ranges;
    yield made.bytes;
  }
  await replaceFile(path, contents());
  return ranges;
}

/** Takes whole blocks, so that a structure whose one field is needed is saved with the others. */
function fetcherFor({ target }: Core, memory: SavedMemory, { isOnlyRanges }: DumpJob): (range: Range) => Promise<void> {
  return async ({ low, high }) => {
    if (isOnlyRanges || !isPlainMemory(target, low)) return;
    const blocks = { low: low & -BLOCK_BYTES, high: (high + BLOCK_BYTES - 1n) & -BLOCK_BYTES };
    if (!(await memory.readWhatIsThere(blocks))) await memory.readWhatIsThere({ low, high });
  };
}

async function isSameFile(one: string, other: string): Promise<boolean> {
  const [first, second] = await Promise.all([one, other].map((path) => realpath(path).catch(() => undefined)));
  return first !== undefined && first === second;
}
