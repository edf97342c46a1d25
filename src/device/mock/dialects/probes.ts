import { toHex } from '../../backend/gdb/framing.js';
import { flashSpan } from '../flash.js';
import { fromHexNumber, PASS, type Route } from '../routes.js';
import { type Dialect, first, monitorWith, plain, printed, type StubParts } from './dialect.js';

// Probes, and the servers that speak for them.

const ONE_THREAD: readonly Route[] = [
  [/^qfThreadInfo$/, () => 'm1'],
  [/^qsThreadInfo$/, () => 'l'],
];
const uncompressed: Dialect = { ...plain, compressesRuns: false };

function monitorPacket(line: string): RegExp {
  return new RegExp(`^qRcmd,${toHex(line)}$`);
}

function blackMagicQuirks({ core, wire }: StubParts): Route[] {
  let phase: 'fresh' | 'scanned' | 'attached' = 'fresh';
  const enter = (next: typeof phase, reply: string | readonly string[]) => (): string | readonly string[] => {
    phase = next;
    return reply;
  };
  const unlessAttached = (reply: string) => (): string | readonly string[] => (phase === 'attached' ? PASS : reply);
  const restart = (): string => {
    core.reset();
    wire.transmit(Buffer.of(0));
    return 'T05';
  };
  return [
    [/^!$/, () => 'OK'],
    [
      monitorPacket('swdp_scan'),
      enter('scanned', [printed('Available Targets:\nNo. Att Driver\n 1      mock\n'), 'OK']),
    ],
    [monitorPacket('reset'), enter('fresh', 'OK')],
    [/^vAttach;0*1$/, () => (phase === 'fresh' ? 'E01' : enter('attached', 'T05thread:1;')())],
    [/^D$/, enter('scanned', 'OK')],
    [/^\?$/, unlessAttached('W00')],
    [/^[gGmMX]/, unlessAttached('EFF')],
    [/^qXfer:/, unlessAttached('E01')],
    [/^vRun;$/, restart],
    [/^Hc-1$/, () => 'E01'],
    // They reach some other register.
    [/^p/, () => 'deadbeef'],
    [/^P/, () => 'OK'],
  ];
}

export const blackmagic: Dialect = {
  ...uncompressed,
  greeting: 'PacketSize=400;qXfer:memory-map:read+;vContSupported+;QStartNoAckMode+',
  maxPayload: 1023,
  maxRead: 512,
  lacks: /^[Zz]0/,
  trapSizeRadix: 10,
  flashing: 'writes when done',
  resetsAfterFlashing: true,
  stopFields: ['thread'],
  monitor: monitorWith([], { version: 'Black Magic Probe (mock)', reset: '' }, ''),
  quirks: blackMagicQuirks,
};

export const openocd: Dialect = {
  ...uncompressed,
  greeting: 'PacketSize=4000;qXfer:memory-map:read+;qXfer:threads:read+;QStartNoAckMode+;vContSupported+',
  maxPayload: 0x4000,
  maxRead: 0x2000,
  rejection: '',
  flashing: 'writes when done',
  resetsAfterFlashing: true,
  whileRunning: 'serves packets',
  stopFields: [],
  monitor: monitorWith(['reset halt'], { version: 'Open On-Chip Debugger (mock)' }),
  quirks: ({ core, wire }) => [
    [/^qRcmd,/, first(() => wire.transmit(Buffer.from('%oocd_keepalive:00#54')))],
    // It writes the instruction, and does not look whether that took.
    [/^Z0,(\w+)/, (address) => (flashSpan(core, fromHexNumber(address), 1) ? 'OK' : PASS)],
    // A read that fails gives zeros, and a long binary write is answered before it is tried.
    [
      /^m(\w+),(\w+)$/,
      (address, length) =>
        core.readMemory(fromHexNumber(address), 1).length > 0 ? PASS : '00'.repeat(fromHexNumber(length)),
    ],
    [/^X(\w+),(?:[89a-f]|\w\w+):/, (address) => (core.readMemory(fromHexNumber(address), 1).length > 0 ? PASS : 'OK')],
  ],
};

export const pyocd: Dialect = {
  ...uncompressed,
  greeting: 'QStartNoAckMode+;qXfer:threads:read+;QNonStop+;PacketSize=800;qXfer:memory-map:read+',
  lacks: /^qCRC/,
  flashing: 'erases and writes when done',
  stopFields: ['pc', 'thread'],
  // All its output is one reply, errors included.
  monitor(line, { core }): string {
    if (line === 'reset halt') core.reset();
    return toHex(
      new Map([
        ['reset halt', 'Resetting target with halt\n'],
        ['help', 'reset halt\n'],
      ]).get(line) ?? 'Error: unrecognized command\n',
    );
  },
  quirks: () => [[/^qSupported$/, () => '']],
};

export const probeRs: Dialect = {
  ...plain,
  greeting: 'PacketSize=1000;vContSupported+;multiprocess+;QStartNoAckMode+;hwbreak+;qXfer:memory-map:read+',
  maxPayload: 0x1000 - 4,
  diesAtNak: true,
  lacks: /^[Zz][0234]|^qCRC/,
  flashing: 'erases and writes when done',
  whileRunning: 'serves packets',
  stopFields: ['thread'],
  monitor: monitorWith(['reset', 'reset halt'], { info: 'mock' }, 'OK'),
  quirks: (stub) => [[/^(?:qSupported|Hg-1|vCont;s)$/, () => stub.die()], ...ONE_THREAD],
};

/** `?` is taken for a new client, whose predecessor's breakpoints are dropped. */
export function forgetfulHaltReason({ simulation }: StubParts): Route {
  return [/^\?$/, first(() => simulation.triggers.clear())];
}

/** To an emulator's debugger, flash is memory like any other. */
function writableFlash({ core }: StubParts): Route {
  const write = (address: string, digits: string): string | readonly string[] => {
    const span = flashSpan(core, fromHexNumber(address), digits.length / 2);
    span?.flash.bytes.set(Buffer.from(digits, 'hex'), span.offset);
    span?.flash.changed?.();
    return span ? 'OK' : PASS;
  };
  return [/^M(\w+),\w+:(\w+)$/, write];
}

export const qemu: Dialect = {
  ...uncompressed,
  greeting: 'PacketSize=1000;vContSupported+;multiprocess+',
  lacks: /^X|^qCRC|^vFlash/,
  whileRunning: 'halts at any byte',
  stopFields: ['thread'],
  monitor: monitorWith(['system_reset'], {}, 'OK'),
  quirks: (stub) => [
    [/^qqemu\.sstepbits$/, () => 'ENABLE=1,NOIRQ=2,NOTIMER=4'],
    [/^(?:s|vCont;s.*)$/, () => void stub.simulation.step('past breakpoints')],
    forgetfulHaltReason(stub),
    writableFlash(stub),
    ...ONE_THREAD,
  ],
};

export const gdbserver: Dialect = {
  ...plain,
  greeting: 'PacketSize=47ff;QPassSignals+;QProgramSignals+;QStartupWithShell+;QStartNoAckMode+;multiprocess+',
  maxPayload: 0x47ff,
  maxRead: 0x23ff,
  lacks: /^[pP]|^vFlash/,
  stopFields: ['pc', 'thread'],
  monitor: monitorWith([], { exit: '' }),
};
