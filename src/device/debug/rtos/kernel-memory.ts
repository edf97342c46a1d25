import { cortexM } from '../../arch/cortex-m.js';
import { DeviceError, isDeviceError } from '../../common/errors.js';
import { type ByteOrder, decodeWord, hex } from '../../common/words.js';
import { extent, order, type Range } from '../../firmware/lookup.js';
import type { Core } from '../../target/core.js';
import type { FrameCache } from '../stack/frame-cache.js';
import type { Field } from './fields.js';

/** On a serial line, another request takes about as long as this many bytes in a reply. */
const REQUEST_COST = 24n;
const CORTEX_M_SYSTEM_SPACE = 0xe0000000n;

interface Piece extends Range {
  readonly bytes: Buffer;
}

/** The fields of a structure that were read. */
export class Struct {
  constructor(
    readonly address: bigint,
    private readonly pieces: readonly Piece[],
    private readonly order: ByteOrder,
  ) {}

  bytes({ offset, size }: Field): Buffer {
    const bytes = slice(this.pieces, extent({ address: this.address + BigInt(offset), size }));
    if (!bytes) throw new Error(`the field at offset ${offset} was not read`);
    return bytes;
  }

  get(field: Field): bigint {
    return decodeWord(this.bytes(field), this.order);
  }

  /** `isWhole` is false if it fills the field and has no end. */
  text(field: Field): { text: string; isWhole: boolean } {
    const bytes = this.bytes(field);
    const end = bytes.indexOf(0);
    return { text: bytes.subarray(0, end < 0 ? undefined : end).toString(), isWhole: end >= 0 };
  }
}

function slice(pieces: readonly Piece[], { low, high }: Range): Buffer | undefined {
  const piece = pieces.findLast((each) => each.low <= low && high <= each.high);
  return piece?.bytes.subarray(Number(low - piece.low), Number(high - piece.low));
}

/** Groups those that are cheaper to read as one. */
function neighbours(ranges: readonly Range[]): { low: bigint; high: bigint; parts: Range[] }[] {
  const groups: { low: bigint; high: bigint; parts: Range[] }[] = [];
  for (const range of ranges.toSorted((a, b) => order(a.low, b.low))) {
    const last = groups.at(-1);
    if (!last || range.low > last.high + REQUEST_COST) groups.push({ ...range, parts: [range] });
    else {
      last.parts.push(range);
      if (range.high > last.high) last.high = range.high;
    }
  }
  return groups;
}

/** A kernel's data for the length of one command. Any pointer in it may be wild, so a refused read is no error. */
export class KernelMemory {
  private readonly pieces: Piece[] = [];

  constructor(readonly cache: FrameCache) {}

  get core(): Core {
    return this.cache.core;
  }

  /** Those of a dump that lacks the kernel's own variables, the running one first. */
  get savedTasks(): readonly bigint[] {
    return this.core.target.backend.saved?.tasks ?? [];
  }

  /** Among those that the kernel schedules. A server may show each as a target of its own. */
  async processorNumber(): Promise<number> {
    const { registers, index } = this.core;
    const hart = registers.find('mhartid');
    return hart ? Number(await registers.read(hart)) : index;
  }

  /** Whether a structure could be there. Reading a peripheral may change it, so a pointer to one is not followed. */
  isPlausible(address: bigint): boolean {
    const { architecture } = this.core.target;
    const isSystem = architecture === cortexM && address >= CORTEX_M_SYSTEM_SPACE;
    return address > 0n && address % 4n === 0n && !architecture.isPeripheral(address) && !isSystem;
  }

  /** Reads ahead, in as few requests as is worthwhile. */
  async fetch(ranges: readonly Range[]): Promise<void> {
    for (const { low, high, parts } of neighbours(ranges.filter((range) => !slice(this.pieces, range)))) {
      const bytes = await this.readUncached(low, Number(high - low));
      if (bytes) this.pieces.push({ low, high, bytes });
      // A dump may have the parts, and not the gaps between them.
      else if (parts.length > 1) for (const part of parts) await this.fetch([part]);
    }
  }

  /** Undefined if it cannot be read. */
  async struct(address: bigint, fields: readonly (Field | undefined)[]): Promise<Struct | undefined> {
    if (!this.isPlausible(address)) return undefined;
    const ranges = fields.flatMap((field) =>
      field ? extent({ address: address + BigInt(field.offset), size: field.size }) : [],
    );
    await this.fetch(ranges);
    const pieces = ranges.flatMap((range) => {
      const bytes = slice(this.pieces, range);
      return bytes ? { ...range, bytes } : [];
    });
    return pieces.length === ranges.length ? new Struct(address, pieces, this.core.memory.order) : undefined;
  }

  /** Undefined if it cannot be read. */
  async number({ address, size }: { address: bigint; size: number }): Promise<bigint | undefined> {
    const range = extent({ address, size });
    await this.fetch([range]);
    const bytes = slice(this.pieces, range);
    return bytes && decodeWord(bytes, this.core.memory.order);
  }

  /** A task's saved registers, without which there is no going on. */
  async context(address: bigint, size: number): Promise<Struct> {
    const context = await this.struct(address, [{ offset: 0, size }]);
    if (context) return context;
    throw new DeviceError('STATE', `the task's saved registers at ${hex(address)} cannot be read; see "tasks"`);
  }

  async readUncached(address: bigint, length: number): Promise<Buffer | undefined> {
    try {
      return await this.core.memory.read(address, length, this.cache.signal);
    } catch (error) {
      if (isDeviceError(error, 'MEMORY')) return undefined;
      throw error;
    }
  }
}
