import type { Interp } from '../../interp.js';
import type { Channel } from '../../io/channel.js';
import { ChannelTable } from '../../io/channel-table.js';
import { DIRECTIONS, type Direction, type Io } from '../../io/driver.js';
import { BINARY, findChannelEncoding } from '../../io/encodings.js';
import { badChannelOption } from '../../io/options.js';
import { type Builtin, WrongArgs } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { parseBooleanWord, toInt32 } from '../../values/numbers.js';
import { flag, text, type Value } from '../../values/value.js';

const MAX_BUFFER_SIZE = 2 ** 20;

interface Option {
  readonly name: string;
  /** The length of the shortest prefix that stands for it. */
  readonly shortest: number;
  get(channel: Channel): Value;
  set(channel: Channel, value: Value): Io<undefined>;
}

/** The settings of the sides that are open, input first. */
function perSide(channel: Channel, input: Value, output: Value): Value[] {
  return DIRECTIONS.filter((side) => channel.directions.has(side)).map((side) => (side === 'read' ? input : output));
}

/** The words that a list of one or two gives the sides that are open. */
function bySide(channel: Channel, words: readonly Value[]): [Direction, string][] {
  return [...channel.directions].map((side) => [side, text(words.at(side === 'read' ? 0 : -1) ?? '')]);
}

export function setTranslation(channel: Channel, value: Value): undefined {
  const words = elements(value);
  if (words.length < 1 || words.length > 2)
    throw new TclError('bad value for -translation: must be a one or two element list');
  for (const [side, word] of bySide(channel, words)) {
    if (word === '') continue;
    const mode = word === 'binary' || word === 'platform' ? 'lf' : word;
    if (mode !== 'auto' && mode !== 'lf' && mode !== 'cr' && mode !== 'crlf')
      throw new TclError('bad value for -translation: must be one of auto, binary, cr, lf, crlf, or platform');
    if (side === 'read') channel.input.translation = mode;
    else channel.outputTranslation = mode === 'auto' ? channel.nativeTranslation : mode;
    if (word === 'binary') {
      channel.input.encoding = BINARY;
      setEofCharacter(channel, side, '');
    }
  }
  channel.needsMore = false;
}

function setEofCharacter(channel: Channel, side: Direction, character: string): void {
  if (side === 'write') channel.outputEofCharacter = character;
  else {
    channel.input.eofCharacter = character;
    channel.input.isAtEofCharacter = false;
  }
}

/** Of numbers, only 0 and 1 will do. */
function toSwitch(value: Value): boolean {
  const word = text(value);
  const truth = /^[01]$/.test(word) ? word === '1' : parseBooleanWord(word);
  if (truth === undefined) throw new TclError(`expected boolean value but got "${word}"`, 'TCL VALUE BOOLEAN');
  return truth;
}

const OPTIONS: readonly Option[] = [
  {
    name: '-blocking',
    shortest: 3,
    get: (channel) => flag(channel.isBlocking),
    *set(channel, value): Eval<undefined> {
      yield* channel.setBlocking(toSwitch(value));
    },
  },
  {
    name: '-buffering',
    shortest: 8,
    get: (channel) => channel.buffering,
    set(channel, value): undefined {
      const mode = (['full', 'line', 'none'] as const).find((each) => value !== '' && each.startsWith(text(value)));
      if (!mode) throw new TclError('bad value for -buffering: must be one of full, line, or none');
      channel.buffering = mode;
    },
  },
  {
    name: '-buffersize',
    shortest: 8,
    get: (channel) => channel.bufferSize,
    set(channel, value): undefined {
      channel.bufferSize = Math.min(Math.max(toInt32(value), 1), MAX_BUFFER_SIZE);
    },
  },
  {
    name: '-encoding',
    shortest: 3,
    get: (channel) => channel.encoding.name,
    set(channel, value): undefined {
      channel.input.encoding = findChannelEncoding(text(value));
      channel.needsMore = false;
    },
  },
  {
    name: '-eofchar',
    shortest: 3,
    get(channel): Value {
      const characters = perSide(channel, channel.input.eofCharacter, channel.outputEofCharacter);
      return list(characters.length > 0 ? characters : ['']);
    },
    set(channel, value): undefined {
      const words = elements(value);
      if (words.length > 2)
        throw new TclError('bad value for -eofchar: should be a list of zero, one, or two elements');
      if (words.some((word) => /^(?:\0|[^\0-\x7f])/.test(text(word))))
        throw new TclError('bad value for -eofchar: must be non-NUL ASCII character');
      for (const [side, word] of bySide(channel, words)) setEofCharacter(channel, side, word.charAt(0));
      channel.resetInputState();
    },
  },
  {
    name: '-translation',
    shortest: 2,
    get(channel): Value {
      const modes = perSide(channel, channel.input.translation, channel.outputTranslation);
      return list(modes.length > 0 ? modes : ['auto']);
    },
    set: setTranslation,
  },
];

function findOption(word: string): Option | undefined {
  return OPTIONS.find(({ name, shortest }) => word.length >= shortest && name.startsWith(word));
}

function* allOptions(channel: Channel): Eval {
  const own = yield* settle(channel.driver.options?.all() ?? '');
  const shown = ({ name, get }: Option): Value[] => {
    const value = get(channel);
    // With only one side open, the value is not a nested list.
    const isSingle = (name === '-eofchar' || name === '-translation') && channel.directions.size < 2;
    return [name, isSingle ? (elements(value)[0] as Value) : value];
  };
  return list([...OPTIONS.flatMap(shown), ...elements(own)]);
}

function* configure(interp: Interp, [id, ...words]: readonly Value[]): Eval {
  if (id === undefined || (words.length > 1 && words.length % 2 !== 0)) throw new WrongArgs();
  const channel = interp.service(ChannelTable).get(id);
  const own = channel.driver.options;
  if (words.length === 0 || (words.length === 1 && words[0] === '')) return yield* allOptions(channel);
  for (let at = 0; at < words.length; at += 2) {
    const [name, value] = [text(words[at] as Value), words[at + 1]];
    const option = findOption(name);
    if (value === undefined) {
      if (!option && !own) throw badChannelOption(name);
      return option ? option.get(channel) : yield* settle(own?.get(name) ?? '');
    }
    if (channel.busy.size > 0) throw new TclError('unable to set channel options: background copy in progress');
    if (!option && !own?.set) throw badChannelOption(name);
    yield* settle(option ? option.set(channel, value) : own?.set?.(name, value));
  }
  return '';
}

export function configureCommand(name: string): Builtin {
  return { name, usage: 'channelId ?-option value ...?', run: configure };
}
