import type { MemoryAccess } from '../backend/backend.js';
import { Refusal } from '../backend/refusal.js';
import { type ByteOrder, encodeWord } from '../common/words.js';

interface Patch {
  readonly instruction: Buffer;
  readonly original: Buffer;
}

/** Copies what two ranges of memory have in common from one to the other. */
function copyOverlap(source: Buffer, sourceAt: bigint, destination: Buffer, destinationAt: bigint): void {
  const shift = Number(sourceAt - destinationAt);
  if (shift < destination.length && -shift < source.length)
    source.copy(destination, Math.max(shift, 0), Math.max(-shift, 0));
}

/** Breakpoint instructions that we have written over the code ourselves, for a stub with no software breakpoints. */
export class Patches {
  private readonly applied = new Map<bigint, Patch>();

  constructor(
    private readonly memory: MemoryAccess,
    private readonly instructions: ReadonlyMap<number, bigint>,
    private readonly order: ByteOrder,
  ) {}

  get addresses(): bigint[] {
    return [...this.applied.keys()];
  }

  /** A patch that is still there from before the link was lost keeps its original. */
  async apply(address: bigint, size: number): Promise<Refusal | undefined> {
    const word = this.instructions.get(size);
    if (word === undefined) return new Refusal('');
    const instruction = encodeWord(word, size, this.order);
    const original = await this.read(address, size);
    if (original instanceof Refusal) return original;
    if (this.applied.has(address) && original.equals(instruction)) return undefined;
    // Recorded first, so that it is undone even if the write times out.
    this.applied.set(address, { instruction, original });
    const written = (await this.write(address, instruction)) ?? (await this.read(address, size));
    if (!(written instanceof Refusal) && written.equals(instruction)) return undefined;
    this.applied.delete(address);
    return written instanceof Refusal ? written : new Refusal('the code is not writable');
  }

  async undo(address: bigint): Promise<void> {
    const patch = this.applied.get(address);
    if (patch && !(await this.write(address, patch.original))) this.applied.delete(address);
  }

  /** Puts the firmware's own code back into bytes that were read at `address`. */
  hide(address: bigint, bytes: Buffer): Buffer {
    for (const [at, { original }] of this.applied) copyOverlap(original, at, bytes, address);
    return bytes;
  }

  /** Writes with the patches left in. What would have gone under them goes there when they are undone. */
  async writeAround(
    address: bigint,
    bytes: Buffer,
    write: (bytes: Buffer) => Promise<Refusal | undefined>,
  ): Promise<Refusal | undefined> {
    const patched = Buffer.from(bytes);
    for (const [at, { instruction }] of this.applied) copyOverlap(instruction, at, patched, address);
    const refusal = await write(patched);
    if (!refusal) for (const [at, { original }] of this.applied) copyOverlap(bytes, address, original, at);
    return refusal;
  }

  private async write(address: bigint, bytes: Buffer): Promise<Refusal | undefined> {
    return this.memory.write ? this.memory.write(address, bytes) : new Refusal('');
  }

  private async read(address: bigint, size: number): Promise<Buffer | Refusal> {
    const bytes = await this.memory.read(address, size);
    return bytes instanceof Refusal || bytes.length === size ? bytes : new Refusal('the code is not readable');
  }
}
