import { blackMagic } from './black-magic.js';
import { avr8, espIdf, kgdb, mri, zephyr } from './on-target.js';
import { generic, type Profile, type StubRequests } from './profile.js';
import { gdbserver, mspdebug, openocd, probeRs, pyocd, qemu } from './servers.js';
import { simavr } from './simulators.js';

export const PROFILES: readonly Profile[] = [
  generic,
  avr8,
  blackMagic,
  espIdf,
  gdbserver,
  kgdb,
  mri,
  mspdebug,
  openocd,
  probeRs,
  pyocd,
  qemu,
  simavr,
  zephyr,
];

export async function detectProfile(stub: StubRequests): Promise<Profile> {
  for (const profile of PROFILES) if (await profile.detect?.(stub)) return profile;
  return generic;
}
