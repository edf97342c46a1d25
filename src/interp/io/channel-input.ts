import { budget, yieldToEventLoop } from '../runtime/driver.js';
import { type Eval, settle } from '../runtime/fiber.js';
import type { Direction, Driver, Io } from './driver.js';
import type { Encoding } from './encoding.js';
import { InputBuffer } from './input-buffer.js';
import { systemError } from './posix.js';
import { afterPolling, waitForAny } from './waiting.js';

/** Past this much in one command, each read asks for as much again, so that long reads take linear time. */
const LONG_READ = 2 ** 16;
export const DEFAULT_BUFFER_SIZE = 4096;
const MAX_READ = 2 ** 24;
/** What one read or write costs of the budget between yields to the event loop. */
const COST_OF_TRANSFER = 50;

/** The half of a channel that reads. */
export class ChannelInput {
  readonly input = new InputBuffer();
  isClosed = false;
  isBlocking = true;
  bufferSize = DEFAULT_BUFFER_SIZE;
  /** The last read stopped short because no more had come. */
  isBlocked = false;

  private hasEnded = false;
  private usedOfBuffer = 0;
  /** What is buffered did not satisfy the last read, so it is no reason for a readable event. */
  needsMore = false;

  constructor(public driver: Driver) {}

  get encoding(): Encoding {
    return this.input.encoding;
  }

  get isAtEof(): boolean {
    return this.hasEnded || this.input.isAtEofCharacter;
  }

  /** Whether an event handler has something to do, going by the buffers alone. */
  get hasBufferedInput(): boolean {
    return this.input.length > 0 && !this.needsMore;
  }

  isReady(direction: Direction): boolean {
    return (direction === 'read' && this.hasBufferedInput) || this.driver.isReady(direction);
  }

  /** Forgets how the last read ended. */
  resetInputState(): void {
    this.hasEnded = false;
    this.isBlocked = false;
    this.needsMore = false;
  }

  protected *untilReady(direction: Direction): Eval<void> {
    yield* waitForAny((signal) => [this.driver.whenReady(direction, signal)]);
    if (this.isClosed) throw systemError('EBADF');
  }

  private *receive(count: number): Eval<string | undefined> {
    budget.left -= COST_OF_TRANSFER;
    if (budget.left <= 0) yield* yieldToEventLoop();
    let bytes = yield* settle(this.driver.read(count));
    while (bytes === undefined && this.isBlocking && !this.driver.cannotWait) {
      yield* this.untilReady('read');
      bytes = yield* settle(this.driver.read(count));
    }
    if (this.isClosed) throw systemError('EINVAL');
    if (bytes !== undefined || this.driver.cannotWait || this.driver.isReady('read')) return bytes;
    // The system may have bytes that Node has not fetched yet.
    yield* waitForAny((signal) => [this.driver.whenReady('read', signal), afterPolling()]);
    return this.driver.isReady('read') ? yield* settle(this.driver.read(count)) : undefined;
  }

  /** Reads once more, unless the input has ended or would block. Returns whether that changed anything. */
  private *fill(taken: number): Eval<boolean> {
    if (this.isAtEof || this.isBlocked) return false;
    // A script sees the count, and tclsh asks only for what would fill the buffer in use.
    const used = this.driver.isScripted && this.input.length > 0 ? this.usedOfBuffer % this.bufferSize : 0;
    const count = taken > LONG_READ ? Math.min(taken, MAX_READ) : this.bufferSize - used;
    const bytes = yield* this.receive(count);
    this.usedOfBuffer = used + (bytes?.length ?? 0);
    this.hasEnded = bytes === '';
    this.isBlocked = bytes === undefined || (!this.isBlocking && !this.hasEnded && bytes.length < count);
    if (bytes) this.input.add(bytes);
    return bytes !== undefined;
  }

  /** Adds to the input buffer what the driver has now, whether the channel is blocking or not. */
  *readAhead(): Eval<undefined> {
    const { isBlocking } = this;
    this.resetInputState();
    this.isBlocking = false;
    try {
      yield* this.fill(this.input.length);
    } finally {
      this.isBlocking = isBlocking;
      this.isBlocked = false;
    }
  }

  /** The next line; undefined at the end, or if a non-blocking channel has no whole line yet. */
  readLine(): Io<string | undefined> {
    this.resetInputState();
    const line = this.input.takeLine(false);
    if (line === undefined) return this.fillLine();
    return this.input.awaitsLineFeed ? this.finishLine(line) : line;
  }

  /** A file can say at once whether a line feed follows, which `tell` and a change to binary depend on. */
  private *finishLine(line: string): Eval<string> {
    if (this.driver.seek && this.driver.isReady('read') && !this.hasEnded)
      this.input.add((yield* this.receive(this.bufferSize)) ?? '');
    return line;
  }

  private *fillLine(): Eval<string | undefined> {
    while (yield* this.fill(this.input.length)) {
      const line = this.input.takeLine(this.hasEnded);
      if (line === undefined) continue;
      this.isBlocked = false;
      return this.input.awaitsLineFeed ? yield* this.finishLine(line) : line;
    }
    this.isBlocked &&= !this.isAtEof;
    this.needsMore = this.isBlocked;
    return undefined;
  }

  /** Reads `count` characters. With `isEager`, it returns as soon as it has any. */
  read(count: number, isEager = false): Io<string> {
    this.resetInputState();
    const characters = count > 0 ? this.input.takeCharacters(count, false) : '';
    return characters.length >= count ? characters : this.readOn(characters, count, isEager);
  }

  private *readOn(start: string, count: number, isEager: boolean): Eval<string> {
    let characters = start;
    while (characters.length < count) {
      const more = this.input.takeCharacters(count - characters.length, this.hasEnded);
      characters += more;
      if (more !== '') continue;
      if ((isEager && characters !== '') || !(yield* this.fill(characters.length))) break;
    }
    this.isBlocked &&= characters.length < count && !this.isAtEof;
    this.needsMore = this.isBlocked;
    return characters;
  }
}
