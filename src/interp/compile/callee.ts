import type { Interp } from '../interp.js';
import { type Behaviour, untraced } from '../runtime/command.js';
import { Ensemble } from '../runtime/ensemble.js';
import { commandEpoch, type Namespace, relyOnName } from '../runtime/namespace.js';
import type { Value } from '../values/value.js';

/** The behaviour that a call resolves to, and the name that it is called by. */
export interface Callee {
  readonly behaviour: Behaviour;
  readonly name: Value;
}

/**
 * Resolves `name`, or a subcommand of it, in `namespace`. Valid until `commandEpoch.value` changes. Undefined if the
 * call needs full dispatch: the command is missing or traced, or the ensemble does more than select a command.
 */
export function resolveCallee(namespace: Namespace, name: string, subcommand?: string): Callee | undefined {
  relyOnName(name);
  const behaviour = untraced(namespace, name);
  if (subcommand === undefined) return behaviour && { behaviour, name };
  if (!(behaviour instanceof Ensemble)) return undefined;
  const target = behaviour.plainTarget(subcommand);
  return target === undefined ? undefined : resolveCallee(behaviour.namespace, target);
}

/** An inline cache for a literal command name. */
export class CalleeCache {
  private callee: Callee | undefined = undefined;
  /** The epoch and namespace for which it is valid. */
  private epoch = -1;
  private resolutionKey: object | undefined = undefined;

  constructor(
    protected readonly name: string,
    /** Removed from the arguments, if the command was an ensemble at compile time. */
    protected readonly subcommand: string | undefined,
  ) {}

  /** Undefined if the call needs full dispatch. */
  protected calleeIn(interp: Interp, namespace: Namespace): Callee | undefined {
    if (
      this.epoch !== commandEpoch.value ||
      (this.resolutionKey !== namespace && this.resolutionKey !== namespace.resolutionKey)
    )
      this.resolve(interp, namespace);
    return this.callee;
  }

  private resolve(interp: Interp, namespace: Namespace): void {
    this.callee = interp.stepTraces ? undefined : resolveCallee(namespace, this.name, this.subcommand);
    this.epoch = commandEpoch.value;
    this.resolutionKey = namespace.resolutionKey;
  }
}
