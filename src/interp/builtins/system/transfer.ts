import type { Interp } from '../../interp.js';
import { flushInBackground } from '../../io/background-flush.js';
import type { Channel } from '../../io/channel.js';
import { ChannelTable, transfer } from '../../io/channel-table.js';
import type { Io } from '../../io/driver.js';
import { attempt, failingAs, posixError } from '../../io/posix.js';
import { assignAll, setPlainLocal } from '../../runtime/access.js';
import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import { andThen, type Eval, type Result, settle } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { asInteger, toWide } from '../../values/numbers.js';
import { flag, lengthOf, text, type Value } from '../../values/value.js';

// The commands that move data through a channel.

function afterOutput(interp: Interp, channel: Channel, sending: Io<undefined>): Result {
  return sending === undefined ? '' : finishOutput(interp, channel, sending);
}

function* finishOutput(interp: Interp, channel: Channel, sending: Eval<undefined>): Eval {
  yield* sending;
  if (channel.isFlushing) yield* flushInBackground(interp, channel);
  return '';
}

/** A reflected channel or transform receives a line and its ending in separate writes. */
function* writeApart(channel: Channel, line: string, ending: string): Eval<undefined> {
  yield* settle(channel.write(line));
  return yield* settle(channel.write(ending));
}

const puts: Builtin = {
  name: 'puts',
  usage: '?-nonewline? ?channelId? string',
  run(interp, args): Result {
    const count = args.length;
    const hasSwitch = count > 1 && text(args[0] as Value) === '-nonewline';
    const hasOldSwitch = !hasSwitch && count === 3 && text(args[2] as Value) === 'nonewline';
    const first = hasSwitch ? 1 : 0;
    const last = hasOldSwitch ? 1 : count - 1;
    if (last < first || last > first + 1) throw new WrongArgs();
    const name = last > first ? (args[first] as Value) : 'stdout';
    const channel = interp.service(ChannelTable).get(name, 'write');
    const line = text(args[last] as Value);
    const ending = hasSwitch || hasOldSwitch ? '' : '\n';
    const characters = line + ending;
    if (channel.addToBuffer(characters)) return '';
    const isApart = ending !== '' && channel.driver.isScripted;
    const write = (): Io<undefined> => (isApart ? writeApart(channel, line, ending) : channel.write(characters));
    return afterOutput(interp, channel, transfer(channel, name, 'writing', write));
  },
};

function deliverLine(interp: Interp, line: string | undefined, variable: Value | undefined): Result {
  if (variable === undefined) return line ?? '';
  const length = line === undefined ? -1 : lengthOf(line);
  if (setPlainLocal(interp.frame, variable, line ?? '')) return length;
  return assignAll(interp.frame, [[variable, line ?? '']], length);
}

function* awaitLine(interp: Interp, line: Eval<string | undefined>, variable: Value | undefined): Eval {
  return yield* settle(deliverLine(interp, yield* line, variable));
}

const gets = command('gets', 'channelId ?varName?', (interp, args) => {
  const channel = interp.service(ChannelTable).get(args[0], 'read');
  const line = transfer(channel, args[0], 'reading', () => channel.readLine());
  return typeof line === 'object' ? awaitLine(interp, line, args[1]) : deliverLine(interp, line, args[1]);
});

function characterCount(value: Value | undefined): number {
  if (value === undefined) return Infinity;
  const count = Number(asInteger(value) ?? -1);
  if (count >= 0 && count < 2 ** 31) return count;
  throw new TclError(`expected non-negative integer but got "${text(value)}"`, 'TCL VALUE NUMBER');
}

/** `read` has two usages, and both show the words that it was called by. */
function readCommand(shownAs: (name: Value) => string): Builtin {
  return {
    name: 'read',
    run(interp, args, calledAs): Result {
      const hasSwitch = args[0] !== undefined && text(args[0]) === '-nonewline';
      const name = args[hasSwitch ? 1 : 0];
      const count = hasSwitch ? undefined : args[1];
      if (name === undefined || args.length > 2)
        throw new WrongArgs(`channelId ?numChars?" or "${shownAs(calledAs)} ?-nonewline? channelId`);
      const channel = interp.service(ChannelTable).get(name, 'read');
      const isOldSwitch = count === 'nonewline';
      const wanted = characterCount(isOldSwitch ? undefined : count);
      const characters = transfer(channel, name, 'reading', () => channel.read(wanted));
      return hasSwitch || isOldSwitch
        ? andThen(characters, (read) => text(read).slice(0, text(read).endsWith('\n') ? -1 : undefined))
        : characters;
    },
  };
}

/** The commands that `chan` has under the same name. */
const common = [
  puts,
  gets,
  command('flush', 'channelId', (interp, [name]) => {
    const channel = interp.service(ChannelTable).get(name, 'write');
    return afterOutput(
      interp,
      channel,
      transfer(channel, name, 'flushing', () => channel.flush()),
    );
  }),
  command('eof', 'channelId', (interp, args) => flag(interp.service(ChannelTable).get(args[0]).isAtEof)),
  command('seek', 'channelId offset ?origin?', function* (interp, [name, offset, origin]) {
    const channel = interp.service(ChannelTable).get(name);
    const distance = Number(toWide(offset));
    const from = choose(origin ?? 'start', ['start', 'current', 'end'], 'origin');
    const doing = `error during seek on "${text(name)}"`;
    if (channel.busy.size > 0) throw posixError(doing, 'EBUSY');
    yield* failingAs(doing, channel.seek(distance, from));
    return '';
  }),
  command('tell', 'channelId', (interp, [name]) => failingAs('', interp.service(ChannelTable).get(name).tell())),
];

function blockedCommand(name: string): Builtin {
  return command(name, 'channelId', (interp, [id]) => flag(interp.service(ChannelTable).get(id, 'read').isBlocked));
}

export const transferCommands = [...common, readCommand(text), blockedCommand('fblocked')];

export const transferSubcommands = [
  ...common,
  readCommand(() => 'chan read'),
  blockedCommand('blocked'),
  command('pending', 'mode channelId', (interp, [mode, name]) => {
    const isInput = choose(mode, ['input', 'output'], 'mode') === 'input';
    const channel = interp.service(ChannelTable).get(name);
    if (!channel.directions.has(isInput ? 'read' : 'write')) return -1;
    return isInput ? channel.input.length : channel.pendingOutput;
  }),
  command('truncate', 'channelId ?length?', function* (interp, [name, wanted]) {
    const channel = interp.service(ChannelTable).get(name);
    const length = wanted === undefined ? yield* channel.tell() : Number(toWide(wanted));
    if (length < 0 && wanted !== undefined) throw new TclError('cannot truncate to negative length of file');
    if (length < 0)
      throw posixError(`could not determine current location in "${text(name)}"`, channel.driver.seekErrno ?? 'EINVAL');
    const doing = `error during truncate on "${text(name)}"`;
    const file = channel.lowerDrivers[0] ?? channel.driver;
    if (!file.truncate || !channel.directions.has('write')) throw posixError(doing, 'EINVAL');
    yield* failingAs(doing, channel.seek(0, 'current'));
    attempt(doing, () => file.truncate?.(length));
    return '';
  }),
];
