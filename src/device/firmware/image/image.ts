import { hex } from '../../common/words.js';
import type { Elf } from '../elf/elf.js';
import { order } from '../lookup.js';
import type { Board } from './boards.js';
import { endOf, holds, join, type Piece } from './pieces.js';

/** What a file would put into a target's memory. */
export interface Image {
  /** In order, neither touching nor overlapping. */
  readonly pieces: readonly Piece[];
  /** Where the file says that the program starts. */
  readonly entry?: bigint | undefined;
  readonly elf?: Elf;
  /** What it is for, if the file says. */
  readonly board?: Board | undefined;
  /** The names of files that come with it, for the board's file system. */
  readonly files?: readonly string[] | undefined;
}

export interface ImageRecord extends Piece {
  /** Such as `line 12`. */
  readonly origin: string;
  readonly board?: Board | undefined;
}

/** A file's records as they are checked, and then its entry point. */
export type Records = Generator<ImageRecord, bigint | undefined>;

/** What is wrong with a file. Whoever knows the file's name makes an error of it. */
export class Flaw extends Error {
  constructor(
    problem: string,
    readonly advice = 'build or fetch the file again',
  ) {
    super(problem);
  }
}

/** The most boards that one file may have images for. */
const MAX_BOARDS = 256;

/** In order, and joined where they touch. `clash` is the first address that two of them have. */
export function arrange(pieces: Iterable<Piece>): { pieces: Piece[]; clash: bigint | undefined } {
  const runs = join(pieces).sort((a, b) => order(a.address, b.address));
  const clash = runs.find(({ address }, at) => at > 0 && address < endOf(runs[at - 1] as Piece))?.address;
  return { pieces: join(runs), clash };
}

function overlap(records: Records, board: Board | undefined, address: bigint): Flaw {
  const origins: string[] = [];
  for (const record of records)
    if (record.board?.name === board?.name && holds(record, address) && origins.push(record.origin) === 2) break;
  return new Flaw(`${origins.join(' and ')} overlap at ${hex(address)}`, 'check how the image was linked or merged');
}

/**
 * One image for each board that the records have bytes for. `read` is called again if there is an overlap to name, so
 * that no record's origin has to be kept.
 */
export function assemble(read: () => Records): Image[] {
  let entry: bigint | undefined;
  function* all(): Generator<ImageRecord> {
    entry = yield* read();
  }
  const groups = new Map<string | undefined, { board: Board | undefined; pieces: Piece[] }>();
  for (const { address, bytes, board } of all()) {
    if (bytes.length === 0) continue;
    if (!groups.has(board?.name) && groups.set(board?.name, { board, pieces: [] }).size > MAX_BOARDS)
      throw new Flaw(`it has images for over ${MAX_BOARDS} boards`);
    groups.get(board?.name)?.pieces.push({ address, bytes });
  }
  return [...groups.values()].map(({ board, pieces: unordered }) => {
    const { pieces, clash } = arrange(unordered);
    if (clash !== undefined) throw overlap(read(), board, clash);
    return { pieces, board, entry: groups.size === 1 ? entry : undefined };
  });
}
