import type { Chip } from '../chip.js';

/** Every mock chip has this unique ID, or as much of it as there is room for. */
export const UNIQUE_ID = [0x00350024, 0x4d4f434b, 0x20313233] as const;

/** Words for a chip's image. */
export function wordsAt(address: number, words: readonly number[]): Chip['image'][number] {
  const bytes = Buffer.alloc(4 * words.length);
  for (const [index, word] of words.entries()) bytes.writeUInt32LE(word, 4 * index);
  return { address, bytes };
}

/** For random number generators, which give the same numbers after every reset. It is Marsaglia's xorshift. */
export function nextRandom(last: number): number {
  let next = last || UNIQUE_ID[1];
  next ^= next << 13;
  next ^= next >>> 17;
  return (next ^ (next << 5)) >>> 0;
}
