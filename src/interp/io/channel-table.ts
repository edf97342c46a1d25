import { constants, fstatSync } from 'node:fs';
import type { Interp } from '../interp.js';
import { type Eval, isEval, settle } from '../runtime/fiber.js';
import { TclError } from '../values/completion.js';
import { inHashOrder } from '../values/hash-order.js';
import { text, type Value } from '../values/value.js';
import { Channel } from './channel.js';
import type { Direction, Driver, Io } from './driver.js';
import { FileDriver } from './drivers/file.js';
import { StandardInput, StandardOutput } from './drivers/standard.js';
import type { Encoding } from './encoding.js';
import { UTF8 } from './encodings.js';
import { eventQueue } from './events.js';
import { perHost } from './per-host.js';
import { asTclError, failingAs, orUndefined, systemError } from './posix.js';
import { delay, waitForAny } from './waiting.js';

/** How long the interpreter's end waits for a peer that takes no more output. */
const STALLED_OUTPUT_MS = 5000;

/** tclsh lists the standard channels where these names would stand. */
const STANDARD_KEYS = new Map(['stdin', 'stdout', 'stderr'].map((name, fd) => [name, `file${fd}`]));

interface Shared {
  /** By name. A closed one is replaced by the next channel to be opened. */
  readonly standard: Map<string, Channel>;
  readonly names: Set<string>;
  systemEncoding: Encoding;
  /** The next number for each prefix of a name. */
  readonly serials: Map<string, number>;
}

/** What the channels of an interpreter and its children have in common. */
export const sharedChannels = perHost((host): Shared => {
  const stdin = new Channel('stdin', new StandardInput(host), ['read']);
  const stdout = new Channel('stdout', new StandardOutput(host, 1), ['write']);
  const stderr = new Channel('stderr', new StandardOutput(host, 2), ['write']);
  stdin.buffering = 'line';
  stdout.buffering = 'line';
  stderr.buffering = 'none';
  const standard = new Map([stdin, stdout, stderr].map((channel) => [channel.name, channel]));
  return { standard, names: new Set(), systemEncoding: UTF8, serials: new Map() };
});

/** The channels that one interpreter can name. A channel closes when the last table releases it. */
export class ChannelTable {
  private readonly channels = new Map<string, Channel>();
  private readonly shared: Shared;
  /** A loop asks for one name again and again. */
  private lastName = '';
  private last: Channel | undefined = undefined;

  constructor(private readonly interp: Interp) {
    this.shared = sharedChannels(interp);
    interp.onClose(() => this.releaseAll());
  }

  names(): string[] {
    const byKey = new Map([...this.channels].map(([name, channel]) => [STANDARD_KEYS.get(name) ?? name, channel]));
    return inHashOrder([...byKey.keys()]).map((key) => this.nameOf(byKey.get(key) as Channel));
  }

  /** A channel that has taken the place of a standard one goes by that name. */
  nameOf(channel: Channel): string {
    return [...this.shared.standard].find(([, each]) => each === channel)?.[0] ?? channel.name;
  }

  find(name: string): Channel | undefined {
    return this.channels.get(name) ?? this.channels.get(this.shared.standard.get(name)?.name ?? name);
  }

  /** The channel of that name, which must be open in `direction` if one is given. */
  get(value: Value, direction?: Direction): Channel {
    const name = text(value);
    if (name !== this.lastName || !this.last || this.last.isClosed) {
      this.last = this.find(name);
      this.lastName = name;
    }
    const channel = this.last;
    if (!channel) throw new TclError(`can not find channel named "${name}"`, ['TCL', 'LOOKUP', 'CHANNEL', name]);
    if (direction && !channel.directions.has(direction))
      throw new TclError(`channel "${name}" wasn't opened for ${direction === 'read' ? 'reading' : 'writing'}`);
    return channel;
  }

  /** A name that no channel has. As with descriptors, the lowest free number of a file is used again. */
  newName(prefix: string): string {
    const { names, serials } = this.shared;
    let number = prefix === 'file' ? 3 : (serials.get(prefix) ?? 0);
    while (names.has(prefix + number)) number++;
    serials.set(prefix, number + 1);
    return prefix + number;
  }

