import { DeviceError, quote } from '../../common/errors.js';

/** A stretch of the expression as it was typed. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A token that came out of a macro has the span of the macro's use. */
export interface Token extends Span {
  /** A `file` is the `uart.c:` before a static name. */
  readonly kind: 'name' | 'number' | 'character' | 'string' | 'file' | 'sign';
  readonly text: string;
  readonly followsSpace: boolean;
  /** The macros that it came out of, which it cannot use again. */
  readonly macros?: ReadonlySet<string>;
}

const SPACE = /(?:\s|\/\*.*?\*\/)*/sy;
/** As LOCs have it, or quoted as in GDB. */
const FILE = /([\w./-]+\.\w+):(?=[\p{L}_$])|'([^']+\.\w+)'::/uy;
const DIGITS = /\d+(?!\w)/y;
const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['character', /(?:u8|[LuU])?'(?:[^'\\]|\\.)*'/sy],
  ['string', /(?:u8|[LuU])?"(?:[^"\\]|\\.)*"/sy],
  ['name', /[\p{L}_$][\p{L}\d_$]*/uy],
  // `.5` stays two tokens, since in Rust's `pair.5` it is a member.
  ['sign', /\.(?=\d+(?!\w))/y],
  ['number', /0x(?:p[+-]|'?[\w.])*|\.?\d(?:e[+-]|'?[\w.])*/iy],
  ['sign', /\.\.\.|->|::|##|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|./suy],
];

export function badExpression(source: string, at: number, problem: string, advice: string): DeviceError {
  const place = at < source.length ? `at ${quote(source.slice(at), 20)}` : 'at its end';
  return new DeviceError('USAGE', `bad expression ${quote(source)}: ${problem} ${place}; ${advice}`);
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Any text has tokens: a character that C has no use for is a sign, which the parser refuses. */
export function tokenize(text: string, isFile: (name: string) => boolean = () => false): Token[] {
  const tokens: Token[] = [];
  const next = (at: number): { kind: Token['kind']; text: string; length: number } => {
    const isMember = ['.', '->'].includes(tokens.at(-1)?.text ?? '');
    const digits = isMember ? matchAt(DIGITS, text, at)?.[0] : undefined;
    if (digits) return { kind: 'number', text: digits, length: digits.length };
    const [whole = '', bare, quoted] = (!isMember && matchAt(FILE, text, at)) || [];
    // `a ? cfg.x:y` and `n-uart.c:state` only look as if they named files.
    const isSure = quoted !== undefined || (!text.includes('?') && !/[-/]/.test(whole));
    const file = bare ?? quoted;
    if (file !== undefined && (isSure || isFile(file))) return { kind: 'file', text: file, length: whole.length };
    for (const [kind, pattern] of PATTERNS) {
      const found = matchAt(pattern, text, at)?.[0];
      if (found) return { kind, text: found, length: found.length };
    }
    return { kind: 'sign', text: text.slice(at), length: text.length - at };
  };
  for (let end = 0; ; ) {
    const start = end + (matchAt(SPACE, text, end)?.[0].length ?? 0);
    if (start >= text.length) return tokens;
    const { length, ...token } = next(start);
    tokens.push({ ...token, start, end: start + length, followsSpace: start > end });
    end = start + length;
  }
}

/** Tokens as text again. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, followsSpace }, index) => (followsSpace && index > 0 ? ` ${text}` : text)).join('');
}
