import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders.js';
import { connectWith } from '../../support/m0.js';
import { functionsOf, LOGGER } from '../../support/rtos.js';
import { folderOf, runTests } from '../../support/test-runs.js';

const parent = scratchFolder();
const ON_MOCK = ['-t', 'mock:m0', '--elf', LOGGER.elf];
const DUMPS = ['--dumps', 'out/dumps'];
const failing = (name, body = '') => `tcltest::test {${name}} {} -body {${body}} -result never\n`;
const dumpsIn = (cwd) => readdirSync(join(cwd, 'out/dumps')).sort();

test('each failed case leaves a dump under a safe name of its own, which the reports give', async () => {
  const names = ['../../up', 'a/b:c,d', 'Same', 'same', 'x'.repeat(300), 'größe'];
  const cwd = folderOf(parent, {
    'io/uart.test': `tcltest::test fine {} -body {pmem 0 cmd until heartbeat; cd ..} -result {}\n${names.map((name) => failing(name)).join('')}`,
  });
  const { stdout, cases } = await runTests(cwd, [...ON_MOCK, ...DUMPS, '.']);
  const expected = ['up', 'a_b_c_d', 'Same', 'same-2', 'x'.repeat(100), 'größe'].map((name) => `io_uart-${name}.core`);
  expect(dumpsIn(cwd)).toEqual(expected.toSorted());
  for (const [at, name] of expected.entries()) {
    const path = join('out/dumps', name);
    expect(cases[at + 1].text).toContain(`dump: ${path}`);
    expect(cases[at + 1].text).toContain(`[[ATTACHMENT|${path}]]`);
    expect(stdout).toContain(`dump: ${path}`);
  }
  expect(await functionsOf(await connectWith(LOGGER, `dump:${join(cwd, 'out/dumps', expected[0])}`))).toEqual([
    'heartbeat',
    'watchdog',
  ]);
});

test('a crash is saved before the reset that would wipe it out', async () => {
  const body = 'pmem 0 cmd until heartbeat; pmem 0 pc 0x30000000; pmem 0 cmd stp; pmem 0 cmd reset';
  const cwd = folderOf(parent, { 'a.test': `tcltest::test reset {} -body {${body}}` });
  expect((await runTests(cwd, [...ON_MOCK, ...DUMPS, '.'])).verdicts).toEqual(['reset failure']);
  expect(dumpsIn(cwd)).toEqual(['a-reset.core']);
  const { run } = await connectWith(LOGGER, `dump:${join(cwd, 'out/dumps/a-reset.core')}`);
  expect(await run('dict get [pmem 0 fault] pc')).toBe('0x30000000');
});

test('the boards of a pool share the folder, and a file that fails outside its cases has a dump too', async () => {
  const cwd = folderOf(parent, {
    'a.test': failing('one', 'pmem 0 cmd run'),
    'b.test': failing('one'),
    'c.test': 'assert 0',
  });
  await runTests(cwd, ['--pool', 'mock:m0', '--pool', 'mock:m0', '--elf', LOGGER.elf, ...DUMPS, '.']);
  expect(dumpsIn(cwd)).toEqual(['a-one.core', 'b-one.core', 'c-file.core']);
});

test('a recording with dumps replays with or without them, and one without says that it has none', async () => {
  const cwd = folderOf(parent, {
    'a.test': `${failing('one', 'pmem 0 cmd until heartbeat')}tcltest::test two {} -body {pmem 0 print beats} -result 0`,
  });
  const replay = async (name, ...args) => {
    const outcome = await runTests(cwd, ['-t', `replay:${name}`, '--elf', LOGGER.elf, ...args, '.']);
    expect(outcome.verdicts).toEqual(['one failure', 'two passed']);
    return outcome.cases[0].text;
  };
  await runTests(cwd, [...ON_MOCK, '--record', 'with.rec', ...DUMPS, '.']);
  await runTests(cwd, [...ON_MOCK, '--record', 'without.rec', '.']);
  expect(await replay('with.rec')).not.toContain('dump');
  await replay('with.rec', '--dumps', 'again');
  expect(readFileSync(join(cwd, 'again/a-one.core')).equals(readFileSync(join(cwd, 'out/dumps/a-one.core')))).toBe(
    true,
  );
  expect(await replay('without.rec', '--dumps', 'none')).toContain('no dump: the recording has none here');
  expect(existsSync(join(cwd, 'none/a-one.core'))).toBe(false);
});

test('a folder that cannot be made stops the run, and a dump that cannot be written is noted', async () => {
  const cwd = folderOf(parent, { 'a.test': failing('one', 'file delete out/dumps') });
  writeFileSync(join(cwd, 'taken'), '');
  const refused = await runTests(cwd, [...ON_MOCK, '--dumps', 'taken/x', '.']);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot make the folder') });
  const { verdicts, cases } = await runTests(cwd, [...ON_MOCK, ...DUMPS, '.']);
  expect(verdicts).toEqual(['one failure']);
  expect(cases[0].text).toContain('no dump: cannot write');
});
