import { MAX_NESTING, nestedTooDeeply } from '../syntax/parser.js';
import { TclError } from '../values/completion.js';
import { memoize } from '../values/memo.js';
import { folded } from './constants.js';
import { Lexer, type Token } from './lexer.js';
import { type BinaryOperator, UNARY_OPERATORS, type UnaryOperator } from './operators.js';
import type { Expr } from './tree.js';

const LOOSEST_FIRST = ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'];
const PRECEDENCE = new Map(LOOSEST_FIRST.flatMap((row, level) => row.split(' ').map((operator) => [operator, level])));

class ExprParser {
  private readonly lexer: Lexer;
  private token: Token;
  private previous = 'start';
  private nesting = 0;

  constructor(source: string) {
    this.lexer = new Lexer(source);
    this.token = this.lexer.next();
  }

  whole(): Expr {
    const expr = this.conditional();
    this.expect('end');
    return expr;
  }

  private advance(): Token {
    const taken = this.token;
    this.previous = taken.kind;
    this.token = this.lexer.next();
    return taken;
  }

  private accept(kind: string): boolean {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  private fail(message: string, code: string): TclError {
    return this.lexer.failure(message, code, this.token);
  }

  /** After a whole operand. */
  private expect(kind: 'end' | ')' | ':', isInCall = false): void {
    if (this.accept(kind)) return;
    const found = this.token.kind;
    if (!['end', ')', ':', ','].includes(found)) throw this.fail('missing operator at _@_', 'MISSING');
    if (kind === ':') throw this.fail('missing operator ":" at _@_', 'MISSING');
    if (found === 'end') throw this.fail('unbalanced open paren', 'UNBALANCED');
    if (found === ')') throw this.fail('unbalanced close paren', 'UNBALANCED');
    if (found === ',') throw this.fail('unexpected "," outside function argument list', 'SURPRISE');
    this.advance();
    this.conditional();
    // Any other fault at the token that ends the stray branch comes first.
    if (![kind, ':', ...(isInCall ? [','] : [])].includes(this.token.kind)) this.expect(kind);
    throw this.fail('unexpected operator ":" without preceding "?"', 'SURPRISE');
  }

  private nested(parse: () => Expr): Expr {
    if (++this.nesting > MAX_NESTING) throw nestedTooDeeply();
    const expr = parse();
    this.nesting--;
    return expr;
  }

  private conditional(): Expr {
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    const ifTrue = this.nested(() => this.conditional());
    this.expect(':');
    return folded({ kind: 'conditional', condition, ifTrue, ifFalse: this.nested(() => this.conditional()) });
  }

  private binary(loosest: number): Expr {
    let left = this.unary();
    for (;;) {
      const operator = this.token.kind;
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level < loosest) return left;
      this.advance();
      const right = operator === '**' ? this.nested(() => this.binary(level)) : this.binary(level + 1);
      left = folded(
        operator === '&&' || operator === '||'
          ? { kind: 'logical', operator, left, right }
          : { kind: 'binary', operator: operator as BinaryOperator, left, right },
      );
    }
  }

  private unary(): Expr {
    const { kind, word, start, end } = this.token;
    if (word instanceof TclError) throw word;
    if (word) {
      this.advance();
      return { kind: 'operand', word };
    }
    if (Object.hasOwn(UNARY_OPERATORS, kind)) {
      this.advance();
      return folded({ kind: 'unary', operator: kind as UnaryOperator, operand: this.nested(() => this.unary()) });
    }
    if (this.accept('function')) return this.nested(() => this.call(this.lexer.source.slice(start, end)));
    if (!this.accept('(')) throw this.missingOperand();
    const inner = this.nested(() => this.conditional());
    this.expect(')');
    return inner;
  }

  private call(name: string): Expr {
    this.advance();
    const args: Expr[] = [];
    if (this.accept(')')) return { kind: 'call', name, args };
    if (this.token.kind === ',') throw this.fail('missing function argument at _@_', 'UNBALANCED');
    do args.push(this.conditional());
    while (this.accept(','));
    this.expect(')', true);
    return { kind: 'call', name, args };
  }

  private missingOperand(): TclError {
    switch (`${this.previous} ${this.token.kind}`) {
      case 'start end':
        return this.fail('empty expression', 'EMPTY');
      case 'start )':
        return this.fail('unbalanced close paren', 'UNBALANCED');
      case '( )':
        return this.fail('empty subexpression at _@_', 'EMPTY');
      case '( end':
        return this.fail('unbalanced open paren', 'UNBALANCED');
      case ', )':
      case ', end':
        return this.fail('missing function argument at _@_', 'MISSING');
      default:
        return this.fail('missing operand at _@_', 'MISSING');
    }
  }
}

export const parseExpr: (source: string) => Expr = memoize((source) => new ExprParser(source).whole());
