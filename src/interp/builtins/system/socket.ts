import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Interp } from '../../interp.js';
import { runHandler } from '../../io/background-errors.js';
import type { Channel } from '../../io/channel.js';
import { ChannelTable } from '../../io/channel-table.js';
import { DIRECTIONS } from '../../io/driver.js';
import { addressOf, plainAddress, ServerDriver, SocketDriver } from '../../io/drivers/socket.js';
import { eventQueue } from '../../io/events.js';
import { failingAs, orUndefined } from '../../io/posix.js';
import { WrongArgs } from '../../runtime/command.js';
import { type Eval, wait } from '../../runtime/fiber.js';
import { TclError } from '../../values/completion.js';
import { concat, list } from '../../values/list.js';
import { asInteger, toInt32 } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';

const FAILURE = "couldn't open socket";

interface Request {
  isAsync: boolean;
  address?: string;
  port?: number;
  server?: Value;
}

function servicePort(name: string): string | undefined {
  const rows = (orUndefined(() => readFileSync('/etc/services', 'utf8')) ?? '').replace(/#.*/g, '').split('\n');
  const row = rows.map((each) => each.split(/\s+/)).find((words) => words[1]?.endsWith('/tcp') && words.includes(name));
  return name === '' ? undefined : row?.[1]?.slice(0, -'/tcp'.length);
}

function portOf(value: Value): number {
  const port = toInt32(asInteger(value) ?? servicePort(text(value)) ?? value);
  if (port > 0xffff) throw new TclError(`${FAILURE}: port number too high`);
  return port;
}

/** Takes the options off the front of `words`. */
function parseRequest(words: Value[]): Request {
  const request: Request = { isAsync: false };
  while (words[0] !== undefined && text(words[0]).startsWith('-')) {
    const option = text(words.shift() as Value);
    if (option === '-async') request.isAsync = true;
    else if (!['-myaddr', '-myport', '-server'].includes(option)) {
      const message = `bad option "${option}": must be -async, -myaddr, -myport, or -server`;
      throw new TclError(message, ['TCL', 'LOOKUP', 'INDEX', 'option', option]);
    }
    if (request.isAsync && (option === '-server' || request.server !== undefined))
      throw new TclError('cannot set -async option for server sockets');
    if (option === '-async') continue;
    const value = words.shift();
    if (value === undefined) throw new TclError(`no argument given for ${option} option`);
    if (option === '-myaddr') request.address = text(value);
    else if (option === '-myport') request.port = portOf(value);
    else request.server = value;
  }
  if (request.server !== undefined && request.port) throw new TclError('option -myport is not valid for servers');
  return request;
}

function openConnection(interp: Interp, driver: SocketDriver): Channel {
  const table = interp.service(ChannelTable);
  return table.open(driver, DIRECTIONS, table.newName('sock'));
}

function* serve(interp: Interp, callback: Value, port: number, host: string | undefined): Eval {
  const driver = new ServerDriver();
  yield* wait(driver.listen(port, host ? yield* wait(addressOf(host)) : undefined));
  const table = interp.service(ChannelTable);
  const channel = table.open(driver, [], table.newName('sock'));
  interp.onClose(() => driver.refuseAll());
  yield* eventQueue(interp).watch({
    interp,
    channel,
    direction: 'read',
    *run(): Eval<void> {
      const arrival = driver.arrivals.shift() as SocketDriver;
      const connection = openConnection(interp, arrival);
      const words = list([connection.name, plainAddress(arrival.peer?.address), arrival.peer?.port ?? 0]);
      if (!(yield* runHandler(interp, concat([callback, words])))) yield* table.release(connection);
    },
  });
  return channel.name;
}

function* connect(interp: Interp, host: string, port: number, request: Request): Eval {
  const address = request.address && (yield* wait(addressOf(request.address)));
  // Even `-async` reports an unknown host at once.
  if (request.isAsync) yield* wait(addressOf(host));
  const driver = SocketDriver.connect(host, port, { address, port: request.port });
  try {
    // Node begins to connect only at its next tick.
    yield* request.isAsync ? wait(setImmediate()) : driver.established();
  } catch (thrown) {
    driver.close();
    throw thrown;
  }
  return openConnection(interp, driver).name;
}

export function socket(interp: Interp, args: readonly Value[], name: Value): Eval {
  const words = [...args];
  const request = parseRequest(words);
  if (words.length !== (request.server === undefined ? 2 : 1))
    throw new WrongArgs(
      `?-myaddr addr? ?-myport myport? ?-async? host port" or "${text(name)} -server command ?-myaddr addr? port`,
    );
  const port = portOf(words.at(-1) as Value);
  if (request.server !== undefined) return failingAs(FAILURE, serve(interp, request.server, port, request.address));
  return failingAs(FAILURE, connect(interp, text(words[0] as Value) || 'localhost', port, request));
}
