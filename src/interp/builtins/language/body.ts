import type { Interp } from '../../interp.js';
import { absorbIntoCaller, type PrecedingBodies } from '../../runtime/activation.js';
import { parseScript } from '../../syntax/parser.js';
import { type Abrupt, Code, type Outcome, TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';

export interface BodyKind {
  /** The trace's line for a failure on `line` of the body, without its parentheses. */
  readonly context?: (line: number) => string;
  /** Where tclsh compiles the command inline, which keeps it out of error traces. */
  readonly inlined: 'everywhere' | 'in procedures' | 'never';
}

export function bodyOf(commandName: string, inlined: BodyKind['inlined']): BodyKind {
  return { context: (line) => `"${commandName}" body line ${line}`, inlined };
}

export function bodiesBefore<T extends { readonly body: Value; readonly fallsThrough?: boolean }>(
  branches: readonly T[],
  chosen: T,
): PrecedingBodies {
  return () =>
    branches.slice(0, branches.indexOf(chosen)).flatMap(({ body, fallsThrough }) => (fallsThrough ? [] : [body]));
}

function isSyntaxErrorOf(body: Value, { message, info }: TclError): boolean {
  const { failure } = parseScript(text(body));
  return failure?.message === message && info?.endsWith(`"${failure.source}"`) === true;
}

/** Passes on the outcome of a control command's body, with an error's trace as tclsh would have it. */
export function leaveBody(interp: Interp, outcome: Outcome, body: Value, { context, inlined }: BodyKind): Outcome {
  if (!(outcome instanceof TclError)) return outcome;
  const mayInline = inlined === 'everywhere' || (inlined === 'in procedures' && interp.activation?.mayInlineWithLocals);
  // Nothing is compiled inline while each step is traced.
  if (mayInline && interp.stepTraces === undefined && absorbIntoCaller(outcome, interp.activation, body)) {
    // The trace of a syntax error does name the command whose body has it.
    if (isSyntaxErrorOf(body, outcome)) [outcome.isLogged, outcome.pendingStackEntries] = [false, 0];
    return outcome;
  }
  return context ? outcome.addContext(`(${context(outcome.line)})`) : outcome;
}

/** For one iteration of a loop that ended abruptly: the loop's outcome, or undefined if it goes on. */
export function leaveIteration(interp: Interp, abrupt: Abrupt, body: Value, kind: BodyKind): Outcome | undefined {
  if (abrupt.code === Code.continue) return undefined;
  return abrupt.code === Code.break ? '' : leaveBody(interp, abrupt, body, kind);
}
