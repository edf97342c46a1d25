import type { Interp } from '../interp.js';
import { Activation, leaveSubstitution } from '../runtime/activation.js';
import { toAbrupt } from '../runtime/dispatch.js';
import { substitute } from '../runtime/evaluate.js';
import { type Eval, isEval, type Result } from '../runtime/fiber.js';
import type { Word } from '../syntax/tree.js';
import { unwrap } from '../values/completion.js';
import { TclDouble } from '../values/double.js';
import { asNumber, toBoolean } from '../values/numbers.js';
import { flag, text, type Value } from '../values/value.js';
import { checkedDouble } from './arithmetic.js';
import { raise } from './constants.js';
import { BINARY_OPERATORS, UNARY_OPERATORS } from './operators.js';
import { parseExpr } from './parser.js';
import { type Expr, negatedBy } from './tree.js';

/** A sum of many terms nests as deep as it is long. Every so many levels move to the fiber's stack. */
const LEVELS_PER_NATIVE_STACK = 200;

/** Receives the value of each operand as it is evaluated. */
type OperandObserver = (word: Word, value: Value) => void;

/** An expression's result is a number in its plain spelling whenever it can be read as one. */
export function asResult(value: Value): Value {
  const number = asNumber(value);
  return number instanceof TclDouble ? checkedDouble(number.value) : (number ?? value);
}

/** What `expr` gives. A Tcl error is returned, never thrown. */
export function evaluateExpr(interp: Interp, source: Value): Eval {
  return run(interp, source, false);
}

/** A condition, as 0 or 1. A Tcl error is returned, never thrown. */
export function evaluateCondition(interp: Interp, source: Value, observe?: OperandObserver): Eval {
  return run(interp, source, true, observe);
}

function* run(interp: Interp, source: Value, isTested: boolean, observe?: OperandObserver): Eval {
  const outer = interp.running;
  interp.running = new Activation(outer, interp.frame, source, undefined);
  try {
    const value = yield* operand(interp, parseExpr(text(source)), observe, 0, isTested);
    return isTested ? flag(toBoolean(value)) : asResult(value);
  } catch (thrown) {
    return leaveSubstitution(toAbrupt(thrown), outer, source);
  } finally {
    interp.running = outer;
  }
}

function negateTested(interp: Interp, value: Value): Value {
  try {
    return UNARY_OPERATORS['!'](value);
  } catch (thrown) {
    if (interp.activation?.lineInCaller !== undefined) toBoolean(value);
    throw thrown;
  }
}

function* operand(
  interp: Interp,
  expr: Expr,
  observe: OperandObserver | undefined,
  depth = 0,
  isTested = false,
): Eval<Value> {
  if (depth === LEVELS_PER_NATIVE_STACK) return (yield operand(interp, expr, observe, 0, isTested)) as Value;
  let result: Result;
  switch (expr.kind) {
    case 'operand':
      result = substitute(interp, expr.word);
      break;
    case 'fault':
      return raise(expr, interp.activation?.lineInCaller !== undefined);
    case 'unary': {
      const value = yield* operand(interp, expr.operand, observe);
      return isTested && negatedBy(expr) ? negateTested(interp, value) : UNARY_OPERATORS[expr.operator](value);
    }
    case 'binary':
      return BINARY_OPERATORS[expr.operator](
        yield* operand(interp, expr.left, observe, depth + 1),
        yield* operand(interp, expr.right, observe),
      );
    case 'logical': {
      const left = toBoolean(yield* operand(interp, expr.left, observe, depth + 1, true));
      return flag(
        left === (expr.operator === '||') ? left : toBoolean(yield* operand(interp, expr.right, observe, 0, true)),
      );
    }
    case 'conditional':
      return yield* operand(
        interp,
        toBoolean(yield* operand(interp, expr.condition, observe, 0, true)) ? expr.ifTrue : expr.ifFalse,
        observe,
      );
    case 'call': {
      const args: Value[] = [];
      for (const arg of expr.args) args.push(yield* operand(interp, arg, observe));
      result = interp.invoke(`tcl::mathfunc::${expr.name}`, args);
    }
  }
  const value = unwrap(isEval(result) ? yield* result : result);
  if (expr.kind === 'operand') observe?.(expr.word, value);
  return value;
}
