import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { launched, ON_MOCK } from '../support/editor.js';
import { scratchFolder } from '../support/folders.js';
import { device, peripheral, register } from '../support/svd.js';

const folder = scratchFolder();
const IN_FILTER = { ...ON_MOCK, stopAt: 'filter.c:19' };

test('locals, statics and registers are read in pages, and written', async () => {
  const editor = await launched(IN_FILTER);
  const { scopes } = await editor.ask('scopes', { frameId: editor.frameId });
  expect(scopes.map(({ name }) => name)).toEqual(['Locals', 'Statics', 'Globals', 'Registers', 'Peripherals']);
  expect(await editor.values('Locals')).toEqual({ sum: '200' });
  const samples = await editor.find('Statics', 'samples');
  expect(samples).toMatchObject({ type: 'int32_t [8]', indexedVariables: 8, evaluateName: 'samples' });
  expect(await editor.set(['Statics', 'samples'], '[3]', 'sum / 2')).toBe('100');
  expect(
    await editor.children(samples, { filter: 'indexed', start: 2, count: 2, format: { hex: true } }),
  ).toMatchObject([
    { name: '[2]', value: '0x19' },
    { name: '[3]', value: '0x64', evaluateName: 'samples[3]' },
  ]);
  expect(await editor.children(samples, { filter: 'named' })).toEqual([]);
  expect(await editor.set(['Registers'], 'r5', '0x1234')).toBe('0x1234');
  await editor.ask('setExpression', { expression: 'sum', value: '80', frameId: editor.frameId });
  expect(await editor.type('list [reg r5] [print sum]')).toBe('0x1234 80');
  await expect(editor.set(['Locals'], 'sum', '1 +')).rejects.toThrow();
  await editor.move('next');
  await expect(editor.children(samples)).rejects.toThrow('that variable is gone');
});

test('hover and watch are C, in the frame that is asked for, and the stack comes in pages', async () => {
  const editor = await launched(IN_FILTER);
  const { stackFrames } = await editor.ask('stackTrace', { threadId: 1, startFrame: 1, levels: 1 });
  expect(stackFrames).toMatchObject([{ name: 'main', line: 24 }]);
  expect(await editor.value('samples_taken - first', stackFrames[0].id)).toBe('8');
  const hover = (expression) => editor.ask('evaluate', { expression, frameId: editor.frameId, context: 'hover' });
  expect(await hover('samples[1] * 2')).toMatchObject({ result: '50', variablesReference: 0 });
  await expect(hover('first')).rejects.toThrow(/^no variable "first"/);
  await expect(hover('alarm_check(100)')).rejects.toThrow();
  expect(await editor.value('alarm_is_on')).toBe('0');
});

test('peripherals have fields, with their named values', async () => {
  const editor = await launched(IN_FILTER);
  expect(await editor.values('Peripherals', 'TEMP', 'CTRL')).toEqual({ ENABLE: '1', MODE: '1 (Continuous)' });
  expect(await editor.set(['Peripherals', 'TEMP', 'CTRL'], 'MODE', 'Single')).toBe('0 (Single)');
  expect(await editor.values('Peripherals', 'TEMP')).toMatchObject({ CTRL: '0x00000001' });
  expect(await editor.set(['Peripherals', 'GPIO'], 'OUT', '1 << 3')).toBe('0x00000008');
});

test('opening a peripheral reads no register that has a side effect', async () => {
  const svd = join(folder, 'fifo.svd');
  const fifo = register({ name: 'FIFO', addressOffset: 4, readAction: 'clear' });
  const port = peripheral(
    { name: 'PORT', baseAddress: '0x50000000' },
    register({ name: 'CR', addressOffset: 0 }),
    fifo,
  );
  writeFileSync(svd, device({ name: 'D', size: 32 }, port));
  const editor = await launched({ ...ON_MOCK, svd }, 'launch', { flags: ['--trace'] });
  expect(await editor.values('Peripherals', 'PORT')).toEqual({ CR: '0x00000000', FIFO: '<reading has a side effect>' });
  expect(editor.output('stderr').match(/-> \$?[mx]5000000.*/g)).toEqual([expect.stringContaining('50000000,4')]);
});

test('an array is read in blocks, and nothing beside it is', async () => {
  const editor = await launched({ ...IN_FILTER, rtt: false }, 'launch', { flags: ['--trace'] });
  const samples = await editor.find('Statics', 'samples');
  const before = editor.output('stderr').length;
  expect(await editor.children(samples)).toHaveLength(8);
  const reads = [
    ...editor
      .output('stderr')
      .slice(before)
      .matchAll(/-> \$[mx](\w+),(\w+)/g),
  ];
  expect(reads.length).toBeLessThanOrEqual(2);
  expect(`0x${reads[0][1]}`).toBe(samples.memoryReference);
  expect(reads.reduce((sum, [, , size]) => sum + Number.parseInt(size, 16), 0)).toBe(32);
});

test('memory is read to its end, and written', async () => {
  const editor = await launched(IN_FILTER);
  const { memoryReference } = await editor.find('Statics', 'samples');
  await editor.ask('writeMemory', { memoryReference, offset: 4, data: btoa('\x07\0\0\0') });
  expect(await editor.value('samples[1]')).toBe('7');
  expect(atob((await editor.ask('readMemory', { memoryReference, count: 5 })).data)).toBe('\x19\0\0\0\x07');
  const edge = await editor.ask('readMemory', { memoryReference: '0x40000', offset: -6, count: 100 });
  expect([edge.address, atob(edge.data).length, edge.unreadableBytes]).toEqual(['0x3fffa', 6, 94]);
  await expect(editor.ask('readMemory', { memoryReference: 'x', count: 1 })).rejects.toThrow('"x" is no address');
});

test('disassembly goes both ways from an address, and fills in what is not there', async () => {
  const editor = await launched(IN_FILTER);
  const list = async (instructionOffset, instructionCount) =>
    (await editor.ask('disassemble', { memoryReference: editor.first.pc, instructionOffset, instructionCount }))
      .instructions;
  const around = await list(-1000, 1010);
  expect(around).toHaveLength(1010);
  expect(around[0].presentationHint).toBe('invalid');
  expect(around[1000]).toMatchObject({ address: editor.first.pc, line: 19, location: { name: 'filter.c' } });
  const start = around.findIndex(({ symbol }) => symbol === 'filter_add');
  const forwards = await editor.type(`lmap each [dis filter_add ${1010 - start}] {dict get $each addr}`);
  expect(
    around
      .slice(start)
      .map(({ address }) => address)
      .join(' '),
  ).toBe(forwards);
  expect(await list(2, 3)).toEqual(around.slice(1002, 1005));
  expect(await list(-5, 2)).toEqual(around.slice(995, 997));
});

test.each([
  ['mock:m0', true],
  ['mock:m0,stub=openocd', false],
])('live values change while %s runs, and the editor sees no stop', async (target, halts) => {
  const editor = await launched({ ...ON_MOCK, target });
  await editor.ask('continue', { threadId: 1 });
  const read = () => editor.ask('liveWatch', { expressions: ['samples_taken', 'samples', 'nil'], open: ['samples'] });
  const first = await read();
  expect(first).toMatchObject({ halts, values: [{}, {}, { value: expect.stringContaining('no variable "nil"') }] });
  await vi.waitFor(async () => {
    const { values } = await read();
    expect(Number(values[0].value)).toBeGreaterThan(Number(first.values[0].value) + 8);
    expect(values[1].children[7]).toMatchObject({ name: '[7]', value: '25' });
  }, 30_000);
  expect(editor.all('stopped')).toHaveLength(1);
});
