import type { Interp } from '../interp.js';
import type { Origin } from '../runtime/activation.js';
import { tooDeep } from '../runtime/dispatch.js';
import { breathe, budget } from '../runtime/driver.js';
import { isTooDeep, needsFreshStack } from '../runtime/evaluate.js';
import { type Eval, type Result, settle } from '../runtime/fiber.js';
import type { Layout } from '../runtime/frame.js';
import type { Namespace } from '../runtime/namespace.js';
import type { Compiled } from '../runtime/tier.js';
import type { Outcome } from '../values/completion.js';
import type { Value } from '../values/value.js';
import type { Assumptions } from './execute/assumptions.js';
import { type Generated, type Program, Run, Spilled } from './execute/run.js';
import type { FramelessUnit } from './frameless-unit.js';
import type { Site } from './sites.js';
import { generate } from './translate/generate.js';
import type { Translator } from './translate/translator.js';

/** A script, a routine's body or a loop, as JavaScript. */
export class Unit implements Compiled, Program {
  readonly sites: readonly Site[];
  readonly assumptions: Assumptions;
  readonly layout: Layout | undefined;
  private sprinter: FramelessUnit | undefined = undefined;
  /** Runs that have ended without waiting. There are no more in the chain than the native stack can hold. */
  private spare: Run | undefined = undefined;
  private main: Generated | undefined = undefined;
  private detour: Generated | undefined = undefined;

  constructor(
    private readonly translator: Translator,
    makeFrameless: (framed: Unit) => FramelessUnit | undefined,
  ) {
    this.sites = translator.sites;
    this.assumptions = translator.assumptions;
    this.layout = translator.variables.layout;
    this.sprinter = makeFrameless(this);
    // Now, since it is too late to stay with the cold tier if Node refuses generated code in mid-run.
    if (!this.sprinter) this.functionFor(0);
  }

  get frameless(): FramelessUnit | undefined {
    return this.layout && this.sprinter?.pays ? this.sprinter : undefined;
  }

  functionFor(site: number): Generated {
    if (site === 0 || this.sites[site]?.isLoop) {
      this.main ??= generate(this.translator, true);
      return this.main;
    }
    this.detour ??= generate(this.translator, false);
    return this.detour;
  }

  sprint(run: Run, site: number, temporaries: readonly unknown[]): Value | Spilled | undefined {
    if (this.sprinter?.pays === false) this.sprinter = undefined;
    return this.sprinter?.sprint(run, site, temporaries);
  }

  holdsIn(interp: Interp, namespace: Namespace): boolean {
    return this.assumptions.holdIn(interp, namespace);
  }

  run(interp: Interp, origin: Origin | undefined, state?: unknown[] | Spilled): Result {
    if (--budget.left <= 0 || needsFreshStack(interp.running))
      return this.runAfterPause(new Run(interp, this).prepare(origin), state);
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

  private begin(run: Run, state: unknown[] | Spilled | undefined): Result {
    const { main } = this;
    const isPlain = main !== undefined && !this.sprinter?.hasLoop && !(state instanceof Spilled);
    return isPlain ? run.begin(main, state) : run.beginFrameless(state);
  }

  private *runAfterPause(run: Run, state: unknown[] | Spilled | undefined): Eval {
    if (isTooDeep(run.interp, run)) return tooDeep();
    // Nothing else may run until all the calls that have spilled have been made again.
    if (budget.left <= 0 && !(state instanceof Spilled)) yield* breathe();
    const rest = this.beginLater(run, state);
    return needsFreshStack(run.outer) ? ((yield rest) as Outcome) : yield* rest;
  }

  private *beginLater(run: Run, state: unknown[] | Spilled | undefined): Eval {
    return yield* settle(this.begin(run, run.goOn(state)));
  }
}
