import { execFileSync } from 'node:child_process';
import * as library from 'pmemsh';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/folders.js';

const { connect, createInterpreter, PmemshError } = library;

function interpreter(options?) {
  const tcl = createInterpreter(options);
  onTestFinished(() => tcl.close());
  return tcl;
}

async function coreOf(...args) {
  const { cores, close } = await connect(...args);
  onTestFinished(close);
  return cores[0];
}

const idle = {
  registers: { pc: 16, rs_depth: 8, rs0: 16 },
  readRegister: (name) => ({ pc: 0, rs_depth: 1, rs0: 0x42 })[name],
  writeRegister() {},
  readMemory: () => new Uint8Array(),
  writeMemory: () => false,
  reset() {},
  step: () => true,
};

test('these are the exports', () => {
  expect(Object.keys(library).sort()).toEqual(['PmemshError', 'connect', 'createInterpreter']);
});

test.each([
  ['drive.mjs', 'breakpoint at 0xbff, called from 0x0005 0x05a8 0x0766\n'],
  ['embed.mjs', 'supply at 3.0 V: IDLE\nsupply at 3.3 V: IDLE\n'],
])('the example %s runs, and lets Node end', (name, printed) => {
  expect(execFileSync(process.execPath, [`examples/library/${name}`], { cwd: ROOT, encoding: 'utf8' })).toBe(printed);
});

test('a core is driven by symbols, and bytes come back as they went', async () => {
  const core = await coreOf('mock:m0', { elf: `${ROOT}/examples/sensor/sensor.elf` });
  const slot = await core.addBreakpoint('main');
  await core.run();
  expect(await core.wait(10_000)).toEqual({ reason: 'breakpoint', slot, pc: await core.readRegister('pc') });
  await core.removeBreakpoint(slot);
  await core.writeRegister('r1', 0xffffffffn);
  expect(await core.pmem('reg', 'r1')).toBe('0xffffffff');
  const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  await core.writeMemory(0x20000400, bytes);
  expect(await core.readMemory(0x20000400n, 256)).toEqual(bytes);
  const states = [];
  for (const method of ['step', 'run', 'halt', 'reset']) states.push(await core[method]().then(() => core.state()));
  expect(states).toEqual(['DEBUG', 'RUNNING', 'DEBUG', 'IDLE']);
});

test('words stay words, and failures carry their errorCode', async () => {
  const core = await coreOf('mock');
  const error = await core.readRegister('[exit]').catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PmemshError);
  expect(error).toMatchObject({ errorCode: ['PMEM', 'USAGE', 'pmem'], message: expect.stringContaining('"[exit]"') });
  await expect(connect('/no/such/port')).rejects.toMatchObject({ errorCode: ['PMEM', 'LINK', 'connect'] });
});

test('an added command may wait, evaluate, return a list or throw', async () => {
  const tcl = interpreter();
  tcl.addCommand('twice', async (script) => [await tcl.eval(script), [await tcl.eval(script), true, 'a b']]);
  tcl.addCommand('broken', () => JSON.parse('{'));
  expect(await tcl.eval('proc f {} {set local 7; list [twice {incr n}] $local}; f')).toBe('{1 {2 1 {a b}}} 7');
  expect(await tcl.eval('list [catch broken] $errorCode')).toBe('1 NONE');
});

test('a script prints where it is told, and can neither end the process nor escape an abort', async () => {
  const printed = [];
  const tcl = interpreter({ stdout: (bytes) => printed.push(bytes) });
  await expect(tcl.eval('puts -nonewline 5µs; exit 4')).rejects.toMatchObject({ errorCode: ['EXIT', '4'] });
  expect(Buffer.concat(printed).toString()).toBe('5µs');
  const stuck = tcl.eval('while 1 {catch {while 1 {}}}', { signal: AbortSignal.timeout(10) });
  await expect(stuck).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await tcl.eval('expr {6 * 7}')).toBe('42');
});

