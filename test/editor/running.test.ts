import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Editor, launched, ON_MOCK, sensorFile } from '../support/editor.js';
import { ROOT } from '../support/folders.js';

test('it stops at main, and steps by line and by instruction', async () => {
  const editor = await launched();
  expect(editor.first).toMatchObject({ reason: 'entry', at: 'main:16', threadId: 1, allThreadsStopped: true });
  expect((await editor.frames())[0].source).toEqual({ name: 'main.c', path: sensorFile('main.c') });
  expect(await editor.move('next')).toMatchObject({ reason: 'step', at: 'main:17' });
  await editor.move('next');
  await editor.prints('sensor ready\n');
  const { at, pc } = await editor.move('stepIn');
  expect(at).toBe('alarm_start:10');
  expect(Number((await editor.move('stepIn', { granularity: 'instruction' })).pc)).toBe(Number(pc) + 2);
  expect((await editor.move('stepOut')).at).toBe('main:19');
  expect((await editor.move('next', { granularity: 'instruction' })).at).toBe('main:21');
  expect(editor.all('stopped')).toHaveLength(7);
});

test('it steps back by line and by instruction, and runs back to a breakpoint', async () => {
  const editor = await launched();
  expect(editor.all('capabilities')).toEqual([{ capabilities: { supportsStepBack: true } }]);
  await editor.move('next');
  const before = await editor.move('next');
  const after = await editor.move('next');
  expect(await editor.value('alarm_limit')).toBe('60');
  expect(await editor.move('stepBack')).toMatchObject({ reason: 'step', at: 'main:18', pc: before.pc });
  expect(await editor.value('alarm_limit')).toBe('0');
  expect((await editor.move('next')).pc).toBe(after.pc);
  expect((await editor.move('stepBack', { granularity: 'instruction' })).at).toBe('alarm_start:13');
  await editor.breakAt(sensorFile('main.c'), { line: 17 });
  expect(await editor.move('reverseContinue')).toMatchObject({ reason: 'breakpoint', at: 'main:17' });
});

test('with no stopAt it runs, and it pauses, continues and restarts', async () => {
  const editor = await new Editor().open({ ...ON_MOCK, stopAt: '' });
  await editor.ask('configurationDone');
  await editor.prints('temperature 25 ok\n');
  expect(editor.all('stopped')).toEqual([]);
  expect((await editor.move('pause')).reason).toBe('pause');
  await editor.breakAt(sensorFile('main.c'), { line: 19 });
  expect(await editor.move('restart')).toMatchObject({ reason: 'breakpoint', at: 'main:19' });
  expect(await editor.value('samples_taken')).toBe('0');
});

test('a step that would never end can be paused', async () => {
  const editor = await launched({ ...ON_MOCK, stopAt: 'main.c:22' });
  await editor.type('wr 0xe000e010 0');
  await editor.ask('next', { threadId: 1 });
  expect(await editor.move('pause')).toMatchObject({ at: expect.stringMatching(/^main:2[23]$/) });
  expect(editor.output('stderr')).toBe('');
});

test('breakpoints take conditions, hit counts and messages, and keep their counts', async () => {
  const editor = await launched();
  const counted = { line: 18, hitCondition: '3' };
  const [first, moved, wrong, beyond] = await editor.breakAt(
    sensorFile('filter.c'),
    counted,
    { line: 12, logMessage: 'averaging {samples[0]}' },
    { line: 9, condition: 'nothing > 1' },
    { line: 900 },
  );
  expect([first, moved]).toMatchObject([{ verified: true, line: 18 }, { verified: true }]);
  expect(wrong).toMatchObject({ verified: false, message: expect.stringContaining('no variable "nothing"') });
  expect(beyond).toMatchObject({ verified: false, message: expect.stringContaining('has no code at line 900') });
  await editor.breakAt(sensorFile('filter.c'), counted, { line: 16, logMessage: 'averaging {samples[0]}' });
  expect(await editor.move('continue')).toMatchObject({ reason: 'breakpoint', hitBreakpointIds: [first.id] });
  expect(await editor.value('i')).toBe('2');
  expect(editor.output('console')).toBe('averaging 25\n');
  await editor.breakAt(sensorFile('filter.c'), { line: 18, condition: 'i == 1' });
  await editor.move('continue');
  expect(await editor.value('i')).toBe('1');
});

