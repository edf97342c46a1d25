import { DeviceError, printable, quote } from '../common/errors.js';
import { type ByteOrder, decodeWord, hex } from '../common/words.js';

/** A stretch of a binary file, and what an error calls it. */
export interface Region {
  readonly path: string;
  /** Such as `section .debug_info`. */
  readonly name: string;
  readonly bytes: Buffer;
  readonly order: ByteOrder;
}

export class CorruptFile extends DeviceError {
  constructor(
    path: string,
    readonly problem: string,
  ) {
    super('FILE', `${quote(path)} is truncated or corrupt: ${problem}; build or copy it again`);
  }
}

export function corrupt(path: string, problem: string): DeviceError {
  return new CorruptFile(path, problem);
}

const MAX_LEB_BYTES = 19;

/** Reads a region in order. Reading past the end is an error that names the place. */
export class Cursor {
  private readonly bytes: Buffer;

  constructor(
    readonly region: Region,
    public at = 0,
    readonly end = region.bytes.length,
  ) {
    this.bytes = region.bytes;
  }

  get isAtEnd(): boolean {
    return this.at >= this.end;
  }

  copy(): Cursor {
    return new Cursor(this.region, this.at, this.end);
  }

  fail(problem: string): never {
    const { path, name } = this.region;
    throw corrupt(path, `${problem} at offset ${hex(this.at)} of ${printable(name)}`);
  }

  /** Passes over `length` bytes, and returns where they began. */
  skip(length: number): number {
    const start = this.at;
    if (!(length >= 0 && start >= 0 && start + length <= this.end)) this.fail('the data ends early');
    this.at += length;
    return start;
  }

  /** A cursor over the next `length` bytes, which this one passes over. */
  take(length: number): Cursor {
    return new Cursor(this.region, this.skip(length), this.at);
  }

  block(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  u8(): number {
    return this.bytes[this.skip(1)] as number;
  }

  /** For sizes and offsets: one of 8 bytes loses its low bits past 2^53, where no file reaches. */
  uint(size: number): number {
    if (size > 6) return Number(this.word(size));
    const start = this.skip(size);
    return this.region.order === 'big' ? this.bytes.readUIntBE(start, size) : this.bytes.readUIntLE(start, size);
  }

  /** For addresses and values, which are exact. */
  word(size: number): bigint {
    return size >= 1 && size <= 6 ? BigInt(this.uint(size)) : decodeWord(this.block(size), this.region.order);
  }

  signedWord(size: number): bigint {
    return BigInt.asIntN(size * 8, this.word(size));
  }

  uleb(): number {
    let value = 0;
    for (let scale = 1, count = 0; count < MAX_LEB_BYTES; scale *= 128, count++) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    return this.fail('a number has no end');
  }

  sleb(): number {
    const byte = this.bytes[this.at] ?? 0x80;
    return byte < 0x80 ? (this.u8() << 25) >> 25 : Number(this.wideLeb(true));
  }

  wideLeb(isSigned: boolean): bigint {
    let value = 0n;
    for (let bits = 0; bits < MAX_LEB_BYTES * 7; bits += 7) {
      const byte = this.u8();
      value |= BigInt(byte & 0x7f) << BigInt(bits);
      if (byte < 0x80) return isSigned ? BigInt.asIntN(bits + 7, value) : value;
    }
    return this.fail('a number has no end');
  }

  /** Passes over a string and its NUL, and returns where it began. */
  skipString(): number {
    const nul = this.bytes.indexOf(0, this.at);
    if (nul < 0) this.fail('a string has no end');
    return this.skip(nul + 1 - this.at);
  }

  string(): string {
    return this.bytes.toString('utf8', this.skipString(), this.at - 1);
  }
}
