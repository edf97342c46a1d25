import type { Pattern } from './parser.js';
import { type Anchor, ASCII, type CharacterSet, NEWLINE, type Node } from './tree.js';

// JavaScript takes the first match that backtracking finds, and Tcl the longest. The two agree, groups and all, if the
// next characters always settle which way to go, and if going on is always tried before stopping. Backtracking then
// takes linear time from each start, too. The translation holds for ASCII text, so a set is a mask of 128 bits.

const ALL = (1n << 128n) - 1n;

/** The FIRST set: how the rest of a pattern, or a piece of it, can begin. */
interface FirstSet {
  readonly first: bigint;
  readonly canBeEmpty: boolean;
}

const NOTHING: FirstSet = { first: 0n, canBeEmpty: true };

function followedBy(head: FirstSet, rest: FirstSet): FirstSet {
  return head.canBeEmpty ? { first: head.first | rest.first, canBeEmpty: rest.canBeEmpty } : head;
}

class Analysis {
  private readonly masks = new Map<CharacterSet, bigint>();

  mask(set: CharacterSet): bigint {
    const mask =
      this.masks.get(set) ?? ASCII.reduce((all, code) => (set.has(code) ? all | (1n << BigInt(code)) : all), 0n);
    this.masks.set(set, mask);
    return mask;
  }

  opening(node: Node): FirstSet {
    switch (node.kind) {
      case 'set':
        return { first: this.mask(node.set), canBeEmpty: false };
      case 'group':
        return this.opening(node.body);
      case 'sequence':
        return node.items.reduce(
          (head, item) => (head.canBeEmpty ? followedBy(head, this.opening(item)) : head),
          NOTHING,
        );
      case 'choice':
        return node.branches
          .map((branch) => this.opening(branch))
          .reduce((a, b) => ({ first: a.first | b.first, canBeEmpty: a.canBeEmpty || b.canBeEmpty }));
      case 'repeat': {
        const { first, canBeEmpty } = this.opening(node.body);
        return { first, canBeEmpty: canBeEmpty || node.min === 0 };
      }
      default:
        return NOTHING;
    }
  }

  isDeterministic(node: Node, rest: FirstSet): boolean {
    switch (node.kind) {
      case 'set':
      case 'anchor':
        return true;
      case 'backreference':
        return false;
      case 'group':
        return this.isDeterministic(node.body, rest);
      case 'lookahead':
        return this.isDeterministic(node.body, NOTHING);
      case 'sequence': {
        let after = rest;
        for (const item of node.items.toReversed()) {
          if (!this.isDeterministic(item, after)) return false;
          after = followedBy(this.opening(item), after);
        }
        return true;
      }
      case 'choice':
        return node.branches.every(
          (branch, at) =>
            this.isDeterministic(branch, rest) &&
            node.branches.slice(at + 1).every((later) => this.areDistinct(branch, later, rest)),
        );
      case 'repeat': {
        const { first, canBeEmpty } = this.opening(node.body);
        if (canBeEmpty || node.prefers === 'shortest') return false;
        if (node.min < node.max && (first & rest.first) !== 0n) return false;
        return this.isDeterministic(node.body, node.max > 1 ? { ...rest, first: first | rest.first } : rest);
      }
    }
  }

  private areDistinct(earlier: Node, later: Node, rest: FirstSet): boolean {
    const one = this.opening(earlier);
    const other = this.opening(later);
    if (one.canBeEmpty && (other.canBeEmpty || rest.canBeEmpty)) return false;
    if ((followedBy(one, rest).first & followedBy(other, rest).first) === 0n) return true;
    // Words such as POST and PUT differ after their first character.
    if (earlier.kind !== 'sequence' || later.kind !== 'sequence') return false;
    for (const [at, item] of earlier.items.entries()) {
      const otherMatch = later.items[at];
      if (item.kind !== 'set' || otherMatch?.kind !== 'set') break;
      if ((this.mask(item.set) & this.mask(otherMatch.set)) === 0n) return true;
    }
    return false;
  }

  /** A final `.*` takes whatever is left, so it does not affect what comes before it. */
  withoutCatchAll(root: Node): Node {
    if (root.kind !== 'sequence') return root;
    const last = root.items.at(-1);
    const items = last?.kind === 'anchor' && last.anchor === 'end' ? root.items.slice(0, -1) : root.items;
    return this.isCatchAll(items.at(-1)) ? { kind: 'sequence', items: items.slice(0, -1) } : root;
  }

  private isCatchAll(node: Node | undefined): boolean {
    if (node?.kind === 'group') return this.isCatchAll(node.body);
    if (node?.kind === 'sequence') return node.items.length === 1 && this.isCatchAll(node.items[0]);
    if (node?.kind !== 'repeat' || node.min > 0 || node.max < Infinity || node.prefers !== 'longest') return false;
    return node.body.kind === 'set' && this.mask(node.body.set) === ALL;
  }
}

function escaped(code: number): string {
  return `\\x${code.toString(16).padStart(2, '0')}`;
}

function spellSet(set: CharacterSet): string {
  let ranges = '';
  for (const code of ASCII.filter((each) => set.has(each))) {
    if (code === 0 || !set.has(code - 1)) ranges += `${escaped(code)}-`;
    if (code === 0x7f || !set.has(code + 1)) ranges += escaped(code);
  }
  return `[${ranges}]`;
}

function spellAnchor(anchor: Anchor, startsLine: boolean): string {
  const newline = escaped(NEWLINE);
  return {
    start: startsLine ? '^' : '[]',
    textStart: '^',
    lineStart: startsLine ? `(?<![^${newline}])` : `(?<=${newline})`,
    end: '$',
    lineEnd: `(?![^${newline}])`,
    wordStart: '\\b(?=\\w)',
    wordEnd: '\\b(?!\\w)',
    wordEdge: '\\b',
    notWordEdge: '\\B',
  }[anchor];
}

/** The JavaScript forms of a pattern, for text that begins a line and for text cut from within one. */
export interface NativeForms {
  readonly atLineStart: RegExp;
  readonly withinLine: RegExp;
}

export function translate({ root, groupCount }: Pattern): NativeForms | undefined {
  const analysis = new Analysis();
  if (!analysis.isDeterministic(analysis.withoutCatchAll(root), NOTHING)) return undefined;
  // Tcl numbers groups that can never report anything: those repeated {0} times, and some within lookaheads.
  const reporting = new Set<number>();
  const spell = (node: Node, startsLine: boolean, captures: boolean): string => {
    const inner = (child: Node): string => spell(child, startsLine, captures);
    switch (node.kind) {
      case 'set':
        return spellSet(node.set);
      case 'anchor':
        return spellAnchor(node.anchor, startsLine);
      case 'sequence':
        return node.items.map(inner).join('');
      case 'choice':
        return `(?:${node.branches.map(inner).join('|')})`;
      case 'repeat':
        return `(?:${inner(node.body)}){${node.min},${node.max === Infinity ? '' : node.max}}`;
      case 'lookahead':
        return `(?${node.negated ? '!' : '='}${spell(node.body, startsLine, false)})`;
      case 'backreference':
        return `\\${node.group.number}`;
      case 'group':
        if (captures) reporting.add(node.number);
        return `(${inner(node.body)})`;
    }
  };
  const forms = { atLineStart: new RegExp(spell(root, true, true)), withinLine: new RegExp(spell(root, false, true)) };
  return reporting.size === groupCount ? forms : undefined;
}
