import { isDeviceError } from '../../device/common/errors.js';
import type { RunningAction } from '../../device/session/running-actions.js';
import type { Session } from '../../device/session/session.js';
import type { Interp } from '../../interp/interp.js';
import type { Behaviour } from '../../interp/runtime/command.js';
import { type Eval, wait } from '../../interp/runtime/fiber.js';
import { TclError } from '../../interp/values/completion.js';
import type { Value } from '../../interp/values/value.js';
import { type LiveLines, NO_LIVE_LINES, progressOn } from './progress.js';
import { type Answer, type SessionCall, Viewed } from './record.js';
import { Views } from './views.js';

/** The kind in an `errorCode` of `PMEM KIND ...`. */
export function deviceKindOf({ errorCode }: TclError): string | undefined {
  return /^PMEM (\w+)/.exec(Array.isArray(errorCode) ? errorCode.join(' ') : errorCode.toString())?.[1];
}

/** What the device commands share with the shell that runs them. */
export class CommandHost {
  /** The shell replaces this, to show the progress of long commands. */
  liveLines = (): LiveLines => NO_LIVE_LINES;
  /** Settles once interrupted commands have finished cleaning up. */
  cleanups: Promise<unknown> = Promise.resolve();
}

/** Wraps async device work as a Tcl command: waits for it, keeps its view, and sets `errorCode` on failure. */
export function deviceCommand(
  session: Session,
  name: string,
  work: (call: SessionCall, args: readonly Value[]) => Promise<Answer>,
): Behaviour {
  return {
    *run(interp: Interp, args: readonly Value[]): Eval {
      const host = interp.service(CommandHost);
      const live = host.liveLines();
      const action = interp.origin as RunningAction | undefined;
      const { signal } = interp;
      let working: Promise<Answer> | undefined;
      try {
        working = work({ session, interp, signal, action, live, progress: progressOn(live) }, args);
        const answer = yield* wait(working);
        return answer instanceof Viewed ? interp.service(Views).offer(answer) : (answer ?? '');
      } catch (error) {
        if (!isDeviceError(error)) throw error;
        return new TclError(error.message, ['PMEM', error.kind, name]);
      } finally {
        live.erase();
        if (signal.aborted) host.cleanups = Promise.allSettled([host.cleanups, working]);
      }
    },
  };
}
