import { budget, framelessBudget, mustYield } from '../../runtime/driver.js';
import { interned, type Value } from '../../values/value.js';
import type { Label, Position, Site } from '../sites.js';
import type { Block, Statement } from './statements.js';

/** A value in a temporary or a constant. A `boolean` is JavaScript's, and only expressions have those. */
export interface Operand {
  readonly code: string;
  readonly type?: 'boolean' | 'integer' | 'numeric' | 'string';
  readonly literal?: Value;
  /** The temporary that holds it while it is an unboxed double. */
  readonly float?: string;
}

export function numbered(count: number, code: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => code(index)).join('');
}

/** A fast path that always misses. Unlike having no fast path, it does not count against generating frameless code. */
export const ALWAYS_MISSES = 'undefined';

/** The body stays with the cold tier. */
export class TooComplex extends Error {}

const MAX_CODE_LENGTH = 400_000;
const LARGE_SITE_COUNT = 500;
const MAX_CONSTANTS = 10_000;
const MAX_INTERNED_LENGTH = 64;
const MAX_NESTING = 200;

/**
 * Collects the statements of one function. Its text is made only of fixed fragments and counters: everything that comes
 * from a script is a constant `k0`, `k1`, ... The other names are `i`, the interpreter; `n`, the namespace; `v0`, `v1`,
 * ..., variables; `t0`, `t1`, ..., a stack of temporaries; and `x`, `y` and `z`, scratch for one statement. Code with a
 * frame also has `a`, the `Run`, and `f`, the frame. Frameless code has `c`, its `Entry`; `d`, the call depth left; and
 * `u`, its caller's frame.
 *
 * Both translations of a body have the same sites and temporaries, so either can resume where the other stops.
 */
export class Builder {
  readonly constants = new Map<unknown, string>();
  readonly sites: Site[] = [{ position: undefined, target: 0 }];
  statements: Statement[] = [];
  position: Position | undefined = undefined;
  /** How many temporaries are in use, and the most that ever were. */
  live = 0;
  mostLive = 0;
  /** How many of its `Entry`'s links frameless code uses. */
  linkCount = 0;
  /** It may call a routine with no frame. */
  makesCalls = false;

  private length = 0;
  private nesting = 0;
  /** These two describe the innermost loop, or else the whole body. */
  private isConditional = false;
  private needsFrame = false;
  private hasFramelessLoop = false;

  constructor(readonly isFrameless: boolean) {}

  /** Some of the code can run for a while with no frame. */
  get suitsFrameless(): boolean {
    return this.hasFramelessLoop || !this.needsFrame;
  }

  /** V8 does not optimise a very large function, so from here on the code should be short rather than quick. */
  get isLarge(): boolean {
    return this.sites.length > LARGE_SITE_COUNT;
  }

  /** Code that tests that no inlined command has been redefined. Frameless code cannot redefine one. */
  get ok(): string {
    return this.isFrameless ? 'true' : 'a.ok';
  }

  constant(value: unknown): string {
    // A map takes -0 for 0.
    if (Object.is(value, -0)) return '(-0)';
    const known = this.constants.get(value);
    if (known) return known;
    if (this.constants.size === MAX_CONSTANTS) throw new TooComplex();
    const name = `k${this.constants.size}`;
    this.constants.set(
      typeof value === 'string' && value.length <= MAX_INTERNED_LENGTH ? interned(value) : value,
      name,
    );
    return name;
  }

  /** Code that calls a function of ours. */
  apply(helper: (...args: never[]) => unknown, ...args: string[]): string {
    return `${this.constant(helper)}(${args.join(',')})`;
  }

  emit(code: string): void {
    this.length += code.length;
    if (this.length > MAX_CODE_LENGTH) throw new TooComplex();
    this.statements.push(code);
  }

  /** Frees the temporaries from `mark` on, and takes the first of them. */
  temporary(mark = this.live): string {
    this.live = mark + 1;
    this.mostLive = Math.max(this.mostLive, this.live);
    return `t${mark}`;
  }

  assign(mark: number, code: string, type?: Operand['type']): Operand {
    const target = this.temporary(mark);
    if (target !== code) this.emit(`${target}=${code};`);
    return { code: target, type };
  }

  /** Registers the current position. On resuming there, the topmost temporary receives the outcome. */
  site(target = this.live - 1): number {
    return this.sites.push({ position: this.position, target }) - 1;
  }

  /** `code`, which may throw a Tcl error. */
  fallible(code: string): string {
    return `(${this.isFrameless ? '' : 'a.'}at=${this.site()},${code})`;
  }

