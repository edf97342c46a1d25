import type { Interp } from '../../interp.js';
import { BUILT_IN_PACKAGES } from '../../library/index.js';
import type { Eval } from '../../runtime/fiber.js';
import { Abrupt, type Outcome, TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { compareVersions, isStable, satisfies, showRequirements } from './versions.js';

/** What `package ifneeded` records. */
interface Offer {
  readonly version: string;
  script: Value;
}

class Package {
  provided: string | undefined = undefined;
  /** The version whose script is running. */
  loading: string | undefined = undefined;
  readonly offers: Offer[] = [];

  offerOf(version: string): Offer | undefined {
    return this.offers.find((offer) => compareVersions(offer.version, version) === 0);
  }

  offer(version: string, script: Value): void {
    const known = this.offerOf(version);
    if (known) known.script = script;
    else this.offers.push({ version, script });
  }
}

/** The packages that one interpreter knows of. */
export class Packages {
  readonly byName = new Map<string, Package>();
  /** What `package unknown` sets. */
  finder: Value = '';
  prefersLatest = process.env.TCL_PKG_PREFER_LATEST !== undefined;

  constructor(private readonly interp: Interp) {
    this.provide('Tcl', '8.6.13');
    this.provide('tcl::tommath', '8.6.13');
    this.provide('TclOO', '1.1.0');
    this.entry('TclOO').offer('1.1.0', '');
    this.provide('zlib', '2.0.1');
  }

  entry(name: string): Package {
    const entry = this.byName.get(name) ?? new Package();
    this.byName.set(name, entry);
    return entry;
  }

  provide(name: string, version: string): void {
    const entry = this.entry(name);
    entry.provided ??= version;
    if (compareVersions(entry.provided, version) === 0) return;
    const message = `conflicting versions provided for package "${name}": ${entry.provided}, then ${version}`;
    throw new TclError(message, 'TCL PACKAGE VERSIONCONFLICT');
  }

  *require(name: string, requirements: readonly string[]): Eval<Value> {
    yield* this.loadBest(name, requirements);
    if (this.entry(name).provided === undefined && text(this.finder) !== '') {
      yield* this.search(name, requirements);
      yield* this.loadBest(name, requirements);
    }
    const { provided } = this.entry(name);
    const needed = showRequirements(requirements);
    if (provided === undefined) throw new TclError(`can't find package ${name}${needed}`, 'TCL PACKAGE UNFOUND');
    if (satisfies(provided, requirements)) return provided;
    const message = `version conflict for package "${name}": have ${provided}, need${needed}`;
    throw new TclError(message, 'TCL PACKAGE VERSIONCONFLICT');
  }

  private *search(name: string, requirements: readonly string[]): Eval<void> {
    const call = `${text(this.finder)} ${list([name, ...(requirements.length > 0 ? requirements : ['0-'])])}`;
    const outcome = yield* this.interp.evalIn(this.interp.globalFrame, call);
    if (outcome instanceof Abrupt) throw asError(outcome, '').addContext('("package unknown" script)');
  }

  private bestOffer(name: string, requirements: readonly string[]): Offer | undefined {
    const entry = this.entry(name);
    // Our own packages win over the copies that a Tcl installation on the search path may hold.
    const builtIn = BUILT_IN_PACKAGES.get(name);
    if (builtIn !== undefined && satisfies(builtIn, requirements)) {
      entry.offer(builtIn, list(['::tcl::LoadLibrary', name]));
      return entry.offerOf(builtIn);
    }
    const newestFirst = entry.offers
      .filter(({ version }) => satisfies(version, requirements))
      .sort((a, b) => compareVersions(b.version, a.version));
    return newestFirst.find(({ version }) => this.prefersLatest || isStable(version)) ?? newestFirst[0];
  }

  private *loadBest(name: string, requirements: readonly string[]): Eval<void> {
    const entry = this.entry(name);
    if (entry.provided !== undefined) return;
    if (entry.loading !== undefined) {
      const attempt = `attempt to provide ${name} ${entry.loading} requires ${name}${showRequirements(requirements)}`;
      throw new TclError(`circular package dependency: ${attempt}`, 'TCL PACKAGE CIRCULARITY');
    }
    const offer = this.bestOffer(name, requirements);
    if (!offer) return;
    let outcome: Outcome;
    entry.loading = offer.version;
    try {
      outcome = yield* this.interp.evalIn(this.interp.globalFrame, offer.script);
    } finally {
      entry.loading = undefined;
    }
    const failure = this.failureToProvide(name, offer.version, outcome);
    if (!failure) return;
    this.entry(name).provided = undefined;
    throw failure.addContext(`("package ifneeded ${name} ${offer.version}" script)`);
  }

  private failureToProvide(name: string, version: string, outcome: Outcome): TclError | undefined {
    const failed = `attempt to provide package ${name} ${version} failed: `;
    if (outcome instanceof Abrupt) return asError(outcome, failed);
    const { provided } = this.entry(name);
    if (provided === undefined)
      return new TclError(`${failed}no version of package ${name} provided`, 'TCL PACKAGE UNPROVIDED');
    if (compareVersions(provided, version) === 0) return undefined;
    return new TclError(`${failed}package ${name} ${provided} provided instead`, 'TCL PACKAGE WRONGPROVIDE');
  }
}

function asError(outcome: Abrupt, preamble: string): TclError {
  if (outcome instanceof TclError) return outcome;
  return new TclError(`${preamble}bad return code: ${outcome.code}`, 'TCL PACKAGE BADRESULT');
}
