import { type Eval, type Hook, isEval, runHook, settle } from '../runtime/fiber.js';
import { TclError } from '../values/completion.js';
import { ChannelInput, DEFAULT_BUFFER_SIZE } from './channel-input.js';
import { DIRECTIONS, type Direction, type Driver, type Io, type SeekOrigin } from './driver.js';
import type { Translation } from './input-buffer.js';
import { OutputBuffer } from './output-buffer.js';
import { systemError } from './posix.js';

type Buffering = 'full' | 'line' | 'none';

/** The most bytes that a character takes in the usual encodings. */
const WIDEST = 3;

/** A driver with Tcl's buffering, encoding and line ends. Its methods throw what the driver throws. */
export class Channel extends ChannelInput {
  readonly directions: Set<Direction>;
  /** The drivers that transforms have been pushed over, lowest first. */
  readonly lowerDrivers: Driver[] = [];
  /** The directions that a background copy is using. */
  readonly busy = new Set<Direction>();
  /** Run before it closes. */
  readonly closeHooks = new Set<Hook>();
  /** How many interpreters have it. */
  refCount = 0;
  buffering: Buffering = 'full';
  outputTranslation: Translation;
  /** What `-translation auto` means for output. */
  readonly nativeTranslation: Translation;
  outputEofCharacter = '';
  /** Output is due, and a non-blocking driver has yet to take it. */
  isFlushing = false;
  /** How output failed in the background. The next transfer, or the close, reports it. */
  unreported: unknown = undefined;

  private readonly output = new OutputBuffer();

  constructor(
    readonly name: string,
    driver: Driver,
    directions: Iterable<Direction>,
  ) {
    super(driver);
    this.directions = new Set(directions);
    this.nativeTranslation = driver.lineEnd ?? 'lf';
    this.outputTranslation = this.nativeTranslation;
  }

  get pendingOutput(): number {
    return this.output.bytes.length + (this.driver.backlog ?? 0);
  }

  throwUnreported(): void {
    const { unreported } = this;
    this.unreported = undefined;
    if (unreported) throw unreported;
  }

  /** The fast path of `write`, which cannot fail or wait. On a miss it does nothing and returns false. */
  addToBuffer(characters: string): boolean {
    const { output, bufferSize } = this;
    // A script that has made the buffer small may count on each byte.
    if (this.buffering !== 'full' || bufferSize < DEFAULT_BUFFER_SIZE || this.busy.size > 0) return false;
    if (this.unreported || this.input.length > 0 || output.leastLength + characters.length * WIDEST >= bufferSize)
      return false;
    output.add(characters, this.encoding, this.outputTranslation);
    return true;
  }

  write(characters: string, encoding = this.encoding): Io<undefined> {
    const { output, buffering, bufferSize } = this;
    output.add(characters, encoding, this.outputTranslation);
    if (this.input.length > 0 && this.driver.seek) return this.rewindAndWrite();
    if (buffering === 'none' || (buffering === 'line' && characters.includes('\n'))) return this.flush();
    const { length } = output.bytes;
    return length < bufferSize ? undefined : this.send(length - (length % bufferSize));
  }

  /** Write at the script's read position, not at the end of the read-ahead. */
  private *rewindAndWrite(): Eval<undefined> {
    yield* settle(this.driver.seek?.(-this.input.clear().length, 'current'));
    return yield* settle(this.buffering === 'full' ? this.write('') : this.flush());
  }

  flush(): Io<undefined> {
    return this.output.leastLength === 0 ? undefined : this.send(this.output.bytes.length);
  }

  private send(count: number): Io<undefined> {
    const { bytes } = this.output;
    const due = bytes.slice(0, count);
    const rest = bytes.slice(count);
    // If the write fails, what was buffered is dropped.
    this.output.bytes = '';
    this.isFlushing = false;
    const taken = this.offer(due);
    if (taken !== count || this.driver.backlog) return this.finishSending(due, taken, rest);
    this.output.bytes = rest;
    return undefined;
  }

  private offer(bytes: string): Io<number> {
    if (this.isClosed) throw systemError('EBADF');
    return this.driver.write(this.driver.isScripted ? bytes.slice(0, this.bufferSize) : bytes);
  }

  private *finishSending(due: string, first: Io<number>, rest: string): Eval<undefined> {
    let left = due;
    for (let step = first; ; step = this.offer(left)) {
      const taken = isEval(step) ? yield* step : step;
      left = left.slice(taken);
      if (left === '' && !this.driver.backlog) break;
      if (taken > 0 && left !== '') continue;
      if (!this.isBlocking) break;
      yield* this.untilReady('write');
    }
    this.isFlushing = left !== '';
    this.output.bytes = left + rest + this.output.bytes;
    return undefined;
  }

  *setBlocking(isBlocking: boolean): Eval<void> {
    yield* settle(this.driver.setBlocking?.(isBlocking));
    this.isBlocking = isBlocking;
  }

  /** Sends all output, whether the channel is blocking or not. */
  *drain(): Eval<void> {
    const { isBlocking } = this;
    this.isBlocking = true;
    try {
      yield* settle(this.flush());
      while (this.driver.backlog) yield* this.untilReady('write');
    } finally {
      this.isBlocking = isBlocking;
    }
  }

  /** Before a read: in a file, what the script has written comes first. */
  get mustFlushToRead(): boolean {
    return this.output.leastLength > 0 && this.driver.seek !== undefined;
  }

  *seek(offset: number, origin: SeekOrigin): Eval<void> {
    const { driver } = this;
    if (!driver.seek) throw systemError(driver.seekErrno ?? 'EINVAL');
    const unread = this.input.clear().length;
    this.resetInputState();
    yield* this.drain();
    if (!this.isBlocking) yield* settle(driver.setBlocking?.(true));
    try {
      yield* settle(driver.seek(origin === 'current' ? offset - unread : offset, origin));
    } finally {
      if (!this.isBlocking) yield* settle(driver.setBlocking?.(false));
    }
  }

  *tell(): Eval<number> {
    if (this.busy.size > 0) return -1;
    const position = yield* settle(this.driver.seek?.(0, 'current') ?? -1);
    return position < 0 ? -1 : position - this.input.length + this.output.bytes.length;
  }

  private *endOutput(): Eval<void> {
    if (this.outputEofCharacter !== '') yield* settle(this.flush());
    this.output.end(this.outputEofCharacter);
    this.outputEofCharacter = '';
    yield* settle(this.flush());
    if (this.isFlushing) yield* this.drain();
  }

  *closeSide(direction: Direction): Eval<void> {
    if (!this.driver.closeSide || this.lowerDrivers.length > 0) {
      const subject =
        this.lowerDrivers.length > 0 ? 'applicable to stack of transformations' : 'supported by this channel';
      throw new TclError(`half-close not ${subject}`);
    }
    this.directions.delete(direction);
    if (direction === 'read') this.input.clear();
    else yield* this.endOutput();
    yield* settle(this.driver.closeSide(direction));
  }

  /** Flushes and closes every layer, even if one fails. */
  *close(): Eval<undefined> {
    try {
      for (const hook of this.closeHooks) yield* runHook(hook);
      if (this.directions.has('write')) yield* this.endOutput();
    } finally {
      this.isClosed = true;
      for (const direction of DIRECTIONS) this.directions.delete(direction);
      yield* settle(this.driver.close(this.isBlocking));
    }
    this.throwUnreported();
  }
}
