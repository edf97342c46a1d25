import type { Interp } from '../../interp.js';
import { untraced } from '../../runtime/command.js';
import type { Result } from '../../runtime/fiber.js';
import { type Deopt, depthLeftIn, type Entry, isEnterable, pendingDeopt } from '../../runtime/frameless.js';
import { Procedure } from '../../runtime/proc.js';
import { Abrupt, type Outcome, TclError } from '../../values/completion.js';
import { asInt32 } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import type { Merger } from './merger.js';

export function toOrder(outcome: Outcome): number {
  if (typeof outcome === 'number' && (outcome | 0) === outcome) return outcome;
  if (outcome instanceof Abrupt) throw outcome instanceof TclError ? outcome.addContext('(-compare command)') : outcome;
  const order = asInt32(outcome);
  if (order !== undefined) return order;
  throw new TclError('-compare command returned non-integer result', 'TCL OPERATION LSORT COMPARISONFAILED');
}

/** The command of `lsort -command`, which is called with pair after pair. */
export class Comparer {
  private readonly args: Value[];

  constructor(
    private readonly interp: Interp,
    private readonly prefix: readonly Value[],
  ) {
    this.args = [...prefix.slice(1), '', ''];
  }

  /** The words of the latest call. */
  get words(): Value[] {
    return this.prefix.length > 0 ? [this.prefix[0] as Value, ...this.args] : this.args.slice();
  }

  /** Compares as many pairs as it can without a frame. Returns whether one is left, which must go to `call` next. */
  compareFrameless(merger: Merger, direction: number): boolean {
    const { interp } = this;
    const entry = this.entry();
    const depthLeft = depthLeftIn(interp);
    while (merger.advance()) {
      if (!entry) return true;
      const result = entry.call(interp, entry, depthLeft, merger.earlier, merger.later);
      if (typeof result === 'function') {
        pendingDeopt.set(result as Deopt);
        return true;
      }
      merger.settle(toOrder(result) * direction);
    }
    return false;
  }

  /** For a procedure, a lambda or a method that takes just the pair. */
  private entry(): Entry | undefined {
    const { interp, prefix } = this;
    const behaviour = prefix.length > 0 ? untraced(interp.frame.namespace, text(prefix[0] as Value)) : undefined;
    const entry = isEnterable(behaviour) ? behaviour.entry(interp, prefix[1], undefined) : undefined;
    return entry?.accepts(prefix.length + 1) && prefix.length === (entry.skipsFirst ? 2 : 1) ? entry : undefined;
  }

  call(left: Value, right: Value): Result {
    const { interp, args } = this;
    const name = this.prefix[0];
    args[args.length - 2] = left;
    args[args.length - 1] = right;
    if (name === undefined) return interp.invoke(left, [right]);
    const command = interp.frame.namespace.findCommand(text(name));
    // A procedure drops its arguments when it returns, so one array serves all calls. Others may keep theirs.
    return command?.behaviour instanceof Procedure
      ? interp.call(command, name, args)
      : interp.invoke(name, args.slice());
  }
}
