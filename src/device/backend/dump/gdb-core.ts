// What GDB's `gcore` writes.
import { hex } from '../../common/words.js';
import type { Elf } from '../../firmware/elf/elf.js';
import type { Piece } from '../../firmware/image/pieces.js';
import { Signal } from '../stop-event.js';
import type { CoreFile } from './core-file.js';
import { bytesAt, type Dump, type DumpSource, MAX_CORES, type SavedCore } from './dump.js';
import { readThreads, type Thread } from './threads.js';

/** From Linux's numbers, which a core file has, to GDB's. */
const FAULTS = new Map<number, number>([
  [4, Signal.illegal],
  [6, Signal.abort],
  [7, Signal.bus],
  [8, Signal.arithmetic],
  [11, Signal.segment],
]);
/** Programming tools patch a checksum or a hash into an image. */
const MAX_PATCHED_BYTES = 8;

/** GDB saves the code too. */
function compareCode(memory: readonly Piece[], elf: Elf): string | undefined {
  for (const section of elf.sections) {
    const saved = section.isExecutable && !section.isWritable && bytesAt(memory, section.address, section.size);
    if (!saved) continue;
    const differing = elf.contents(section).bytes.filter((byte, at) => at < saved.length && byte !== saved[at]);
    if (differing.length > MAX_PATCHED_BYTES)
      return `${differing.length} bytes of the code at ${hex(section.address)} differ`;
  }
  return undefined;
}

function coreOf({ registers, signal: number }: Thread): SavedCore {
  const signal = FAULTS.get(number);
  return { registers, stop: signal === undefined ? undefined : { reason: 'fault', pc: registers.get('pc'), signal } };
}

export function readGdbCore({ path, firmware }: DumpSource, file: CoreFile): Dump {
  const { description, threads } = readThreads(path, file);
  return {
    writer: 'gdb',
    description,
    byteOrder: file.order,
    cores: [coreOf(threads[0]), ...threads.slice(1, MAX_CORES).map(coreOf)],
    memory: file.memory,
    mismatch: firmware && compareCode(file.memory, firmware.elf),
  };
}
