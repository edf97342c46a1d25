import { type MemoryRegion, regionAt } from '../../backend/memory-map.js';
import { DeviceError, plural } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { type Piece, slice } from '../../firmware/image/pieces.js';

/** Smaller blocks are taken several at a time. */
const MIN_SECTOR_BYTES = 64;
const MAX_SECTOR_BYTES = 2 ** 24;
const MAX_REGIONS_SHOWN = 6;

/** What flash is erased in. */
export interface Sector {
  readonly region: MemoryRegion;
  readonly address: bigint;
  readonly size: number;
  /** The parts of the image that lie in it, in order. */
  readonly pieces: Piece[];
}

export interface Plan {
  readonly sectors: readonly Sector[];
  /** What is written like any other memory. */
  readonly plain: readonly Piece[];
}

function sectorAt(region: MemoryRegion, address: bigint): Sector {
  const { start, length, blockSize = Number(length) } = region;
  if (blockSize > MAX_SECTOR_BYTES)
    throw new DeviceError(
      'UNSUPPORTED',
      `the stub erases the flash at ${hex(start)} in blocks of over ${MAX_SECTOR_BYTES} bytes; mend its memory map`,
    );
  const size = Math.ceil(MIN_SECTOR_BYTES / blockSize) * blockSize;
  const first = address - ((address - start) % BigInt(size));
  return { region, address: first, size: Math.min(size, Number(start + length - first)), pieces: [] };
}

function misplaced({ address, bytes }: Piece, region: MemoryRegion | undefined, map: readonly MemoryRegion[]): Error {
  const writable = map.filter(({ type }) => type === 'flash' || type === 'ram');
  const shown = writable
    .slice(0, MAX_REGIONS_SHOWN)
    .map(({ type, start, length }) => `${type} ${hex(start)}+${hex(length)}`);
  const where = region ? 'in ROM' : `outside the target's memory (${shown.join(', ')})`;
  return new DeviceError(
    'MEMORY',
    `the image has ${plural(bytes.length, 'byte')} at ${hex(address)}, ${where}; check that it is built for this chip, or give -force`,
  );
}

/** Shares an image out by the stub's memory map, if there is one. */
export function planLoad(pieces: readonly Piece[], map: readonly MemoryRegion[], isForced: boolean): Plan {
  const sectors: Sector[] = [];
  const plain: Piece[] = [];
  const edges = map.flatMap(({ start, length }) => [start, start + length]);
  for (const whole of pieces)
    for (let rest = whole; rest.bytes.length > 0; ) {
      const { address } = rest;
      const region = regionAt(map, address);
      const sector = region?.type === 'flash' ? sectorAt(region, address) : undefined;
      const limits = sector ? [sector.address + BigInt(sector.size)] : edges.filter((edge) => edge > address);
      const size = limits.reduce((least, limit) => Math.min(least, Number(limit - address)), rest.bytes.length);
      const piece = slice(rest, 0, size);
      rest = slice(rest, size);
      if (sector) {
        if (sectors.at(-1)?.address !== sector.address) sectors.push(sector);
        sectors.at(-1)?.pieces.push(piece);
      } else if (map.length === 0 || region?.type === 'ram' || isForced) plain.push(piece);
      else throw misplaced(piece, region, map);
    }
  return { sectors, plain };
}
