import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseSpec } from '../../src/device/session/spec.js';
import { testDebugger } from './debugger.js';
import { build } from './firmware.js';
import { CHIPS, TOUR } from './tour.js';

const { m0, m4f, rv32 } = CHIPS;
export const BOARDS = {
  m0: { ...m0, spec: 'qemu:microbit' },
  m3: { ...m0, flags: ['-mcpu=cortex-m3', '-mthumb'], spec: 'qemu:mps2-an385' },
  m4f: { ...m4f, spec: 'qemu:mps2-an386' },
  m33: { ...m0, flags: ['-mcpu=cortex-m33', '-mthumb'], code: 0x10000000, data: 0x38000000, spec: 'qemu:mps2-an505' },
  rv32: { ...rv32, spec: 'qemu:virt' },
  rv64: { ...rv32, flags: ['-march=rv64imac', '-mabi=lp64'], spec: 'qemu:virt' },
};

const built = new Map();

/** Builds, once, a one-file firmware that includes bare.h. */
export function buildBare(folder, board, source) {
  const { prefix, flags, gccFlags = [], code, data } = BOARDS[board];
  const link = `-Wl,--defsym=CODE=${code},--defsym=GAP=0,--defsym=DATA=${data},--no-warn-rwx-segments`;
  const all = [...flags, ...gccFlags, '-ffreestanding', '-nostdlib', link, '-T', join(TOUR, 'tour.ld')];
  const key = [folder, board, source].join();
  if (!built.has(key)) built.set(key, build(mkdtempSync(join(folder, board)), prefix, source, all));
  return built.get(key);
}

/** A debugger, for the length of a test, on a target that has these files. */
export async function boot(spec, files) {
  const board = testDebugger();
  onTestFinished(board.close);
  await board.session.connect({ ...parseSpec(`${spec},timeout=10000`), ...files });
  return board;
}
