import { literal, ParseError, Parser } from '../syntax/parser.js';
import type { Word } from '../syntax/tree.js';
import { lastBytes, unitsWithin } from '../values/characters.js';
import { shorten, TclError } from '../values/completion.js';
import { parseBooleanWord, parseNumber } from '../values/numbers.js';
import { text } from '../values/value.js';

export interface Token {
  /** An operator or punctuation as written, or else `operand`, `function` or `end`. */
  readonly kind: string;
  readonly start: number;
  readonly end: number;
  /** A malformed operand is an error only where an operand may stand. */
  readonly word?: Word | TclError;
}

const SPACE = /(?:[ \t-\r]+|\\\n)*/y;
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&^|~!?:(),]|(?:eq|ne|in|ni)(?![a-zA-Z])/y;
const NUMBER =
  /0x[\da-f]+|0b[01]+|0o[0-7]+|(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+|0[0-7]*|\d+|inf(?:inity)?|nan(?:\(\s*(?:[\da-f]\s*){1,13}\))?/iy;
const BAREWORD = /[a-zA-Z\d]\w*/y;
const QUOTED_LENGTH = 22;

/** Too short for an ellipsis to save anything. */
function isShort(piece: string): boolean {
  return unitsWithin(piece, QUOTED_LENGTH + 2) === piece.length;
}

function excerpt(piece: string): string {
  return isShort(piece) ? piece : shorten(piece, QUOTED_LENGTH);
}

export class Lexer {
  private readonly parser: Parser;

  constructor(readonly source: string) {
    this.parser = new Parser(source);
  }

  /** A syntax error that quotes the text around `start`..`end`. A message that ends in `_@_` marks `start`. */
  failure(message: string, code: string, { start, end }: Pick<Token, 'start' | 'end'>, advice = ''): TclError {
    const passed = this.source.slice(0, start);
    const before = isShort(passed) ? passed : `...${lastBytes(passed, QUOTED_LENGTH)}`;
    const rest = message.endsWith('_@_')
      ? `_@_${excerpt(this.source.slice(start))}`
      : excerpt(this.source.slice(start, end)) + excerpt(this.source.slice(end));
    const error = new TclError(
      `${message}\nin expression "${before}${rest}"${advice}`,
      code ? `TCL PARSE EXPR ${code}` : 'NONE',
    );
    return error.addContext(`(parsing expression "${excerpt(this.source)}")`);
  }

  private match(pattern: RegExp, at: number): string {
    pattern.lastIndex = at;
    return pattern.exec(this.source)?.[0] ?? '';
  }

  next(): Token {
    const start = this.parser.at + this.match(SPACE, this.parser.at).length;
    this.parser.at = start;
    const token = start < this.source.length ? this.read(start) : { kind: 'end', start, end: start };
    this.parser.at = token.end;
    return token;
  }

  private read(start: number): Token {
    const operator = this.match(OPERATOR, start);
    if (operator) return { kind: operator, start, end: start + operator.length };
    const word = this.substituted(start);
    if (word) return { kind: 'operand', start, end: this.parser.at, word };
    const token = this.number(start) ?? this.bareword(start);
    if (token) return token;
    const character = String.fromCodePoint(this.source.codePointAt(start) ?? 0);
    const place = { start, end: start + character.length };
    if (character === '=') throw this.failure('incomplete operator "="', 'PARTOP', place);
    throw this.failure(`invalid character "${character}"`, 'BADCHAR', place);
  }

  private substituted(start: number): Word | TclError | undefined {
    try {
      switch (this.source[start]) {
        case '$':
          return this.parser.variable() ?? this.failure('invalid character "$"', 'BADCHAR', { start, end: start + 1 });
        case '[':
          return this.parser.bracketed();
        case '"':
          return this.parser.quoted();
        case '{':
          return literal(this.parser.braced());
        default:
          return undefined;
      }
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      return this.failure(error.message, error.incomplete ? 'UNBALANCED' : '', {
        start: error.offset,
        end: error.offset + Number(error.incomplete),
      });
    }
  }

  private number(start: number): Token | undefined {
    const spelling = this.match(NUMBER, start);
    const number = parseNumber(spelling);
    const end = start + spelling.length;
    const runsIntoWord = /^\w+$/.test(spelling) && /\w/.test(this.source[end] ?? '') && !this.match(OPERATOR, end);
    if (number === undefined || runsIntoWord) return undefined;
    // `eq` sees a number as it was written.
    return { kind: 'operand', start, end, word: literal(text(number) === spelling ? number : spelling) };
  }

  private bareword(start: number): Token | undefined {
    const name = this.match(BAREWORD, start);
    if (!name) return undefined;
    const end = start + name.length;
    if (this.source[end + this.match(SPACE, end).length] === '(') return { kind: 'function', start, end };
    if (parseBooleanWord(name) !== undefined) return { kind: 'operand', start, end, word: literal(name) };
    const shown = excerpt(name);
    const base = /^0b(?:[01]*[2-9]|(?![01]))/.test(name)
      ? 'binary'
      : /^0(?:o(?![0-7])|o?[0-7]*[89])/.test(name)
        ? 'octal'
        : '';
    const advice = `;\nshould be "$${shown}" or "{${shown}}" or "${shown}(...)" or ...${base && ` (invalid ${base} number?)`}`;
    const code = base ? `BADNUMBER ${base.toUpperCase()}` : 'BAREWORD';
    throw this.failure(`invalid bareword "${shown}"`, code, { start, end }, advice);
  }
}
