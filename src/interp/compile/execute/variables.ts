import { readVariable } from '../../runtime/access.js';
import type { Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { canBeArray, findInNamespace, findVariable } from '../../runtime/lookup.js';
import { commandEpoch, type Namespace, splitName } from '../../runtime/namespace.js';
import { Variable, VariableTable } from '../../runtime/variable.js';
import { keyOf, type Value } from '../../values/value.js';

// Variable lookup for compiled code. A miss yields `UNRESOLVED`, which fails every fast path.

export const UNRESOLVED = new Variable(undefined, Object.assign(new VariableTable('locals'), { isDead: true }), '');

/** The variable, or the one that it links to, if its `value` may be replaced directly. */
export function writable(variable: Variable): Variable | undefined {
  const target = variable.link ?? variable;
  return target.isPlain ? target : undefined;
}

export function untracedElements(variable: Variable): VariableTable | undefined {
  const array = variable.link ?? variable;
  return array.traceState === undefined ? array.elements : undefined;
}

export function findElement(array: Variable, index: Value): Variable {
  return untracedElements(array)?.get(keyOf(index)) ?? UNRESOLVED;
}

export function ensureElement(array: Variable, index: Value): Variable {
  const elements = untracedElements(array) ?? makeArray(array.link ?? array);
  if (elements === undefined) return UNRESOLVED;
  const key = keyOf(index);
  return elements.get(key) ?? elements.create(key);
}

function makeArray(variable: Variable): VariableTable | undefined {
  if (!variable.isPlain || !canBeArray(variable)) return undefined;
  variable.elements = new VariableTable('array');
  return variable.elements;
}

/** For a scalar in a slot that nothing links to. */
export function unsetLocal(variable: Variable): Value | undefined {
  if (variable.value === undefined || variable.table !== undefined || variable.refCount > 0) return undefined;
  variable.value = undefined;
  return '';
}

export function scalarExists(variable: Variable): Value | undefined {
  const target = writable(variable);
  return target && (target.value === undefined ? 0 : 1);
}

export function elementExists(array: Variable, index: Value): Value | undefined {
  const elements = untracedElements(array);
  if (elements === undefined) return writable(array) && 0;
  const element = elements.get(keyOf(index));
  return element ? scalarExists(element) : 0;
}

/** A variable that has been unset may have been replaced, so one that holds nothing has to be looked up again. */
function isInUse({ value, link, elements }: Variable): boolean {
  return value !== undefined || link !== undefined || elements !== undefined;
}

/** A variable of a script, which may run in any frame. `known` is what this gave before in the same run. */
export function findInFrame(frame: Frame, known: Variable, name: string): Variable {
  if (isInUse(known)) return known;
  // No fallback to the global namespace: a nearer variable could later shadow the one found.
  return (frame.layout ? findVariable(frame, name, false) : frame.namespace.variables.get(name)) ?? UNRESOLVED;
}

/** A variable with a qualified name. */
export class Binding {
  private variable = UNRESOLVED;
  /** The namespace and epoch in which the name resolved to `variable`. */
  private namespace: Namespace | undefined = undefined;
  private epoch = -1;
  private readonly isAbsolute: boolean;

  constructor(private readonly name: string) {
    this.isAbsolute = name.startsWith('::');
  }

  in(namespace: Namespace): Variable {
    const isKnown = this.epoch === commandEpoch.value && (this.isAbsolute || this.namespace === namespace);
    return isKnown && isInUse(this.variable) ? this.variable : this.lookUp(namespace);
  }

  private lookUp(namespace: Namespace): Variable {
    const variable = findInNamespace(namespace, this.name, false) ?? UNRESOLVED;
    const isNearest = variable.table === namespace.descendant(splitName(this.name).qualifiers)?.variables;
    this.variable = isNearest ? variable : UNRESOLVED;
    this.namespace = namespace;
    this.epoch = commandEpoch.value;
    return variable;
  }
}

/** A `$name` or a `$name(index)` whose variable has no plain value. */
export function readSlowly(frame: Frame, name: string, index?: Value): Result {
  return readVariable(frame, { name, index });
}
