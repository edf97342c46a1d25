import { DeviceError, isDeviceError } from '../common/errors.js';
import type { Lock } from '../common/lock.js';
import { decodeWord, hex } from '../common/words.js';
import type { Core } from '../target/core.js';

const SIGNATURE = Buffer.from('SEGGER RTT\0');
export const RTT_SYMBOL = '_SEGGER_RTT';
/** The signature's 16 bytes, and the numbers of channels up and down. */
const HEADER_BYTES = 24;
const MAX_CHANNELS = 256;
const MAX_BUFFER_BYTES = 1 << 24;
const MAX_SEARCHED_BYTES = 1 << 20;
/** Polling slows from the first to the second while there is nothing to move. */
const BUSY_INTERVAL_MS = 10;
const IDLE_INTERVAL_MS = 100;

/** One direction of a channel, as its descriptor has it. */
interface Ring {
  readonly start: bigint;
  readonly size: number;
  readonly writeOffset: number;
  readonly readOffset: number;
  /** The address of `writeOffset`, which `readOffset` follows. */
  readonly offsetsAt: bigint;
}

/** Our end of a channel. */
export interface RttEnd {
  /** It can take more of what the firmware writes. */
  readonly hasRoom: boolean;
  readonly hasInput: boolean;
  receive(bytes: Buffer): void;
  /** Removes and returns up to `count` bytes for the firmware. */
  takeInput(count: number): Buffer;
  /** Bytes may have moved, or the target's state may have changed. */
  changed?(): void;
}

/** Where a channel is in the target, and the lock under which it is polled. */
export interface RttPlace {
  readonly number: number;
  /** Of the control block. */
  readonly address: bigint;
  readonly wasGiven: boolean;
  readonly lock: Lock;
}

/** By the symbol, or else by searching what the ELF file or the stub says is RAM. */
export async function findControlBlock({ firmware, target, memory }: Core, signal: AbortSignal): Promise<bigint> {
  const symbol = firmware?.symbols.find(RTT_SYMBOL);
  if (symbol) return symbol.address;
  const ranges = firmware
    ? firmware.elf.segments
        .filter(({ isWritable }) => isWritable)
        .map((each) => [each.address, each.memorySize] as const)
    : target.memoryMap
        .filter(({ type }) => type === 'ram')
        .map(({ start, length }) => [start, Number(length)] as const);
  // A stub may call all that is not flash RAM, peripherals included.
  for (const [start, length] of ranges.filter(([, length]) => length <= MAX_SEARCHED_BYTES))
    for await (const address of memory.find(start, length, SIGNATURE, signal)) return address;
  throw new DeviceError(
    'STATE',
    `found no RTT control block and no symbol ${RTT_SYMBOL}; give its address as in "rtt start LOC", or let the firmware set it up first`,
  );
}

/** One channel of SEGGER's Real-Time Transfer: two ring buffers in the target's RAM. */
export class Rtt {
  isStopped = false;
  private cancelTimer: (() => void) | undefined;
  private intervalMs = BUSY_INTERVAL_MS;
  /** The stop count at the last poll of a halted core, which has nothing new until it runs. */
  private drainedAt: number | undefined;
  private hasWarned = false;

  constructor(
    private readonly core: Core,
    private readonly end: RttEnd,
    private readonly place: RttPlace,
  ) {}

  get number(): number {
    return this.place.number;
  }

  /** The core is halted, and has been polled since. */
  get isDrained(): boolean {
    const { state, stopCount } = this.core.target.control;
    return state !== 'RUNNING' && stopCount === this.drainedAt;
  }

  /** The firmware need not have set up the control block yet. The caller holds the lock, as for `poll`. */
  async start(): Promise<void> {
    await this.exchange((problem) => {
      throw new DeviceError('USAGE', problem);
    });
    // A dump has nothing more to give, and cannot be told that this has been read.
    if (this.core.target.backend.saved) this.stop();
    else this.schedule();
  }

  stop(): void {
    this.cancelTimer?.();
    this.isStopped = true;
    this.end.changed?.();
  }

  /** Moves what is waiting, both ways. A running core is paused for that if its stub requires it. */
  async poll(): Promise<void> {
    const { memory, target } = this.core;
    const { state, stopCount, isHalted } = target.control;
    const { execution } = target.backend;
    if (this.isStopped || (state !== 'RUNNING' && !isHalted)) return;
    if (execution?.isRunningFreely && execution.cannotInterrupt) return;
    this.drainedAt = state === 'RUNNING' || !this.end.hasRoom ? undefined : stopCount;
    await (memory.worksWhileRunning || !execution ? this.exchange() : execution.whilePaused(() => this.exchange()));
    this.end.changed?.();
  }

  /** It follows the symbol when new firmware is loaded. */
  private get address(): bigint {
    const { wasGiven, address } = this.place;
    return (wasGiven ? undefined : this.core.firmware?.symbols.find(RTT_SYMBOL)?.address) ?? address;
  }

