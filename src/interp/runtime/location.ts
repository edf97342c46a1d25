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
  /** The offsets in the piece at which braces have made a space of a backslash and a newline. Each counts as a line. */
  readonly joins: readonly number[];
}

/**
 * tclsh follows a script from the command that has it written out to the one that runs it only if the first is at the top
 * level of the main script, or after `interp debug -frame 1`. Here the top level of any file will do.
 */
export type Tracking = 'usual' | 'thorough';

const NOWHERE: Location = { type: 'eval', file: undefined, line: 1, joins: [] };

/** How many callers back a script is looked for. It is usually an argument of the nearest, but tcltest hands it far. */
const MAX_HANDOVERS = 32;

/** The location of the part of a piece that begins at `offset`, after `newlines` that are still there. */
function within(piece: Location, newlines: number, offset: number, length: number): Location {
  const line = piece.line + newlines + piece.joins.filter((at) => at < offset).length;
  const joins = piece.joins.filter((at) => at >= offset && at < offset + length).map((at) => at - offset);
  return { ...piece, line, joins };
}

/** Where a command of a running script begins. */
export function locateCommand(activation: Activation, command: CommandNode, tracking: Tracking): Location {
  const script = locateScript(activation, tracking);
  return within(script, command.line - 1, command.offset, command.source.length);
}

/** A command's text as braces would leave it, and its location with the joins that this makes. */
function withLinesJoined(source: string, location: Location): [string, Location] {
  const joins: number[] = [];
  let removed = 0;
  const joined = source.replace(/\\(?:\n[ \t]*|.)/gs, (sequence, at: number) => {
    if (sequence[1] !== '\n') return sequence;
    joins.push(at - removed);
    removed += sequence.length - 1;
    return ' ';
  });
  return [joined, joins.length > 0 ? { ...location, joins } : location];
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
  const plain = { ...start, line: start.line + line - command.line, joins: [] };
  if (start.joins.length === 0 && !command.source.includes('\\\n')) return plain;
  const [source, location] = withLinesJoined(command.source, start);
  const { position = 0, offset: inWord = 0 } = activation.findArgument(argument) ?? {};
  const wordStart = offsetOfWord(source, command, position);
  if (wordStart < 0) return plain;
  const offset = wordStart + inWord;
  return within(location, source.slice(0, offset).split('\n').length - 1, offset, text(argument).length);
}

/** Where a literal word stands in the text of its command. Negative if it is spelt otherwise, as with escapes. */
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

/** The joins of a script that one of those in progress has stored. As in tclsh, enclosing braces have erased them. */
export function joinsOfStored(innermost: Activation | undefined, script: Value): readonly number[] {
  if (typeof script !== 'string' || !script.includes(' ')) return [];
  let outer = innermost;
  for (let handovers = 0; outer && handovers < MAX_HANDOVERS; handovers++, outer = outer.caller) {
    const { source, command: current } = outer;
    if (typeof source !== 'string' || !current || !source.includes('\\\n')) continue;
    const command = parseScript(source).commands.findLast(
      (each) => each.offset < current.offset && positionOf(each, script) > 0,
    );
    if (!command?.source.includes('\\\n')) continue;
    const [joined, location] = withLinesJoined(command.source, locateCommand(outer, command, 'thorough'));
    const offset = offsetOfWord(joined, command, positionOf(command, script));
    return offset < 0 ? [] : within(location, 0, offset, script.length).joins;
  }
  return [];
}

/** What is left of a location that tclsh has lost track of. */
function untracked(location: Location | undefined): Location | undefined {
  return location && { ...NOWHERE, joins: location.joins };
}

function locateFollowed(writer: Activation, script: Value, tracking: Tracking): Location | undefined {
  const location = locateArgument(writer, script, tracking);
  const isFile = writer.origin?.file !== undefined && !writer.origin.identify;
  return tracking === 'thorough' || isFile ? location : untracked(location);
}

/** Where the command that runs a script has it written out. */
function locateWritten(activation: Activation, tracking: Tracking): Location | undefined {
  const { caller, source } = activation;
  if (!caller?.command) return undefined;
  const how = scriptTracking(caller.command);
  if (how === 'as an argument') return locateFollowed(caller, source, tracking);
  const location = locateArgument(caller, source, tracking);
  return how === 'by its word' || (how === 'if inlined' && caller.mayInline) ? location : untracked(location);
}

/** Where the callers wrote a script that they have handed on. A control command does not look there, as `eval` does. */
function locateHandedOn(caller: Activation | undefined, script: string, tracking: Tracking): Location | undefined {
  const runner = caller?.command;
  if (runner?.wordLines.length && (isControl(runner) || scriptTracking(runner) === 'never')) return undefined;
  let outer = caller?.caller;
  for (let handovers = 0; outer && handovers < MAX_HANDOVERS; handovers++, outer = outer.caller)
    // A command without lines is a list, which only hands the script on.
    if (outer.command?.wordLines.length && positionOf(outer.command, script) >= 0)
      return locateFollowed(outer, script, tracking);
  return undefined;
}

function findScript(activation: Activation, tracking: Tracking): Location {
  const { origin, source, caller } = activation;
  const joins = origin?.joins ?? [];
  if (origin?.file !== undefined) return { type: 'source', file: origin.file, line: origin.line, joins };
  if (origin) return { ...NOWHERE, type: origin.identify ? 'proc' : 'eval', joins };
  if (typeof source === 'object') return NOWHERE;
  const written = locateWritten(activation, tracking) ?? locateHandedOn(caller, text(source), tracking);
  return written ?? { ...NOWHERE, joins: joinsOfStored(caller, source) };
}

const located = { usual: new WeakMap<Activation, Location>(), thorough: new WeakMap<Activation, Location>() };

/** Where a running script begins. It is remembered, since one script may define hundreds of procedures. */
export function locateScript(activation: Activation, tracking: Tracking = 'thorough'): Location {
  const location = located[tracking].get(activation) ?? findScript(activation, tracking);
  located[tracking].set(activation, location);
  return location;
}
