import type { Interp } from '../../interp.js';
import { assignAll } from '../../runtime/access.js';
import { logCommand, type Running } from '../../runtime/activation.js';
import { command } from '../../runtime/command.js';
import { type Result, settle } from '../../runtime/fiber.js';
import { findVariable } from '../../runtime/lookup.js';
import { isPlain } from '../../syntax/inlining.js';
import { Abrupt, Code, type Outcome, Return, TclError } from '../../values/completion.js';
import { TclDict, toDict } from '../../values/dict.js';
import { elements, isList, list, toList } from '../../values/list.js';
import { asInt32, asInteger } from '../../values/numbers.js';
import { TclObject, text, type Value } from '../../values/value.js';
import { type BodyKind, leaveBody } from './body.js';

export function toCode(value: Value): number {
  const word = text(value);
  const code = Object.hasOwn(Code, word) ? Code[word as keyof typeof Code] : asInt32(value);
  if (code !== undefined) return code;
  throw new TclError(
    `bad completion code "${word}": must be ok, error, return, break, continue, or an integer`,
    'TCL RESULT ILLEGAL_CODE',
  );
}

function checked<T>(read: () => T | undefined, complaint: string, value: Value, code: string): T {
  try {
    const result = read();
    if (result !== undefined) return result;
  } catch (thrown) {
    if (!(thrown instanceof TclError)) throw thrown;
  }
  throw new TclError(`bad ${complaint} but got "${text(value)}"`, `TCL RESULT ${code}`);
}

function mergeOptions(pairs: readonly Value[]): TclDict {
  let options = TclDict.of([]);
  for (let at = 0; at < pairs.length; at += 2) {
    const value = pairs[at + 1] as Value;
    options = options.with(pairs[at] as Value, value);
    for (let nested = options.get('-options'); nested !== undefined; nested = options.get('-options')) {
      const written = nested;
      const entries = checked(() => toDict(written), '-options value: expected dictionary', value, 'ILLEGAL_OPTIONS');
      options = entries.entries().reduce((merged, entry) => merged.with(...entry), options.without('-options'));
    }
  }
  return options;
}

/** tclsh compiles `return -options $options $result` to an instruction that has a message of its own. */
function checkCompiledOptions({ activation }: Interp, options: Value): void {
  if (options instanceof TclDict || (isList(options) && toList(options).length % 2 === 0)) return;
  if (activation?.mayInline && activation.command?.words[1]?.kind === 'literal')
    throw new TclError(`expected dict but got "${text(options)}"`, 'TCL RESULT ILLEGAL_OPTIONS');
}

function checkErrorOptions(options: TclDict): void {
  const errorCode = options.get('-errorcode') ?? '';
  checked(() => toList(errorCode), '-errorcode value: expected a list', errorCode, 'ILLEGAL_ERRORCODE');
  const stack = options.get('-errorstack') ?? '';
  if (checked(() => toList(stack), '-errorstack value: expected a list', stack, 'NONLIST_ERRORSTACK').length % 2 !== 0)
    throw new TclError(
      `forbidden odd-sized list for -errorstack: "${text(stack)}"`,
      'TCL RESULT ODDSIZEDLIST_ERRORSTACK',
    );
}

function errorFrom(message: Value, options: TclDict): TclError {
  const error = new TclError(message, options.get('-errorcode') ?? 'NONE', options.pairs());
  const stack = options.get('-errorstack');
  if (stack !== undefined) error.stack = [...elements(stack)];
  error.info = text(options.get('-errorinfo') ?? '') || undefined;
  error.isLogged = error.isLineGiven = error.info !== undefined;
  error.line = Number(asInteger(options.get('-errorline') ?? 1) ?? 1);
  return error;
}

/** The result of a `return` that is not an error but has options of the user's own. The first `catch` takes them. */
class Annotated extends TclObject {
  constructor(
    readonly value: Value,
    public options: readonly Value[],
  ) {
    super();
  }

