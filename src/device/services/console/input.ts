import type { Backend } from '../../backend/backend.js';
import { DeviceError } from '../../common/errors.js';

const MAX_UNREAD_BYTES = 1 << 20;
const NOTHING: Buffer = Buffer.alloc(0);

/** Which ways the firmware has of fetching its input through the debugger. */
interface Readers {
  readonly rtt: boolean;
  semihosting(): boolean;
}

/** What the user sends to the firmware. */
export class ConsoleInput {
  /** Waiting for semihosting or RTT. */
  private unread = NOTHING;
  /** Waiting for the stub's own line, which carries it only while the firmware runs. */
  private unsent = NOTHING;
  /** The firmware has asked for input by semihosting, so it is not listening elsewhere. */
  private isReadByCalls = false;

  constructor(private readonly backend: Backend) {}

  get isWaitingToBeRead(): boolean {
    return this.unread.length > 0;
  }

  /** Until the firmware shows which way it listens, the bytes go every possible way. */
  send(bytes: Buffer, readers: Readers): void {
    const { backend } = this;
    const line = readers.rtt || this.isReadByCalls ? undefined : backend.consoleInput;
    if (!line && !readers.rtt && !readers.semihosting())
      throw new DeviceError(
        'UNSUPPORTED',
        `the ${backend.name} stub carries no console input, and the firmware has made no semihosting call; use "rtt start", or "uart open" for a second port`,
      );
    line?.check(bytes);
    if ((line ? this.unsent : this.unread).length + bytes.length > MAX_UNREAD_BYTES)
      throw new DeviceError(
        'STATE',
        `more than ${MAX_UNREAD_BYTES} bytes of input would be waiting; let the firmware run and read them`,
      );
    this.unread = Buffer.concat([this.unread, bytes]).subarray(-MAX_UNREAD_BYTES);
    if (line?.isShared) this.unsent = Buffer.concat([this.unsent, bytes]);
    else line?.send(bytes);
    backend.execution?.wake();
    this.flush();
  }

  /** Sends what was waiting for the firmware to run. */
  flush(): void {
    const { consoleInput, execution } = this.backend;
    if (this.unsent.length === 0 || !execution?.isRunningFreely) return;
    consoleInput?.send(this.unsent);
    this.unsent = NOTHING;
  }

  /** Up to `count` bytes for a semihosting read. Like a terminal, it gives at most one line. */
  take(count: number): Buffer {
    this.isReadByCalls = true;
    this.unsent = NOTHING;
    return this.drop(Math.min(count, this.unread.indexOf('\n') + 1 || count));
  }

  /** Removes and returns up to `count` unread bytes. */
  drop(count: number): Buffer {
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return bytes;
  }

  clear(): void {
    this.unread = NOTHING;
    this.unsent = NOTHING;
    this.isReadByCalls = false;
  }
}
