import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatEntry, HEADER, parseRecording } from '../../src/device/backend/replay/format.js';
import { pmemsh, startPmemsh } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { changeClient, transcript } from '../support/recordings.js';

const folder = scratchFolder();
const FIXTURE = join(import.meta.dirname, 'recordings/version-1');
let recordings = 0;
const newPath = () => join(folder, `${recordings++}.rec`);

async function recorded(commands, spec = 'mock') {
  const path = newPath();
  return { path, results: await transcript(spec, commands, path) };
}

describe('version 1', () => {
  test('is read as it was written', () => {
    const [target, ...others] = parseRecording(readFileSync(`${FIXTURE}.rec`), 'fixture');
    expect([target.target, target.firmware.length, others]).toEqual(['qemu:microbit', 64, []]);
    const said = target.entries.map(({ kind, data }) => `${kind} ${data.toString('latin1')}`);
    expect(said).toEqual(expect.arrayContaining(['open 0 uart', 'call cmd halt', 'timeout 200', '> \x03']));
  });

  test('plays', async () => {
    expect(await pmemsh(['-t', `replay:${FIXTURE}.rec`, `${FIXTURE}.tcl`])).toEqual({
      stdout: '0x20004000 0x00000419\n0x00005c20\nbreakpoint\n1\nDEBUG\n',
      stderr: '',
      status: 0,
    });
  });

  test('keeps any bytes, in lines of printable ASCII', () => {
    const property = fc.property(fc.uint8Array(), (bytes) => {
      const line = formatEntry(1, 0, '<', Buffer.from(bytes));
      expect(line).toMatch(/^[ -~]*[!-~]\n$/);
      const [target] = parseRecording(Buffer.from(`${HEADER}0 0 target mock\n${line}`), '');
      expect(target.entries[0].data).toEqual(Buffer.from(bytes));
    });
    fc.assert(property, { seed: 6 });
  });
});

describe('a replay gives what the recorded run gave', () => {
  const ROUNDS = 'pmem 0 rd 0x100 -size 2';
  const RACY = [
    'pmem 0 cmd run',
    'pmem 0 cmd run',
    'pmem 0 stat',
    'pmem 0 cmd halt',
    'pmem 0 wait -timeout 3',
    'pmem 0 cmd until 0x300 -timeout 2',
    'pmem 0 expect never -timeout 1',
    'pmem 0 bkpt 0 0xbff -do {if {[incr hits] % 7} {pmem 0 cmd run}}',
    `pmem 0 bkpt 1 0xa57 -if {[${ROUNDS}] % 5 == 0}`,
    'pmem 0 bkpt clear',
    'pmem 0 cmd stp 2',
    'after 4; incr hits 0',
    'set polls 0; while {[pmem 0 stat] eq "RUNNING" && $polls < 5} {after 1; incr polls}; set polls',
    ROUNDS,
    'pmem 0 regs',
  ];

  test.each([
    ['a quick line', 'mock', ''],
    ['a slow line', 'mock', '-latency 1'],
    ['a damaged line', 'mock,timeout=40', '-corrupt 0.03 -drop 0.02'],
    ['another stub', 'mock,stub=mri', '-baud 400000'],
  ])('for commands that race the target, on %s', async (_, spec, faults) => {
    for (const racy of fc.sample(fc.array(fc.constantFrom(...RACY), { minLength: 25 }), { seed: 6, numRuns: 4 })) {
      const commands = [`catch {mock 0 link ${faults}}; list`, ...racy, 'pmem 0 cmd halt; dict get [pmem 0 info] link'];
      const { path, results } = await recorded(commands, spec);
      expect(readFileSync(path, 'latin1').match(/ call /g).length).toBeGreaterThan(20);
      expect(await transcript(`replay:${path}`, commands)).toEqual(results);
      const restore = changeClient();
      // The counts of packets are this run's own.
      expect(await transcript(`replay:${path}`, commands)).toEqual(results.with(-1, expect.stringMatching(/^packets/)));
      restore();
    }
  });

  test('for a link that is lost, refuses, and comes back', async () => {
    const commands = ['catch {mock 0 unplug}; pmem 0 stat', 'pmem 0 pc', 'catch {mock 0 plug}; pmem 0 stat'];
    const { path, results } = await recorded(commands);
    expect(results.slice(1)).toEqual(['OFFLINE', expect.stringContaining('lost mock'), 'IDLE']);
    expect(await transcript(`replay:${path}`, commands)).toEqual(results);
    changeClient();
    expect(await transcript(`replay:${path}`, commands)).toEqual(results);
  });

  test('for several targets, in the order they were connected', async () => {
    const path = newPath();
    const code = ['-c', 'pmem 1 cmd stp 3; after 1; pmem all pc'];
    const first = await pmemsh(['-t', 'mock', '-t', 'mock', '--record', path, ...code]);
    expect(first.stdout).toBe('core 0: 0x0\ncore 1: 0x3\n');
    const replays = (count) => Array(count).fill(`--target=replay:${path}`);
    expect(await pmemsh([...replays(2), ...code])).toEqual(first);
    expect((await pmemsh([...replays(3), ...code])).stderr).toContain('holds no further target');
  });

  test('without waiting or sleeping', async () => {
    const commands = (ms) => ['pmem 0 cmd run', `catch {pmem 0 wait -timeout ${ms}}`, `after ${ms}`, 'pmem 0 cmd halt'];
    const { path, results } = await recorded(commands(7));
    writeFileSync(path, readFileSync(path, 'latin1').replace(/\d+ 0 timeout 7\n/, '90000000 0 timeout 86400000\n'));
    expect(await transcript(`replay:${path}`, commands(86_400_000))).toEqual(results);
  });

  test('after an editor or Git has been at the file', async () => {
    const { path, results } = await recorded([ROUNDS]);
    const edited = readFileSync(path, 'latin1').replace('\n', '\n# Board 7\n\n').trimEnd().replaceAll('\n', ' \r\n');
    writeFileSync(path, `\ufeff${edited}`);
    expect(await transcript(`replay:${path}`, [ROUNDS])).toEqual(results);
  });
});

