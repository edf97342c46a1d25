import type { BodyKind } from '../builtins/language/body.js';
import type { PrecedingBodies } from '../runtime/activation.js';
import type { CommandNode } from '../syntax/tree.js';
import type { Value } from '../values/value.js';

// Maps compiled code back to its Tcl source. It is read only for an error or for `info frame`.

/** A place that the code can jump to, or be entered at when a command ends abruptly. */
export interface Label {
  readonly name: string;
  readonly site: number;
}

/** Where the outcomes that end a script early go. */
export interface Exits {
  readonly onBreak?: Label;
  readonly onContinue?: Label;
  /** Takes them all, as `catch` does. */
  readonly onAny?: Label;
}

/** A script or an expression for which the cold tier would make an `Activation`. */
export interface Scope extends Exits {
  readonly source: Value;
  /** `whole` is the script or the routine's body that was compiled. */
  readonly kind: BodyKind | 'expression' | 'whole';
  readonly preceding?: PrecedingBodies;
  /** The command that it is an argument of. */
  readonly owner: Position | undefined;
}

export interface Position {
  readonly scope: Scope;
  /** Undefined in an expression, outside its brackets. */
  readonly command: CommandNode | undefined;
  /** The command in whose brackets this one stands. */
  readonly enclosing: Position | undefined;
}

/** A place where the code can stop. */
export interface Site {
  /** Undefined outside the scripts of a loop that was compiled on its own, for on-stack replacement. */
  readonly position: Position | undefined;
  /** The temporary that receives the outcome on resuming. Those below it have been saved. */
  readonly target: number;
  /** It is at the head of a loop. */
  readonly isLoop?: boolean;
}
