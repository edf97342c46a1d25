import type { Context, Interp } from '../../interp.js';
import { logCall, logFrame } from '../../runtime/activation.js';
import { type Behaviour, type Command, command, WrongArgs } from '../../runtime/command.js';
import { dispatch, endWithCall, tooDeep } from '../../runtime/dispatch.js';
import { cannotYield } from '../../runtime/driver.js';
import { finishFrame } from '../../runtime/epilogue.js';
import { type Eval, Fiber, Handoff, type Result, type Resumption, settle } from '../../runtime/fiber.js';
import type { Frame, TailCall } from '../../runtime/frame.js';
import { deleteCommand, framesOf } from '../../runtime/lifetime.js';
import { type Namespace, splitName } from '../../runtime/namespace.js';
import { Procedure } from '../../runtime/proc.js';
import { BREAK, type Outcome, TclError, Unwinding } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { advance, advanceHere, mayAdvanceHere, type Step } from './nested-resume.js';
import { applyCommand } from './procedures.js';

/** Thrown into a coroutine that is deleted, so that none of its scripts runs any further. */
class Discarded extends Unwinding {}

function countsAsCall({ namespace, name }: TailCall): boolean {
  const behaviour = namespace.findCommand(text(name))?.behaviour;
  return behaviour instanceof Procedure || behaviour === applyCommand;
}

class Coroutine implements Behaviour {
  readonly usage = '?arg?';
  /** Whichever is not current: the coroutine's own context while it is suspended, and its caller's while it runs. */
  readonly savedContext: Context;
  /** How many callbacks that may not yield, such as traces, are running in it. */
  noYieldDepth = 0;

  /** Commands to run where it stands once it is resumed, the latest first. */
  readonly injected: Value[] = [];

  private readonly command: Command;
  private readonly fiber: Fiber<Outcome>;
  private readonly handoff = new Handoff(this);
  private state: 'suspended' | 'running' | 'ended' = 'suspended';
  private yielded: Value = '';
  /** Set if it was suspended by `yieldto`. */
  private successor: TailCall | undefined = undefined;

  constructor(
    private readonly interp: Interp,
    namespace: Namespace,
    name: string,
    start: TailCall,
  ) {
    const command = interp.define(name, this, namespace);
    this.command = command;
    this.savedContext = {
      frame: interp.globalFrame,
      running: undefined,
      calls: countsAsCall(start) ? 0 : 1,
      signal: interp.signal,
      origin: interp.origin,
      coroutine: command,
    };
    this.fiber = new Fiber(this.body(start));
    interp.savedContexts.add(this.savedContext);
    // Deleted first with its namespace, which its frames would otherwise keep alive.
    namespace.addDependent(command);
    command.onRename = () => namespace.dependents?.delete(command);
    command.onDelete = () => {
      namespace.dependents?.delete(command);
      return this.state === 'suspended' ? this.discard() : undefined;
    };
  }

  private *body({ namespace, name, args }: TailCall): Eval {
    const outcome = yield* settle(dispatch(this.interp, name, args, namespace));
    if (!(outcome instanceof TclError)) return outcome;
    logCall(outcome, [name, ...args]);
    logFrame(outcome, this.interp.globalFrame);
    return outcome;
  }

  run(_: Interp, args: readonly Value[], name: Value): Result {
    if (this.state !== 'suspended')
      return new TclError(`coroutine "${text(name)}" is already running`, 'TCL COROUTINE BUSY');
    if (!this.successor && args.length > 1) throw new WrongArgs();
    const value = this.successor ? list(args) : (args[0] ?? '');
    this.enter();
    if (!mayAdvanceHere()) return this.resumeDeep(value, args);
    const step = advanceHere(this.fiber, { value });
    if (step !== this.handoff || this.command.isDeleted) return this.drive(step, args);
    this.leave('suspended');
    return this.successor ? endWithCall(this.interp, args, this.successor) : this.yielded;
  }

  /** From within the coroutine: hands its caller a value, or a call to make. Returns what it is resumed with. */
  *suspend(yielded: Value, successor?: TailCall): Eval {
    if (this.noYieldDepth > 0) return cannotYield();
    this.yielded = yielded;
    this.successor = successor;
    let outcome = (yield this.handoff) as Outcome;
    while (this.injected.length > 0) outcome = yield* this.interp.eval(this.injected.pop() as Value);
    return outcome;
  }

  /** The command that it waits in, unless it is running. */
  get type(): 'active' | 'yield' | 'yieldto' {
    if (this.state === 'running') return 'active';
    return this.successor ? 'yieldto' : 'yield';
  }

  private swap(): void {
    const { interp, savedContext } = this;
    const { frame, running, coroutine } = interp;
    interp.frame = savedContext.frame;
    interp.running = savedContext.running;
    interp.coroutine = savedContext.coroutine;
    savedContext.frame = frame;
    savedContext.running = running;
    savedContext.coroutine = coroutine;
  }

