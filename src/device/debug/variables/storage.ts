import type { RegisterInfo } from '../../backend/description.js';
import { DeviceError } from '../../common/errors.js';
import { type ByteOrder, decodeWord, encodeWord } from '../../common/words.js';
import type { SimpleLocation } from '../../firmware/dwarf/expression.js';
import type { Core } from '../../target/core.js';

/**
 * A run of a value's bits. In memory and in bytes, `skip` counts the bits before it in the order of memory. In a
 * register or a number, it counts those below it.
 */
export type Span = { readonly bits: number; readonly skip: number } & (
  | Exclude<SimpleLocation, { kind: 'register' }>
  | { readonly kind: 'live'; readonly register: RegisterInfo }
  /** The program has them, and we cannot tell where. `problem` follows the variable's name. */
  | { readonly kind: 'unknown'; readonly problem: string }
  /** `address` is where they were fetched from, if they were. */
  | { readonly kind: 'bytes'; readonly bytes: Buffer; readonly address?: bigint }
);

/** Where a value's bits are, in the order of memory. An optimised value may be spread over several places. */
export type Storage = readonly Span[];

export function inMemory(address: bigint, size: number): Storage {
  return [{ kind: 'memory', address, bits: size * 8, skip: 0 }];
}

/** Throws if we cannot tell where it is, which must not pass for its being optimised out. */
export function requireKnown(storage: Storage, name: string): void {
  for (const span of storage)
    if (span.kind === 'unknown') throw new DeviceError('UNSUPPORTED', `${name} ${span.problem}`);
}

export function bitsIn(storage: Storage): number {
  return storage.reduce((sum, { bits }) => sum + bits, 0);
}

/** Undefined unless it is all in memory, and begins with a byte. */
export function addressOf([first, ...others]: Storage): bigint | undefined {
  const isWhole = first?.kind === 'memory' && others.length === 0 && first.skip % 8 === 0;
  return isWhole ? first.address + BigInt(first.skip / 8) : undefined;
}

/** The same, or where it was before it was fetched. */
export function originOf(storage: Storage): bigint | undefined {
  return addressOf(storage.map(unfetched));
}

function unfetched(span: Span): Span {
  const isFetched = span.kind === 'bytes' && span.address !== undefined;
  return isFetched ? { kind: 'memory', address: span.address, bits: span.bits, skip: span.skip } : span;
}

/** What lies past the end is nowhere, except in memory, where an array may be longer than it is declared. */
export function slice(storage: Storage, offset: number, bits: number, order: ByteOrder): Storage {
  const [only] = bits === 0 || offset + bits > bitsIn(storage) ? storage.map(unfetched) : storage;
  if (only?.kind === 'memory' && storage.length === 1) return [{ ...only, skip: only.skip + offset, bits }];
  const spans: Span[] = [];
  let start = 0;
  for (const span of storage) {
    const [from, to] = [Math.max(offset - start, 0), Math.min(offset + bits - start, span.bits)];
    const isFromTop = order === 'big' && (span.kind === 'live' || span.kind === 'value');
    if (from < to) spans.push({ ...span, bits: to - from, skip: span.skip + (isFromTop ? span.bits - to : from) });
    start += span.bits;
  }
  const missing = bits - bitsIn(spans);
  return missing > 0 ? [...spans, { kind: 'nowhere', bits: missing, skip: 0 }] : spans;
}

/** The whole bytes that hold a span, and how many bits lie below it in the number that they make. */
function bytesAround({ skip, bits }: Span, order: ByteOrder, unit = 1): { start: number; size: number; shift: bigint } {
  const start = Math.floor(skip / 8 / unit) * unit;
  const size = Math.ceil((skip + bits) / 8 / unit) * unit - start;
  const before = skip - start * 8;
  return { start, size, shift: BigInt(order === 'big' ? size * 8 - before - bits : before) };
}

/** Reads and writes storage on a core. */
export class Access {
  readonly order: ByteOrder;

  constructor(
    readonly core: Core,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.order = core.memory.order;
  }

