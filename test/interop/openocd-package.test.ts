import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { buildImage } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { noise } from '../support/images.js';
import { openocdBoard } from '../support/openocd.js';
import { start } from '../support/processes.js';
import { describeWith } from '../support/programs.js';

const folder = scratchFolder();
const SCRIPT = join(import.meta.dirname, 'openocd-script.tcl');
const said = (output) => output.split('\n').filter((line) => line.startsWith('=> '));

/** Writes the script's files, and returns the Tcl that sets its variables. */
function prepare() {
  const elf = join(folder, 'image.elf');
  copyFileSync(buildImage(folder, '0', 17), elf);
  // movs r0, #5; adds r0, #1; b .; and padding, as OpenOCD cannot tell the type of a shorter file
  writeFileSync(join(folder, 'code.bin'), Buffer.from('05200130fee7c046c046c046', 'hex'));
  writeFileSync(join(folder, 'sector.bin'), noise(1024));
  const toHex = (...args) => execFileSync('arm-none-eabi-objcopy', ['-O', 'ihex', ...args], { cwd: folder });
  toHex('image.elf', 'image.hex');
  toHex('-I', 'binary', '--change-addresses', '0x20001000', 'code.bin', 'code.hex');
  const symbols = execFileSync('arm-none-eabi-nm', [elf], { encoding: 'utf8' });
  const set = (name) => `set ${name} 0x${new RegExp(`^(\\w+) . ${name}$`, 'm').exec(symbols)[1]}`;
  return `set folder {${folder}}; ${set('done')}; ${set('seed')}; list`;
}

describeWith(['openocd', 'arm-none-eabi-gcc'], 'one script, on a simulated nRF51', () => {
  test('says the same under OpenOCD and under "package require openocd"', { timeout: 180_000 }, async () => {
    const variables = prepare();
    await openocdBoard(folder, { extra: 'gdb_port disabled; telnet_port disabled; tcl_port disabled' });
    const files = ['adapter.cfg', 'chip.cfg'].flatMap((name) => ['-f', join(folder, name)]);
    const openocd = start('openocd', [...files, '-c', variables, '-f', SCRIPT]);
    onTestFinished(openocd.stop);
    const theirs = said((await openocd.ended).stderr);
    expect(theirs).toContain('=> mdw $ram: 0x20001000: deadbeef |');
    expect(theirs.at(-1)).toBe('=> the end');

    const { spec } = await openocdBoard(folder);
    const ours = await pmemsh(['-t', spec, '-c', `package require openocd; ${variables}`, '-c', `source {${SCRIPT}}`]);
    expect(said(ours.stdout), ours.stderr).toEqual(theirs);
    expect(ours.status).toBe(0);
  });
});
