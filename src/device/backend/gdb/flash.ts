import type { Flash } from '../backend.js';
import type { Refusal } from '../refusal.js';
import { type GdbCore, invalidateRegisters } from './core.js';
import type { Stub } from './stub.js';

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

function eraseFlash(stub: Stub, address: bigint, length: number): Promise<Refusal | undefined> {
  return stub.command(`vFlashErase:${address.toString(16)},${length.toString(16)}`, deadline(length, ERASE_MS_PER_KIB));
}

function flashWriteSize(stub: Stub, bytes: Buffer): number {
  const { maxTransfer } = stub;
  const room = 2 * maxTransfer - 8;
  const step = Math.min(WRITE_ALIGNMENT, maxTransfer);
  let size = step;
  const costAt = (at: number): number => stub.escape(bytes.subarray(at, at + step)).length;
  for (let used = costAt(0) + costAt(size); used <= room && size < bytes.length; used += costAt(size)) size += step;
  return Math.min(size, bytes.length);
}

function writeFlash(stub: Stub, address: bigint, bytes: Buffer): Promise<Refusal | undefined> {
  const request = `vFlashWrite:${address.toString(16)}:${stub.escape(bytes)}`;
  return stub.command(request, deadline(bytes.length, WRITE_MS_PER_KIB));
}

function finishFlash(stub: Stub, length: number): Promise<Refusal | undefined> {
  return stub.command('vFlashDone', deadline(length, ERASE_MS_PER_KIB + WRITE_MS_PER_KIB));
}

export function flashOf(stub: Stub, cores: readonly GdbCore[]): Flash {
  return {
    erase: (address, length) => eraseFlash(stub, address, length),
    writeSize: (bytes) => flashWriteSize(stub, bytes),
    write: (address, bytes) => writeFlash(stub, address, bytes),
    // A stub may reset the core, or run code on it, to program flash.
    finish: (length) => finishFlash(stub, length).finally(() => invalidateRegisters(cores)),
  };
}
