// test/interop/openocd-package.test.ts compares the package with OpenOCD. These are the parts that have no peer there.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { connectedTo } from '../support/debugger.js';
import { ROOT } from '../support/folders.js';

const ELF = join(ROOT, 'examples/sensor/sensor.elf');

async function withPackage(...specs) {
  const tcl = await connectedTo(...specs);
  expect(await tcl.run('list [info commands mww] [package require openocd] [info commands mww]')).toBe('{} 0.12 mww');
  return tcl;
}

test('memory is reached while the core runs, on a stub that must halt for it, and symbols are addresses', async () => {
  const { run } = await withPackage('mock:m0');
  await run(`flash write_image erase {${ELF}}; bp sensor_start 2; resume; wait_halt 30000; rbp all; resume`);
  expect(await run('mmw alarm_limit 0x100 0xc; list [mrw alarm_limit] [pmem 0 stat]')).toBe('0x130 RUNNING');
});

test('64-bit words, which OpenOCD refuses on a Cortex-M, and the instruction under a software breakpoint', async () => {
  const { run } = await withPackage('mock:m0');
  expect(await run('mwd 0x20000000 -2; mdd 0x20000000')).toBe('0x20000000: fffffffffffffffe \n');
  expect(await run('bp 0x20000000 2; bp')).toBe('IVA breakpoint: 0x20000000, 0x2, 0xfffe\n');
});

test('each core is a target', async () => {
  const { run } = await withPackage('mock:m0', 'mock:m0');
  await run('targets 1; mww 0x20000000 7; resume');
  expect(await run('lmap each [target names] {list [$each curstate] [$each read_memory 0x20000000 32 1]}')).toMatch(
    /^\{halted 0x0\} \{\w+ 0x7\}$/,
  );
  expect(await run('target current')).toBe('core1.cpu');
});

test("a script's own helpers replace ours, without changing the others", async () => {
  const { run } = await withPackage('mock:m0');
  expect(await run('proc mrw {address} {return mine}; mmw 0x20000000 5 0; list [mrw 0] [mrb 0x20000000]')).toBe(
    'mine 0x5',
  );
});

test.each([
  ['mww 0x20000000 five', 'USAGE', /^bad number "five"/],
  ['flash erase_sector 0 0 last', 'UNSUPPORTED', /^"flash erase_sector" needs OpenOCD itself/],
  ['source [find target/stm32f4x.cfg]', 'FILE', /goes in --target openocd:FILE$/],
  [`program {${ELF}} 0x100`, 'UNSUPPORTED', /has addresses of its own/],
  ['load_image no-such.bin 0', 'FILE', /no-such\.bin/],
])('%s is refused', async (script, kind, message) => {
  const { failure } = await withPackage('mock:m0');
  expect(await failure(script)).toEqual({ kind, message: expect.stringMatching(message) });
});

test('at the console its commands win over the shorthand and over GDB, and "shutdown error" fails', async () => {
  const input = 'package require openocd\nstep\nreg r0 5\nreset now\nshutdown error\necho unreached\n';
  expect(await pmemsh(['-t', 'mock:m0', '--elf', ELF], { input })).toEqual({
    stdout: '0.12\nr0 (/32): 0x00000005\n\n',
    stderr: 'bad mode "now": must be run, halt or init\n',
    status: 1,
  });
});
