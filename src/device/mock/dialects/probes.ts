import { toHex } from '../../backend/gdb/framing.js';
import { Signal } from '../../backend/stop-event.js';
import { encodeWord } from '../../common/words.js';
import { flashSpan } from '../flash.js';
import type { Halt, MockCore } from '../mock-core.js';
import { fromHexNumber, PASS, type Route } from '../routes.js';
import { type Dialect, first, monitorWith, plain, printed, type StubParts } from './dialect.js';

// Probes, and the servers that speak for them.

const ONE_THREAD: readonly Route[] = [
  [/^qfThreadInfo$/, () => 'm1'],
  [/^qsThreadInfo$/, () => 'l'],
];
/** How many instructions stand for a run that the stub has lost track of. */
const UNREPORTED_RUN = 1000;
const uncompressed: Dialect = { ...plain, compressesRuns: false };

function monitorPacket(line: string): RegExp {
  return new RegExp(`^qRcmd,${toHex(line)}$`);
}

function hexWords(...words: number[]): string {
  return words.map((word) => toHex(encodeWord(BigInt(word), 4, 'little'))).join('');
}

function wordAt(core: MockCore, address: number): number {
  const bytes = Buffer.from(core.readMemory(address, 4));
  return bytes.length === 4 ? bytes.readUint32LE() : 0;
}

/** The operation and the parameter, if an Arm core has stopped at `bkpt 0xab`. */
function hostCallOf(core: MockCore, halt: Halt): [number, number] | undefined {
  if (halt.kind !== 'signal' || halt.signal !== Signal.trap || !core.architecture.startsWith('arm')) return undefined;
  const isCall = toHex(core.readMemory(Number(core.readRegister(15)), 2)) === 'abbe';
  return isCall ? [Number(core.readRegister(0)), Number(core.readRegister(1))] : undefined;
}

function withoutWatch(stop: string): string {
  return stop.replace(/[ra]?watch:\w+;/, '');
}

/** A probe reads a Cortex-M's debug units as memory. They show what the stub has set, and why the core stopped. */
function debugUnits({ core, simulation }: StubParts): Route[] {
  const comparators = (): string => {
    const { lastHalt, triggers } = simulation;
    const hit = lastHalt.kind === 'watchpoint' ? lastHalt.watchpoint : undefined;
    const slots = Array.from({ length: core.comparators }, (_, index) => triggers.watchpoints[index]);
    return slots.map((each) => hexWords(each?.address ?? 0, 0, each && each === hit ? 1 << 24 : 0, 0)).join('');
  };
  return [
    // The second revision of the breakpoint unit, which reaches every address as the mock's does.
    [/^me0002000,4$/, () => hexWords((1 << 28) | (core.comparators << 4) | 1)],
    [/^me000ed30,4$/, () => hexWords(simulation.lastHalt.kind === 'watchpoint' ? 4 : 1)],
    [/^me0001000,4$/, () => hexWords(core.comparators * 2 ** 28)],
    [/^me0001020,(\w+)$/, (length) => comparators().slice(0, 2 * fromHexNumber(length))],
  ];
}

