import type { Interp } from '../../interp.js';
import { logFrame } from '../../runtime/activation.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { type Eval, isEval, isValue, type Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { linkVariable, locate, parseVariableName } from '../../runtime/lookup.js';
import { splitName } from '../../runtime/namespace.js';
import { TclError } from '../../values/completion.js';
import { concat, TclList } from '../../values/list.js';
import { asInt32, asInteger } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { type BodyKind, bodyOf, leaveBody } from './body.js';

function badLevel(level: Value): TclError {
  return new TclError(`bad level "${text(level)}"`, ['TCL', 'LOOKUP', 'LEVEL', level]);
}

function looksLikeLevel(word: Value): boolean {
  if (typeof word === 'number') return word >= 0;
  // A command made with `list` must not pay for its string.
  if (word instanceof TclList && word.length !== 1) return false;
  return /^[#\d]/.test(text(word)) || (asInt32(word) ?? -1) >= 0;
}

/** Where tclsh compiles `upvar`, it takes a negative level for 1. */
function isCompiledInteger({ activation }: Interp, level: Value): boolean {
  const isWrittenOut = activation?.command?.words[1]?.kind === 'literal';
  return isWrittenOut && activation.mayInlineWithLocals && asInteger(level) !== undefined;
}

/** The frame that `2` or `#0` names. */
export function frameAt(interp: Interp, level: Value): Frame {
  const isAbsolute = typeof level !== 'number' && text(level).startsWith('#');
  const count = asInt32(isAbsolute ? text(level).slice(1) : level) ?? -1;
  const wanted = isAbsolute ? count : interp.frame.level - count;
  let frame: Frame | undefined = interp.frame;
  while (frame && frame.level !== wanted) frame = frame.caller;
  if (!frame) throw badLevel(level);
  return frame;
}

/** Makes `localName` in the current frame another name for `otherName` in `frame`. */
function upvar(interp: Interp, frame: Frame, otherName: Value, localName: string): void {
  const { variable, array } = locate(frame, parseVariableName(otherName), 'access');
  const { table } = array ?? variable;
  linkVariable(interp.frame, localName, variable, table === undefined || table.kind === 'locals');
}

export function asScript(words: readonly Value[], first = 0): Value {
  return words.length === first + 1 ? (words[first] as Value) : concat(words.slice(first));
}

const EVAL_BODY = bodyOf('eval', 'never');
const UPLEVEL_BODY = bodyOf('uplevel', 'never');

function* leaveScript(interp: Interp, result: Result, script: Value, kind: BodyKind, levels = 0): Eval {
  const outcome = isEval(result) ? yield* result : result;
  if (outcome instanceof TclError && levels !== 0) logFrame(outcome, interp.frame, levels);
  return leaveBody(interp, outcome, script, kind);
}

export const levelCommands = [
  command('eval', 'arg ?arg ...?', (interp, args) => {
    const script = asScript(args);
    const result = interp.startIn(interp.frame, script);
    return isValue(result) ? result : leaveScript(interp, result, script, EVAL_BODY);
  }),
  command('uplevel', '?level? command ?arg ...?', (interp, args) => {
    const hasLevel = looksLikeLevel(args[0]);
    const frame = frameAt(interp, hasLevel ? args[0] : 1);
    if (hasLevel && args.length === 1) throw new WrongArgs();
    const script = asScript(args, hasLevel ? 1 : 0);
    const levels = interp.frame.level - frame.level;
    const result = interp.startIn(frame, script);
    return isValue(result) ? result : leaveScript(interp, result, script, UPLEVEL_BODY, levels);
  }),
  command('upvar', '?level? otherVar localVar ?otherVar localVar ...?', (interp, args) => {
    const first = args.length % 2;
    const frame = frameAt(interp, first && looksLikeLevel(args[0]) ? args[0] : 1);
    if (first && !looksLikeLevel(args[0]) && !isCompiledInteger(interp, args[0])) throw badLevel(args[0]);
    for (let at = first; at < args.length; at += 2)
      upvar(interp, frame, args[at] as Value, text(args[at + 1] as Value));
    return '';
  }),
  command('global', '?varName ...?', (interp, names) => {
    if (interp.frame.layout)
      for (const name of names) upvar(interp, interp.globalFrame, name, splitName(text(name)).tail);
    return '';
  }),
];
