import { expect, test } from 'vitest';
import { pmemsh, startPmemsh } from '../support/cli.js';
import { servedMock } from '../support/m0.js';

test('a script that never uses its lost link again is told, and ends with 3', async () => {
  const server = await servedMock('mock');
  const script = startPmemsh(['-t', `tcp:${server.address}`, '-c', 'puts ready; flush stdout; gets stdin; list']);
  await script.sees(/ready/);
  await server.stop();
  await script.sees(/lost tcp:/);
  script.child.stdin.end('\n');
  expect(await script.ended).toMatchObject({ status: 3, stderr: expect.stringMatching(/^lost tcp:.*\n$/) });
});

test("a script that only waits is told of its breakpoint's failure, once", async () => {
  const script = startPmemsh([
    '-t',
    'mock',
    '-c',
    'pmem 0 bkpt 0 0xbff -do {after 100; error oops}; pmem 0 cmd run; gets stdin; list',
  ]);
  await script.sees(/oops/);
  script.child.stdin.end('\n');
  expect(await script.ended).toMatchObject({ status: 1, stderr: 'the -do of breakpoint 0 on core 0 failed: oops\n' });
});

test.each(['mock 0 unplug', 'mock 0 unplug; catch {pmem 0 pc}; list'])(
  'a loss that is known is no failure: %s',
  async (code) => {
    expect(await pmemsh(['-t', 'mock', '-c', code])).toEqual({ stdout: '', stderr: '', status: 0 });
  },
);
