import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../support/folders.js';
import { connectWith } from '../../../support/m0.js';
import { buildRtos, expectStacksAsTheyWere, functionsOf, stepThroughSwitch, tasksOf } from '../../../support/rtos.js';

const folder = scratchFolder();
const PLAIN = buildRtos(join(folder, 'plain.elf'), 'rtos/zephyr.c startup.c', '-mcpu=cortex-m0');
const WITH_INFO = buildRtos(join(folder, 'info.elf'), 'rtos/zephyr.c startup.c', '-mcpu=cortex-m0 -DWITH_INFO');

async function atHeartbeat(firmware) {
  const tcl = await connectWith(firmware, 'mock:m0');
  await tcl.run('pmem 0 cmd until heartbeat');
  return tcl;
}

test.each([
  ['from their list', WITH_INFO, ['listener', 'paused', 'joiner', 'sleeper']],
  ['among the variables, when the kernel keeps no list', PLAIN, [0, 1, 2, 3].map((index) => `helpers[${index}]`)],
])('threads are found %s', async (_, firmware, [listener, paused, joiner, sleeper]) => {
  const tcl = await atHeartbeat(firmware);
  const mutex = { state: 'blocked', priority: '3', wait: 'mutex', deadlock: '1' };
  expect((await tasksOf(tcl)).map(({ id, stack_size, stack_free, stack_free_now, ...rest }) => rest)).toEqual([
    { name: 'main', state: 'running', priority: '-1' },
    { name: 'left', ...mutex, waits_on: 'radio.lock', held_by: 'right' },
    { name: 'right', ...mutex, waits_on: 'first_lock', held_by: 'left' },
    { name: listener, state: 'blocked', priority: '4', wait: 'semaphore', waits_on: 'radio.ready' },
    { name: paused, state: 'suspended', priority: '5' },
    { name: joiner, state: 'blocked', priority: '6', wait: 'join', waits_on: 'left', held_by: 'left' },
    { name: sleeper, state: 'blocked', priority: '7', wait: 'delay' },
  ]);
  expect(await functionsOf(tcl, '-task right')).toEqual([
    'port_yield',
    'stop',
    'lock',
    'lock_both',
    'right',
    'z_thread_entry',
  ]);
  expect(tcl.warnings).toEqual([]);
});

test("a thread's frames and variables are those that it had when it blocked", async () => {
  await expectStacksAsTheyWere(await connectWith(WITH_INFO, 'mock:m0'));
});

test('a backtrace goes on into a thread at every instruction of a switch', async () => {
  const tcl = await connectWith(PLAIN, 'mock:m0');
  expect(await stepThroughSwitch(tcl, 'left', 'PendSV_Handler')).toEqual(['left', 'z_thread_entry']);
});

test('the sentinel is not free stack, and its loss is an overflow', async () => {
  const tcl = await atHeartbeat(WITH_INFO);
  const words = (await tcl.run('pmem 0 rd {stacks[1][1]} 95')).split(' ');
  const free = words.findIndex((word) => word !== '0xaaaaaaaa') * 4;
  expect((await tasksOf(tcl))[1]).toMatchObject({ stack_size: '384', stack_free: `${free}` });
  await tcl.run('pmem 0 assign {stacks[1][0]} 0');
  expect((await tasksOf(tcl)).filter(({ overflow }) => overflow).map(({ name }) => name)).toEqual(['left']);
});

test.each([
  ['&helpers[3]', 'loops at thread'],
  ['0x30000000', 'leads to 0x30000000, which is no thread'],
  ['stacks[2]', 'which is no thread'],
])('threads behind a link to %s are still found', async (link, problem) => {
  const tcl = await atHeartbeat(WITH_INFO);
  const before = await tasksOf(tcl);
  await tcl.run(`pmem 0 assign {helpers[1].next_thread} {(struct k_thread *)${link}}`);
  expect(await tasksOf(tcl)).toEqual(before);
  expect(tcl.warnings).toEqual([expect.stringContaining(problem)]);
});
