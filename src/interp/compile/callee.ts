import { type Behaviour, Imported } from '../runtime/command.js';
import { Ensemble } from '../runtime/ensemble.js';
import { type Namespace, relyOnName } from '../runtime/namespace.js';
import type { Value } from '../values/value.js';

/** The behaviour that a call comes down to, and the name that it is called by. */
export interface Callee {
  readonly behaviour: Behaviour;
  readonly name: Value;
}

/** What `name` means in `namespace`, unless it is missing or traced. */
export function untraced(namespace: Namespace, name: string): Behaviour | undefined {
  let command = namespace.findCommand(name);
  while (command?.behaviour instanceof Imported && !command.traces) command = command.behaviour.source;
  return command?.traces ? undefined : command?.behaviour;
}

/**
 * What `name`, or that subcommand of it, means in `namespace` until `commandEpoch.value` changes. Undefined if the call has
 * to take the long way: the command is missing or traced, or the ensemble has more to do than pick a command.
 */
export function resolveCallee(namespace: Namespace, name: string, subcommand?: string): Callee | undefined {
  relyOnName(name);
  const behaviour = untraced(namespace, name);
  if (subcommand === undefined) return behaviour && { behaviour, name };
  if (!(behaviour instanceof Ensemble)) return undefined;
  const target = behaviour.plainTarget(subcommand);
  return target === undefined ? undefined : resolveCallee(behaviour.namespace, target);
}
