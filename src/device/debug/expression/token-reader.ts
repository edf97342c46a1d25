import { quote } from '../../common/errors.js';
import { badExpression, spell, type Token } from './tokens.js';
import type { Names } from './tree.js';

const MAX_DEPTH = 500;

/** A parser's place among the tokens. */
export class TokenReader {
  at = 0;
  private depth = 0;

  constructor(
    readonly source: string,
    private readonly tokens: readonly Token[],
    readonly names: Names,
  ) {}

  /** Where the next token begins in the source. */
  get start(): number {
    return this.peek()?.start ?? this.source.length;
  }

  /** Where the last one ended. */
  get end(): number {
    return this.peek(-1)?.end ?? 0;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  text(ahead = 0): string {
    return this.peek(ahead)?.text ?? '';
  }

  take(...texts: readonly string[]): string | undefined {
    return texts.includes(this.text()) ? this.tokens[this.at++]?.text : undefined;
  }

  takeKind(kind: Token['kind']): string | undefined {
    return this.peek()?.kind === kind ? this.tokens[this.at++]?.text : undefined;
  }

  /** A word that only some languages keep for themselves may be a variable's name. */
  takeKeyword(...words: readonly string[]): string | undefined {
    return words.includes(this.text()) && !this.names.isVariable(this.text()) ? this.take(this.text()) : undefined;
  }

  expect(text: string): void {
    if (!this.take(text)) this.expected(quote(text));
  }

  /** Such as `hal::Ring<short, 4>::count`. */
  takeName(): string | undefined {
    const first = this.at;
    if (this.text() === '::' && this.peek(1)?.kind === 'name') this.at++;
    if (!this.takeKind('name')) return undefined;
    for (;;) {
      const end = this.text() === '<' ? this.endOfArguments() : undefined;
      const isTemplate =
        end !== undefined &&
        (this.tokens[end]?.text === '::' || this.names.typeNamed(spell(this.tokens.slice(first, end))));
      if (isTemplate) this.at = end;
      if (this.text() !== '::' || this.peek(1)?.kind !== 'name') break;
      this.at += 2;
    }
    return spell(this.tokens.slice(first, this.at)).replace(/ ?:: ?/g, '::');
  }

  /** Parses one level further in. Each `deepen` within it counts as one more. */
  nested<T>(parse: () => T): T {
    const { depth } = this;
    this.deepen();
    const result = parse();
    this.depth = depth;
    return result;
  }

  deepen(): void {
    if (++this.depth > MAX_DEPTH) this.fail(`it nests over ${MAX_DEPTH} deep`, 'simplify it');
  }

  expected(what: string): never {
    const token = this.peek();
    if (/^(?:\+\+|--|(?:<<|>>|[-+*/%&|^])?=)$/.test(this.text()))
      this.fail(`${quote(this.text())} would change the target`, 'use "assign" to set a variable, or "==" to compare');
    const found = token?.macros ? `, but a macro gives ${quote(token.text, 20)},` : '';
    return this.fail(`expected ${what}${found}`, 'write it as in C');
  }

  fail(problem: string, advice: string, at = this.start): never {
    throw badExpression(this.source, at, problem, advice);
  }

  /** Past the `>` that closes the `<` that is next, if only what template arguments are made of lies between. */
  private endOfArguments(): number | undefined {
    for (let at = this.at, depth = 0; at < Math.min(this.tokens.length, this.at + MAX_DEPTH); at++) {
      const { kind, text } = this.tokens[at] as Token;
      if (text === '<') depth++;
      else if (text === '>' || text === '>>') depth -= text.length;
      else if (kind === 'sign' && !/^(?:::|[-,*&[\];])$/.test(text)) return undefined;
      if (depth <= 0) return depth === 0 ? at + 1 : undefined;
    }
    return undefined;
  }
}
