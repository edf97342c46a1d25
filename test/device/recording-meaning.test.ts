import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { frame } from '../../src/device/backend/gdb/framing.js';
import { formatEntry, HEADER } from '../../src/device/backend/replay/format.js';
import { optional } from '../../src/device/common/optional.js';
import { pmemsh } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { changeClient, transcript } from '../support/recordings.js';

const folder = scratchFolder();
let recordings = 0;
const newPath = () => join(folder, `${recordings++}.rec`);
const onCore = (commands) => commands.map((each) => (typeof each === 'string' ? `pmem 0 ${each}` : each));

/** Sixteen registers of 32 bits and the xpsr, all zero but for those given. */
const block = (values = {}) => Array.from({ length: 17 }, (_, number) => values[number] ?? '00000000').join('');

/** A recording of a Cortex-M. A step is a command's name, or a request and the packets that came after it. */
function recordingOf(steps, stub = 'generic', last = []) {
  const all = [['qSupported', 'PacketSize=400'], ['?', 'S05'], ['g', block()], ...steps, 'disconnect', ...last];
  const entries = [
    ['target', `tcp:board:1,arch=cortex-m,leave=halted,stub=${stub}`],
    ['call', 'connect'],
    ['open', '0'],
    ...all.flatMap((step) =>
      typeof step === 'string'
        ? [['call', step]]
        : [['>', frame(step[0])], ['<', '+'], ...step.slice(1).map((reply) => ['<', frame(reply)])],
    ),
  ];
  const path = newPath();
  writeFileSync(path, HEADER + entries.map(([kind, data]) => formatEntry(0, 0, kind, data)).join(''));
  return `replay:${path}`;
}

const play = async (spec, commands) => (await transcript(spec, onCore(commands))).slice(1);

describe('a script that does something else fails', () => {
  const RUN = ['cmd run', 'wait'];
  test.each([
    ['another value', ['wr 0x200 1 2'], ['wr 0x200 1 3'], /writes 02 00 00 00 at 0x204, and this run writes 03 00/],
    ['another address', ['wr 0x200 1'], ['wr 0x204 1'], /00 at 0x200, and this run writes 01 00 00 00 at 0x204/],
    ['a longer write', ['wr 0x200 1'], ['wr 0x200 1 2'], /runs "disconnect", and this run writes 02 00 00 00 at 0x204/],
    ['a shorter write', ['wr 0x200 1 2'], ['wr 0x200 1'], /the recording writes .*, and this run runs "disconnect"/],
    ['an extra write', ['pc'], ['pc 4'], /runs "disconnect", and this run writes 04 00 to pc/],
    ['a missing write', ['pc 4'], ['pc'], /the recording writes 04 00 to pc, and this run runs "disconnect"/],
    ['another register', ['reg r1 5'], ['reg r2 5'], /writes 05 00 to r1, and this run writes 05 00 to r2/],
    ['an extra step', ['cmd stp 2'], ['cmd stp 3'], /runs "disconnect", and this run steps/],
    ['a missing step', ['cmd stp 3'], ['cmd stp 2'], /the recording steps, and this run/],
    ['an extra resume', ['pc'], ['pc', 'cmd run'], /runs "disconnect", and this run runs "cmd run"/],
    [
      'a missing resume',
      ['bkpt 0 0xbff -if {[incr hits] == 2}', ...RUN],
      ['bkpt 0 0xbff -if {[incr hits] == 1}', ...RUN],
      /the recording (?:steps|resumes), and this run runs "disconnect"/,
    ],
    [
      'another breakpoint',
      ['bkpt 0 0xbff', ...RUN],
      ['bkpt 0 0xa57', ...RUN],
      /resumes with a breakpoint at 0xbff, and this run resumes with a breakpoint at 0xa57/,
    ],
    [
      'an extra breakpoint',
      ['bkpt 0 0xbff', 'bkpt 0 0xbff', ...RUN],
      ['bkpt 0 0xbff', 'bkpt 1 0xa57', ...RUN],
      /resumes with no such breakpoint, and this run resumes with a breakpoint at 0xa57/,
    ],
    [
      'another watchpoint',
      ['watch 0 0x102 -size 2', ...RUN],
      ['watch 0 0x102 -size 2 -on access', ...RUN],
      /write watchpoint of 2 bytes at 0x102, and this run resumes with an access watchpoint/,
    ],
    [
      'another monitor command',
      ['monitor help'],
      ['monitor reset'],
      /"help", and this run sends the monitor command "reset"/,
    ],
    ['another packet', ['packet qOne'], ['packet qTwo'], /"qOne", and this run sends the packet "qTwo"/],
    ['other input', ['cmd run', 'send a'], ['cmd run', 'send b'], /"a", and this run sends the input "b"/],
    [
      'a read from another stop',
      ['rd 0x100', 'cmd stp', 'rd 0x104'],
      ['rd 0x100', 'cmd stp', 'rd 0x100'],
      /this run reads 4 bytes at 0x100, which was not read at that stop/,
    ],
    [
      'a read of what it has written since',
      ['rd 0x100', 'wr 0x100 1', 'rd 0x104'],
      ['rd 0x100', 'wr 0x100 1', 'rd 0x100'],
      /this run reads 4 bytes at 0x100, which/,
    ],
  ])('with %s', async (_, recorded, actual, message) => {
    const path = newPath();
    expect((await transcript('mock', onCore(recorded), path)).join()).not.toContain('error');
    // The end of the run reports it, so catching the first error does not help.
    const failure = expect.stringMatching(new RegExp(`^closing: .* differs at line \\d+: .*${message.source}`));
    expect((await play(`replay:${path},timeout=20`, actual)).at(-1)).toEqual(failure);
    changeClient();
    expect((await play(`replay:${path},timeout=20`, actual)).at(-1)).toEqual(failure);
  });

  test('with status 3 if a test file runs fewer cases', async () => {
    writeFileSync(
      join(folder, 'a.test'),
      'test one {} -body {pmem 0 pc} -result 0x0\ntest two {} -body {pmem 0 cmd stp}',
    );
    const status = async (...args) => (await pmemsh(['test', ...args, 'a.test'], { cwd: folder })).status;
    expect(await status('-t', 'mock', '--record', 'a.rec')).toBe(0);
    expect(await status('-t', 'replay:a.rec', '--filter', 'one')).toBe(3);
  });
});

