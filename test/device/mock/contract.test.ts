import { describe, expect, test } from 'vitest';
import { testDebugger } from '../../support/debugger.js';
import { deviceContract } from '../../support/device-contract.js';

const DEMO = {
  first: '0xbff',
  second: '0xa57',
  never: '0x300',
  counter: '0x100',
  counterSize: 2,
  ram: '0x2000',
  unmapped: '0x30000',
  register: 'r5',
  registerBits: 16,
};

/** A stub with no `Z0` lacks `-sw` here only because nobody knows the demo core's breakpoint instruction. */
const LACKS = {
  generic: [],
  avr8: ['register writes', '-hw', 'watch'],
  blackmagic: ['-sw'],
  'esp-idf': ['reset', '-hw', 'monitor'],
  gdbserver: ['reset'],
  kgdb: ['reset', 'halt', 'monitor'],
  mri: ['-sw'],
  mspdebug: [],
  openocd: ['read errors'],
  'probe-rs': ['-sw', 'watch'],
  pyocd: [],
  qemu: [],
  simavr: [],
  zephyr: ['reset', 'halt', 'monitor'],
};

for (const [stub, lacks] of Object.entries(LACKS)) {
  describe(`the device contract, on the demo core behind ${stub}`, () => {
    const readsWhileRunning = ['openocd', 'probe-rs'].includes(stub) ? 1 : 0;
    deviceContract(() => ({ spec: `mock,stub=${stub}`, facts: { ...DEMO, readsWhileRunning } }), lacks);
  });
}

test('every stub that can be named is held to the contract', async () => {
  const { message } = await testDebugger().failure('connect mock,stub=?');
  expect(message.split('one of ')[1].split(', ')).toEqual(Object.keys(LACKS));
});
