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
import { type ArgsOf, type Builtin, command } from '../../runtime/command.js';
import { type Eval, type Result, settle } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import {
  findVariable,
  isLocalName,
  locate,
  type Place,
  parseVariableName,
  type VariableName,
} from '../../runtime/lookup.js';
import { isPlain } from '../../syntax/inlining.js';
import type { CommandNode } from '../../syntax/tree.js';
import { TclError } from '../../values/completion.js';
import { toList } from '../../values/list.js';
import { asNumber, type Integer, toInteger } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { errorCodeOf } from './errors.js';

function toIncrement(value: Value): Integer {
  try {
    return toInteger(value);
  } catch (thrown) {
    throw thrown instanceof TclError ? thrown.addContext('(reading increment)') : thrown;
  }
}

/** As in tclsh, an operand that is not a number is reported before one that is not an integer. */
export function incremented(old: Value, step: Value): Value {
  if (asNumber(old) !== undefined && asNumber(step) === undefined) toIncrement(step);
  return add(toInteger(old), toIncrement(step));
}

/** Whether this word of the command is a local's name, or an element's whose array is literal. */
function spellsLocal(node: CommandNode | undefined, position: number): boolean {
  const word = node?.words[position];
  const [first] = word?.kind === 'joined' ? word.parts : [word];
  if (first?.kind !== 'literal' || !isPlain(node?.words[0])) return false;
  const [name = '', index] = text(first.value).split('(');
  return !name.includes('::') && (first === word || index !== undefined);
}

/** Whether tclsh has compiled away the name that this word of the current command gives. */
export function namesCompiledLocal({ activation }: Interp, position: number): boolean {
  return activation !== undefined && spellsLocal(activation.command, position) && activation.mayInlineWithLocals;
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

/** Undefined if the variable cannot be read, even if that is because a trace fails. */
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

/** The error code for a local tells whether tclsh has compiled its name away, or looks it up as in `set $name`. */
function asLookedUp(interp: Interp, thrown: unknown, written: Value, position = 1): unknown {
  const { frame, activation } = interp;
  const { name } = parseVariableName(written);
  if (!(thrown instanceof TclError) || !isLocalName(frame, name)) return thrown;
  const found = findVariable(frame, name, false);
  const isMissing =
    !found?.exists && !found?.link && !found?.traceState && thrown.message.endsWith(': no such variable');
  if (text(errorCodeOf(thrown)).startsWith('TCL LOOKUP VARNAME'))
    thrown.errorCode = ['TCL', 'LOOKUP', 'VARNAME', ...(namesCompiledLocal(interp, position) ? [] : [name])];
  else if (isMissing && !spellsLocal(activation?.command, position))
    thrown.errorCode = ['TCL', 'LOOKUP', 'VARNAME', name];
  return thrown;
}

/** A command whose first argument names a variable. */
function onVariable<const Usage extends `varName ${string}`>(
  commandName: string,
  usage: Usage,
  body: (interp: Interp, args: ArgsOf<Usage>) => Result,
): Builtin {
  return command(commandName, usage, (interp, args) => {
    try {
      return body(interp, args);
    } catch (thrown) {
      throw asLookedUp(interp, thrown, args[0] as Value);
    }
  });
}

function appendItems(interp: Interp, name: Value, items: readonly Value[]): Result<Value> {
  const place = locate(interp.frame, parseVariableName(name), 'set');
  const lengthen = (old: Value | undefined): Value => toList(old ?? '').appendAll(items);
  // tclsh's bytecode for appending one item fires no read trace.
  const skipsRead = items.length === 1 && isTraced(place) && interp.activation?.mayInlineWithLocals;
  return skipsRead ? writePlace(place, lengthen(place.variable.stored)) : updatePlace(place, lengthen);
}

export const variableCommands = [
  onVariable('set', 'varName ?newValue?', (interp, [name, value]) =>
    value === undefined
      ? readVariable(interp.frame, parseVariableName(name))
      : writeVariable(interp.frame, parseVariableName(name), value),
  ),
  command('unset', '?-nocomplain? ?--? ?name ...?', function* (interp, args) {
    const complain = text(args[0] ?? '') !== '-nocomplain';
    let at = complain ? 0 : 1;
    if (text(args[at] ?? '') === '--') at++;
    try {
      for (; at < args.length; at++) yield* unsetVariable(interp.frame, parseVariableName(args[at] as Value), complain);
    } catch (thrown) {
      throw asLookedUp(interp, thrown, args[at] as Value, at + 1);
    }
    return '';
  }),
  onVariable('incr', 'varName ?increment?', (interp, [name, step = 1]) =>
    updatePlace(locateCounter(interp, name), (old) => incremented(old ?? 0, step)),
  ),
  onVariable('append', 'varName ?value ...?', ({ frame }, [name, ...pieces]) => {
    if (pieces.length === 0) return readVariable(frame, parseVariableName(name));
    return appendToVariable(frame, name, pieces);
  }),
  onVariable('lappend', 'varName ?value ...?', (interp, [name, ...items]) =>
    items.length === 0 ? ensureList(interp.frame, parseVariableName(name)) : appendItems(interp, name, items),
  ),
];
