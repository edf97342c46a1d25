import { DeviceError, quote } from '../../../common/errors.js';
import { Refusal } from '../../refusal.js';
import { isStopReply, type StopReply } from '../stop-reply.js';
import { generic, type Profile, type StubRequests } from './profile.js';

/** `swd_scan` is the newer name, but only this one is in every release from 1.8 to 2.0. */
const SCANS = ['swdp_scan', 'swd_scan', 'jtag_scan'];
/** Attaching and resetting wait on the target's clocks. */
const EXTRA_MS = 5000;

async function haltsBy(stub: StubRequests, request: string): Promise<Refusal | undefined> {
  const reply = await stub.channel.request(request, { mayReplyWithStop: true, extraMs: EXTRA_MS });
  const loss = stub.noticeLostTarget(request, reply);
  if (loss) throw loss;
  return isStopReply(reply) ? undefined : new Refusal(reply);
}

async function attach(stub: StubRequests): Promise<void> {
  await stub.command('!', { isRepeatable: true });
  let firstOutput: string | undefined;
  for (const scan of SCANS) {
    const { output } = await stub.monitor(scan);
    firstOutput ||= output.trim();
    // A scan that fails may say so in words alone, so only attaching tells.
    if (!(await haltsBy(stub, 'vAttach;1'))) return;
  }
  const said = firstOutput ? ` (it says ${quote(firstOutput.replace(/\s+/g, ' '))})` : '';
  throw new DeviceError(
    'LINK',
    `the Black Magic Probe finds no target${said}; check the target's power and the SWD wires`,
  );
}

/** The probe has dropped its target: a resume gets "signal lost", and the rest an error that nothing else gives them. */
function hasLostTarget(request: string, reply: string): boolean {
  if (request === 'vRun;') return reply === 'E01';
  return /^[gGmMXZz]/.test(request) ? reply === 'EFF' : /^[cs]$/.test(request) && reply === 'X1D';
}

/** It serves a semihosting exit itself: it prints a line, and stops the core a step later. */
function exitCodeIn(line: string): number | undefined {
  // Before 2.0 the line has the code, if there is one, and then the reason, in hex.
  const [, decimal, hex] = /^exit\((\d+)\)\n$|^_exit\(0x([\da-f]+)00020026\)\n$/.exec(line) ?? [];
  if (decimal || hex) return (decimal ? Number(decimal) : Number.parseInt(hex as string, 16)) | 0;
  if (line === '_exit(0x20026)\n') return 0;
  return /^(?:_exit\(0x[\da-f]+\)|Exception trapped: [\da-f]+ \(\d+\))\n$/.test(line) ? 1 : undefined;
}

function correctStop(reply: StopReply, lastOutput: string): StopReply {
  const code = exitCodeIn(lastOutput);
  return code === undefined || reply.kind !== 'stopped' ? reply : { kind: 'exited', code, isStillHalted: true };
}

export const blackMagic: Profile = {
  ...generic,
  name: 'blackmagic',
  detect: async (stub) =>
    stub.features.get('PacketSize') === '400' &&
    stub.features.has('qXfer:memory-map:read') &&
    /black ?magic/i.test((await stub.monitor('version')).output),
  attach,
  // Its monitor command `reset` would discard the scan.
  reset: (stub) => haltsBy(stub, 'vRun;'),
  // Since 2.0 its description numbers xpsr 25, while `p` and `P` take that for another register.
  hasSingleRegisters: false,
  // 2.0 takes the checksum as if only the reserved bytes had been escaped.
  escapesFlowControl: false,
  breakpointSizeRadix: 10,
  // It cuts the address down to what a comparator holds, and answers OK.
  uncheckedLimits: ['breakpoint range', 'watchpoint alignment'],
  correctStop,
  hasLostTarget,
  resumesWhenLeft: 'the Black Magic Probe detaches when its port closes; try hupcl=off',
  carriesInput: false,
};
