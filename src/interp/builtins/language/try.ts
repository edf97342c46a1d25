import type { Interp } from '../../interp.js';
import { writeVariable } from '../../runtime/access.js';
import type { PrecedingBodies } from '../../runtime/activation.js';
import { command } from '../../runtime/command.js';
import { toAbrupt } from '../../runtime/dispatch.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { parseVariableName } from '../../runtime/lookup.js';
import { choose } from '../../values/choice.js';
import { Abrupt, Code, type Outcome, Return, TclError } from '../../values/completion.js';
import { elements, isList } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { leaveBody } from './body.js';
import { codeOf, completionOf, errorCodeOf, optionsOf, optionsOfCaught, raised, resultOf, toCode } from './errors.js';

interface Handler {
  /** `on` or `trap`, as it is written. */
  readonly written: string;
  readonly code: number;
  /** How `errorCode` must begin. */
  readonly pattern: readonly Value[];
  readonly variables: readonly Value[];
  readonly script: Value;
}

interface Clauses {
  readonly handlers: readonly Handler[];
  readonly cleanup: Value | undefined;
}

function malformed(message: string, code: string): TclError {
  return new TclError(message, `TCL OPERATION TRY ${code}`);
}

function toPattern(value: Value): readonly Value[] {
  try {
    return elements(value);
  } catch (thrown) {
    if (!(thrown instanceof TclError)) throw thrown;
    throw malformed(`bad prefix '${text(value)}': must be a list`, 'TRAP EXNFORMAT');
  }
}

function parseHandler(keyword: 'on' | 'trap', [written = '', match, variables, script]: readonly Value[]): Handler {
  const isTrap = keyword === 'trap';
  if (match === undefined || variables === undefined || script === undefined)
    throw malformed(
      `wrong # args to ${keyword} clause: must be "... ${keyword} ${isTrap ? 'pattern' : 'code'} variableList script"`,
      `${keyword.toUpperCase()} ARGUMENT`,
    );
  const code = isTrap ? Code.error : toCode(match);
  return {
    written: text(written),
    code,
    pattern: isTrap ? toPattern(match) : [],
    variables: elements(variables),
    script,
  };
}

/** What follows the body of a `try`. */
export function parseClauses(words: readonly Value[]): Clauses {
  const handlers: Handler[] = [];
  let cleanup: Value | undefined;
  for (let at = 0; at < words.length; at += 4) {
    const keyword = choose(words[at] as Value, ['finally', 'on', 'trap'], 'handler type');
    if (keyword !== 'finally') {
      handlers.push(parseHandler(keyword, words.slice(at, at + 4)));
      continue;
    }
    if (at + 2 < words.length) throw malformed('finally clause must be last', 'FINALLY NONTERMINAL');
    cleanup = words[at + 1];
    if (cleanup === undefined)
      throw malformed('wrong # args to finally clause: must be "... finally script"', 'FINALLY ARGUMENT');
  }
  if (text(handlers.at(-1)?.script ?? '') === '-')
    throw malformed('last non-finally clause must not have a body of "-"', 'BADFALLTHROUGH');
  return { handlers, cleanup };
}

function matches({ code, pattern }: Handler, outcome: Outcome): boolean {
  if (code !== codeOf(outcome)) return false;
  if (pattern.length === 0 || !(outcome instanceof TclError)) return true;
  const errorCode = errorCodeOf(outcome);
  const words = isList(errorCode) ? elements(errorCode) : [];
  return pattern.length <= words.length && pattern.every((word, at) => text(word) === text(words[at] as Value));
}

/** An error in a handler or in `finally` keeps the outcome that it replaces, as `-during`. */
function replacing(earlier: Outcome, outcome: Outcome): Outcome {
  if (outcome instanceof TclError) outcome.during = optionsOf(earlier);
  return outcome;
}

/** tclsh catches what leaves a `try` and raises it again, which shows in the order of its options. */
function rethrown(outcome: Outcome): Outcome {
  if (outcome instanceof TclError) outcome.isRethrown = true;
  const isDueToFail = outcome instanceof Return && outcome.outcome instanceof TclError;
  return isDueToFail ? completionOf(outcome.value, optionsOf(outcome).pairs()) : outcome;
}

/** The first `count` scripts of a `try`, or else all that come before `finally`. */
export function partsBefore({ handlers }: Clauses, body: Value, count?: number): PrecedingBodies {
  return () => [body, ...handlers.map(({ script }) => script)].slice(0, count);
}

