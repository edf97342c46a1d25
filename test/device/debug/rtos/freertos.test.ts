import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseSpec } from '../../../../src/device/session/spec.js';
import { scratchFolder } from '../../../support/folders.js';
import { connectWith, SENSOR } from '../../../support/m0.js';
import {
  buildRtos,
  expectStacksAsTheyWere,
  functionsOf,
  LOGGER,
  readsOf,
  stepThroughSwitch,
  tasksOf,
} from '../../../support/rtos.js';

const folder = scratchFolder();

async function atHeartbeat(firmware = LOGGER) {
  const tcl = await connectWith(firmware, 'mock:m0');
  await tcl.run('pmem 0 cmd until heartbeat');
  return tcl;
}

function crowd(name, flags = '') {
  const all = `-mcpu=cortex-m0 -DWORKERS=3 -DWITHOUT_STACK_END ${flags}`.trim();
  return buildRtos(join(folder, `${name}.elf`), 'rtos/crowd.c kernel.c port.c startup.c', all);
}

describe('tasks', () => {
  test('says what each waits on, and finds the deadlock', async () => {
    const tcl = await atHeartbeat();
    const mutex = { state: 'blocked', priority: '1', wait: 'mutex', deadlock: '1' };
    const tasks = await tasksOf(tcl);
    expect(tasks.map(({ id, stack_size, stack_free, stack_free_now, ...rest }) => rest)).toEqual([
      { name: 'sensor', state: 'blocked', priority: '2', wait: 'full queue', waits_on: 'samples' },
      { name: 'logger', ...mutex, waits_on: 'bus_lock', held_by: 'updater' },
      { name: 'updater', ...mutex, waits_on: 'flash_lock', held_by: 'logger' },
      { name: 'button', state: 'blocked', priority: '2', wait: 'notification' },
      { name: 'watchdog', state: 'running', priority: '3' },
      { name: 'IDLE', state: 'ready', priority: '0' },
    ]);
    expect(tasks[1].id).toBe(await tcl.run('format 0x%x [pmem 0 print {&tasks[1]}]'));
  });

  test('the free stack is the fill that is left', async () => {
    const tcl = await atHeartbeat();
    for (const [index, { stack_size, stack_free, stack_free_now }] of (await tasksOf(tcl)).entries()) {
      const size = index === 5 ? 256 : 512;
      const words = await tcl.run(`pmem 0 rd [pmem 0 print {tasks[${index}].pxStack}] ${size / 4}`);
      // A saved register may itself hold the fill.
      const free = Math.min(words.split(' ').findIndex((word) => word !== '0xa5a5a5a5') * 4, Number(stack_free_now));
      expect([stack_size, stack_free]).toEqual([`${size}`, `${free}`]);
    }
  });

  test('before the scheduler starts, none is running', async () => {
    const tcl = await connectWith(LOGGER, 'mock:m0');
    expect(await tcl.run('pmem 0 cmd until main; pmem 0 tasks')).toBe('');
    await tcl.run('pmem 0 cmd until port_start');
    expect((await tasksOf(tcl)).map(({ state }) => state)).toEqual(Array(6).fill('ready'));
    expect(await functionsOf(tcl, '-task logger')).toEqual(['logger']);
    expect(await tcl.failure('pmem 0 task')).toMatchObject({
      kind: 'STATE',
      message: expect.stringContaining('has not started'),
    });
    expect(tcl.warnings).toEqual([]);
  });

  test('it pauses a running core', async () => {
    const tcl = await atHeartbeat();
    await tcl.run('pmem 0 cmd run');
    expect(await tasksOf(tcl)).toHaveLength(6);
    expect(await tcl.run('pmem 0 stat')).toBe('RUNNING');
  });

  test('firmware with no RTOS is told so', async () => {
    const { failure } = await connectWith(SENSOR, 'mock:m0');
    for (const command of ['tasks', 'task', 'bt -task a', 'bkpt add main -task a'])
      expect(await failure(`pmem 0 ${command}`)).toMatchObject({
        kind: 'UNSUPPORTED',
        message: expect.stringContaining('neither FreeRTOS nor Zephyr'),
      });
  });

  test('nothing of the kernel is read until it is asked for', async () => {
    const tcl = await connectWith(LOGGER, 'mock:m0');
    const first = BigInt(await tcl.run('pmem 0 print &pxCurrentTCB'));
    const last = BigInt(await tcl.run('pmem 0 print {&tasks[6]}'));
    const ofKernel = async (script) => (await readsOf(tcl, script)).filter(([at]) => at >= first && at < last);
    expect(
      await ofKernel('pmem 0 cmd until heartbeat; pmem 0 bt; pmem 0 locals; pmem 0 regs; pmem 0 cmd next'),
    ).toEqual([]);
    expect(await ofKernel('pmem 0 tasks')).not.toEqual([]);
  });

  test('a backend with only memory and registers gives the same', async () => {
    const tcl = await atHeartbeat();
    const { description, cores } = tcl.session.core('0').target.backend;
    const [{ memory, registers }] = cores;
    const access = {
      memory: { maxTransfer: 64, read: (address, length) => memory.read(address, length) },
      registers: { read: (register) => registers.read(register) },
    };
    const backend = { name: 'still', description, memoryMap: [], cores: [access], close: async () => undefined };
    await tcl.session.connect({ ...parseSpec('still'), ...LOGGER, backend });
    for (const command of ['tasks', 'bt -task logger', 'task updater', 'regs', 'locals -frame 2'])
      expect(await tcl.run(`pmem 1 ${command}`), command).toBe(await tcl.run(`pmem 0 ${command}`));
  });

  test('a kernel with no debug information is taken to have the usual layout', async () => {
    const sources = 'main.c kernel.c port.c startup.c';
    const tcl = await atHeartbeat(
      buildRtos(join(folder, 'bare.elf'), sources, '-mcpu=cortex-m0 -g0 -DWITHOUT_STACK_END'),
    );
    expect((await tasksOf(tcl)).map(({ name }) => name)).toEqual([
      'sensor',
      'logger',
      'updater',
      'button',
      'watchdog',
      'IDLE',
    ]);
    expect(await functionsOf(tcl, '-task logger')).toEqual(['port_yield', 'block', 'mutex_take', 'store', 'logger']);
  });
});