describe('reads', () => {
  const FIFO = [
    'rd',
    ['m40000000,4', '01000000'],
    'rd',
    ['m100,8', 'aa000000bb000000'],
    'rd',
    ['m40000000,4', '02000000'],
  ];

  test.each([
    [
      ['0x40000000', '0x100', '0x40000000'],
      [1, 0xaa, 2],
    ],
    [
      ['0x104', '0x40000000', '0x40000000'],
      [0xbb, 1, 2],
    ],
    [
      ['0x40000000', '0x40000000', '0x104'],
      [1, 2, 0xbb],
    ],
  ])('of one stop are answered in order for each address: %s', async (addresses, values) => {
    const commands = addresses.map((address) => `rd ${address}`);
    expect((await play(recordingOf(FIFO), commands)).map(Number)).toEqual(values);
  });

  test('that the target refused are refused', async () => {
    const [result, ...others] = await play(recordingOf(['rd', ['m900,8', 'E14']]), ['rd 0x900']);
    expect([result, others]).toEqual([expect.stringContaining('refused with "E14"'), []]);
  });
});

describe('an optional request', () => {
  const optionally = (work) => (session) => {
    const core = session.core('0');
    return optional(core.target.clock, () => work(core));
  };
  const peek = (address) => optionally(async ({ memory }) => (await memory.readWords(address, 1, 4))[0]);
  const TWICE = ['rd', ['m40000000,4', '01000000'], 'rd', ['m40000000,4', '02000000']];

  test('is answered if it can be, and leaves the script its answers', async () => {
    const commands = [peek(0x40000000n), 'rd 0x40000000', peek(0x40000000n), peek(0x40000000n), 'rd 0x40000000'];
    expect((await play(recordingOf(TWICE), commands)).map(Number)).toEqual([1, 1, 2, 2, 2]);
  });

  test.each([
    ['a read', peek(0x200n)],
    ['a write', optionally(({ memory }) => memory.writeWords(0x200n, [1n], 4).then(() => 'written'))],
    ['a register write', optionally((core) => core.setRegister('r0', 1n).then(() => 'written'))],
  ])('is refused harmlessly otherwise: %s', async (_, request) => {
    const commands = [request, 'rd 0x40000000', 'rd 0x40000000'];
    expect(await play(recordingOf(TWICE), commands)).toEqual([undefined, '0x00000001', '0x00000002']);
  });

  test('sets no breakpoint that the recording has only elsewhere', async () => {
    const steps = ['cmd run', ['c', 'W00'], 'packet', ['Z0,64,2', 'OK']];
    const insert = optionally(({ target }) => target.sites.acquire({ type: 'software', address: 0x64n, size: 2 }));
    expect((await play(recordingOf(steps), [insert, 'cmd run'])).slice(0, 2)).toEqual([undefined, '']);
  });

  test('fails as any other on a live target', async () => {
    expect(await play('mock', [peek(0x900000n)])).toEqual([expect.stringContaining('cannot read 4 bytes')]);
  });
});

