import { familyOf } from '../../builtins/interps/family.js';
import type { Interp } from '../../interp.js';
import type { Eval } from '../../runtime/fiber.js';
import { chooseExactly } from '../../values/choice.js';
import { Abrupt, TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import type { Direction } from '../driver.js';
import { atGlobalLevel } from '../events.js';

/** The command that stands behind a channel of `chan create`, or a transform of `chan push`. */
export class Handler<Method extends string> {
  private methods: readonly Method[] = [];
  private readonly prefix: readonly Value[];

  constructor(
    readonly interp: Interp,
    private readonly command: Value,
    readonly handle: string,
  ) {
    this.prefix = elements(command);
  }

  has(method: Method): boolean {
    return this.methods.includes(method);
  }

  *call(method: Method | 'initialize', ...args: Value[]): Eval<Value> {
    const { interp } = this;
    if (familyOf(interp).isDeleted) throw new TclError('Owner lost');
    const words = list([...this.prefix, method, this.handle, ...args]);
    const outcome = yield* atGlobalLevel(interp, interp, () => interp.evalIn(interp.globalFrame, words));
    if (!(outcome instanceof Abrupt)) return outcome;
    const error =
      outcome instanceof TclError ? outcome : new TclError(`chan handler returned bad code: ${outcome.code}`);
    if (error !== outcome) error.addContext(`while executing\n"${text(words)}"`);
    error.isRethrown = true;
    throw error.addContext(`(chan handler subcommand "${method}")`);
  }

  /** Learns which of the `known` methods the command has. */
  *initialize(directions: readonly Direction[], known: readonly Method[], required: readonly Method[]): Eval<void> {
    const answer = yield* this.call('initialize', list(directions));
    let names: readonly Value[] | undefined;
    try {
      names = elements(answer);
      this.methods = names.map((name) => chooseExactly(name, known, 'method'));
    } catch (thrown) {
      if (!(thrown instanceof TclError)) throw thrown;
      const what = names ? thrown.message : `non-list: ${text(answer)}`;
      throw new TclError(`chan handler "${text(this.command)} initialize" returned ${what}`, names && thrown.errorCode);
    }
    if (!required.every((method) => this.has(method))) throw this.fault('does not support all required methods');
  }

  /** Refuses a command that has one method without the other. */
  requireWith(method: Method, partner: Method): void {
    if (this.has(method) && !this.has(partner)) throw this.fault(`supports "${method}" but not "${partner}"`);
  }

  fault(what: string): TclError {
    return new TclError(`chan handler "${text(this.command)}" ${what}`);
  }
}
