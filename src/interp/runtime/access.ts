import { Abrupt, TclError } from '../values/completion.js';
import { appended } from '../values/growing-text.js';
import { inHashOrder } from '../values/hash-order.js';
import { type Key, text, type Value } from '../values/value.js';
import { type Eval, isEval, type Result, settle } from './fiber.js';
import type { Frame } from './frame.js';
import {
  isLocalName,
  locate,
  locateExisting,
  lookupCode,
  type Place,
  parseVariableName,
  type VariableName,
  variableError,
} from './lookup.js';
import type { VariableOperation, VariableTable, VariableTrace } from './variable.js';

// Reading, writing and unsetting variables. Each function returns at once unless a trace has to run: a trace is a
// script, and may wait. Errors are thrown.

const MISSING = {
  variable: 'no such variable',
  array: "variable isn't array",
  element: 'no such element in array',
} as const;

export function isTraced({ variable, array }: Place): boolean {
  return variable.traceState !== undefined || array?.traceState !== undefined;
}

/** Fires the traces of an element's array and then its own. They are off for that variable while they run. */
export function* fireTraces(place: Place, operation: Exclude<VariableOperation, 'unset'>): Eval<void> {
  const { variable, array, name, index } = place;
  if (variable.traceState?.firing) return;
  const owners = array && !array.traceState?.firing ? [array, variable] : [variable];
  const isDue = ({ operations }: VariableTrace): boolean => operations.includes(operation);
  if (!owners.some(({ traces }) => traces.some(isDue))) return;
  variable.traceState ??= { traces: [], value: variable.value, firing: false };
  variable.value = undefined;
  const traceState = variable.traceState;
  traceState.firing = true;
  variable.refCount++;
  try {
    for (const owner of owners)
      for (const trace of owner.traces) {
        if (!isDue(trace) || !owner.traces.includes(trace)) continue;
        const outcome = yield* settle(trace.fire(name, index, operation));
        if (outcome instanceof Abrupt) throw traceFailure(place, operation, outcome);
      }
  } finally {
    traceState.firing = false;
    variable.refCount--;
    if (variable.traces.length === 0) variable.traces = [];
  }
}

function traceFailure(place: Place, operation: Exclude<VariableOperation, 'unset'>, outcome: Abrupt): TclError {
  const verb = { read: 'read', write: 'set', array: 'trace array' }[operation];
  const error = variableError(verb, place, text(outcome.value), [operation === 'write' ? 'WRITE' : 'READ', 'VARNAME']);
  if (outcome instanceof TclError)
    [error.stack, error.pendingStackEntries] = [outcome.stack, outcome.pendingStackEntries];
  if (outcome instanceof TclError && operation === 'array') error.errorCode = outcome.errorCode;
  const shown = place.index === undefined ? place.name : `${place.name}(${text(place.index)})`;
  error.info = outcome instanceof TclError ? outcome.info : text(outcome.value);
  return error.addContext(`(${operation} trace on "${shown}")`);
}

function* peekTraced(place: Place): Eval<Value | undefined> {
  // If a trace unsets the array and sets it again, it is still the same variable.
  if (place.array) place.array.refCount++;
  try {
    yield* fireTraces(place, 'read');
    return place.variable.stored;
  } finally {
    place.variable.discardIfUnused();
    place.array?.release();
  }
}

function unreadable(place: Place): TclError {
  const reason = place.variable.elements ? 'variable is array' : MISSING[place.array?.exists ? 'element' : 'variable'];
  return variableError('read', place, reason, ['READ', 'VARNAME']);
}

function* readTraced(place: Place): Eval<Value> {
  const value = yield* peekTraced(place);
  if (value === undefined) throw unreadable(place);
  return value;
}

export function readVariable(frame: Frame, name: VariableName): Result<Value> {
  const place = locateExisting(frame, name);
  if (typeof place === 'string') {
    const isUnset = place === 'element' || (name.index === undefined && isLocalName(frame, name.name));
    const code = isUnset ? ['READ', 'VARNAME'] : lookupCode(frame, name.name);
    throw variableError('read', name, MISSING[place], code);
  }
  if (isTraced(place)) return readTraced(place);
  if (place.variable.value === undefined) throw unreadable(place);
  return place.variable.value;
}

/** Like `readVariable`, but undefined where there is no scalar to read. */
export function peekVariable(frame: Frame, name: VariableName): Value | undefined | Eval<Value | undefined> {
  const place = locateExisting(frame, name);
  if (typeof place === 'string') return undefined;
  return isTraced(place) ? peekTraced(place) : place.variable.value;
}

function* afterWriteTraces(place: Place): Eval<Value> {
  yield* fireTraces(place, 'write');
  place.variable.discardIfUnused();
  return place.variable.stored ?? '';
}

export function writePlace(place: Place, value: Value): Result<Value> {
  const { variable } = place;
  if (variable.table?.isDead) {
    const what = variable.table.kind === 'array' ? 'element in deleted array' : 'variable in deleted namespace';
    throw variableError('set', place, `upvar refers to ${what}`, ['WRITE', 'VARNAME']);
  }
  if (variable.elements) throw variableError('set', place, 'variable is array', ['WRITE', 'VARNAME']);
  variable.stored = value;
  return isTraced(place) ? afterWriteTraces(place) : value;
}

export function writeVariable(frame: Frame, name: VariableName, value: Value): Result<Value> {
  return name.index === undefined && setPlainLocal(frame, name.name, value)
    ? value
    : writePlace(locate(frame, name, 'set'), value);
}

