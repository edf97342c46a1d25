import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Readable } from 'node:stream';

/** Standard input, a chunk at a time. A read that is aborted consumes nothing. */
export class Input {
  private chunks: AsyncIterator<Buffer> | undefined;
  private pending: Promise<IteratorResult<Buffer>> | undefined;

  /** `open` is called at the first read: merely touching `process.stdin` costs time. */
  constructor(private readonly open: () => Readable = () => process.stdin) {}

  async read(signal: AbortSignal): Promise<Buffer | undefined> {
    signal.throwIfAborted();
    this.chunks ??= this.open()[Symbol.asyncIterator]();
    this.pending ??= this.chunks.next();
    const { done, value } = await unlessAborted(this.pending, signal);
    this.pending = undefined;
    return done ? undefined : value;
  }

  /** Closes the pipe for its writer. Descriptor 0 is reopened on the null device, so that no file takes its place. */
  close(): void {
    this.pending?.catch(() => undefined);
    if (this.chunks) this.open().destroy();
    closeSync(0);
    openSync(devNull, 'r');
  }
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
