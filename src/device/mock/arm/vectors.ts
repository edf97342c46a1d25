import { memoryAt } from './memory.js';
import type { Storage } from './storage.js';

const ERASED_WORD = 0xffffffff;

interface Vectors {
  readonly table: number;
  readonly stack: number;
  readonly entry: number;
}

function wordAt(storage: Storage, address: number): number {
  const offset = storage.offsetOf(address);
  return offset === undefined ? 0 : storage.read(offset, 4);
}

function vectorsAt(storage: Storage, table: number): Vectors {
  return { table, stack: wordAt(storage, table), entry: wordAt(storage, table + 4) };
}

/** Where firmware begins that was loaded behind the place of a boot loader. */
function* firstUsedSectors(storage: Storage): Generator<number> {
  for (const { start, size, sectorSize = size } of storage.memories.filter(({ kind }) => kind === 'flash')) {
    let sector = start;
    while (sector < start + size && wordAt(storage, sector) === ERASED_WORD) sector += sectorSize;
    if (sector < start + size) yield sector;
  }
}

/** The table to start from: the first that has a stack in RAM and an entry in memory. Else the core will fault. */
export function findVectors(storage: Storage, tables: readonly number[]): Vectors {
  const candidates = [...tables, ...firstUsedSectors(storage)].map((table) => vectorsAt(storage, table));
  const isSound = ({ stack, entry }: Vectors): boolean =>
    memoryAt(storage.memories, stack - 4)?.kind === 'ram' && entry % 2 === 1 && storage.offsetOf(entry) !== undefined;
  return candidates.find(isSound) ?? candidates[0] ?? vectorsAt(storage, 0);
}
