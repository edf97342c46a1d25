import { escapeBinary } from './framing.js';
import type { Refusal, Stub } from './stub.js';

/** A stub may reset the target and load a routine into it before it starts. */
const START_MS = 10_000;
/** Serial NOR flash at the worst that its data sheets allow. */
const ERASE_MS_PER_KIB = 100;
const WRITE_MS_PER_KIB = 50;
/** Some flash takes no less at a time, and not every stub gathers writes. */
const WRITE_ALIGNMENT = 32;

function deadline(bytes: number, msPerKib: number): { extraMs: number } {
  return { extraMs: START_MS + Math.ceil(bytes / 1024) * msPerKib };
}

/** Whole sectors. */
export function eraseFlash(stub: Stub, address: bigint, length: number): Promise<Refusal | undefined> {
  return stub.command(`vFlashErase:${address.toString(16)},${length.toString(16)}`, deadline(length, ERASE_MS_PER_KIB));
}

/** How many of the bytes one `writeFlash` can take. */
export function flashWriteSize({ maxTransfer }: Stub, bytes: Buffer): number {
  const room = 2 * maxTransfer - 8;
  const step = Math.min(WRITE_ALIGNMENT, maxTransfer);
  let size = step;
  const costAt = (at: number): number => escapeBinary(bytes.toString('latin1', at, at + step)).length;
  for (let used = costAt(0) + costAt(size); used <= room && size < bytes.length; used += costAt(size)) size += step;
  return Math.min(size, bytes.length);
}

export function writeFlash(stub: Stub, address: bigint, bytes: Buffer): Promise<Refusal | undefined> {
  const request = `vFlashWrite:${address.toString(16)}:${escapeBinary(bytes.toString('latin1'))}`;
  return stub.command(request, deadline(bytes.length, WRITE_MS_PER_KIB));
}

/** Some stubs put off all the work until now. `length` is of all that was erased. */
export function finishFlash(stub: Stub, length: number): Promise<Refusal | undefined> {
  return stub.command('vFlashDone', deadline(length, ERASE_MS_PER_KIB + WRITE_MS_PER_KIB));
}
