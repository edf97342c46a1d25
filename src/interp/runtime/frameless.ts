import type { Interp } from '../interp.js';
import { text, type Value } from '../values/value.js';
import type { Behaviour } from './command.js';
import { budget } from './driver.js';
import type { Namespace } from './namespace.js';
import type { Body } from './tier.js';
import type { Variable } from './variable.js';

// A hot routine is called with no frame, and keeps its locals in JavaScript's. When it comes to anything that might look
// at a frame, such as an error or a command that is not inlined, it spills: it returns its state, and so do its frameless
// callers. Each call is then made again in the ordinary way, outermost first, and its body goes on from that state.

/** Gives the rest of a call that has spilled, or undefined if it never began. */
export type Spill = () => Body | undefined;

/** `room` is how many calls may yet be nested, this one among them. */
export type FramelessFunction = (interp: Interp, entry: Entry, room: number, ...args: Value[]) => Value | Spill;

export interface FramelessCode {
  readonly call: FramelessFunction;
  /** It has an `upvar 1`. */
  readonly needsCallersFrame: boolean;
  /** How many of its calls are always to the same routine. */
  readonly linkCount: number;
}

/** They go on the native stack. */
const MAX_ARGS = 32;
const NO_VARIABLES: readonly Variable[] = [];

/** All that a frameless call needs besides its arguments. It holds until `commandEpoch` changes. */
export class Entry {
  readonly call: FramelessFunction;
  readonly needsCallersFrame: boolean;
  /** The entries of the routines that it calls, once it has called them. They hold as long as this one does. */
  readonly links: (Entry | undefined)[];

  constructor(
    code: FramelessCode,
    readonly routine: { accepts(count: number): boolean },
    readonly namespace: Namespace,
    /** The first argument belongs to the call, as a method's name does, and is not passed on. */
    readonly skipsFirst = false,
    /** Those that a method shares with its object. */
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

/** A command that may come down to the call of a routine. */
export interface Enterable extends Behaviour {
  /** `first` is its first argument, and `caller` is given if that is frameless. Has no effect that a script can see. */
  entry(interp: Interp, first: Value | undefined, caller: Entry | undefined): Entry | undefined;
}

export function isEnterable(behaviour: Behaviour | undefined): behaviour is Enterable {
  return (behaviour as Partial<Enterable> | undefined)?.entry !== undefined;
}

/** Frameless calls nest on the native stack. */
const MAX_ROOM = 256;

/** There is none while a breath is due, since only code with a frame can take it. */
export function roomIn({ calls, recursionLimit }: Interp): number {
  return budget.left > 0 ? Math.min(recursionLimit - calls, MAX_ROOM) : 0;
}

/** Passes the rest of a call that has spilled to the routine, which must be called next. */
class Handover {
  rest: Body | undefined = undefined;

  give(spill: Spill): undefined {
    this.rest = spill();
    return undefined;
  }

  /** For the routine that is being called. */
  takeFor(body: Value): Body | undefined {
    const { rest } = this;
    if (rest === undefined) return undefined;
    this.drop();
    if (text(rest.layout?.body ?? '') !== text(body)) throw new TypeError('a call came to mean another routine');
    return rest;
  }

  drop(): void {
    this.rest = undefined;
  }
}

export const handover = new Handover();

/** The value of a call, or undefined if it has to be made with a frame. */
export function callFrameless(interp: Interp, entry: Entry, args: readonly Value[]): Value | undefined {
  if (handover.rest !== undefined || !entry.accepts(args.length)) return undefined;
  const result = entry.call(interp, entry, roomIn(interp), ...(entry.skipsFirst ? args.slice(1) : args));
  return typeof result === 'function' ? handover.give(result as Spill) : result;
}
