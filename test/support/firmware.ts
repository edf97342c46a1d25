import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { ROOT } from './folders.js';

const SOURCES = join(ROOT, 'test/firmware');

/** Builds with the GCC of that prefix. */
export function build(folder, prefix, source, flags) {
  const elf = join(folder, `${basename(source)}.elf`);
  execFileSync(`${prefix}gcc`, ['-O1', '-g', ...flags, join(SOURCES, source), '-o', elf]);
  return { elf, symbols: symbolsOf(`${prefix}nm`, elf) };
}

/** The addresses of a file's symbols as `nm` reads them, as `0x` hex. */
export function symbolsOf(nm, elf) {
  const lines = execFileSync(nm, ['--defined-only', elf], { encoding: 'utf8' }).trim().split('\n');
  const symbols = lines
    .map((line) => line.split(' '))
    .map(([address, , name]) => [name, `0x${BigInt(`0x${address}`).toString(16)}`]);
  return Object.fromEntries(symbols);
}

export function buildCounter(folder) {
  return buildForMps2(folder, 'counter');
}

export function buildForMps2(folder, name) {
  return build(folder, 'arm-none-eabi-', `${name}.c`, [
    '-mcpu=cortex-m3',
    '-mthumb',
    '-nostdlib',
    '-T',
    join(SOURCES, 'mps2.ld'),
  ]);
}

/** What the device contract needs to know of counter.c. */
export function counterFacts(symbols) {
  return {
    first: symbols.mix,
    second: symbols.report,
    never: symbols.unused,
    counter: symbols.ticks,
    counterSize: 4,
    ram: symbols.scratch,
    unmapped: '0x70000000',
    register: 'r5',
    registerBits: 32,
  };
}

/** Returns the path of an ELF file that is linked at `code`, and calls `done` with `seed`. */
export function buildImage(folder, code, seed) {
  const elf = join(folder, `${code}-${seed}.elf`);
  const source = join(SOURCES, 'image');
  const flags = `-mcpu=cortex-m0 -O1 -g -nostdlib -DSEED=${seed} -Wl,--defsym=CODE=${code}`.split(' ');
  execFileSync('arm-none-eabi-gcc', [...flags, '-T', `${source}.ld`, `${source}.c`, '-o', elf], { stdio: 'pipe' });
  return elf;
}