  /** Makes a channel of a driver, and adds it. */
  open(driver: Driver, directions: Iterable<Direction>, name = this.newName('file')): Channel {
    const { standard, names, systemEncoding } = this.shared;
    const channel = new Channel(name, driver, directions);
    channel.input.encoding = systemEncoding;
    names.add(name);
    const vacant = [...standard].find(([, { isClosed }]) => isClosed);
    if (vacant) standard.set(vacant[0], channel);
    this.add(channel);
    return channel;
  }

  /** Gives this interpreter a channel that another may have too. */
  add(channel: Channel): void {
    if (this.channels.has(channel.name)) return;
    this.channels.set(channel.name, channel);
    channel.refCount++;
  }

  /** Takes a channel and its handlers from this interpreter, and closes it if no other has it. */
  *release(channel: Channel): Eval<void> {
    if (yield* this.detach(channel)) yield* failingAs('', channel.close());
  }

  /** Like `release`, but does not close it. Returns whether it should be closed. */
  *detach(channel: Channel): Eval<boolean> {
    if (!this.channels.delete(channel.name)) return false;
    this.last = undefined;
    const isLast = --channel.refCount === 0;
    const queue = eventQueue(this.interp);
    for (const watch of queue.watchesOf(channel))
      if (isLast || watch.interp === this.interp) yield* queue.unwatch(watch);
    if (isLast) this.shared.names.delete(channel.name);
    return isLast;
  }

  private *releaseAll(): Eval {
    let failure: TclError | undefined;
    for (const channel of [...this.channels.values()].reverse()) {
      try {
        if (channel.refCount === 1) yield* this.finishOutput(channel);
      } catch (thrown) {
        failure ??= asTclError(`error flushing "${channel.name}"`, thrown);
      }
      try {
        yield* this.release(channel);
      } catch (thrown) {
        failure ??= asTclError('', thrown);
      }
    }
    return failure ?? '';
  }

  /** Sends what a channel still holds, for as long as its peer goes on taking it. No process is waited for. */
  private *finishOutput(channel: Channel): Eval<void> {
    channel.isBlocking = false;
    yield* settle(channel.flush());
    while (channel.pendingOutput > 0) {
      const since = performance.now();
      const before = channel.pendingOutput;
      yield* waitForAny((signal) => [channel.driver.whenReady('write', signal), delay(STALLED_OUTPUT_MS, signal)]);
      yield* settle(channel.flush());
      if (channel.pendingOutput < before || performance.now() - since < STALLED_OUTPUT_MS - 1) continue;
      throw new TclError(`error flushing "${channel.name}": its reader took none of the last ${before} bytes`);
    }
  }
}

export function addStandardChannels(interp: Interp): void {
  const table = interp.service(ChannelTable);
  for (const channel of sharedChannels(interp).standard.values()) if (!channel.isClosed) table.add(channel);
}

/** For a process whose standard input is its script's alone: if that is a file, it can seek like any other. */
export function readInputAsFile(interp: Interp): void {
  const stdin = sharedChannels(interp).standard.get('stdin');
  if (!stdin || !orUndefined(() => fstatSync(0))?.isFile()) return;
  stdin.driver = new FileDriver(0, '/dev/stdin', constants.O_RDONLY);
  // Another process may have moved its position, so mark it as shared.
  stdin.driver.descriptor?.('read');
}

/** Sends what `puts` has buffered for the standard channels, so that the console's own output comes after it. */
export function flushStandardChannels(interp: Interp): void {
  for (const channel of sharedChannels(interp).standard.values())
    if (channel.driver instanceof StandardOutput && !channel.isClosed) channel.flush();
}

/** Runs one of a channel's operations for a command: refuses a busy channel, and words a failure as Tcl does. */
export function transfer<T extends Value | undefined>(
  channel: Channel,
  name: Value,
  verb: 'reading' | 'writing' | 'flushing',
  operation: () => Io<T>,
): Io<T> {
  try {
    const direction = verb === 'reading' ? 'read' : 'write';
    if (channel.busy.size > 0 && channel.busy.has(direction)) throw systemError('EBUSY');
    if (channel.unreported) channel.throwUnreported();
    const result = direction === 'read' && channel.mustFlushToRead ? afterFlush(channel, operation) : operation();
    return isEval(result) ? failingAs(`error ${verb} "${text(name)}"`, result) : result;
  } catch (thrown) {
    throw asTclError(`error ${verb} "${text(name)}"`, thrown);
  }
}

function* afterFlush<T extends Value | undefined>(channel: Channel, operation: () => Io<T>): Eval<T> {
  yield* channel.drain();
  return yield* settle(operation());
}
