import { toHex } from '../../backend/gdb/framing.js';
import { fromHexNumber, PASS, type Route, registerRoutes } from '../routes.js';
import { type Dialect, first, monitorWith, plain, printed, type StubParts } from './dialect.js';
import { espIdfBreakpoints } from './esp-idf-breakpoints.js';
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

/** `G` reaches only the copy that `g` reads, which is made afresh at each stop and after a `P`. */
function copiedRegisters(): Route[] {
  let copy: string | undefined;
  const keep = (digits: string): string => {
    copy = digits;
    return 'OK';
  };
  const drop = (): void => {
    copy = undefined;
  };
  return [
    [/^G(.*)$/, keep],
    [/^g$/, () => copy ?? PASS],
    [/^[csP]/, first(drop)],
  ];
}

export const avr8: Dialect = {
  ...small,
  greeting: 'PacketSize=60',
  maxPayload: 0x60,
  lacks: /^[pPv]|^[Zz][1-4]|^q(?!Rcmd)/,
  // It stops for a packet, and runs on once the reply is acknowledged.
  whileRunning: 'serves packets',
  alwaysAnswersInterrupt: true,
  stopFields: ['pc', 'thread'],
  monitor: monitorWith(['reset']),
  // Its buffer has no bounds checks, and `X` leaves for the bootloader.
  quirks: (stub) => [
    [/^m\w+,(\w+)$/, (length) => (fromHexNumber(length) > 48 ? stub.die() : PASS)],
    [/^X/, () => stub.die()],
    ...copiedRegisters(),
  ],
};

/** As up to 5.5: after a register number of two digits, the value's first digit is skipped. */
function digitDroppingWrite({ core }: StubParts): Route {
  const [, write] = registerRoutes(core).find(([pattern]) => pattern.test('P0=')) as Route;
  return [/^P(\w\w)=.(.*)$/, (number, digits) => write(number, digits.length % 2 ? `0${digits}` : digits)];
}

export const espIdf: Dialect = {
  ...small,
  greeting: 'qSupported:multiprocess+;swbreak-;hwbreak+;vContSupported+',
  maxPayload: 511,
  lacks: /^[pXvqD]/,
  repeatsStepStop: true,
  quirks: (stub) => [
    ...espIdfBreakpoints(stub),
    ...copiedRegisters(),
    digitDroppingWrite(stub),
    [/^k$/, () => void stub.simulation.resume()],
    [/^M/, first(() => stub.wire.transmit(Buffer.from('$')))],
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

export const simavr: Dialect = {
  ...small,
  greeting: 'qXfer:memory-map:read+',
  maxPayload: 1019,
  maxRead: 509,
  lacks: /^[XvD]|^q(?!Rcmd)/,
  stopFields: ['pc'],
  monitor: monitorWith(['reset']),
  quirks: ({ simulation }) => [[/^s$/, () => void simulation.step('past breakpoints')]],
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
