import type { Interp } from '../interp.js';
import { literal, parseScript } from '../syntax/parser.js';
import type { CommandNode, Script, Word } from '../syntax/tree.js';
import { Abrupt, type Outcome, TclError } from '../values/completion.js';
import { concatenated } from '../values/growing-text.js';
import { elements, TclList } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import { readVariable } from './access.js';
import { Activation, logCommand, type Origin, type Running } from './activation.js';
import { dispatch, toAbrupt, tooDeep } from './dispatch.js';
import { budget, yieldToEventLoop } from './driver.js';
import { type Eval, isEval, isValue, type Result } from './fiber.js';
import { parseVariableName } from './lookup.js';

// The cold tier: a tree-walking interpreter over parsed words.

/**
 * After this many nested scripts, continue on the fiber's stack, so that the native stack never overflows. A power of
 * two.
 */
const SCRIPTS_PER_NATIVE_STACK = 128;
/** Expressions and `subst` add depth but never switch stacks, so they could skip a single depth: use a range. */
const MOVING_DEPTHS = 4;
/** Bodies and brackets do not count towards the recursion limit, but they need a bound too. */
const SCRIPTS_PER_CALL = 20;
/** Applies whatever the recursion limit is, since running out of memory would end the process. */
const MAX_DEPTH = 300_000;

const NO_LINES: readonly number[] = [];

/** Evaluating a list runs one command, whose words keep their parsed forms. */
class ListCommand implements CommandNode {
  readonly offset = 0;
  readonly line = 1;
  readonly wordLines = NO_LINES;
  readonly expanded = undefined;

  constructor(private readonly items: TclList) {}

  get source(): string {
    return this.items.toString();
  }

  get words(): readonly Word[] {
    return this.items.slice().map((item) => literal(item));
  }
}

function isCommand(source: Value): source is TclList {
  return source instanceof TclList && source.isPure && source.length > 0;
}

export function scriptOf(source: Value): Script {
  return isCommand(source) ? { commands: [new ListCommand(source)], failure: undefined } : parseScript(text(source));
}

/** Whether a script run by `outer` must continue on the fiber's stack. */
export function needsFreshStack(outer: Running | undefined): boolean {
  return (
    outer !== undefined && (outer.depth & (SCRIPTS_PER_NATIVE_STACK - 1)) >= SCRIPTS_PER_NATIVE_STACK - MOVING_DEPTHS
  );
}

export function isTooDeep(interp: Interp, { depth }: Running): boolean {
  return depth > MAX_DEPTH || depth > interp.recursionLimit * 2 + interp.calls * SCRIPTS_PER_CALL;
}

/** Runs a script in the current frame, on the tier that suits it. A Tcl error is returned, never thrown. */
export function evaluate(interp: Interp, source: Value, origin?: Origin): Result {
  if (isCommand(source)) return callList(interp, source, origin);
  const compiled =
    typeof source === 'string' &&
    !origin?.isTopLevel &&
    interp.hotSpots.script(source).countRun(interp, interp.frame.namespace);
  return compiled ? compiled.run(interp, origin) : interpret(interp, source, origin);
}

/** What `interpret` does for a list, with no generator unless the command needs one. */
function callList(interp: Interp, items: TclList, origin: Origin | undefined): Result {
  const outer = interp.running;
  const activation = new Activation(outer, interp.frame, items, origin);
  if (--budget.left <= 0 || needsFreshStack(outer)) return interpret(interp, items, origin);
  activation.command = new ListCommand(items);
  interp.running = activation;
  let result: Result;
  try {
    result = dispatch(interp, items.at(0) as Value, items.slice(1));
  } catch (thrown) {
    interp.running = outer;
    result = toAbrupt(thrown);
  }
  if (!isValue(result)) return leaveList(interp, activation, result);
  interp.running = outer;
  return result;
}

function* leaveList(interp: Interp, { outer, command, origin }: Activation, result: Result): Eval {
  let outcome: Outcome;
  try {
    outcome = isEval(result) ? yield* result : result;
  } catch (thrown) {
    outcome = toAbrupt(thrown);
  } finally {
    interp.running = outer;
  }
  if (!(outcome instanceof TclError)) return outcome;
  logCommand(outcome, command as CommandNode, origin?.isTopLevel ?? false);
  outcome.isLogged = false;
  return outcome;
}