  toString(): string {
    return text(this.value);
  }
}

function takeOptions(outcome: Outcome): readonly Value[] {
  if (!(outcome instanceof Annotated)) return (outcome instanceof Abrupt && outcome.options) || [];
  const { options } = outcome;
  outcome.options = [];
  return options;
}

/** What `return` does with these options, given as alternating names and values. */
export function completionOf(value: Value, pairs: readonly Value[]): Outcome {
  const given = mergeOptions(pairs);
  const code = toCode(given.get('-code') ?? Code.ok);
  const level = given.get('-level') ?? 1;
  const readLevel = (): number | undefined => {
    const integer = asInt32(level) ?? -1;
    return integer >= 0 ? integer : undefined;
  };
  const levels = checked(readLevel, '-level value: expected non-negative integer', level, 'ILLEGAL_LEVEL');
  checkErrorOptions(given);
  const others = given.without('-code').without('-level');
  const options = others.pairs();
  if (code === Code.return) return new Return(value, levels + 1, options);
  let outcome: Outcome = value;
  if (code === Code.error) outcome = errorFrom(value, others);
  else if (code !== Code.ok) outcome = new Abrupt(code, value, options);
  else if (options.length > 0) outcome = new Annotated(value, options);
  if (levels === 0) return outcome;
  if (outcome instanceof TclError) outcome.isLogged = false;
  return new Return(outcome, levels, options);
}

export function codeOf(outcome: Outcome): number {
  return outcome instanceof Abrupt ? outcome.code : Code.ok;
}

export function resultOf(outcome: Outcome): Value {
  const result = outcome instanceof Abrupt ? outcome.value : outcome;
  return result instanceof Annotated ? result.value : result;
}

export function errorCodeOf({ errorCode }: TclError): Value {
  return Array.isArray(errorCode) ? list(errorCode) : (errorCode as Value);
}

export function errorStackOf({ stack }: TclError): Value {
  return list(stack?.slice() ?? []);
}

/** The options dictionary that `catch` and `try` give for an outcome. */
export function optionsOf(outcome: Outcome): TclDict {
  const ending = outcome instanceof Return ? outcome.outcome : outcome;
  let options = TclDict.of(takeOptions(outcome))
    .with('-code', codeOf(ending))
    .with('-level', outcome instanceof Return ? outcome.levels : 0);
  if (!(ending instanceof TclError)) return options;
  const { info, message, line, during } = ending;
  if (ending === outcome) options = options.with('-errorstack', errorStackOf(ending));
  options = options.with('-errorcode', errorCodeOf(ending));
  if (info !== undefined || ending === outcome)
    options = options.with('-errorinfo', info ?? message).with('-errorline', line);
  if (during !== undefined) options = options.with('-during', during);
  if (!ending.isRethrown || ending !== outcome) return options;
  return options.without('-code').without('-level').with('-code', Code.error).with('-level', 0);
}

/** Counted from the start of what tclsh would have compiled as one script. */
function lineOfCaught(interp: Interp, { line, isLogged, isLineGiven }: TclError): number {
  return isLogged && !isLineGiven ? line + (interp.activation?.linesBefore ?? 0) : line;
}

/** The options, with that line for an error. */
export function optionsOfCaught(interp: Interp, outcome: Outcome): TclDict {
  const options = optionsOf(outcome);
  return outcome instanceof TclError ? options.with('-errorline', lineOfCaught(interp, outcome)) : options;
}

/** An error that brings its own trace reuses the previous error's line. tclsh resets that when it compiles a script. */
class LastErrorLine {
  private error: TclError | undefined = undefined;
  private catcher: Running | undefined = undefined;

  constructor(private readonly interp: Interp) {}

  noteCaught(error: TclError): void {
    this.error = error;
    this.catcher = this.interp.running;
  }

  get line(): number {
    const { lastError } = this.interp;
    return !lastError || (lastError === this.error && this.isInLaterScript()) ? 1 : lastError.line;
  }