describe('stacks from the heap, and tasks of one name', () => {
  const firmware = crowd('crowd');

  test('they are told apart by their ids', async () => {
    const tcl = await atHeartbeat(firmware);
    const [holder, ...waiters] = (await tasksOf(tcl)).filter(({ name }) => name === 'worker');
    expect(holder).toMatchObject({ wait: 'delay', timeout: '998', stack_size: '512' });
    expect(waiters).toMatchObject(Array(2).fill({ waits_on: 'radio.locks[1]', held_by: holder.id }));
    expect(waiters[0].deadlock).toBeUndefined();
    expect((await tcl.failure('pmem 0 task worker')).message).toContain(
      `3 tasks are called "worker"; give one of ${holder.id}, `,
    );
    expect(await functionsOf(tcl, `-task ${Number(holder.id)}`)).toContain('task_delay');
    expect((await tcl.failure('pmem 0 bt -task divre')).message).toContain('did you mean "diver"?');
  });

  test('an overflow is seen while it lasts, and afterwards', async () => {
    const tcl = await atHeartbeat(firmware);
    const diver = async () => (await tasksOf(tcl)).find(({ name }) => name === 'diver');
    await tcl.run('pmem 0 assign depth 3; pmem 0 cmd until at_bottom');
    expect((await diver()).overflow).toBeUndefined();
    await tcl.run('pmem 0 cmd until heartbeat; pmem 0 assign depth 9; pmem 0 cmd until at_bottom');
    expect(await diver()).toMatchObject({ overflow: '1', stack_free: '0', stack_free_now: '0' });
    await tcl.run('pmem 0 cmd until heartbeat');
    expect(await diver()).toMatchObject({ overflow: '1' });
    await tcl.run('show pmem 0 tasks');
    expect(tcl.stdout()).toContain('overflow: diver has run out of stack');
  });

  test('a running task that cannot be unwound has still overflowed', async () => {
    const tcl = await atHeartbeat(firmware);
    await tcl.run('pmem 0 reg sp [expr {[pmem 0 print pxCurrentTCB->pxStack] - 64}]; pmem 0 reg r7 0x30000000');
    await tcl.run('show pmem 0 bt');
    expect(tcl.stdout()).toContain('no further');
    expect(await tcl.run('dict get [pmem 0 task] overflow')).toBe('1');
  });

  test('a stack that was not filled has not overflowed', async () => {
    const tcl = await atHeartbeat(crowd('unfilled', '-DWITHOUT_FILL'));
    for (const task of await tasksOf(tcl)) {
      expect([task.stack_free, task.overflow]).toEqual([undefined, undefined]);
      expect(Number(task.stack_free_now)).toBeGreaterThan(100);
    }
  });
});

