import type { Layout } from '../../runtime/frame.js';
import { parseVariableName } from '../../runtime/lookup.js';
import { splitName } from '../../runtime/namespace.js';
import { persistent } from '../../values/dict.js';
import type { Value } from '../../values/value.js';
import { link, linkTarget } from '../execute/links.js';
import {
  Binding,
  elementExists,
  ensureElement,
  findElement,
  findInFrame,
  readSlowly,
  scalarExists,
  UNRESOLVED,
  unsetLocal,
  writable,
} from '../execute/variables.js';
import { ALWAYS_MISSES, type Builder, type Operand } from './builder.js';

/** A variable, or an element whose index has been worked out. */
export interface Reference {
  readonly name: string;
  readonly index: Operand | undefined;
}

/**
 * What frameless code holds for a local: its value, which may be a transient if the code edits it; a `Variable`, as for
 * an array; or the `Variable` that it links to.
 */
export type Storage = 'value' | 'transient' | 'variable' | 'link';

const BY_PRECEDENCE: readonly Storage[] = ['value', 'transient', 'variable', 'link'];

/** For each of `v0`, `v1`, ... */
export type Plan = readonly { readonly name: string; readonly storage: Storage }[];

/**
 * Generates variable accesses. A routine's locals get slots, and a script looks its variables up once in each run. Each
 * access yields undefined, with no effect, unless the variable is a plain one.
 */
export class Variables {
  /** The code looks for variables in its caller's frame. */
  reachesCaller = false;

  /** The names of `v0`, `v1`, ... */
  private readonly names: string[];
  private readonly needs = new Map<string, Storage>();
  private readonly bindings = new Map<string, Binding>();
  /** The locals whose values are in temporaries while they may still be transient. */
  private readonly borrowed: string[] = [];

  constructor(
    private readonly builder: Builder,
    private readonly initialLayout: Layout | undefined,
    private readonly plan: Plan | undefined,
  ) {
    this.names = initialLayout?.names.slice() ?? [];
  }

  get haveSlots(): boolean {
    return this.initialLayout !== undefined;
  }

  get layout(): Layout | undefined {
    return this.initialLayout?.including(this.names);
  }

  /** What frameless code would have to hold, judging by what has been translated. */
  get usage(): Plan {
    return this.names.map((name) => ({ name, storage: this.needs.get(name) ?? 'value' }));
  }

  /** Whether a qualified name has the same tail as one of the plain names, and so may be an alias of it. */
  get hasSynonyms(): boolean {
    return [...this.bindings.keys()].some((name) => this.names.includes(splitName(name).tail));
  }

  private need(name: string, storage: Storage): void {
    if (BY_PRECEDENCE.indexOf(storage) > BY_PRECEDENCE.indexOf(this.needs.get(name) ?? 'value'))
      this.needs.set(name, storage);
  }

  /**
   * A script finds each variable when it first needs it. A loop finds them all at once, to keep that out of its
   * iterations.
   */
  declarations(hasLoop: boolean): string {
    const { builder } = this;
    const nowhere = builder.constant(UNRESOLVED);
    const initial = (name: string, slot: number): string => {
      if (this.haveSlots) return `f.slots[${slot}]`;
      return hasLoop ? builder.apply(findInFrame, 'f', nowhere, builder.constant(name)) : nowhere;
    };
    return this.names.map((name, slot) => `let v${slot}=${initial(name, slot)};`).join('');
  }

  /** For a name that is literal, such as `a` or `a(1)`. */
  named(written: Value): Reference {
    const { name, index } = parseVariableName(written);
    return { name, index: index === undefined ? undefined : { code: this.builder.constant(index) } };
  }

  private slotOf(name: string): number {
    if (!this.names.includes(name)) this.names.push(name);
    return this.names.indexOf(name);
  }

  /** For an unqualified scalar, which of `v0`, `v1`, ... it is and what that holds. */
  private localSlot({ name, index }: Reference): { code: string; storage: Storage } | undefined {
    if (index || name.includes('::')) return undefined;
    const slot = this.slotOf(name);
    return { code: `v${slot}`, storage: this.plan?.[slot]?.storage ?? 'variable' };
  }

  /** Like `localSlot`, but only if the JavaScript variable holds the value itself. */
  private inRegister(reference: Reference): ReturnType<Variables['localSlot']> {
    const known = this.localSlot(reference);
    return known?.storage === 'value' || known?.storage === 'transient' ? known : undefined;
  }