  bytes(address: bigint, length: number): Promise<Buffer> {
    return this.core.memory.read(BigInt.asUintN(64, address), length, this.signal);
  }

  /** The same with what is in memory fetched at one go, so that its parts cost no more packets. */
  async fetch(storage: Storage, unit = 1): Promise<Storage> {
    const spans: Span[] = [];
    for (const span of storage) {
      const { start, size } = bytesAround(span, this.order, unit);
      if (span.kind === 'memory') {
        const address = span.address + BigInt(start);
        const bytes = await this.bytes(address, size);
        spans.push({ kind: 'bytes', bytes, address, bits: span.bits, skip: span.skip - start * 8 });
      } else spans.push(span);
    }
    return spans;
  }

  /** Undefined if any of it was optimised out. */
  async read(storage: Storage, typeSize = 1): Promise<bigint | undefined> {
    const spans = await this.fetch(storage, unitFor(storage, typeSize));
    let value = 0n;
    for (const span of this.order === 'big' ? spans : spans.toReversed()) {
      const part = await this.readSpan(span);
      if (part === undefined) return undefined;
      value = (value << BigInt(span.bits)) | BigInt.asUintN(span.bits, part);
    }
    return value;
  }

  async readBytes(storage: Storage, size: number): Promise<Buffer | undefined> {
    const spans = await this.fetch(slice(storage, 0, size * 8, this.order));
    const [only] = spans;
    if (only?.kind === 'bytes' && spans.length === 1) return only.bytes.subarray(only.skip / 8, only.skip / 8 + size);
    const value = await this.read(spans);
    return value === undefined ? undefined : encodeWord(value, size, this.order).subarray(0, size);
  }

  requireWritable(storage: Storage, name: string): void {
    requireKnown(storage, name);
    if (bitsIn(storage) > 0 && storage.every(({ kind }) => kind === 'memory' || kind === 'live')) return;
    throw new DeviceError(
      'STATE',
      `cannot assign to ${name}: it is a constant here, or optimised out; try a build with -O0`,
    );
  }

  async write(storage: Storage, value: bigint, typeSize: number): Promise<void> {
    const { registers, memory } = this.core;
    if (storage.some(({ kind }) => kind === 'live')) await this.core.control.requireHalted();
    let rest = value;
    for (const span of this.order === 'big' ? storage.toReversed() : storage) {
      const merge = (old: bigint, shift: bigint): bigint =>
        (old & ~(BigInt.asUintN(span.bits, -1n) << shift)) | (BigInt.asUintN(span.bits, rest) << shift);
      if (span.kind === 'live')
        await registers.write(span.register, merge(await registers.read(span.register), BigInt(span.skip)));
      if (span.kind === 'memory') {
        const { start, size, shift } = bytesAround(span, this.order, unitFor(storage, typeSize));
        const address = BigInt.asUintN(64, span.address + BigInt(start));
        const old = size * 8 === span.bits ? 0n : decodeWord(await this.bytes(address, size), this.order);
        await memory.write(address, encodeWord(merge(old, shift), size, this.order), this.signal);
      }
      rest >>= BigInt(span.bits);
    }
  }

  private async readSpan(span: Span): Promise<bigint | undefined> {
    if (span.kind === 'value') return span.value >> BigInt(span.skip);
    if (span.kind === 'live') {
      await this.core.control.requireHalted();
      return (await this.core.registers.read(span.register)) >> BigInt(span.skip);
    }
    if (span.kind !== 'bytes') return undefined;
    const { start, size, shift } = bytesAround(span, this.order);
    return decodeWord(span.bytes.subarray(start, start + size), this.order) >> shift;
  }
}

/** A bit-field may be in a peripheral, so like the compiler we reach it by a whole, aligned word of its type. */
function unitFor([span]: Storage, typeSize: number): number {
  if (span?.kind !== 'memory' || span.bits >= typeSize * 8 || span.address % BigInt(typeSize) !== 0n) return 1;
  return bytesAround(span, 'little', typeSize).size === typeSize ? typeSize : 1;
}
