import { PAGE_BITS } from '../storage.js';

/** The pages that can be accessed with no check but that of alignment. */
export class PageTable {
  /**
   * By page: 0, or one more than what takes an address to its place in the storage. The system maps only the parts of
   * this array that are used.
   */
  readonly entries = new Int32Array(2 ** (32 - PAGE_BITS));
  private readonly filled: number[] = [];

  fill(address: number, shift: number): void {
    const page = address >>> PAGE_BITS;
    if (this.entries[page] === 0) this.filled.push(page);
    this.entries[page] = shift + 1;
  }

  clear(): void {
    for (const page of this.filled.splice(0)) this.entries[page] = 0;
  }
}
