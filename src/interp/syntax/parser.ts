import { readBackslash } from '../values/backslash.js';
import { TclError } from '../values/completion.js';
import { closingBrace, isSpace } from '../values/list-syntax.js';
import { memoize } from '../values/memo.js';
import { keyOf, text, type Value } from '../values/value.js';
import type { CommandNode, JoinedWord, LiteralWord, Script, ScriptWord, VariableWord, Word } from './tree.js';
import { type WrittenElement, writtenElements } from './written-list.js';

/** How deep brackets, array indices and parentheses may nest. */
export const MAX_NESTING = 1000;

export function nestedTooDeeply(): TclError {
  return new TclError('too many nested compilations (infinite loop?)', 'TCL LIMIT STACK');
}

export class ParseError extends TclError {
  constructor(
    message: string,
    readonly offset: number,
    readonly incomplete: boolean,
  ) {
    super(message);
  }
}

export function literal(value: Value, isEscaped = false): LiteralWord {
  return { kind: 'literal', value, isEscaped };
}

/** As in tclsh, a literal list after `{*}` is expanded at parse time. */
function elementsOf(word: Word): WrittenElement[] | undefined {
  const elements = word.kind === 'literal' && !word.isEscaped ? writtenElements(text(word.value)) : undefined;
  return elements?.every(({ isVerbatim }) => isVerbatim) ? elements : undefined;
}

const VARIABLE_NAME = /(?:\w+|::+)*/y;
const COMMENT = /(?:[^\\\n]+|\\.?)*/sy;

/** Reads Tcl's twelve rules. `expr` and `subst` use it for the parts of their syntax that they share with scripts. */
export class Parser {
  at = 0;
  private nesting = 0;
  private countedTo = 0;
  private countedLines = 1;

  constructor(readonly source: string) {}

  script(): Script {
    const commands: CommandNode[] = [];
    while (this.skipToCommand()) {
      const start = this.at;
      const line = this.line();
      try {
        this.addCommand(commands, false);
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
        const { message, offset, incomplete } = error;
        // tclsh quotes one byte of the offending character, or nothing if it takes more.
        const source = this.source.slice(start, this.source.charCodeAt(offset) < 0x80 ? offset + 1 : offset);
        return { commands, failure: { message, source, line, incomplete } };
      }
    }
    return { commands, failure: undefined };
  }

