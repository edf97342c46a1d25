import type { Interp } from '../../interp.js';
import type { Behaviour } from '../../runtime/command.js';
import { isValue } from '../../runtime/fiber.js';
import { Frame, Layout } from '../../runtime/frame.js';
import type { Variable } from '../../runtime/variable.js';
import { persistent } from '../../values/dict.js';
import type { Value } from '../../values/value.js';

/** Undefined if the builtin fails or has to wait. It is then called again in the ordinary way. */
export function callPure(interp: Interp, builtin: Behaviour, args: readonly Value[]): Value | undefined {
  try {
    const result = builtin.run(interp, args, '');
    // It may have returned a borrowed argument, which could be transient.
    return isValue(result) ? persistent(result) : undefined;
  } catch {
    return undefined;
  }
}

/** Runs a builtin such as `scan` in a scratch frame, from which frameless code takes the variables that it sets. */
export class Outputs {
  result: Value | undefined = undefined;
  private frame: Frame | undefined = undefined;

  constructor(
    private readonly builtin: Behaviour,
    private readonly names: readonly string[],
  ) {}

  /** A variable for each name, or undefined as with `callPure`. */
  call(interp: Interp, args: readonly Value[]): readonly Variable[] | undefined {
    const outer = interp.frame;
    this.frame ??= new Frame(interp.global, interp.globalFrame, '', [], new Layout(this.names, 0, ''));
    const { slots } = this.frame;
    for (const variable of slots) variable.value = undefined;
    interp.frame = this.frame;
    try {
      this.result = callPure(interp, this.builtin, args);
    } finally {
      interp.frame = outer;
    }
    return this.result === undefined ? undefined : slots;
  }
}
