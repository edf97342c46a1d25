import { readSync } from 'node:fs';
import type { Socket } from 'node:net';
import { fromBytes } from '../../values/value.js';
import type { Descriptor, Direction, Driver, Io } from '../driver.js';
import { errnoOf, systemError } from '../posix.js';
import { Notifier } from '../waiting.js';

const scratch = Buffer.allocUnsafeSlow(2 ** 16);

/** A socket, or one end of a pipe. */
export class StreamDriver implements Driver {
  protected readonly change = new Notifier();
  private received = '';
  private hasEnded = false;
  /** A child process has had the descriptor, and may have made it blocking. */
  private wasInherited = false;
  /** An error that no command has reported yet. */
  protected failure: Error | undefined = undefined;
  protected hasFailed = false;

  constructor(protected readonly stream: Socket) {
    stream.on('error', (error) => {
      if (!this.hasEnded) this.failure = error;
      this.hasFailed = true;
    });
    for (const event of ['end', 'close']) stream.on(event, () => this.end());
    for (const event of ['connect', 'error']) stream.on(event, () => this.change.notify());
  }

  private end(): void {
    this.hasEnded = true;
    this.change.notify();
  }

  /** Reading starts only when a script wants input, since until then it may be meant for a child process. */
  private listen(): void {
    const { stream } = this;
    if (stream.listenerCount('data') === 0)
      stream.on('data', (bytes: Buffer) => {
        this.received += fromBytes(bytes);
        if (this.received.length >= stream.readableHighWaterMark) stream.pause();
        this.change.notify();
      });
    if (this.received === '') stream.resume();
  }

  private throwFailure(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
  }

  /** Reads what is available now, which Node would fetch only on its next tick. EOF is left for Node to detect. */
  private readAvailable(): void {
    const { stream } = this;
    const fd = (stream as Socket & { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
    if (fd < 0 || this.wasInherited || stream.connecting || stream.readableLength > 0) return;
    try {
      this.received += scratch.toString('latin1', 0, readSync(fd, scratch));
    } catch (thrown) {
      if (errnoOf(thrown) !== 'EAGAIN') stream.destroy(thrown as Error);
    }
  }

  read(count: number): string | undefined {
    if (this.received.length < count) this.readAvailable();
    const bytes = this.received.slice(0, count);
    this.received = this.received.slice(count);
    if (bytes !== '') return bytes;
    this.throwFailure();
    return this.hasEnded ? '' : undefined;
  }

  write(bytes: string): number {
    const { stream } = this;
    this.throwFailure();
    if (!stream.writable) throw systemError('EPIPE');
    if (bytes !== '') stream.write(bytes, 'latin1', () => this.change.notify());
    if (!stream.errored) return bytes.length;
    this.hasEnded = true;
    throw systemError(errnoOf(stream.errored));
  }

  get backlog(): number {
    return this.stream.destroyed ? 0 : this.stream.writableLength;
  }

  isReady(direction: Direction): boolean {
    if (direction === 'write') return this.backlog === 0 && !this.stream.connecting;
    return this.received !== '' || this.hasEnded || this.failure !== undefined;
  }

  whenReady(direction: Direction, signal: AbortSignal): Promise<unknown> {
    if (this.isReady(direction)) return Promise.resolve();
    if (direction === 'read') this.listen();
    return this.change.next(signal);
  }

  descriptor(): Descriptor {
    this.wasInherited = true;
    return this.stream;
  }

  close(): Io<undefined> {
    const { stream } = this;
    // What a non-blocking channel has yet to send goes on in the background.
    if (this.backlog > 0) stream.unref().write('', () => stream.destroy());
    else stream.destroy();
    return undefined;
  }
}