  /** At `{`. */
  braced(): string {
    const open = this.at;
    const close = closingBrace(this.source, open);
    if (close < 0) {
      const inComment = this.source
        .slice(open)
        .match(/\s#[^\n]*/g)
        ?.some((comment) => comment.includes('{'));
      throw new ParseError(
        `missing close-brace${inComment ? ': possible unbalanced brace in comment' : ''}`,
        open,
        true,
      );
    }
    this.at = close + 1;
    const contents = this.source.slice(open + 1, close);
    if (!contents.includes('\\\n')) return contents;
    return contents.replace(/\\(?:\n[ \t]*|.)/gs, (sequence) => (sequence[1] === '\n' ? ' ' : sequence));
  }

  /** At `"`. */
  quoted(): Word {
    const open = this.at++;
    const word = this.substitutedUntil(() => this.source[this.at] === '"');
    if (this.source[this.at++] !== '"') throw new ParseError('missing "', open, true);
    return word;
  }

  /** At `[`. */
  bracketed(): ScriptWord {
    const open = this.at++;
    const commands: CommandNode[] = [];
    this.enter();
    while (this.skipToCommand() && this.source[this.at] !== ']') this.addCommand(commands, true);
    this.nesting--;
    if (this.source[this.at++] !== ']') throw new ParseError('missing close-bracket', open, true);
    return { kind: 'script', script: { commands, failure: undefined } };
  }

  /** At `$`. Returns undefined, without moving, if it is just a dollar sign. */
  variable(): VariableWord | undefined {
    const start = this.at + 1;
    if (this.source[start] === '{') {
      const close = this.source.indexOf('}', start);
      if (close < 0) throw new ParseError('missing close-brace for variable name', start, true);
      this.at = close + 1;
      return { kind: 'variable', name: this.source.slice(start + 1, close), index: undefined };
    }
    VARIABLE_NAME.lastIndex = start;
    const name = VARIABLE_NAME.exec(this.source)?.[0] ?? '';
    const end = start + name.length;
    if (this.source[end] !== '(') {
      if (name === '') return undefined;
      this.at = end;
      return { kind: 'variable', name, index: undefined };
    }
    this.at = end + 1;
    this.enter();
    const index = this.substitutedUntil(() => this.source[this.at] === ')');
    this.nesting--;
    if (this.source[this.at++] !== ')') throw new ParseError('missing )', end, true);
    return { kind: 'variable', name, index };
  }

  private enter(): void {
    if (++this.nesting > MAX_NESTING) throw nestedTooDeeply();
  }

  private line(at = this.at): number {
    for (; this.countedTo < at; this.countedTo++)
      if (this.source.charCodeAt(this.countedTo) === 0x0a) this.countedLines++;
    return this.countedLines;
  }

  private atContinuation(): boolean {
    return this.source[this.at] === '\\' && this.source[this.at + 1] === '\n';
  }

  private skipBlanks(): void {
    while (this.at < this.source.length) {
      const code = this.source.charCodeAt(this.at);
      if (code !== 0x0a && isSpace(code)) this.at++;
      else if (this.atContinuation()) this.at += 2;
      else return;
    }
  }

  private skipToCommand(): boolean {
    for (;;) {
      this.skipBlanks();
      const character = this.source[this.at];
      if (character === '\n' || character === ';') this.at++;
      else if (character === '#') {
        COMMENT.lastIndex = this.at;
        this.at += COMMENT.exec(this.source)?.[0].length ?? 1;
      } else return character !== undefined;
    }
  }

  private atCommandEnd(inBrackets: boolean): boolean {
    const character = this.source[this.at];
    return character === undefined || character === '\n' || character === ';' || (inBrackets && character === ']');
  }

  private atWordEnd(inBrackets: boolean): boolean {
    return this.atCommandEnd(inBrackets) || isSpace(this.source.charCodeAt(this.at)) || this.atContinuation();
  }

  private addCommand(commands: CommandNode[], inBrackets: boolean): void {
    const start = this.at;
    const line = this.line();
    const words: Word[] = [];
    const wordLines: number[] = [];
    const expanded: boolean[] = [];
    do {
      const wordLine = this.line();
      const isExpanded = this.skipExpansionMark(inBrackets);
      const contentsStart = this.source[this.at] === '{' || this.source[this.at] === '"' ? this.at + 1 : this.at;
      const word = this.word(inBrackets);
      const elements = isExpanded ? elementsOf(word) : undefined;
      if (elements)
        for (const { spelling, offset } of elements) {
          wordLines.push(this.line(contentsStart + offset));
          expanded.push(false);
          words.push(literal(keyOf(spelling)));
        }
      else {
        wordLines.push(wordLine);
        expanded.push(isExpanded);
        words.push(word);
      }
      this.skipBlanks();
    } while (!this.atCommandEnd(inBrackets));
    if (words.length === 0) return;
    const source = this.source.slice(start, this.at);
    commands.push({
      source,
      offset: start,
      line,
      words,
      wordLines,
      expanded: expanded.includes(true) ? expanded : undefined,
    });
  }

  private skipExpansionMark(inBrackets: boolean): boolean {
    if (!this.source.startsWith('{*}', this.at)) return false;
    this.at += 3;
    if (!this.atWordEnd(inBrackets)) return true;
    this.at -= 3;
    return false;
  }

  private word(inBrackets: boolean): Word {
    const first = this.source[this.at];
    if (first !== '{' && first !== '"') return this.substitutedUntil(() => this.atWordEnd(inBrackets));
    const word = first === '{' ? this.bracedWord() : this.quoted();
    if (!this.atWordEnd(inBrackets))
      throw new ParseError(`extra characters after close-${first === '{' ? 'brace' : 'quote'}`, this.at, false);
    return word;
  }

  private bracedWord(): Word {
    const open = this.at;
    const contents = this.braced();
    return literal(keyOf(contents), contents.length < this.at - open - 2);
  }

  private substitutedUntil(atEnd: () => boolean): Word {
    const parts: JoinedWord['parts'][number][] = [];
    // Joined at the end, so that the literal is one flat string and not a rope.
    let pieces: string[] = [];
    let from = this.at;
    const endLiteral = (end: number): void => {
      const joined = pieces.join('') + this.source.slice(from, end);
      if (joined !== '') parts.push(literal(keyOf(joined), pieces.length > 0));
      pieces = [];
    };
    while (this.at < this.source.length && !atEnd()) {
      const start = this.at;
      const character = this.source[start];
      const part = character === '$' ? this.variable() : character === '[' ? this.bracketed() : undefined;
      if (part) {
        endLiteral(start);
        parts.push(part);
        from = this.at;
      } else if (character === '\\') {
        const { decoded, end } = readBackslash(this.source, start);
        pieces.push(this.source.slice(from, start), decoded);
        from = end;
        this.at = end;
      } else this.at++;
    }
    endLiteral(this.at);
    return parts.length > 1 ? { kind: 'joined', parts } : (parts[0] ?? literal(''));
  }
}

export const parseScript: (source: string) => Script = memoize((source) => new Parser(source).script());

/** `info complete`: false if the script is waiting for more lines. */
export function isComplete(source: string): boolean {
  const { failure } = new Parser(source).script();
  if (failure) return !failure.incomplete;
  let backslashes = 0;
  while (source[source.length - 2 - backslashes] === '\\') backslashes++;
  return !(source.endsWith('\n') && backslashes % 2 === 1);
}