/** Runs a script on the cold tier. */
export function* interpret(interp: Interp, source: Value, origin?: Origin): Eval {
  const outer = interp.running;
  const activation = new Activation(outer, interp.frame, source, origin);
  if (isTooDeep(interp, activation)) return tooDeep();
  interp.running = activation;
  try {
    if (--budget.left <= 0) yield* yieldToEventLoop();
    const run = runScript(interp, scriptOf(source));
    const outcome = needsFreshStack(outer) ? ((yield run) as Outcome) : yield* run;
    if (outcome instanceof TclError) outcome.isLogged = false;
    return outcome;
  } catch (thrown) {
    return toAbrupt(thrown);
  } finally {
    interp.running = outer;
  }
}

function* runScript(interp: Interp, script: Script): Eval {
  const activation = interp.running as Activation;
  const enclosing = activation.command;
  const isTopLevel = activation.origin?.isTopLevel ?? false;
  let outcome: Outcome = '';
  for (const command of script.commands) {
    activation.command = command;
    try {
      const words: Value[] = [];
      const written = command.words;
      for (let position = 0; position < written.length; position++) {
        const result = substitute(interp, written[position] as Word);
        const word = isEval(result) ? yield* result : result;
        if (word instanceof Abrupt) throw word;
        if (command.expanded?.[position]) expandInto(words, word, isTopLevel ? position : undefined);
        else words.push(word);
      }
      const name = words.shift();
      // As in tclsh, a built-in with a computed name counts towards the recursion limit.
      const isComputed = name !== undefined && (command.expanded || command.words[0]?.kind !== 'literal');
      if (isComputed && interp.calls >= interp.recursionLimit) throw tooDeep();
      const result = name === undefined ? '' : dispatch(interp, name, words);
      outcome = isEval(result) ? yield* result : result;
    } catch (thrown) {
      outcome = toAbrupt(thrown);
    }
    if (outcome instanceof Abrupt) {
      if (isTopLevel && !enclosing) outcome = activation.origin?.conclude?.(outcome) ?? outcome;
      if (outcome instanceof TclError) logCommand(outcome, command, isTopLevel);
      break;
    }
  }
  activation.command = enclosing;
  if (!script.failure || outcome instanceof Abrupt) return outcome;
  const error = new TclError(script.failure.message);
  logCommand(error, script.failure, isTopLevel);
  return error;
}

/** The trace includes the word's `position` only where tclsh does not compile the script. */
export function expandInto(words: Value[], word: Value, position?: number): void {
  try {
    for (const element of elements(word)) words.push(element);
  } catch (thrown) {
    throw thrown instanceof TclError && position !== undefined
      ? thrown.addContext(`(expanding word ${position})`)
      : thrown;
  }
}

/** The value of one word, within the script that is running. Errors may be thrown or returned. */
export function substitute(interp: Interp, word: Word): Result {
  switch (word.kind) {
    case 'literal':
      return word.value;
    case 'script':
      return runScript(interp, word.script);
    case 'joined':
      return join(interp, word.parts);
    case 'variable':
      return word.index
        ? readElement(interp, word.name, word.index)
        : readVariable(interp.frame, parseVariableName(word.name));
  }
}

function* readElement(interp: Interp, name: string, indexWord: Word): Eval {
  const result = substitute(interp, indexWord);
  const index = isEval(result) ? yield* result : result;
  if (index instanceof Abrupt) return index;
  const value = readVariable(interp.frame, { name, index });
  return isEval(value) ? yield* value : value;
}

/** The idiom `$items[set items {}]`, which takes a value out of its variable without copying it. */
export function isTakenAndCleared(parts: readonly Word[]): boolean {
  return parts.length === 2 && parts[0]?.kind === 'variable' && parts[1]?.kind === 'script';
}

function* join(interp: Interp, parts: readonly Word[]): Eval {
  const keepsForm = isTakenAndCleared(parts);
  let joined: Value = '';
  for (const part of parts) {
    const result = substitute(interp, part);
    const value = isEval(result) ? yield* result : result;
    if (value instanceof Abrupt) return value;
    joined = keepsForm ? concatenated(joined, value) : text(joined) + text(value);
  }
  return joined;
}
