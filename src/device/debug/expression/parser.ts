import { quote } from '../../common/errors.js';
import { type Constant, characterLiteral, numberLiteral, stringLiteral } from './literals.js';
import { preprocess } from './macros.js';
import { TokenReader } from './token-reader.js';
import type { BinaryOperator, Names, Node, Tree, TypeTree, UnaryOperator } from './tree.js';
import { TypeParser } from './type-parser.js';

/** From the loosest to the tightest. `@` has the place that GDB gives it. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '@', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((signs, level) => signs.split(' ').map((sign) => [sign, level] as const)));
const NOT_ARITHMETIC = new Map([
  ['||', 'or'],
  ['&&', 'and'],
  ['@', 'repeat'],
] as const) as ReadonlyMap<string, 'or' | 'and' | 'repeat'>;
const CASTS = ['static_cast', 'reinterpret_cast', 'const_cast'];
const ALIGNOF = ['_Alignof', 'alignof', '__alignof', '__alignof__'];

/** By recursive descent. */
class Parser {
  private readonly reader: TokenReader;
  private readonly types: TypeParser;

  constructor(
    source: string,
    private readonly names: Names,
  ) {
    this.reader = new TokenReader(source, preprocess(source, names), names);
    this.types = new TypeParser(this.reader, () => this.expression());
  }

  whole(): Tree {
    return this.ended(this.expression());
  }

  wholeType(): TypeTree {
    return this.ended(this.types.type() ?? { kind: 'typeof', operand: this.expression() });
  }

  private ended<T>(result: T): T {
    return this.reader.peek() ? this.reader.expected('an operator or the end') : result;
  }

  private from(start: number, node: Node): Tree {
    return { ...node, start, end: this.reader.end };
  }

  private expression(): Tree {
    const { reader } = this;
    const { start } = reader;
    const left = this.conditional();
    if (!reader.take(',')) return left;
    return this.from(start, { kind: 'comma', left, right: reader.nested(() => this.expression()) });
  }

  private conditional(): Tree {
    const { reader } = this;
    const { start } = reader;
    const test = this.binary(0);
    if (!reader.take('?')) return test;
    return reader.nested(() => {
      const yes = reader.text() === ':' ? test : this.expression();
      reader.expect(':');
      return this.from(start, { kind: 'conditional', test, yes, no: this.conditional() });
    });
  }

  private binary(loosest: number): Tree {
    const { reader } = this;
    const { start } = reader;
    return reader.nested(() => {
      for (let left = this.unary(); ; reader.deepen()) {
        const sign = reader.text();
        const level = PRECEDENCE.get(sign) ?? -1;
        if (level < loosest) return left;
        reader.at++;
        const [kind, right] = [NOT_ARITHMETIC.get(sign), this.binary(level + 1)];
        const operator = sign as BinaryOperator;
        left = this.from(start, kind ? { kind, left, right } : { kind: 'binary', operator, left, right });
      }
    });
  }

  private unary(): Tree {
    const { reader } = this;
    const { start } = reader;
    const operand = (): Tree => reader.nested(() => this.unary());
    if (reader.take('__extension__')) return operand();
    const sign = reader.take('&', '*', '+', '-', '~', '!');
    if (sign === '&' || sign === '*')
      return this.from(start, { kind: sign === '&' ? 'address' : 'dereference', operand: operand() });
    if (sign) return this.from(start, { kind: 'unary', operator: sign as UnaryOperator, operand: operand() });
    const word = reader.takeKeyword('sizeof', ...ALIGNOF);
    const type = this.typeInParentheses();
    if (!word)
      return type ? this.from(start, { kind: 'cast', type, operand: operand() }) : this.postfix(this.primary());
    const kind = word === 'sizeof' ? 'sizeof' : 'alignof';
    return this.from(start, { kind, type: type ?? { kind: 'typeof', operand: operand() } });
  }

  private typeInParentheses(): TypeTree | undefined {
    const { reader } = this;
    const { at } = reader;
    if (!reader.take('(')) return undefined;
    // In `(int(x) + 1)` the type only begins an expression.
    const isConversion = this.types.specifiers() && reader.text() === '(' && !['*', '&'].includes(reader.text(1));
    reader.at = at + 1;
    const type = isConversion ? undefined : this.types.type();
    if (type) reader.expect(')');
    else {
      this.refuseUnknownType();
      reader.at = at;
    }
    return type;
  }

  /** Neither `(name *)` nor `(name) operand` is anything but a cast. */
  private refuseUnknownType(): void {
    const { reader } = this;
    while (reader.take('const', 'volatile'));
    const { start } = reader;
    const name = reader.takeName();
    const isPointer = reader.text() === '*';
    while (reader.take('*'));
    const isCast = reader.take(')') && (isPointer || (reader.peek()?.kind ?? 'sign') !== 'sign');
    if (name !== undefined && isCast && !this.names.isVariable(name)) this.types.unknown(name, start);
  }

