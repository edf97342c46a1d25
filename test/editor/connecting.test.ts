import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { Editor, launched, ON_MOCK, sensorFile } from '../support/editor.js';
import { scratchFolder } from '../support/folders.js';
import { SENSOR, servedMock } from '../support/m0.js';

const folder = scratchFolder();

async function board(...args) {
  const server = await servedMock('mock:m0', ...args);
  return { server, target: `tcp:${server.address.replace(/^tcp:/, '')}` };
}

test.each([
  [{}, /^the configuration has no "target"/],
  [{ target: 'mock:m9' }, /^bad target "mock:m9": the mocks are/],
  [{ target: '/dev/no-such-port' }, /no-such-port/],
  [{ ...ON_MOCK, elf: 'gone.elf' }, /^cannot read "gone.elf": no such file/],
  [{ ...ON_MOCK, stopAt: 'mian' }, /"mian".*main/],
  [{ ...ON_MOCK, load: 'no' }, /^"load" is "no"; in the configuration, make it true or false$/],
  [{ ...ON_MOCK, script: 'gone.tcl' }, /^couldn't read file "gone.tcl"/],
])('a launch with %j gives one message', async (args, message) => {
  const editor = new Editor();
  await expect(editor.open(args)).rejects.toThrow(message);
  await editor.ask('disconnect');
  expect(await editor.adapter.ended).toMatchObject({ status: 0, stderr: '' });
  expect(editor.events).toEqual([]);
});

test('a request out of turn is refused, and one that overtakes the launch waits for it', async () => {
  const editor = new Editor();
  await editor.initializeRequest();
  await expect(editor.ask('threads')).rejects.toThrow('needs a target');
  await Promise.all([editor.ask('launch', ON_MOCK), editor.ask('configurationDone')]);
  expect((await editor.stop()).at).toBe('main:16');
  await expect(editor.ask('constructor')).rejects.toThrow('pmemsh has no request "constructor"');
});

test('a launch loads a board with progress, and an attach leaves it as it is', async () => {
  const { target } = await board();
  const editor = await launched({ target: `${target},leave=halted`, ...SENSOR, stopAt: 'report' });
  expect(editor.first.at).toBe('report:8');
  expect(editor.all('progressStart')).toMatchObject([{ title: 'Loading sensor.elf', percentage: 0 }]);
  expect(editor.all('progressEnd')).toHaveLength(1);
  await editor.ask('disconnect');
  const second = await launched({ target, elf: sensorFile('sensor.elf') }, 'attach');
  expect(second.first).toMatchObject({ reason: 'pause', at: 'report:8' });
  expect((await second.move('restart')).at).toBe('report:8');
  expect(second.all('progressStart')).toEqual([]);
});

test('a pulled cable gives one message, even within a step', async () => {
  const { server, target } = await board('--elf', SENSOR.elf);
  const editor = await launched({ target, ...SENSOR, load: false, stopAt: 'main.c:22' });
  await editor.type('wr 0xe000e010 0');
  await editor.ask('next', { threadId: 1 });
  await server.stop();
  await editor.next('terminated');
  await expect(editor.frames()).rejects.toThrow(target);
  await editor.ask('disconnect');
  expect((await editor.adapter.ended).status).toBe(0);
  expect(editor.all('output').filter(({ category }) => category !== 'stdout')).toEqual([
    { category: 'important', output: expect.stringContaining(target) },
  ]);
});

test.each([
  ['closes its pipe', ({ child }) => child.stdin.end(), 0],
  ['ends the adapter', ({ child }) => child.kill('SIGTERM'), 143],
])('an editor that %s within a step leaves no breakpoint', async (_, close, status) => {
  const { target } = await board('--elf', SENSOR.elf);
  const editor = await launched({ target, ...SENSOR, stopAt: 'main.c:22' }, 'launch', { flags: ['--trace'] });
  await editor.breakAt(sensorFile('alarm.c'), { line: 17 });
  await editor.type('wr 0xe000e010 0');
  await editor.ask('next', { threadId: 1 });
  await editor.ask('liveWatch', { expressions: ['samples_taken'] });
  close(editor.adapter);
  expect((await editor.adapter.ended).status).toBe(status);
  const sent = (letter) =>
    editor
      .output('stderr')
      .match(new RegExp(`(?<=-> \\$?${letter})\\d,\\w+`, 'g'))
      .sort();
  expect(sent('z')).toEqual(sent('Z'));
});

test.each(['launch', 'attach'])('a dump opens by %s at its fault, and cannot be changed', async (request) => {
  const dump = join(folder, `${request}.core`);
  const crash = `pmem 0 cmd until filter.c:18; pmem 0 assign i 0x4000000; pmem 0 cmd run; pmem 0 wait; pmem 0 coredump ${dump}`;
  expect((await pmemsh(['-t', 'mock:m0', '--elf', SENSOR.elf, '-c', crash])).status).toBe(0);
  const editor = await launched({ target: `dump:${dump}`, ...SENSOR }, request);
  expect(editor.first).toMatchObject({ reason: 'exception', description: 'Paused on HardFault' });
  expect((await editor.ask('exceptionInfo', { threadId: 1 })).description).toContain('filter.c:18');
  editor.frameId = (await editor.frames()).find(({ name }) => name === 'filter_average').id;
  expect(await editor.values('Locals')).toEqual({ sum: '0', i: `${0x4000000}` });
  expect(await editor.value('samples[7]')).toBe('25');
  expect(await editor.type('print alarm_limit')).toBe('60');
  expect(await editor.values('Peripherals', 'GPIO')).toMatchObject({ OUT: '<unreadable>' });
  expect(await editor.breakAt(sensorFile('main.c'), { line: 16 })).toMatchObject([{ verified: false }]);
  await expect(editor.ask('next', { threadId: 1 })).rejects.toThrow('cannot run');
  await expect(editor.set(['Locals'], 'sum', '1')).rejects.toThrow(/^cannot write/);
  expect((await editor.move('restart')).reason).toBe('exception');
});

test('an editor may name files by URI and through a link, and count lines from zero', async () => {
  const editor = new Editor();
  await editor.initializeRequest({ adapterID: 'pmemsh', pathFormat: 'uri', linesStartAt1: false });
  await editor.ask('launch', { ...ON_MOCK, stopAt: '' });
  symlinkSync(sensorFile(''), join(folder, 'a link'));
  const linked = (name) => pathToFileURL(join(folder, 'a link', name)).href;
  expect(await editor.breakAt(linked('bug/filter.c'), { line: 8 })).toMatchObject([{ verified: false }]);
  expect(await editor.breakAt(linked('filter.c'), { line: 8 })).toMatchObject([{ verified: true, line: 8 }]);
  expect((await editor.move('configurationDone')).at).toBe('filter_add:8');
  expect((await editor.frames())[0].source.path).toBe(pathToFileURL(sensorFile('filter.c')).href);
});

test('--dap takes no script', async () => {
  expect(await pmemsh(['--dap', '-c', 'puts 1'])).toMatchObject({ status: 2, stdout: '' });
});
