import type { Interp } from '../../interp.js';
import { runHandler } from '../../io/background-errors.js';
import { type Callback, eventQueue } from '../../io/events.js';
import { perHost } from '../../io/per-host.js';
import { delay, waitForAny } from '../../io/waiting.js';
import { command, WrongArgs } from '../../runtime/command.js';
import type { Eval, Result } from '../../runtime/fiber.js';
import { locate, parseVariableName } from '../../runtime/lookup.js';
import type { VariableTrace } from '../../runtime/variable.js';
import { choose, completions } from '../../values/choice.js';
import { Abrupt, TclError } from '../../values/completion.js';
import { TclDouble } from '../../values/double.js';
import { concat, list } from '../../values/list.js';
import { asInteger, toInt32 } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { withoutYielding } from '../language/coroutines.js';

interface Pending extends Callback {
  readonly script: Value;
  readonly due?: number;
}

const ids = perHost(() => ({ next: 0 }));

/** The scripts that `after` has scheduled in one interpreter, oldest first. */
class Scheduled {
  readonly byId = new Map<string, Pending>();

  constructor(private readonly interp: Interp) {
    interp.onClose(() => {
      for (const id of this.byId.keys()) this.cancel(id);
      return '';
    });
  }

  /** Without `ms`, for when the loop is idle. */
  add(script: Value, ms?: number): string {
    const { interp, byId } = this;
    const id = `after#${ids(interp).next++}`;
    const idler = {
      interp,
      script,
      *run(): Eval<void> {
        byId.delete(id);
        yield* runHandler(interp, script, '("after" script)');
      },
    };
    const timer = ms === undefined ? undefined : { ...idler, due: performance.now() + ms };
    byId.set(id, timer ?? idler);
    if (timer) eventQueue(interp).addTimer(timer);
    else eventQueue(interp).addIdler(idler);
    return id;
  }

  cancel(id: string): void {
    const pending = this.byId.get(id);
    this.byId.delete(id);
    if (pending) eventQueue(this.interp).cancel(pending);
  }
}

function* sleep(ms: number): Eval {
  const end = performance.now() + ms;
  while (performance.now() < end) yield* waitForAny((signal) => [delay(end - performance.now(), signal)]);
  return '';
}

function scriptOf(words: readonly Value[]): Value {
  return words.length === 1 ? (words[0] as Value) : concat(words);
}

function after(interp: Interp, [first, ...rest]: readonly [Value, ...Value[]]): Result {
  const scheduled = interp.service(Scheduled);
  const ms = asInteger(first);
  if (ms !== undefined && ms < 2 ** 63)
    return rest.length === 0 ? sleep(Number(ms)) : scheduled.add(scriptOf(rest), Math.max(Number(ms), 0));
  const [subcommand, otherMatch] = completions(text(first), ['cancel', 'idle', 'info']);
  if (!subcommand || otherMatch) {
    const message = `bad argument "${text(first)}": must be cancel, idle, info, or an integer`;
    throw new TclError(message, ['TCL', 'LOOKUP', 'INDEX', 'argument', first]);
  }
  if (subcommand === 'idle') {
    if (rest.length === 0) throw new WrongArgs('idle script ?script ...?');
    return scheduled.add(scriptOf(rest));
  }
  if (subcommand === 'cancel') {
    if (rest.length === 0) throw new WrongArgs('cancel id|command');
    const wanted = text(scriptOf(rest));
    const hasScript = ([, { script }]: [string, Pending]): boolean => text(script) === wanted;
    scheduled.cancel(scheduled.byId.has(wanted) ? wanted : ([...scheduled.byId].findLast(hasScript)?.[0] ?? ''));
    return '';
  }
  if (rest.length > 1) throw new WrongArgs('info ?id?');
  if (rest[0] === undefined) return list([...scheduled.byId.keys()].reverse());
  const pending = scheduled.byId.get(text(rest[0]));
  if (!pending) throw new TclError(`event "${text(rest[0])}" doesn't exist`, ['TCL', 'LOOKUP', 'EVENT', rest[0]]);
  return list([pending.script, pending.due === undefined ? 'idle' : 'timer']);
}

function* vwait(interp: Interp, name: Value): Eval {
  const queue = eventQueue(interp);
  const { variable } = locate(interp.globalFrame, parseVariableName(name), 'trace');
  let isDone = false;
  const trace: VariableTrace = {
    operations: ['write', 'unset'],
    fire(): Value {
      isDone = true;
      queue.change.notify();
      return '';
    },
  };
  variable.traces = [trace, ...variable.traces];
  try {
    yield* queue.runUntil(interp, () => isDone);
    return '';
  } finally {
    variable.traces = variable.traces.filter((each) => each !== trace);
    variable.discardIfUnused();
  }
}

export const timeCommands = [
  command('after', 'option ?arg ...?', after),
  command('vwait', 'name', (interp, [name]) => vwait(interp, name)),
  command('update', '?idletasks?', function* (interp, [option]) {
    if (option !== undefined) choose(option, ['idletasks']);
    const queue = eventQueue(interp);
    while (yield* option === undefined ? queue.runOne(interp) : queue.runIdlers(interp));
    return '';
  }),
  command('time', 'command ?count?', function* (interp, [script, times]) {
    const count = toInt32(times ?? 1);
    const start = performance.now();
    for (let iteration = 0; iteration < count; iteration++) {
      const outcome = yield* withoutYielding(interp, interp.eval(script));
      if (outcome instanceof Abrupt) return outcome;
    }
    const total = count > 0 ? Math.floor((performance.now() - start) * 1000) : 0;
    return list([count > 1 ? new TclDouble(total / count) : total, 'microseconds', 'per', 'iteration']);
  }),
];
