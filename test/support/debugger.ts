import { onTestFinished } from 'vitest';
import { installDeviceCommands } from '../../src/commands/install.js';
import { Session } from '../../src/device/session/session.js';
import { testInterp } from './tcl.js';

/** An interpreter with the device commands, in this process. */
export function testDebugger(recordings = undefined) {
  const tcl = testInterp();
  const warnings = [];
  const session = new Session({ recordings });
  session.events.on('warning', (message) => warnings.push(message));
  installDeviceCommands(tcl.interp, session);
  return {
    ...tcl,
    session,
    warnings,
    /** The message and the kind of the error that a script must end with. */
    failure: (script) =>
      tcl.run(script).then(
        (result) => Promise.reject(new Error(`"${script}" did not fail, and gave "${result}"`)),
        ({ message, errorCode }) => ({ message, kind: /^PMEM (\w+)/.exec(errorCode)?.[1] }),
      ),
    async close() {
      await session.close();
      await tcl.interp.close();
    },
  };
}

/** The same, connected to these targets for the length of a test. */
export async function connectedTo(...specs) {
  const tcl = testDebugger();
  onTestFinished(tcl.close);
  for (const spec of specs) await tcl.run(`connect {${spec}}`);
  return tcl;
}
