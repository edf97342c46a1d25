import { sizeThatGrows } from '../values/hash-order.js';
import type { Key, Value } from '../values/value.js';
import type { Result } from './fiber.js';

export type VariableOperation = 'array' | 'read' | 'write' | 'unset';

export interface VariableTrace {
  readonly operations: readonly VariableOperation[];
  fire(name: string, index: Value | undefined, operation: VariableOperation): Result;
}

/** The extra state of a traced variable. */
interface TraceState {
  /** Newest first, the order in which they fire. */
  traces: readonly VariableTrace[];
  value: Value | undefined;
  firing: boolean;
}

const NO_GROWTHS: VariableTable['growths'] = [];

/** A namespace's variables, an array's elements, or the locals that a procedure has no slot for. */
export class VariableTable extends Map<Key, Variable> {
  /** Its array or namespace is gone, and only links still reach its variables. */
  isDead = false;
  /** An array's searches end when it gains an element. */
  additions = 0;
  /** The array's elements at each point where tclsh's hash table would have grown. Its order depends on them. */
  growths: readonly (readonly Variable[])[] = NO_GROWTHS;
  /** Those named by `variable`, which stay until they are unset though they have no value. */
  declared: Set<Variable> | undefined = undefined;

  constructor(
    readonly kind: 'namespace' | 'array' | 'locals',
    /** What makes a key a full name: `::ns::` for a namespace. */
    readonly prefix = '',
  ) {
    super();
  }

  create(key: Key): Variable {
    const variable = new Variable(undefined, this, key);
    this.set(key, variable);
    this.additions++;
    if (this.size === sizeThatGrows(this.growths.length) && this.kind === 'array')
      this.growths = [...this.growths, [...this.values()]];
    return variable;
  }
}

/** A scalar, an array, a link to another variable, or a name that is none of these yet. */
export class Variable {
  elements: VariableTable | undefined = undefined;
  link: Variable | undefined = undefined;
  traceState: TraceState | undefined = undefined;
  /** References from links and operations in progress. While there are any it stays in its table, even unset. */
  refCount = 0;

  constructor(
    /** Set only in a plain scalar, with no link or trace: then it may be read or replaced with no other check. */
    public value: Value | undefined,
    readonly table: VariableTable | undefined,
    readonly key: Key,
  ) {}

  /** The scalar value, traced or not. No trace fires. */
  get stored(): Value | undefined {
    return this.traceState ? this.traceState.value : this.value;
  }

  set stored(value: Value | undefined) {
    if (this.traceState) this.traceState.value = value;
    else this.value = value;
  }

  /** Its `value` may be set with no other check, whether it has one or not. */
  get isPlain(): boolean {
    if (this.value !== undefined) return true;
    return (
      this.link === undefined && this.traceState === undefined && this.elements === undefined && !this.table?.isDead
    );
  }

  get exists(): boolean {
    return this.stored !== undefined || this.elements !== undefined;
  }

  get isDeclared(): boolean {
    return this.table?.declared?.has(this) ?? false;
  }

  declare(): void {
    if (!this.table || this.exists) return;
    this.table.declared ??= new Set();
    this.table.declared.add(this);
  }

  get traces(): readonly VariableTrace[] {
    return this.traceState?.traces ?? [];
  }

  set traces(traces: readonly VariableTrace[]) {
    const value = this.stored;
    this.value = undefined;
    if (traces.length === 0) this.traceState = undefined;
    else if (this.traceState) this.traceState.traces = traces;
    else this.traceState = { traces, value, firing: false };
    this.stored = value;
  }

  /** The variable at the end of its links. */
  target(): Variable {
    let variable: Variable = this;
    while (variable.link) variable = variable.link;
    return variable;
  }

  /** Resets it. No trace fires. */
  clear(): void {
    this.value = this.elements = this.link = this.traceState = undefined;
    this.refCount = 0;
  }

  release(): void {
    this.refCount--;
    this.discardIfUnused();
  }

  discardIfUnused(): void {
    if (this.exists || this.refCount > 0 || this.traceState || this.link || this.isDeclared) return;
    if (this.table?.get(this.key) === this) this.table.delete(this.key);
  }
}
