import { literal } from '../syntax/parser.js';
import { TclError } from '../values/completion.js';
import { toBoolean } from '../values/numbers.js';
import { flag, type Value } from '../values/value.js';
import { BINARY_OPERATORS, UNARY_OPERATORS } from './operators.js';
import type { Expr, Fault, Operation } from './tree.js';

function constantOf(expr: Expr): Value | undefined {
  return expr.kind === 'operand' && expr.word.kind === 'literal' ? expr.word.value : undefined;
}

function compute(operation: Operation): Value | undefined {
  if (operation.kind === 'unary') {
    const operand = constantOf(operation.operand);
    return operand === undefined ? undefined : UNARY_OPERATORS[operation.operator](operand);
  }
  if (operation.kind === 'conditional') {
    const [condition, ifTrue, ifFalse] = [operation.condition, operation.ifTrue, operation.ifFalse].map(constantOf);
    if (condition === undefined || ifTrue === undefined || ifFalse === undefined) return undefined;
    return toBoolean(condition) ? ifTrue : ifFalse;
  }
  const [left, right] = [constantOf(operation.left), constantOf(operation.right)];
  if (left === undefined || right === undefined) return undefined;
  if (operation.kind === 'binary') return BINARY_OPERATORS[operation.operator](left, right);
  return flag(operation.operator === '&&' ? toBoolean(left) && toBoolean(right) : toBoolean(left) || toBoolean(right));
}

/** Works out an operation on constants once, as tclsh does when it compiles it. */
export function folded(operation: Operation): Expr {
  try {
    const value = compute(operation);
    return value === undefined ? operation : { kind: 'operand', word: literal(value) };
  } catch (thrown) {
    if (!(thrown instanceof TclError)) throw thrown;
    return { kind: 'fault', message: thrown.value, errorCode: thrown.errorCode };
  }
}

export function raise({ message, errorCode }: Fault, isCompiled = true): never {
  const error = new TclError(message, errorCode);
  throw isCompiled ? error.atCompileTime() : error;
}
