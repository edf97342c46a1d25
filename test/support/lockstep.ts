// Runs one program on QEMU and on our core, for what it writes to the host by semihosting.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { bootArmCore } from '../../src/device/mock/arm/boot.js';
import { parseSpec } from '../../src/device/session/spec.js';
import { build } from './firmware.js';
import { ROOT } from './folders.js';

const LOW = { code: 0, ram: 0x20000000 };
export const BOARDS = [
  { ...LOW, core: 'm3', machine: 'mps2-an385', flags: [] },
  { ...LOW, core: 'm4', machine: 'mps2-an386', flags: ['-mfloat-abi=hard'] },
  { ...LOW, core: 'm7', machine: 'mps2-an500', flags: ['-mfloat-abi=hard'] },
  { code: 0x10000000, ram: 0x38000000, core: 'm33', machine: 'mps2-an505', flags: ['-mfloat-abi=hard'] },
];
export const NO_TRIGGERS = { breakpoints: new Set<number>(), watchpoints: [] };
const Call = { open: 1n, write: 5n, exit: 0x18n };

/** Builds a file of test/firmware/m0. */
export function buildForBoard(folder, { core, code, ram, flags }, source, more = []) {
  const layout = [`-Wl,--defsym=CODE=${code},--defsym=RAM=${ram},--no-warn-rwx-segments`, '-nostartfiles'];
  const script = join(ROOT, 'test/firmware/m0/lockstep.ld');
  const all = [`-mcpu=cortex-${core}`, '-mthumb', ...flags, ...layout, '-T', script, ...more];
  return build(folder, 'arm-none-eabi-', `m0/${source}`, all);
}

export function outputOnQemu({ machine }, elf, maxBuffer = 2 ** 20) {
  const quiet = ['-display', 'none', '-monitor', 'none', '-serial', 'none', '-nic', 'none'];
  const args = ['-M', machine, '-kernel', elf, '-semihosting-config', 'enable=on,userspace=on', ...quiet];
  return spawnSync('qemu-system-arm', args, { maxBuffer: maxBuffer + 4096, timeout: 60_000 }).stdout;
}

export function bootBoard({ core, code, ram }, elf) {
  return bootArmCore({ ...parseSpec(`mock:${core},flash=${code}+4M,ram=${ram}+2M`), elf });
}

/** A block is translated once it has been reached `heat` times. */
export async function outputOnMock(board, elf, heat) {
  const core = await bootBoard(board, elf);
  core.machine.executor.heatToTranslate = heat;
  const output = [];
  for (let slices = 0; slices < 20_000; ) {
    const outcome = core.run(20_000, NO_TRIGGERS, false);
    if (outcome === undefined) slices++;
    if (outcome === 'asleep' || core.machine.system.isLockedUp) break;
    if (outcome?.signal !== 5) continue;
    const call = core.readRegister(0);
    if (call === Call.exit) return Buffer.concat(output);
    const request = Buffer.from(core.readMemory(Number(core.readRegister(1)), 12));
    if (call === Call.write) output.push(core.readMemory(request.readUint32LE(4), request.readUint32LE(8)));
    core.writeRegister(0, call === Call.open ? 1n : 0n);
    core.writeRegister(15, core.readRegister(15) + 2n);
  }
  const end = Buffer.concat(output).subarray(-300);
  throw new Error(`the program is stuck at 0x${core.readRegister(15).toString(16)}, after: ${end}`);
}
