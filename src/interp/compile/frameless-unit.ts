import type { Interp } from '../interp.js';
import type { Origin } from '../runtime/activation.js';
import { budget, framelessTicks } from '../runtime/driver.js';
import type { Result } from '../runtime/fiber.js';
import type { Frame, Layout } from '../runtime/frame.js';
import { depthLeftIn, Entry, type FramelessCode, type FramelessFunction, pendingDeopt } from '../runtime/frameless.js';
import { commandEpoch } from '../runtime/namespace.js';
import type { Body, Signature } from '../runtime/tier.js';
import { persistent } from '../values/dict.js';
import type { Value } from '../values/value.js';
import { canMoveLocals, loadLocals, storeLocals } from './execute/locals.js';
import { DeoptState, type Run } from './execute/run.js';
import { FramelessGenerator, NOT_BEGUN, type OsrFunction } from './translate/frameless.js';
import type { Translator } from './translate/translator.js';
import type { Plan } from './translate/variables.js';

/** The site at which a loop compiled on its own exits normally, with its result in the first temporary. */
export const END = -1;

/** A deoptimisation costs about as much as this many frameless iterations save. */
const DEOPT_COST = 200;
/** Allows for the deoptimisations that happen until the callees are hot too. */
const MAX_PENALTY = 300 * DEOPT_COST;

/** The code with a frame, to which frameless code deoptimises. */
interface Framed {
  readonly layout: Layout | undefined;
  run(interp: Interp, origin: Origin | undefined, state: DeoptState): Result;
}

const ANY_CALL = { accepts: () => true };

export class FramelessUnit implements FramelessCode {
  readonly call: FramelessFunction;
  readonly needsCallersFrame: boolean;
  readonly linkCount: number;
  private readonly generator: FramelessGenerator;
  private readonly sites: Translator['sites'];
  /** Without a loop, on-stack replacement does not repay moving the locals out of the frame. */
  readonly hasLoop: boolean;
  private readonly reachesGlobals: boolean;
  private osr: OsrFunction | undefined = undefined;
  /** The cost of its deoptimisations, less the savings since, as of `ticks` (see `framelessTicks`). */
  private penalty = 0;
  private ticks = 0;

  constructor(
    readonly framed: Framed,
    translator: Translator,
    readonly plan: Plan,
    signature: Signature | undefined,
  ) {
    this.generator = new FramelessGenerator(
      translator,
      plan,
      (site, cause, temporaries, locals) => new DeoptimizedRun(this, site, cause, temporaries, locals),
    );
    this.sites = translator.sites;
    this.hasLoop = this.sites.some(({ isLoop }) => isLoop);
    if (!signature) this.osr = this.generator.forOsr();
    this.call = signature ? this.generator.forCalls(signature) : () => NOT_BEGUN;
    this.reachesGlobals = translator.reachesGlobals;
    this.linkCount = translator.linkCount;
    this.needsCallersFrame = translator.variables.reachesCaller;
  }

  get isProfitable(): boolean {
    return this.penalty <= MAX_PENALTY;
  }

  /** Counts a deoptimisation that this code caused. */
  countDeopt(): void {
    if (!this.isProfitable) return;
    const ticks = framelessTicks();
    this.penalty = Math.max(0, this.penalty - (ticks - this.ticks)) + DEOPT_COST;
    this.ticks = ticks;
    // Unlink it from its callers.
    if (!this.isProfitable) commandEpoch.value++;
  }

  /** On-stack replacement: moves the locals out of the run's frame, and continues without it. */
  enterOsr({ interp, frame }: Run, site: number, temporaries: readonly unknown[]): Value | DeoptState | undefined {
    if (site === 0 ? !this.hasLoop : !this.sites[site]?.isLoop) return undefined;
    if (!canMoveLocals(frame, this.reachesGlobals)) return undefined;
    const locals = loadLocals(frame, this.plan, this.framed.layout !== undefined);
    if (!locals) return undefined;
    this.osr ??= this.generator.forOsr();
    const { enter, points } = this.osr;
    const entry = new Entry(this, ANY_CALL, frame.namespace, false, [], frame.callContext);
    const result = enter(interp, entry, depthLeftIn(interp) + 1, points.get(site) as number, ...locals, ...temporaries);
    if (typeof result !== 'function') return result;
    const rest = result() as DeoptimizedRun;
    if (rest.site !== END) return rest;
    rest.restore(frame);
    return rest.temporaries[0] as Value;
  }
}

class DeoptimizedRun extends DeoptState implements Body {
  constructor(
    private readonly unit: FramelessUnit,
    site: number,
    cause: unknown,
    temporaries: unknown[],
    private readonly locals: readonly unknown[],
  ) {
    super(site, cause, temporaries.map(persistent));
  }

  get layout(): Layout | undefined {
    return this.unit.framed.layout;
  }

  run(interp: Interp, origin: Origin | undefined): Result {
    return this.unit.framed.run(interp, origin, this);
  }

  restore(frame: Frame): void {
    storeLocals(frame, this.unit.plan, this.layout !== undefined, this.locals);
    if (this.causedDeopt) this.unit.countDeopt();
  }

  /** False if it merely ended, yielded to the event loop, or passed on a callee's deoptimisation. */
  private get causedDeopt(): boolean {
    return this.site !== END && budget.left > 0 && pendingDeopt.continuation === undefined;
  }
}
