import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { connectedTo } from './debugger.js';
import { ROOT } from './folders.js';
import { qemuOnTcp } from './qemu.js';
import { TOUR } from './tour.js';

export const SOURCES = join(ROOT, 'test/firmware/expressions');

const M0 = ['-mcpu=cortex-m0', '-mthumb'];
const LAYOUT = ['-Wl,--defsym=CODE=0,--defsym=GAP=0,--defsym=DATA=0x20000000', '-T', join(TOUR, 'tour.ld')];
const BARE = [...LAYOUT, '-nostdlib', '-ffreestanding', join(SOURCES, 'start.c')];

const TOOLS = {
  gcc: ['arm-none-eabi-gcc', ...M0, ...BARE, '-Wl,--no-warn-rwx-segments'],
  m4f: ['arm-none-eabi-gcc', '-mcpu=cortex-m4', '-mfloat-abi=hard', '-mfpu=fpv4-sp-d16', ...BARE],
  clang: ['clang', '--target=arm-none-eabi', '-fdebug-macro', '-fuse-ld=lld', ...M0, ...BARE],
  avr: ['avr-gcc', '-mmcu=atmega2560', '-gdwarf-4'],
  'g++': [
    ...['arm-none-eabi-gcc', ...M0, ...LAYOUT, '-nostartfiles', '--specs=nano.specs', '--specs=nosys.specs'],
    ...['-fno-exceptions', '-Wl,--gc-sections,--defsym=end=0x20003000', join(SOURCES, 'start.c')],
  ],
};

const built = new Map();

/** Each build is made once. `sources` are in test/firmware/expressions, unless their paths are absolute. */
export function buildValues(folder, { tool = 'gcc', flags = [], sources = ['values.c', 'other.c'] } = {}) {
  const key = JSON.stringify([folder, tool, flags, sources]);
  if (!built.has(key)) {
    const elf = join(mkdtempSync(join(folder, 'values-')), 'values.elf');
    const [program, ...own] = TOOLS[tool];
    const files = sources.map((source) => resolve(SOURCES, source));
    const libraries = { gcc: ['-lgcc'], 'g++': ['-lstdc++'] }[tool] ?? [];
    execFileSync(program, [...own, '-g3', '-w', ...flags, ...files, ...libraries, '-o', elf], { stdio: 'pipe' });
    built.set(key, elf);
  }
  return built.get(key);
}

/** A debugger on that build, stopped at a LOC. */
export async function stoppedAt(folder, loc, build = {}) {
  const elf = buildValues(folder, build);
  const emulator = {
    avr: () => qemuOnTcp('qemu-system-avr', ['-M', 'mega2560', '-bios', elf]),
    m4f: () => qemuOnTcp('qemu-system-arm', ['-M', 'mps2-an386', '-kernel', elf]),
  }[build.tool];
  const spec = emulator ? (await emulator()).spec : 'mock:m0';
  const tcl = await connectedTo(build.tool === 'avr' ? `${spec},arch=avr` : spec);
  await tcl.run(`pmem 0 elf {${elf}}; ${emulator ? '' : `pmem 0 load {${elf}};`} pmem 0 cmd until {${loc}}`);
  const print = (expression, options = '') => tcl.run(`pmem 0 print {${expression}} ${options}`);
  return { ...tcl, elf, core: tcl.session.cores.get(0), print };
}

/** What `print` gives for each key of `expected`, to compare with it. */
export async function printed(print, expected) {
  const results = {};
  for (const expression of Object.keys(expected))
    results[expression] = await print(expression).catch((error) => `error: ${error.message}`);
  return results;
}
