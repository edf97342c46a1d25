import type { Interp } from '../interp.js';
import { type Behaviour, untraced } from '../runtime/command.js';
import { Ensemble } from '../runtime/ensemble.js';
import { commandEpoch, type Namespace, relyOnName } from '../runtime/namespace.js';
import type { Value } from '../values/value.js';

/** The behaviour that a call comes down to, and the name that it is called by. */
export interface Callee {
  readonly behaviour: Behaviour;
  readonly name: Value;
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

/** Remembers what a name that is written out comes down to. */
export class CalleeCache {
  private callee: Callee | undefined = undefined;
  /** When and where that was found. */
  private epoch = -1;
  private kin: object | undefined = undefined;

  constructor(
    protected readonly name: string,
    /** Taken out of the arguments, when the command was an ensemble at the time of compiling. */
    protected readonly subcommand: string | undefined,
  ) {}

  /** Undefined if the call takes the long way. */
  protected calleeIn(interp: Interp, namespace: Namespace): Callee | undefined {
    if (this.epoch !== commandEpoch.value || (this.kin !== namespace && this.kin !== namespace.kin))
      this.resolve(interp, namespace);
    return this.callee;
  }

  private resolve(interp: Interp, namespace: Namespace): void {
    this.callee = interp.stepTraces ? undefined : resolveCallee(namespace, this.name, this.subcommand);
    this.epoch = commandEpoch.value;
    this.kin = namespace.kin;
  }
}
