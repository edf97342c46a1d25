import type { Interp } from '../../interp.js';
import type { Behaviour, Command } from '../../runtime/command.js';
import { forward } from '../../runtime/dispatch.js';
import type { Prefix } from '../../runtime/ensemble.js';
import type { Eval, Result } from '../../runtime/fiber.js';
import { deleteCommand } from '../../runtime/lifetime.js';
import { commandEpoch, type Namespace, splitName } from '../../runtime/namespace.js';
import { asOutermost } from '../../runtime/proc.js';
import { TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { crossCall } from './cross-call.js';
import { familyOf, pathBetween, toInterp } from './family.js';

class Alias implements Behaviour {
  constructor(
    readonly target: Interp,
    readonly prefix: Prefix,
  ) {}

  run(interp: Interp, args: readonly Value[], name: Value): Result {
    const { target, prefix } = this;
    if (target === interp) return forward(interp, [name], prefix, args, interp.global);
    const call = (): Result => forward(target, [name], prefix, args, target.global);
    return crossCall(interp, target, target.running ? call : () => asOutermost(call));
  }

  /** Throws if this alias would lead back to itself under the name `tail` in `namespace`. */
  refuseLoop(namespace: Namespace, tail: string): void {
    const seen = new Set<Behaviour | undefined>([this]);
    for (const alias of seen) {
      if (!(alias instanceof Alias)) return;
      const { global } = alias.target;
      const next = splitName(text(alias.prefix[0]));
      if (next.tail === tail && global.descendant(next.qualifiers) === namespace) throw loop(tail);
      seen.add(global.findCommand(text(alias.prefix[0]))?.behaviour);
    }
  }
}

function loop(name: string): TclError {
  return new TclError(`cannot define or rename alias "${name}": would create a loop`, 'TCL OPERATION INTERP ALIASLOOP');
}

export function createAlias(source: Interp, name: Value, target: Interp, prefix: Prefix): Value {
  const { qualifiers, tail } = splitName(text(name));
  const namespace = qualifiers === undefined ? source.global : source.frame.namespace.ensureDescendant(qualifiers);
  const alias = new Alias(target, prefix);
  alias.refuseLoop(namespace, tail);
  const command = source.define(tail, alias, namespace);
  if (familyOf(target).isDeleted) {
    // The command that it replaced was the target interpreter's own command.
    namespace.commands.delete(tail);
    commandEpoch.value++;
    throw new TclError(`cannot define or rename alias "${tail}": interpreter deleted`);
  }
  const { aliases } = familyOf(source);
  const { inbound } = familyOf(target);
  // A renamed alias keeps its token, so a new one of the same name needs another.
  let token = text(name);
  while (aliases.has(token)) token = `::${token}`;
  aliases.set(token, command);
  inbound.add(command);
  command.beforeRename = (home, newName) => alias.refuseLoop(home, newName);
  command.onDelete = () => aliases.delete(token) && inbound.delete(command);
  return token;
}

function findAlias(source: Interp, token: Value): Alias | undefined {
  return familyOf(source).aliases.get(text(token))?.behaviour as Alias | undefined;
}

export function describeAlias(source: Interp, token: Value): Value {
  return list(findAlias(source, token)?.prefix ?? []);
}

export function* deleteAlias(source: Interp, token: Value): Eval {
  const command: Command | undefined = familyOf(source).aliases.get(text(token));
  if (!command) return new TclError(`alias "${text(token)}" not found`, ['TCL', 'LOOKUP', 'ALIAS', token]);
  yield* deleteCommand(command);
  return '';
}

export function targetOfAlias(interp: Interp, path: Value, token: Value): Value {
  const alias = findAlias(toInterp(interp, path), token);
  const shown = `alias "${text(token)}" in path "${text(path)}"`;
  if (!alias) throw new TclError(`${shown} not found`, ['TCL', 'LOOKUP', 'ALIAS', token]);
  const targetPath = pathBetween(interp, alias.target);
  if (!targetPath)
    throw new TclError(`target interpreter for ${shown} is not my descendant`, 'TCL OPERATION INTERP TARGETSHROUDED');
  return list(targetPath);
}
