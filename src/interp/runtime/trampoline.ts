import type { Interp } from '../interp.js';
import { Abrupt, Code } from '../values/completion.js';
import type { Value } from '../values/value.js';
import type { TailCall } from './frame.js';

// A trampoline, which runs a chain of tail calls in constant space. The identity of its argument array identifies a
// call.

/** Returns a tail call to the caller's trampoline, which makes the call. */
export class TrampolinedCall extends Abrupt {
  constructor(readonly call: TailCall) {
    super(Code.ok, '');
  }
}

const trampolined = new WeakMap<readonly Value[], Interp>();
let latest: readonly Value[] | undefined;

/** Marks the next call with `args` as made by a trampoline. No other call may use that array. */
export function allowTrampoline(interp: Interp, args: readonly Value[]): void {
  trampolined.set(args, interp);
  latest = args;
}

export function hasTrampoline(interp: Interp, args: readonly Value[]): boolean {
  return trampolined.get(args) === interp;
}

/** For a command that delegates its call with `args` to one with `inner`: lets that use the same trampoline. */
export function forwardTrampoline(interp: Interp, args: readonly Value[], inner: readonly Value[]): void {
  if (args === latest) allowTrampoline(interp, inner);
}
