import { optional } from '../../../common/optional.js';
import { type BackendBreakpoint, isWatchpoint } from '../../backend.js';
import type { Refusal } from '../../refusal.js';
import { generic, type Profile, type StubRequests } from './profile.js';
import { qemu } from './servers.js';

// Simulators of the AVR.

const OFFERS = ['qXfer:memory-map:read', 'swbreak', 'hwbreak'];
const AVR_REGISTER_DIGITS = 78;
/** Where a debugger sees an AVR's data memory. */
const AVR_DATA = 0x800000n;
/** `rjmp .-2` */
const JUMP_TO_SELF = Buffer.from('ffcf', 'hex');

/** Version 1.6 has only `r`, which runs at least one instruction. So the first is made a loop, with a breakpoint. */
async function resetSimavr(stub: StubRequests): Promise<Refusal | undefined> {
  const { refusal } = await stub.monitor('reset');
  if (!refusal?.isUnsupported) return refusal;
  const start = { type: 'software', address: 0n, size: 2 } as const;
  const original = await stub.query('m0,2');
  const failure = (await stub.insertBreakpoint(start)) ?? (await stub.writeMemory(0n, JUMP_TO_SELF));
  if (failure) return failure;
  await stub.channel.request('r', { mayReplyWithStop: true });
  return (await stub.command(`M0,2:${original}`)) ?? stub.removeBreakpoint(start);
}

export const simavr: Profile = {
  ...generic,
  name: 'simavr',
  detect: async (stub) =>
    stub.features.has('qXfer:memory-map:read') &&
    [...stub.features.keys()].every((name) => OFFERS.includes(name)) &&
    (await stub.query('g')).length === AVR_REGISTER_DIGITS,
  reset: resetSimavr,
  leavesWith: 'c',
  resumesWhenLeft: 'simavr resumes it when its client goes',
  layouts: ['avr'],
  // It sends `sreg` from a stale copy, and at a watchpoint the pc from before the access.
  correctStop: (reply) => ({ ...reply, registers: new Map() }),
  stepsOverBreakpoints: true,
  writesFlashAsMemory: true,
  carriesInput: false,
};

/** QEMU compares a watchpoint with the address that the instruction used. */
function inDataSpace(breakpoint: BackendBreakpoint): BackendBreakpoint {
  return isWatchpoint(breakpoint) ? { ...breakpoint, address: breakpoint.address & ~AVR_DATA } : breakpoint;
}

const qemuAvr: Profile = {
  ...qemu,
  // `system_reset` leaves the core as it is, so it is given the zeros that it starts with.
  reset: async (stub) =>
    (await qemu.reset?.(stub)) ??
    optional(stub.channel.wire.changes.clock, () => stub.command(`G${'0'.repeat(AVR_REGISTER_DIGITS)}`)),
  breakpoints: (stub) => ({
    insert: (breakpoint) => stub.insertBreakpoint(inDataSpace(breakpoint)),
    remove: (breakpoint) => stub.removeBreakpoint(inDataSpace(breakpoint)),
  }),
  correctStop: (reply) =>
    reply.kind === 'stopped' && reply.watched !== undefined ? { ...reply, watched: reply.watched | AVR_DATA } : reply,
};

/** The profile, or its variant for this architecture. */
export function variantOf(profile: Profile, architecture: string | undefined): Profile {
  return profile === qemu && architecture === 'avr' ? qemuAvr : profile;
}
