import { isDeviceError } from '../common/errors.js';
import { optional } from '../common/optional.js';
import type { Section } from '../firmware/elf/elf.js';
import type { Core } from '../target/core.js';

/** Enough to tell two functions apart, and one request on most stubs. */
const COMPARED_BYTES = 64;

/** Finds out which of the overlays that share an address is in memory, so that names and lines come from that one. */
export async function findResidentOverlays({ firmware, memory, target }: Core): Promise<void> {
  if (!firmware) return;
  const { elf, symbols } = firmware;
  for (const [address, sections] of symbols.overlays()) {
    const length = Math.min(COMPARED_BYTES, Math.max(...sections.map(({ size }) => size)));
    const found = await optional(target.clock, () => memory.read(address, length)).catch((error: unknown) => {
      if (!isDeviceError(error, 'MEMORY')) throw error;
    });
    if (!found) continue;
    // A software breakpoint may have changed a few bytes, so the best match counts.
    const likeness = (section: Section): number => {
      const bytes = elf.contents(section).bytes.subarray(0, length);
      return bytes.filter((byte, at) => byte === found[at]).length / bytes.length;
    };
    symbols.setResident(sections.reduce((best, each) => (likeness(each) > likeness(best) ? each : best)));
  }
}
