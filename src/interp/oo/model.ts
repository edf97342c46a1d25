import type { Interp } from '../interp.js';
import type { Command } from '../runtime/command.js';
import type { Result } from '../runtime/fiber.js';
import type { Entry } from '../runtime/frameless.js';
import { commandEpoch, type Namespace } from '../runtime/namespace.js';
import type { Variable } from '../runtime/variable.js';
import type { Value } from '../values/value.js';

/** Changes whenever a class does, in any interpreter. Cached call chains compare against it. */
const classEpoch = { value: 0 };

export const CONSTRUCTOR = '<constructor>';
export const DESTRUCTOR = '<destructor>';

export interface Implementation {
  /** What `info object methodtype` says. */
  readonly type: string;
  invoke(interp: Interp, call: Call): Result;
  /** For a copy of its object or class, if that cannot share it. */
  copy?(): Implementation;
  /** As in `Enterable`. */
  entry?(interp: Interp, chainPosition: ChainPosition, skipsFirst: boolean): Entry | undefined;
}

/** Changed in place when it is renamed or redefined, so that a call in progress sees that. */
export interface Method {
  name: string;
  readonly declarer: Definitions;
  isPublic: boolean;
  /** Undefined if the record only exports or hides an inherited method. */
  implementation: Implementation | undefined;
}

export interface Step {
  readonly method: Method & { readonly implementation: Implementation };
  /** If the method runs as a filter, the class or object that declared the filter. */
  readonly filterOf: Definitions | undefined;
}

/** The methods that one call goes through by `next`, filters first. */
export interface Chain {
  readonly steps: readonly Step[];
  readonly kind: 'method' | 'unknown' | 'constructor' | 'destructor';
  readonly isPublic: boolean;
  /** It was called from inside a filter, and so has none. */
  readonly isInFilter: boolean;
}

/** Where a call stands in its chain. */
export interface ChainPosition {
  readonly object: OoObject;
  readonly chain: Chain;
  readonly position: number;
}

/** One step of a chain being run. The first `skipped` of `args` belong to the call, as a method's name does. */
export class Call implements ChainPosition {
  constructor(
    readonly object: OoObject,
    readonly chain: Chain,
    readonly position: number,
    readonly name: Value,
    readonly args: readonly Value[],
    readonly skipped: number,
  ) {}

  get step(): Step {
    return this.chain.steps[this.position] as Step;
  }

  /** The words before the method's own arguments. */
  get written(): Value[] {
    return [this.name, ...this.args.slice(0, this.skipped)];
  }
}

class ChainCache {
  readonly publicCalls = new Map<string, Chain>();
  readonly privateCalls = new Map<string, Chain>();
  construction: Chain | undefined = undefined;
  destruction: Chain | undefined = undefined;
  readonly epoch = classEpoch.value;
}

/** What a class gives its instances, or what one object has for itself. */
export class Definitions {
  readonly methods = new Map<string, Method>();
  mixins: readonly OoClass[] = [];
  filters: readonly string[] = [];
  variables: readonly string[] = [];
  private cache: ChainCache | undefined = undefined;

  constructor(readonly owner: OoObject) {}

  get kind(): 'class' | 'object' {
    return 'object';
  }

  get chains(): ChainCache {
    if (this.cache?.epoch !== classEpoch.value) this.cache = new ChainCache();
    return this.cache;
  }

  /** To be called after anything that may alter a call chain or the declared variables. */
  changed(): void {
    this.cache = undefined;
    commandEpoch.value++;
  }

  setMethod(name: string, implementation: Implementation | undefined, isPublic = /^[a-z]/.test(name)): void {
    const method = this.methods.get(name);
    if (method) Object.assign(method, { isPublic, implementation });
    else this.methods.set(name, { name, declarer: this, isPublic, implementation });
    this.changed();
  }

  setVisibility(name: string, isPublic: boolean): void {
    this.setMethod(name, this.methods.get(name)?.implementation, isPublic);
  }

  setMixins(mixins: readonly OoClass[]): void {
    const usersOf = (mixin: OoClass): Set<unknown> => (this.kind === 'class' ? mixin.mixedInto : mixin.members);
    for (const mixin of this.mixins) usersOf(mixin).delete(this);
    this.mixins = mixins;
    for (const mixin of mixins) usersOf(mixin).add(this);
    this.changed();
  }
}

export class OoClass extends Definitions {
  superclasses: readonly OoClass[] = [];
  readonly subclasses = new Set<OoClass>();
  /** Its instances, and the definitions of the objects that mix it in, in the order in which they came. */
  readonly members = new Set<OoObject | Definitions>();
  readonly mixedInto = new Set<OoClass>();
  /** The constructor and the destructor, apart from `methods` because a method may have any name. */
  readonly specials = new Map<string, Method>();

  override get kind(): 'class' {
    return 'class';
  }

  get instances(): OoObject[] {
    return [...new Set([...this.members].map((member) => (member instanceof OoObject ? member : member.owner)))];
  }

  override changed(): void {
    classEpoch.value++;
    super.changed();
  }

  setSpecial(name: string, implementation: Implementation | undefined): void {
    if (implementation) this.specials.set(name, { name, declarer: this, isPublic: true, implementation });
    else this.specials.delete(name);
    this.changed();
  }

  setSuperclasses(superclasses: readonly OoClass[]): void {
    for (const superclass of this.superclasses) superclass.subclasses.delete(this);
    this.superclasses = superclasses;
    for (const superclass of superclasses) superclass.subclasses.add(this);
    this.changed();
  }

  /** Whether it is `other`, or inherits from it or mixes it in at any remove. */
  reaches(other: OoClass): boolean {
    const seen = new Set<OoClass>([this]);
    for (const { superclasses, mixins } of seen) for (const next of [...superclasses, ...mixins]) seen.add(next);
    return seen.has(other);
  }
}

export class OoObject {
  /** Set as soon as the object exists: the two root classes cannot have theirs any sooner. */
  class!: OoClass;
  command!: Command;
  my!: Command;
  /** What it is as a class, if it is one. */
  asClass: OoClass | undefined = undefined;
  /** Undefined until it is given definitions of its own: till then it shares the call chains of its class. */
  own: Definitions | undefined = undefined;
  /** One of its filters is running, so that calls to it are not filtered again. */
  isFiltering = false;
  hasRunDestructor = false;
  /** A cache of the declared variables of the latest method call: their names, and the variables. */
  pinnedNames: readonly string[] | undefined = undefined;
  pinned: readonly Variable[] = [];
  /** The same cache for earlier declarations, such as those of a subclass or a superclass. */
  otherPinned: Map<readonly string[], readonly Variable[]> | undefined = undefined;
  isDeleted = false;

  constructor(readonly namespace: Namespace) {}

  get name(): string {
    return this.command.fullName;
  }

  /** Its deletion is complete, though methods of its may still be running. */
  get isGone(): boolean {
    return this.isDeleted && this.my.isDeleted;
  }

  customize(): Definitions {
    this.own ??= new Definitions(this);
    return this.own;
  }

  setClass(ooClass: OoClass): void {
    if (this.class === ooClass) return;
    if (this.class) commandEpoch.value++;
    this.class?.members.delete(this);
    this.class = ooClass;
    ooClass.members.add(this);
    this.own?.changed();
  }
}

/** The per-interpreter state of TclOO, named as in Tcl's own source. */
export class Foundation {
  rootClass!: OoClass;
  classOfClasses!: OoClass;
  /** The command path of every object's namespace. */
  path: readonly Namespace[] = [];
  namespacesMade = 0;
}