  private isInLaterScript(): boolean {
    let { catcher } = this;
    for (let { running } = this.interp; running; running = running.outer) {
      while (catcher && catcher.depth > running.depth) catcher = catcher.outer;
      if (running === catcher) break;
      const isRoutine = running.frame.layout !== undefined && running.frame.level > (running.outer?.frame.level ?? 0);
      if (!isRoutine && running.activation.lineInCaller === undefined) return true;
    }
    return false;
  }
}

export const CATCH_BODY: BodyKind = { inlined: 'in procedures' };

/** Where tclsh compiles a `catch` but not its script, the trace goes on to name the `catch`. */
function logCompiledCatch({ activation }: Interp, error: TclError): void {
  if (!activation?.command || !activation.mayInline) return;
  const { command } = activation;
  const needsNoLocals = command.words.length === 2 && !isPlain(command.words[1]);
  if (needsNoLocals || activation.mayInlineWithLocals) logCommand(error, command, false);
}

/** A `catch` that tclsh compiles sets the options first. That shows only if a variable is traced or cannot be set. */
function setsOptionsFirst(interp: Interp, assignments: readonly [Value, Value][]): boolean {
  const isSeen = assignments.some(
    ([name]) => findVariable(interp.frame, text(name), false)?.target().isPlain === false,
  );
  return isSeen && interp.activation?.mayInlineWithLocals === true;
}

/** What `catch` does once its script has ended. */
export function finishCatch(interp: Interp, outcome: Outcome, resultName?: Value, optionsName?: Value): Result<Value> {
  if (outcome instanceof TclError) {
    if (!outcome.isLogged) logCompiledCatch(interp, outcome);
    interp.publishError(outcome);
    interp.service(LastErrorLine).noteCaught(outcome);
  }
  const assignments: [Value, Value][] = [];
  if (resultName !== undefined) assignments.push([resultName, resultOf(outcome)]);
  if (optionsName !== undefined) assignments.push([optionsName, optionsOfCaught(interp, outcome)]);
  if (assignments.length === 2 && setsOptionsFirst(interp, assignments)) assignments.reverse();
  // `error` reuses this line if it is given the trace to continue.
  if (outcome instanceof TclError) outcome.line = lineOfCaught(interp, outcome);
  return assignAll(interp.frame, assignments, codeOf(outcome));
}

export function raised(error: TclError): TclError {
  error.isRaised = true;
  return error;
}

export const errorCommands = [
  command('return', '?-option value ...? ?result?', (interp, args) => {
    if (args.length <= 1) return new Return(args[0] ?? '');
    if (args.length === 3 && args[0] === '-options') checkCompiledOptions(interp, args[1] as Value);
    return args.length % 2 === 0 ? completionOf('', args) : completionOf(args.at(-1) as Value, args.slice(0, -1));
  }),
  command('error', 'message ?errorInfo? ?errorCode?', (interp, [message, info, errorCode]) => {
    if (info === undefined) return raised(new TclError(message));
    const code = errorCode === undefined ? [] : ['-errorcode', errorCode];
    const options = TclDict.of(['-errorinfo', info, ...code]);
    if (!interp.activation?.mayInline) checkErrorOptions(options);
    const error = errorFrom(message, options);
    error.line = interp.service(LastErrorLine).line;
    return raised(error);
  }),
  command('catch', 'script ?resultVarName? ?optionVarName?', function* (interp, [script, resultName, optionsName]) {
    // Outside procedures tclsh does not compile one that sets variables, so it counts towards the recursion limit.
    const isCall = resultName !== undefined && !interp.frame.layout && interp.calls < interp.recursionLimit;
    const ending = yield* isCall ? interp.evalIn(interp.frame, script) : interp.eval(script);
    const outcome = leaveBody(interp, ending, script, CATCH_BODY);
    return yield* settle(finishCatch(interp, outcome, resultName, optionsName));
  }),
];
