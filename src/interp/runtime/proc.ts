import type { Interp } from '../interp.js';
import { Abrupt, Code, type Outcome, Return, shorten, TclError } from '../values/completion.js';
import { elements, list } from '../values/list.js';
import { quoteElement } from '../values/list-syntax.js';
import { text, type Value } from '../values/value.js';
import { logRoutine, type Origin } from './activation.js';
import { WrongArgs } from './command.js';
import { capture, tooDeep } from './dispatch.js';
import { finishFrame } from './epilogue.js';
import { interpret } from './evaluate.js';
import { type Eval, isEval, isValue, type Result } from './fiber.js';
import { type Frame, Layout } from './frame.js';
import { callFrameless, type Enterable, Entry, type FramelessCode, pendingDeopt } from './frameless.js';
import { parseVariableName } from './lookup.js';
import { commandEpoch, type Namespace } from './namespace.js';
import { type Body, HotSpot } from './tier.js';
import type { Variable } from './variable.js';

interface Parameter {
  readonly name: string;
  readonly fallback: Value | undefined;
}

function parseParameter(specifier: Value): Parameter {
  const malformed = (message: string): TclError => new TclError(message, 'TCL OPERATION PROC FORMALARGUMENTFORMAT');
  const [first, fallback, excess] = elements(specifier);
  const name = text(first ?? '');
  if (excess !== undefined) throw malformed(`too many fields in argument specifier "${text(specifier)}"`);
  if (name === '') throw malformed('argument with no name');
  if (parseVariableName(name).index !== undefined) throw malformed(`formal parameter "${name}" is an array element`);
  if (name.includes('::')) throw malformed(`formal parameter "${name}" is not a simple name`);
  return { name, fallback };
}

/** What a `break`, a `continue` or a `return` becomes when it leaves a procedure, a file or the top level. */
function leaveLevel(outcome: Abrupt): Outcome {
  if (outcome instanceof Return) return outcome.unwind();
  if (outcome.code !== Code.break && outcome.code !== Code.continue) return outcome;
  const word = outcome.code === Code.break ? 'break' : 'continue';
  return new TclError(`invoked "${word}" outside of a loop`, 'TCL RESULT UNEXPECTED');
}

/** Runs code that has no caller in its interpreter, so the only outcomes are a value or an error. */
export function* asOutermost(start: () => Result): Eval<Value | TclError> {
  return leaveTopLevel(yield* capture(start));
}

export function leaveTopLevel(ending: Outcome): Value | TclError {
  let outcome = ending instanceof Return ? ending.unwind() : ending;
  if (outcome instanceof Abrupt && !(outcome instanceof Return)) outcome = leaveLevel(outcome);
  if (!(outcome instanceof Abrupt) || outcome instanceof TclError) return outcome;
  return new TclError(`command returned bad code: ${outcome.code}`, ['TCL', 'UNEXPECTED_RESULT_CODE', outcome.code]);
}

/** Parameters and a body: what procedures, lambdas and methods have in common. */
export class Routine {
  readonly parameters: readonly Parameter[];
  private readonly takesRest: boolean;
  private readonly fewestArgs: number;
  private layout: Layout;
  private hotSpot: HotSpot;
  /** The code that the latest frame was laid out for. */
  private compiled: Body | undefined = undefined;
  /** As of `entryEpoch`. */
  private entry: Entry | undefined = undefined;
  private entryEpoch = -1;

  constructor(
    parameters: Value,
    readonly body: Value,
    readonly origin?: Origin,
  ) {
    this.parameters = elements(parameters).map(parseParameter);
    this.takesRest = this.parameters.at(-1)?.name === 'args';
    const names = this.parameters.map(({ name }) => name);
    this.layout = new Layout(names, names.length, body);
    this.fewestArgs = this.defaults.lastIndexOf(undefined) + 1;
    this.hotSpot = this.newHotSpot([]);
  }

  private get defaults(): (Value | undefined)[] {
    return this.parameters.slice(0, this.takesRest ? -1 : undefined).map(({ fallback }) => fallback);
  }

  private newHotSpot(declared: readonly string[]): HotSpot {
    const { layout, defaults, takesRest } = this;
    return new HotSpot({ form: 'whole', source: this.body, signature: { layout, defaults, takesRest, declared } });
  }

  accepts(count: number): boolean {
    return count >= this.fewestArgs && (this.takesRest || count <= this.parameters.length);
  }

  /** Code for calls that have no frame, once the body is hot. */
  frameless(interp: Interp, namespace: Namespace): FramelessCode | undefined {
    return this.hotSpot.ifHot(interp, namespace)?.frameless;
  }

  /** For a procedure or a lambda, whose calls need nothing but a namespace. */
  entryIn(interp: Interp, namespace: Namespace, skipsFirst: boolean): Entry | undefined {
    if (this.entry?.namespace !== namespace || this.entryEpoch !== commandEpoch.value) {
      const code = this.frameless(interp, namespace);
      this.entry = code && new Entry(code, this, namespace, skipsFirst);
      this.entryEpoch = commandEpoch.value;
    }
    return this.entry;
  }

