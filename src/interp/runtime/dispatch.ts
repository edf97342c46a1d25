import type { Interp } from '../interp.js';
import { Abrupt, type Outcome, TclError } from '../values/completion.js';
import { elements } from '../values/list.js';
import { quoteElement } from '../values/list-syntax.js';
import { text, type Value } from '../values/value.js';
import { logCall } from './activation.js';
import { type Behaviour, type Command, Imported, WrongArgs } from './command.js';
import { callTraced } from './execution-traces.js';
import { afterWaiting, type Eval, isEval, type Result, settle } from './fiber.js';
import type { TailCall } from './frame.js';
import type { Namespace } from './namespace.js';
import { allowTrampoline, forwardTrampoline, hasTrampoline, TrampolinedCall } from './trampoline.js';

export function tooDeep(): TclError {
  return new TclError('too many nested evaluations (infinite loop?)', 'TCL LIMIT STACK');
}

/** Converts a thrown value to a completion. Rethrows anything that scripts must not catch. */
export function toAbrupt(thrown: unknown): Abrupt {
  if (thrown instanceof Abrupt) return thrown;
  // An internal bug fails the command, rather than ending a long session.
  if (thrown instanceof TypeError) {
    const place = /^ {4}(at .*)/m.exec(thrown.stack ?? '')?.[1];
    return new TclError(`internal error: ${thrown.message}${place ? ` (${place})` : ''}`, 'TCL INTERNAL');
  }
  if (!(thrown instanceof RangeError)) throw thrown;
  if (thrown.message.includes('call stack')) return tooDeep();
  return new TclError(`value too large: ${thrown.message.toLowerCase()}`, 'TCL MEMORY');
}

/** The outcome of `start`, whether it is returned or thrown. */
export function* capture(start: () => Result): Eval {
  try {
    const result = start();
    return isEval(result) ? yield* result : result;
  } catch (thrown) {
    return toAbrupt(thrown);
  }
}

/** The same as `toAbrupt`, for what `behaviour` threw when called as `name`. */
export function thrownBy(thrown: unknown, behaviour: Behaviour, name: Value): Abrupt {
  if (!(thrown instanceof WrongArgs) || thrown.words) return toAbrupt(thrown);
  // Only a procedure quotes its own name.
  const callee = behaviour instanceof Imported ? behaviour.source.original.behaviour : behaviour;
  const shown = 'routine' in callee ? quoteElement(text(name)) : name;
  return new WrongArgs(thrown.usage ?? behaviour.usage, [shown], thrown.usage !== undefined);
}

function* guarded(evaluation: Eval, behaviour: Behaviour, name: Value): Eval {
  try {
    return yield* evaluation;
  } catch (thrown) {
    return thrownBy(thrown, behaviour, name);
  }
}

function callUntraced(interp: Interp, { behaviour }: Command, name: Value, args: readonly Value[]): Result {
  try {
    const result = behaviour.run(interp, args, name);
    return isEval(result) ? guarded(result, behaviour, name) : result;
  } catch (thrown) {
    return thrownBy(thrown, behaviour, name);
  }
}

/** Calls a command that has been found, with its execution traces. A Tcl error is returned, never thrown. */
export function callCommand(interp: Interp, command: Command, name: Value, args: readonly Value[]): Result {
  interp.commandCount++;
  if (command.traces === undefined && interp.stepTraces === undefined) return callUntraced(interp, command, name, args);
  return callWithTraces(interp, command, name, args);
}

function* callWithTraces(interp: Interp, command: Command, name: Value, args: readonly Value[]): Eval {
  const { isDeleted, fullName } = command;
  const outcome = yield* callTraced(interp, command, [name, ...args], () => {
    // An enter trace may have deleted, renamed or replaced the command.
    const isSame = command.isDeleted === isDeleted && command.fullName === fullName;
    const callee = isSame ? command : interp.frame.namespace.findCommand(text(name));
    if (!callee) return dispatch(interp, name, args);
    // Its tail call comes after its leave traces.
    const own = args.slice();
    allowTrampoline(interp, own);
    return callUntraced(interp, callee, name, own);
  });
  return outcome instanceof TrampolinedCall ? yield* settle(endWithCall(interp, args, outcome.call)) : outcome;
}

/** Ends the command that was called with `args` by making `call` in its place, as `tailcall` and `yieldto` do. */
export function endWithCall(interp: Interp, args: readonly Value[], call: TailCall): Result {
  return hasTrampoline(interp, args) ? new TrampolinedCall(call) : followTailCalls(interp, call);
}

function* followTailCalls(interp: Interp, first: TailCall): Eval {
  for (let call = first; ; ) {
    const { namespace, name, args } = call;
    allowTrampoline(interp, args);
    const result = dispatch(interp, name, args, namespace);
    // Run it on the fiber's stack: a chain that passes through `unknown` or the like cannot use the trampoline.
    const outcome = isEval(result) ? ((yield result) as Outcome) : result;
    if (outcome instanceof TclError) logCall(outcome, [name, ...args]);
    if (!(outcome instanceof TrampolinedCall)) return outcome;
    call = outcome.call;
  }
}

export function invalidCommand(name: Value): TclError {
  return new TclError(`invalid command name "${text(name)}"`, ['TCL', 'LOOKUP', 'COMMAND', name]);
}

/** Finds a command and calls it, or else the namespace's unknown handler. A Tcl error is returned, never thrown. */
export function dispatch(interp: Interp, name: Value, args: readonly Value[], from = interp.frame.namespace): Result {
  const command = from.findCommand(text(name));
  if (command) return callCommand(interp, command, name, args);
  const prefix = interp.frame.namespace.unknownHandler ?? interp.global.unknownHandler;
  const [handler = '', ...leading] = elements(prefix ?? '::unknown');
  const fallback = from.findCommand(text(handler));
  return fallback ? callCommand(interp, fallback, handler, [...leading, name, ...args]) : invalidCommand(name);
}

/**
 * Calls `target` with `args` on behalf of a command that was called with the words `written`, as an ensemble or an
 * alias does. A usage error then shows the words that the user wrote.
 */
export function forward(
  interp: Interp,
  written: readonly Value[],
  target: readonly [Value, ...Value[]],
  args: readonly Value[],
  from?: Namespace,
): Result {
  const all = target.length > 1 ? [...target.slice(1), ...args] : args;
  forwardTrampoline(interp, args, all);
  const result = dispatch(interp, target[0], all, from);
  if (!isEval(result)) return asWritten(result, written, target.length);
  return afterWaiting(result, (outcome) => asWritten(outcome, written, target.length));
}

/** Puts the words that the user wrote in place of the first `replaced` words of a usage error. */
export function asWritten(outcome: Outcome, written: readonly Value[], replaced: number): Outcome {
  if (!(outcome instanceof WrongArgs) || outcome.info !== undefined || !outcome.words) return outcome;
  const { usage, words, listsParameters } = outcome;
  const filled = replaced - words.length;
  if (filled <= 0) return new WrongArgs(usage, [...written, ...words.slice(replaced)], listsParameters);
  const parameters = (listsParameters && usage?.match(/\?arg \.\.\.\?$|\{[^}]*\}|\S+/g)) || [];
  const fillable = parameters.length - (parameters.at(-1) === '?arg ...?' ? 1 : 0);
  return filled > fillable ? outcome : new WrongArgs(parameters.slice(filled).join(' '), written, true);
}
