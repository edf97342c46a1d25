import { isDeviceError } from '../common/errors.js';
import { extent, type Range } from '../firmware/lookup.js';
import type { Core } from '../target/core.js';

/** On a serial line this costs about as much as two reads of one word. */
const BLOCK_BYTES = 32n;
/** How far above the stack pointer memory is taken for the stack. */
const STACK_BYTES = 4096n;

/** The variable or the stack around an address. Reading more of those has no side effect. */
async function plainMemoryAt({ firmware, registers, target }: Core, address: bigint): Promise<Range | undefined> {
  if (target.architecture.isPeripheral(address)) return undefined;
  const symbol = firmware?.symbols.at(address)?.symbol;
  if (symbol?.size) return extent(symbol);
  const sp = registers.find('sp');
  const low = sp && (await registers.readMany([sp])).get(sp);
  return low ? { low, high: low + STACK_BYTES } : undefined;
}

/**
 * Serves the small reads of `work` from blocks, each fetched once: a frame's locals, or an array's elements, then take
 * a few packets in place of one each. `work` holds the lock throughout, and writes nothing.
 */
export function withReadAhead<T>(core: Core, work: () => Promise<T>): Promise<T> {
  // A read of a running core may release the lock, and another operation would then see the blocks.
  if (!core.control.isHalted) return work();
  const blocks = new Map<string, Buffer | undefined>();
  const fetch = async (address: bigint, length: number): Promise<Buffer | undefined> => {
    const pieces: Buffer[] = [];
    try {
      for await (const piece of core.memory.chunks(address, length)) pieces.push(piece);
      return Buffer.concat(pieces);
    } catch (error) {
      // Memory, or what a dump has of it, may end within the block.
      if (isDeviceError(error, 'MEMORY')) return undefined;
      throw error;
    }
  };
  return core.memory.withCache(async (address, length) => {
    const plain = await plainMemoryAt(core, address);
    if (!plain) return undefined;
    const aligned = address - (address % BLOCK_BYTES);
    const low = aligned > plain.low ? aligned : plain.low;
    const high = aligned + BLOCK_BYTES < plain.high ? aligned + BLOCK_BYTES : plain.high;
    if (address < low || address + BigInt(length) > high) return undefined;
    const key = `${low} ${high}`;
    if (!blocks.has(key)) blocks.set(key, await fetch(low, Number(high - low)));
    return blocks.get(key)?.subarray(Number(address - low), Number(address - low) + length);
  }, work);
}
