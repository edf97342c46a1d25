import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EXECUTABLE } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnPty } from '../support/qemu.js';
import { EXAMPLE, folderOf, runTests } from '../support/test-runs.js';

const scratch = scratchFolder();
const ELF = join(EXAMPLE, 'sensor.elf');
const AWKWARD = String.raw`
  test "fine <&\"'\] # TODO" {} -body {puts "not ok 9\r1..1\x00\x1b\ud800\uffff"}
  test "bad\nok 3 # SKIP" {]]>} -body {binary format c* {0 1 2 255 60 38}} -result "é\n  ..."
  test skipped {} -constraints "un\x01met" -body {}
  error broken`;

describeWith(['qemu-system-arm'], "the example on QEMU's microbit", () => {
  test('passes through a pseudo-terminal, and on a replay of that run', async () => {
    const qemu = await qemuOnPty(ELF, 'microbit');
    onTestFinished(qemu.stop);
    const live = await runTests(scratch, [
      EXAMPLE,
      '--elf',
      ELF,
      '-t',
      `${qemu.port},timeout=10000`,
      '--record=run.rec',
    ]);
    expect(
      live.cases.map(({ verdict }) => verdict),
      live.stdout,
    ).toEqual([...Array(8).fill('passed'), 'skipped', 'skipped']);
    await qemu.stop();
    const replayed = await runTests(scratch, [EXAMPLE, '--elf', ELF, '-t', 'replay:run.rec']);
    expect([replayed.cases, live.status, replayed.status]).toEqual([live.cases, 0, 0]);
  });
});

describeWith(['genhtml'], 'genhtml', () => {
  test('reads the coverage, and counts as the file does', async () => {
    await runTests(scratch, [EXAMPLE, '--elf', ELF, '-t', 'mock:m0', '--filter=boot', '--coverage=lcov.info']);
    const lcov = readFileSync(join(scratch, 'lcov.info'), 'utf8');
    const total = (key) =>
      lcov.match(new RegExp(`(?<=^${key}:).*`, 'gm')).reduce((sum, count) => sum + Number(count), 0);
    const { stdout, stderr } = spawnSync('genhtml', ['-o', 'html', 'lcov.info'], { cwd: scratch, encoding: 'utf8' });
    expect(stderr).toBe('');
    expect(stdout).toContain(`(${total('LH')} of ${total('LF')} lines)`);
    expect(stdout).toContain(`(${total('FNH')} of ${total('FNF')} functions)`);
  });
});

describeWith(['junitparser'], 'junitparser', () => {
  test('reads a report of awkward names and output', async () => {
    const folder = folderOf(scratch, { 'a<\x07.test': AWKWARD });
    await runTests(folder, ['.']);
    // Merging counts the cases afresh.
    const merged = execFileSync('junitparser', ['merge', 'report.xml', '-'], { cwd: folder, encoding: 'utf8' });
    const root = /<testsuites [^>]*>/.exec(merged)[0];
    for (const count of ['tests="4"', 'failures="1"', 'errors="1"', 'skipped="1"']) expect(root).toContain(count);
  });
});

describeWith(['prove'], 'prove', () => {
  test('reads the TAP of awkward names and output', () => {
    const cwd = folderOf(scratch, { 'a.test': AWKWARD });
    const command = `${process.execPath} ${EXECUTABLE} test --tap`;
    const env = { ...process.env, PMEMSH_TARGET: '' };
    const { stdout } = spawnSync('prove', ['--exec', command, 'a.test'], { cwd, env, encoding: 'utf8' });
    expect(stdout).toMatch(/less 1 skipped subtest: 1 okay.*Tests: 4 Failed: 2\)\n {2}Failed tests: {2}2, 4\n/s);
    expect(stdout).not.toMatch(/Parse errors|TODO/);
  });
});
