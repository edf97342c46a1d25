import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXECUTABLE, pmemsh } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { folderOf, readJunit, runTests } from '../support/test-runs.js';

const scratch = scratchFolder();
const FILES = { 'a.tcl': 'puts hi', 'a.test': 'test a {} -body {}' };

function inShell(line) {
  const options = { cwd: folderOf(scratch, FILES), encoding: 'utf8' as const };
  return spawnSync('sh', ['-c', line, 'sh', process.execPath, EXECUTABLE], options);
}

test
  .runIf(existsSync('/dev/full'))
  .each([
    '"$@" -c "puts hi" >/dev/full',
    '"$@" a.tcl >/dev/full',
    '"$@" test a.test >/dev/full',
    '"$@" --help >/dev/full',
    `trap '' XFSZ; ulimit -f 1; "$@" -c 'string repeat x 4000' >cut.txt`,
  ])('lost output is a failure: %s', (line) => {
  expect(inShell(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^cannot write to standard output/) });
});

test.each([
  ['after 0 {assert 0}; update', 1],
  ['after 0 {assert 0}; after 1 exit; vwait never', 1],
  ['after 0 {pmem 0 rd 0xffffff}; after 1 {set done 1}; vwait done', 1],
  ['proc bgerror _ {}; after 0 {assert 0}; update', 0],
  ['after 0 {error "as in tclsh"}; update', 0],
])('%s ends with status %i', async (script, status) => {
  expect((await pmemsh(['-t', 'mock', '-c', script])).status).toBe(status);
});

test.each([[['-t', 'mock:m9']], [['--nonesuch']], [['--shard', '3/2']], [['--coverage', 'lcov']]])(
  'the usage error %j leaves no green report behind',
  async (args) => {
    const cwd = folderOf(scratch, FILES);
    expect((await runTests(cwd, ['a.test'])).verdicts).toEqual(['a passed']);
    expect((await pmemsh(['test', ...args, '--junit=report.xml', 'a.test'], { cwd })).status).toBe(2);
    expect(readJunit(join(cwd, 'report.xml'))).toMatchObject([{ name: 'not run', verdict: 'error' }]);
  },
);

test('a usage error leaves a file that is no report alone', async () => {
  const cwd = folderOf(scratch, FILES);
  expect((await pmemsh(['test', '--junit', 'a.tcl', '--nonesuch'], { cwd })).status).toBe(2);
  expect(readFileSync(join(cwd, 'a.tcl'), 'utf8')).toBe(FILES['a.tcl']);
});
