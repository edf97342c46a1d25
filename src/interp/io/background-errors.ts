import { optionsOf } from '../builtins/language/errors.js';
import type { Interp } from '../interp.js';
import type { Eval } from '../runtime/fiber.js';
import { settle } from '../runtime/fiber.js';
import { Abrupt, Code, TclError } from '../values/completion.js';
import { elements, list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import { sharedChannels } from './channel-table.js';
import { type Callback, eventQueue } from './events.js';
import { failingAs } from './posix.js';

const DEFAULT_HANDLER = '::tcl::Bgerror';

/** Writes to standard error, which even a safe interpreter's background errors reach. */
export function* complain(interp: Interp, message: string): Eval<void> {
  const stderr = sharedChannels(interp).standard.get('stderr');
  if (!stderr?.directions.has('write')) return;
  try {
    yield* failingAs('', settle(stderr.write(`${message}\n`)));
    yield* failingAs('', settle(stderr.flush()));
  } catch (thrown) {
    // There is nowhere left to report that.
    if (!(thrown instanceof TclError)) throw thrown;
  }
}

/** The errors of event handlers, which have no caller to go to. They are handled when the loop is next idle. */
export class BackgroundErrors implements Callback {
  /** The command prefix that `interp bgerror` reads and sets. */
  handler: Value = DEFAULT_HANDLER;
  /** Lets the host hear of an error for which the script has set no handler. */
  onUnhandled: ((error: TclError) => void) | undefined;
  private pending: [message: Value, options: Value][] = [];

  constructor(readonly interp: Interp) {
    interp.onClose(() => {
      eventQueue(interp).cancel(this);
      return '';
    });
  }

  /** `context` is for the trace, which even a `break` gets. */
  report(outcome: Abrupt, context?: string): void {
    if (outcome instanceof TclError) this.interp.publishError(context ? outcome.addContext(context) : outcome);
    let options = optionsOf(outcome);
    if (context && !(outcome instanceof TclError))
      options = options
        .with('-errorcode', options.get('-errorcode') ?? 'NONE')
        .with('-errorinfo', `${text(outcome.value)}\n    ${context}`)
        .with('-errorline', 1);
    const hasHandler = text(this.handler) !== DEFAULT_HANDLER || this.interp.global.commands.has('bgerror');
    if (outcome instanceof TclError && !hasHandler) this.onUnhandled?.(outcome);
    this.pending.push([outcome.value, options]);
    eventQueue(this.interp).addIdler(this);
  }

  *run(): Eval<void> {
    const { interp } = this;
    for (let failure = this.pending.shift(); failure; failure = this.pending.shift()) {
      const call = list([...elements(this.handler), ...failure]);
      const outcome = yield* interp.evalIn(interp.globalFrame, call);
      if (outcome instanceof TclError)
        yield* complain(interp, `error in background error handler:\n${outcome.info ?? text(outcome.value)}`);
      else if (outcome instanceof Abrupt && outcome.code === Code.break) this.pending = [];
    }
  }
}

/** Runs an event handler's script. Returns whether it ended well. `context` is for an error's trace. */
export function* runHandler(interp: Interp, script: Value, context?: string): Eval<boolean> {
  const outcome = yield* interp.evalIn(interp.globalFrame, script);
  if (!(outcome instanceof Abrupt)) return true;
  interp.service(BackgroundErrors).report(outcome, context);
  return false;
}
