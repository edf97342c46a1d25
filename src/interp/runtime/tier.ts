import type { Interp } from '../interp.js';
import { list } from '../values/list.js';
import { memoize } from '../values/memo.js';
import { text, type Value } from '../values/value.js';
import type { Origin } from './activation.js';
import type { Result } from './fiber.js';
import type { Frame, Layout } from './frame.js';
import type { FramelessCode } from './frameless.js';
import type { Namespace } from './namespace.js';

// The interface between the cold tier and the compiler, and the counters that decide when to compile.

/** Code is hot after this many runs or iterations. Tests set it to 0 or Infinity, to force one tier. */
export const tiering = { threshold: 40 };

/** A script is usually the body of a loop or a routine, which should be compiled first. */
const SCRIPT_THRESHOLD_FACTOR = 3;
/** Each recompilation multiplies the threshold by this, for code whose commands keep being redefined. */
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
export interface WholeScript {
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

/**
 * A loop over lists. Its state: each list's items, the results so far, the iteration count and the current iteration.
 */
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

export type Compilable = WholeScript | Substitution | TestLoop | ListLoop;

export interface Body {
  /** For a routine's body, the slots that its frame must have. */
  readonly layout: Layout | undefined;
  /** Runs in the current frame; a loop goes on from `state`. A Tcl error is returned, never thrown. */
  run(interp: Interp, origin: Origin | undefined, state?: unknown[]): Result;
}

export interface Compiled extends Body {
  /** A routine's frameless code, unless that deoptimises too often. */
  readonly frameless: FramelessCode | undefined;
  /** Whether the inlined commands still resolve the same way in `namespace`. `run` requires this. */
  isValidIn(interp: Interp, namespace: Namespace): boolean;
}

/** Returns undefined for code that cannot be compiled. A loop is specialised for its current `frame`. */
export type Compile = (subject: Compilable, namespace: Namespace, frame: Frame) => Compiled | undefined;

export class HotSpot {
  private compiled: Compiled | undefined = undefined;
  private runs = 0;
  private isUncompilable = false;

  constructor(
    private readonly subject: Compilable,
    private thresholdFactor = 1,
  ) {}

  /** Counts a run. Once the code is hot, returns compiled code that is valid in `namespace`. */
  countRun(interp: Interp, namespace: Namespace): Compiled | undefined {
    return this.current(interp, namespace) ?? this.compileIfHot(interp, namespace);
  }

  /** Like `countRun`, but counts only the run that triggers compilation. */
  ifHot(interp: Interp, namespace: Namespace): Compiled | undefined {
    const isHot = this.runs >= tiering.threshold * this.thresholdFactor;
    return this.current(interp, namespace) ?? (isHot ? this.compileIfHot(interp, namespace) : undefined);
  }

  private current(interp: Interp, namespace: Namespace): Compiled | undefined {
    return this.compiled?.isValidIn(interp, namespace) ? this.compiled : undefined;
  }

  /** Adds the base threshold to the run count. */
  boost(): void {
    if (!this.isUncompilable) this.runs += tiering.threshold;
  }

  private compileIfHot(interp: Interp, namespace: Namespace): Compiled | undefined {
    if (this.isUncompilable || interp.stepTraces) return undefined;
    if (++this.runs <= tiering.threshold * this.thresholdFactor) return undefined;
    this.runs = 0;
    this.thresholdFactor = Math.min(this.thresholdFactor * BACKOFF, Number.MAX_SAFE_INTEGER);
    this.compiled = interp.compile(this.subject, namespace, interp.frame);
    this.isUncompilable = !this.compiled;
    return this.compiled;
  }
}

/** An interpreter's scripts and loops, known by their text. */
export class HotSpots {
  readonly script = memoize((source) => new HotSpot({ form: 'whole', source }, SCRIPT_THRESHOLD_FACTOR));
  readonly template = memoize((source) => new HotSpot({ form: 'template', source }, SCRIPT_THRESHOLD_FACTOR));
  private readonly loops = memoize((): { spot?: HotSpot } => ({}));

  /** Counts on-stack replacements of loops. Code that contains such a loop is hot too, however seldom it has run. */
  osrCount = 0;

  /** Whether to compile a running loop before this iteration. `osrCount` is the count when the loop began. */
  isDue(iteration: number, osrCount: number): boolean {
    return iteration === tiering.threshold || (iteration === 1 && osrCount !== this.osrCount);
  }

  /** On-stack replacement: the compiled code that continues a running loop. */
  loop(interp: Interp, loop: TestLoop | ListLoop): Compiled | undefined {
    const scripts = loop.form === 'test' ? [loop.body, loop.test, loop.next ?? []].flat() : [loop.body];
    // A body that is a list is evaluated differently, and has no text to serve as the cache key.
    if (scripts.some((script) => typeof script === 'object')) return undefined;
    const variables = loop.form === 'test' ? [] : loop.names.map(list);
    const known = this.loops(text(list([loop.form, ...variables, ...scripts])));
    known.spot ??= new HotSpot(loop);
    known.spot.boost();
    this.osrCount++;
    return known.spot.countRun(interp, interp.frame.namespace);
  }
}
