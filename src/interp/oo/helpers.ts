import type { Interp } from '../interp.js';
import { type Builtin, WrongArgs } from '../runtime/command.js';
import type { Result } from '../runtime/fiber.js';
import type { Frame } from '../runtime/frame.js';
import { type Enterable, Entry, type FramelessCode } from '../runtime/frameless.js';
import { splitName } from '../runtime/namespace.js';
import { choose } from '../values/choice.js';
import { TclError } from '../values/completion.js';
import { list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import { entryAt, finishing, runLater } from './calls.js';
import { showChain, toObject } from './lookup.js';
import { Call, type ChainPosition, type Step } from './model.js';

// The commands that every method has on its path.

function currentCall({ frame: { callContext } }: Interp, name: Value): Call {
  if (callContext instanceof Call) return callContext;
  throw new TclError(
    `${splitName(text(name)).tail} may only be called from inside a method`,
    'TCL OO CONTEXT_REQUIRED',
  );
}

/** The later method is called from where this one was, so that its `upvar 1` reaches the same variables. */
function callNext(
  interp: Interp,
  call: Call,
  position: number,
  name: Value,
  args: readonly Value[],
  skipped = 0,
): Result {
  const { frame } = interp;
  interp.frame = frame.caller as Frame;
  return finishing(
    () => runLater(interp, call, position, name, args, skipped),
    () => {
      interp.frame = frame;
    },
  );
}

function nextTo(interp: Interp, args: readonly Value[], name: Value): Result {
  const call = currentCall(interp, name);
  if (args[0] === undefined) throw new WrongArgs();
  const shown = `"${text(args[0])}"`;
  const { asClass } = toObject(interp.frame, args[0]);
  if (!asClass) return new TclError(`${shown} is not a class`, 'TCL OO CLASS_REQUIRED');
  const { steps, kind } = call.chain;
  const position = steps.findIndex(({ method, filterOf }) => !filterOf && method.declarer === asClass);
  if (position > call.position) return callNext(interp, call, position, name, args, 1);
  const what = kind === 'unknown' ? 'method' : kind;
  return position < 0
    ? new TclError(`${what} has no non-filter implementation by ${shown}`, 'TCL OO CLASS_NOT_THERE')
    : new TclError(`${what} implementation by ${shown} not reachable from here`, 'TCL OO CLASS_NOT_REACHABLE');
}

function unmatched(message: string): TclError {
  return new TclError(message, 'TCL OO UNMATCHED_CONTEXT');
}

function showStep(step: Step | undefined): Value {
  return step ? list([step.method.declarer.owner.name, step.method.name]) : '';
}

const NOT_FILTERING = 'not inside a filtering context';

const SELF = {
  call: ({ chain, position }) => list([showChain(chain), position]),
  caller: (_, { caller }) => {
    if (!(caller?.callContext instanceof Call))
      return new TclError('caller is not an object', 'TCL OO CONTEXT_REQUIRED');
    const { object, step } = caller.callContext;
    return list([step.method.declarer.owner.name, object.name, step.method.name]);
  },
  class: ({ step: { method } }) =>
    method.declarer.kind === 'class' ? method.declarer.owner.name : unmatched('method not defined by a class'),
  filter: ({ step: { filterOf, method } }) =>
    filterOf ? list([filterOf.owner.name, filterOf.kind, method.name]) : unmatched(NOT_FILTERING),
  method: ({ step }) => step.method.name,
  namespace: ({ object }) => object.namespace.fullName,
  next: ({ chain, position }) => showStep(chain.steps[position + 1]),
  object: ({ object }: ChainPosition): string => (object.isGone ? '' : object.name),
  target: ({ chain, step }) =>
    step.filterOf ? showStep(chain.steps.find(({ filterOf }) => !filterOf)) : unmatched(NOT_FILTERING),
} satisfies Record<string, (call: Call, frame: Frame) => Result>;

const SELF_NAMES = Object.keys(SELF) as (keyof typeof SELF)[];

function self(interp: Interp, args: readonly Value[], name: Value): Result {
  const call = currentCall(interp, name);
  if (args[0] === undefined) return SELF.object(call);
  if (args.length > 1) throw new WrongArgs();
  return SELF[choose(args[0], SELF_NAMES, 'subcommand')](call, interp.frame);
}

/** The caller's place in its chain, if it is a method. */
function chainPositionOf(caller: Entry | undefined): ChainPosition | undefined {
  const context = caller?.context;
  return context && 'chain' in context ? (context as ChainPosition) : undefined;
}

const nextCommand: Builtin & Enterable = {
  name: 'next',
  usage: '?arg ...?',
  run(interp, args, name): Result {
    const call = currentCall(interp, name);
    return callNext(interp, call, call.position + 1, name, args);
  },
  entry(interp, _, caller): Entry | undefined {
    const chainPosition = chainPositionOf(caller);
    return (
      chainPosition &&
      entryAt(
        interp,
        { object: chainPosition.object, chain: chainPosition.chain, position: chainPosition.position + 1 },
        false,
      )
    );
  },
};

/** `self` with no arguments, as if it were a routine. */
const OWN_NAME: FramelessCode = {
  call: (_, entry) => SELF.object(entry.context as ChainPosition),
  needsCallersFrame: false,
  linkCount: 0,
};
const NO_PARAMETERS = { accepts: (count: number): boolean => count === 0 };

const selfCommand: Builtin & Enterable = {
  name: 'self',
  usage: 'subcommand',
  run: self,
  entry(interp, _, caller): Entry | undefined {
    const chainPosition = chainPositionOf(caller);
    return chainPosition && new Entry(OWN_NAME, NO_PARAMETERS, interp.global, false, undefined, chainPosition);
  },
};

export const helperCommands: Builtin[] = [
  nextCommand,
  { name: 'nextto', usage: 'class ?arg...?', run: nextTo },
  selfCommand,
];
