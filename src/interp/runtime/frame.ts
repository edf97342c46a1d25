import { interned, text, type Value } from '../values/value.js';
import type { Hook } from './fiber.js';
import type { Namespace } from './namespace.js';
import { Variable, type VariableTable } from './variable.js';

const MAX_SPARE_FRAMES = 32;
const NO_ARGS: readonly Value[] = [];

/** The slot of each local variable that a routine is known to have. Its parameters come first. */
export class Layout extends Map<string, number> {
  /** A free list of frames, chained by `caller`. Allocating one costs more than the rest of a call. */
  private spare: Frame | undefined = undefined;
  private spareCount = 0;

  constructor(
    readonly names: readonly string[],
    private readonly parameterCount: number,
    readonly body: Value,
  ) {
    // Of two parameters with one name, the first counts.
    super(names.map((name, slot) => [name, slot] as const).reverse());
  }

  /** A frame in which no variable is set. */
  newFrame(namespace: Namespace, caller: Frame, name: Value, args: readonly Value[]): Frame {
    const frame = this.spare;
    if (frame === undefined) return new Frame(namespace, caller, name, args, this);
    this.spare = frame.caller;
    this.spareCount--;
    frame.namespace = namespace;
    frame.caller = caller;
    frame.level = caller.level + 1;
    frame.name = name;
    frame.args = args;
    return frame;
  }

  /** Takes back a frame that nothing refers to any more. */
  recycle(frame: Frame): void {
    if (this.spareCount === MAX_SPARE_FRAMES) return;
    const { slots } = frame;
    for (let slot = 0; slot < slots.length; slot++) (slots[slot] as Variable).clear();
    frame.otherLocals = frame.epilogue = frame.callContext = undefined;
    frame.args = NO_ARGS;
    frame.caller = this.spare;
    this.spare = frame;
    this.spareCount++;
  }

  /** A layout with slots for `names` too. Existing slots keep their numbers. */
  including(names: readonly string[]): Layout {
    return new Layout(
      [...this.names, ...names.filter((name) => !this.has(name)).map(interned)],
      this.parameterCount,
      this.body,
    );
  }

  /** A local's sort key in listings, with or without a slot: as in tclsh, its first mention in the routine. */
  rank(name: string): number {
    const slot = this.get(name) ?? Infinity;
    if (slot < this.parameterCount) return slot - this.parameterCount;
    const body = text(this.body);
    const isInWord = (at: number): boolean => /\w/.test(body.charAt(at - 1) + body.charAt(at + name.length));
    let at = body.indexOf(name);
    while (at >= 0 && at < body.length && isInWord(at)) at = body.indexOf(name, at + 1);
    return at < 0 ? body.length : at;
  }
}

export interface TailCall {
  /** Where `name` is looked up. */
  readonly namespace: Namespace;
  readonly name: Value;
  readonly args: readonly Value[];
}

/** The work that a frame leaves for `finishFrame`. */
export class Epilogue {
  /** The locals with a link or a trace. */
  locals: Variable[] | undefined = undefined;
  hooks: Hook[] | undefined = undefined;
  tailCall: TailCall | undefined = undefined;
}

/** One level of `uplevel` and `info level`: the global level, a procedure call or a `namespace eval`. */
export class Frame {
  level: number;
  /** Locals that have no slot. */
  otherLocals: VariableTable | undefined = undefined;
  /** Undefined unless there is work to do when the frame ends. */
  epilogue: Epilogue | undefined = undefined;
  /** In the frame of a method or of a class definition, what TclOO keeps about the call. */
  callContext: object | undefined = undefined;
  readonly slots: readonly Variable[];

  constructor(
    public namespace: Namespace,
    public caller: Frame | undefined,
    /** The call that made this level. */
    public name: Value,
    public args: readonly Value[],
    /** Only a procedure has one. In other frames every variable belongs to a namespace. */
    readonly layout?: Layout,
  ) {
    this.level = caller ? caller.level + 1 : 0;
    this.slots = layout ? layout.names.map((local) => new Variable(undefined, undefined, local)) : [];
  }

  releaseAtEnd(local: Variable): void {
    this.epilogue ??= new Epilogue();
    const { epilogue } = this;
    if (!epilogue.locals) epilogue.locals = [local];
    else if (!epilogue.locals.includes(local)) epilogue.locals.push(local);
  }

  atEnd(hook: Hook): void {
    this.epilogue ??= new Epilogue();
    this.epilogue.hooks = [...(this.epilogue.hooks ?? []), hook];
  }

  endWith(tailCall: TailCall | undefined): void {
    this.epilogue ??= new Epilogue();
    this.epilogue.tailCall = tailCall;
  }
}
