import { onTestFinished, vi } from 'vitest';
import { Stub } from '../../src/device/backend/gdb/stub.js';
import { Recordings } from '../../src/device/session/recordings.js';
import { testDebugger } from './debugger.js';

/** What each command gave, and what went wrong in closing. A command may be a function of the session. */
export async function transcript(spec, commands, recordPath = undefined, elf = undefined) {
  const recordings = new Recordings(recordPath);
  const tcl = testDebugger({ attach: (given) => recordings.attach({ ...given, elf }) });
  const results = [];
  for (const command of [`connect {${spec}}`, ...commands]) {
    const result = typeof command === 'string' ? tcl.run(command) : command(tcl.session);
    results.push(await result.catch((error) => `error: ${error.message}`));
  }
  results.push(...(await tcl.session.close()).map((error) => `closing: ${error.message}`));
  await tcl.close();
  return results;
}

/** Until the test ends, or the result is called, the client has one more query in its handshake and other packet sizes. */
export function changeClient(packetScale = 1 / 2) {
  const { greet } = Stub.prototype;
  const maxTransfer = Object.getOwnPropertyDescriptor(Stub.prototype, 'maxTransfer').get;
  const spies = [
    vi.spyOn(Stub.prototype, 'greet').mockImplementation(async function () {
      await greet.call(this);
      await this.query('qNewInThisRelease');
    }),
    vi.spyOn(Stub.prototype, 'maxTransfer', 'get').mockImplementation(function () {
      return Math.max(8, (maxTransfer.call(this) * packetScale) & ~7);
    }),
  ];
  const restore = () => {
    for (const spy of spies) spy.mockRestore();
  };
  onTestFinished(restore);
  return restore;
}
