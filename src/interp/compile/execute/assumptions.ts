import type { Interp } from '../../interp.js';
import type { Behaviour } from '../../runtime/command.js';
import { commandEpoch, type Namespace } from '../../runtime/namespace.js';
import { resolveCallee } from '../callee.js';

interface Assumption {
  readonly name: string;
  readonly subcommand: string | undefined;
  readonly behaviour: Behaviour;
}

/** The command bindings that inlined code depends on. */
export class Assumptions {
  private readonly all: Assumption[] = [];
  /** The namespace and epoch for which they were last checked. */
  private resolutionKey: object | undefined = undefined;
  private epoch = -1;

  add(name: string, subcommand: string | undefined, behaviour: Behaviour): void {
    if (!this.all.some((each) => each.name === name && each.subcommand === subcommand))
      this.all.push({ name, subcommand, behaviour });
  }

  areValidIn(interp: Interp, namespace: Namespace): boolean {
    return (
      (this.epoch === commandEpoch.value &&
        (this.resolutionKey === namespace || this.resolutionKey === namespace.resolutionKey)) ||
      this.check(interp, namespace)
    );
  }

  private check(interp: Interp, namespace: Namespace): boolean {
    if (interp.stepTraces) return false;
    for (const { name, subcommand, behaviour } of this.all)
      if (resolveCallee(namespace, name, subcommand)?.behaviour !== behaviour) return false;
    this.resolutionKey = namespace.resolutionKey;
    this.epoch = commandEpoch.value;
    return true;
  }
}
