import type { MemoryAccess } from '../backend/backend.js';
import type { MemoryRegion } from '../backend/memory-map.js';
import { Refusal } from '../backend/refusal.js';
import { DeviceError, plural } from '../common/errors.js';
import { type ByteOrder, decodeWord, encodeWord, fits, hex } from '../common/words.js';
import { readOnly } from './capabilities.js';
import type { Patches } from './patches.js';

/** The most that is read into this process at once. `chunks` has no limit. */
const MAX_READ_BYTES = 2 ** 28;

/** Is told, after each piece of a transfer, how many bytes are done. */
type OnPiece = (done: number, total: number) => void;

/** Gives the bytes, or undefined if they are to be read as usual. */
type Cache = (address: bigint, length: number) => Promise<Buffer | undefined>;

/** A core's memory. Nothing is cached unless a caller asks: any address may be a peripheral. */
export class Memory {
  private cache: Cache | undefined;

  constructor(
    private readonly access: MemoryAccess,
    readonly order: ByteOrder,
    readonly addressBits: number,
    private readonly patches: Patches,
    private readonly map: readonly MemoryRegion[],
  ) {}

  get maxTransfer(): number {
    return this.access.maxTransfer;
  }

  get worksWhileRunning(): boolean {
    return this.access.worksWhileRunning ?? false;
  }

  /** A stub would silently wrap an address that is too wide, and reach the wrong memory. */
  checkRange(address: bigint, length: number): void {
    const end = 2n ** BigInt(this.addressBits);
    if (address < end && address + BigInt(length) <= end) return;
    const problem = `${plural(length, 'byte')} at ${hex(address)} would pass the end of the ${this.addressBits}-bit address space`;
    throw new DeviceError('MEMORY', `${problem}; check the address and the length`);
  }

  /** The range in pieces, each as it arrives. */
  async *chunks(address: bigint, length: number, signal?: AbortSignal, onPiece?: OnPiece): AsyncGenerator<Buffer> {
    this.checkRange(address, length);
    for (let done = 0; done < length; ) {
      signal?.throwIfAborted();
      const at = address + BigInt(done);
      const wanted = this.pieceSize(at, length - done);
      const reply = await this.access.read(at, wanted);
      if (reply instanceof Refusal) throw refused('read', at, wanted, reply, '');
      done += reply.length;
      onPiece?.(done, length);
      yield this.patches.hide(at, reply);
    }
  }

  async read(address: bigint, length: number, signal?: AbortSignal, onPiece?: OnPiece): Promise<Buffer> {
    if (length > MAX_READ_BYTES)
      throw new DeviceError(
        'USAGE',
        `cannot hold ${length} bytes, as the limit is ${MAX_READ_BYTES}; use "save" to write them to a file`,
      );
    const cached = this.cache && (await this.cache(address, length));
    if (cached) return Buffer.from(cached);
    const pieces: Buffer[] = [];
    for await (const piece of this.chunks(address, length, signal, onPiece)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  /** While `work` runs, `read` asks the cache first. */
  async withCache<T>(cache: Cache, work: () => Promise<T>): Promise<T> {
    this.cache = cache;
    try {
      return await work();
    } finally {
      this.cache = undefined;
    }
  }

  /** The stub's CRC of a range, if it can give one. Patched instructions are part of it. */
  async crc(address: bigint, length: number): Promise<number | undefined> {
    return this.access.crc?.(address, length);
  }

  write(address: bigint, bytes: Buffer, signal?: AbortSignal, onPiece?: OnPiece): Promise<void> {
    return this.writePieces(
      address,
      bytes.length,
      (offset, length) => bytes.subarray(offset, offset + length),
      signal,
      onPiece,
    );
  }

  fill(address: bigint, length: number, byte: bigint, signal?: AbortSignal, onPiece?: OnPiece): Promise<void> {
    const pattern = this.encode(byte, 1);
    return this.writePieces(address, length, (_, size) => Buffer.alloc(size, pattern), signal, onPiece);
  }

  async readWords(
    address: bigint,
    count: number,
    size: number,
    signal?: AbortSignal,
    onPiece?: OnPiece,
  ): Promise<bigint[]> {
    const bytes = await this.read(address, count * size, signal, onPiece);
    return Array.from({ length: count }, (_, index) =>
      decodeWord(bytes.subarray(index * size, (index + 1) * size), this.order),
    );
  }

  /** Writes nothing unless every value fits. */
  writeWords(
    address: bigint,
    values: readonly bigint[],
    size: number,
    signal?: AbortSignal,
    onPiece?: OnPiece,
  ): Promise<void> {
    return this.write(address, Buffer.concat(values.map((value) => this.encode(value, size))), signal, onPiece);
  }

  /** The address of each match, overlapping ones too. */
  async *find(
    address: bigint,
    length: number,
    pattern: Buffer,
    signal?: AbortSignal,
    onPiece?: OnPiece,
  ): AsyncGenerator<bigint> {
    let window = Buffer.alloc(0);
    let start = address;
    for await (const piece of this.chunks(address, length, signal, onPiece)) {
      window = Buffer.concat([window, piece]);
      for (let at = window.indexOf(pattern); at >= 0; at = window.indexOf(pattern, at + 1)) yield start + BigInt(at);
      const searched = Math.max(0, window.length - pattern.length + 1);
      window = window.subarray(searched);
      start += BigInt(searched);
    }
  }

  /** Some stubs refuse an access that crosses from one region of their map into another. */
  private pieceSize(address: bigint, remaining: number): number {
    const edges = this.map.flatMap(({ start, length }) => [start, start + length]).filter((edge) => edge > address);
    return Math.min(remaining, this.access.maxTransfer, ...edges.map((edge) => Number(edge - address)));
  }

  private encode(value: bigint, size: number): Buffer {
    if (fits(value, size * 8)) return encodeWord(value, size, this.order);
    const most = hex(2n ** BigInt(size * 8) - 1n);
    throw new DeviceError(
      'USAGE',
      `${value < 0n ? value : hex(value)} does not fit in ${plural(size, 'byte')}; the most is ${most}`,
    );
  }

  private async writePieces(
    address: bigint,
    length: number,
    pieceAt: (offset: number, length: number) => Buffer,
    signal: AbortSignal | undefined,
    onPiece: OnPiece | undefined,
  ): Promise<void> {
    const write = this.access.write?.bind(this.access);
    if (!write) throw readOnly('write memory');
    this.checkRange(address, length);
    for (let done = 0; done < length; ) {
      signal?.throwIfAborted();
      const at = address + BigInt(done);
      const piece = pieceAt(done, this.pieceSize(at, length - done));
      const refusal = await this.patches.writeAround(at, piece, (bytes) => write(at, bytes));
      if (refusal) throw refused('write', at, piece.length, refusal, done > 0 ? `, after writing ${done}` : '');
      done += piece.length;
      onPiece?.(done, length);
    }
  }
}

function refused(
  verb: 'read' | 'write',
  address: bigint,
  length: number,
  refusal: Refusal,
  progress: string,
): DeviceError {
  const advice = verb === 'read' ? 'check that the address is mapped' : 'check that the address is mapped and writable';
  return new DeviceError(
    'MEMORY',
    `cannot ${verb} ${plural(length, 'byte')} at ${hex(address)}${progress}: ${refusal}; ${refusal.advice ?? advice}`,
  );
}
