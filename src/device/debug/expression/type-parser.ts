import { quote } from '../../common/errors.js';
import type { DataModel } from '../../firmware/data-model.js';
import { type Type, VOID } from '../../firmware/types.js';
import type { TokenReader } from './token-reader.js';
import type { Tree, TypeTree } from './tree.js';

const QUALIFIERS = ['const', 'volatile', 'restrict', '__restrict', '__const', '__volatile__', '_Atomic'];
const TAGS = ['struct', 'class', 'union', 'enum'];
const BASIC = 'void bool _Bool char short int long signed unsigned float double __int128'.split(' ');
const TYPEOF = ['typeof', '__typeof', '__typeof__', 'decltype'];

/** Undefined for words that make no type together. */
function basicType(words: readonly string[], model: DataModel): Type | undefined {
  const signs = words.filter((word) => word.endsWith('signed'));
  const rest = words.filter((word) => !word.endsWith('signed')).sort();
  const name = rest.join(' ').replace(/^int (?=long|short)/, '') || 'int';
  if (signs.length === 0) {
    if (name === 'void') return VOID;
    if (name === 'char') return model.char;
    if (name === 'bool' || name === '_Bool') return model.bool;
    if (name === 'float' || name === 'double') return model.float(name);
    if (name === 'double long') return model.float('long double');
  }
  const integer = (['char', 'short', 'int', 'long', 'long long', '__int128'] as const).find((each) => each === name);
  return integer && signs.length < 2 ? model.integer(integer, signs[0] !== 'unsigned') : undefined;
}

/** Reads the types that casts and `sizeof` take, such as `const struct pin *` and `void (*)(int)`. */
export class TypeParser {
  constructor(
    private readonly reader: TokenReader,
    private readonly expression: () => Tree,
  ) {}

  /** Undefined, with nothing taken, if no type is next. */
  type(): TypeTree | undefined {
    return this.reader.nested(() => {
      const base = this.specifiers();
      return base && this.declarator()(base);
    });
  }

  required(): TypeTree {
    const { reader } = this;
    const type = this.type();
    if (type) return type;
    const { start } = reader;
    return this.unknown(reader.takeName() ?? reader.expected('a type'), start);
  }

  unknown(name: string, at: number): never {
    return this.reader.fail(
      `no type ${quote(name)}`,
      'if the code does not use it, build with -fno-eliminate-unused-debug-types',
      at,
    );
  }

  /** A type with no `*` or `[]`. */
  specifiers(): TypeTree | undefined {
    const { reader } = this;
    const { at, start } = reader;
    const qualifiers = this.qualifiers();
    const words: string[] = [];
    for (let word = reader.takeKeyword(...BASIC); word; word = reader.takeKeyword(...BASIC)) {
      words.push(word);
      qualifiers.push(...this.qualifiers());
    }
    const basic = (): Type => basicType(words, reader.names.model) ?? this.unknown(words.join(' '), start);
    const base: TypeTree | undefined = words.length > 0 ? { kind: 'known', type: basic() } : this.named();
    if (base) return this.qualified(base, [...qualifiers, ...this.qualifiers()]);
    reader.at = at;
    return undefined;
  }

  private named(): TypeTree | undefined {
    const { reader } = this;
    const { names, start } = reader;
    if (reader.takeKeyword(...TYPEOF)) {
      reader.expect('(');
      const type = this.type() ?? { kind: 'typeof', operand: this.expression() };
      reader.expect(')');
      return type;
    }
    const keyword = reader.peek(1)?.kind === 'name' ? reader.take(...TAGS) : undefined;
    const name = reader.takeName();
    if (name === undefined || (!keyword && names.isVariable(name))) return undefined;
    const type = names.typeNamed(name, keyword);
    if (keyword && !type) this.unknown(`${keyword} ${name}`, start);
    return type && { kind: 'known', type };
  }

  private qualifiers(): string[] {
    const found: string[] = [];
    for (let word = this.reader.takeKeyword(...QUALIFIERS); word; word = this.reader.takeKeyword(...QUALIFIERS))
      found.push(...(/const|volatile/.exec(word) ?? []));
    return found;
  }

  private qualified(of: TypeTree, qualifiers: readonly string[]): TypeTree {
    return qualifiers.length > 0 ? { kind: 'qualified', of, qualifiers } : of;
  }

  /** C declares from the inside out, so this gives what is to be done to the type before it. */
  private declarator(): (base: TypeTree) => TypeTree {
    const { reader } = this;
    reader.deepen();
    const sign = reader.take('*', '&', '&&');
    if (sign) {
      const [qualifiers, rest] = [this.qualifiers(), this.declarator()];
      return (of) => rest(this.qualified({ kind: 'pointer', of, isReference: sign !== '*' }, qualifiers));
    }
    const isGrouped = reader.text() === '(' && ['*', '&'].includes(reader.text(1)) && reader.take('(');
    const inner = isGrouped ? this.declarator() : (type: TypeTree): TypeTree => type;
    if (isGrouped) reader.expect(')');
    const suffixes: ((of: TypeTree) => TypeTree)[] = [];
    for (let opener = reader.take('[', '('); opener; opener = reader.take('[', '(')) {
      reader.deepen();
      suffixes.push(opener === '[' ? this.bounds() : this.parameters());
    }
    return (base) => inner(suffixes.reduceRight((of, suffix) => suffix(of), base));
  }

  private bounds(): (of: TypeTree) => TypeTree {
    const count = this.reader.text() === ']' ? undefined : this.expression();
    this.reader.expect(']');
    return (of) => ({ kind: 'array', of, count });
  }

  private parameters(): (of: TypeTree) => TypeTree {
    const { reader } = this;
    const parameters: TypeTree[] = [];
    let isVariadic = reader.text() === ')';
    if (reader.text() === 'void' && reader.text(1) === ')') reader.at++;
    else if (!isVariadic)
      do {
        isVariadic = reader.take('...') !== undefined;
        if (!isVariadic) parameters.push(this.required());
        // A parameter's name.
        reader.takeKind('name');
      } while (!isVariadic && reader.take(','));
    reader.expect(')');
    return (of) => ({ kind: 'function', of, parameters, isVariadic });
  }
}
