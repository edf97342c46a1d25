import type { Session } from '../device/session/session.js';
import type { Interp } from '../interp/interp.js';
import type { Value } from '../interp/values/value.js';
import { assert } from './assert.js';
import { SESSION_COMMANDS } from './catalogue.js';
import { deviceCommand } from './framework/bridge.js';
import { runOnCores } from './framework/dispatch.js';
import { match, readValues } from './framework/match.js';
import type { Answer, Form, SessionCall } from './framework/record.js';
import { mockCommands } from './mock.js';
import { offerOpenocd } from './openocd/package.js';
import { SUBCOMMANDS } from './pmem/index.js';
import { recordSleeps } from './recorded-sleep.js';
import { show } from './show.js';
import { listCores } from './targets.js';

async function runForm(form: Form<SessionCall>, call: SessionCall, words: readonly Value[]): Promise<Answer> {
  return (await form.run(call, await readValues(match([form], words, '')))) ?? undefined;
}

/** Gives an interpreter the commands that reach a session's targets. */
export function installDeviceCommands(interp: Interp, session: Session): void {
  const define = (name: string, work: Parameters<typeof deviceCommand>[2]): void =>
    void interp.define(name, deviceCommand(session, name, work));
  for (const form of SESSION_COMMANDS) {
    const name = form.name.replace(/ .*/, '');
    define(name, (call, args) => runForm(form, call, [name, ...args]));
  }
  define('pmem', (call, args) =>
    args[0] === 'list' ? runForm(listCores, call, ['pmem', ...args]) : runOnCores('pmem', SUBCOMMANDS, call, args),
  );
  define('mock', (call, args) => runOnCores('mock', mockCommands, call, args));
  interp.define(show.name, show);
  interp.define(assert.name, assert);
  recordSleeps(interp, session);
  offerOpenocd(interp, session);
}