test('breakpoints by function, instruction and data, set while the core runs too', async () => {
  const editor = await launched();
  await editor.ask('continue', { threadId: 1 });
  await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'alarm_check' }] });
  const { reason, at, pc } = await editor.stop();
  expect([reason, at]).toEqual(['function breakpoint', 'alarm_check:23']);
  await editor.ask('setFunctionBreakpoints', { breakpoints: [] });
  await editor.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference: pc, offset: 2 }] });
  expect(await editor.move('continue')).toMatchObject({ reason: 'instruction breakpoint' });
  await editor.ask('setInstructionBreakpoints', { breakpoints: [] });
  const { variablesReference } = await editor.find('Globals', 'sensor.c');
  const { dataId, canPersist } = await editor.ask('dataBreakpointInfo', { variablesReference, name: 'samples_taken' });
  expect(canPersist).toBe(true);
  const count = Number(await editor.value('samples_taken'));
  await editor.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
  expect(await editor.move('continue')).toMatchObject({
    reason: 'data breakpoint',
    text: `samples_taken: ${count} -> ${count + 1}`,
  });
  expect(editor.all('stopped')).toHaveLength(4);
});

test('a data breakpoint on a local ends with its function', async () => {
  const editor = await launched({ ...ON_MOCK, stopAt: 'filter.c:19' });
  const { variablesReference } = await editor.find('Locals');
  const { dataId, canPersist } = await editor.ask('dataBreakpointInfo', { variablesReference, name: 'sum' });
  expect(canPersist).toBe(false);
  await editor.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'read' }] });
  expect(await editor.move('continue')).toMatchObject({ reason: 'data breakpoint', at: 'filter_average:19' });
  await editor.move('stepOut');
  expect(await editor.values('Locals')).toMatchObject({ '(returned)': '25' });
  expect(editor.all('breakpoint')).toMatchObject([{ breakpoint: { verified: false } }]);
});

test('a fault is an exception, with its explanation and the frame that caused it', async () => {
  const editor = await launched({ ...ON_MOCK, stopAt: 'filter.c:18' });
  await editor.set(['Locals'], 'i', '0x4000000');
  expect(await editor.move('continue')).toMatchObject({ reason: 'exception', description: 'Paused on HardFault' });
  expect(await editor.ask('exceptionInfo', { threadId: 1 })).toMatchObject({
    exceptionId: 'HardFault',
    description: expect.stringMatching(/filter_average at filter\.c:18.*0x300000/s),
  });
  expect((await editor.frames()).map(({ name }) => name)).toContain('filter_average');
});

test('catching faults gives its comparator up to a breakpoint', async () => {
  const editor = await launched({ ...ON_MOCK, target: 'mock:m0,stub=blackmagic' });
  const set = await editor.breakAt(sensorFile('main.c'), ...[17, 18, 19, 21, 24].map((line) => ({ line })));
  expect(set.map(({ verified }) => verified)).toEqual([true, true, true, true, false]);
  expect(editor.output('stderr')).toContain('faults no longer stop the core');
  expect((await editor.move('continue')).at).toBe('main:17');
});

test('stepping back leaves a function for its call, goes round a loop, and passes over interrupts', async () => {
  const editor = await launched({ ...ON_MOCK, stopAt: 'filter.c:19' });
  const back = async () => (await editor.move('stepBack')).at;
  expect([await back(), await back(), await editor.value('i')]).toEqual([
    'filter_average:17',
    'filter_average:18',
    '7',
  ]);
  await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'filter_average' }] });
  await editor.move('reverseContinue');
  expect([await back(), await back()]).toEqual(['filter_average:15', 'main:24']);
  expect([await back(), await back()]).toEqual(['main:22', 'main:23']);
  expect(await editor.value('samples_taken')).toBe('7');
});

test('tasks are threads, each with its own stack and locals', async () => {
  const elf = join(ROOT, 'examples/tasks/tasks.elf');
  const editor = await launched({ target: 'mock:m0', elf });
  expect((await editor.ask('threads')).threads).toEqual([{ id: 1, name: 'core 0' }]);
  await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'heartbeat' }] });
  await editor.move('continue');
  const { threads } = await editor.ask('threads');
  expect(threads[0]).toEqual({ id: 1, name: 'watchdog (running on core 0)' });
  const logger = threads.find(({ name }) => name === 'logger (blocked)');
  const store = (await editor.frames(logger.id)).find(({ name }) => name === 'store');
  const sample = await editor.value('sample', store.id);
  expect(Number(sample)).toBeGreaterThanOrEqual(20);
  expect(await editor.type('print sample', store.id)).toBe(sample);
  await expect(editor.ask('next', { threadId: logger.id })).rejects.toThrow('that task is not running');
  await editor.move('continue');
  expect((await editor.ask('threads')).threads).toContainEqual(logger);
});

test('a core with no symbols has frames, registers and steps', async () => {
  const editor = await launched({ target: 'mock', stopAt: '0xbff' });
  expect((await editor.frames()).map(({ name }) => name)).toEqual(['0xbff', '0x766', '0x5a8', '0x5']);
  expect(await editor.values('Registers')).toMatchObject({ pc: '0xbff' });
  expect((await editor.move('next')).pc).toBe('0xc00');
});
