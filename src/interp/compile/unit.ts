import type { Interp } from '../interp.js';
import type { Origin } from '../runtime/activation.js';
import { tooDeep } from '../runtime/dispatch.js';
import { budget, yieldToEventLoop } from '../runtime/driver.js';
import { isTooDeep, needsFreshStack } from '../runtime/evaluate.js';
import { type Eval, type Result, settle } from '../runtime/fiber.js';
import type { Layout } from '../runtime/frame.js';
import type { Namespace } from '../runtime/namespace.js';
import type { Compiled } from '../runtime/tier.js';
import type { Outcome } from '../values/completion.js';
import type { Value } from '../values/value.js';
import type { Assumptions } from './execute/assumptions.js';
import { DeoptState, type Generated, type Program, Run } from './execute/run.js';
import type { FramelessUnit } from './frameless-unit.js';
import type { Site } from './sites.js';
import { generate } from './translate/generate.js';
import type { Translator } from './translate/translator.js';

/** A script, a routine's body or a loop, as JavaScript. */
export class Unit implements Compiled, Program {
  readonly sites: readonly Site[];
  readonly assumptions: Assumptions;
  readonly layout: Layout | undefined;
  private framelessUnit: FramelessUnit | undefined = undefined;
  /** A free list of runs that never waited. The native stack's depth bounds its length. */
  private spare: Run | undefined = undefined;
  private main: Generated | undefined = undefined;
  private resumeFunction: Generated | undefined = undefined;

  constructor(
    private readonly translator: Translator,
    makeFrameless: (framed: Unit) => FramelessUnit | undefined,
  ) {
    this.sites = translator.sites;
    this.assumptions = translator.assumptions;
    this.layout = translator.variables.layout;
    this.framelessUnit = makeFrameless(this);
    // Generate now: if Node refuses generated code in mid-run, it is too late to fall back to the cold tier.
    if (!this.framelessUnit) this.functionFor(0);
  }

  get frameless(): FramelessUnit | undefined {
    return this.layout && this.framelessUnit?.isProfitable ? this.framelessUnit : undefined;
  }

  functionFor(site: number): Generated {
    if (site === 0 || this.sites[site]?.isLoop) {
      this.main ??= generate(this.translator, true);
      return this.main;
    }
    this.resumeFunction ??= generate(this.translator, false);
    return this.resumeFunction;
  }

  enterOsr(run: Run, site: number, temporaries: readonly unknown[]): Value | DeoptState | undefined {
    if (this.framelessUnit?.isProfitable === false) this.framelessUnit = undefined;
    return this.framelessUnit?.enterOsr(run, site, temporaries);
  }

  isValidIn(interp: Interp, namespace: Namespace): boolean {
    return this.assumptions.areValidIn(interp, namespace);
  }

  run(interp: Interp, origin: Origin | undefined, state?: unknown[] | DeoptState): Result {
    if (--budget.left <= 0 || needsFreshStack(interp.running))
      return this.runDeferred(new Run(interp, this).prepare(origin), state);
    const run = this.spare ?? new Run(interp, this);
    this.spare = run.nextSpare;
    run.prepare(origin);
    const result = this.begin(run, state);
    if (!run.isWaiting) {
      run.clear();
      run.nextSpare = this.spare;
      this.spare = run;
    }
    return result;
  }

  private begin(run: Run, state: unknown[] | DeoptState | undefined): Result {
    const { main } = this;
    const isPlain = main !== undefined && !this.framelessUnit?.hasLoop && !(state instanceof DeoptState);
    return isPlain ? run.begin(main, state) : run.beginFrameless(state);
  }

  private *runDeferred(run: Run, state: unknown[] | DeoptState | undefined): Eval {
    if (isTooDeep(run.interp, run)) return tooDeep();
    // Nothing else may run until all deoptimised calls have been made again.
    if (budget.left <= 0 && !(state instanceof DeoptState)) yield* yieldToEventLoop();
    const rest = this.beginLater(run, state);
    return needsFreshStack(run.outer) ? ((yield rest) as Outcome) : yield* rest;
  }

  private *beginLater(run: Run, state: unknown[] | DeoptState | undefined): Eval {
    return yield* settle(this.begin(run, run.revalidate(state)));
  }
}
