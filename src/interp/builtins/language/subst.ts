import type { Interp } from '../../interp.js';
import { Activation, leaveSubstitution } from '../../runtime/activation.js';
import { type Builtin, WrongArgs } from '../../runtime/command.js';
import { toAbrupt } from '../../runtime/dispatch.js';
import { substitute } from '../../runtime/evaluate.js';
import { type Eval, isEval, type Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { findVariable } from '../../runtime/lookup.js';
import { parseTemplate, type Template } from '../../syntax/template.js';
import { choose } from '../../values/choice.js';
import { Abrupt, BREAK, Code, type Outcome, TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';

const OPTIONS = ['-nobackslashes', '-nocommands', '-novariables'] as const;
const MARKS = { '-nobackslashes': '\\', '-nocommands': '[', '-novariables': '$' };

/** What a part that has ended with `outcome` adds to the text, unless it ends the substitution. */
export function pieceOf(outcome: Outcome): string | Abrupt {
  if (!(outcome instanceof Abrupt)) return text(outcome);
  if (outcome.code === Code.error) return outcome;
  if (outcome.code === Code.break) return BREAK;
  return outcome.code === Code.continue ? '' : text(outcome.value);
}

/** The usual template holds only scalars that are set and have no traces. Undefined for any other. */
function fillInPlainly(frame: Frame, { parts, failure }: Template): string | undefined {
  let filled = '';
  for (const part of parts) {
    const variable = part.kind === 'variable' && !part.index ? findVariable(frame, part.name, false) : undefined;
    const value = part.kind === 'literal' ? part.value : variable?.target().value;
    if (value === undefined) return undefined;
    filled += text(value);
  }
  return failure === undefined ? filled : undefined;
}

function* fillIn(interp: Interp, source: Value, { parts, failure }: Template): Eval {
  const outer = interp.running;
  interp.running = new Activation(outer, interp.frame, source, undefined);
  try {
    let filled = '';
    for (const part of parts) {
      const result = substitute(interp, part);
      const piece = pieceOf(isEval(result) ? yield* result : result);
      if (piece === BREAK) return filled;
      if (piece instanceof Abrupt) throw piece;
      filled += piece;
    }
    return failure === undefined ? filled : new TclError(failure).atCompileTime();
  } catch (thrown) {
    return leaveSubstitution(toAbrupt(thrown), outer, source);
  } finally {
    interp.running = outer;
  }
}

export const substCommand: Builtin = {
  name: 'subst',
  usage: '?-nobackslashes? ?-nocommands? ?-novariables? string',
  run(interp, args): Result {
    const source = args.at(-1);
    if (source === undefined) throw new WrongArgs();
    const ordinary = args.slice(0, -1).map((word) => MARKS[choose(word, OPTIONS)]);
    const template = parseTemplate(text(source), ordinary);
    const filled = fillInPlainly(interp.frame, template);
    if (filled !== undefined) return filled;
    const compiled =
      args.length === 1 && interp.hotSpots.template(text(source)).countRun(interp, interp.frame.namespace);
    return compiled ? compiled.run(interp, undefined) : fillIn(interp, source, template);
  },
};
