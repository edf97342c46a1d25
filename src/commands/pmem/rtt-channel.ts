import { DeviceError, plural } from '../../device/common/errors.js';
import type { RttChannel } from '../../device/services/rtt-channel.js';
import type { Connection } from '../../device/session/connection.js';
import type { Session } from '../../device/session/session.js';
import type { Interp } from '../../interp/interp.js';
import { ChannelTable } from '../../interp/io/channel-table.js';
import { DIRECTIONS, type Direction, type Driver } from '../../interp/io/driver.js';
import { BINARY } from '../../interp/io/encodings.js';
import { Notifier } from '../../interp/io/waiting.js';
import { type Eval, settle } from '../../interp/runtime/fiber.js';
import { TclError } from '../../interp/values/completion.js';
import { fromBytes } from '../../interp/values/value.js';
import { deviceCommand } from '../framework/bridge.js';
import type { CoreCall } from '../framework/record.js';

/** An RTT channel as the far end of a Tcl channel. */
class RttDriver implements Driver {
  private readonly change = new Notifier();
  private hasToldOfLoss = false;

  constructor(
    private readonly interp: Interp,
    private readonly session: Session,
    private readonly connection: Connection,
    private readonly channel: RttChannel,
  ) {
    channel.onChange = () => this.change.notify();
  }

  /** A lost target is an error once, and after that the end of the input. */
  *read(count: number): Eval<string | undefined> {
    const { channel } = this;
    const { rtt, unread, core } = channel;
    // What the firmware wrote just before it stopped must not wait for the next poll.
    if (unread.length === 0 && core.control.isHalted && !rtt.isStopped)
      yield* this.withTarget('rtt read', () => rtt.poll());
    if (unread.length > 0) return fromBytes(unread.take(count));
    if (!channel.hasEnded) return undefined;
    if (core.control.state !== 'OFFLINE' || rtt.isStopped || this.hasToldOfLoss) return '';
    this.hasToldOfLoss = true;
    throw new TclError(`${core.target.name} was lost; see "stat"`, ['PMEM', 'LINK', 'rtt']);
  }

  *write(bytes: string): Eval<number> {
    const { channel } = this;
    if (channel.rtt.isStopped)
      throw new TclError(`RTT channel ${channel.rtt.number} has been stopped; close it`, ['PMEM', 'STATE', 'rtt']);
    let taken = 0;
    yield* this.withTarget('rtt write', async (signal) => {
      channel.core.target.control.throwIfFailed();
      if (!(await this.whileRunning(() => channel.roomToSend > 0, signal)))
        throw new DeviceError(
          'TIMEOUT',
          `${this.backlogText()}, which is the limit; let the firmware run and read them`,
        );
      taken = Math.min(bytes.length, channel.roomToSend);
      channel.unsent.add(Buffer.from(bytes.slice(0, taken), 'latin1'));
      await channel.rtt.poll();
    });
    return taken;
  }

  isReady(direction: Direction): boolean {
    const { unread, roomToSend, hasEnded } = this.channel;
    return hasEnded || (direction === 'write' ? roomToSend : unread.length) > 0;
  }

  whenReady(direction: Direction, signal: AbortSignal): Promise<unknown> {
    return this.isReady(direction) ? Promise.resolve() : this.change.next(signal);
  }

  /** A running firmware is given time to take what was written. */
  *close(): Eval<undefined> {
    const { channel, connection } = this;
    try {
      if (channel.hasInput && !channel.hasEnded)
        yield* this.withTarget('rtt close', (signal) => this.whileRunning(() => !channel.hasInput, signal));
    } finally {
      if (channel.hasInput) connection.target.warn(`${this.backlogText()}, and are dropped`);
      channel.rtt.stop();
    }
  }

  private backlogText(): string {
    const { unsent, rtt } = this.channel;
    return `${plural(unsent.length, 'byte')} for RTT channel ${rtt.number} have not been read`;
  }

  /** Waits for as long as the firmware keeps taking bytes. Returns whether `isDone` came to hold. */
  private async whileRunning(isDone: () => boolean, signal: AbortSignal): Promise<boolean> {
    const { changes, unsent, core } = this.channel;
    for (let before = Infinity; !isDone() && unsent.length < before && core.control.state === 'RUNNING'; ) {
      before = unsent.length;
      const hasNews = (): boolean => unsent.length < before || core.control.state !== 'RUNNING';
      await this.connection.lock.releaseWhile(changes.until(hasNews, this.session.timeoutMs, signal));
    }
    return isDone();
  }

  /** As a command would: under the lock, and as a step of the recording. */
  private *withTarget(name: string, work: (signal: AbortSignal) => Promise<unknown>): Eval<void> {
    const { interp, session, channel } = this;
    const { run } = deviceCommand(session, 'rtt', async (call) => {
      await session.run(channel.core, call, { name, needs: 'nothing', run: () => work(call.signal) });
      return '';
    });
    const outcome = yield* settle(run(interp, [], name));
    if (outcome instanceof TclError) throw outcome;
  }
}

/** Returns the Tcl channel's name. */
export async function openRttChannel(call: CoreCall, number: number, address: bigint | undefined): Promise<string> {
  const { interp, session, connection, core, signal } = call;
  const driver = new RttDriver(
    interp,
    session,
    connection,
    await connection.rttChannels.open(core, number, address, signal),
  );
  const table = interp.service(ChannelTable);
  const channel = table.open(driver, DIRECTIONS, table.newName('rtt'));
  channel.buffering = 'none';
  channel.input.encoding = BINARY;
  channel.input.translation = 'lf';
  channel.outputTranslation = 'lf';
  return channel.name;
}