  /** Code for the `Variable` of a name, which may be a link. */
  private whole(name: string): string {
    const { builder } = this;
    const known = this.localSlot({ name, index: undefined })?.code;
    if (known && (this.haveSlots || this.plan)) return known;
    if (known) return `(${known}=${builder.apply(findInFrame, 'f', known, builder.constant(name))})`;
    const binding = this.bindings.get(name) ?? new Binding(name);
    this.bindings.set(name, binding);
    return `${builder.constant(binding)}.in(n)`;
  }

  private array(name: string): string {
    this.need(name, 'variable');
    return this.whole(name);
  }

  /** Code for the `Variable` of a scalar or of an element. */
  private find({ name, index }: Reference, mayCreate = false): string {
    if (!index) return this.whole(name);
    return this.builder.apply(mayCreate ? ensureElement : findElement, this.array(name), index.code);
  }

  value(reference: Reference, isBorrowed = false): string {
    const register = this.inRegister(reference);
    if (register)
      return register.storage === 'transient' && !isBorrowed
        ? this.builder.apply(persistent, register.code)
        : register.code;
    const known = this.haveSlots || this.plan ? undefined : this.localSlot(reference);
    return `${known ? `${known.code}.value??` : ''}(y=${this.find(reference)}).value??y.link?.value`;
  }

  read(mark: number, reference: Reference, isBorrowed = false): Operand {
    const { builder } = this;
    const slowPath = builder.apply(readSlowly, 'f', builder.constant(reference.name), `${reference.index?.code}`);
    return builder.awaited(mark, this.value(reference, isBorrowed), slowPath);
  }

  /** Reads a variable for a command that does not retain its value, and then the command's other arguments. */
  borrow(reference: Reference, others: () => Operand[]): Operand[] {
    const first = this.read(this.builder.live, reference, true);
    this.borrowed.push(reference.name);
    const rest = others();
    this.borrowed.pop();
    return [first, ...rest];
  }

  /** Code that puts in `y` the variable whose `value` may be replaced, and tells whether there is one. */
  private findWritable(reference: Reference, mayCreate: boolean): string {
    const known = this.localSlot(reference);
    const generally = `(y=${this.builder.apply(writable, this.find(reference, mayCreate))})!==undefined`;
    return known ? `((y=${known.code}).value!==undefined||${generally})` : generally;
  }

  assign(reference: Reference, value: string): string {
    const register = this.inRegister(reference);
    return register ? `${register.code}=${value}` : `${this.findWritable(reference, true)}?y.value=${value}:undefined`;
  }

  /** `change` maps code for the old value to code for the new one. Either value may be undefined. */
  update(reference: Reference, change: (old: string) => string, mayCreate = true): string {
    const register = this.inRegister(reference)?.code;
    if (register) return `(x=${change(register)})===undefined?x:${register}=x`;
    return `${this.findWritable(reference, mayCreate)}&&(x=${change('y.value')})!==undefined?y.value=x:undefined`;
  }

  /** Whether an update whose result is not used may leave a transient. */
  allowTransient(reference: Reference): boolean {
    if (this.localSlot(reference)) this.need(reference.name, 'transient');
    return this.inRegister(reference) !== undefined && !this.borrowed.includes(reference.name);
  }

  /** Code that unsets a local, and yields the empty string. */
  unset(reference: Reference): string {
    const register = this.inRegister(reference)?.code;
    if (register) return `${register}===undefined?${register}:(${register}=undefined,'')`;
    return this.plan ? ALWAYS_MISSES : this.builder.apply(unsetLocal, this.whole(reference.name));
  }

  exists(reference: Reference): string {
    const { name, index } = reference;
    if (index) return this.builder.apply(elementExists, this.array(name), index.code);
    const register = this.inRegister(reference);
    return register ? `${register.code}===undefined?0:1` : this.builder.apply(scalarExists, this.whole(name));
  }

  /** Code that makes a local of a routine another name for the variable `other`, and tells whether it could. */
  link(name: string, other: string): string {
    this.need(name, 'link');
    const local = this.whole(name);
    if (!this.plan) return `${this.builder.apply(link, 'f', local, other)}===''`;
    return `(y=${this.builder.apply(linkTarget, local, other)})!==undefined&&(${local}=y,true)`;
  }

  /** Code for the frame that the routine was called from. */
  callersFrame(): string {
    this.reachesCaller = true;
    return this.plan ? 'u' : 'f.caller';
  }
}