  private schedule(): void {
    const { clock } = this.core.target;
    const tick = async (): Promise<void> => {
      if (this.isStopped) return;
      if (!this.isDrained)
        await this.poll().catch((error: unknown) => {
          if (!isDeviceError(error)) throw error;
          if (error.kind !== 'LINK') this.warnOnce(error.message);
        });
      this.end.changed?.();
      this.schedule();
    };
    this.cancelTimer = clock.after(this.intervalMs, () => void this.place.lock.run(tick, 'priority'));
  }

  private warnOnce(problem: string): void {
    const { target } = this.core;
    if (!this.hasWarned) target.warn(`${target.name}: RTT: ${problem}`);
    this.hasWarned = true;
  }

  private get pointerSize(): number {
    return this.core.memory.addressBits / 8;
  }

  /** Two pointers, then the size, two offsets and flags. */
  private get descriptorBytes(): number {
    return 2 * this.pointerSize + 16;
  }

  private async exchange(onNoChannel = (problem: string) => this.warnOnce(problem)): Promise<void> {
    const { memory, target } = this.core;
    const { number, end } = this;
    this.intervalMs = Math.min(this.intervalMs * 2, IDLE_INTERVAL_MS);
    // What is in the rings has been moved once already, and moving it again would cut off the future.
    if (target.backend.execution?.reverse?.isInPast) return;
    const block = await memory.read(this.address, HEADER_BYTES + this.descriptorBytes);
    if (!block.subarray(0, SIGNATURE.length).equals(SIGNATURE)) return;
    const [up, down] = [this.integer(block, 16), this.integer(block, 20)];
    if (up > MAX_CHANNELS || down > MAX_CHANNELS) return this.warnOfDamage();
    if (number > 0 && number >= Math.max(up, down))
      return onNoChannel(`the firmware has no channel ${number}, but ${up} up and ${down} down; they count from 0`);
    const ringAt = async (index: number): Promise<Ring | undefined> => {
      const offset = HEADER_BYTES + index * this.descriptorBytes;
      const read = (): Promise<Buffer> => memory.read(this.address + BigInt(offset), this.descriptorBytes);
      return this.ring(offset, index === 0 ? block.subarray(offset) : await read());
    };
    if (number < up && end.hasRoom) await this.receive(await ringAt(number));
    if (!end.hasInput) return;
    if (number < down) return this.transmit(await ringAt(up + number));
    const which = number === 0 ? '' : ` ${number}`;
    this.warnOnce(`the firmware has no channel${which} for input, so what is sent does not reach it`);
  }

  private integer(bytes: Buffer, offset: number): number {
    return Number(decodeWord(bytes.subarray(offset, offset + 4), this.core.memory.order));
  }

  /** Undefined for a channel that has no buffer yet, or makes no sense. */
  private ring(offset: number, descriptor: Buffer): Ring | undefined {
    const { pointerSize } = this;
    const start = decodeWord(descriptor.subarray(pointerSize, 2 * pointerSize), this.core.memory.order);
    const [size = 0, writeOffset = 0, readOffset = 0] = [0, 4, 8].map((at) =>
      this.integer(descriptor, 2 * pointerSize + at),
    );
    if (size === 0) return undefined;
    if (size > MAX_BUFFER_BYTES || writeOffset >= size || readOffset >= size) return void this.warnOfDamage();
    return { start, size, writeOffset, readOffset, offsetsAt: this.address + BigInt(offset + 2 * pointerSize + 4) };
  }

  private warnOfDamage(): void {
    this.warnOnce(`the control block at ${hex(this.address)} is damaged; look for a stray write with "watch"`);
  }

  private async receive(ring: Ring | undefined): Promise<void> {
    if (!ring || ring.readOffset === ring.writeOffset) return;
    const { memory } = this.core;
    const { start, size, readOffset, writeOffset, offsetsAt } = ring;
    const isWrapped = writeOffset < readOffset;
    const first = await memory.read(start + BigInt(readOffset), (isWrapped ? size : writeOffset) - readOffset);
    const second = await memory.read(start, isWrapped ? writeOffset : 0);
    if (!this.core.target.backend.saved) await memory.writeWords(offsetsAt + 4n, [BigInt(writeOffset)], 4);
    this.end.receive(Buffer.concat([first, second]));
    this.intervalMs = BUSY_INTERVAL_MS;
  }

  private async transmit(ring: Ring | undefined): Promise<void> {
    if (!ring) return;
    const { memory } = this.core;
    const { start, size, readOffset, writeOffset, offsetsAt } = ring;
    // One byte stays free, or a full ring would look empty.
    const bytes = this.end.takeInput((readOffset - writeOffset - 1 + size) % size);
    if (bytes.length === 0) return;
    await memory.write(start + BigInt(writeOffset), bytes.subarray(0, size - writeOffset));
    await memory.write(start, bytes.subarray(size - writeOffset));
    await memory.writeWords(offsetsAt, [BigInt((writeOffset + bytes.length) % size)], 4);
    this.intervalMs = BUSY_INTERVAL_MS;
  }
}
