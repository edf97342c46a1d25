import type { Interp } from '../../interp.js';
import type { Command } from '../../runtime/command.js';
import { callCommand } from '../../runtime/dispatch.js';
import { finishFrame } from '../../runtime/epilogue.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { Frame } from '../../runtime/frame.js';
import { commandEpoch } from '../../runtime/namespace.js';
import { type Outcome, TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';
import { familyOf } from './family.js';

/** An interpreter's hidden commands, less those that have been deleted while hidden. */
export function hiddenCommands(interp: Interp): Map<string, Command> {
  const { hidden } = familyOf(interp);
  for (const [name, { isDeleted }] of hidden) if (isDeleted) hidden.delete(name);
  return hidden;
}

export function moveToHidden(interp: Interp, command: Command, hiddenName: string): void {
  command.namespace.commands.delete(command.name);
  command.name = hiddenName;
  familyOf(interp).hidden.set(hiddenName, command);
  commandEpoch.value++;
}

export function hide(interp: Interp, name: string, hiddenName: string): void {
  if (hiddenName.includes('::'))
    throw new TclError('cannot use namespace qualifiers in hidden command token (rename)', 'TCL VALUE HIDDENTOKEN');
  const command = interp.global.findCommand(name);
  if (!command) throw new TclError(`unknown command "${name}"`, ['TCL', 'LOOKUP', 'COMMAND', name]);
  if (command.namespace !== interp.global)
    throw new TclError('can only hide global namespace commands (use rename then hide)', 'TCL HIDE NON_GLOBAL');
  if (hiddenCommands(interp).has(hiddenName))
    throw new TclError(`hidden command named "${hiddenName}" already exists`, 'TCL HIDE ALREADY_HIDDEN');
  moveToHidden(interp, command, hiddenName);
}

export function expose(interp: Interp, hiddenName: string, name: string): void {
  if (name.includes('::'))
    throw new TclError('cannot expose to a namespace (use expose to toplevel, then rename)', 'TCL EXPOSE NON_GLOBAL');
  const hidden = hiddenCommands(interp);
  const command = hidden.get(hiddenName);
  if (!command)
    throw new TclError(`unknown hidden command "${hiddenName}"`, ['TCL', 'LOOKUP', 'HIDDENTOKEN', hiddenName]);
  if (interp.global.commands.has(name))
    throw new TclError(`exposed command "${name}" already exists`, 'TCL EXPOSE COMMAND_EXISTS');
  hidden.delete(hiddenName);
  command.name = name;
  command.namespace = interp.global;
  interp.global.commands.set(name, command);
  commandEpoch.value++;
}

/** Calls a hidden command in the interpreter's current frame, or in a new one for `namespace`. */
export function* invokeHidden(interp: Interp, name: Value, args: readonly Value[], namespace?: Value): Eval {
  const command = hiddenCommands(interp).get(text(name));
  if (!command)
    return new TclError(`invalid hidden command name "${text(name)}"`, ['TCL', 'LOOKUP', 'HIDDENTOKEN', name]);
  if (namespace === undefined) return yield* settle(callCommand(interp, command, name, args));
  const outer = interp.frame;
  const frame = new Frame(interp.global.ensureDescendant(text(namespace)), outer, name, args);
  let outcome: Outcome;
  interp.frame = frame;
  try {
    outcome = yield* settle(callCommand(interp, command, name, args));
  } finally {
    interp.frame = outer;
  }
  return yield* settle(finishFrame(interp, frame, outcome));
}
