import { Flaw } from './image.js';

const BLOCK_BYTES = 512;
const HEADER_BYTES = 32;
const MAX_PAYLOAD_BYTES = 476;
const FIRST_MAGIC = Buffer.from('5546320a57515d9e', 'hex');
const LAST_MAGIC = 0x0ab16f30;
const Flag = { notForFlash: 1, partOfFile: 0x1000, hasFamily: 0x2000, hasTags: 0x8000 } as const;
const TAG_HEADER_BYTES = 4;

export interface Block {
  /** Messages count blocks from 0, as the format does. */
  readonly origin: string;
  readonly address: number;
  readonly bytes: Buffer;
  readonly number: number;
  readonly total: number;
  readonly family: number | undefined;
  readonly isForFlash: boolean;
  /** Of the file that it is a part of, if it is for the board's file system. */
  readonly fileName: string | undefined;
  /** The values of its extension tags, by type. */
  readonly tags: ReadonlyMap<number, Buffer> | undefined;
}

export function isUf2(bytes: Buffer): boolean {
  return bytes.subarray(0, FIRST_MAGIC.length).equals(FIRST_MAGIC);
}

export function textOf(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return bytes.toString('utf8', 0, end < 0 ? undefined : end);
}

/** Each is a size and a type in one word, and then a value. They begin at multiples of four. */
function tagsIn(data: Buffer, payloadBytes: number): Map<number, Buffer> {
  const tags = new Map<number, Buffer>();
  const aligned = (offset: number): number => (offset + 3) & ~3;
  for (let at = aligned(payloadBytes); at + TAG_HEADER_BYTES <= data.length; ) {
    const size = data.readUint8(at);
    if (size < TAG_HEADER_BYTES) break;
    tags.set(data.readUintLE(at + 1, 3), data.subarray(at + TAG_HEADER_BYTES, at + size));
    at += aligned(size);
  }
  return tags;
}

export function* blocksOf(file: Buffer): Generator<Block> {
  for (let at = 0; at < file.length; at += BLOCK_BYTES) {
    const origin = `block ${at / BLOCK_BYTES}`;
    const block = file.subarray(at, at + BLOCK_BYTES);
    if (block.length < BLOCK_BYTES) throw new Flaw(`${origin} is cut short, at ${block.length} of 512 bytes`);
    if (!isUf2(block) || block.readUint32LE(BLOCK_BYTES - 4) !== LAST_MAGIC)
      throw new Flaw(`${origin} lacks the magic numbers of UF2`);
    const word = (index: number): number => block.readUint32LE(4 * index);
    const [flags, size] = [word(2), word(4)];
    if (size > MAX_PAYLOAD_BYTES)
      throw new Flaw(`${origin} claims ${size} bytes, and has room for ${MAX_PAYLOAD_BYTES}`);
    const data = block.subarray(HEADER_BYTES, HEADER_BYTES + MAX_PAYLOAD_BYTES);
    const isPartOfFile = (flags & Flag.partOfFile) !== 0;
    yield {
      origin,
      address: word(3),
      bytes: data.subarray(0, size),
      number: word(5),
      total: word(6),
      family: flags & Flag.hasFamily ? word(7) : undefined,
      isForFlash: !isPartOfFile && !(flags & Flag.notForFlash),
      fileName: isPartOfFile ? textOf(data.subarray(size)) : undefined,
      tags: flags & Flag.hasTags && !isPartOfFile ? tagsIn(data, size) : undefined,
    };
  }
}
