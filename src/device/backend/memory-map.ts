export interface MemoryRegion {
  /** `ram`, `rom` or `flash`. */
  readonly type: string;
  readonly start: bigint;
  readonly length: bigint;
  /** The size of a flash sector. */
  readonly blockSize: number | undefined;
}

/** Flash wins where regions overlap. */
export function regionAt(map: readonly MemoryRegion[], address: bigint): MemoryRegion | undefined {
  const here = map.filter(({ start, length }) => start <= address && address < start + length);
  return here.find(({ type }) => type === 'flash') ?? here[0];
}
