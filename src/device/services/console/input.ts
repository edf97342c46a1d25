import { DeviceError } from '../../common/errors.js';
import type { Target } from '../../target/target.js';

const MAX_UNREAD_BYTES = 1 << 20;
const NOTHING: Buffer = Buffer.alloc(0);

/** What the user sends to the firmware, and the ways that it gets there. */
export class ConsoleInput {
  /** For semihosting or RTT to take. */
  private unread = NOTHING;
  /** For the stub's own line, which can carry it only while the firmware runs. */
  private unsent = NOTHING;
  /** The firmware has asked for input by semihosting, so it is not listening elsewhere. */
  private isReadByCalls = false;

  constructor(private readonly target: Target) {}

  get isWaitingToBeRead(): boolean {
    return this.unread.length > 0;
  }

  /** Until the firmware shows which way it listens, the bytes go every way that there is. */
  send(bytes: Buffer): void {
    const { stub, profile, execution, semihosting, rtt } = this.target;
    const uart = stub.channel.wire.link.console;
    const usesLine = !rtt && !this.isReadByCalls && (uart !== undefined || profile.carriesInput);
    if (!usesLine && !rtt && !semihosting.isInUse)
      throw new DeviceError(
        'UNSUPPORTED',
        `the ${profile.name} stub carries no console input, and the firmware has made no semihosting call; use "rtt start", or "uart open" for a second port`,
      );
    if (usesLine && !uart && ['$', '\x03'].some((special) => bytes.includes(special)))
      throw new DeviceError(
        'USAGE',
        'the stub would take $ or Ctrl-C on its line for itself; leave them out of the text',
      );
    const waiting = usesLine ? this.unsent : this.unread;
    if (waiting.length + bytes.length > MAX_UNREAD_BYTES)
      throw new DeviceError(
        'STATE',
        `more than ${MAX_UNREAD_BYTES} bytes of input would be waiting; let the firmware run and read them`,
      );
    this.unread = Buffer.concat([this.unread, bytes]).subarray(-MAX_UNREAD_BYTES);
    if (usesLine && uart) stub.channel.wire.sendText(bytes);
    else if (usesLine) this.unsent = Buffer.concat([this.unsent, bytes]);
    execution.wake();
    this.flush();
  }

  /** Sends on the stub's line what had to wait for the firmware to run. */
  flush(): void {
    const { stub, execution } = this.target;
    if (this.unsent.length === 0 || !execution.isRunningFreely) return;
    stub.channel.wire.sendText(this.unsent);
    this.unsent = NOTHING;
  }

  /** Up to `count` bytes for a semihosting read. As from a terminal, they end with their line. */
  take(count: number): Buffer {
    this.isReadByCalls = true;
    this.unsent = NOTHING;
    return this.drop(Math.min(count, this.unread.indexOf('\n') + 1 || count));
  }

  /** Removes and returns up to `count` bytes that are waiting to be read. */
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
