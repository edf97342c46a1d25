import { type Dialect, plain } from './dialect.js';
import { avr8, espIdf, kgdb, mri, simavr, zephyr } from './on-target.js';
import { blackmagic, gdbserver, mspdebug, openocd, probeRs, pyocd, qemu } from './probes.js';

const DIALECTS = new Map(
  Object.entries({
    avr8,
    blackmagic,
    'esp-idf': espIdf,
    gdbserver,
    kgdb,
    mri,
    mspdebug,
    openocd,
    'probe-rs': probeRs,
    pyocd,
    qemu,
    simavr,
    zephyr,
  }),
);

/** By the name that `stub=` takes. */
export function dialectOf(name: string | undefined): Dialect {
  return DIALECTS.get(name ?? '') ?? plain;
}
