import type { Model } from '../cpu/model.js';
import { Ccr } from '../cpu/system-control.js';
import { PAGE_BITS, PAGE_SIZE } from '../storage.js';
import type { Decoder } from '../thumb/decode.js';
import type { AccessKind, Emitter, JumpKind, Size } from '../thumb/form.js';
import { advanceIt } from '../thumb/operations.js';
import type { CodeCache } from './code-cache.js';
import type { Instruction } from './instruction.js';
import { conditionIn } from './step-compiler.js';

/** Larger functions take V8 too long to optimise. */
const MAX_NODES = 200;
const MAX_CALL_DEPTH = 4;
const SMALL_REGION = 20;

/** Where the core is. A function that is called from two places is translated twice, so that its returns are known. */
export interface Place {
  readonly address: number;
  readonly it: number;
  readonly returns: readonly number[];
}

export interface Edge extends Place {
  /** Undefined if it leaves the region. */
  to?: Node | undefined;
}

/**
 * An instruction at a place. In its code, `@N@` takes edge N, `@step@` leaves the region so that the instruction is
 * stepped, and `@jump@` leaves it for the address in `x`.
 */
export interface Node extends Place {
  readonly code: string;
  readonly edges: readonly Edge[];
}

/** In braces, since code that ends in a mark is taken to go no further. */
const STEP = '{ @step@ }';
const VIEW_TYPES = { 1: 'Uint8', 2: 'Uint16', 4: 'Int32' };
const VIEWS = { 1: 'bytes[a + t - 1 | 0]', 2: 'halves[a + t >> 1]', 4: 'words[a + t >> 2]' };

/** Translated code does only what is plain, and leaves all else to a step. So it never throws, and never needs the time. */
class RegionEmitter implements Emitter {
  readonly edges: Edge[] = [];
  readonly isInItBlock: boolean;
  private nextIt: number;

  constructor(
    readonly model: Model,
    private readonly instruction: Instruction,
    private readonly place: Place,
  ) {
    this.isInItBlock = place.it !== 0;
    this.nextIt = advanceIt(place.it);
  }

  address(offset: number): string {
    return `(${(this.place.address + offset) | 0})`;
  }

  load(size: Size, kind?: AccessKind): string {
    if (this.instruction.isUnaligned && !kind)
      return `${this.findUnaligned('readable', size)} x = view.get${VIEW_TYPES[size]}(a + t - 1 | 0, true);`;
    return `${this.find('readable', size, kind)} x = ${VIEWS[size]};`;
  }

  store(size: Size, value: string, kind?: AccessKind): string {
    if (this.instruction.isUnaligned && !kind)
      return `${this.findUnaligned('writable', size)} view.set${VIEW_TYPES[size]}(a + t - 1 | 0, ${value}, true);`;
    return `${this.find('writable', size, kind)} ${VIEWS[size]} = ${value};`;
  }

  loadWords(count: number): string {
    return this.findWords('readable', count);
  }

  word(index: number): string {
    return `words[t + ${index} | 0]`;
  }

  storeWords(values: readonly string[]): string {
    const moves = values.map((value, index) => `${this.word(index)} = ${value};`);
    return this.findWords('writable', values.length) + moves.join('');
  }

  guard(test: string): string {
    return `if (!(${test})) ${STEP}`;
  }

  branch(offset: number, isCall = false): string {
    return this.edge((this.place.address + offset) | 0, isCall ? this.returnsInCallee : this.place.returns);
  }

  jump(kind: JumpKind, commit = ''): string {
    const { returns } = this.place;
    const check = kind === 'plain' ? '' : this.guard('(x & 1) !== 0 && x >> 28 !== -1');
    const targets = kind === 'exchange' ? returns.slice(-1) : (this.instruction.targets ?? []);
    const after = kind === 'exchange' ? returns.slice(0, -1) : kind === 'call' ? this.returnsInCallee : returns;
    const known = targets.map((target) => `if (x === ${target}) ${this.edge(target, after)}`);
    return `${check} ${commit} x &= -2; ${known.join('')} @jump@`;
  }

  startItBlock(state: number): string {
    this.nextIt = state;
    return '';
  }

  system(): string {
    return '@step@';
  }

  edge(address: number, returns: readonly number[]): string {
    return `@${this.edges.push({ address, it: this.nextIt, returns }) - 1}@`;
  }

  private get returnsInCallee(): number[] {
    return [...this.place.returns, (this.place.address + this.instruction.size) | 0];
  }

  private find(table: string, size: number, kind?: AccessKind): string {
    if (kind === 'unprivileged') return STEP;
    return `t = ${table}[a >>> ${PAGE_BITS}]; if (t === 0 ${size > 1 ? `|| (a & ${size - 1}) !== 0` : ''}) ${STEP}`;
  }

  private findUnaligned(table: string, size: number): string {
    const isInPage = `(a & ${PAGE_SIZE - 1}) <= ${PAGE_SIZE - size}`;
    return this.find(table, 1) + this.guard(`${isInPage} && (system.ccr & ${Ccr.UNALIGN_TRP}) === 0`);
  }

  private findWords(table: string, count: number): string {
    const last = count > 1 ? `if (t !== ${table}[a + ${4 * count - 4} >>> ${PAGE_BITS}]) ${STEP}` : '';
    return `${this.find(table, 4)} ${last} t = a + t >> 2;`;
  }
}

/** What can be reached from an instruction, among those that have been executed. */
export class FlowGraph {
  readonly entry: Node;
  /** With the breakpoints at which it ends. */
  readonly instructions = new Set<Instruction>();
  readonly unknown = new Set<number>();
  private readonly nodes = new Map<string, Node>();

  constructor(
    private readonly model: Model,
    private readonly decoder: Decoder,
    private readonly cache: CodeCache,
    private readonly first: Instruction,
  ) {
    this.entry = this.nodeAt({ address: first.address, it: 0, returns: [] }) as Node;
    // The map grows on the way, so the nearest instructions are taken first.
    for (const node of this.nodes.values()) for (const edge of node.edges) edge.to = this.nodeAt(edge);
  }

  /** Going from one region to another costs less than having V8 optimise the same code again. */
  private isTakenAlready({ region }: Instruction): boolean {
    if (!region || region.instructions.length <= SMALL_REGION) return false;
    return region.age < (this.first.region?.age ?? Infinity);
  }

  private nodeAt(place: Place): Node | undefined {
    const { address, it, returns } = place;
    const key = `${address} ${it} ${returns}`;
    if (this.nodes.has(key) || this.nodes.size >= MAX_NODES || returns.length > MAX_CALL_DEPTH)
      return this.nodes.get(key);
    const instruction = this.cache.known(address);
    if (!instruction?.step) return void this.unknown.add(address);
    if (this.nodes.size > 0 && this.isTakenAlready(instruction)) return undefined;
    this.instructions.add(instruction);
    if (instruction.isBreakpoint) return undefined;
    const e = new RegionEmitter(this.model, instruction, place);
    const fragment = this.decoder.emit(instruction.opcode, e).trimEnd();
    const code = it === 0 ? fragment : `if (${conditionIn(it, instruction.opcode)}) { ${fragment} }`;
    const next = code.endsWith('@') ? '' : e.edge((address + instruction.size) | 0, returns);
    const node = { address, it, returns, code: code + next, edges: e.edges };
    this.nodes.set(key, node);
    return node;
  }
}