/** The fast path for setting a variable: an existing local, whose name needs no parsing. */
export function setPlainLocal({ layout, slots, otherLocals }: Frame, name: Value, value: Value): boolean {
  if (layout === undefined || typeof name !== 'string') return false;
  const slot = layout.get(name);
  const local = slot === undefined ? otherLocals?.get(name) : slots[slot];
  if (!local?.isPlain) return false;
  local.value = value;
  return true;
}

/** Sets each name to its value, in order, and then gives `result`. For commands such as `lassign` and `regexp`. */
export function assignAll(frame: Frame, pairs: readonly (readonly [Value, Value])[], result: Value): Result<Value> {
  for (let position = 0; position < pairs.length; position++) {
    const pair = pairs[position] as (typeof pairs)[number];
    if (setPlainLocal(frame, pair[0], pair[1])) continue;
    const written = writeVariable(frame, parseVariableName(pair[0]), pair[1]);
    if (isEval(written)) return assignRest(written, frame, pairs.slice(position + 1), result);
  }
  return result;
}

function* assignRest(pending: Eval<Value>, ...rest: Parameters<typeof assignAll>): Eval<Value> {
  yield* pending;
  return yield* settle(assignAll(...rest));
}

/** Reads, changes and writes back, as `incr`, `lappend` and `dict set` do. `change` gets undefined for no value. */
export function updateVariable(frame: Frame, name: Value, change: (old: Value | undefined) => Value): Result<Value> {
  return updatePlace(locate(frame, parseVariableName(name), 'set'), change);
}

export function updatePlace(place: Place, change: (old: Value | undefined) => Value): Result<Value> {
  if (isTraced(place)) return updateTraced(place, change);
  try {
    return writePlace(place, change(place.variable.value));
  } catch (error) {
    place.variable.discardIfUnused();
    throw error;
  }
}

/** For commands that ignore a failing read trace. Returns whether the traces succeeded. */
export function* fireReadTraces(place: Place): Eval<boolean> {
  try {
    yield* fireTraces(place, 'read');
    return true;
  } catch (thrown) {
    if (thrown instanceof TclError) return false;
    throw thrown;
  }
}

/** `append`, which fires no read trace, and a write trace for each piece. */
export function appendToVariable(frame: Frame, name: Value, pieces: readonly Value[]): Result<Value> {
  const place = locate(frame, parseVariableName(name), 'set');
  if (isTraced(place)) return appendTraced(frame, name, pieces);
  let all = place.variable.value ?? '';
  for (const piece of pieces) all = appended(all, text(piece));
  return writePlace(place, all);
}

function* appendTraced(frame: Frame, name: Value, pieces: readonly Value[]): Eval<Value> {
  let all: Value = '';
  for (const piece of pieces) {
    const place = locate(frame, parseVariableName(name), 'set');
    all = yield* settle(writePlace(place, text(place.variable.stored ?? '') + text(piece)));
  }
  return all;
}

function* updateTraced(place: Place, change: (old: Value | undefined) => Value): Eval<Value> {
  place.variable.refCount++;
  try {
    const wasRead = yield* fireReadTraces(place);
    return yield* settle(writePlace(place, change(wasRead ? place.variable.stored : undefined)));
  } finally {
    place.variable.release();
  }
}

/** Unsets a variable, and fires the unset traces on it and on its elements. Their errors are ignored. */
export function* destroyVariable({ variable, array, name, index }: Place): Eval<void> {
  const { traces, elements } = variable;
  const onArray = array?.traceState?.firing ? [] : (array?.traces ?? []);
  variable.traces = [];
  variable.value = undefined;
  variable.elements = undefined;
  variable.table?.declared?.delete(variable);
  const due = traces.map((trace): [VariableTrace, Value | undefined] => [trace, index]);
  const ofElements = elements ? clearElements(elements) : [];
  variable.discardIfUnused();
  // Invalidate the array's searches even if a link keeps the element in its table.
  if (array?.elements && variable.refCount > 0) array.elements.additions++;
  for (const trace of onArray)
    if (trace.operations.includes('unset') && array?.traces.includes(trace))
      yield* settle(trace.fire(name, index, 'unset'));
  for (const [trace, key] of [...due, ...ofElements])
    if (trace.operations.includes('unset')) yield* settle(trace.fire(name, key, 'unset'));
}

/** Empties an array that has been unset, and gives the traces that its elements had. */
function clearElements(elements: VariableTable): [VariableTrace, Value][] {
  const traces = new Map<Key, readonly VariableTrace[]>();
  elements.isDead = true;
  for (const [key, element] of elements) {
    if (element.traceState) traces.set(key, element.traces);
    element.traceState = undefined;
    element.value = undefined;
  }
  const keys = traces.size > 1 ? inHashOrder([...elements.keys()]) : [...traces.keys()];
  return keys.flatMap((key) => (traces.get(key) ?? []).map((trace): [VariableTrace, Value] => [trace, key]));
}

export function* unsetVariable(frame: Frame, name: VariableName, complain: boolean): Eval<void> {
  const place = locateExisting(frame, name);
  let missing = typeof place === 'string' ? place : undefined;
  let wasFound = name.index === undefined && isLocalName(frame, name.name);
  if (typeof place !== 'string') {
    const { exists, traceState, refCount, isDeclared } = place.variable;
    if (!exists) missing = place.array ? 'element' : 'variable';
    wasFound = !place.array || traceState !== undefined || refCount > 0;
    if (missing && !traceState && !isDeclared) place.variable.discardIfUnused();
    else yield* destroyVariable(place);
  }
  if (!missing || !complain) return;
  const lookup = missing === 'element' ? ['LOOKUP', 'ELEMENT', name.index ?? ''] : lookupCode(frame, name.name);
  throw variableError('unset', name, MISSING[missing], wasFound ? ['UNSET', 'VARNAME'] : lookup);
}
