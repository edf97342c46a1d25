import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseSpec } from '../../src/device/session/spec.js';
import { startPmemsh } from './cli.js';
import { connectedTo } from './debugger.js';
import { build } from './firmware.js';
import { ROOT } from './folders.js';

export const SENSOR = { elf: join(ROOT, 'examples/sensor/sensor.elf'), svd: join(ROOT, 'examples/sensor/sensor.svd') };

/** Builds a file of test/firmware for a Cortex-M0, by a linker script of test/firmware/m0. */
export function buildForM0(folder, source, board = 'microbit') {
  const script = join(ROOT, `test/firmware/m0/${board}.ld`);
  return build(folder, 'arm-none-eabi-', source, ['-mcpu=cortex-m0', '-mthumb', '-nostdlib', '-T', script]);
}

/** A debugger that is connected for the length of a test, as if with `--elf` and `--svd`. */
export async function connectWith({ elf, svd = undefined }, ...specs) {
  const tcl = await connectedTo();
  for (const spec of specs) await tcl.session.connect({ ...parseSpec(spec), elf, svd });
  return tcl;
}

/** `pmemsh mock` on a free port, for the length of a test. */
export async function servedMock(...args) {
  const server = startPmemsh(['mock', ...args, '--listen', '0']);
  onTestFinished(server.stop);
  const [, address] = await server.sees(/listening on (\S+)\n/);
  return { ...server, address };
}
