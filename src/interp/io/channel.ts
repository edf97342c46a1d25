import { breathe, budget } from '../runtime/driver.js';
import { type Eval, type Hook, isEval, runHook, settle } from '../runtime/fiber.js';
import { TclError } from '../values/completion.js';
import { DIRECTIONS, type Direction, type Driver, type Io, type SeekOrigin } from './driver.js';
import type { Encoding } from './encoding.js';
import { InputBuffer, type Translation } from './input-buffer.js';
import { OutputBuffer } from './output-buffer.js';
import { systemError } from './posix.js';
import { afterPolling, waitForAny } from './waiting.js';

type Buffering = 'full' | 'line' | 'none';

/** Past this much in one command, each read asks for as much again, so that long reads take linear time. */
const LONG_READ = 2 ** 16;
const DEFAULT_BUFFER_SIZE = 4096;
const MAX_READ = 2 ** 24;
/** What one read or write counts for against the budget of evaluation between breaths. */
const COST_OF_TRANSFER = 50;

/** A driver with Tcl's buffering, encoding and line ends. Its methods throw what the driver throws. */
export class Channel {
  readonly input = new InputBuffer();
  readonly directions: Set<Direction>;
  /** The drivers that transforms have been pushed over, lowest first. */
  readonly covered: Driver[] = [];
  /** The directions that a background copy is using. */
  readonly busy = new Set<Direction>();
  /** Run before it closes. */
  readonly closeHooks = new Set<Hook>();
  /** How many interpreters have it. */
  holders = 0;
  isClosed = false;
  isBlocking = true;
  buffering: Buffering = 'full';
  bufferSize = DEFAULT_BUFFER_SIZE;
  outputTranslation: Translation;
  /** What `-translation auto` means for output. */
  readonly nativeTranslation: Translation;
  outputEofCharacter = '';
  /** The last read stopped short because no more had come. */
  isBlocked = false;
  /** Output is due, and a non-blocking driver has yet to take it. */
  isFlushing = false;

  private hasEnded = false;
  private usedOfBuffer = 0;
  /** What is buffered did not satisfy the last read, so it is no reason for a readable event. */
  needsMore = false;
  private readonly output = new OutputBuffer();

  constructor(
    readonly name: string,
    public driver: Driver,
    directions: Iterable<Direction>,
  ) {
    this.directions = new Set(directions);
    this.nativeTranslation = driver.lineEnd ?? 'lf';
    this.outputTranslation = this.nativeTranslation;
  }

  get encoding(): Encoding {
    return this.input.encoding;
  }

  get isAtEof(): boolean {
    return this.hasEnded || this.input.isAtEofCharacter;
  }

  get pendingOutput(): number {
    return this.output.bytes.length + (this.driver.backlog ?? 0);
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

  private *untilReady(direction: Direction): Eval<void> {
    yield* waitForAny((signal) => [this.driver.whenReady(direction, signal)]);
    if (this.isClosed) throw systemError('EBADF');
  }

  private *receive(count: number): Eval<string | undefined> {
    budget.left -= COST_OF_TRANSFER;
    if (budget.left <= 0) yield* breathe();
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

  /** Reads once more, unless the input has ended or run dry. Returns whether that changed anything. */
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

  /** The usual case of `write`, which cannot fail or wait. Returns false, having done nothing, in any other. */
  addToBuffer(characters: string): boolean {
    const { output, bufferSize } = this;
    if (this.buffering !== 'full' || bufferSize < DEFAULT_BUFFER_SIZE || this.busy.size > 0) return false;
    if (this.input.length > 0 || output.leastLength + characters.length >= bufferSize) return false;
    output.add(characters, this.encoding, this.outputTranslation);
    return true;
  }

  write(characters: string, encoding = this.encoding): Io<undefined> {
    const { output, buffering, bufferSize } = this;
    output.add(characters, encoding, this.outputTranslation);
    if (this.input.length > 0 && this.driver.seek) return this.rewindAndWrite();
    if (buffering === 'none' || (buffering === 'line' && characters.includes('\n'))) return this.flush();
    // A script that has made the buffer small may count on each byte.
    if (bufferSize >= DEFAULT_BUFFER_SIZE && output.leastLength < bufferSize) return undefined;
    const { length } = output.bytes;
    return length < bufferSize ? undefined : this.send(length - (length % bufferSize));
  }

  /** Output belongs where the script has read to, not where the buffer has. */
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
    if (!this.driver.closeSide || this.covered.length > 0) {
      const subject = this.covered.length > 0 ? 'applicable to stack of transformations' : 'supported by this channel';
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
  }
}
