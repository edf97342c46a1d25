import { unitsWithin } from './characters.js';
import type { Value } from './value.js';

export const Code = { ok: 0, error: 1, return: 2, break: 3, continue: 4 } as const;

/**
 * How a command ends when it does not simply give a value. Evaluation returns these, because a JavaScript throw costs
 * microseconds. A command may return one or throw it.
 */
export class Abrupt {
  constructor(
    readonly code: number,
    readonly value: Value,
    /** The user's own options to `return`, as alternating names and values. */
    readonly options?: readonly Value[],
  ) {}
}

export type Outcome = Value | Abrupt;

export const BREAK = new Abrupt(Code.break, '');
export const CONTINUE = new Abrupt(Code.continue, '');

/** Leaves `levels` procedures, the last of which ends with `outcome`. */
export class Return extends Abrupt {
  constructor(
    readonly outcome: Outcome,
    readonly levels = 1,
    options?: readonly Value[],
  ) {
    super(Code.return, outcome instanceof Abrupt ? outcome.value : outcome, options);
  }

  /** What is left of this return once it has left one procedure. */
  unwind(): Outcome {
    return this.levels > 1 ? new Return(this.outcome, this.levels - 1, this.options) : this.outcome;
  }
}

export class TclError extends Abrupt {
  /** The `errorInfo` so far; undefined until the first command is logged in it. */
  info: string | undefined = undefined;
  /** The failing line of the script that the error left last. */
  line = 1;
  /** `line` does not refer to the current script, as when it came with a given `info`. */
  isLineGiven = false;
  /** Tcl's ERR_ALREADY_LOGGED: the enclosing command is left out of `info`, because something inside it was logged. */
  isLogged = false;
  /** The `-errorstack` so far. */
  stack: Value[] | undefined = undefined;
  /** Each command in `info` adds an entry to `stack`. This many are still to be added, all for the current frame. */
  pendingStackEntries = 0;
  /** For an error in a handler of `try`, the options of what was being handled. */
  during: Value | undefined = undefined;
  /** The script has raised it itself, with `error` or `throw`. */
  isRaised = false;
  /** It has passed through a `try`, which shows in the order of its options. */
  isRethrown = false;

  constructor(
    message: Value,
    /** A list, or its words. */
    public errorCode: Value | readonly Value[] = 'NONE',
    options?: readonly Value[],
  ) {
    super(Code.error, message, options);
  }

  get message(): string {
    return this.value.toString();
  }

  /**
   * Marks an error that tclsh finds at compile time. Its trace has then begun, so the command is "invoked from within".
   */
  atCompileTime(): this {
    this.info = this.message;
    return this;
  }

  /** Adds a line such as `(procedure "f" line 3)` to the trace. */
  addContext(context: string): this {
    this.info = `${this.info ?? this.message}\n    ${context}`;
    this.isLogged = false;
    return this;
  }
}

/** Ends evaluation without being a Tcl error: no `catch` stops it. */
export class Unwinding extends Error {}

export class Interrupted extends Unwinding {
  constructor() {
    super('interrupted');
  }
}

export class Exit extends Unwinding {
  constructor(readonly status: number) {
    super(`exit ${status}`);
  }
}

/** The value of an outcome; anything else is thrown. */
export function unwrap(outcome: Outcome): Value {
  if (outcome instanceof Abrupt) throw outcome;
  return outcome;
}

/** Cuts text that is quoted in a message or a trace to `limit` bytes. */
export function shorten(quoted: string, limit: number): string {
  const end = unitsWithin(quoted, limit);
  return end < quoted.length ? `${quoted.slice(0, end)}...` : quoted;
}
