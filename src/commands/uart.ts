import { DeviceError, quote } from '../device/common/errors.js';
import type { Link } from '../device/link/link.js';
import { MAX_UNREAD_CHARACTERS } from '../device/services/console/output.js';
import { openLink } from '../device/session/open-link.js';
import { parseSpec } from '../device/session/spec.js';
import type { Interp } from '../interp/interp.js';
import { ChannelTable } from '../interp/io/channel-table.js';
import { DIRECTIONS, type Direction, type Driver } from '../interp/io/driver.js';
import { Notifier } from '../interp/io/waiting.js';
import { type Eval, wait } from '../interp/runtime/fiber.js';
import { TclError } from '../interp/values/completion.js';
import { fromBytes } from '../interp/values/value.js';

const PORT_KINDS: readonly string[] = ['serial', 'usb', 'tcp', 'rfc2217'];

/** A link as the far end of a channel. It listens from the start, so that what a board prints as it boots is kept. */
class LinkDriver implements Driver {
  private readonly change = new Notifier();
  private received = '';
  private loss: DeviceError | undefined;
  private hasToldOfLoss = false;

  constructor(private readonly link: Link) {
    link.listen({
      receive: (bytes) => {
        const isFull = this.received.length > 2 * MAX_UNREAD_CHARACTERS;
        this.received = (isFull ? this.received.slice(-MAX_UNREAD_CHARACTERS) : this.received) + fromBytes(bytes);
        this.change.notify();
      },
      lose: (error) => {
        this.loss = error;
        this.change.notify();
      },
    });
  }

  /** A lost port is an error once, and after that the end of the input. */
  read(count: number): string | undefined {
    const bytes = this.received.slice(0, count);
    this.received = this.received.slice(count);
    if (bytes !== '') return bytes;
    if (this.hasToldOfLoss) return '';
    this.hasToldOfLoss = this.loss !== undefined;
    return this.throwIfLost();
  }

  write(bytes: string): number {
    this.throwIfLost();
    this.link.send(Buffer.from(bytes, 'latin1'));
    return bytes.length;
  }

  isReady(direction: Direction): boolean {
    return direction === 'write' || this.received !== '' || this.loss !== undefined;
  }

  whenReady(direction: Direction, signal: AbortSignal): Promise<unknown> {
    return this.isReady(direction) ? Promise.resolve() : this.change.next(signal);
  }

  *close(): Eval<undefined> {
    yield* wait(this.link.close());
  }

  private throwIfLost(): undefined {
    if (this.loss) throw new TclError(this.loss.message, ['PMEM', this.loss.kind, 'uart']);
  }
}

/** Returns the channel's name. */
export async function openUart(interp: Interp, text: string, signal: AbortSignal): Promise<string> {
  const spec = parseSpec(text);
  if (!PORT_KINDS.includes(spec.address.kind))
    throw new DeviceError(
      'USAGE',
      `${quote(spec.name)} is no port; a simulator's UART is its console, so use "pmem CORE expect" and "pmem CORE send"`,
    );
  const table = interp.service(ChannelTable);
  const channel = table.open(new LinkDriver(await openLink(spec, signal)), DIRECTIONS, table.newName('uart'));
  // A forgotten flush would look like a board that does not answer.
  channel.buffering = 'none';
  return channel.name;
}
