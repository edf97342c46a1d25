import type { Interp } from '../interp.js';
import { text, type Value } from '../values/value.js';
import type { Behaviour } from './command.js';
import { budget } from './driver.js';
import type { Namespace } from './namespace.js';
import type { Body } from './tier.js';
import type { Variable } from './variable.js';

// A hot routine is called without a frame, and keeps its locals in JavaScript variables. When it reaches anything that
// might inspect a frame, such as an error or a command that is not inlined, it deoptimises: it returns its state, and
// so do its frameless callers. Each call is then made again with a frame, outermost first, and resumes from that state.

/** Returns the continuation of a deoptimised call, or undefined if the call never began. */
export type Deopt = () => Body | undefined;

/** `depthLeft` is how many more calls may nest, including this one. */
export type FramelessFunction = (interp: Interp, entry: Entry, depthLeft: number, ...args: Value[]) => Value | Deopt;

export interface FramelessCode {
  readonly call: FramelessFunction;
  /** It has an `upvar 1`. */
  readonly needsCallersFrame: boolean;
  /** The number of call sites that can be linked directly to their callee. */
  readonly linkCount: number;
}

/** Arguments go on the native stack. */
const MAX_ARGS = 32;
const NO_VARIABLES: readonly Variable[] = [];

/** The entry point of a frameless call: all that it needs besides arguments. Valid until `commandEpoch` changes. */
export class Entry {
  readonly call: FramelessFunction;
  readonly needsCallersFrame: boolean;
  /** The callees' entries, linked at the first call. They are valid as long as this one is. */
  readonly links: (Entry | undefined)[];

  constructor(
    code: FramelessCode,
    readonly routine: { accepts(count: number): boolean },
    readonly namespace: Namespace,
    /** The first argument belongs to the call, as a method's name does, and is not passed on. */
    readonly skipsFirst = false,
    /** The object's variables that a method declares. */
    readonly variables = NO_VARIABLES,
    /** For a method, what `my`, `next` and `self` need to know. */
    readonly context: object | undefined = undefined,
  ) {
    this.call = code.call;
    this.needsCallersFrame = code.needsCallersFrame;
    this.links = new Array(code.linkCount);
  }

  /** Whether a command with so many arguments is a valid call. */
  accepts(count: number): boolean {
    return count <= MAX_ARGS && this.routine.accepts(this.skipsFirst ? count - 1 : count);
  }
}

/** A command that may resolve to a routine, and so be called without a frame. */
export interface Enterable extends Behaviour {
  /** `first` is its first argument, and `caller` is given if that is frameless. Has no effect that a script can see. */
  entry(interp: Interp, first: Value | undefined, caller: Entry | undefined): Entry | undefined;
}

export function isEnterable(behaviour: Behaviour | undefined): behaviour is Enterable {
  return (behaviour as Partial<Enterable> | undefined)?.entry !== undefined;
}

/** Frameless calls nest on the native stack. */
const MAX_FRAMELESS_DEPTH = 256;

/** Returns 0 when it is time to yield to the event loop, which only code with a frame can do. */
export function depthLeftIn({ calls, recursionLimit }: Interp): number {
  return budget.left > 0 ? Math.min(recursionLimit - calls, MAX_FRAMELESS_DEPTH) : 0;
}

/** Holds the continuation of a deoptimised call until its routine is called again, which must happen next. */
class PendingDeopt {
  continuation: Body | undefined = undefined;

  set(deopt: Deopt): undefined {
    this.continuation = deopt();
    return undefined;
  }

  /** For the routine that is being called. */
  takeFor(body: Value): Body | undefined {
    const { continuation } = this;
    if (continuation === undefined) return undefined;
    this.drop();
    if (text(continuation.layout?.body ?? '') !== text(body))
      throw new TypeError('a call came to mean another routine');
    return continuation;
  }

  drop(): void {
    this.continuation = undefined;
  }
}

export const pendingDeopt = new PendingDeopt();

/** The value of a call, or undefined if it has to be made with a frame. */
export function callFrameless(interp: Interp, entry: Entry, args: readonly Value[]): Value | undefined {
  if (pendingDeopt.continuation !== undefined || !entry.accepts(args.length)) return undefined;
  const result = entry.call(interp, entry, depthLeftIn(interp), ...(entry.skipsFirst ? args.slice(1) : args));
  return typeof result === 'function' ? pendingDeopt.set(result as Deopt) : result;
}