function isCompiledByTclsh({ activation }: Interp, { handlers }: Clauses): boolean {
  return (handlers.length === 0 ? activation?.mayInline : activation?.mayInlineWithLocals) === true;
}

/** Where tclsh does not compile a `try`, an error's trace names the part of it that failed, and not the command. */
function leavePart(interp: Interp, outcome: Outcome, script: Value, part: string, isCompiled: boolean): Outcome {
  if (isCompiled) return leaveBody(interp, outcome, script, { inlined: 'everywhere' });
  if (!(outcome instanceof TclError)) return outcome;
  outcome.addContext(`(${part} line ${outcome.line})`);
  outcome.isLogged = outcome.isLineGiven = true;
  return outcome;
}

function* runHandler(interp: Interp, handler: Handler, caught: Outcome, isCompiled: boolean): Eval {
  const { written, script } = handler;
  const [resultName, optionsName] = handler.variables;
  try {
    if (resultName !== undefined)
      yield* settle(writeVariable(interp.frame, parseVariableName(resultName), resultOf(caught)));
    if (optionsName !== undefined)
      yield* settle(writeVariable(interp.frame, parseVariableName(optionsName), optionsOfCaught(interp, caught)));
  } catch (thrown) {
    const failure = toAbrupt(thrown);
    if (failure instanceof TclError && !isCompiled)
      [failure.info, failure.isLogged] = [failure.info ?? failure.message, true];
    return failure;
  }
  return leavePart(interp, yield* interp.eval(script), script, `"try ... ${written}" handler`, isCompiled);
}

/** The outcome of a `try` that would have been `outcome`, had its `finally` script not ended with `ending`. */
export function finishCleanup(
  interp: Interp,
  clauses: Clauses,
  body: Value,
  outcome: Outcome,
  ending: Outcome,
): Outcome {
  if (!(ending instanceof Abrupt)) return outcome;
  interp.running?.noteChosenBody(partsBefore(clauses, body));
  const isCompiled = isCompiledByTclsh(interp, clauses);
  const left = leavePart(interp, ending, clauses.cleanup as Value, '"try ... finally" body', isCompiled);
  return rethrown(replacing(outcome, left));
}

/** What `try` does once its body has ended. */
export function* finishTry(interp: Interp, clauses: Clauses, body: Value, ending: Outcome): Eval {
  const { handlers, cleanup } = clauses;
  const first = handlers.findIndex((handler) => matches(handler, ending));
  const isCompiled = (first >= 0 || ending instanceof TclError) && isCompiledByTclsh(interp, clauses);
  if (ending instanceof TclError) interp.running?.noteChosenBody(partsBefore(clauses, body, 0));
  let outcome = leavePart(interp, ending, body, '"try" body', isCompiled);
  if (outcome instanceof TclError) interp.publishError(outcome);
  const chosen = first < 0 ? undefined : handlers.slice(first).find(({ script }) => text(script) !== '-');
  // After a `-`, compiled tclsh sets the variables of the handler that matched, and otherwise of the one that runs.
  const handler = chosen && isCompiled ? { ...(handlers[first] as Handler), script: chosen.script } : chosen;
  if (chosen) interp.running?.noteChosenBody(partsBefore(clauses, body, handlers.indexOf(chosen) + 1));
  if (handler) outcome = replacing(outcome, yield* runHandler(interp, handler, outcome, isCompiled));
  if (cleanup !== undefined) {
    if (handler && outcome instanceof TclError) interp.publishError(outcome);
    interp.running?.noteChosenBody(partsBefore(clauses, body));
    outcome = finishCleanup(interp, clauses, body, outcome, yield* interp.eval(cleanup));
  }
  return handlers.length > 0 || cleanup !== undefined ? rethrown(outcome) : outcome;
}

export const tryCommands = [
  command('try', 'body ?handler ...? ?finally script?', function* (interp, [body, ...words]) {
    const clauses = parseClauses(words);
    interp.running?.noteChosenBody(partsBefore(clauses, body, 0));
    return yield* finishTry(interp, clauses, body, yield* interp.eval(body));
  }),
  command('throw', 'type message', (_, [type, message]) => {
    if (elements(type).length === 0)
      throw new TclError('type must be non-empty list', 'TCL OPERATION THROW BADEXCEPTION');
    return raised(new TclError(message, type, ['-errorcode', type]));
  }),
];
