import { type Eval, settle } from '../../runtime/fiber.js';
import type { Channel } from '../channel.js';
import type { Direction, Driver, DriverOptions, Io, SeekOrigin } from '../driver.js';
import { waitForAny } from '../waiting.js';

/** Changes the bytes that pass through a channel. Each method returns those that are to go on. */
export interface Transform {
  readonly isScripted?: boolean;
  read(bytes: string): Io<string>;
  write(bytes: string): Io<string>;
  /** The input has ended, or the transform is being removed. */
  drain(isLeaving: boolean): Io<string>;
  /** The same for output, which a seek ends too. */
  flush(): Io<string>;
  /** How many bytes it wants at most; negative for any number, zero if it takes its input to have ended. */
  limit(): Io<number>;
  /** Forgets the input it holds, for a seek, and says whether it can. A transform without this cannot seek. */
  clear?(): Io<0 | 1>;
  /** Returns the input that it was given and had no use for. */
  finalize(): Io<string>;
  options?(below: DriverOptions | undefined, send: (bytes: string) => Eval<void>): DriverOptions;
}

/** A transform on top of another driver. */
export class TransformDriver implements Driver {
  readonly options: DriverOptions | undefined;
  readonly seek: Driver['seek'];
  private transformed = '';
  private isDrained = false;
  /** The input ended after the last read, so the next read must report EOF. */
  private isEndDue = false;
  private isLeaving = false;
  private isFinished = false;

  private constructor(
    private readonly channel: Channel,
    private readonly transform: Transform,
    private readonly below: Driver,
    /** What the channel had read ahead when the transform was pushed. */
    private unread: string,
    private readonly directions: readonly Direction[],
  ) {
    this.options = transform.options?.(below.options, (bytes) => this.send(bytes)) ?? below.options;
    this.seek = below.seek && transform.clear ? (offset, origin) => this.moveTo(offset, origin) : undefined;
  }

  static *push(channel: Channel, transform: Transform): Eval<void> {
    yield* channel.drain();
    channel.lowerDrivers.push(channel.driver);
    channel.driver = new TransformDriver(channel, transform, channel.driver, channel.input.clear(), [
      ...channel.directions,
    ]);
    channel.resetInputState();
  }

  /** Removes the transform. Input that has been transformed and not read is dropped. */
  *pop(): Eval<void> {
    const { channel } = this;
    // The transform's own script may pop it, push another or close the channel, at any step.
    if (this.isLeaving) return;
    this.isLeaving = true;
    const depth = channel.lowerDrivers.length - 1;
    try {
      yield* channel.drain();
    } finally {
      channel.input.clear();
      channel.resetInputState();
      try {
        channel.input.add((yield* this.finish()) + this.unread);
      } finally {
        channel.driver = channel.lowerDrivers.splice(depth)[0] ?? channel.driver;
      }
    }
  }

  private *finish(): Eval<string> {
    if (this.isFinished) return '';
    this.isFinished = true;
    let unused = '';
    try {
      if (!this.isDrained) yield* settle(this.transform.drain(true));
      const last = yield* settle(this.transform.flush());
      if (this.directions.includes('write')) yield* this.send(last);
    } finally {
      unused = yield* settle(this.transform.finalize());
    }
    return unused;
  }

  private *readBelow(count: number): Eval<string | undefined> {
    const bytes = this.unread.slice(0, count);
    this.unread = this.unread.slice(count);
    return bytes || (yield* settle(this.below.read(count)));
  }

  /** As in tclsh, a script is called until the buffer is full. Unlike there, that never makes a read wait. */
  private readsAhead(count: number): boolean {
    return this.isScripted && this.transformed.length < count && this.below.isReady('read');
  }

  *read(wanted: number): Eval<string | undefined> {
    let count = wanted;
    while (!this.isEndDue && (this.transformed === '' || this.readsAhead(count))) {
      const limit = yield* settle(this.transform.limit());
      if (limit === 0) break;
      if (limit > 0) count = Math.min(count, this.transformed.length + limit);
      const bytes = yield* this.readBelow(count - this.transformed.length);
      if (bytes === undefined && this.transformed === '') return undefined;
      if (bytes === undefined) break;
      this.isDrained = bytes === '';
      this.transformed += yield* settle(this.isDrained ? this.transform.drain(false) : this.transform.read(bytes));
      this.isEndDue = this.isDrained;
    }
    const bytes = this.transformed.slice(0, count);
    this.transformed = this.transformed.slice(count);
    this.isEndDue &&= bytes !== '';
    return bytes;
  }

  private *send(bytes: string): Eval<void> {
    for (let left = bytes; left !== ''; ) {
      const taken = yield* settle(this.below.write(left));
      left = left.slice(taken);
      if (taken === 0) yield* waitForAny((signal) => [this.below.whenReady('write', signal)]);
    }
  }

  *write(bytes: string): Eval<number> {
    if (this.seek) yield* this.forgetInput();
    yield* this.send(yield* settle(this.transform.write(bytes)));
    return bytes.length;
  }

  private *forgetInput(): Eval<void> {
    this.transformed = '';
    this.isEndDue = false;
    if (yield* settle(this.transform.clear?.() ?? 0)) this.isDrained = false;
  }

  private *moveTo(offset: number, origin: SeekOrigin): Eval<number> {
    const ahead = origin === 'current' ? this.unread.length : 0;
    if (offset === 0 && origin === 'current') return (yield* settle(this.below.seek?.(0, origin) ?? -1)) - ahead;
    this.unread = '';
    yield* this.forgetInput();
    // Output that it still holds belongs to the old position, and is dropped.
    yield* settle(this.transform.flush());
    return yield* settle(this.below.seek?.(offset - ahead, origin) ?? -1);
  }

  get isScripted(): boolean {
    return this.transform.isScripted ?? false;
  }

  get cannotWait(): boolean {
    return this.below.cannotWait ?? false;
  }

  get backlog(): number | undefined {
    return this.below.backlog;
  }

  get pids(): readonly number[] | undefined {
    return this.below.pids;
  }

  isReady(direction: Direction): boolean {
    const hasInput = this.transformed !== '' || this.unread !== '' || this.isEndDue;
    return (direction === 'read' && hasInput) || this.below.isReady(direction);
  }

  whenReady(direction: Direction, signal: AbortSignal): Promise<unknown> {
    return this.below.whenReady(direction, signal);
  }

  setBlocking(isBlocking: boolean): Io<undefined> {
    return this.below.setBlocking?.(isBlocking);
  }

  watch(directions: readonly Direction[]): Io<undefined> {
    return this.below.watch?.(directions);
  }

  *close(isBlocking: boolean): Eval<undefined> {
    try {
      yield* this.finish();
    } finally {
      yield* settle(this.below.close(isBlocking));
    }
  }
}
