// Turns a flow graph into loops and labelled blocks, by the method of Norman Ramsey's "Beyond Relooper". V8 makes far
// better code of those than of a switch in a loop.
import { PC, Word } from '../cpu/cpu.js';
import type { Edge, Node, Place } from './flow-graph.js';
import { STATE_VARIABLE, wordOf } from './scope.js';

interface Shape {
  /** In reverse postorder. An edge to a rank that is no higher goes back. */
  rank: number;
  dominator: Node | undefined;
  forwardEdges: number;
  isLoop: boolean;
  /** The nodes that it dominates and where paths join, the last first. */
  readonly joins: Node[];
  /** The most instructions from here to the next check of the fuel. */
  cost: number;
}

/** `spent` instructions have been executed since the fuel was last brought up to date. */
function leave({ address, it }: Place, spent: number, isForStep = false): string {
  return `{ pc = ${address}; ${it ? `it = ${it};` : ''} spent = ${spent}; ${isForStep ? 'mask = -1;' : ''} break region; }`;
}

/** The body of `Region.run`. The fuel is checked at the top of each loop, for the longest path to the next. */
export class RegionSource {
  private readonly shapes = new Map<Node, Shape>();

  constructor(private readonly entry: Node) {
    const postorder: Node[] = [];
    this.visit(entry, postorder);
    const order = postorder.toReversed();
    for (const [rank, node] of order.entries()) this.shape(node).rank = rank;
    for (const node of order) for (const edge of node.edges) this.connect(node, edge);
    for (const node of postorder) {
      const shape = this.shape(node);
      if (shape.forwardEdges > 1) this.shape(shape.dominator as Node).joins.push(node);
      const costs = node.edges.map(({ to }) => (to && !this.shape(to).isLoop ? this.shape(to).cost : 0));
      shape.cost = 1 + Math.max(0, ...costs);
    }
  }

  get cost(): number {
    return this.shape(this.entry).cost;
  }

  get text(): string {
    const code = this.tree(this.entry, 0);
    const used = [...new Set(code.match(STATE_VARIABLE))];
    const changed = used.filter((variable) => code.includes(`${variable} = `));
    return `let a = 0, w = 0, x = 0, y = 0, t = 0, pc = 0, it = 0, spent = 0, mask = 0; fuel |= 0;
      ${used.map((variable) => `let ${variable} = R[${wordOf(variable)}];`).join('')}
      region: { ${code} }
      ${changed.map((variable) => `R[${wordOf(variable)}] = ${variable};`).join('')}
      R[${PC}] = pc; R[${Word.it}] = it; return fuel - spent ^ mask;`;
  }

  private shape(node: Node): Shape {
    return this.shapes.get(node) as Shape;
  }

  private visit(node: Node, postorder: Node[]): void {
    this.shapes.set(node, { rank: 0, dominator: undefined, forwardEdges: 0, isLoop: false, joins: [], cost: 0 });
    for (const { to } of node.edges) if (to && !this.shapes.has(to)) this.visit(to, postorder);
    postorder.push(node);
  }

  /** All forward edges into `from` are known by now. An edge back into the middle of a loop becomes a way out. */
  private connect(from: Node, edge: Edge): void {
    if (!edge.to) return;
    const target = this.shape(edge.to);
    if (target.rank > this.shape(from).rank) {
      target.dominator = this.commonDominator(from, target.dominator ?? from);
      target.forwardEdges++;
    } else if (this.commonDominator(from, edge.to) === edge.to) target.isLoop = true;
    else edge.to = undefined;
  }

  private commonDominator(first: Node, second: Node): Node {
    let [one, other] = [first, second];
    while (one !== other) {
      if (this.shape(one).rank > this.shape(other).rank) one = this.shape(one).dominator as Node;
      else other = this.shape(other).dominator as Node;
    }
    return one;
  }

  /** The node and all that it dominates. No path falls out of the end. */
  private tree(node: Node, spent: number): string {
    const { rank, isLoop, joins, cost } = this.shape(node);
    const own = node.code.replace(/@(\w+)@/g, (_, mark: string, at: number) => {
      if (mark === 'step') return leave(node, spent, true);
      if (mark === 'jump') return `{ pc = x; spent = ${spent + 1}; break region; }`;
      const code = this.follow(node, node.edges[Number(mark)] as Edge, spent + 1);
      // Braces around the rest of a straight line would nest as deep as it is long.
      return at + mark.length + 2 === node.code.length ? code : `{ ${code} }`;
    });
    const code = joins.reduceRight(
      (inner, join) => `to${this.shape(join).rank}: { ${inner} } ${this.tree(join, 0)}`,
      own,
    );
    return isLoop ? `loop${rank}: for (;;) { if (fuel < ${cost}) ${leave(node, 0)} ${code} }` : code;
  }

  private follow(from: Node, edge: Edge, spent: number): string {
    if (!edge.to) return leave(edge, spent);
    const { rank, isLoop, forwardEdges } = this.shape(edge.to);
    const pay = `fuel = fuel - ${spent} | 0;`;
    if (rank <= this.shape(from).rank) return `${pay} continue loop${rank};`;
    if (forwardEdges > 1) return `${pay} break to${rank};`;
    return isLoop ? pay + this.tree(edge.to, 0) : this.tree(edge.to, spent);
  }
}
