import { type CharacterClass, lowerCode, titleCode, upperCode } from '../values/characters.js';

export const NEWLINE = 0x0a;
export const ASCII = Array.from({ length: 0x80 }, (_, code) => code);

export class CharacterSet {
  /** Alternating first and last codes. */
  private readonly ranges: number[] = [];
  private readonly classes: CharacterClass[] = [];

  constructor(readonly negated = false) {}

  addRange(first: number, last = first, nocase = false): this {
    this.ranges.push(first, last);
    for (let code = first; nocase && code <= last; code++) {
      const upper = upperCode(code);
      const lower = lowerCode(code);
      if (lower === upper) continue;
      for (const other of new Set([lower, upper, titleCode(code)]))
        if (other < first || other > last) this.ranges.push(other, other);
    }
    return this;
  }

  addClass(members: CharacterClass): this {
    this.classes.push(members);
    return this;
  }

  /** The codes at which membership can change, apart from classes. */
  boundaries(): number[] {
    return this.ranges.flatMap((code) => [code - 1, code, code + 1]).filter((code) => code >= 0 && code <= 0xffff);
  }

  has(code: number): boolean {
    const { ranges } = this;
    for (let at = 0; at < ranges.length; at += 2)
      if (code >= (ranges[at] as number) && code <= (ranges[at + 1] as number)) return !this.negated;
    return this.classes.some((members) => members.has(code)) !== this.negated;
  }
}

/** `start` is `^` and `textStart` is `\A`: they differ when a search resumes in the middle of a line. */
export type Anchor =
  'start' | 'end' | 'lineStart' | 'lineEnd' | 'textStart' | 'wordStart' | 'wordEnd' | 'wordEdge' | 'notWordEdge';

export type Preference = 'longest' | 'shortest' | undefined;

export interface Quantifier {
  readonly min: number;
  readonly max: number;
  readonly prefers: Preference;
}

export interface Group {
  readonly kind: 'group';
  readonly number: number;
  readonly body: Node;
}

export interface Lookahead {
  readonly kind: 'lookahead';
  readonly negated: boolean;
  readonly body: Node;
}

export type Node =
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'sequence'; readonly items: readonly Node[] }
  | { readonly kind: 'choice'; readonly branches: readonly Node[] }
  | ({ readonly kind: 'repeat'; readonly body: Node } & Quantifier)
  | { readonly kind: 'backreference'; readonly group: Group }
  | Group
  | Lookahead;