  // The coroutine's calls count on top of those of whoever resumes it.
  private enter(): void {
    const { interp, savedContext } = this;
    this.state = 'running';
    this.swap();
    const outer = interp.calls;
    interp.calls += savedContext.calls;
    savedContext.calls = outer;
  }

  private leave(state: 'suspended' | 'ended'): void {
    const { interp, savedContext } = this;
    this.state = state;
    this.swap();
    const own = interp.calls - savedContext.calls;
    interp.calls = savedContext.calls;
    savedContext.calls = own;
    if (state === 'ended') interp.savedContexts.delete(savedContext);
  }

  private *resumeDeep(value: Value, args: readonly Value[]): Eval {
    return yield* this.drive(yield* advance(this.fiber, { value }), args);
  }

  /** Passes the coroutine's waits on to whoever drives its caller, until it yields or ends. */
  private *drive(first: Step, args: readonly Value[]): Eval {
    let step = first;
    while (step !== this.handoff) {
      if (step instanceof Handoff) step = yield* advance(this.fiber, { error: cannotYield() });
      else if (step instanceof Promise) step = yield* advance(this.fiber, yield* outcomeOfWait(step));
      else {
        this.leave('ended');
        yield* deleteCommand(this.command);
        if ('error' in step) throw step.error;
        return step.result;
      }
    }
    this.leave('suspended');
    if (this.command.isDeleted) yield* this.discard();
    return this.successor ? yield* settle(endWithCall(this.interp, args, this.successor)) : this.yielded;
  }

  private *discard(): Eval<void> {
    const frames = framesOf(this.savedContext);
    this.enter();
    advanceHere(this.fiber, { error: new Discarded() });
    this.leave('ended');
    const { interp } = this;
    const outer = interp.frame;
    try {
      for (const frame of frames) {
        interp.frame = frame.caller as Frame;
        yield* settle(finishFrame(interp, frame, BREAK));
      }
    } finally {
      interp.frame = outer;
    }
  }
}

function* outcomeOfWait(promise: Promise<unknown>): Eval<Resumption> {
  try {
    return { value: yield promise };
  } catch (error) {
    return { error };
  }
}

/** The coroutine that `context` is in, if any. */
export function coroutineOf({ coroutine }: Context): Coroutine | undefined {
  return coroutine?.behaviour instanceof Coroutine ? coroutine.behaviour : undefined;
}

/** Runs a callback that may wait but may not yield, such as a trace. */
export function* withoutYielding<T>(interp: Interp, callback: Eval<T>): Eval<T> {
  const coroutine = coroutineOf(interp);
  if (!coroutine) return yield* callback;
  coroutine.noYieldDepth++;
  try {
    return yield* callback;
  } finally {
    coroutine.noYieldDepth--;
  }
}

function running(interp: Interp, commandName: string): Coroutine {
  const coroutine = coroutineOf(interp);
  if (coroutine) return coroutine;
  throw new TclError(`${commandName} can only be called in a coroutine`, 'TCL COROUTINE ILLEGAL_YIELD');
}

function named({ frame }: Interp, name: Value, refusal: string): Coroutine {
  const behaviour = frame.namespace.findCommand(text(name))?.behaviour;
  if (behaviour instanceof Coroutine) return behaviour;
  throw new TclError(`can only ${refusal} a coroutine`, ['TCL', 'LOOKUP', 'COROUTINE', name]);
}

export const coroutineCommands = [
  command(
    '::tcl::unsupported::corotype',
    'coroName',
    (interp, [name]) => named(interp, name, 'get coroutine type of').type,
  ),
  command('::tcl::unsupported::inject', 'coroName cmd ?arg1 arg2 ...?', (interp, [name, ...words]) => {
    const coroutine = named(interp, name, 'inject a command into');
    if (coroutine.type === 'active')
      throw new TclError('can only inject a command into a suspended coroutine', 'TCL COROUTINE ACTIVE');
    coroutine.injected.push(list(words));
    return '';
  }),
  command('coroutine', 'name cmd ?arg ...?', (interp, [coroutineName, name, ...args]) => {
    const { namespace } = interp.frame;
    const { qualifiers, tail } = splitName(text(coroutineName));
    const home = namespace.descendant(qualifiers);
    if (!home)
      throw new TclError(`can't create procedure "${text(coroutineName)}": unknown namespace`, 'TCL LOOKUP NAMESPACE');
    if (interp.calls >= interp.recursionLimit) return tooDeep();
    return new Coroutine(interp, home, tail, { namespace, name, args }).run(interp, [], coroutineName);
  }),
  command('yield', '?returnValue?', (interp, [value = '']) => running(interp, 'yield').suspend(value)),
  command('yieldto', 'command ?arg ...?', (interp, [name, ...args]) => {
    const coroutine = running(interp, 'yieldto');
    const { namespace } = interp.frame;
    if (namespace.state !== 'alive')
      throw new TclError('yieldto called in deleted namespace', 'TCL COROUTINE YIELDTO_IN_DELETED');
    return coroutine.suspend('', { namespace, name, args });
  }),
];
