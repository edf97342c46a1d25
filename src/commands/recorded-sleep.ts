import type { Session } from '../device/session/session.js';
import type { Interp } from '../interp/interp.js';
import type { Command } from '../interp/runtime/command.js';
import { type Eval, settle } from '../interp/runtime/fiber.js';
import { asInteger } from '../interp/values/numbers.js';
import type { Value } from '../interp/values/value.js';
import { deviceCommand } from './framework/bridge.js';

/** Makes the end of `after MS` a step of each recording. A replay plays on to that step, and need not sleep. */
export function recordSleeps(interp: Interp, session: Session): void {
  const after = (interp.global.commands.get('after') as Command).behaviour;
  const wake = deviceCommand(session, 'after', async (call) => {
    await Promise.all(session.connections.map((each) => session.asStep(each, 'after', call, async () => undefined)));
    return undefined;
  });
  function* sleep(args: readonly Value[], name: Value): Eval {
    if (!session.connections.every(({ spec }) => spec.recording?.playback))
      yield* settle(after.run(interp, args, name));
    return yield* settle(wake.run(interp, args, name));
  }
  interp.define('after', {
    usage: after.usage ?? '',
    run(_, args, name) {
      const isSleep = args.length === 1 && typeof asInteger(args[0] as Value) === 'number';
      return isSleep && session.connections.some(({ spec }) => spec.recording)
        ? sleep(args, name)
        : after.run(interp, args, name);
    },
  });
}
