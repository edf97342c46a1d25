import { crcOf } from '../../common/crc.js';
import { hex } from '../../common/words.js';
import { cut, type Piece, sizeOf, slice } from '../../firmware/image/pieces.js';
import { type Job, stage } from './job.js';
import { acceptedForms } from './vector-checksum.js';

/** A probe reads this in about a second, so Ctrl-C and the progress bar are not kept waiting. */
const MAX_CRC_BYTES = 2 ** 16;
/** Reading this much costs no more than halving it again. */
const MAX_SEARCH_BYTES = 64;

interface Difference {
  readonly address: bigint;
  readonly found: number;
  readonly expected: number;
}

export function describeDifference({ address, found, expected }: Difference): string {
  return `at ${hex(address)} the target has ${hex(found, 1)} in place of ${hex(expected, 1)}`;
}

/** Whether memory holds the pieces, with nothing read back. Undefined if the stub cannot say. */
export async function matchesByCrc({ core, signal }: Job, pieces: readonly Piece[]): Promise<boolean | undefined> {
  for (const piece of pieces)
    for (const { address, bytes } of cut(piece, MAX_CRC_BYTES)) {
      signal.throwIfAborted();
      const crc = await core.memory.crc(address, bytes.length);
      if (crc !== crcOf(bytes)) return crc === undefined ? undefined : false;
    }
  return true;
}

async function search(job: Job, piece: Piece, advance: (bytes: number) => void): Promise<Difference | undefined> {
  const { address, bytes } = piece;
  let forms = acceptedForms(job.core, piece);
  job.signal.throwIfAborted();
  const crc = await job.core.memory.crc(address, bytes.length);
  if (crc !== undefined && forms.some((form) => crcOf(form) === crc)) return void advance(bytes.length);
  if (crc !== undefined && bytes.length > MAX_SEARCH_BYTES) {
    const half = (bytes.length >> 3) << 2;
    return (await search(job, slice(piece, 0, half), advance)) ?? search(job, slice(piece, half), advance);
  }
  let done = 0;
  for await (const chunk of job.core.memory.chunks(address, bytes.length, job.signal)) {
    const mismatches = forms.map((form) => chunk.findIndex((byte, index) => byte !== form[done + index]));
    if (!mismatches.includes(-1)) {
      const at = Math.max(...mismatches);
      const expected = (forms[mismatches.indexOf(at)] as Buffer).readUint8(done + at);
      return { address: address + BigInt(done + at), found: chunk.readUint8(at), expected };
    }
    forms = forms.filter((_, index) => mismatches[index] === -1);
    done += chunk.length;
    advance(chunk.length);
  }
  return undefined;
}

export async function firstDifference(
  job: Job,
  pieces: readonly Piece[],
  advance = stage(job, 'verifying', sizeOf(pieces)),
): Promise<Difference | undefined> {
  for (const piece of pieces)
    for (const part of cut(piece, MAX_CRC_BYTES)) {
      const difference = await search(job, part, advance);
      if (difference) return difference;
    }
  return undefined;
}