describe('a run that differs', () => {
  test.each([
    ['pmem 0 rd 0x104', /line \d+: the recording reads 4 bytes at 0x100, and this run reads 4 bytes at 0x104/],
    ['pmem 0 regs', /the recording runs "rd", and this run runs "regs"/],
    ['pmem 0 rd 0x100; pmem 0 rd 0x100', /the recording runs "disconnect", and this run runs "rd"/],
    ['catch {pmem 0 rd 0x104}', /this run reads 4 bytes at 0x104/],
    ['list', /the recording runs "rd", and this run runs "disconnect"/],
  ])('fails once, showing both sides: %s', async (code, message) => {
    const { path } = await recorded(['pmem 0 rd 0x100']);
    const run = await pmemsh(['-t', `replay:${path}`, '-c', code]);
    expect(run).toMatchObject({ stderr: expect.stringMatching(message), status: 3 });
    expect(run.stderr.match(/differs/g)).toHaveLength(1);
  });

  test('in its firmware is refused, though every request would be the same', async () => {
    const path = newPath();
    const run = (elf, ...args) => pmemsh(['--elf', join(ROOT, 'examples/sensor', elf), ...args, '-c', 'pmem 0 pc']);
    const first = await run('sensor.elf', '-t', 'mock:m0', '--record', path);
    expect(await run('sensor.elf', '-t', `replay:${path}`)).toEqual({ ...first, status: 0 });
    const other = await run('sensor-bug.elf', '-t', `replay:${path}`);
    expect(other).toMatchObject({ stderr: expect.stringContaining('recorded with other firmware'), status: 2 });
  });

  test('shows long writes from where they differ', async () => {
    const write = (last) => `pmem 0 wr 0x100 ${'0x41414141 '.repeat(20)} ${last}`;
    const { path } = await recorded([write(0x42424242)]);
    const [, error] = await transcript(`replay:${path}`, [write(0x43434343)]);
    expect(error).toMatch(/writes 42 42 42 42 at 0x150, and this run writes 43 43 43 43 at 0x150/);
  });

  test('does not wait for ever for what the recording lacks', async () => {
    const { path } = await recorded(['pmem 0 expect {} -timeout 86400000', 'pmem 0 pc']);
    const [, error] = await transcript(`replay:${path},timeout=100`, ['pmem 0 expect text -timeout 86400000']);
    expect(error).toContain('the recording runs "pc", and this run waits in "expect"');
  });
});

describe('the file', () => {
  test('is good up to a crash, wherever that cuts it', async () => {
    const path = newPath();
    const code = 'puts [pmem 0 rd 0x100]; pmem 0 cmd run; puts running; pmem 0 wait -timeout 86400000';
    const run = startPmemsh(['-t', 'mock', '--record', path, '-c', code]);
    await run.sees(/running/);
    const { stdout } = await run.stop();
    expect(await pmemsh(['-t', `replay:${path}`, '-c', code])).toEqual({
      stdout,
      stderr: expect.stringMatching(/ends at line \d+, and this run (?:waits in|runs) "wait"/),
      status: 3,
    });
    const whole = readFileSync(path);
    for (let length = HEADER.length; length < whole.length; length++) parseRecording(whole.subarray(0, length), path);
  });

  test.each([
    ['', 'is not a recording'],
    ['pmemsh recording 2\n', 'of version 2'],
    [HEADER, 'holds no further target'],
    [`${HEADER}0 0 target mock\n1 0 shout\n`, 'damaged at line 3'],
    [`${HEADER}0 0 target mock\n1 0 < \\q\n`, 'damaged at line 3'],
    [`${HEADER}1 0 < +\n`, 'damaged at line 2'],
  ])('is refused if it holds %j', async (text, message) => {
    const path = newPath();
    writeFileSync(path, text);
    expect((await transcript(`replay:${path}`, []))[0]).toContain(message);
  });

  test('replaces only a recording, and only once a target has been reached', async () => {
    const { path } = await recorded(['pmem 0 pc']);
    const before = readFileSync(path, 'utf8');
    await transcript(join(folder, 'no-such-port'), [], path);
    expect((await transcript(`replay:${path}`, [], path))[0]).toContain('leave out --record');
    expect(readFileSync(path, 'utf8')).toBe(before);
    await transcript('mock', [], path);
    expect(readFileSync(path, 'utf8')).not.toContain('call pc');
    writeFileSync(path, 'puts precious');
    expect((await transcript('mock', [], path))[0]).toContain('will not record over');
    expect(readFileSync(path, 'utf8')).toBe('puts precious');
  });

  test.runIf(existsSync('/dev/full'))('that cannot be written fails the run at its end', async () => {
    expect(await transcript('mock', ['pmem 0 pc'], '/dev/full')).toEqual([
      '0',
      '0x0',
      expect.stringContaining('no space left'),
    ]);
  });
});
