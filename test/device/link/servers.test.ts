import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openLink } from '../../../src/device/session/open-link.js';
import { parseSpec } from '../../../src/device/session/spec.js';
import { pmemsh } from '../../support/cli.js';
import { connectedTo } from '../../support/debugger.js';
import { scratchFolder } from '../../support/folders.js';
import { isAlive, waitingShell } from '../../support/launched.js';
import { describeWith } from '../../support/programs.js';
import { folderOf, remoteBoard, runTests } from '../../support/test-runs.js';

const folder = scratchFolder();
const PYOCD = { says: '0000412 I GDB server listening on port PORT (core 0) [gdbserver]\n', endsWithClient: true };
const JLINK = { says: 'Connected to target\nWaiting for GDB connection...', endsWithClient: true };
// It says this before it listens.
const PROBE_RS = { says: 'Firing up GDB stub for Armv6m cores at [127.0.0.1:PORT]\n', delayMs: 100 };

const untilGone = (pid) => vi.waitFor(() => expect(isAlive(pid)).toBe(false), 30_000);

/** A program in a folder of its own. Like many an installed server, it is a script that starts the real one. */
async function standIn(habits, name = 'my server') {
  const home = mkdtempSync(join(folder, 'server-'));
  const [path, log] = [join(home, name), join(home, 'log')];
  const settings = JSON.stringify({ ...habits, log, boardPort: Number((await remoteBoard()).split(':')[2]) });
  const words = [process.execPath, join(import.meta.dirname, 'stand-in-server.cjs'), settings];
  writeFileSync(path, `#!/bin/sh\n${words.map((word) => `'${word}'`).join(' ')} "$@"\nexit $?\n`, { mode: 0o755 });
  const entries = () => readFileSync(log, 'utf8').trim().split('\n').map(JSON.parse);
  return { home, options: `server=${path},timeout=20000`, first: () => entries()[0], events: () => entries().slice(1) };
}

test.each([
  [
    'pyocd:nrf52840,probe=$(a) b,speed=500,transport=jtag',
    PYOCD,
    'gdbserver|--target|nrf52840|--port|N|--uid|$(a) b|--frequency|500000|-O|dap_protocol=jtag|--core|0|--no-wait|-O|serve_local_only=true|-O|semihost_console_type=console|-O|enable_semihosting=false|-O|persist=false',
    ['client left'],
  ],
  [
    'probe-rs:esp32c3,probe=DC:DA:0C,speed=500',
    PROBE_RS,
    'gdb|--chip|esp32c3|--gdb-connection-string|127.0.0.1:N|--probe|303a:1001-2:DC:DA:0C|--speed|500|--non-interactive',
    ['client left', 'asked to end'],
  ],
  [
    'jlink:LPC1768 (allow ECRP),probe=42,speed=500',
    JLINK,
    '-device|LPC1768 (allow ECRP)|-if|SWD|-port|N|-swoport|N|-telnetport|N|-RTTTelnetPort|N|-select|USB=42|-speed|500|-localhostonly|1|-nogui|-noir|-strict|-singlerun',
    ['client left'],
  ],
])('%s is started, used and stopped', async (spec, habits, commandLine, ending) => {
  const server = await standIn(habits);
  const { run } = await connectedTo(`${spec},${server.options}`);
  expect(await run('pmem 0 reg r1 7; pmem 0 reg r1')).toBe('0x7');
  await run('disconnect 0');
  const { args, pid } = server.first();
  expect(args.join('|').replace(/\b\d{5}\b/g, 'N')).toBe(commandLine);
  await untilGone(pid);
  expect(server.events()).toEqual(ending);
});

test('with leave=halted, a server that would resume the core never sees its client go', async () => {
  const server = await standIn(PYOCD);
  await (await connectedTo(`pyocd:x,leave=halted,${server.options}`)).run('disconnect 0');
  await untilGone(server.first().pid);
  expect(server.events()).toEqual([]);
});

test('a server is found on the PATH, under any of its names', async () => {
  const { home } = await standIn(JLINK, 'JLinkGDBServer');
  const outcome = await pmemsh(['-t', 'jlink:x,timeout=20000', '-c', 'puts [pmem 0 stat]'], { env: { PATH: home } });
  expect(outcome).toEqual({ status: 0, stdout: 'IDLE\n', stderr: '' });
});