  private postfix(first: Tree): Tree {
    const { reader } = this;
    return reader.nested(() => {
      for (let tree = first; ; reader.deepen()) {
        const sign = reader.take('.', '->', '[', '(');
        if (!sign) return tree;
        if (sign === '[') tree = this.from(first.start, { kind: 'index', left: tree, right: this.closedBy(']') });
        else if (sign === '(') tree = this.from(first.start, { kind: 'call', callee: tree, arguments: this.list() });
        else tree = this.member(tree);
      }
    });
  }

  private member(operand: Tree): Tree {
    const { reader, names } = this;
    const name = reader.takeName() ?? reader.takeKind('number') ?? reader.expected("a member's name");
    const alias = (): string[] | undefined => /^\w+ ([\w.]+)$/.exec(names.macroNamed(name) ?? '')?.[1]?.split('.');
    return this.from(operand.start, { kind: 'member', operand, name, alias });
  }

  private list(): Tree[] {
    const items: Tree[] = [];
    if (this.reader.take(')')) return items;
    do items.push(this.conditional());
    while (this.reader.take(','));
    this.reader.expect(')');
    return items;
  }

  private closedBy(closer: string): Tree {
    const inner = this.expression();
    this.reader.expect(closer);
    return inner;
  }

  private primary(): Tree {
    const { reader } = this;
    const { start } = reader;
    if (reader.take('(')) return this.from(start, this.closedBy(')'));
    const node = this.literal() ?? this.conversion() ?? this.offsetOf();
    if (node) return this.from(start, node);
    const file = reader.takeKind('file');
    const name = reader.takeName() ?? reader.expected('a value');
    return this.from(start, { kind: 'name', name: file === undefined ? name : `${file}:${name}` });
  }

  private literal(): Node | undefined {
    const { reader } = this;
    const { start } = reader;
    const { model } = this.names;
    const bad = (noun: string, text: string): never =>
      reader.fail(`${quote(text, 40)} is not a valid ${noun}`, 'write it as in C', start);
    const constant = (value: Constant): Node => ({ kind: 'constant', ...value });
    const point = reader.peek(1)?.kind === 'number' ? (reader.take('.') ?? '') : '';
    const number = reader.takeKind('number');
    if (number) return constant(numberLiteral(point + number, model) ?? bad('number', number));
    const character = reader.takeKind('character');
    if (character) return constant(characterLiteral(character, model) ?? bad('character', character));
    const word = reader.takeKeyword('true', 'false', 'nullptr', 'NULL', '__null');
    if (word) return constant({ type: /^[tf]/.test(word) ? model.bool : model.int, value: BigInt(word === 'true') });
    const parts: Buffer[] = [];
    for (let text = reader.takeKind('string'); text; text = reader.takeKind('string'))
      parts.push(stringLiteral(text) ?? bad('string of bytes', text));
    return parts.length > 0 ? { kind: 'string', bytes: Buffer.concat([...parts, Buffer.of(0)]) } : undefined;
  }

  /** C++'s `static_cast<int>(x)` and `int(x)`. */
  private conversion(): Node | undefined {
    const { reader, types } = this;
    const { at, start } = reader;
    const cast = reader.text(1) === '<' ? reader.takeKeyword(...CASTS) : undefined;
    if (cast) reader.expect('<');
    const type = cast ? types.required() : types.specifiers();
    if (!type) return undefined;
    if (cast) reader.expect('>');
    else if (reader.text() !== '(') {
      if (reader.peek(at - reader.at)?.macros) reader.fail('a macro gives a type, not a value,', 'use "ptype"', start);
      reader.fail('expected a value, not a type,', 'use "ptype" for a type', start);
    }
    reader.expect('(');
    return { kind: 'cast', type, operand: this.closedBy(')'), isReinterpreted: cast === 'reinterpret_cast' };
  }

  /** As `(size_t)&((TYPE *)0)->MEMBER`. */
  private offsetOf(): Node | undefined {
    const { reader } = this;
    const { start } = reader;
    const { model } = this.names;
    if (!reader.takeKeyword('offsetof', '__builtin_offsetof')) return undefined;
    reader.expect('(');
    const type: TypeTree = { kind: 'pointer', of: this.types.required(), isReference: false };
    const zero = this.from(start, { kind: 'constant', type: model.int, value: 0n });
    const origin = this.from(start, { kind: 'cast', type, operand: zero });
    reader.expect(',');
    const operand = this.from(start, { kind: 'address', operand: this.postfix(this.member(origin)) });
    reader.expect(')');
    return { kind: 'cast', type: { kind: 'known', type: model.integerOfSize(model.pointerSize, false) }, operand };
  }
}

export function parse(source: string, names: Names): Tree {
  return new Parser(source, names).whole();
}

/** A type, or an expression for its type. */
export function parseType(source: string, names: Names): TypeTree {
  return new Parser(source, names).wholeType();
}
