import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pmemsh } from '../../support/cli.js';
import { scratchFolder } from '../../support/folders.js';
import { connectWith, SENSOR } from '../../support/m0.js';

const scratch = scratchFolder();
const REASON = 'dict get [pmem 0 wait] reason';

async function atThirdReport(spec = 'mock:m0') {
  const tcl = await connectWith(SENSOR, spec);
  await tcl.run('foreach _ {1 2 3} {pmem 0 cmd until filter_average}');
  return tcl;
}

describe('cmd back', () => {
  test('undoes steps, and ends early at the start', async () => {
    const { run } = await connectWith(SENSOR, 'mock:m4');
    expect(await run('pmem 0 cmd back; dict get [pmem 0 why] reason')).toBe('start');
    const [first, third] = [await run('pmem 0 regs'), await run('pmem 0 cmd stp 3; pmem 0 regs')];
    expect(await run('pmem 0 cmd stp 9; pmem 0 cmd back 9; pmem 0 regs')).toBe(third);
    expect(await run('dict get [pmem 0 why] reason')).toBe('step');
    expect(await run('pmem 0 cmd back 50; pmem 0 regs')).toBe(first);
    expect(await run('dict get [pmem 0 why] reason')).toBe('start');
    expect(await run('pmem 0 cmd reset; pmem 0 cmd stp 3; pmem 0 regs')).toBe(third);
  });

  test('goes from a fault handler to the instruction that faulted, which then faults again', async () => {
    const { run } = await atThirdReport('mock:m3');
    await run('pmem 0 wr 0x20002000 0x6808 -size 2; pmem 0 pc 0x20002000; pmem 0 reg r1 0x30000000');
    expect(await run(`pmem 0 cmd run; ${REASON}`)).toBe('fault');
    expect(await run('pmem 0 cmd back; list [pmem 0 pc] [pmem 0 rd 0xe000ed28]')).toBe('0x20002000 0x00000000');
    expect(await run(`pmem 0 cmd run; list [${REASON}] [pmem 0 rd 0xe000ed28]`)).toBe('fault 0x00008200');
  });

  test.each(['mock', 'mock:m0,stub=openocd'])('is refused on %s', async (spec) => {
    const { failure } = await connectWith({}, spec);
    for (const command of ['back', 'runback'])
      expect(await failure(`pmem 0 cmd ${command}`)).toMatchObject({
        kind: 'UNSUPPORTED',
        message: expect.stringMatching(/cannot go backwards; .*mock:m0/),
      });
  });
});

describe('cmd runback', () => {
  test('stops just before the last write', async () => {
    const { run } = await atThirdReport();
    const taken = Number(await run('pmem 0 print samples_taken'));
    expect(await run(`pmem 0 watch add samples_taken; pmem 0 cmd runback; ${REASON}`)).toBe('watchpoint');
    expect(await run('list [dict get [pmem 0 where] function] [pmem 0 print samples_taken]')).toBe(
      `SysTick_Handler ${taken - 1}`,
    );
    expect(await run('pmem 0 cmd stp; pmem 0 print samples_taken')).toBe(`${taken}`);
  });

  test('finds the stacking of an interrupt', async () => {
    const { run } = await atThirdReport();
    await run('pmem 0 cmd until SysTick_Handler+0; pmem 0 watch add [expr {[pmem 0 reg sp] + 24}]');
    expect(await run(`pmem 0 cmd runback; list [${REASON}] [dict get [pmem 0 where] function]`)).toBe(
      'watchpoint main',
    );
  });

  test('tests conditions, and runs no script', async () => {
    const { run } = await atThirdReport();
    await run('set runs 0; pmem 0 bkpt add filter_add -if {[pmem 0 print samples_taken] == 2} -do {incr runs}');
    expect(await run(`pmem 0 cmd runback; list [${REASON}] [pmem 0 print samples_taken] $runs`)).toBe('breakpoint 2 0');
    expect(await run(`pmem 0 cmd runback; ${REASON}`)).toBe('start');
  });

  test("replays hooks' results, and calls them again only past the present", async () => {
    const { run } = await connectWith(SENSOR, 'mock:m0');
    await run('set reads 0; mock 0 on-read [pmem 0 periph -addr TEMP.DATA] {expr {4 * [incr reads]}}');
    const twoReports = 'foreach _ {1 2} {pmem 0 cmd until filter_average}; list $reads [pmem 0 print samples]';
    const first = await run(twoReports);
    expect(await run(`pmem 0 cmd runback; pmem 0 wait; ${twoReports}`)).toBe(first);
    expect(Number(await run('pmem 0 cmd until filter_average; set reads'))).toBe(1.5 * Number.parseInt(first, 10));
  });

  test('a write cuts off the future, and an earlier write is replayed', async () => {
    const { run } = await atThirdReport();
    const limit = 'pmem 0 cmd until filter_average; pmem 0 print alarm_limit';
    expect(await run(`pmem 0 wr alarm_limit 77; ${limit}`)).toBe('77');
    const backTwo = 'pmem 0 bkpt 0 filter_average; foreach _ {1 2} {pmem 0 cmd runback; pmem 0 wait}';
    expect(await run(`${backTwo}; list [pmem 0 print alarm_limit] [${limit}] [${limit}]`)).toBe('60 77 77');
    expect(await run(`${backTwo}; pmem 0 wr alarm_is_on 0 -size 1; list [${limit}] [${limit}]`)).toBe('60 60');
  });

  test('RTT prints nothing twice, and leaves the future alone', async () => {
    const { run } = await connectWith(SENSOR, 'mock:m0');
    await run('set reads 0; mock 0 on-read [pmem 0 periph -addr TEMP.DATA] {incr reads}; pmem 0 rtt start');
    const report = 'pmem 0 cmd until filter_average';
    expect(await run(`${report}; ${report}; pmem 0 output`)).toMatch(/^sensor ready\ntemperature \d+ ok\n$/);
    const reads = await run('set reads');
    await run('pmem 0 cmd runback; pmem 0 wait');
    expect(await run(`${report}; set text [pmem 0 output]; ${report}; list $reads $text`)).toBe(`${reads} {}`);
  });

  test('can be recorded and played', async () => {
    const recording = join(scratch, 'back.rec');
    const script = 'pmem 0 cmd until filter_average; pmem 0 cmd back 7; pmem 0 cmd runback; pmem 0 wait';
    const play = (...args) => pmemsh([...args, '--elf', SENSOR.elf, '-c', script]);
    const first = await play('-t', 'mock:m0', '--record', recording);
    expect(first.stdout).toMatch(/^reason start/);
    expect(await play('-t', `replay:${recording}`)).toEqual(first);
  });

  test('history starts again at a reset', async () => {
    const { run } = await atThirdReport();
    await run('pmem 0 cmd reset; pmem 0 cmd until main; pmem 0 bkpt 0 filter_add');
    expect(await run(`pmem 0 cmd runback; ${REASON}`)).toBe('start');
  });
});
