import { closeSync, constants, fstatSync, ftruncateSync, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import type { Direction, Driver, SeekOrigin } from '../driver.js';
import { errnoOf, orUndefined, systemError } from '../posix.js';
import { delay } from '../waiting.js';

const CLOSED = -1;
const POLL_MS = 2;
const scratch = Buffer.allocUnsafeSlow(2 ** 16);

function readAt(fd: number, count: number, position: number | null): string {
  const buffer = count <= scratch.length ? scratch : Buffer.allocUnsafe(count);
  return buffer.toString('latin1', 0, readSync(fd, buffer, 0, count, position));
}

/** Node counts on the standard descriptors staying open. */
function release(fd: number): void {
  if (fd !== 0) closeSync(fd);
}

/**
 * A file that can seek. Node cannot move a descriptor's own position, so that is used until the first seek, and from
 * then on each read and write names its place.
 */
export class FileDriver implements Driver {
  private position = 0;
  private hasMoved = false;
  /** A child process has had the descriptor, and may have moved it. */
  private wasInherited = false;

  constructor(
    private fd: number,
    private readonly path: string,
    private readonly flags: number,
  ) {
    if (this.isAppending) this.position = this.size();
  }

  private get isAppending(): boolean {
    return (this.flags & constants.O_APPEND) !== 0;
  }

  private size(): number {
    return fstatSync(this.fd).size;
  }

  read(count: number): string {
    const bytes = readAt(this.fd, count, this.hasMoved || this.isAppending ? this.position : null);
    this.position += bytes.length;
    return bytes;
  }

  write(bytes: string): number {
    const count = writeSync(this.fd, bytes, this.hasMoved && !this.isAppending ? this.position : null, 'latin1');
    this.position = this.isAppending ? this.size() : this.position + count;
    return count;
  }

  seek(offset: number, origin: SeekOrigin): number {
    if (this.wasInherited && !this.hasMoved) this.position = this.positionAfterChild();
    const target = offset + (origin === 'start' ? 0 : origin === 'end' ? this.size() : this.position);
    if (target < 0 || !Number.isSafeInteger(target)) throw systemError('EINVAL');
    this.hasMoved ||= target !== this.position;
    this.position = target;
    return target;
  }

  /** Linux reports the position. Elsewhere, assume that the child read or wrote to the end. */
  private positionAfterChild(): number {
    const report = orUndefined(() => readFileSync(`/proc/self/fdinfo/${this.fd}`, 'utf8'));
    return Number(report?.match(/^pos:\s*(\d+)/)?.[1] ?? this.size());
  }

  truncate(length: number): void {
    ftruncateSync(this.fd, length);
  }

  descriptor(direction: Direction): number {
    if (this.isAppending ? direction === 'read' : this.hasMoved) this.reopenAtPosition();
    this.wasInherited = true;
    return this.fd;
  }

  /** A child starts from the descriptor's own position, and only reading can advance a new descriptor to ours. */
  private reopenAtPosition(): void {
    const access = this.flags & (constants.O_WRONLY | constants.O_RDWR) ? constants.O_RDWR : constants.O_RDONLY;
    const flags = access | (this.flags & constants.O_APPEND);
    const fd = orUndefined(() => openSync(`/proc/self/fd/${this.fd}`, flags)) ?? openSync(this.path, flags);
    for (let left = this.position; left > 0; ) left -= readAt(fd, Math.min(left, scratch.length), null).length || left;
    release(this.fd);
    this.fd = fd;
    this.hasMoved = false;
  }

  isReady(): boolean {
    return true;
  }

  async whenReady(): Promise<void> {}

  close(): undefined {
    const { fd } = this;
    // A transform that has closed its own channel may still write, and the number may be another file's by then.
    this.fd = CLOSED;
    release(fd);
  }
}

function unlessBlocked<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (thrown) {
    if (errnoOf(thrown) !== 'EAGAIN') throw thrown;
    return undefined;
  }
}

/** A terminal or another device, opened non-blocking. Node cannot wait for just any descriptor, so this polls. */
export class DeviceDriver implements Driver {
  private ahead: string | undefined = undefined;
  private isFull = false;

  constructor(private readonly fd: number) {}

  read(count: number): string | undefined {
    const bytes = this.ahead ?? unlessBlocked(() => readAt(this.fd, count, null));
    this.ahead = undefined;
    return bytes;
  }

  write(bytes: string): number {
    const count = unlessBlocked(() => writeSync(this.fd, bytes, null, 'latin1')) ?? 0;
    this.isFull = count < bytes.length;
    return count;
  }

  isReady(direction: Direction): boolean {
    if (direction === 'write') return !this.isFull;
    try {
      this.ahead ??= unlessBlocked(() => readAt(this.fd, scratch.length, null));
    } catch {
      // The handler's own read meets the error again.
      return true;
    }
    return this.ahead !== undefined;
  }

  async whenReady(_: Direction, signal: AbortSignal): Promise<void> {
    await delay(POLL_MS, signal);
    this.isFull = false;
  }

  descriptor(): number {
    return this.fd;
  }

  close(): undefined {
    closeSync(this.fd);
  }
}
