import { Refusal } from '../../refusal.js';
import { Signal } from '../../stop-event.js';
import { generic, type Profile, resetByMonitor, type StubRequests } from './profile.js';

// Programs on the host that speak for a probe, an emulator or a process.

const server: Profile = { ...generic, carriesInput: false };

function offers(stub: StubRequests, ...features: string[]): boolean {
  return features.every((feature) => stub.features.has(feature));
}

/** For a server that tells of a failed reset only in what it prints. */
async function resetUnlessItComplains(stub: StubRequests): Promise<Refusal | undefined> {
  const { output, refusal } = await stub.monitor('reset halt');
  const complaint = /^(?:Error|Failed|Transfer failed|Unexpected error).*/ms.exec(output)?.[0];
  return refusal ?? (complaint === undefined ? undefined : new Refusal(complaint.replace(/\s+/g, ' ').trim()));
}

export const openocd: Profile = {
  ...server,
  name: 'openocd',
  detect: async (stub) =>
    offers(stub, 'qXfer:threads:read', 'QStartNoAckMode') &&
    !offers(stub, 'QNonStop') &&
    /Open On-Chip Debugger/.test((await stub.monitor('version')).output),
  reset: resetByMonitor('reset halt'),
  // It leaves the target halted after `D`.
  leavesWith: 'c',
  // It answers `X` before writing, and blames a failure on the next one.
  mayWriteBinary: false,
  hasUnverifiedSoftwareBreakpoints: true,
  reachesMemoryWhileRunning: true,
};

export const pyocd: Profile = {
  ...server,
  name: 'pyocd',
  detect: (stub) => stub.features.get('PacketSize') === '800' && offers(stub, 'QNonStop', 'qXfer:threads:read'),
  reset: resetUnlessItComplains,
  // It refuses a bad size, but never frees the comparator that it took for it.
  uncheckedLimits: ['watchpoint size', 'watchpoint alignment'],
  mergesBreakpoints: true,
  omitsWatchAddress: true,
  // It takes breakpoints out of the chip only at a resume, or for this command.
  leaveHalted: (stub) => stub.monitor('rmbreak 0'),
  resumesWhenLeft: 'pyOCD resumes it when its client goes; let pmemsh start the server, with pyocd:TARGET',
};

export const probeRs: Profile = {
  ...server,
  name: 'probe-rs',
  // Many stubs share its protocol library and so its greeting, but not its monitor commands.
  detect: async (stub) =>
    stub.features.get('PacketSize') === '1000' &&
    offers(stub, 'multiprocess', 'QStartNoAckMode', 'qXfer:memory-map:read') &&
    /\binfo\b.*\breset halt\b/s.test((await stub.monitor('help')).output),
  reset: resetUnlessItComplains,
  // `D` does not resume, and a client that goes without it brings the server down.
  leavesWith: 'c and D',
  leaveHalted: (stub) => stub.channel.lastRequest('D'),
  reachesMemoryWhileRunning: true,
  // Any error of a breakpoint is fatal to it.
  uncheckedLimits: ['breakpoint count', 'breakpoint range'],
  diesAtUnknownRemoval: true,
  // It says SIGINT for a semihosting call, and for a breakpoint that Ctrl-C crossed. A resume would skip either.
  correctStop: (reply) =>
    reply.kind === 'stopped' && reply.signal === Signal.interrupt ? { ...reply, signal: Signal.trap } : reply,
  keepsLateInterrupt: true,
  diesAtNak: true,
  threadsAreCores: true,
};

export const mspdebug: Profile = {
  ...server,
  name: 'mspdebug',
  layouts: ['msp430'],
  detect: async (stub) =>
    !['vContSupported', 'QStartNoAckMode'].some((feature) => stub.features.has(feature)) &&
    stub.features.get('PacketSize') === '4000' &&
    /\bsimio\b/.test((await stub.monitor('help')).output),
  omitsWatchAddress: true,
};

export const qemu: Profile = {
  ...server,
  name: 'qemu',
  detect: async (stub) => offers(stub, 'multiprocess') && (await stub.query('qqemu.sstepbits')).startsWith('ENABLE='),
  reset: resetByMonitor('system_reset'),
  resetRestoresBootImage: true,
  // Unless it is told to use physical addresses, it answers OK and drops the write.
  async writePeripheral(stub, address, bytes): Promise<Refusal | undefined> {
    await stub.query('Qqemu.PhyMemMode:1');
    try {
      return await stub.writeMemory(address, bytes);
    } finally {
      await stub.query('Qqemu.PhyMemMode:0');
    }
  },
  stepsOverBreakpoints: true,
  stopsBeforeAccess: true,
  stopsAtHostCalls: false,
  canInjectCode: true,
  // About one in a thousand, on a busy host while the firmware's timers run.
  mayDropSteps: true,
  threadsAreCores: true,
};

export const gdbserver: Profile = {
  ...server,
  name: 'gdbserver',
  detect: (stub) => offers(stub, 'QProgramSignals', 'QStartupWithShell'),
  reset: undefined,
};
