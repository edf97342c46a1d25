import type { Bus } from './bus.js';
import { memoryAt } from './memory.js';

// Memory as a probe reaches it: in the widest aligned accesses, and unseen by hooks and watchpoints.

function widestAccess(address: number, left: number): number {
  return [4, 2].find((size) => left >= size && address % size === 0) ?? 1;
}

/** How many of the bytes, from the first, are in memory; or in RAM. */
export function lengthInMemory({ storage }: Bus, address: number, length: number, kind?: 'ram'): number {
  let done = 0;
  while (done < length) {
    const memory = memoryAt(storage.memories, address + done);
    if (!memory || (kind && memory.kind !== kind)) return done;
    done = memory.start + memory.size - address;
  }
  return length;
}

/** Stops short at the first bus error. */
export function peek(bus: Bus, address: number, length: number): Uint8Array {
  const bytes = Buffer.alloc(Math.max(0, Math.min(length, 2 ** 32 - address)));
  for (let done = 0; done < bytes.length; ) {
    const at = address + done;
    const memory = memoryAt(bus.storage.memories, at);
    if (memory) {
      const piece = bus.storage.bytesOf(memory).subarray(at - memory.start, at - memory.start + bytes.length - done);
      bytes.set(piece, done);
      done += piece.length;
      continue;
    }
    const size = widestAccess(at, bytes.length - done);
    const value = bus.read(at, size, true);
    if (value === undefined) return bytes.subarray(0, done);
    done = bytes.writeUintLE(value, done, size);
  }
  return bytes;
}

/** A write that begins in memory must lie wholly in RAM. */
export function isRefused(bus: Bus, address: number, length: number): boolean {
  return bus.isMemory(address) && lengthInMemory(bus, address, length, 'ram') < length;
}

/** Of a write that is not refused. False at the first bus error. */
export function poke(bus: Bus, address: number, bytes: Buffer): boolean {
  if (bus.isMemory(address)) return bus.program(address, bytes);
  for (let done = 0, size = 0; done < bytes.length; done += size) {
    size = widestAccess(address + done, bytes.length - done);
    if (address + done >= 2 ** 32 || !bus.write(address + done, size, bytes.readUintLE(done, size))) return false;
  }
  return true;
}
