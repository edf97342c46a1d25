import { expect, test } from 'vitest';
import { connectWith, SENSOR } from '../support/m0.js';

/** At the start of the interrupt handler, which calls filter_add, with `spare` as the probe's other three breakpoints. */
async function withEveryComparatorUsed(...spare) {
  const tcl = await connectWith(SENSOR, 'mock:m0,stub=blackmagic');
  await tcl.run('pmem 0 cmd until filter_add; pmem 0 cmd fin; set back [pmem 0 pc]; pmem 0 bkpt add SysTick_Handler');
  await tcl.run(`pmem 0 cmd run; pmem 0 wait; ${spare.map((words) => `pmem 0 bkpt add ${words}`).join(';')}`);
  expect((await tcl.failure('pmem 0 bkpt add $back')).message).toContain('free a comparator');
  return tcl;
}

const NEXT_TO_END = 'lmap _ {1 2 3} {pmem 0 cmd next; dict get [pmem 0 why] pc}';

test('with every comparator in use, next steps over calls as it does with some free', async () => {
  const free = await connectWith(SENSOR, 'mock:m0,stub=blackmagic');
  const expected = await free.run(`pmem 0 cmd until SysTick_Handler; ${NEXT_TO_END}`);
  const { run } = await withEveryComparatorUsed('main', 'sensor_start', 'Reset_Handler');
  expect(await run(NEXT_TO_END)).toBe(expected);
  expect(await run('pmem 0 cmd run; dict get [pmem 0 wait] slot')).toBe('0');
});

test('a breakpoint in the callee still counts, by its condition and its script', async () => {
  const inCallee = ['filter.c:9 -if 0', 'filter_add -do {incr ::seen; pmem 0 cmd run}', 'filter.c:10'];
  const { run } = await withEveryComparatorUsed(...inCallee, 'main');
  await run('set seen 0; while {[dict get [pmem 0 why] reason] eq "step" || $seen == 0} {pmem 0 cmd next}');
  expect(await run('list $seen [dict get [pmem 0 why] slot] [lmap each [pmem 0 bkpt] {dict get $each hits}]')).toBe(
    '1 3 {1 0 1 1 0}',
  );
});
