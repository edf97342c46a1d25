import type { Interp } from '../../interp.js';
import { runHandler } from '../../io/background-errors.js';
import type { Channel } from '../../io/channel.js';
import { ChannelTable } from '../../io/channel-table.js';
import type { Direction } from '../../io/driver.js';
import { BINARY, UTF8 } from '../../io/encodings.js';
import { eventQueue, type Watch } from '../../io/events.js';
import { failingAs } from '../../io/posix.js';
import { type Builtin, WrongArgs } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { toWide } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';

const CHUNK = 2 ** 16;

/** One `fcopy`. While it lasts, both channels block if it runs in the foreground, and neither does otherwise. */
class Copy {
  total = 0;
  /** The channels whose mode it has changed. */
  private readonly switched: Channel[] = [];

  constructor(
    readonly source: Channel,
    readonly sink: Channel,
    private left: number,
    private readonly isBlocking: boolean,
  ) {}

  *start(): Eval<void> {
    const { source, sink, isBlocking } = this;
    source.busy.add('read');
    sink.busy.add('write');
    try {
      for (const channel of [source, sink]) {
        if (channel.isBlocking === isBlocking) continue;
        yield* failingAs('error setting blocking mode', channel.setBlocking(isBlocking));
        this.switched.push(channel);
      }
    } catch (thrown) {
      yield* this.finish();
      throw thrown;
    }
  }

  /** Moves what has come. Returns whether that was the last of it. */
  *step(): Eval<boolean> {
    const { source, sink } = this;
    const { encoding } = source;
    // Between like encodings bytes pass untouched, and `-size` counts them.
    const isRaw = encoding === sink.encoding && encoding.name !== 'unicode';
    let data: string;
    try {
      if (isRaw) source.input.encoding = BINARY;
      data = yield* failingAs(`error reading "${source.name}"`, settle(source.read(Math.min(this.left, CHUNK), true)));
    } finally {
      source.input.encoding = encoding;
    }
    this.left -= data.length;
    const written = isRaw ? BINARY : sink.encoding === BINARY ? UTF8 : sink.encoding;
    const characters = encoding === BINARY && !isRaw ? UTF8.decode(data) : data;
    if (data !== '') yield* failingAs(`error writing "${sink.name}"`, this.send(characters, written));
    this.total += data.length;
    return this.left <= 0 || source.isAtEof;
  }

  private *send(...args: Parameters<Channel['write']>): Eval<void> {
    yield* settle(this.sink.write(...args));
    yield* settle(this.sink.flush());
  }

  *finish(): Eval<void> {
    const switched = this.switched.splice(0);
    for (const channel of switched) channel.isBlocking = !this.isBlocking;
    this.source.busy.delete('read');
    this.sink.busy.delete('write');
    for (const channel of switched) {
      try {
        if (!channel.isClosed) yield* failingAs('', channel.setBlocking(!this.isBlocking));
      } catch (thrown) {
        // The copy's own outcome is what its caller is told.
        if (!(thrown instanceof TclError)) throw thrown;
      }
    }
  }
}

/** Copies from the event loop: reads when there is input and the last output has gone. */
function* copyInBackground(interp: Interp, copy: Copy, callback: Value, isEmpty: boolean): Eval<void> {
  const queue = eventQueue(interp);
  const { source, sink } = copy;
  let isLast = isEmpty;
  let current: Watch | undefined;
  function* moveTo(direction: Direction | undefined): Eval<void> {
    const previous = current;
    current = direction && { interp, direction, channel: direction === 'read' ? source : sink, run };
    if (previous) yield* queue.unwatch(previous);
    if (current) yield* queue.watch(current);
  }
  function* run(): Eval<void> {
    const failure: Value[] = [];
    try {
      if (current?.direction === 'read') isLast = yield* copy.step();
      else if (sink.isFlushing) yield* failingAs(`error writing "${sink.name}"`, settle(sink.flush()));
      const next = sink.isFlushing || sink.driver.backlog ? 'write' : isLast ? undefined : 'read';
      if (next) return next === current?.direction ? undefined : yield* moveTo(next);
    } catch (thrown) {
      if (!(thrown instanceof TclError)) throw thrown;
      failure.push(thrown.value);
    }
    yield* stop();
    yield* runHandler(interp, list([...elements(callback), copy.total, ...failure]));
  }
  function* stop(): Eval<void> {
    for (const channel of [source, sink]) channel.closeHooks.delete(stop);
    yield* copy.finish();
    yield* moveTo(undefined);
  }
  for (const channel of [source, sink]) channel.closeHooks.add(stop);
  yield* moveTo(isEmpty ? 'write' : 'read');
}

export function copyCommand(name: string): Builtin {
  return {
    name,
    usage: 'input output ?-size size? ?-command callback?',
    *run(interp, [input, output, ...words]): Eval {
      if (input === undefined || output === undefined || words.length > 4 || words.length % 2) throw new WrongArgs();
      const table = interp.service(ChannelTable);
      const [source, sink] = [table.get(input, 'read'), table.get(output, 'write')];
      let size = -1;
      let callback: Value | undefined;
      for (let at = 0; at < words.length; at += 2) {
        const value = words[at + 1] as Value;
        if (choose(words[at] as Value, ['-size', '-command']) === '-size') size = Number(toWide(value));
        else callback = value;
      }
      if (source.busy.has('read')) throw new TclError(`channel "${text(input)}" is busy`);
      if (sink.busy.has('write')) throw new TclError(`channel "${text(output)}" is busy`);
      if (source.mustFlushToRead) yield* failingAs(`error reading "${source.name}"`, source.drain());
      if (callback !== undefined) elements(callback);
      const copy = new Copy(source, sink, size < 0 ? Infinity : size, callback === undefined);
      yield* copy.start();
      if (callback !== undefined) {
        yield* copyInBackground(interp, copy, callback, size === 0);
        return '';
      }
      try {
        while (size !== 0 && !(yield* copy.step()));
        return copy.total;
      } finally {
        yield* copy.finish();
      }
    },
  };
}
