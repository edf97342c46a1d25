import type { Channel } from '../../io/channel.js';
import { ChannelTable } from '../../io/channel-table.js';
import { DIRECTIONS, type Direction } from '../../io/driver.js';
import { Handler } from '../../io/drivers/handler.js';
import { CHANNEL_METHODS, ReflectedDriver } from '../../io/drivers/reflected.js';
import { type Transform, TransformDriver } from '../../io/drivers/transform.js';
import { BINARY } from '../../io/encodings.js';
import { eventQueue } from '../../io/events.js';
import { perHost } from '../../io/per-host.js';
import { failingAs } from '../../io/posix.js';
import { command } from '../../runtime/command.js';
import type { Eval } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { elements } from '../../values/list.js';
import { toInt32 } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';

// Channels and transforms that are written in Tcl.

const TRANSFORM_METHODS = ['clear', 'drain', 'finalize', 'flush', 'initialize', 'limit?', 'read', 'write'] as const;
type TransformMethod = (typeof TRANSFORM_METHODS)[number];

/** By name. The command of one can post events even after the channel has gone to another interpreter. */
const reflected = perHost(() => new Map<string, { channel: Channel; driver: ReflectedDriver }>());

function directionsIn(value: Value, noun: string): Direction[] {
  const words = elements(value).map((word) => choose(word, DIRECTIONS, noun));
  if (words.length === 0) throw new TclError(`bad ${noun} list: is empty`);
  return DIRECTIONS.filter((direction) => words.includes(direction));
}

function transformOf(handler: Handler<TransformMethod>): Transform {
  function* bytesFrom(method: TransformMethod, ...bytes: string[]): Eval<string> {
    if (handler.has(method)) return BINARY.encode(text(yield* handler.call(method, ...bytes)));
    if (bytes.length > 0) throw new TclError(`${method} not supported by Tcl driver`);
    return '';
  }
  return {
    isScripted: true,
    read: (bytes) => bytesFrom('read', bytes),
    write: (bytes) => bytesFrom('write', bytes),
    drain: () => bytesFrom('drain'),
    flush: () => bytesFrom('flush'),
    *limit(): Eval<number> {
      return handler.has('limit?') ? toInt32(yield* handler.call('limit?')) : -1;
    },
    *clear(): Eval<0 | 1> {
      try {
        yield* bytesFrom('clear');
      } catch (thrown) {
        // As the manual says, whatever this method gives is ignored.
        if (!(thrown instanceof TclError)) throw thrown;
      }
      return handler.has('clear') ? 1 : 0;
    },
    *finalize(): Eval<string> {
      yield* handler.call('finalize');
      return '';
    },
  };
}

export const reflectionSubcommands = [
  command('create', 'mode cmdprefix', function* (interp, [mode, prefix]) {
    const directions = directionsIn(mode, 'mode');
    const table = interp.service(ChannelTable);
    const handler = new Handler<(typeof CHANNEL_METHODS)[number]>(interp, prefix, table.newName('rc'));
    yield* handler.initialize(directions, CHANNEL_METHODS, ['initialize', 'finalize', 'watch']);
    for (const direction of directions)
      if (!handler.has(direction)) throw handler.fault(`lacks a "${direction}" method`);
    handler.requireWith('cget', 'cgetall');
    handler.requireWith('cgetall', 'cget');
    const driver = new ReflectedDriver(handler);
    const channel = table.open(driver, directions, handler.handle);
    reflected(interp).set(channel.name, { channel, driver });
    channel.closeHooks.add(() => reflected(interp).delete(channel.name));
    return channel.name;
  }),
  command('postevent', 'channel eventspec', function* (interp, [name, events]) {
    const found = reflected(interp).get(text(name));
    if (found?.driver.handler.interp !== interp)
      throw new TclError(`can not find reflected channel named "${text(name)}"`, ['TCL', 'LOOKUP', 'CHANNEL', name]);
    const directions = directionsIn(events, 'event');
    if (!directions.every((direction) => found.driver.interest.includes(direction)))
      throw new TclError(`tried to post events channel "${text(name)}" is not interested in`);
    const queue = eventQueue(interp);
    for (const watch of queue.watchesOf(found.channel).reverse())
      if (directions.includes(watch.direction)) yield* queue.fire(interp, watch);
    return '';
  }),
  command('push', 'channel cmdprefix', function* (interp, [name, prefix]) {
    const table = interp.service(ChannelTable);
    const channel = table.get(name);
    const directions = [...channel.directions];
    const handler = new Handler<TransformMethod>(interp, prefix, table.newName('rt'));
    yield* handler.initialize(directions, TRANSFORM_METHODS, ['initialize', 'finalize']);
    if (!directions.some((direction) => handler.has(direction))) throw handler.fault('makes the channel inaccessible');
    handler.requireWith('drain', 'read');
    handler.requireWith('flush', 'write');
    yield* failingAs(`could not flush channel "${channel.name}"`, TransformDriver.push(channel, transformOf(handler)));
    return channel.name;
  }),
  command('pop', 'channel', function* (interp, [name]) {
    const table = interp.service(ChannelTable);
    const channel = table.get(name);
    if (channel.driver instanceof TransformDriver) yield* failingAs('', channel.driver.pop());
    return '';
  }),
];