describe('the same thing in other packets', () => {
  const BY_G = ['reg', ['g', block({ 1: '07000000' })], [`G${block({ 1: '07000000', 2: '05000000' })}`, 'OK']];
  const BY_P = ['reg', ['g', block({ 1: '07000000' })], ['P2=05000000', 'OK']];

  test.each([
    ['P for G', BY_G, 'generic'],
    ['G for P', BY_P, 'mri'],
  ])('%s', async (_, steps, stub) => {
    expect(await play(recordingOf(steps, stub), ['reg r2 5'])).toEqual(['']);
    const [error] = await play(recordingOf(steps, stub), ['reg r2 6']);
    expect(error).toContain('writes 05 00 00 00 to r2, and this run writes 06 00 00 00 to r2');
  });

  test('a write that is escaped and split otherwise', async () => {
    const steps = ['put', ['X200,2:}\x41}\x03', 'OK'], ['M202,1:63', 'OK']];
    expect(await play(recordingOf(steps), ['put 0x200 a#c'])).toEqual(['']);
  });

  test('a step, a reset, and breakpoints of another type that are inserted more often', async () => {
    const steps = [
      ...['bkpt', ['m64,1', '00'], ['Z1,64,2', 'OK']],
      ...['cmd stp', ['g', block()], ['z1,64,2', 'OK'], ['vCont;s', 'T050f:02000000;'], ['Z1,64,2', 'OK']],
      ...['cmd reset', ['vRun;', 'S05'], ['g', block({ 15: '08000000' })]],
      ...['cmd run', ['z1,64,2', 'OK'], ['Z1,64,2', 'OK'], ['vCont;c', 'T050f:64000000;']],
      'pc',
    ];
    const commands = ['bkpt 0 0x64', 'cmd stp', 'cmd reset', 'cmd run', 'pc'];
    expect(await play(recordingOf(steps), commands)).toEqual(['', '', '', '', '0x64']);
  });

  test('a write that the stub did not know', async () => {
    changeClient(3);
    const [unknown, ...others] = await play(recordingOf(['wr', ['M200,4:01000000', '']]), ['wr 0x200 1']);
    expect([unknown, others]).toEqual([expect.stringContaining('does not support'), []]);
  });

  test.each([
    ['D for c', [['c']], 'generic'],
    ['c for D', [['D', 'OK']], 'openocd'],
    ['c for both', [['c'], ['D', 'OK']], 'openocd'],
  ])('leaving the target running with %s', async (_, last, stub) => {
    expect(await play(`${recordingOf([], stub, last)},leave=running`, [])).toEqual([]);
    expect(await play(recordingOf([], stub, last), [])).toEqual([expect.stringContaining('this run disconnects')]);
  });

  test('a watchpoint that an earlier release set, and this one refuses', async () => {
    const watch = ['watch 0 0x20000000 -size 3'];
    const recorded = recordingOf(['watch', ['Z2,20000000,3', 'OK']], 'pyocd');
    expect(await play(recorded, watch)).toEqual(['']);
    expect(await play(recordingOf(['watch'], 'pyocd'), watch)).toEqual([expect.stringContaining('power of two')]);
  });

  test('a call to the host', async () => {
    const steps = [
      ...['cmd run', ['c', 'Fwrite,1,200,10'], ['m200,10', Buffer.from('sixteen letters\n').toString('hex')]],
      ...[['F10', 'W00'], 'wait', 'output'],
    ];
    changeClient(0);
    expect((await play(recordingOf(steps), ['cmd run', 'wait', 'output'])).slice(2)).toEqual(['sixteen letters\n']);
  });
});