describe('one task', () => {
  test('its frames and variables are those that it had when it blocked', async () => {
    await expectStacksAsTheyWere(await connectWith(LOGGER, 'mock:m0'));
  });

  test('it stays selected until the core moves', async () => {
    const tcl = await atHeartbeat();
    const { run } = tcl;
    const live = await run('pmem 0 regs');
    expect(await run('dict get [pmem 0 task logger] waits_on')).toBe('bus_lock');
    expect(await run('pmem 0 bt')).toBe(await run('pmem 0 bt -task logger'));
    expect(await run('pmem 0 print sample -frame 3')).toBe('21');
    expect(await run('dict get [pmem 0 regs] sp')).toBe(
      await run('format 0x%x [pmem 0 print {tasks[1].pxTopOfStack + 16}]'),
    );
    await run('pmem 0 assign {tasks[1].pxTopOfStack[15]} 0x91000000');
    expect(await run('list [pmem 0 print -hex {$xpsr}] [dict get [pmem 0 regs] xpsr]')).toBe('0x91000000 0x91000000');
    expect(await functionsOf(tcl, '-task watchdog')).toEqual(['heartbeat', 'watchdog']);
    expect(await run('dict get [pmem 0 task] name')).toBe('logger');
    expect(await run('pmem 0 task watchdog; pmem 0 regs')).toBe(live);
    await run('pmem 0 task logger; pmem 0 cmd stp');
    expect(await run('dict get [pmem 0 task] name')).toBe('watchdog');
  });

  test('a breakpoint can be for it alone, before it exists', async () => {
    const tcl = await connectWith(LOGGER, 'mock:m0');
    await tcl.run('pmem 0 bkpt 0 mutex_take -task updater; pmem 0 cmd run; pmem 0 wait');
    expect(await functionsOf(tcl)).toEqual(['mutex_take', 'check_for_update', 'updater']);
    expect(await tcl.run('dict filter [lindex [pmem 0 bkpt] 0] key hits task')).toBe('hits 1 task updater');
    expect(tcl.warnings).toEqual([]);
    await tcl.run('pmem 0 bkpt 0 mutex_take -task loger');
    expect(tcl.warnings).toEqual([expect.stringContaining('no task "loger" yet; did you mean "logger"?')]);
  });

  test('a backtrace goes on into it at every instruction of a switch, and then into the next', async () => {
    const tcl = await connectWith(LOGGER, 'mock:m0');
    expect(await stepThroughSwitch(tcl, 'sensor', 'PendSV_Handler')).toEqual(['sensor', 'button']);
  });

  test('the next task has its own backtrace while the switch to it is under way', async () => {
    const tcl = await connectWith(LOGGER, 'mock:m0');
    await tcl.run('pmem 0 cmd until sensor; pmem 0 cmd until vTaskSwitchContext; pmem 0 cmd fin');
    expect(await tcl.run('dict get [pmem 0 task] name')).toBe('button');
    expect(await functionsOf(tcl, '-task button')).toEqual(['button']);
    expect(await functionsOf(tcl)).toEqual(['PendSV_Handler', 'port_yield', 'block', 'task_delay', 'sensor']);
  });
});