/** Black Magic serves an exit itself, as 2.0 does here, and leaves the core past the call. */
function reportExit(halt: Halt, usual: string, { core }: StubParts): string[] {
  const [operation, parameter = 0] = hostCallOf(core, halt) ?? [];
  if (operation !== 0x18 && operation !== 0x20) return [usual];
  const [reason, code] = operation === 0x18 ? [parameter, 0] : [wordAt(core, parameter), wordAt(core, parameter + 4)];
  core.writeRegister(15, core.readRegister(15) + 2n);
  return [
    printed(reason === 0x20026 ? `exit(${code})\n` : `Exception trapped: ${reason.toString(16)} (${code})\n`),
    usual,
  ];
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
    [/^[gGmMXZz]/, unlessAttached('EFF')],
    [/^[cs]$/, unlessAttached('X1D')],
    [/^qXfer:/, unlessAttached('E01')],
    [/^vRun;$/, () => (phase === 'fresh' ? 'E01' : restart())],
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
  // It sums the bytes with XON and XOFF unescaped.
  failsChecksum: /\}[13]/,
  trapSizeRadix: 10,
  flashing: 'writes when done',
  resetsAfterFlashing: true,
  stopFields: ['thread'],
  monitor: monitorWith([], { version: 'Black Magic Probe (mock)', reset: '' }, ''),
  reportStop: reportExit,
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
  reportStop: (_, usual) => [withoutWatch(usual)],
  // All its output is one reply, errors included.
  monitor(line, { core }): string {
    if (line === 'reset halt') core.reset();
    return toHex(
      new Map([
        ['reset halt', 'Resetting target with halt\n'],
        ['rmbreak 0', 'Removed breakpoint at 0x00000000\n'],
        ['help', 'reset halt\n'],
      ]).get(line) ?? 'Error: unrecognized command\n',
    );
  },
  quirks(stub): Route[] {
    // It has one breakpoint at an address, whatever its kind.
    const removeBoth = (address: string): string => {
      for (const type of [0, 1]) stub.simulation.triggers.remove(type, fromHexNumber(address), 0);
      return 'OK';
    };
    return [[/^qSupported$/, () => ''], [/^z[01],(\w+)/, removeBoth], ...debugUnits(stub)];
  },
};

export const mspdebug: Dialect = {
  ...uncompressed,
  greeting: 'PacketSize=4000',
  maxPayload: 0x4000,
  maxRead: 0x2000,
  lacks: /^[pPXv]|^qCRC/,
  // Every stop is a plain trap, even for Ctrl-C.
  reportStop: (_, usual) => [`T05${withoutWatch(usual).slice(3)}`],
  monitor: monitorWith(['reset', 'reset halt'], { simio: '' }),
};

/** Errors that probe-rs passes up to its main loop end the server. */
function probeRsQuirks(stub: StubParts): Route[] {
  const { core, simulation } = stub;
  const { triggers } = simulation;
  // A Ctrl-C that came too late is reported at the next resume, although the core has been started.
  const resume = (packet: string): string | readonly string[] => {
    if (!stub.hasLateInterrupt) return PASS;
    stub.hasLateInterrupt = false;
    core.run(packet === 'c' ? UNREPORTED_RUN : 1, triggers, packet === 's');
    return 'S02';
  };
  return [
    [/^(?:qSupported|Hg-1|vCont;s)$/, () => stub.die()],
    [
      /^Z1,(\w+),(\w+)$/,
      (at, size) => (triggers.insert(1, fromHexNumber(at), fromHexNumber(size)) ? 'OK' : stub.die()),
    ],
    [/^z1,(\w+)/, (at) => (triggers.breakpoints.has(fromHexNumber(at)) ? PASS : stub.die())],
    [/^([cs])$/, resume],
    ...debugUnits(stub),
    ...ONE_THREAD,
  ];
}

export const probeRs: Dialect = {
  ...plain,
  greeting: 'PacketSize=1000;vContSupported+;multiprocess+;QStartNoAckMode+;hwbreak+;qXfer:memory-map:read+',
  maxPayload: 0x1000 - 4,
  diesAtNak: true,
  countsRunsWithDollar: true,
  lacks: /^[Zz][0234]|^qCRC/,
  flashing: 'erases and writes when done',
  whileRunning: 'serves packets',
  stopFields: ['thread'],
  monitor: monitorWith(['reset', 'reset halt'], { info: 'mock' }, 'OK'),
  reportStop(halt, usual, { core }): string[] {
    if (halt.kind === 'signal' && halt.signal === Signal.interrupt) return ['S02'];
    return [hostCallOf(core, halt) ? 'T02thread:01;' : usual];
  },
  quirks: probeRsQuirks,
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