  private save(live: number): string {
    return numbered(live, (index) => `s${index}=t${index};`);
  }

  /** Saves the live temporaries for a `catch`, since a thrown error gives no chance to. */
  keepTemporaries(): void {
    const { live } = this;
    this.emit(this.isFrameless ? this.save(live) : `a.saved=[${numbered(live, (index) => `t${index},`)}];`);
  }

  /**
   * Code that leaves the function, with the temporaries in use in `s0`, `s1`, ... V8 throws away an optimised function
   * when it first reaches a call or a property that has never run before, so this has neither.
   */
  private leave(live: number, site: number): string {
    return `{${this.save(live)}${this.isFrameless ? `at=${site};break B` : 'return'}}`;
  }

  /**
   * Puts a value in the temporary `mark`. `fastPath` needs no frame, and yields undefined on a miss. Then `slowPath`
   * does the work, or yields undefined to suspend the run at its site. Frameless code deoptimises on a miss instead.
   */
  resumable(mark: number, fastPath: string | undefined, slowPath: (site: number) => string): Operand {
    const { live } = this;
    const before = this.site(live);
    const code = this.temporary(mark);
    const site = this.site();
    this.needsFrame ||= fastPath === undefined && !this.isConditional;
    this.statements.push({ site: before, isLoop: false });
    if (this.isFrameless) this.emit(`if((x=${fastPath})===undefined)${this.leave(live, before)}${code}=x;`);
    else
      this.emit(
        `if((${code}=${fastPath ? `(${fastPath})??` : ''}${slowPath(site)})===undefined)${this.leave(mark, site)}`,
      );
    this.statements.push({ site, isLoop: false });
    return { code };
  }

  /** Like `resumable`, where `result` is code for a `Result` that needs a frame. */
  awaited(mark: number, fastPath: string | undefined, result: string): Operand {
    return this.resumable(mark, fastPath, (site) => `a.take((a.at=${site},${result}))`);
  }

  /** Emits a loop. When the budget runs out the function returns, and is entered again at the loop's head. */
  loop(emitBody: () => void): void {
    const { live, isConditional, needsFrame } = this;
    const site = this.sites.push({ position: this.position, target: live, isLoop: true }) - 1;
    this.statements.push({ site, isLoop: true });
    this.isConditional = this.needsFrame = false;
    this.block({ head: 'for(;;)' }, () => {
      emitBody();
      if (this.isFrameless) this.emit(`if(${this.isYieldDue()})${this.leave(live, site)}`);
      else
        this.emit(
          `if(--${this.constant(budget)}.left<=0||isResume&&iterations++>0){loop=${site};${this.leave(live, site)}}`,
        );
    });
    this.hasFramelessLoop ||= !this.needsFrame;
    this.needsFrame = needsFrame || (this.needsFrame && !isConditional);
    this.isConditional = isConditional;
  }

  isYieldDue(): string {
    return `--${this.constant(framelessBudget)}.left<=0&&${this.apply(mustYield)}`;
  }

  nested<T>(build: () => T): T {
    if (++this.nesting > MAX_NESTING) throw new TooComplex();
    const built = build();
    this.nesting--;
    return built;
  }

  block(opening: Omit<Block, 'body'>, build: () => void): void {
    const { statements, live } = this;
    this.statements = [];
    this.nested(build);
    statements.push({ ...opening, body: this.statements });
    this.statements = statements;
    this.live = live;
  }

  when(condition: string, build: () => void): void {
    const { isConditional } = this;
    this.isConditional = true;
    this.block({ condition }, build);
    this.isConditional = isConditional;
  }

  /** A block that runs if an inlined command has been redefined. Frameless code drops it, but keeps its sites. */
  whenRedefined(build: () => void): void {
    this.when(`!${this.ok}`, build);
    if (this.isFrameless) this.statements.pop();
  }

  /** A block with a label at its end. Code that is entered there finds the outcome in the first free temporary. */
  labelled(build: (end: Label) => void): void {
    const site = this.site(this.live);
    const name = `L${site}`;
    this.block({ head: `${name}:` }, () => build({ name, site }));
    this.statements.push({ site, isLoop: false });
  }

  /** A choice among branches, each of which ends by handing its result to `give`. */
  choice(mark: number, build: (give: (result: Operand) => void) => void): Operand {
    const name = `C${this.nesting}`;
    this.block({ head: `${name}:` }, () =>
      build(({ code }) => this.emit(`${code === `t${mark}` ? '' : `t${mark}=${code};`}break ${name};`)),
    );
    return { code: this.temporary(mark) };
  }
}
