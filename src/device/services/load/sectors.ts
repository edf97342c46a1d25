import { DeviceError, isDeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { endOf, join, type Piece, sizeOf } from '../../firmware/image/pieces.js';
import { matchesByCrc } from './compare.js';
import { type Job, stage } from './job.js';
import type { Sector } from './plan.js';

// What is found out about flash before any of it is erased.

/** What nearly all flash erases to. */
const BLANK = 0xff;

export function isBlank({ bytes }: Piece): boolean {
  return bytes.every((byte) => byte === BLANK);
}

export function piecesIn(sectors: readonly Sector[]): Piece[] {
  return join(sectors.flatMap(({ pieces }) => pieces));
}

/** Those that are not known to match. Asking about groups first finds one changed sector of n in 2√n packets. */
export async function outdated(job: Job, sectors: readonly Sector[]): Promise<Sector[]> {
  const groupSize = Math.ceil(Math.sqrt(sectors.length));
  const advance = stage(job, 'comparing', sizeOf(piecesIn(sectors)));
  const found: Sector[] = [];
  for (let at = 0; at < sectors.length; at += groupSize) {
    const group = sectors.slice(at, at + groupSize);
    const pieces = piecesIn(group);
    if (!(await matchesByCrc(job, pieces)))
      for (const sector of group)
        if (group.length === 1 || !(await matchesByCrc(job, sector.pieces))) found.push(sector);
    advance(sizeOf(pieces));
  }
  return found;
}

/** A sector, with all that it is to hold. */
export interface FilledSector extends Sector, Piece {
  /** What it holds now outside the image, where that is not blank. */
  readonly kept: readonly Piece[];
}

/** Fills in what the target has at a gap. */
async function readGap(job: Job, gap: Piece): Promise<void> {
  if (await matchesByCrc(job, [gap])) return;
  try {
    gap.bytes.set(await job.core.memory.read(gap.address, gap.bytes.length, job.signal));
  } catch (error) {
    if (!isDeviceError(error, 'MEMORY')) throw error;
    // Flash with ECC may be unreadable while it is erased.
    if (job.isForced) return;
    throw new DeviceError(
      'MEMORY',
      `cannot read the flash at ${hex(gap.address)}, which shares a sector with the image; give -force to erase it unread`,
    );
  }
}

export async function fill(job: Job, sectors: readonly Sector[]): Promise<FilledSector[]> {
  const total = sectors.reduce((sum, { size, pieces }) => sum + size - sizeOf(pieces), 0);
  const advance = stage(job, 'reading', total);
  const filled: FilledSector[] = [];
  for (const sector of sectors) {
    const { address, size, pieces } = sector;
    const bytes = Buffer.alloc(size, BLANK);
    const offsetOf = (at: bigint): number => Number(at - address);
    for (const piece of pieces) bytes.set(piece.bytes, offsetOf(piece.address));
    const gaps = [address, ...pieces.map(endOf)]
      .map((from, at) => ({
        address: from,
        bytes: bytes.subarray(offsetOf(from), pieces[at] && offsetOf(pieces[at].address)),
      }))
      .filter((gap) => gap.bytes.length > 0);
    for (const gap of gaps) {
      await readGap(job, gap);
      advance(gap.bytes.length);
    }
    filled.push({ ...sector, bytes, kept: gaps.filter((gap) => !isBlank(gap)) });
  }
  return filled;
}
