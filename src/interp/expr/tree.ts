import type { Word } from '../syntax/tree.js';
import type { Value } from '../values/value.js';
import type { BinaryOperator, UnaryOperator } from './operators.js';

export type Operation =
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expr }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'logical'; readonly operator: '&&' | '||'; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'conditional'; readonly condition: Expr; readonly ifTrue: Expr; readonly ifFalse: Expr };

/** An operation on constants that fails. It is an error only if it is reached. */
export interface Fault {
  readonly kind: 'fault';
  readonly message: Value;
  readonly errorCode: Value | readonly Value[];
}

export type Expr =
  | Operation
  | Fault
  | { readonly kind: 'operand'; readonly word: Word }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expr[] };

/**
 * The operand of a single `!`. Where that is tested, tclsh compiles the opposite test of the operand, with its errors.
 */
export function negatedBy(expr: Expr): Expr | undefined {
  if (expr.kind !== 'unary' || expr.operator !== '!') return undefined;
  const { operand } = expr;
  return operand.kind === 'unary' && operand.operator === '!' ? undefined : operand;
}
