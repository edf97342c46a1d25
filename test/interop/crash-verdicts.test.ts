import { beforeAll, describe, expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { buildForM0 } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';
import { folderOf, runTests } from '../support/test-runs.js';

const scratch = scratchFolder();
const start = (mode) => `pmem 0 cmd reset; pmem 0 cmd until main; pmem 0 assign mode ${mode}`;
/** Neither of these looks at why the core has stopped. */
const UNTIL_STOPPED = 'pmem 0 cmd run; while {[pmem 0 stat] eq "RUNNING"} {after 5}';
const UNTIL_PANIC = 'pmem 0 cmd run; pmem 0 expect panic';
const cases = (bodies) =>
  Object.entries(bodies)
    .map(([name, body]) => `test ${name} {} -body {${body}; list}`)
    .join('\n');

describeWith(['arm-none-eabi-gcc', 'qemu-system-arm'], 'a crash in a test run', () => {
  let elf;
  beforeAll(() => {
    ({ elf } = buildForM0(scratch, 'm0/crashes.c'));
  });
  const run = (target, bodies, ...args) =>
    runTests(folderOf(scratch, { 'a.test': cases(bodies) }), ['-t', target, '--elf', elf, '.', ...args]);

  describe('on a stub that stops at it', () => {
    const bodies = {
      unseen: `${start(2)}; ${UNTIL_STOPPED}`,
      after: 'pmem 0 pc',
      resumed: `${start(2)}; ${UNTIL_STOPPED}; ${UNTIL_PANIC}`,
      erased: `${start(2)}; ${UNTIL_STOPPED}; pmem 0 cmd reset`,
      failing: `${start(1)}; ${UNTIL_STOPPED}`,
      clean: `${start(3)}; ${UNTIL_STOPPED}`,
      waited: `${start(2)}; pmem 0 cmd run; pmem 0 wait; ${UNTIL_PANIC}`,
      asked: `${start(1)}; ${UNTIL_STOPPED}; pmem 0 why`,
      explained: `${start(2)}; ${UNTIL_STOPPED}; pmem 0 fault`,
      loaded: 'pmem 0 load [info script] -at 0x20001000; pmem 0 cmd stp',
      early: `${start(2)}; pmem 0 fault; ${UNTIL_STOPPED}`,
      awaited: `${start(2)}; pmem 0 cmd until hard_fault`,
    };

    test('fails the case that did not look at it, with the report and the backtrace', async () => {
      const { cases, status } = await run('mock:m0', bodies);
      const failed = cases.filter(({ verdict }) => verdict !== 'passed');
      expect(failed.map(({ name }) => name)).toEqual(['unseen', 'resumed', 'erased', 'failing', 'early']);
      for (const { text } of failed.slice(0, 3))
        expect(text).toMatch(/stopped for a fault.*--allow-crash.*HardFault.*0x70000000.*main at crashes.c:21/s);
      expect(failed[3].text).toContain('exited with code 7');
      expect(status).toBe(1);
    });

    test('passes with --allow-crash', async () => {
      expect((await run('mock:m0', bodies, '--allow-crash')).status).toBe(0);
    });
  });

  describe('on a stub that does not', () => {
    const bodies = {
      unseen: `${start(2)}; ${UNTIL_PANIC}`,
      explained: `${start(2)}; ${UNTIL_PANIC}; pmem 0 cmd halt; pmem 0 fault`,
      halted: `${start(2)}; ${UNTIL_PANIC}; pmem 0 cmd halt; pmem 0 why`,
      breakpoint: `${start(2)}; pmem 0 bkpt 0 panic -do {pmem 0 cmd run}; ${UNTIL_PANIC}`,
      awaited: `pmem 0 bkpt clear; ${start(2)}; pmem 0 cmd until hard_fault; ${UNTIL_PANIC}`,
      sound: `${start(0)}; pmem 0 cmd run; pmem 0 expect ok`,
    };

    test('is found at the end of the case, in a simulator, and again in its replay', async () => {
      const folder = folderOf(scratch, { 'a.test': cases(bodies) });
      const live = await runTests(folder, [
        '-t',
        'qemu:microbit,timeout=10000',
        '--elf',
        elf,
        '--record',
        'a.rec',
        '.',
      ]);
      const failed = live.cases.filter(({ verdict }) => verdict !== 'passed');
      expect(failed.map(({ name }) => name)).toEqual(['unseen', 'halted']);
      expect(failed[0].text).toMatch(/is in a fault handler.*HardFault.*panic at.*main at crashes.c:21/s);
      const replay = await runTests(folder, ['-t', 'replay:a.rec', '--elf', elf, '.']);
      expect([replay.verdicts, replay.status]).toEqual([live.verdicts, 1]);
    });

    test('is found on a board before a reset or at the end of the file, and never by halting it between cases', async () => {
      const { spec } = await qemuOnTcp('qemu-system-arm', ['-M', 'microbit', '-kernel', elf]);
      const { cases } = await run(spec, { first: bodies.unseen, second: bodies.unseen });
      expect(cases.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual([
        'first passed',
        'second failure',
        'a.test error',
      ]);
      expect(cases[1].text).toMatch(/before this reset.*fault handler.*HardFault/s);
      expect(cases[2].text).toMatch(/fault handler.*HardFault.*main at crashes.c:21/s);
    });
  });

  test('a reset that nobody asked for is noted, and fails nothing', async () => {
    const { stdout, status } = await run('mock:m0', { a: `${start(4)}; pmem 0 cmd run; pmem 0 expect ok.ok` });
    expect([stdout, status]).toEqual([expect.stringContaining('note: mock:m0 reset itself 1 time (software)'), 0]);
  });

  test.each([
    [1, 'exited with code 7'],
    [2, 'stopped for a fault'],
  ])('expect ends with the firmware, in mode %i', async (mode, cause) => {
    const script = `${start(mode)}; pmem 0 cmd run; pmem 0 expect PASS -timeout 3600000`;
    const { stderr, status } = await pmemsh(['-t', 'mock:m0', '--elf', elf, '-c', script]);
    expect([stderr, status]).toEqual([expect.stringContaining(cause), 1]);
  });
});
