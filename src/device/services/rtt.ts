import { DeviceError, isDeviceError } from '../common/errors.js';
import type { Lock } from '../common/lock.js';
import { decodeWord, hex } from '../common/words.js';
import type { Core } from '../target/core.js';
import type { FirmwareConsole } from './console/console.js';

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

/** By the symbol, or else by searching what the ELF file or the stub says is RAM. */
async function findControlBlock({ firmware, target, memory }: Core, signal: AbortSignal): Promise<bigint> {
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

/** Channel 0 of SEGGER's Real-Time Transfer: ring buffers in the target's RAM, joined to its console. */
export class Rtt {
  private cancelTimer: (() => void) | undefined;
  private isStopped = false;
  private intervalMs = BUSY_INTERVAL_MS;
  /** The stop count at the last poll of a halted core, which has nothing new until it runs. */
  private drainedAt: number | undefined;
  private hasWarned = false;

  private constructor(
    private readonly core: Core,
    private readonly console: FirmwareConsole,
    private readonly lock: Lock,
    private readonly found: bigint,
    private readonly wasGiven: boolean,
  ) {}

  /** The firmware need not have set up the control block yet. The caller holds the lock, as for `poll`. */
  static async start(
    core: Core,
    console: FirmwareConsole,
    lock: Lock,
    given: bigint | undefined,
    signal: AbortSignal,
  ): Promise<Rtt> {
    const rtt = new Rtt(core, console, lock, given ?? (await findControlBlock(core, signal)), given !== undefined);
    await rtt.exchange();
    rtt.schedule();
    return rtt;
  }

  stop(): void {
    this.cancelTimer?.();
    this.isStopped = true;
  }

  /** Moves what is waiting, both ways. A running core is paused for that if its stub requires it. */
  async poll(): Promise<void> {
    const { memory, target } = this.core;
    const { state, stopCount, isHalted } = target.control;
    const { execution } = target.backend;
    if (state !== 'RUNNING' && !isHalted) return;
    if (execution?.isRunningFreely && execution.cannotInterrupt) return;
    this.drainedAt = state === 'RUNNING' ? undefined : stopCount;
    await (memory.worksWhileRunning || !execution ? this.exchange() : execution.whilePaused(() => this.exchange()));
  }

  /** It follows the symbol when new firmware is loaded. */
  private get address(): bigint {
    return (this.wasGiven ? undefined : this.core.firmware?.symbols.find(RTT_SYMBOL)?.address) ?? this.found;
  }

  private schedule(): void {
    const { control, clock } = this.core.target;
    const tick = async (): Promise<void> => {
      if (this.isStopped) return;
      if (control.state === 'RUNNING' || control.stopCount !== this.drainedAt)
        await this.poll().catch((error: unknown) => {
          if (!isDeviceError(error)) throw error;
          if (error.kind !== 'LINK') this.warnOnce(error.message);
        });
      this.schedule();
    };
    this.cancelTimer = clock.after(this.intervalMs, () => void this.lock.run(tick, 'priority'));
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

  private async exchange(): Promise<void> {
    const { memory, target } = this.core;
    this.intervalMs = Math.min(this.intervalMs * 2, IDLE_INTERVAL_MS);
    // What is in the rings has been moved once already, and moving it again would cut off the future.
    if (target.backend.execution?.reverse?.isInPast) return;
    const block = await memory.read(this.address, HEADER_BYTES + this.descriptorBytes);
    if (!block.subarray(0, SIGNATURE.length).equals(SIGNATURE)) return;
    const [up, down] = [this.integer(block, 16), this.integer(block, 20)];
    if (up > MAX_CHANNELS || down > MAX_CHANNELS) return this.warnOfDamage();
    if (up > 0) await this.receive(this.ring(HEADER_BYTES, block.subarray(HEADER_BYTES)));
    if (!this.console.input.isWaitingToBeRead) return;
    if (down === 0) return this.warnOnce('the firmware has no channel for input, so what is sent does not reach it');
    const offset = HEADER_BYTES + up * this.descriptorBytes;
    await this.transmit(this.ring(offset, await memory.read(this.address + BigInt(offset), this.descriptorBytes)));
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
    await memory.writeWords(offsetsAt + 4n, [BigInt(writeOffset)], 4);
    this.console.print(Buffer.concat([first, second]));
    this.intervalMs = BUSY_INTERVAL_MS;
  }

  private async transmit(ring: Ring | undefined): Promise<void> {
    if (!ring) return;
    const { memory } = this.core;
    const { start, size, readOffset, writeOffset, offsetsAt } = ring;
    // One byte stays free, or a full ring would look empty.
    const bytes = this.console.input.drop((readOffset - writeOffset - 1 + size) % size);
    if (bytes.length === 0) return;
    await memory.write(start + BigInt(writeOffset), bytes.subarray(0, size - writeOffset));
    await memory.write(start, bytes.subarray(size - writeOffset));
    await memory.writeWords(offsetsAt, [BigInt((writeOffset + bytes.length) % size)], 4);
    this.intervalMs = BUSY_INTERVAL_MS;
  }
}
