import type { Host } from '../../host.js';
import type { Interp } from '../../interp.js';
import type { Command } from '../../runtime/command.js';
import { TclError } from '../../values/completion.js';
import { elements } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';

/** Makes an interpreter with all of Tcl's commands, or with the safe ones. */
export type InterpFactory = (host: Host, isSafe: boolean) => Interp;

/** An interpreter's place among the others. */
class Family {
  parent: Interp | undefined = undefined;
  readonly children = new Map<string, Interp>();
  /** Its name among its parent's children, and the command that stands for it there. */
  name = '';
  command: Command | undefined = undefined;
  isSafe = false;
  isDeleted = false;
  /** What `interp debug -frame` sets. A script then keeps its file and line wherever it is handed on. */
  tracksFrames = false;
  /** How many calls into it from other interpreters are in progress. */
  activeCalls = 0;
  /** Its aliases by their tokens, and the aliases, in any interpreter, that lead to it. */
  readonly aliases = new Map<string, Command>();
  readonly inbound = new Set<Command>();
  readonly hidden = new Map<string, Command>();
}

export function familyOf(interp: Interp): Family {
  return interp.service(Family);
}

export function findInterp(from: Interp, path: Value): Interp | undefined {
  return elements(path).reduce<Interp | undefined>((at, name) => at && familyOf(at).children.get(text(name)), from);
}

export function toInterp(from: Interp, path: Value = ''): Interp {
  const interp = findInterp(from, path);
  if (!interp) throw new TclError(`could not find interpreter "${text(path)}"`, ['TCL', 'LOOKUP', 'INTERP', path]);
  return interp;
}

/** The names that lead from `from` down to `to`, if it is a descendant. */
export function pathBetween(from: Interp, to: Interp): string[] | undefined {
  if (from === to) return [];
  const { parent, name } = familyOf(to);
  const above = parent && pathBetween(from, parent);
  return above && [...above, name];
}

export function refuseIfSafe(interp: Interp, message: string): void {
  if (familyOf(interp).isSafe) throw new TclError(message, 'TCL OPERATION INTERP UNSAFE');
}