test('a custom core gets rstack from its registers, and must have a pc', async () => {
  expect(await (await coreOf(idle)).pmem('rstack')).toBe('0x0042');
  await expect(connect({ ...idle, registers: { ip: 16 } })).rejects.toThrow('no register "pc"');
});

test('what a custom core throws comes out of the next call', async () => {
  const core = await coreOf({ ...idle, step: () => JSON.parse('{') });
  await core.run();
  await expect(core.wait()).rejects.toThrow(/the custom core threw ".*JSON/);
});

test('a core of a closed target does not reach the board that gets its number', async () => {
  const tcl = interpreter();
  const old = await tcl.connect('mock');
  await old.close();
  const [fresh] = (await tcl.connect('mock')).cores;
  const [stale] = old.cores;
  expect(fresh.number).toBe(stale.number);
  await fresh.writeMemory(0x200, Uint8Array.of(1));
  await expect(stale.writeMemory(0x200, Uint8Array.of(2))).rejects.toThrow('mock is disconnected');
  await expect(stale.pmem('wr', 0x200, 3)).rejects.toMatchObject({ errorCode: ['PMEM', 'USAGE', 'pmem'] });
  await old.close();
  expect(await fresh.readMemory(0x200, 1)).toEqual(Uint8Array.of(1));
});

test('a call that is queued behind a close does not open the port again', async () => {
  const { cores, close } = await interpreter().connect('mock');
  const [closed, read] = await Promise.allSettled([close(), cores[0].readRegister('pc')]);
  expect([closed.status, read.reason?.message]).toEqual(['fulfilled', expect.stringContaining('is disconnected')]);
});

test('a number that may have been rounded is refused, and a bigint is exact', async () => {
  const core = await coreOf('mock');
  for (const call of [
    () => core.pmem('wr', 0x200, 2 ** 63, '-size', 8),
    () => core.writeRegister('r0', 2 ** 60),
    () => core.readMemory(2 ** 60, 1),
  ])
    await expect(call()).rejects.toThrow('pass a bigint');
  await core.pmem('wr', 0x200, 2n ** 63n + 1n, '-size', 8);
  expect(await core.pmem('rd', 0x200, '-size', 8)).toBe('0x8000000000000001');
  const tcl = interpreter();
  tcl.addCommand('large', () => 2 ** 63);
  expect(await tcl.eval('large')).toBe('9223372036854775808');
});

test('closing cancels scripts and waits', async () => {
  const tcl = interpreter();
  const [core] = (await tcl.connect('mock')).cores;
  await core.run();
  const calls = [tcl.eval('while 1 {catch {after 1}}'), tcl.eval('after 600000 {}; vwait never'), core.wait(600_000)];
  const outcomes = Promise.allSettled([...calls, tcl.connect('/no/port,wait=600000')]);
  await tcl.eval('after 1');
  await tcl.close();
  expect((await outcomes).map(({ reason }) => reason?.message)).toEqual(Array(4).fill('cancelled by close'));
});

test.each(['wait', 'halt'])('closing cancels a breakpoint script that keeps a %s waiting', async (method) => {
  const tcl = interpreter();
  const [core] = (await tcl.connect('mock')).cores;
  const entered = new Promise<void>((resolve) => tcl.addCommand('entered', () => resolve()));
  await tcl.eval('pmem 0 bkpt 0 0xbff -do {entered; while 1 {after 1}}; pmem 0 cmd run');
  await entered;
  const call = core[method]().catch(({ message }) => message);
  await tcl.close();
  expect(await call).toBe('cancelled by close');
});

test('a command that a breakpoint calls may use the core', async () => {
  const tcl = interpreter();
  const [core] = (await tcl.connect('mock')).cores;
  tcl.addCommand('where', () => core.readRegister('pc'));
  expect(await tcl.eval('pmem 0 bkpt 0 0xbff -do {set at [where]}; pmem 0 cmd run; pmem 0 wait; set at')).toBe('3071');
});
