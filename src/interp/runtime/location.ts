import { isControl, scriptTracking } from '../syntax/inlining.js';
import { parseScript } from '../syntax/parser.js';
import type { CommandNode } from '../syntax/tree.js';
import { text, type Value } from '../values/value.js';
import type { Activation } from './activation.js';

/** Where a piece of script begins: in a file, or else in a routine's body, or else in a script made at run time. */
interface Location {
  readonly type: 'source' | 'proc' | 'eval';
  readonly file: string | undefined;
  readonly line: number;
  /** The offsets at which braces replaced a backslash-newline with a space. Each counts as a line. */
  readonly continuations: readonly number[];
}

/**
 * tclsh tracks a script's location from the command that contains it to the command that runs it only if the first is
 * at the top level of the main script, or after `interp debug -frame 1`. Here the top level of any file is enough.
 */
export type Tracking = 'usual' | 'thorough';

const UNKNOWN_LOCATION: Location = { type: 'eval', file: undefined, line: 1, continuations: [] };

/**
 * How many callers to search for a script's source. It is usually in the nearest, but tcltest passes scripts a long
 * way.
 */
const MAX_CALLERS_SEARCHED = 32;

/** The location of the part of a piece that begins at `offset`, after `newlines` real newlines. */
function within(piece: Location, newlines: number, offset: number, length: number): Location {
  const line = piece.line + newlines + piece.continuations.filter((at) => at < offset).length;
  const continuations = piece.continuations
    .filter((at) => at >= offset && at < offset + length)
    .map((at) => at - offset);
  return { ...piece, line, continuations };
}

/** Where a command of a running script begins. */
export function locateCommand(activation: Activation, command: CommandNode, tracking: Tracking): Location {
  const script = locateScript(activation, tracking);
  return within(script, command.line - 1, command.offset, command.source.length);
}

/** A command's text with its continuation lines joined, and its location with those continuations. */
function withLinesJoined(source: string, location: Location): [string, Location] {
  const continuations: number[] = [];
  let removed = 0;
  const joined = source.replace(/\\(?:\n[ \t]*|.)/gs, (sequence, at: number) => {
    if (sequence[1] !== '\n') return sequence;
    continuations.push(at - removed);
    removed += sequence.length - 1;
    return ' ';
  });
  return [joined, continuations.length > 0 ? { ...location, continuations } : location];
}

/** Where `argument` begins, if the command that `activation` has reached has it written out. */
export function locateArgument(
  activation: Activation | undefined,
  argument: Value,
  tracking: Tracking = 'thorough',
): Location | undefined {
  const line = activation?.lineOfArgument(argument);
  if (!activation?.command || line === undefined) return undefined;
  const { command } = activation;
  const start = locateCommand(activation, command, tracking);
  const plain = { ...start, line: start.line + line - command.line, continuations: [] };
  if (start.continuations.length === 0 && !command.source.includes('\\\n')) return plain;
  const [source, location] = withLinesJoined(command.source, start);
  const { position = 0, offset: inWord = 0 } = activation.findArgument(argument) ?? {};
  const wordStart = offsetOfWord(source, command, position);
  if (wordStart < 0) return plain;
  const offset = wordStart + inWord;
  return within(location, source.slice(0, offset).split('\n').length - 1, offset, text(argument).length);
}

/** Where a literal word stands in the text of its command. Negative if it is spelled otherwise, as with escapes. */
function offsetOfWord(source: string, { words }: CommandNode, position: number): number {
  let offset = -1;
  let end = 0;
  for (const word of words.slice(0, position + 1)) {
    const spelling = word.kind === 'literal' ? text(word.value) : undefined;
    offset = spelling === undefined ? -1 : source.indexOf(spelling, end);
    if (offset >= 0) end = offset + (spelling as string).length;
  }
  return offset;
}

function positionOf({ words }: CommandNode, script: string): number {
  return words.findIndex((word) => word.kind === 'literal' && text(word.value) === script);
}

/** The continuations of a script that a running script has stored. As in tclsh, enclosing braces have removed them. */
export function continuationsOfStored(innermost: Activation | undefined, script: Value): readonly number[] {
  if (typeof script !== 'string' || !script.includes(' ')) return [];
  let outer = innermost;
  for (let searched = 0; outer && searched < MAX_CALLERS_SEARCHED; searched++, outer = outer.caller) {
    const { source, command: current } = outer;
    if (typeof source !== 'string' || !current || !source.includes('\\\n')) continue;
    const command = parseScript(source).commands.findLast(
      (each) => each.offset < current.offset && positionOf(each, script) > 0,
    );
    if (!command?.source.includes('\\\n')) continue;
    const [joined, location] = withLinesJoined(command.source, locateCommand(outer, command, 'thorough'));
    const offset = offsetOfWord(joined, command, positionOf(command, script));
    return offset < 0 ? [] : within(location, 0, offset, script.length).continuations;
  }
  return [];
}

/** A location that tclsh would not have tracked keeps only its continuations. */
function untracked(location: Location | undefined): Location | undefined {
  return location && { ...UNKNOWN_LOCATION, continuations: location.continuations };
}

function locateFollowed(writer: Activation, script: Value, tracking: Tracking): Location | undefined {
  const location = locateArgument(writer, script, tracking);
  const isFile = writer.origin?.file !== undefined && !writer.origin.identify;
  return tracking === 'thorough' || isFile ? location : untracked(location);
}

/** The location of a script that is a literal argument of the command that runs it. */
function locateWritten(activation: Activation, tracking: Tracking): Location | undefined {
  const { caller, source } = activation;
  if (!caller?.command) return undefined;
  const how = scriptTracking(caller.command);
  if (how === 'as an argument') return locateFollowed(caller, source, tracking);
  const location = locateArgument(caller, source, tracking);
  return how === 'by its word' || (how === 'if inlined' && caller.mayInline) ? location : untracked(location);
}

/** The location of a script that callers passed down. `eval` tracks those, and control commands do not. */
function locatePassedDown(caller: Activation | undefined, script: string, tracking: Tracking): Location | undefined {
  const runner = caller?.command;
  if (runner?.wordLines.length && (isControl(runner) || scriptTracking(runner) === 'never')) return undefined;
  let outer = caller?.caller;
  for (let searched = 0; outer && searched < MAX_CALLERS_SEARCHED; searched++, outer = outer.caller)
    // A command without lines is a list, which only passes the script along.
    if (outer.command?.wordLines.length && positionOf(outer.command, script) >= 0)
      return locateFollowed(outer, script, tracking);
  return undefined;
}

function findScript(activation: Activation, tracking: Tracking): Location {
  const { origin, source, caller } = activation;
  const continuations = origin?.continuations ?? [];
  if (origin?.file !== undefined) return { type: 'source', file: origin.file, line: origin.line, continuations };
  if (origin) return { ...UNKNOWN_LOCATION, type: origin.identify ? 'proc' : 'eval', continuations };
  if (typeof source === 'object') return UNKNOWN_LOCATION;
  const written = locateWritten(activation, tracking) ?? locatePassedDown(caller, text(source), tracking);
  return written ?? { ...UNKNOWN_LOCATION, continuations: continuationsOfStored(caller, source) };
}

const located = { usual: new WeakMap<Activation, Location>(), thorough: new WeakMap<Activation, Location>() };

/** Where a running script begins. It is remembered, since one script may define hundreds of procedures. */
export function locateScript(activation: Activation, tracking: Tracking = 'thorough'): Location {
  const location = located[tracking].get(activation) ?? findScript(activation, tracking);
  located[tracking].set(activation, location);
  return location;
}
