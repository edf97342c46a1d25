import { constants } from 'node:fs';
import type { Interp } from '../../interp.js';
import { Channel } from '../../io/channel.js';
import { sharedChannels } from '../../io/channel-table.js';
import { BINARY, findChannelEncoding, UTF8 } from '../../io/encodings.js';
import { openFile } from '../../io/open-file.js';
import { normalizePath } from '../../io/paths.js';
import { failingAs, systemError } from '../../io/posix.js';
import { cleanScript, decodeScript } from '../../io/script-text.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { leaveTopLevel } from '../../runtime/proc.js';
import { Return, shorten, TclError } from '../../values/completion.js';
import { text, toBytes, type Value } from '../../values/value.js';

const MAX_NAME_IN_TRACE = 150;
const READ_SIZE = 2 ** 16;
const MAX_SCRIPT_BYTES = 2 ** 28;

/** What `info script` reads and sets. */
export class CurrentScript {
  name: Value = '';
}

function* readBytes(name: string): Eval<string> {
  if (name.includes('\0')) throw systemError('ENOENT');
  const channel = new Channel(name, yield* openFile(name, constants.O_RDONLY), ['read']);
  channel.input.encoding = BINARY;
  channel.input.translation = 'lf';
  channel.bufferSize = READ_SIZE;
  try {
    const bytes = yield* settle(channel.read(MAX_SCRIPT_BYTES + 1));
    if (bytes.length > MAX_SCRIPT_BYTES) throw systemError('EFBIG');
    return bytes;
  } finally {
    yield* channel.close();
  }
}

function* source(interp: Interp, name: string, encoding: Value | undefined, isTopLevel = false): Eval {
  const bytes = yield* failingAs(`couldn't read file "${name}"`, readBytes(name));
  const { systemEncoding } = sharedChannels(interp);
  const script =
    encoding === undefined && systemEncoding === UTF8
      ? decodeScript(toBytes(bytes))
      : cleanScript(findChannelEncoding(text(encoding ?? systemEncoding.name)).decode(bytes));
  const current = interp.service(CurrentScript);
  const outer = current.name;
  current.name = name;
  try {
    const outcome = yield* interp.evalIn(interp.frame, script, {
      isTopLevel,
      conclude: isTopLevel ? leaveTopLevel : undefined,
      file: normalizePath(name),
      line: 1,
    });
    if (outcome instanceof Return) return outcome.unwind();
    if (!(outcome instanceof TclError)) return outcome;
    return outcome.addContext(`(file "${shorten(name, MAX_NAME_IN_TRACE)}" line ${outcome.line})`);
  } finally {
    current.name = outer;
  }
}

/** Runs the script that the program was started with. Unlike one that is sourced, tclsh does not compile it. */
export function runMainScript(interp: Interp, name: string, encoding?: string): Eval {
  return source(interp, name, encoding, true);
}

export const sourceCommand = command('source', '?-encoding name? fileName', (interp, args) => {
  if (args.length === 1) return source(interp, text(args[0]), undefined);
  if (args.length !== 3) throw new WrongArgs();
  const option = text(args[0]);
  if (option !== '-encoding')
    throw new TclError(`bad option "${option}": must be -encoding`, ['TCL', 'LOOKUP', 'INDEX', 'option', option]);
  return source(interp, text(args[2] as Value), args[1]);
});
