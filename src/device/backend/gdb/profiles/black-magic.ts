import { DeviceError, quote } from '../../../common/errors.js';
import { Refusal } from '../../refusal.js';
import { isStopReply } from '../stop-reply.js';
import { generic, type Profile, type StubRequests } from './profile.js';

/** `swd_scan` is the newer name, but only this one is in every release from 1.8 to 2.0. */
const SCANS = ['swdp_scan', 'swd_scan', 'jtag_scan'];
/** Attaching and resetting wait on the target's clocks. */
const EXTRA_MS = 5000;

async function haltsBy(stub: StubRequests, request: string): Promise<Refusal | undefined> {
  const reply = await stub.channel.request(request, { mayReplyWithStop: true, extraMs: EXTRA_MS });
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
  breakpointSizeRadix: 10,
  carriesInput: false,
};
