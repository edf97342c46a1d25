import type { Interp } from '../interp.js';
import type { Origin } from '../runtime/activation.js';
import { budget, framelessTurns } from '../runtime/driver.js';
import type { Result } from '../runtime/fiber.js';
import type { Frame, Layout } from '../runtime/frame.js';
import { Entry, type FramelessCode, type FramelessFunction, handover, roomIn } from '../runtime/frameless.js';
import { commandEpoch } from '../runtime/namespace.js';
import type { Body, Signature } from '../runtime/tier.js';
import { published } from '../values/dict.js';
import type { Value } from '../values/value.js';
import { loadLocals, mayLendLocals, storeLocals } from './execute/locals.js';
import { type Run, Spilled } from './execute/run.js';
import { FramelessGenerator, NOT_BEGUN, type Sprint } from './translate/frameless.js';
import type { Translator } from './translate/translator.js';
import type { Plan } from './translate/variables.js';

/** The site at which a loop that was taken over spills when it has ended, with its result in the first temporary. */
export const END = -1;

/** A spill costs about as much as so many frameless turns save. */
const SPILL_COST = 200;
/** Enough for the spills that it takes to make its callees hot. */
const MAX_DEBT = 300 * SPILL_COST;

/** The code with a frame that stands behind the frameless. */
interface Framed {
  readonly layout: Layout | undefined;
  run(interp: Interp, origin: Origin | undefined, state: Spilled): Result;
}

const ANY_CALL = { accepts: () => true };

export class FramelessUnit implements FramelessCode {
  readonly call: FramelessFunction;
  readonly needsCallersFrame: boolean;
  readonly linkCount: number;
  private readonly generator: FramelessGenerator;
  private readonly sites: Translator['sites'];
  /** Else it is not worth while to take the locals out of a frame that there is already. */
  readonly hasLoop: boolean;
  private readonly reachesGlobals: boolean;
  private forFrames: Sprint | undefined = undefined;
  /** What its spills have cost, less what has been saved since, as of so many `framelessTurns`. */
  private debt = 0;
  private turns = 0;

  constructor(
    readonly framed: Framed,
    translator: Translator,
    readonly plan: Plan,
    signature: Signature | undefined,
  ) {
    this.generator = new FramelessGenerator(
      translator,
      plan,
      (site, cause, temporaries, locals) => new Rest(this, site, cause, temporaries, locals),
    );
    this.sites = translator.sites;
    this.hasLoop = this.sites.some(({ isLoop }) => isLoop);
    if (!signature) this.forFrames = this.generator.forFrames();
    this.call = signature ? this.generator.forCalls(signature) : () => NOT_BEGUN;
    this.reachesGlobals = translator.reachesGlobals;
    this.linkCount = translator.linkCount;
    this.needsCallersFrame = translator.variables.reachesCaller;
  }

  get pays(): boolean {
    return this.debt <= MAX_DEBT;
  }

  /** Counts a spill that this code is to blame for. */
  charge(): void {
    if (!this.pays) return;
    const turns = framelessTurns();
    this.debt = Math.max(0, this.debt - (turns - this.turns)) + SPILL_COST;
    this.turns = turns;
    // Its callers have to forget it.
    if (!this.pays) commandEpoch.value++;
  }

  /** Goes on with a run that has a frame, whose locals it takes out of that for the time being. */
  sprint({ interp, frame }: Run, site: number, temporaries: readonly unknown[]): Value | Spilled | undefined {
    if (site === 0 ? !this.hasLoop : !this.sites[site]?.isLoop) return undefined;
    if (!mayLendLocals(frame, this.reachesGlobals)) return undefined;
    const locals = loadLocals(frame, this.plan, this.framed.layout !== undefined);
    if (!locals) return undefined;
    this.forFrames ??= this.generator.forFrames();
    const { enter, points } = this.forFrames;
    const entry = new Entry(this, ANY_CALL, frame.namespace, false, [], frame.callContext);
    const result = enter(interp, entry, roomIn(interp) + 1, points.get(site) as number, ...locals, ...temporaries);
    if (typeof result !== 'function') return result;
    const rest = result() as Rest;
    if (rest.site !== END) return rest;
    rest.restore(frame);
    return rest.temporaries[0] as Value;
  }
}

class Rest extends Spilled implements Body {
  constructor(
    private readonly unit: FramelessUnit,
    site: number,
    cause: unknown,
    temporaries: unknown[],
    private readonly locals: readonly unknown[],
  ) {
    super(site, cause, temporaries.map(published));
  }

  get layout(): Layout | undefined {
    return this.unit.framed.layout;
  }

  run(interp: Interp, origin: Origin | undefined): Result {
    return this.unit.framed.run(interp, origin, this);
  }

  restore(frame: Frame): void {
    storeLocals(frame, this.unit.plan, this.layout !== undefined, this.locals);
    if (this.isToBlame) this.unit.charge();
  }

  /** It has neither ended, nor paused, nor merely passed on the spill of a routine that it had called. */
  private get isToBlame(): boolean {
    return this.site !== END && budget.left > 0 && handover.rest === undefined;
  }
}
