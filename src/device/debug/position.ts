import type { Place, Site } from '../firmware/firmware.js';
import type { Core } from '../target/core.js';
import { findResidentOverlays } from './overlays.js';

/** Where a halted core is: its pc, and which of the things that begin there it was stopped for. */
export async function currentSite(core: Core): Promise<Site> {
  await findResidentOverlays(core);
  const address = await core.pc();
  const site = core.control.stop?.site;
  return site?.address === address ? site : { address };
}

export async function placeOfPc(core: Core): Promise<Place> {
  const firmware = core.requireFirmware();
  await core.control.requireHalted();
  return firmware.callsAt(await currentSite(core))[0];
}