  get usage(): string {
    const shown = ({ name, fallback }: Parameter, slot: number): string => {
      if (fallback !== undefined) return quoteElement(`?${name}?`, false);
      return this.takesRest && slot === this.parameters.length - 1 ? '?arg ...?' : quoteElement(name);
    };
    return this.parameters.map(shown).join(' ');
  }

  /**
   * The frame for a call with `args`, of which the first `skipped` belong to the call and not to the parameters, as
   * the lambda does in `apply`. Undefined if there are too few or too many.
   */
  bind(interp: Interp, namespace: Namespace, name: Value, args: readonly Value[], skipped = 0): Frame | undefined {
    const { parameters, takesRest } = this;
    const fixed = parameters.length - (takesRest ? 1 : 0);
    if (args.length - skipped > fixed && !takesRest) return undefined;
    this.compiled = pendingDeopt.takeFor(this.body) ?? this.hotSpot.countRun(interp, namespace);
    const frame = (this.compiled?.layout ?? this.layout).newFrame(namespace, interp.frame, name, args);
    const { slots } = frame;
    for (let slot = 0; slot < fixed; slot++) {
      const value = skipped + slot < args.length ? args[skipped + slot] : (parameters[slot] as Parameter).fallback;
      if (value === undefined) return undefined;
      (slots[slot] as Variable).value = value;
    }
    if (takesRest) (slots[fixed] as Variable).value = list(args.slice(skipped + fixed));
    return frame;
  }

  /** Gives locals a slot in all later frames, whether the body uses them or not. Returns those slots. */
  reserve(names: readonly string[]): number[] {
    this.layout = this.layout.including(names);
    this.hotSpot = this.newHotSpot(names);
    return names.map((name) => this.layout.get(name) as number);
  }

  /** Runs the body in the frame that `bind` has just given. */
  run(interp: Interp, frame: Frame, describe: Describe): Result {
    if (interp.calls >= interp.recursionLimit) return tooDeep();
    const { compiled, origin } = this;
    let result: Result;
    interp.frame = frame;
    interp.calls++;
    try {
      result = compiled ? compiled.run(interp, origin) : this.runCold(interp);
    } catch (thrown) {
      interp.returnTo(frame.caller as Frame);
      throw thrown;
    }
    if (!isValue(result)) return leaveAbruptly(interp, frame, result, describe);
    interp.returnTo(frame.caller as Frame);
    return endFrame(interp, frame, result);
  }

  private *runCold(interp: Interp): Eval {
    const { osrCount } = interp.hotSpots;
    const outcome = yield* interpret(interp, this.body, this.origin);
    if (interp.hotSpots.osrCount !== osrCount) this.hotSpot.boost();
    return outcome;
  }
}

/** Names a routine for an error's trace: `procedure "f"`. */
type Describe = (frame: Frame) => string;

function leaveRoutine(interp: Interp, frame: Frame, ending: Outcome, describe: Describe): Result {
  let outcome = ending;
  if (ending instanceof Abrupt) {
    outcome = leaveLevel(ending);
    if (outcome instanceof TclError && !(ending instanceof Return)) logRoutine(outcome, frame, describe(frame));
  }
  return endFrame(interp, frame, outcome);
}

function endFrame(interp: Interp, frame: Frame, outcome: Outcome): Result {
  const result = frame.epilogue ? finishFrame(interp, frame, outcome) : outcome;
  if (result === outcome) frame.layout?.recycle(frame);
  return result;
}

function leaveAbruptly(interp: Interp, frame: Frame, result: Abrupt | Eval, describe: Describe): Result {
  if (isEval(result)) return leaveAfter(interp, frame, result, describe);
  interp.returnTo(frame.caller as Frame);
  return leaveRoutine(interp, frame, result, describe);
}

function* leaveAfter(interp: Interp, frame: Frame, body: Eval, describe: Describe): Eval {
  const outcome = yield* interp.returnAfter(body, frame.caller as Frame);
  const result = leaveRoutine(interp, frame, outcome, describe);
  return isEval(result) ? yield* result : result;
}

function describeProcedure(frame: Frame): string {
  return `procedure "${shorten(text(frame.name), 60)}"`;
}

export class Procedure implements Enterable {
  constructor(
    readonly routine: Routine,
    /** Where the body runs. `rename` may change it. */
    public namespace: Namespace,
  ) {}

  entry(interp: Interp): Entry | undefined {
    return this.routine.entryIn(interp, this.namespace, false);
  }

  run(interp: Interp, args: readonly Value[], name: Value): Result {
    const entry = this.entry(interp);
    const value = entry && callFrameless(interp, entry, args);
    if (value !== undefined) return value;
    const frame = this.routine.bind(interp, this.namespace, name, args);
    if (!frame) throw new WrongArgs(this.routine.usage);
    return this.routine.run(interp, frame, describeProcedure);
  }
}