test.each([
  ['pyocd:x', /^cannot start pyocd:x: pyocd is not on the PATH; install pyOCD, or give its path with server=/],
  [`openocd:x,server=${folder}`, /is not a program that can be run; check server=/],
])('a missing server gives status 3: %#', async (spec, message) => {
  const outcome = await pmemsh(['-t', spec, '-c', 'list'], { env: { PATH: folder } });
  expect(outcome).toMatchObject({ status: 3, stderr: expect.stringMatching(message) });
});

test('a server that fails gives its last words, without colours or routine lines', async () => {
  const says = '\x1b[31mNo connected debug probes\x1b[0m\r\n0000301 E No probe selected.\r\n0000302 I Closing\r\n';
  const { options } = await standIn({ says, status: 1 });
  await expect(openLink(parseSpec(`pyocd:x,${options}`))).rejects.toMatchObject({
    kind: 'LINK',
    message: expect.stringContaining('(status 1), saying "No connected debug probes | 0000301 E No probe selected.";'),
  });
});

test('a server that fails and leaves a process behind is not waited for, and that process is ended', async () => {
  const path = join(folder, 'untidy');
  writeFileSync(path, '#!/bin/sh\nsleep 100 &\necho left $!\nexit 4\n', { mode: 0o755 });
  const { message } = await openLink(parseSpec(`jlink:x,wait=600000,server=${path}`)).catch((error) => error);
  await untilGone(/ended \(status 4\), saying "left (\d+)"/.exec(message)[1]);
});

test('an unknown probe= is answered with those that probe-rs lists', async () => {
  const { options } = await standIn(PROBE_RS);
  await expect(openLink(parseSpec(`probe-rs:x,probe=066,${options}`))).rejects.toThrow('it has "066EFF", "DC:DA:0C"');
});

test('a server that is never ready is given up after wait=', async () => {
  const { options } = await standIn({});
  await expect(openLink(parseSpec(`jlink:x,wait=50,${options}`))).rejects.toThrow(
    /not ready within 50 ms.*raise wait=/,
  );
});

test('a start that is cancelled stops the server', async () => {
  const server = await standIn({});
  const cancel = new AbortController();
  const opening = openLink(parseSpec(`jlink:x,wait=600000,${server.options}`), cancel.signal);
  const { pid } = await vi.waitFor(server.first, 30_000);
  cancel.abort(new Error('cancelled'));
  await expect(opening).rejects.toThrow('cancelled');
  await untilGone(pid);
});

test('a server that dies later is a lost link, with its last words', async () => {
  const server = await standIn(PROBE_RS);
  const { run, failure } = await connectedTo(`probe-rs:x,${server.options}`);
  await run('pmem 0 cmd run');
  const waiting = failure('pmem 0 wait -timeout 30000');
  process.kill(server.first().pid, 'SIGUSR2');
  expect(await waiting).toEqual({
    kind: 'LINK',
    message: expect.stringMatching(/lost probe-rs:x: probe-rs .*, saying "Error: the probe has gone"/),
  });
});

test('boards of one kind share a pool, if their probes differ', async () => {
  const { options } = await standIn(JLINK);
  const suite = folderOf(folder, { 'a.test': 'test a-1 {} -body {pmem 0 stat} -result IDLE' });
  const pool = (...probes) => ['.', ...probes.flatMap((probe) => ['--pool', `jlink:x,probe=${probe},${options}`])];
  expect(await runTests(suite, pool(1, 2))).toMatchObject({ status: 0, verdicts: ['a-1 passed'] });
  expect((await pmemsh(['test', ...pool(1, 1)], { cwd: suite })).stderr).toMatch(
    'jlink:x,probe=1 is in the pool twice',
  );
});

describeWith(['ps'], 'a server that is behind a script, and ignores SIGTERM', () => {
  test.each(['SIGINT', 'SIGKILL'])('is not left after %s', async (signal) => {
    const { options } = await standIn({ ...PROBE_RS, isDeaf: true });
    const { shell, started } = await waitingShell(`probe-rs:x,${options}`);
    expect(started.filter(isAlive)).toHaveLength(3);
    shell.child.kill(signal);
    await vi.waitFor(() => expect(started.filter(isAlive)).toEqual([]), 30_000);
  });
});
