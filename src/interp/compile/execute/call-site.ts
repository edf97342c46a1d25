import { type Behaviour, untraced } from '../../runtime/command.js';
import { asWritten, dispatch, thrownBy, tooDeep } from '../../runtime/dispatch.js';
import { type Eval, isEval, isValue, type Result } from '../../runtime/fiber.js';
import { pendingDeopt } from '../../runtime/frameless.js';
import type { Abrupt, Outcome } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';
import { CalleeCache } from '../callee.js';
import type { Run } from './run.js';
import { type Finisher, start } from './waiting.js';

/** A call that compiled code makes. Each method gives the command's value, or undefined if the code has to stop. */
export class CallSite extends CalleeCache {
  constructor(
    private readonly site: number,
    name = '',
    subcommand?: string,
  ) {
    super(name, subcommand);
  }

  /** Calls a command with a literal name, through the cache. */
  call(run: Run, args: readonly Value[]): Value | undefined {
    const callee = this.calleeIn(run.interp, run.frame.namespace);
    return callee ? this.invoke(run, callee.behaviour, callee.name, args) : this.dispatch(run, this.name, args);
  }

  /** Calls a command without caching its lookup. */
  callUncached(run: Run, name: Value, args: readonly Value[]): Value | undefined {
    const behaviour = run.interp.stepTraces ? undefined : untraced(run.frame.namespace, text(name));
    return behaviour ? this.invoke(run, behaviour, name, args) : this.dispatch(run, name, args);
  }

  /** For a computed name, which counts towards the recursion limit even if it is a builtin. */
  callNamed(run: Run, name: Value, args: readonly Value[]): Value | undefined {
    if (run.interp.calls < run.interp.recursionLimit) return this.callUncached(run, name, args);
    run.at = this.site;
    return run.stop(tooDeep());
  }

  /** Like `callNamed`, for a command with `{*}`. */
  callWords(run: Run, words: Value[]): Value | undefined {
    const name = words.shift();
    return name === undefined ? '' : this.callNamed(run, name, words);
  }

  private dispatch(run: Run, name: Value, args: readonly Value[]): Value | undefined {
    const { subcommand } = this;
    run.at = this.site;
    return run.take(dispatch(run.interp, name, subcommand === undefined ? args : [subcommand, ...args]));
  }

  private invoke(run: Run, behaviour: Behaviour, name: Value, args: readonly Value[]): Value | undefined {
    const { interp } = run;
    let result: Result;
    run.at = this.site;
    interp.commandCount++;
    try {
      result = behaviour.run(interp, args, name);
    } catch (thrown) {
      // The stack may have run out before the routine was reached.
      pendingDeopt.drop();
      result = thrownBy(thrown, behaviour, name);
    }
    return isValue(result)
      ? run.revalidate(result)
      : conclude(run, result, new CallFinisher(behaviour, name, this.name, this.subcommand));
  }
}

/** Formats the errors of a call as the cold tier would. */
class CallFinisher implements Finisher {
  constructor(
    private readonly behaviour: Behaviour,
    private readonly name: Value,
    private readonly ensemble: string,
    private readonly subcommand: string | undefined,
  ) {}

  finish(outcome: Outcome): Outcome {
    return this.subcommand === undefined ? outcome : asWritten(outcome, [this.ensemble, this.subcommand], 1);
  }

  recover(thrown: unknown): Outcome {
    return this.finish(thrownBy(thrown, this.behaviour, this.name));
  }
}

function conclude(run: Run, first: Abrupt | Eval, finisher: CallFinisher): Value | undefined {
  let result: Result;
  try {
    result = isEval(first) ? start(first, finisher) : first;
    if (!isEval(result)) result = finisher.finish(result);
  } catch (thrown) {
    result = finisher.recover(thrown);
  }
  return isValue(result) ? run.revalidate(result) : run.stop(result);
}
