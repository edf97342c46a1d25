import type { Interp } from '../interp.js';
import { type Eval, isEval, type Result } from '../runtime/fiber.js';
import type { Enterable, Entry } from '../runtime/frameless.js';
import { commandEpoch } from '../runtime/namespace.js';
import { TclError } from '../values/completion.js';
import { text, type Value } from '../values/value.js';
import { buildChain, cachedChain, knownChains } from './chains.js';
import { Call, type ChainPosition, type OoObject, type Step } from './model.js';

function* leaveAfter(evaluation: Eval, leave: () => void): Eval {
  try {
    return yield* evaluation;
  } finally {
    leave();
  }
}

/** `try` and `finally` for a result of either kind, which stays plain if it is. */
export function finishing(start: () => Result, leave: () => void): Result {
  let result: Result;
  try {
    result = start();
  } catch (thrown) {
    leave();
    throw thrown;
  }
  if (isEval(result)) return leaveAfter(result, leave);
  leave();
  return result;
}

export function runStep(interp: Interp, call: Call): Result {
  const { object, chain } = call;
  const { method, filterOf } = chain.steps[call.position] as Step;
  const { implementation } = method;
  const isFiltering = filterOf !== undefined || chain.isInFilter;
  if (isFiltering === object.isFiltering) return implementation.invoke(interp, call);
  object.isFiltering = isFiltering;
  return finishing(
    () => implementation.invoke(interp, call),
    () => {
      object.isFiltering = !isFiltering;
    },
  );
}

/** Goes on to the step at `position` of the chain that `call` is in. */
export function runLater(
  interp: Interp,
  { object, chain }: Call,
  position: number,
  name: Value,
  args: readonly Value[],
  skipped: number,
): Result {
  let at = position;
  // A script has no namespace to run in once its object is gone.
  while (object.isGone && chain.steps[at]?.method.implementation.type === 'method') at++;
  if (at < chain.steps.length) return runStep(interp, new Call(object, chain, at, name, args, skipped));
  const kind = chain.kind === 'unknown' ? 'method' : chain.kind;
  return new TclError(`no next ${kind} implementation`, 'TCL OO NOTHING_NEXT');
}

/** As in `Enterable`. Filtered calls need a frame. */
export function entryAt(interp: Interp, chainPosition: ChainPosition, skipsFirst: boolean): Entry | undefined {
  const { object, chain, position } = chainPosition;
  const step = chain.steps[position];
  if (!step || step.filterOf !== undefined || chain.isInFilter || object.isFiltering || object.isDeleted)
    return undefined;
  return step.method.implementation.entry?.(interp, chainPosition, skipsFirst);
}

/** An object's own command, or its `my`. */
export class ObjectCommand implements Enterable {
  /** By the method's name, as of `epoch`. */
  private entries: Map<Value | undefined, Entry> | undefined = undefined;
  private epoch = -1;

  constructor(
    readonly object: OoObject,
    readonly isPublic: boolean,
  ) {}

  entry(interp: Interp, method: Value | undefined): Entry | undefined {
    const known = this.epoch === commandEpoch.value && !this.object.isDeleted ? this.entries?.get(method) : undefined;
    return known ?? (typeof method === 'string' ? this.newEntry(interp, method) : undefined);
  }

  private newEntry(interp: Interp, method: string): Entry | undefined {
    const { object } = this;
    const chain = knownChains(object, this.isPublic).get(method);
    const entry = chain && entryAt(interp, { object, chain, position: 0 }, true);
    if (!entry) return undefined;
    if (!this.entries || this.epoch !== commandEpoch.value) this.entries = new Map();
    this.epoch = commandEpoch.value;
    this.entries.set(method, entry);
    return entry;
  }

  run(interp: Interp, args: readonly Value[], name: Value): Result {
    const { object, isPublic } = this;
    const method = args.length > 0 ? text(args[0] as Value) : undefined;
    const chain =
      method === undefined || object.isFiltering
        ? buildChain(object, method, isPublic, object.isFiltering)
        : cachedChain(object, method, isPublic);
    if (chain) return runStep(interp, new Call(object, chain, 0, name, args, chain.kind === 'method' ? 1 : 0));
    const message = `impossible to invoke method "${method ?? ''}": no defined method or unknown method`;
    return new TclError(message, ['TCL', 'LOOKUP', 'METHOD', method ?? '']);
  }
}

/** Calls a method as `my` does. */
export function callMethod(interp: Interp, object: OoObject, args: readonly Value[]): Result {
  return new ObjectCommand(object, false).run(interp, args, 'my');
}
