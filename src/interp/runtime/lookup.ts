import { TclError } from '../values/completion.js';
import { codeAt, keyOf, lengthOf, text, type Value } from '../values/value.js';
import type { Frame } from './frame.js';
import { type Namespace, splitName } from './namespace.js';
import { type Variable, VariableTable } from './variable.js';

/** A name, or an array's name and an index. */
export interface VariableName {
  readonly name: string;
  readonly index: Value | undefined;
}

/** A variable that has been found, past any links. `array` is set for an element. */
export interface Place extends VariableName {
  readonly variable: Variable;
  readonly array: Variable | undefined;
}

/** V8 inlines this, and not `endsWith`. */
export function endsLikeElement(name: string): boolean {
  return lengthOf(name) > 0 && codeAt(name, lengthOf(name) - 1) === 0x29;
}

export function parseVariableName(value: Value): VariableName {
  const name = text(value);
  const open = endsLikeElement(name) ? name.indexOf('(') : -1;
  return open < 0 ? { name, index: undefined } : { name: name.slice(0, open), index: name.slice(open + 1, -1) };
}

/** `can't read "a(b)": no such variable` and its like. */
export function variableError(verb: string, name: VariableName, reason: string, code: readonly Value[]): TclError {
  const shown = name.index === undefined ? name.name : `${name.name}(${text(name.index)})`;
  return new TclError(`can't ${verb} "${shown}": ${reason}`, ['TCL', ...code]);
}

export function isLocalName(frame: Frame, name: string): boolean {
  return frame.layout !== undefined && !name.includes('::');
}

/** The error code for a failed look-up. tclsh has compiled a local's name away by then. */
export function lookupCode(frame: Frame, name: string): Value[] {
  return isLocalName(frame, name) ? ['LOOKUP', 'VARNAME'] : ['LOOKUP', 'VARNAME', name];
}

/** A relative name that is not found from `namespace` is looked for from the global one, unless `onlyHere`. */
export function findInNamespace(
  namespace: Namespace,
  name: string,
  create: boolean,
  onlyHere = false,
): Variable | undefined {
  const { qualifiers, tail } = splitName(name);
  const home = namespace.descendant(qualifiers)?.variables;
  const fallback = onlyHere ? undefined : namespace.global.descendant(qualifiers)?.variables;
  return home?.get(tail) ?? fallback?.get(tail) ?? (create ? home?.create(tail) : undefined);
}

/** The variable of that name itself, link or not. With `create`, undefined means that its namespace is missing. */
export function findVariable(frame: Frame, name: string, create: boolean): Variable | undefined {
  if (!frame.layout) return frame.namespace.variables.get(name) ?? findInNamespace(frame.namespace, name, create);
  const slot = frame.layout.get(name);
  if (slot !== undefined) return frame.slots[slot];
  const other = frame.otherLocals?.get(name);
  if (other) return other;
  if (name.includes('::')) return findInNamespace(frame.namespace, name, create);
  if (!create) return undefined;
  frame.otherLocals ??= new VariableTable('locals');
  return frame.otherLocals.create(name);
}

export function canBeArray(variable: Variable): boolean {
  return variable.stored === undefined && variable.table?.kind !== 'array';
}

/** Finds a variable or an element, creating it undefined if it is missing. `verb` is for errors. */
export function locate(frame: Frame, wanted: VariableName, verb: string): Place {
  return placeIn(findVariable(frame, wanted.name, true)?.target(), wanted, verb);
}

/** The same, in `namespace` and not in the global one. */
export function locateInNamespace(namespace: Namespace, wanted: VariableName, verb: string): Place {
  const found = namespace.variables.get(wanted.name) ?? findInNamespace(namespace, wanted.name, true, true);
  return placeIn(found?.target(), wanted, verb);
}

function placeIn(found: Variable | undefined, wanted: VariableName, verb: string): Place {
  const { name, index } = wanted;
  const failure = (reason: string): TclError => variableError(verb, wanted, reason, ['LOOKUP', 'VARNAME', name]);
  if (!found) throw failure("parent namespace doesn't exist");
  if (index === undefined) return { name, index, variable: found, array: undefined };
  if (!found.elements) {
    if (!canBeArray(found)) throw failure("variable isn't array");
    if (found.table?.isDead) throw failure('upvar refers to variable in deleted namespace');
    found.elements = new VariableTable('array');
  }
  const key = keyOf(index);
  return { name, index, variable: found.elements.get(key) ?? found.elements.create(key), array: found };
}

/**
 * Finds a variable or an element that exists, or that a trace on its array may create. Otherwise returns what is
 * missing.
 */
export function locateExisting(frame: Frame, wanted: VariableName): Place | 'variable' | 'array' | 'element' {
  const { name, index } = wanted;
  const found = findVariable(frame, name, false)?.target();
  if (!found) return 'variable';
  if (index === undefined) return { name, index, variable: found, array: undefined };
  if (!found.elements) return canBeArray(found) ? 'variable' : 'array';
  const key = keyOf(index);
  const variable = found.elements.get(key) ?? (found.traceState && found.elements.create(key));
  return variable ? { name, index, variable, array: found } : 'element';
}

/** Makes `localName` in `frame` another name for `target`, as `upvar`, `global` and `variable` do. */
export function linkVariable(frame: Frame, localName: string, target: Variable, targetIsLocal: boolean): void {
  const refuse = (message: string, code: TclError['errorCode']): TclError => {
    target.discardIfUnused();
    return new TclError(message, code);
  };
  const badName = `bad variable name "${localName}": can't create`;
  const isLocal = isLocalName(frame, localName);
  if (targetIsLocal && !isLocal)
    throw refuse(`${badName} namespace variable that refers to procedure variable`, 'TCL UPVAR INVERTED');
  if (parseVariableName(localName).index !== undefined)
    throw refuse(`${badName} a scalar variable that looks like an array element`, 'TCL UPVAR LOCAL_ELEMENT');
  const local = isLocal
    ? findVariable(frame, localName, true)
    : findInNamespace(frame.namespace, localName, true, true);
  if (!local)
    throw refuse(`can't create "${localName}": parent namespace doesn't exist`, [
      'TCL',
      'LOOKUP',
      'VARNAME',
      localName,
    ]);
  if (local === target) throw refuse("can't upvar from variable to itself", 'TCL UPVAR SELF');
  if (local.traceState) throw refuse(`variable "${localName}" has traces: can't use for upvar`, 'TCL UPVAR TRACED');
  if (local.exists) throw refuse(`variable "${localName}" already exists`, 'TCL UPVAR EXISTS');
  target.refCount++;
  if (local.link) local.link.release();
  else if (isLocal) frame.releaseAtEnd(local);
  local.link = target;
}
