import { asResult } from '../../expr/evaluate.js';
import { BINARY_OPERATORS, UNARY_OPERATORS } from '../../expr/operators.js';
import { parseExpr } from '../../expr/parser.js';
import type { Expr } from '../../expr/tree.js';
import type { Interp } from '../../interp.js';
import type { Word } from '../../syntax/tree.js';
import { TclDouble } from '../../values/double.js';
import { asNumber, toBoolean } from '../../values/numbers.js';
import { flag, text, type Value } from '../../values/value.js';
import { callPure } from '../execute/pure.js';
import type { Operand } from '../translate/builder.js';
import { arrayOf, type Inliner, literalOf, type Translator } from '../translate/translator.js';
import { unlessMalformed } from './operands.js';

// `expr $a + $b` parses a new text each time. When all that is substituted is numbers, its shape is known beforehand.

type Formula = (interp: Interp, numbers: readonly Value[]) => Value;

/** Stands for a substitution while the text is put together. */
const HOLE = '\0';
/** Quotes, substitutions, the operators on strings, and a hole that would run together with its neighbour. */
const NEEDS_PARSING = /["{}$[\\]|\b(?:eq|ne|in|ni)|[\w.\0]\0|\0[\w.]|\0\s*\(/;
const MAX_LENGTH = 1000;

class Unsuitable extends Error {}

function formulaOf(translator: Translator, expr: Expr): Formula {
  const of = (inner: Expr): Formula => formulaOf(translator, inner);
  switch (expr.kind) {
    case 'operand': {
      const { word } = expr;
      // A word such as `false` would be compared with a number's spelling.
      if (word.kind === 'literal' && asNumber(word.value) === undefined) throw new Unsuitable();
      if (word.kind === 'literal') return () => word.value;
      const hole = Number((word as Word & { kind: 'variable' }).name);
      return (_, numbers) => numbers[hole] as Value;
    }
    case 'unary': {
      const [operate, operand] = [UNARY_OPERATORS[expr.operator], of(expr.operand)];
      return (interp, numbers) => operate(operand(interp, numbers));
    }
    case 'binary': {
      const [operate, left, right] = [BINARY_OPERATORS[expr.operator], of(expr.left), of(expr.right)];
      return (interp, numbers) => operate(left(interp, numbers), right(interp, numbers));
    }
    case 'logical': {
      const [left, right, decisive] = [of(expr.left), of(expr.right), expr.operator === '||'];
      return (interp, numbers) =>
        flag(toBoolean(left(interp, numbers)) === decisive ? decisive : toBoolean(right(interp, numbers)));
    }
    case 'conditional': {
      const [condition, ifTrue, ifFalse] = [of(expr.condition), of(expr.ifTrue), of(expr.ifFalse)];
      return (interp, numbers) => (toBoolean(condition(interp, numbers)) ? ifTrue : ifFalse)(interp, numbers);
    }
    case 'call': {
      // After a failure it all runs again, which would draw a random number twice.
      const builtin = expr.name.endsWith('rand') ? undefined : translator.relyOnFunction(expr.name);
      if (!builtin) throw new Unsuitable();
      const args = expr.args.map(of);
      return (interp, numbers) => {
        const values = args.map((arg) => arg(interp, numbers));
        const result = callPure(interp, builtin, values);
        if (result === undefined) throw new Unsuitable();
        return result;
      };
    }
    case 'fault':
      throw new Unsuitable();
  }
}

/** Returns undefined for anything but numbers, and for an error, whose trace only `expr` itself gets right. */
function compute(interp: Interp, formula: Formula, values: Value[]): Value | undefined {
  for (let at = 0; at < values.length; at++) {
    const value = values[at] as Value;
    // A double counts as it is spelled, which `tcl_precision` may have rounded.
    const number = typeof value === 'number' ? value : asNumber(value instanceof TclDouble ? text(value) : value);
    if (number === undefined || (number instanceof TclDouble && Number.isNaN(number.value))) return undefined;
    values[at] = number;
  }
  try {
    return asResult(formula(interp, values));
  } catch {
    return undefined;
  }
}

function partsOf(word: Word): readonly Word[] {
  return word.kind === 'joined' ? word.parts : [word];
}

function parseFormula(translator: Translator, words: readonly Word[]): Formula | undefined {
  const pieceOf = (part: Word): string =>
    text(literalOf(part) ?? HOLE).replace(HOLE, part.kind === 'literal' ? '$' : HOLE);
  const shape = words.map((word) => partsOf(word).map(pieceOf).join('')).join(' ');
  if (shape.length > MAX_LENGTH || NEEDS_PARSING.test(shape)) return undefined;
  let holes = 0;
  const expr = unlessMalformed(() => parseExpr(shape.replaceAll(HOLE, () => `\${${holes++}}`)));
  try {
    return expr && formulaOf(translator, expr);
  } catch (thrown) {
    if (thrown instanceof Unsuitable) return undefined;
    throw thrown;
  }
}

export const inlineUnbraced: Inliner = (translator, call) => {
  const words = call.args as readonly Word[];
  const formula = call.args.some((word) => typeof word === 'function') ? undefined : parseFormula(translator, words);
  if (!formula) return undefined;
  const parts = words.map((word) => translator.arguments(partsOf(word)));
  const holes = words.flatMap(
    (word, at) => parts[at]?.filter((_, part) => partsOf(word)[part]?.kind !== 'literal') ?? [],
  );
  const whole = (each: readonly Operand[]): Operand =>
    each.length === 1 ? (each[0] as Operand) : { code: each.map((part) => translator.text(part)).join('+') };
  const code = translator.apply(compute, 'i', translator.constant(formula), arrayOf(holes));
  return translator.attempt(call, parts.map(whole), code);
};
