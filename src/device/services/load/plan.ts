import { type MemoryRegion, regionAt } from '../../backend/memory-map.js';
import { DeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { type Piece, slice } from '../../firmware/image/pieces.js';
import { describePiece, type Settings } from './vendor-data.js';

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

function misplaced(
  piece: Piece,
  region: MemoryRegion | undefined,
  map: readonly MemoryRegion[],
  settings: Settings,
): Error {
  const writable = map.filter(({ type }) => type === 'flash' || type === 'ram');
  const shown = writable
    .slice(0, MAX_REGIONS_SHOWN)
    .map(({ type, start, length }) => `${type} ${hex(start)}+${hex(length)}`);
  const where = region ? 'in ROM' : `outside the target's memory (${shown.join(', ')})`;
  const advice = settings.has(piece.address)
    ? 'give -force to load the rest and try these too'
    : 'check that it is built for this chip, or give -force';
  return new DeviceError('MEMORY', `the image has ${describePiece(piece, settings)}, ${where}; ${advice}`);
}

/** Cuts a piece where the regions of the map begin and end. */
export function cutAtEdges(piece: Piece, map: readonly MemoryRegion[]): Piece[] {
  const offsets = map
    .flatMap(({ start, length }) => [start, start + length])
    .map((edge) => Number(edge - piece.address))
    .filter((offset) => offset > 0 && offset < piece.bytes.length);
  const starts = [...new Set([0, ...offsets])].sort((one, other) => one - other);
  return starts.map((from, at) => slice(piece, from, starts[at + 1]));
}

/** Shares an image out by the stub's memory map, if there is one. */
export function planLoad(
  pieces: readonly Piece[],
  map: readonly MemoryRegion[],
  isForced: boolean,
  settings: Settings,
): Plan {
  const sectors: Sector[] = [];
  const plain: Piece[] = [];
  for (const piece of pieces.flatMap((whole) => cutAtEdges(whole, map))) {
    const region = regionAt(map, piece.address);
    if (region?.type === 'flash')
      for (let rest = piece; rest.bytes.length > 0; ) {
        const sector = sectorAt(region, rest.address);
        const size = Number(sector.address - rest.address) + sector.size;
        if (sectors.at(-1)?.address !== sector.address) sectors.push(sector);
        sectors.at(-1)?.pieces.push(slice(rest, 0, size));
        rest = slice(rest, size);
      }
    else if (map.length === 0 || region?.type === 'ram' || isForced) plain.push(piece);
    else throw misplaced(piece, region, map, settings);
  }
  return { sectors, plain };
}
