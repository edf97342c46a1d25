import { MAX_DUMP_BYTES } from '../../backend/dump/dump.js';
import { DeviceError, isDeviceError } from '../../common/errors.js';
import { endOf, join, type Piece, sizeOf } from '../../firmware/image/pieces.js';
import { order, type Range } from '../../firmware/lookup.js';
import type { Memory } from '../../target/memory.js';

/** The step in which the edge of readable memory is found. */
export const BLOCK_BYTES = 256n;
/** After this many unreadable blocks in a row, the rest of a range is given up. */
const MAX_REFUSED_BLOCKS = 8;

/** Undefined if the target refuses. */
export function unlessRefused<T>(read: Promise<T>): Promise<T | undefined> {
  return read.catch((error: unknown) => {
    if (isDeviceError(error, 'MEMORY')) return undefined;
    throw error;
  });
}

/** The memory that has been read for a dump. No byte is read twice. */
export class SavedMemory {
  /** In order of address, and with neighbours joined. The array stays the same one as it grows. */
  readonly pieces: Piece[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly signal: AbortSignal | undefined,
    private readonly onRead: (bytes: number) => void,
  ) {}

  add(pieces: readonly Piece[]): void {
    const all = [...this.pieces, ...pieces].sort((one, other) => order(one.address, other.address));
    this.pieces.splice(0, this.pieces.length, ...join(all));
  }

  /** It is an error if any of it cannot be read. */
  async readAll(range: Range): Promise<void> {
    for (const gap of this.gapsIn(range)) {
      const pieces: Piece[] = [];
      await this.readInto(pieces, gap);
      this.add(pieces);
    }
  }

  /** Returns whether all of it could be read. */
  async readWhatIsThere(range: Range): Promise<boolean> {
    for (const { low, high } of this.gapsIn(range)) {
      const pieces: Piece[] = [];
      const read = async (from: bigint, to: bigint): Promise<bigint> => {
        const count = pieces.length;
        await unlessRefused(this.readInto(pieces, { low: from, high: to }));
        return pieces.length > count ? endOf(pieces.at(-1) as Piece) : from;
      };
      for (let at = await read(low, high), refused = 0; at < high && refused < MAX_REFUSED_BLOCKS; ) {
        // A request is refused whole, although only its last byte may be missing.
        const boundary = (at | (BLOCK_BYTES - 1n)) + 1n;
        const end = boundary < high ? boundary : high;
        refused = (await read(at, end)) === end ? 0 : refused + 1;
        at = refused === 0 ? await read(end, high) : end;
      }
      this.add(pieces);
    }
    return this.gapsIn(range).length === 0;
  }

  private async readInto(pieces: Piece[], { low, high }: Range): Promise<void> {
    if (sizeOf(this.pieces) + Number(high - low) > MAX_DUMP_BYTES)
      throw new DeviceError(
        'USAGE',
        `a dump holds at most ${MAX_DUMP_BYTES / 2 ** 20} MiB; name smaller ranges, with -only`,
      );
    let address = low;
    for await (const bytes of this.memory.chunks(low, Number(high - low), this.signal)) {
      pieces.push({ address, bytes });
      address += BigInt(bytes.length);
      this.onRead(bytes.length);
    }
  }

  private gapsIn({ low, high }: Range): Range[] {
    const gaps: Range[] = [];
    let at = low;
    for (const piece of this.pieces) {
      if (piece.address >= high) break;
      if (piece.address > at) gaps.push({ low: at, high: piece.address });
      if (endOf(piece) > at) at = endOf(piece);
    }
    return at < high ? [...gaps, { low: at, high }] : gaps;
  }
}
