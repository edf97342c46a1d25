import { originOfBody } from '../builtins/language/procedures.js';
import type { Interp } from '../interp.js';
import type { Origin } from '../runtime/activation.js';
import { type ArgsOf, command, WrongArgs } from '../runtime/command.js';
import { forward } from '../runtime/dispatch.js';
import type { Prefix } from '../runtime/ensemble.js';
import type { Result } from '../runtime/fiber.js';
import type { Frame } from '../runtime/frame.js';
import { callFrameless, Entry } from '../runtime/frameless.js';
import { Routine } from '../runtime/proc.js';
import type { Variable } from '../runtime/variable.js';
import { shorten } from '../values/completion.js';
import { list } from '../values/list.js';
import type { Value } from '../values/value.js';
import type { Call, ChainPosition, Implementation, Method, OoObject, Step } from './model.js';

const MAX_NAME_IN_TRACE = 60;

/** A reference count so high that the variable lasts as long as its namespace, so links need not be counted. */
const PINNED = 2 ** 29;

function describeMethod(frame: Frame): string {
  const { chain, step } = frame.callContext as Call;
  const { declarer, name } = step.method;
  const isSpecial = chain.kind === 'constructor' || chain.kind === 'destructor';
  const what = isSpecial ? chain.kind : `method "${shorten(name, MAX_NAME_IN_TRACE)}"`;
  return `${declarer.kind} "${shorten(declarer.owner.name, MAX_NAME_IN_TRACE)}" ${what}`;
}

function identifyMethod(method: Method | undefined): Value[] {
  return method ? ['method', method.name, method.declarer.kind, method.declarer.owner.name] : [];
}

/** Gives a method's frame the object's variables that its class declares, except where a parameter has the name. */
function linkDeclared(frame: Frame, slots: readonly number[], shared: readonly Variable[]): void {
  for (let at = 0; at < slots.length; at++) {
    const local = frame.slots[slots[at] as number] as Variable;
    if (local.value === undefined) local.link = shared[at];
  }
}

function variablesOf(object: OoObject, names: readonly string[]): readonly Variable[] {
  if (object.pinnedNames === names || names.length === 0) return object.pinned;
  return object.otherPinned?.get(names) ?? pin(object, names);
}

function pin(object: OoObject, names: readonly string[]): readonly Variable[] {
  const { variables } = object.namespace;
  if (object.pinnedNames) {
    object.otherPinned ??= new Map();
    object.otherPinned.set(object.pinnedNames, object.pinned);
  }
  object.pinnedNames = names;
  object.pinned = names.map((name) => variables.get(name) ?? variables.create(name));
  for (const variable of object.pinned) variable.refCount = PINNED;
  return object.pinned;
}

/** A routine's parameters as they would be written. */
export function parametersOf({ parameters }: Routine): Value {
  return list(parameters.map(({ name, fallback }) => list(fallback === undefined ? [name] : [name, fallback])));
}

export class ScriptMethod implements Implementation {
  readonly type = 'method';
  readonly routine: Routine;
  /** The method that it last ran as. */
  private method: Method | undefined = undefined;
  /** The declared variables as of the latest call, and their slots. */
  private declared: readonly string[] | undefined = undefined;
  private declaredSlots: readonly number[] = [];

  constructor(parameters: Value, body: Value, origin: Origin | undefined) {
    this.routine = new Routine(parameters, body, origin && { ...origin, identify: () => identifyMethod(this.method) });
  }

  static written(interp: Interp, parameters: Value, body: Value): ScriptMethod {
    return new ScriptMethod(
      parameters,
      body,
      originOfBody(interp, body, () => []),
    );
  }

  /** A copy of a class may come to declare other variables, for which the body is compiled differently. */
  copy(): ScriptMethod {
    const { routine } = this;
    return new ScriptMethod(parametersOf(routine), routine.body, routine.origin);
  }

  private declaredFor({ chain, position }: ChainPosition): readonly string[] {
    const { variables } = (chain.steps[position] as Step).method.declarer;
    if (variables !== this.declared) {
      this.declared = variables;
      this.declaredSlots = this.routine.reserve(variables);
    }
    return variables;
  }

  entry(interp: Interp, chainPosition: ChainPosition, skipsFirst: boolean): Entry | undefined {
    const { routine } = this;
    const { object } = chainPosition;
    const declared = this.declaredFor(chainPosition);
    const code = routine.frameless(interp, object.namespace);
    return code && new Entry(code, routine, object.namespace, skipsFirst, variablesOf(object, declared), chainPosition);
  }

  invoke(interp: Interp, call: Call): Result {
    const { routine } = this;
    const { object, args, skipped } = call;
    const entry = this.entry(interp, call, false);
    const value = entry && callFrameless(interp, entry, skipped > 0 ? args.slice(skipped) : args);
    if (value !== undefined) return value;
    this.method = call.step.method;
    const frame = routine.bind(interp, object.namespace, call.name, args, skipped);
    if (!frame) return new WrongArgs(routine.usage, call.written, true);
    frame.callContext = call;
    linkDeclared(frame, this.declaredSlots, variablesOf(object, this.declaredFor(call)));
    return routine.run(interp, frame, describeMethod);
  }
}

export class Forward implements Implementation {
  readonly type = 'forward';

  constructor(readonly prefix: Prefix) {}

  invoke(interp: Interp, call: Call): Result {
    return forward(interp, call.written, this.prefix, call.args.slice(call.skipped), call.object.namespace);
  }
}

/** A method written in TypeScript. Its arity follows from `usage`, as a command's does. */
export function nativeMethod<const Usage extends string>(
  type: string,
  usage: Usage,
  body: (interp: Interp, args: ArgsOf<Usage>, call: Call) => Result,
): Implementation {
  const arity = command(type, usage, () => '');
  return {
    type,
    invoke: (interp, call) => {
      const args = call.args.slice(call.skipped);
      try {
        arity.run(interp, args, call.name);
      } catch {
        return new WrongArgs(usage, call.written);
      }
      return body(interp, args as unknown as ArgsOf<Usage>, call);
    },
  };
}
