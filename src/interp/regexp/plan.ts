import { Dfa } from './dfa.js';
import { Nfa } from './nfa.js';
import type { Node, Preference, Quantifier } from './tree.js';

// An automaton finds where a match ends, but not where its groups are. A plan splits the pattern into the parts that a
// match is dissected into, like Tcl's tree of subexpressions. The splits decide the result, so they are exactly Tcl's:
// around groups and back references, and between quantifiers with different preferences.

type Shape =
  | { readonly kind: 'whole' }
  | { readonly kind: 'capture'; readonly number: number; readonly body: Part }
  | { readonly kind: 'pair'; readonly left: Part; readonly right: Part }
  | { readonly kind: 'choice'; readonly branches: readonly Part[] }
  | { readonly kind: 'loop'; readonly body: Part; readonly min: number; readonly max: number }
  | { readonly kind: 'backreference'; readonly number: number; readonly min: number; readonly max: number };

export class Part {
  /** The numbers of the groups within. */
  readonly groups: readonly number[];
  readonly hasBackreference: boolean;
  /** Both preferences occur within. */
  readonly isMixed: boolean;
  private automaton: Dfa | undefined = undefined;

  constructor(
    private readonly node: Node,
    readonly prefers: Preference,
    readonly shape: Shape = { kind: 'whole' },
    inner: readonly Part[] = [],
  ) {
    this.groups = inner.flatMap((part) => part.groups).concat(shape.kind === 'capture' ? [shape.number] : []);
    this.hasBackreference = shape.kind === 'backreference' || inner.some((part) => part.hasBackreference);
    this.isMixed = inner.some((part) => part.isMixed || clash(prefers, part.prefers));
  }

  /** Dissecting a match can neither fail nor find a group here. */
  get isOpaque(): boolean {
    return this.groups.length === 0 && !this.hasBackreference;
  }

  get dfa(): Dfa {
    this.automaton ??= new Dfa(new Nfa(this.node));
    return this.automaton;
  }
}

function clash(one: Preference, other: Preference): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

function sequence(items: readonly Node[]): Node {
  return { kind: 'sequence', items };
}

function pair(node: Node, left: Part, right: Part, prefers = left.prefers ?? right.prefers): Part {
  return new Part(node, prefers, { kind: 'pair', left, right }, [left, right]);
}

const ONCE: Quantifier = { min: 1, max: 1, prefers: undefined };

function planRepeat(node: Node, body: Node, atom: Part, quantifier: Quantifier): Part {
  const { min, max } = quantifier;
  const prefers = quantifier.prefers ?? atom.prefers;
  if (body.kind === 'backreference')
    return new Part(node, prefers, { kind: 'backreference', number: body.group.number, min, max });
  if (min === 1 && max === 1) return atom;
  if (min === 0 || atom.hasBackreference)
    return new Part(node, prefers, { kind: 'loop', body: atom, min, max }, [atom]);
  // Only the last repetition's groups are reported, so the others need no dissection.
  return pair(node, new Part({ kind: 'repeat', body, min: min - 1, max: max - 1, prefers }, prefers), atom);
}

function planSequence(items: readonly Node[]): Part {
  let prefers: Preference;
  for (const [at, item] of items.entries()) {
    const [body, quantifier] = item.kind === 'repeat' ? [item.body, item] : [item, ONCE];
    if (body.kind === 'anchor' || body.kind === 'lookahead') continue;
    const atom = plan(body);
    const own = quantifier.prefers ?? atom.prefers;
    if (atom.isOpaque && !atom.isMixed && !clash(own, atom.prefers) && !clash(prefers, own)) {
      prefers ??= own;
      continue;
    }
    const repeated = planRepeat(item, body, atom, quantifier);
    const rest = planSequence(items.slice(at + 1));
    const tail = pair(sequence(items.slice(at)), repeated, rest, own ?? rest.prefers);
    return pair(sequence(items), new Part(sequence(items.slice(0, at)), prefers), tail);
  }
  return new Part(sequence(items), prefers);
}

export function plan(node: Node): Part {
  switch (node.kind) {
    case 'sequence':
      return planSequence(node.items);
    case 'choice': {
      const branches = node.branches.map(plan);
      return new Part(node, 'longest', { kind: 'choice', branches }, branches);
    }
    case 'group': {
      const body = plan(node.body);
      return new Part(node, body.prefers, { kind: 'capture', number: node.number, body }, [body]);
    }
    case 'backreference':
      return new Part(node, undefined, { kind: 'backreference', number: node.group.number, min: 1, max: 1 });
    default:
      return new Part(node, undefined);
  }
}
