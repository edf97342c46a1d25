export interface Range {
  readonly start: number;
  readonly size: number;
}

export function holds({ start, size }: Range, address: number): boolean {
  return address >= start && address < start + size;
}

/** A stretch of plain memory. Its start and its size are multiples of 4, so an aligned access is all in or all out. */
export interface Memory extends Range {
  readonly kind: 'ram' | 'flash' | 'rom';
  /** Of flash. Sectors of several sizes make several memories. */
  readonly sectorSize?: number;
  /** The address at which the same bytes are in an earlier memory. */
  readonly mirrorOf?: number;
}

export function memoryAt<T extends Range>(memories: readonly T[], address: number): T | undefined {
  for (let index = 0; index < memories.length; index++) {
    const memory = memories[index] as T;
    if (address >= memory.start && address - memory.start < memory.size) return memory;
  }
  return undefined;
}

/** The part of a word that an access of `size` bytes at `address` sees. */
export function laneOf(word: number, address: number, size: number): number {
  return size === 4 ? word >>> 0 : (word >>> (8 * (address & 3))) & ((1 << (8 * size)) - 1);
}

/** The bits of that part. */
export function laneMask(address: number, size: number): number {
  return size === 4 ? -1 : ((1 << (8 * size)) - 1) << (8 * (address & 3));
}

/** The word with that part replaced. */
export function withLane(word: number, address: number, size: number, value: number): number {
  const shift = 8 * (address & 3);
  const mask = laneMask(address, size);
  return ((word & ~mask) | ((value << shift) & mask)) >>> 0;
}

export function wordAddress(address: number): number {
  return address - (address & 3);
}
