import { ERASED } from '../flash.js';
import { type Memory, memoryAt } from './memory.js';

export const PAGE_BITS = 10;
export const PAGE_SIZE = 1 << PAGE_BITS;

/** A memory whose byte at an address is at that address plus `shift` in the storage. */
export interface StoredMemory extends Memory {
  readonly shift: number;
}

/** Pages as they were before they were written, by number. */
export type SavedPages = Map<number, Uint8Array>;

/** The bytes of all memories, in one buffer that translated code can index. */
export class Storage {
  readonly memories: StoredMemory[] = [];
  readonly bytes: Uint8Array;
  /** Where a page goes before its first write, if anywhere. */
  saved: SavedPages | undefined;
  /** Hears that an instruction which has been decoded is about to change. */
  onCodeChange: () => void = () => undefined;
  private readonly view: DataView;
  /** For each page with decoded instructions: 1 for each of its halfwords that is part of one. */
  private readonly code = new Map<number, Uint8Array>();

  constructor(memories: readonly Memory[]) {
    let end = 0;
    for (const memory of memories) {
      const { start, size, mirrorOf } = memory;
      const offset = mirrorOf === undefined ? end + (start % PAGE_SIZE) : (this.offsetOf(mirrorOf) as number);
      this.memories.push({ ...memory, shift: offset - start });
      end = Math.max(end, Math.ceil((offset + size) / PAGE_SIZE) * PAGE_SIZE);
    }
    this.bytes = new Uint8Array(end);
    this.view = new DataView(this.bytes.buffer);
    for (const memory of this.memories)
      if (memory.kind === 'flash' && memory.mirrorOf === undefined) this.bytesOf(memory).fill(ERASED);
  }

  offsetOf(address: number): number | undefined {
    const memory = memoryAt(this.memories, address);
    return memory && address + memory.shift;
  }

  bytesOf({ start, size, shift }: StoredMemory): Uint8Array {
    return this.bytes.subarray(start + shift, start + shift + size);
  }

  read(offset: number, size: number): number {
    if (size === 4) return this.view.getUint32(offset, true);
    return size === 2 ? this.view.getUint16(offset, true) : this.view.getUint8(offset);
  }

  write(offset: number, size: number, value: number): void {
    this.prepare(offset, size);
    this.writeUnguarded(offset, size, value);
  }

  writeUnguarded(offset: number, size: number, value: number): void {
    if (size === 4) this.view.setUint32(offset, value, true);
    else if (size === 2) this.view.setUint16(offset, value, true);
    else this.view.setUint8(offset, value);
  }

  writeBytes(offset: number, bytes: Uint8Array): void {
    this.prepare(offset, bytes.length);
    this.bytes.set(bytes, offset);
  }

  /** Whether a page that has just been written may be written again with `writeUnguarded`, until `saved` changes. */
  isUnguarded(offset: number): boolean {
    return !this.code.has(offset >> PAGE_BITS);
  }

  /** Marks a halfword as decoded. True if it is the first in its page. */
  markCode(offset: number): boolean {
    const known = this.code.get(offset >> PAGE_BITS);
    const marks = known ?? new Uint8Array(PAGE_SIZE / 2);
    marks[(offset % PAGE_SIZE) >> 1] = 1;
    this.code.set(offset >> PAGE_BITS, marks);
    return !known;
  }

  forgetCode(): void {
    this.code.clear();
    this.onCodeChange();
  }

  restore(pages: SavedPages): void {
    for (const [page, bytes] of pages) {
      const start = page * PAGE_SIZE;
      const marks = this.code.get(page);
      if (marks && bytes.some((byte, at) => marks[at >> 1] && byte !== this.bytes[start + at])) this.forgetCode();
      this.bytes.set(bytes, start);
    }
  }

  private prepare(offset: number, length: number): void {
    const { saved } = this;
    for (let page = offset >> PAGE_BITS; page * PAGE_SIZE < offset + length; page++) {
      const start = page * PAGE_SIZE;
      if (saved && !saved.has(page)) saved.set(page, this.bytes.slice(start, start + PAGE_SIZE));
      const marks = this.code.get(page);
      if (!marks) continue;
      const end = Math.min(offset + length - start, PAGE_SIZE);
      let at = Math.max(offset - start, 0);
      while (at < end && !marks[at >> 1]) at++;
      if (at < end) this.forgetCode();
    }
  }
}
