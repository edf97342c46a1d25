import { plural, quote } from '../../common/errors.js';
import { memoize } from '../../firmware/lookup.js';
import { badExpression, type Span, spell, type Token, tokenize } from './tokens.js';
import type { Names } from './tree.js';

/** Tokens that expanding one expression may make, counting those that are replaced again. */
const MAX_TOKENS = 100_000;
const MAX_DEPTH = 200;

interface Macro {
  /** Undefined if it takes no arguments, not even none. */
  readonly parameters: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

function parseMacro(definition: string): Macro {
  const [, list, body = ''] = /^[^ (]*(?:\(([^)]*)\))?(.*)$/s.exec(definition) ?? [];
  const parameters = list?.split(',').flatMap((each) => each.trim() || []);
  return {
    parameters: parameters?.map((each) => each.replace('...', '') || '__VA_ARGS__'),
    isVariadic: list?.includes('...') === true,
    body: tokenize(body),
  };
}

/** C's preprocessor, for one expression. */
class Expansion {
  private budget = MAX_TOKENS;

  private readonly parsed = memoize(parseMacro);

  constructor(
    private readonly source: string,
    private readonly names: Names,
  ) {}

  expand(tokens: readonly Token[], depth = 0): Token[] {
    const done: Token[] = [];
    const pending = tokens.toReversed();
    for (let token = pending.pop(); token; token = pending.pop()) {
      const macro = this.macroAt(token, done.at(-1), pending.at(-1));
      if (!macro) {
        done.push(token);
        continue;
      }
      if (Math.max(depth, token.macros?.size ?? 0) > MAX_DEPTH) this.fail(token, 'macros nest too deeply');
      const call = macro.parameters && this.takeArguments(token, macro, pending);
      // A name is hidden only from what lies wholly within its expansion.
      const outer = [...(token.macros ?? [])].filter((name) => !call || call.closer.macros?.has(name));
      const macros = new Set([...outer, token.text]);
      const span: Span = { start: token.start, end: Math.max(token.end, call?.closer.end ?? 0) };
      const merged = memoize((own: Token['macros']) => (own ? new Set([...own, ...macros]) : macros));
      for (const each of this.substitute(token, macro, call?.values ?? [], depth).reverse())
        pending.push({ ...each, ...span, macros: merged(each.macros) });
    }
    return done;
  }

  private macroAt(token: Token, before: Token | undefined, after: Token | undefined): Macro | undefined {
    if (token.kind !== 'name' || token.macros?.has(token.text)) return undefined;
    const isPart = before?.kind === 'file' || ['.', '->', '::'].includes(before?.text ?? '') || after?.text === '::';
    // What the user types means a variable or a member if it can.
    if (!token.macros && (isPart || (after?.text !== '(' && this.names.isVariable(token.text)))) return undefined;
    const definition = this.names.macroNamed(token.text, isPart);
    const macro = definition === undefined ? undefined : this.parsed(definition);
    return macro?.parameters && after?.text !== '(' ? undefined : macro;
  }

  private takeArguments(name: Token, macro: Macro, pending: Token[]): { values: Token[][]; closer: Token } {
    const wanted = macro.parameters?.length ?? 0;
    const values: Token[][] = [[]];
    pending.pop();
    for (let depth = 0; ; ) {
      const token = pending.pop() ?? this.fail(name, `the arguments of macro ${quote(name.text)} have no ")"`);
      this.spend(name, 1);
      if (token.text === ')' && depth === 0) {
        const given = wanted === 0 && values.flat().length === 0 ? 0 : values.length;
        if (given === wanted || (macro.isVariadic && given === wanted - 1)) return { values, closer: token };
        this.fail(name, `macro ${quote(name.text)} takes ${plural(wanted, 'argument')}, not ${given},`);
      }
      depth += Number(token.text === '(') - Number(token.text === ')');
      if (token.text === ',' && depth === 0 && !(macro.isVariadic && values.length === wanted)) values.push([]);
      else values.at(-1)?.push(token);
    }
  }

  private substitute(name: Token, macro: Macro, values: readonly Token[][], depth: number): Token[] {
    const { body, parameters = [], isVariadic } = macro;
    const argumentFor = (token: Token | undefined): Token[] | undefined =>
      token && parameters.includes(token.text) ? (values[parameters.indexOf(token.text)] ?? []) : undefined;
    const expanded = memoize((value: Token[]) => this.expand(value, depth + 1));
    const result: Token[] = [];
    let leftIsEmpty = false;
    for (let at = 0; at < body.length; at++) {
      const isPasted = body[at]?.text === '##' && at + 1 < body.length;
      if (isPasted) at++;
      const token = body[at] as Token;
      const quoted = token.text === '#' ? argumentFor(body[at + 1]) : undefined;
      if (quoted) at++;
      const value = argumentFor(token);
      let piece = value && !isPasted && body[at + 1]?.text !== '##' ? expanded(value) : (value ?? [token]);
      if (quoted) piece = [{ ...token, kind: 'string', text: `"${spell(quoted).replace(/["\\]/g, '\\$&')}"` }];
      const [first, left] = [piece[0], result.at(-1)];
      // GNU's `, ## __VA_ARGS__` drops the comma when there are none.
      if (isPasted && isVariadic && left?.text === ',' && token.text === parameters.at(-1)) {
        if (!first) result.pop();
      } else if (isPasted && !leftIsEmpty && first && left) {
        result.pop();
        piece = [...tokenize(left.text + first.text), ...piece.slice(1)];
      }
      leftIsEmpty = !first && (leftIsEmpty || !isPasted);
      this.spend(name, 1 + piece.reduce((sum, { text }) => sum + Math.ceil(text.length / 32), 0));
      for (const each of piece) result.push(each);
    }
    return result;
  }

  private spend(name: Token, tokens: number): void {
    this.budget -= tokens;
    if (this.budget < 0) this.fail(name, `a macro expands to over ${MAX_TOKENS} tokens`);
  }

  private fail({ start }: Token, problem: string): never {
    throw badExpression(this.source, start, problem, 'check the macro and its use');
  }
}

/** The tokens of an expression, with the firmware's macros expanded. */
export function preprocess(source: string, names: Names): Token[] {
  return new Expansion(source, names).expand(tokenize(source, (name) => names.isFile(name)));
}
