import { Views } from '../../../commands/framework/views.js';
import type { Scope } from '../../../device/debug/variables/scope.js';
import type { Requirements, Session } from '../../../device/session/session.js';
import type { Core } from '../../../device/target/core.js';
import type { Interp } from '../../../interp/interp.js';
import { TclError } from '../../../interp/values/completion.js';
import { elements } from '../../../interp/values/list.js';
import { text, type Value } from '../../../interp/values/value.js';
import type { Shell } from '../../shell.js';
import type { Shorthand } from '../shorthand.js';

/** How a console waits for the core. A front end that shows stops by itself has none, and `c` returns at once. */
export interface Pacing {
  readonly waitMs: number;
  showStops(): Promise<void>;
}

/** What GDB remembers from one command to the next. */
export class GdbState {
  /** What an empty line does. */
  again: ((call: GdbCall) => Promise<string>) | undefined;
  /** Of the latest breakpoint or watchpoint. They share one series, and a number is not used twice. */
  lastNumber = 0;
  /** The watchpoints that `c` passes over while the value stays the same. */
  readonly changeWatchers = new Set<number>();
  examined: { address: bigint | undefined; letter: string; size: number } = {
    address: undefined,
    letter: 'x',
    size: 4,
  };
}

/** A list of dicts, as records of text. */
export function recordsOf(value: Value): Partial<Record<string, string>>[] {
  return elements(value).map((row) => {
    const words = elements(row).map(text);
    return Object.fromEntries(words.flatMap((key, at) => (at % 2 === 0 ? [[key, words[at + 1]]] : [])));
  });
}

/** What one of GDB's commands works with. Failures are thrown. */
export class GdbCall {
  readonly session: Session;
  readonly interp: Interp;

  constructor(
    private readonly shell: Shell,
    readonly shorthand: Shorthand,
    readonly state: GdbState,
    readonly pacing: Pacing | undefined,
    readonly signal: AbortSignal,
  ) {
    this.session = shell.session;
    this.interp = shell.interp;
  }

  get core(): Core {
    return this.session.core(`${this.shorthand.core ?? 0}`);
  }

  get hasSource(): boolean {
    return this.session.cores.size > 0 && this.core.firmware?.hasDebugInfo === true;
  }

  /** The same, for cleaning up after Ctrl-C. */
  get uninterrupted(): GdbCall {
    return new GdbCall(this.shell, this.shorthand, this.state, this.pacing, this.shell.signal);
  }

  /** The result of `pmem CORE WORDS...`. */
  async pmem(...words: Value[]): Promise<Value> {
    return succeeded(await this.shell.run(() => this.shorthand.runInFull(this.onCore(words)), this.signal));
  }

  /** Its view. */
  async view(...words: Value[]): Promise<string> {
    return (await this.resultAndView(...words)).shown;
  }

  async resultAndView(...words: Value[]): Promise<{ value: Value; shown: string }> {
    const value = await this.pmem(...words);
    return { value, shown: this.interp.service(Views).render(value, undefined) };
  }

  /** What the console would show for this Tcl. */
  async tcl(code: string): Promise<string> {
    return text(succeeded(await this.shell.runAndRender(code, this.signal)));
  }

  /** For what no command gives as its result. `name` is the nearest one, which is how a recording knows the step. */
  onTarget<T>(name: string, needs: Requirements['needs'], work: (core: Core) => Promise<T>): Promise<T> {
    const { core, signal } = this;
    return this.session.run(core, { signal }, { name, needs, run: () => work(core) });
  }

  /** Works with the values of the selected frame. */
  async inScope<T>(name: string, needs: Requirements['needs'], work: (scope: Scope) => Promise<T>): Promise<T> {
    const { Scope } = await import('../../../device/debug/variables/scope.js');
    return this.onTarget(name, needs, async (core) => work(await Scope.of(core, undefined, this.signal)));
  }

  private onCore(words: readonly Value[]): Value[] {
    return [this.shorthand.core ?? 0, ...words];
  }
}

function succeeded(outcome: Value | TclError): Value {
  if (outcome instanceof TclError) throw outcome;
  return outcome;
}
