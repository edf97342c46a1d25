import { raise } from '../../expr/constants.js';
import { asResult } from '../../expr/evaluate.js';
import type { BinaryOperator } from '../../expr/operators.js';
import { parseExpr } from '../../expr/parser.js';
import { type Expr, negatedBy } from '../../expr/tree.js';
import { asInteger, asNumber, toBoolean } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import type { Operand } from './builder.js';
import { binary, type Demand, isMask, isModulusOfBits, takesFloats, unary } from './operators.js';
import type { Translator } from './translator.js';

/** The low bits of their results follow from the low bits of their operands. */
const KEEP_LOW_BITS: ReadonlySet<BinaryOperator> = new Set(['+', '-', '*', '&', '|', '^', '<<']);

/** Whether an operation looks at no more than the low 32 bits of its operands. */
function takesLowBits({ operator, left, right }: Expr & { kind: 'binary' }): boolean {
  const written = (expr: Expr): Operand => ({
    code: '',
    literal: expr.kind === 'operand' && expr.word.kind === 'literal' ? asNumber(expr.word.value) : undefined,
  });
  if (operator === '%') return isModulusOfBits(written(right));
  return operator === '&' && (isMask(written(left)) || isMask(written(right)));
}

/** A non-integer is left for the operator to reject. The result is never made 0, which would hide some errors. */
function lowBitsOf(value: Value): Value {
  const integer = asInteger(value) ?? value;
  return typeof integer === 'bigint' ? Number(BigInt.asIntN(32, integer)) || 2 ** 32 : integer;
}

class ExpressionTranslator {
  constructor(private readonly translator: Translator) {}

  value(expr: Expr, demand: Demand = 'value'): Operand {
    const { live } = this.translator;
    const operand = this.operand(expr, demand);
    const { code, type, literal } = operand;
    if (type === 'boolean') return this.translator.assign(live, `${code}?1:0`, 'integer');
    const isSmall =
      type === 'integer' || literal !== undefined || (expr.kind === 'binary' && KEEP_LOW_BITS.has(expr.operator));
    if (demand !== 'low bits' || isSmall) return operand;
    return this.translator.assign(live, `typeof ${code}==='number'?${code}:${this.translator.apply(lowBitsOf, code)}`);
  }

  truth(expr: Expr): Operand {
    const { translator } = this;
    const { live } = translator;
    const negated = negatedBy(expr);
    if (negated) return translator.assign(live, `!${translator.nested(() => this.truth(negated)).code}`, 'boolean');
    const operand = this.operand(expr, 'value');
    const { code, type } = operand;
    if (type === 'boolean') return operand;
    const slowPath = translator.fallible(translator.apply(toBoolean, code));
    return translator.assign(live, `typeof ${code}==='number'?${code}!==0:${slowPath}`, 'boolean');
  }

  private operand(expr: Expr, demand: Demand): Operand {
    const { translator } = this;
    const { live } = translator;
    return translator.nested(() => {
      switch (expr.kind) {
        case 'operand':
          return translator.argument(expr.word);
        case 'fault':
          return translator.assign(live, translator.fallible(translator.apply(raise, translator.constant(expr))));
        case 'unary': {
          const { code, type } = unary(translator, expr.operator, this.value(expr.operand));
          return translator.assign(live, code, type);
        }
        case 'binary':
          return this.binary(expr, demand);
        case 'logical': {
          const left = this.truth(expr.left);
          const isUndecided = expr.operator === '&&' ? left.code : `!${left.code}`;
          translator.when(isUndecided, () => {
            translator.live = live;
            this.truth(expr.right);
          });
          return left;
        }
        case 'conditional':
          return translator.choice(live, (give) => {
            const { code } = this.truth(expr.condition);
            translator.live = live;
            translator.when(code, () => give(this.value(expr.ifTrue)));
            give(this.value(expr.ifFalse));
          });
        case 'call':
          return translator.call(
            `tcl::mathfunc::${expr.name}`,
            expr.args.map((arg) => () => this.value(arg)),
          );
      }
    });
  }

  private binary(expr: Expr & { kind: 'binary' }, demand: Demand): Operand {
    const { translator } = this;
    const { live } = translator;
    const { operator, left, right } = expr;
    const passesOn = takesLowBits(expr) || (demand === 'low bits' && KEEP_LOW_BITS.has(operator));
    const usual = takesFloats(operator) ? 'float' : 'value';
    const first = this.value(left, passesOn ? 'low bits' : usual);
    const second = this.value(right, passesOn && operator !== '<<' ? 'low bits' : usual);
    return binary(translator, live, operator, [first, second], demand);
  }
}

/** What `expr` gives. `source` must parse. */
export function expression(translator: Translator, source: Value): Operand {
  const { live } = translator;
  return translator.within({ source, kind: 'expression' }, () => {
    const operand = new ExpressionTranslator(translator).value(parseExpr(text(source)));
    const { code, type } = operand;
    if (type === 'integer' || type === 'numeric') return operand;
    const slowPath = translator.fallible(translator.apply(asResult, code));
    return translator.assign(live, `typeof ${code}==='number'?${code}:${slowPath}`);
  });
}

/** Code for a JavaScript boolean, which must be used at once. `source` must parse. */
export function condition(translator: Translator, source: Value): string {
  const { live } = translator;
  const { code } = translator.within({ source, kind: 'expression' }, () =>
    new ExpressionTranslator(translator).truth(parseExpr(text(source))),
  );
  translator.live = live;
  return code;
}
