import { type Chain, CONSTRUCTOR, DESTRUCTOR, type Definitions, type Method, OoClass, type Step } from './model.js';

/** What method resolution needs of an object. Without `own`, it stands for any plain instance of the class. */
export interface Receiver {
  readonly class: OoClass;
  readonly own: Definitions | undefined;
}

type Visit = (definitions: Definitions, isMixedIn: boolean, mustBePublic: boolean) => boolean | 'stop';

/**
 * Visits mixins, then the definitions themselves, then superclasses. `visit` says whether a method found further along
 * must still be public: the first record of a name decides that for all that it inherits.
 */
function walkClass(ooClass: OoClass, isMixedIn: boolean, mustBePublic: boolean, visit: Visit): void {
  for (const mixin of ooClass.mixins) walkClass(mixin, true, mustBePublic, visit);
  const next = visit(ooClass, isMixedIn, mustBePublic);
  if (next !== 'stop') for (const superclass of ooClass.superclasses) walkClass(superclass, isMixedIn, next, visit);
}

type Finder = (definitions: Definitions) => Method | undefined;

/** The implementations that `find` picks, most specific first. One that is reached twice comes as late as it can. */
function implementations({ class: ooClass, own }: Receiver, find: Finder, isPublic: boolean): Method[] {
  const ownMethod = own && find(own);
  if (isPublic && ownMethod && !ownMethod.isPublic) return [];
  const mixedIn: Method[] = [];
  const inherited: Method[] = ownMethod ? [ownMethod] : [];
  const visit: Visit = (definitions, isMixedIn, mustBePublic) => {
    const method = find(definitions);
    if (!method) return mustBePublic;
    if (mustBePublic && !method.isPublic) return 'stop';
    (isMixedIn ? mixedIn : inherited).push(method);
    return false;
  };
  for (const mixin of own?.mixins ?? []) walkClass(mixin, true, isPublic && !ownMethod, visit);
  walkClass(ooClass, false, isPublic && !ownMethod, visit);
  return [...new Set([...mixedIn, ...inherited].reverse())].reverse();
}

function stepsOf(methods: readonly Method[], filterOf?: Definitions): Step[] {
  const isImplemented = (method: Method): method is Step['method'] => method.implementation !== undefined;
  return methods.filter(isImplemented).map((method) => ({ method, filterOf }));
}

function named(receiver: Receiver, name: string, isPublic: boolean): Method[] {
  return implementations(receiver, ({ methods }) => methods.get(name), isPublic);
}

function filterSteps(receiver: Receiver): Step[] {
  const declarers = new Map<string, Definitions>();
  const seenInClasses = new Set<string>();
  const collect = (definitions: Definitions): false => {
    for (const name of definitions.filters) {
      if (definitions.kind === 'class' && seenInClasses.has(name)) continue;
      if (definitions.kind === 'class') seenInClasses.add(name);
      // A filter that both the object and a class declare takes the later position.
      const declarer = declarers.get(name) ?? definitions;
      declarers.delete(name);
      declarers.set(name, declarer);
    }
    return false;
  };
  for (const mixin of receiver.own?.mixins ?? []) walkClass(mixin, true, false, collect);
  if (receiver.own) collect(receiver.own);
  walkClass(receiver.class, false, false, (definitions, isMixedIn) => isMixedIn && collect(definitions));
  walkClass(receiver.class, false, false, collect);
  return [...declarers].flatMap(([name, declarer]) => stepsOf(named(receiver, name, false), declarer));
}

/** The chain for a method, or else for `unknown`, which a call with no `name` also takes. */
export function buildChain(
  receiver: Receiver,
  name: string | undefined,
  isPublic: boolean,
  isInFilter = false,
): Chain | undefined {
  const known = name === undefined ? [] : stepsOf(named(receiver, name, isPublic));
  const steps = known.length > 0 ? known : stepsOf(named(receiver, 'unknown', false));
  if (steps.length === 0) return undefined;
  const filters = isInFilter || name === undefined ? [] : filterSteps(receiver);
  return { steps: [...filters, ...steps], kind: known.length > 0 ? 'method' : 'unknown', isPublic, isInFilter };
}

/** The chains of the methods that exist and have been called. */
export function knownChains(receiver: Receiver, isPublic: boolean): Map<string, Chain> {
  const { chains } = receiver.own ?? receiver.class;
  return isPublic ? chains.publicCalls : chains.privateCalls;
}

export function cachedChain(receiver: Receiver, name: string, isPublic: boolean): Chain | undefined {
  const calls = knownChains(receiver, isPublic);
  let chain = calls.get(name);
  if (chain) return chain;
  chain = buildChain(receiver, name, isPublic);
  // Unknown names are not cached, since there is no bound on them.
  if (chain?.kind === 'method') calls.set(name, chain);
  return chain;
}

function specialChain(ooClass: OoClass, name: string, kind: Chain['kind']): Chain {
  const find: Finder = (definitions) => (definitions instanceof OoClass ? definitions.specials.get(name) : undefined);
  const steps = stepsOf(implementations({ class: ooClass, own: undefined }, find, false));
  return { steps, kind, isPublic: false, isInFilter: false };
}

export function constructorChain(ooClass: OoClass): Chain {
  ooClass.chains.construction ??= specialChain(ooClass, CONSTRUCTOR, 'constructor');
  return ooClass.chains.construction;
}

export function destructorChain(ooClass: OoClass): Chain {
  ooClass.chains.destruction ??= specialChain(ooClass, DESTRUCTOR, 'destructor');
  return ooClass.chains.destruction;
}

/** Every method that can be called, sorted. */
export function methodNames({ class: ooClass, own }: Receiver, publicOnly: boolean): string[] {
  const isPublic = new Map<string, boolean>();
  const implemented = new Set<string>();
  const collect = ({ methods }: Definitions): false => {
    for (const [name, method] of methods) {
      if (!isPublic.has(name)) isPublic.set(name, method.isPublic);
      if (method.implementation) implemented.add(name);
    }
    return false;
  };
  if (own) collect(own);
  for (const start of [ooClass, ...(own?.mixins ?? [])]) walkClass(start, false, false, collect);
  return [...implemented].filter((name) => !publicOnly || isPublic.get(name)).sort();
}
