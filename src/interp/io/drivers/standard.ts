import type { Host } from '../../host.js';
import { fromBytes, toBytes } from '../../values/value.js';
import type { Driver } from '../driver.js';
import { systemError } from '../posix.js';
import { standardDescriptor } from '../standard-descriptors.js';
import { Notifier } from '../waiting.js';

/** Standard input. It asks the host only while someone waits, so the console gets whatever else is typed. */
export class StandardInput implements Driver {
  /** What has come and has not been read; empty for the end of input. */
  private received: string | undefined = undefined;
  private failure: unknown = undefined;
  private request: AbortSignal | undefined = undefined;
  private readonly change = new Notifier();

  constructor(private readonly host: Host) {}

  read(count: number): string | undefined {
    const { received, failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
    this.received = received?.slice(count) || undefined;
    return received?.slice(0, count);
  }

  write(): number {
    throw systemError('EBADF');
  }

  isReady(): boolean {
    return this.received !== undefined || this.failure !== undefined;
  }

  whenReady(_: unknown, signal: AbortSignal): Promise<unknown> {
    if (this.isReady()) return Promise.resolve();
    if (!this.request || this.request.aborted) void this.fetch(signal);
    return this.change.next(signal);
  }

  private async fetch(signal: AbortSignal): Promise<void> {
    this.request = signal;
    try {
      const bytes = await this.host.readInput(signal);
      if (bytes?.length) this.received = (this.received ?? '') + fromBytes(bytes);
      else if (!bytes && !signal.aborted) this.received ??= '';
    } catch (thrown) {
      if (!signal.aborted) this.failure = thrown;
    }
    if (this.request === signal) this.request = undefined;
    if (this.isReady() || !this.request) this.change.notify();
  }

  close(): undefined {
    this.host.closeInput?.();
    this.change.notify();
  }

  descriptor(): number {
    return standardDescriptor(0);
  }
}

export class StandardOutput implements Driver {
  readonly seekErrno = 'ESPIPE';

  constructor(
    private readonly host: Host,
    private readonly fd: 1 | 2,
  ) {}

  private send(bytes: string): void {
    if (this.fd === 1) this.host.writeOutput(toBytes(bytes));
    else this.host.writeError(toBytes(bytes));
  }

  read(): string {
    throw systemError('EBADF');
  }

  write(bytes: string): number {
    if (this.fd !== 1 || !this.host.holdOutput?.(bytes)) this.send(bytes);
    return bytes.length;
  }

  isReady(): boolean {
    return true;
  }

  async whenReady(): Promise<void> {}

  close(): undefined {
    if (this.fd === 1) this.host.closeOutput?.();
  }

  descriptor(): number {
    // Flush the host's buffered output before the child writes.
    if (this.host.holdOutput) this.send('');
    return standardDescriptor(this.fd);
  }
}
