import { isAscii } from '../values/characters.js';
import { memoize } from '../values/memo.js';
import { type RegexpOptions, TRAITS } from './cursor.js';
import { Dfa, startsLine } from './dfa.js';
import { type NativeForms, translate } from './native.js';
import { Nfa } from './nfa.js';
import { type Pattern, parsePattern } from './parser.js';
import { type Part, plan } from './plan.js';
import { canAccept } from './reach.js';
import { Search } from './search.js';

export type { RegexpOptions };

export interface Match {
  readonly start: number;
  readonly end: number;
  /** The text of the match and then of each group; undefined for a group that took no part. */
  readonly groups: readonly (string | undefined)[];
}

/** JavaScript tries each start in turn, which on longer text could take quadratic time. */
const MAX_NATIVE_LENGTH = 1000;
/** A pattern is translated once it has been used this often: for a few uses that would not pay. */
const USES_BEFORE_TRANSLATION = 50;
const MAX_TRANSLATED_STEPS = 1000;

/** Whether a pattern has none of the characters that give it a meaning beyond its text. */
export function isPlainText(pattern: string): boolean {
  return !/[*+?{}()[\].\\|^$]/.test(pattern);
}

/**
 * A compiled Tcl regular expression. Searching from `from` is as `regexp -start` does it: anchors cannot see the text
 * before that position.
 */
export class Regexp {
  readonly groupCount: number;
  private readonly pattern: Pattern;
  private readonly nfa: Nfa;
  private readonly searchDfa: Dfa;
  private readonly root: Part;
  /** The one string that the pattern matches, if it is simply that. */
  private readonly plain: string | undefined;
  private native: NativeForms | undefined = undefined;
  private uses = 0;

  constructor(source: string, options: RegexpOptions) {
    this.pattern = parsePattern(source, options);
    this.groupCount = this.pattern.groupCount;
    this.nfa = new Nfa(this.pattern.root);
    this.searchDfa = new Dfa(this.nfa, true);
    this.root = plan(this.pattern.root);
    this.plain = isPlainText(source) && !options.nocase && !options.expanded ? source : undefined;
  }

  private nativeFor(text: string, from: number): RegExp | undefined {
    if (++this.uses === USES_BEFORE_TRANSLATION && this.nfa.steps.length <= MAX_TRANSLATED_STEPS)
      this.native = translate(this.pattern);
    if (!this.native || text.length > MAX_NATIVE_LENGTH || from > text.length || !isAscii(text)) return undefined;
    return startsLine(text, from) ? this.native.atLineStart : this.native.withinLine;
  }

  test(text: string): boolean {
    if (this.plain !== undefined) return text.includes(this.plain);
    const native = this.nativeFor(text, 0);
    if (native) return native.test(text);
    if (this.root.hasBackreference) return this.spans(text) !== undefined;
    return this.searchDfa.skipToMatch({ text, origin: 0 }, 0) >= 0;
  }

  match(text: string, from = 0): Match | undefined {
    const native = this.plain === undefined ? this.nativeFor(text, from) : undefined;
    if (native) {
      const groups = native.exec(from === 0 ? text : text.slice(from));
      if (!groups) return undefined;
      const start = from + groups.index;
      return { start, end: start + groups[0].length, groups };
    }
    const spans = this.spans(text, from);
    if (!spans) return undefined;
    const groups: (string | undefined)[] = [];
    for (let at = 0; at < spans.length; at += 2)
      groups.push(spans[at] === -1 ? undefined : text.slice(spans[at], spans[at + 1]));
    return { start: spans[0] as number, end: spans[1] as number, groups };
  }

  /** The start and the exclusive end of the match, and then of each group: -1 twice for one that took no part. */
  spans(text: string, from = 0): readonly number[] | undefined {
    // Beyond the end there is an empty stretch in the middle of a line.
    if (from > text.length) return this.spans(' ', 1)?.map((index) => (index < 0 ? index : from));
    if (this.plain !== undefined) {
      const start = text.indexOf(this.plain, from);
      return start < 0 ? undefined : [start, start + this.plain.length];
    }
    return new Search(this.pattern, text, from).run(this.root, this.searchDfa);
  }

  /** The names that `regexp -about` lists. */
  traits(): string[] {
    const traits = new Set(this.pattern.traits);
    if (canAccept(this.nfa, true)) traits.add('EMPTYMATCH');
    else if (!canAccept(this.nfa, false)) traits.add('IMPOSSIBLE');
    if (this.root.prefers === 'shortest') traits.add('SHORTEST');
    return TRAITS.filter((trait) => traits.has(trait)).map((trait) => `REG_U${trait}`);
  }
}

/** One cache for each combination of options. */
const compilers: ((source: string) => Regexp)[] = [];

/** Throws Tcl's error for a bad pattern. Recent patterns are remembered. */
export function compileRegexp(pattern: string, options: RegexpOptions = {}): Regexp {
  const { nocase = false, expanded = false, linestop = false, lineanchor = false } = options;
  const combination = (nocase ? 1 : 0) | (expanded ? 2 : 0) | (linestop ? 4 : 0) | (lineanchor ? 8 : 0);
  compilers[combination] ??= memoize((source) => new Regexp(source, { nocase, expanded, linestop, lineanchor }));
  return compilers[combination](pattern);
}
