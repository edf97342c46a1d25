import { add } from '../../expr/arithmetic.js';
import type { Interp } from '../../interp.js';
import {
  appendToVariable,
  isTraced,
  peekVariable,
  readVariable,
  unsetVariable,
  updatePlace,
  writePlace,
  writeVariable,
} from '../../runtime/access.js';
import { command } from '../../runtime/command.js';
import { type Eval, type Result, settle } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { findVariable, locate, type Place, parseVariableName, type VariableName } from '../../runtime/lookup.js';
import { TclError } from '../../values/completion.js';
import { toList } from '../../values/list.js';
import { asNumber, type Integer, toInteger } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';

function toIncrement(value: Value): Integer {
  try {
    return toInteger(value);
  } catch (thrown) {
    throw thrown instanceof TclError ? thrown.addContext('(reading increment)') : thrown;
  }
}

/** As in tclsh, an operand that is no number is reported before one that is no integer. */
export function incremented(old: Value, step: Value): Value {
  if (asNumber(old) !== undefined && asNumber(step) === undefined) toIncrement(step);
  return add(toInteger(old), toIncrement(step));
}

/** Whether tclsh has compiled away the name of a local that this word of the current command gives. */
export function namesCompiledLocal({ activation }: Interp, position: number): boolean {
  const word = activation?.command?.words[position];
  const [first] = word?.kind === 'joined' ? word.parts : [word];
  if (first?.kind !== 'literal' || !activation?.mayInlineWithLocals) return false;
  const [name = '', index] = text(first.value).split('(');
  return !name.includes('::') && (first === word || index !== undefined);
}

function locateCounter(interp: Interp, name: Value): Place {
  try {
    return locate(interp.frame, parseVariableName(name), 'read');
  } catch (thrown) {
    throw thrown instanceof TclError && !namesCompiledLocal(interp, 1)
      ? thrown.addContext('(reading value of variable to increment)')
      : thrown;
  }
}

/** Undefined if the variable cannot be read, be that because a trace refuses. */
export function* valueIfReadable(frame: Frame, name: VariableName): Eval<Value | undefined> {
  try {
    return yield* settle(peekVariable(frame, name));
  } catch (thrown) {
    if (thrown instanceof TclError) return undefined;
    throw thrown;
  }
}

/** `lappend` with nothing to add writes only to create the variable. */
function* ensureList(frame: Frame, name: VariableName): Eval {
  const old = yield* valueIfReadable(frame, name);
  return old === undefined ? yield* settle(writeVariable(frame, name, '')) : toList(old);
}

/** A local whose name tclsh has not compiled away, as in `set $name`, is looked up, and its error code says so. */
function readByName(interp: Interp, wanted: VariableName): Result<Value> {
  try {
    return readVariable(interp.frame, wanted);
  } catch (thrown) {
    const kind = interp.activation?.command?.words[1]?.kind;
    const isComputed = kind !== 'literal' && (kind !== 'joined' || wanted.index === undefined);
    const found = findVariable(interp.frame, wanted.name, false);
    if (thrown instanceof TclError && isComputed && !found?.exists && !found?.link && !found?.isDeclared)
      thrown.errorCode = ['TCL', 'LOOKUP', 'VARNAME', wanted.name];
    throw thrown;
  }
}

function appendItems(interp: Interp, name: Value, items: readonly Value[]): Result<Value> {
  const place = locate(interp.frame, parseVariableName(name), 'set');
  const lengthen = (old: Value | undefined): Value => toList(old ?? '').appendAll(items);
  // What tclsh compiles one item to fires no read trace.
  const skipsRead = items.length === 1 && isTraced(place) && interp.activation?.mayInlineWithLocals;
  return skipsRead ? writePlace(place, lengthen(place.variable.stored)) : updatePlace(place, lengthen);
}

export const variableCommands = [
  command('set', 'varName ?newValue?', (interp, [name, value]) =>
    value === undefined
      ? readByName(interp, parseVariableName(name))
      : writeVariable(interp.frame, parseVariableName(name), value),
  ),
  command('unset', '?-nocomplain? ?--? ?name ...?', function* ({ frame }, args) {
    const complain = text(args[0] ?? '') !== '-nocomplain';
    const rest = complain ? args : args.slice(1);
    for (const name of text(rest[0] ?? '') === '--' ? rest.slice(1) : rest)
      yield* unsetVariable(frame, parseVariableName(name), complain);
    return '';
  }),
  command('incr', 'varName ?increment?', (interp, [name, step = 1]) =>
    updatePlace(locateCounter(interp, name), (old) => incremented(old ?? 0, step)),
  ),
  command('append', 'varName ?value ...?', ({ frame }, [name, ...pieces]) => {
    if (pieces.length === 0) return readVariable(frame, parseVariableName(name));
    return appendToVariable(frame, name, pieces);
  }),
  command('lappend', 'varName ?value ...?', (interp, [name, ...items]) =>
    items.length === 0 ? ensureList(interp.frame, parseVariableName(name)) : appendItems(interp, name, items),
  ),
];
