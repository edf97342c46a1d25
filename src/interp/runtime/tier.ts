import type { Interp } from '../interp.js';
import { list } from '../values/list.js';
import { memoize } from '../values/memo.js';
import { text, type Value } from '../values/value.js';
import type { Origin } from './activation.js';
import type { Result } from './fiber.js';
import type { Frame, Layout } from './frame.js';
import type { FramelessCode } from './frameless.js';
import type { Namespace } from './namespace.js';

// What the cold tier knows of the compiled one.

/** Code is hot after so many runs or turns. Tests set it to 0 or to Infinity, to keep to one tier. */
export const tiering = { threshold: 40 };

/** A script is usually the body of a loop or of a routine, which should get hot first. */
const SCRIPT_PATIENCE = 3;
/** Code whose commands keep being redefined waits so many times longer before each new compilation. */
const BACKOFF = 4;

/** The locals that a routine begins with. */
export interface Signature {
  readonly layout: Layout;
  /** For each parameter but a final `args`, its default value if it has one. */
  readonly defaults: readonly (Value | undefined)[];
  readonly takesRest: boolean;
  /** The names of an `Entry`'s variables. */
  readonly declared: readonly string[];
}

/** A script, or with a `signature` the body of a routine. */
export interface Whole {
  readonly form: 'whole';
  readonly source: Value;
  readonly signature?: Signature;
}

/** A `while`, or a `for` after its start. */
export interface TestLoop {
  readonly form: 'test';
  readonly test: Value;
  readonly next: Value | undefined;
  readonly body: Value;
}

/** A loop over lists. Its state is the items of each list, the results so far, the number of turns and the turn. */
export interface ListLoop {
  readonly form: 'foreach' | 'lmap' | 'dict for';
  /** The variables that each list supplies. */
  readonly names: readonly (readonly Value[])[];
  readonly body: Value;
}

/** The text of a `subst` with no options. */
interface Substitution {
  readonly form: 'template';
  readonly source: string;
}

export type Subject = Whole | Substitution | TestLoop | ListLoop;

export interface Body {
  /** For a routine's body, the slots that its frame must have. */
  readonly layout: Layout | undefined;
  /** Runs in the current frame; a loop goes on from `state`. A Tcl error is returned, never thrown. */
  run(interp: Interp, origin: Origin | undefined, state?: unknown[]): Result;
}

export interface Compiled extends Body {
  /** A routine's body for calls with no frame, as long as that pays. */
  readonly frameless: FramelessCode | undefined;
  /** Whether the commands that it has inlined are what their names mean in `namespace`. It must be so for `run`. */
  holdsIn(interp: Interp, namespace: Namespace): boolean;
}

/** Gives undefined for code that has to stay with the cold tier. A loop is compiled to suit the `frame` that it is in. */
export type Compile = (subject: Subject, namespace: Namespace, frame: Frame) => Compiled | undefined;

export class HotSpot {
  private compiled: Compiled | undefined = undefined;
  private runs = 0;
  private isHopeless = false;

  constructor(
    private readonly subject: Subject,
    private patience = 1,
  ) {}

  /** Counts a run. Once there have been enough, gives code that holds in `namespace`. */
  heat(interp: Interp, namespace: Namespace): Compiled | undefined {
    return this.current(interp, namespace) ?? this.warm(interp, namespace);
  }

  /** The same, but it counts no run unless that is the one that compiles. */
  ifHot(interp: Interp, namespace: Namespace): Compiled | undefined {
    const isRipe = this.runs >= tiering.threshold * this.patience;
    return this.current(interp, namespace) ?? (isRipe ? this.warm(interp, namespace) : undefined);
  }

  private current(interp: Interp, namespace: Namespace): Compiled | undefined {
    return this.compiled?.holdsIn(interp, namespace) ? this.compiled : undefined;
  }

  /** Counts as many runs as make code hot for the first time. */
  hasten(): void {
    if (!this.isHopeless) this.runs += tiering.threshold;
  }

  private warm(interp: Interp, namespace: Namespace): Compiled | undefined {
    if (this.isHopeless || interp.stepTraces) return undefined;
    if (++this.runs <= tiering.threshold * this.patience) return undefined;
    this.runs = 0;
    this.patience = Math.min(this.patience * BACKOFF, Number.MAX_SAFE_INTEGER);
    this.compiled = interp.compile(this.subject, namespace, interp.frame);
    this.isHopeless = !this.compiled;
    return this.compiled;
  }
}

/** An interpreter's scripts and loops, known by their text. */
export class HotSpots {
  readonly script = memoize((source) => new HotSpot({ form: 'whole', source }, SCRIPT_PATIENCE));
  readonly template = memoize((source) => new HotSpot({ form: 'template', source }, SCRIPT_PATIENCE));
  private readonly loops = memoize((): { spot?: HotSpot } => ({}));

  /** How many loops have been taken over. What runs such a loop is hot too, however seldom it has run itself. */
  takeovers = 0;

  /** Whether a loop that began after so many `takeovers` should be compiled before this turn. */
  isDue(turn: number, takeovers: number): boolean {
    return turn === tiering.threshold || (turn === 1 && takeovers !== this.takeovers);
  }

  /** The code that can take over a loop that is due. */
  loop(interp: Interp, loop: TestLoop | ListLoop): Compiled | undefined {
    const scripts = loop.form === 'test' ? [loop.body, loop.test, loop.next ?? []].flat() : [loop.body];
    // A list runs in a way of its own, and has no text to be known by.
    if (scripts.some((script) => typeof script === 'object')) return undefined;
    const variables = loop.form === 'test' ? [] : loop.names.map(list);
    const known = this.loops(text(list([loop.form, ...variables, ...scripts])));
    known.spot ??= new HotSpot(loop);
    known.spot.hasten();
    this.takeovers++;
    return known.spot.heat(interp, interp.frame.namespace);
  }
}
