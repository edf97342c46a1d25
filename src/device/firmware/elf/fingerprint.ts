import { createHash } from 'node:crypto';
import type { Elf } from './elf.js';

const ELF_HEADER_BYTES = 64;

/**
 * A hash of what the target holds, so that a build with other debug information counts as the same. Recordings and
 * dumps keep it, so it must never change.
 */
export function fingerprintOf({ segments }: Elf): string {
  const hash = createHash('sha256');
  for (const { bytes, fileOffset } of segments) hash.update(bytes.subarray(fileOffset === 0 ? ELF_HEADER_BYTES : 0));
  return hash.digest('hex');
}
