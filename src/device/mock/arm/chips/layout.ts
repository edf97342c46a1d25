import type { Elf } from '../../../firmware/elf/elf.js';
import { holds, type Range } from '../memory.js';
import type { Chip } from './chip.js';

const KIB = 1024;
/** Where the architecture puts RAM. Below that is code. */
export const RAM_START = 0x20000000;
/** Addresses that lie further apart are taken to be in different memories. */
const WIDEST_GAP = 1024 * KIB;
const MEMORY_ALIGNMENT = 64 * KIB;
const SMALLEST_FLASH = 256 * KIB;
const VECTOR_SECTION = /^\.(?:isr_?vectors?|vectors?(?:_table)?|intvec|interrupts)$/i;

/** An ELF file, and the bytes that it stores in the target. */
export interface Program {
  readonly elf: Elf;
  readonly image: Chip['image'];
}

/** By its section's name, or else at the start of the image. */
export function vectorTablesOf({ elf, image }: Program): number[] {
  const named = elf.sections.filter(({ name, hasBytes, size }) => hasBytes && size >= 8 && VECTOR_SECTION.test(name));
  const addresses = [...named.map(({ address }) => Number(address)), Math.min(...image.map(({ address }) => address))];
  return addresses.filter((address) => address % 4 === 0);
}

/** Memories that hold the ranges. Each begins at a round address, and its size is a power of two. */
function memoriesAround(ranges: readonly Range[], smallest: number): Range[] {
  const memories: Range[] = [];
  for (const range of ranges.toSorted((one, other) => one.start - other.start)) {
    const last = memories.at(-1);
    const joined = last && range.start < last.start + last.size + WIDEST_GAP ? memories.pop() : undefined;
    const start = joined?.start ?? range.start - (range.start % MEMORY_ALIGNMENT);
    const needed = Math.max(range.start + range.size - start, joined?.size ?? smallest);
    memories.push({ start, size: 2 ** Math.ceil(Math.log2(needed)) });
  }
  return memories;
}

/** What the firmware has variables in, and what is below its first stack pointer. */
function rangesInRam({ elf, image }: Program, table: number): Range[] {
  const ranges = elf.segments
    .map(({ address, memorySize, isWritable }) => ({ start: Number(address), size: memorySize, isWritable }))
    .filter((range) => range.size > 0 && (range.start >= RAM_START || (range.isWritable && !holds(range, table))));
  const piece = image.find(({ address, bytes }) => table >= address && table + 4 <= address + bytes.length);
  const stackTop = piece?.bytes.readUint32LE(table - piece.address) ?? 0;
  const isPlausible = stackTop > RAM_START / 2 && stackTop <= 2 * RAM_START && stackTop % 4 === 0;
  const stack = isPlausible ? [{ start: stackTop - 4, size: 4 }] : [];
  // A stack that begins just above the start of RAM may grow down to there.
  const bottom = holds({ start: RAM_START + 4, size: WIDEST_GAP }, stackTop) ? [{ start: RAM_START, size: 4 }] : [];
  return [...ranges, ...stack, ...bottom];
}

/** What RAM the firmware expects. */
export function ramOf(program: Program, table: number): Range[] {
  return memoriesAround(rangesInRam(program, table), KIB);
}

/** How far into the RAM at the usual place the firmware reaches. */
export function ramUsedBy(program: Program): number {
  const ranges = rangesInRam(program, vectorTablesOf(program)[0] ?? 0);
  const usual = ranges.filter(({ start }) => holds({ start: RAM_START, size: WIDEST_GAP }, start));
  return Math.max(0, ...usual.map(({ start, size }) => start + size - RAM_START));
}

/** Flash for all of the image that is not in RAM, with room to grow. */
export function flashOf({ image }: Program, ram: readonly Range[]): Range[] {
  const stored = image.filter(({ address }) => !ram.some((range) => holds(range, address)));
  const ranges = stored.map(({ address, bytes }) => ({ start: address, size: bytes.length }));
  return memoriesAround(ranges, SMALLEST_FLASH).map(({ start, size }) => {
    const room = ram.map((range) => range.start - start).filter((distance) => distance > 0);
    return { start, size: Math.min(size, ...room) };
  });
}
