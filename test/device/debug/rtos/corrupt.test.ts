import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../support/folders.js';
import { connectWith } from '../../../support/m0.js';
import { buildRtos, functionsOf, LOGGER, readsOf, tasksOf } from '../../../support/rtos.js';

const ALL = ['sensor', 'logger', 'updater', 'button', 'watchdog', 'IDLE'];

async function corrupted(assignments, firmware = LOGGER) {
  const tcl = await connectWith(firmware, 'mock:m0');
  await tcl.run('pmem 0 cmd until heartbeat');
  for (const [place, value] of assignments) await tcl.run(`pmem 0 assign {${place}} {${value}}`);
  return tcl;
}

// xSuspendedTaskList has button, updater, logger and sensor, in that order.
test.each([
  ['a cycle', 'tasks[2].xStateListItem.pxNext', '&tasks[3].xStateListItem', /xSuspendedTaskList loops at task 0x/],
  ['a wild pointer', 'tasks[2].xStateListItem.pxNext', '0x30000000', /leads to 0x30000000, which is no task/],
  ['a null pointer', 'xSuspendedTaskList.xListEnd.pxNext', '0', /leads to 0x0, which is no task/],
  ['a pointer into a stack', 'tasks[2].xStateListItem.pxNext', '(Item *)idle_stack', /which is no task/],
  ['a link to another list', 'tasks[2].xStateListItem.pxNext', '&tasks[5].xStateListItem', /is not of that list/],
  ['a link past a task', 'tasks[3].xStateListItem.pxNext', '&tasks[1].xStateListItem', /has 3 tasks, and counts 4/],
  ['a wild current task', 'pxCurrentTCB', '0x20003000', /pxCurrentTCB is 0x20003000, which is no task/],
])('%s loses no task', async (_, place, value, problem) => {
  const tcl = await corrupted([[place, value]]);
  expect((await tasksOf(tcl)).map(({ name }) => name)).toEqual(ALL);
  expect(tcl.warnings).toEqual([expect.stringMatching(problem)]);
  expect(await functionsOf(tcl, '-task logger')).toContain('store');
});

test('a TCB that was overwritten is left out, and counted', async () => {
  const tcl = await corrupted([]);
  await tcl.run('pmem 0 fill {tasks[2]} [pmem 0 print sizeof(Task)] 0x41');
  const tasks = await tasksOf(tcl);
  expect(tasks.map(({ name }) => name)).toEqual(ALL.filter((name) => name !== 'updater'));
  expect(tasks[1].held_by).toBe(await tcl.run('format 0x%x [pmem 0 print {&tasks[2]}]'));
  expect(tcl.warnings.at(-1)).toContain('the kernel counts 6 tasks, and its lists lead to 5');
});

test('memory that was never set up gives no tasks, and few warnings', async () => {
  const tcl = await corrupted([]);
  await tcl.run('pmem 0 fill 0x20000000 0x4000 0x5a');
  expect(await tasksOf(tcl)).toEqual([]);
  expect(tcl.warnings).toHaveLength(5);
});

test('what cannot be trusted in a task is named, and its name cannot reach the terminal', async () => {
  const tcl = await corrupted([
    ['tasks[1].uxPriority', '77'],
    ['tasks[1].pxTopOfStack', '0x30000000'],
  ]);
  await tcl.run('pmem 0 fill {tasks[1].pcTaskName} 12 0x1b');
  const { id, name, damage, stack_free } = (await tasksOf(tcl))[1];
  expect([name, stack_free]).toEqual(['\x1b'.repeat(12), undefined]);
  expect(damage).toBe('{its name has no end} {its priority is out of range} {its pointers to its stack disagree}');
  await tcl.run('show pmem 0 tasks');
  expect(tcl.stdout()).toMatch(/^corrupt: (\\x1b){12}: its name has no end/m);
  expect(tcl.stdout()).not.toContain('\x1b');
  expect((await tcl.failure(`pmem 0 task ${id}`)).message).toMatch(/saved registers at 0x300000.. cannot be read/);
});

test('saved registers that were overwritten give no backtrace', async () => {
  const tcl = await corrupted([['tasks[1].pxTopOfStack[15]', '0']]);
  expect((await tcl.failure('pmem 0 bt -task logger')).message).toContain('saved registers are corrupt');
});

test('a pointer to a peripheral is not followed', async () => {
  const tcl = await corrupted([['tasks[2].xStateListItem.pxNext', '0x40001004']]);
  const addresses = (await readsOf(tcl, 'pmem 0 tasks')).map(([address]) => address);
  expect(addresses.length).toBeGreaterThan(5);
  expect(addresses.filter((address) => address >= 0x40000000n)).toEqual([]);
});

const ZEPHYR = buildRtos(join(scratchFolder(), 'zephyr.elf'), 'rtos/zephyr.c startup.c', '-mcpu=cortex-m0 -DWITH_INFO');

test.each([
  ['FreeRTOS', LOGGER, '&pxCurrentTCB', '&tasks[6]'],
  ['Zephyr', ZEPHYR, '&_kernel', '&radio + 1'],
])("whatever is written over %s's data, real tasks are listed and no others", async (_, firmware, from, to) => {
  const tcl = await corrupted([], firmware);
  const [low, high] = [Number(await tcl.run(`pmem 0 print {${from}}`)), Number(await tcl.run(`pmem 0 print {${to}}`))];
  const { memory } = tcl.session.core('0');
  const sound = await memory.read(BigInt(low), high - low);
  const ids = (await tasksOf(tcl)).map(({ id }) => id);
  const address = fc.integer({ min: low / 4, max: high / 4 - 1 }).map((index) => index * 4);
  const value = fc.oneof(address, fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.constantFrom(0, 1, 2 ** 32 - 1));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(address, value), { minLength: 1, maxLength: 12, size: 'max' }),
    async (writes) => {
      const bytes = Buffer.from(sound);
      for (const [at, word] of writes) bytes.writeUInt32LE(word, at - low);
      await memory.write(BigInt(low), bytes);
      tcl.warnings.length = 0;
      const listed = (await tcl.run('lmap task [pmem 0 tasks] {dict get $task id}')).split(' ').filter(Boolean);
      expect(ids).toEqual(expect.arrayContaining(listed));
      if (listed.length < ids.length && firmware === LOGGER) expect(tcl.warnings).not.toEqual([]);
      for (const id of listed.slice(0, 3))
        await tcl.run(`try {show pmem 0 task ${id}; pmem 0 bt} trap {PMEM STATE} {} {}`);
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 60 });
});
