import { toHex } from '../../backend/gdb/framing.js';
import { fromHexNumber, PASS, type Route } from '../routes.js';
import { type Dialect, first, monitorWith, plain, printed, type StubParts } from './dialect.js';
import { forgetfulHaltReason } from './probes.js';

// Stubs that are part of the firmware.

const small: Dialect = { ...plain, compressesRuns: false, describesCore: false, greeting: '', stopFields: [] };

/** The reset waits for a resume. The firmware is taken to halt in the stub as soon as it starts. */
function mriQuirks({ core }: StubParts): Route[] {
  let isResetDue = false;
  const requestReset = (): string[] => {
    isResetDue = true;
    return [printed('Will reset on next continue.\n'), 'OK'];
  };
  const resume = (): string | readonly string[] => {
    if (!isResetDue) return PASS;
    isResetDue = false;
    core.reset();
    return 'T05';
  };
  return [
    [new RegExp(`^qRcmd,${toHex('reset')}$`), requestReset],
    [/^c$/, resume],
    [/^qXfer:.*,(\w+)$/, (length) => (fromHexNumber(length) >= 0xb9 ? 'E04' : PASS)],
  ];
}

export const mri: Dialect = {
  ...small,
  greeting: 'qXfer:memory-map:read+;vContSupported+;PacketSize=b9',
  describesCore: true,
  maxPayload: 0xb9,
  maxRead: 0x5c,
  lacks: /^[pP]|^[Zz]0|^qCRC|^vFlash/,
  whileRunning: 'halts at any byte',
  stopFields: ['pc'],
  monitor: monitorWith([], { reset: '' }, 'OK'),
  quirks: mriQuirks,
};

export const avr8: Dialect = {
  ...small,
  greeting: 'PacketSize=60',
  maxPayload: 0x60,
  lacks: /^[pPv]|^[Zz][1-4]|^q(?!Rcmd)/,
  whileRunning: 'halts at any byte',
  stopFields: ['pc', 'thread'],
  monitor: monitorWith(['reset']),
  // Its buffer has no bounds checks, and `X` leaves for the bootloader.
  quirks: (stub) => [
    [/^m\w+,(\w+)$/, (length) => (fromHexNumber(length) > 48 ? stub.die() : PASS)],
    [/^X/, () => stub.die()],
  ],
};

export const espIdf: Dialect = {
  ...small,
  greeting: 'qSupported:multiprocess+;swbreak-;hwbreak+;vContSupported+',
  maxPayload: 511,
  lacks: /^[pXvqD]/,
  repeatsStepStop: true,
  quirks: ({ wire }) => [
    [/^Z1/, () => undefined],
    [/^P\w\w/, () => 'OK'],
    [/^M/, first(() => wire.transmit(Buffer.from('$')))],
  ],
};

export const zephyr: Dialect = {
  ...small,
  maxPayload: 255,
  maxRead: 128,
  rejection: '-$E01#a6',
  lacks: /^[qvXDH]/,
  whileRunning: 'hears nothing',
  // On Arm it has no `Z` packets. They stay for a custom core, whose code a client cannot patch.
  quirks: ({ core }) => [[/^[Zz]/, () => (core.standardRegisters === undefined ? PASS : '')]],
};

export const kgdb: Dialect = {
  ...small,
  maxPayload: 399,
  lacks: /^[qvpP]/,
  whileRunning: 'hears nothing',
  stopFields: ['thread'],
  quirks: (stub) => [
    forgetfulHaltReason(stub),
    [/^m\w+,(\w+)$/, (length) => (fromHexNumber(length) >= 200 ? stub.die() : PASS)],
  ],
};
