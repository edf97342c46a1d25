import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launched, ON_MOCK, sensorFile } from '../support/editor.js';
import { scratchFolder } from '../support/folders.js';

const folder = scratchFolder();

test("the console has shorthand, views, hints, completion and the user's procs", async () => {
  writeFileSync(join(folder, '.pmemshrc'), 'proc from_home {} {return home}');
  writeFileSync(join(folder, 'board.tcl'), 'proc limit {} {pmem 0 print alarm_limit}');
  const args = { ...ON_MOCK, stopAt: 'report', cwd: folder, script: 'board.tcl' };
  const editor = await launched(args, 'launch', { env: { HOME: folder } });
  expect(await editor.type('list [from_home] [limit]')).toBe('home 60');
  expect(await editor.type('bt')).toMatch(/^#0 +0x\w+ +report at main\.c:8\n#1 /);
  await expect(editor.type('backtrce')).rejects.toThrow(/invalid command name "backtrce"\nhint: .*backtrace/);
  expect(await editor.type('p/x (&alarm_limit)[0] + 1')).toBe('0x3d');
  const complete = async (text) => (await editor.ask('completions', { text, column: text.length + 1 })).targets;
  expect(await complete('print alarm_l')).toEqual([{ label: 'alarm_limit', start: 7, length: 7 }]);
  expect(await complete('from_')).toEqual([{ label: 'from_home', start: 1, length: 5 }]);
  await editor.type('up', editor.frameId);
  expect(await editor.type('print first', editor.frameId)).toBe('0');
});

test('whatever a command does to the core, the editor hears of it once', async () => {
  const editor = await launched();
  const typing = (expression) => editor.move('evaluate', { expression, context: 'repl' });
  expect(await typing('next; next')).toMatchObject({ reason: 'step', at: 'main:18' });
  expect(await typing('stp 2')).toMatchObject({ reason: 'step', at: expect.stringMatching(/^alarm_start/) });
  expect(await typing('until report')).toMatchObject({ at: 'report:8' });
  expect(await typing('reg pc [dict get [lindex [dis main 1] 0] addr]')).toMatchObject({ at: 'main:15' });
  expect(await typing('reset')).toMatchObject({ reason: 'entry' });
  await editor.type('run');
  await editor.next('continued');
  expect(await typing('halt')).toMatchObject({ reason: 'pause' });
  expect(await typing(`pmem 0 load ${ON_MOCK.elf}`)).toMatchObject({ reason: 'entry' });
  expect(await typing('after 1 {pmem 0 cmd until main}')).toMatchObject({ at: 'main:16' });
  await editor.type('assign alarm_limit 3');
  expect(await editor.next('invalidated')).toEqual({ areas: ['variables'] });
  expect(editor.all('stopped')).toHaveLength(9);
});

test("GDB's words move the core, and the editor shows the stop", async () => {
  const editor = await launched();
  const typing = (expression) => editor.move('evaluate', { expression, context: 'repl' });
  expect(await typing('n 2')).toMatchObject({ reason: 'step', at: 'main:18' });
  expect(await editor.type('b report')).toMatch(/^breakpoint \d+ at .* main\.c:8$/);
  expect(await typing('c')).toMatchObject({ reason: 'breakpoint', at: 'report:8' });
});

test("the editor's breakpoints and the console's leave each other alone", async () => {
  const editor = await launched();
  const [{ id }] = await editor.breakAt(sensorFile('main.c'), { line: 18 });
  await editor.type('bkpt clear; bkpt 0 main.c:19; bkpt 1 report');
  expect(await editor.next('breakpoint')).toMatchObject({ breakpoint: { id, verified: false } });
  await editor.breakAt(sensorFile('main.c'));
  expect(await editor.move('continue')).toMatchObject({ reason: 'breakpoint', at: 'main:19' });
  expect((await editor.move('continue')).at).toBe('report:8');
});

test('pause ends a command that waits for ever', async () => {
  const editor = await launched();
  const waiting = expect(editor.type('run; vwait forever')).rejects.toThrow('interrupted');
  await editor.next('continued');
  expect((await editor.move('pause')).reason).toBe('pause');
  await waiting;
});

test('a cancelled command ends, and the console goes on', async () => {
  const editor = await launched();
  const requestId = editor.sequence;
  const looping = expect(editor.type('puts begun; while 1 {}')).rejects.toThrow('cancelled');
  await editor.prints('begun');
  await editor.ask('cancel', { requestId });
  await looping;
  expect(await editor.type('expr 6 * 7')).toBe('42');
});

test('nothing but the protocol reaches standard output, and no script takes its input', async () => {
  const editor = await launched();
  await editor.type('puts "Content-Length: 5\\n\\n\u00e9"; puts stderr two; puts -nonewline three');
  expect(await editor.type('list [gets stdin] [exec cat]')).toBe('{} {}');
  await editor.type('exec echo four >@stdout; exec echo five &; exec echo six > /dev/stdout');
  await editor.type('set out [open /dev/stdout w]; puts $out seven; close $out; close stdout; exec echo eight &');
  for (const text of ['\u00e9\n', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight']) await editor.prints(text);
  await editor.ask('disconnect');
  const { stdout, stderr, status } = await editor.adapter.ended;
  const [before, ...messages] = stdout.split(/Content-Length: \d+\r\n\r\n/);
  expect([before, stderr, status]).toEqual(['', '', 0]);
  expect(messages.map((each) => JSON.parse(each).seq)).toEqual(messages.map((_, at) => at + 1));
});

test.each(['exit 3', 'disconnect 0'])('%s at the console ends debugging', async (command) => {
  const editor = await launched();
  await editor.type(command).catch(() => undefined);
  await editor.next('terminated');
  await editor.ask('disconnect');
  expect((await editor.adapter.ended).status).toBe(0);
});
