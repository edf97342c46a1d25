import type { Interp } from '../../interp.js';
import { type Behaviour, untraced } from '../../runtime/command.js';
import { type Entry, isEnterable } from '../../runtime/frameless.js';
import type { Namespace } from '../../runtime/namespace.js';
import { Procedure } from '../../runtime/proc.js';
import { text, type Value } from '../../values/value.js';
import { CalleeCache, resolveCallee } from '../callee.js';

// How compiled code finds the routines that it can call with no frame. `caller` is given if it is frameless itself.

/** For code with a frame, and a name that is literal. */
export class ProcedureSite extends CalleeCache {
  constructor(
    name: string,
    subcommand: string | undefined,
    private readonly argCount: number,
  ) {
    super(name, subcommand);
  }

  entry(interp: Interp, namespace: Namespace): Entry | undefined {
    const behaviour = this.calleeIn(interp, namespace)?.behaviour;
    return behaviour instanceof Procedure && behaviour.routine.accepts(this.argCount)
      ? behaviour.entry(interp)
      : undefined;
  }
}

/** For frameless code, and a name that is literal. */
export class LinkSite {
  constructor(
    private readonly link: number,
    private readonly name: string,
    private readonly subcommand: string | undefined,
    private readonly argCount: number,
    private readonly isFirstFixed: boolean,
  ) {}

  entry(interp: Interp, caller: Entry, first: Value | undefined): Entry | undefined {
    const { name } = this;
    const { namespace } = caller;
    // An assumption about `my` would make each new object invalidate all compiled code.
    const behaviour =
      name === 'my' ? untraced(namespace, name) : resolveCallee(namespace, name, this.subcommand)?.behaviour;
    const entry = entryOf(behaviour, interp, caller, this.argCount, first);
    if (!entry) return undefined;
    const isSameMethod = entry.context !== undefined && (this.isFirstFixed || !entry.skipsFirst);
    const isOwnMethod = isSameMethod && entry.namespace === namespace;
    const isAlwaysSame = name === 'my' ? isOwnMethod : isSameMethod || behaviour instanceof Procedure;
    if (isAlwaysSame) caller.links[this.link] = entry;
    return entry;
  }
}

function entryOf(
  behaviour: Behaviour | undefined,
  interp: Interp,
  caller: Entry | undefined,
  argCount: number,
  first: Value | undefined,
): Entry | undefined {
  const entry = isEnterable(behaviour) ? behaviour.entry(interp, first, caller) : undefined;
  return entry?.accepts(argCount) && !(caller && entry.needsCallersFrame) ? entry : undefined;
}

/** For any call. */
export function findEntry(
  interp: Interp,
  namespace: Namespace,
  caller: Entry | undefined,
  name: Value,
  argCount: number,
  first: Value | undefined,
): Entry | undefined {
  return argCount < 0 ? undefined : entryOf(untraced(namespace, text(name)), interp, caller, argCount, first);
}
