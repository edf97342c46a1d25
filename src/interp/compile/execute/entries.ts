import type { Interp } from '../../interp.js';
import { type Entry, isEnterable } from '../../runtime/frameless.js';
import { commandEpoch, type Namespace } from '../../runtime/namespace.js';
import { Procedure } from '../../runtime/proc.js';
import { text, type Value } from '../../values/value.js';
import { resolveCallee, untraced } from '../callee.js';

// How compiled code finds the routines that it can call with no frame. `caller` is given if it is frameless itself.

export class ProcedureSite {
  private known: Entry | undefined = undefined;
  private epoch = -1;
  private kin: object | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly subcommand: string | undefined,
    private readonly argCount: number,
  ) {}

  entry(interp: Interp, namespace: Namespace, caller: Entry | undefined): Entry | undefined {
    if (this.epoch !== commandEpoch.value || this.kin !== namespace) this.resolve(interp, namespace, caller);
    return this.known;
  }

  private resolve(interp: Interp, namespace: Namespace, caller: Entry | undefined): void {
    if (this.epoch === commandEpoch.value && this.kin === namespace.kin) return;
    const behaviour = resolveCallee(namespace, this.name, this.subcommand)?.behaviour;
    const entry = behaviour instanceof Procedure ? behaviour.entry(interp, undefined, caller) : undefined;
    this.known = entry?.accepts(this.argCount) ? entry : undefined;
    this.epoch = commandEpoch.value;
    this.kin = namespace.kin;
  }
}

export function findEntry(
  interp: Interp,
  namespace: Namespace,
  caller: Entry | undefined,
  name: Value,
  argCount: number,
  first: Value | undefined,
): Entry | undefined {
  const behaviour = argCount < 0 ? undefined : untraced(namespace, text(name));
  const entry = isEnterable(behaviour) ? behaviour.entry(interp, first, caller) : undefined;
  return entry?.accepts(argCount) ? entry : undefined;
}
