import { describe, expect, test } from 'vitest';
import { frame, toHex } from '../../src/device/backend/gdb/framing.js';
import { DemoCore } from '../../src/device/mock/demo/core.js';
import { dialectOf } from '../../src/device/mock/dialects/index.js';
import { MockStub } from '../../src/device/mock/mock-stub.js';
import { boardOf } from '../../src/device/mock/open.js';
import { hurry } from '../support/deadlines.js';
import { connectedTo } from '../support/debugger.js';
import { scriptedStub, serve } from '../support/servers.js';

const REGISTERS =
  '<reg name="acc" bitsize="8"/><reg name="wide" bitsize="64"/><reg name="ip" bitsize="24" type="code_ptr"/>';

/** A minimal stub of a user's own. `replies` go before its few defaults, by the start of the packet. */
function customStub(replies = {}) {
  const defaults = {
    qSupported: 'PacketSize=100;qXfer:features:read+',
    qXfer: `l<target><feature name="toy">${REGISTERS}</feature></target>`,
    '?': 'S05',
    g: '7f0102030405060788000102',
  };
  return scriptedStub((payload, socket) => {
    const [, reply = ''] =
      [...Object.entries(replies), ...Object.entries(defaults)].find(([start]) => payload.startsWith(start)) ?? [];
    return typeof reply === 'function' ? reply(payload, socket) : reply;
  });
}

describe('a custom core', () => {
  test('needs only a description with a code pointer, in either byte order', async () => {
    const spec = await customStub({ m: 'E1020304' });
    const { run } = await connectedTo(spec, `${spec},endian=big`);
    expect(await run('list [pmem 0 regs] [pmem 0 pc] [pmem 0 rd 0]')).toBe(
      '{acc 0x7f wide 0x8807060504030201 ip 0x20100} 0x20100 0x040302e1',
    );
    expect(await run('list [pmem 1 reg wide] [pmem 1 pc] [pmem 1 rd 0]')).toBe('0x102030405060788 0x102 0xe1020304');
  });

  test.each(['7f01020304050607880001', '7f010203040506078800010200'])(
    'is not trusted if g disagrees with it: %s',
    async (g) => {
      const { failure } = await connectedTo(await customStub({ g, p: '000102' }));
      expect(await failure('pmem 0 pc')).toEqual({
        kind: 'UNSUPPORTED',
        message: expect.stringContaining('does not account for'),
      });
    },
  );

  test('an unavailable register is not shown as a value', async () => {
    const { run, failure } = await connectedTo(await customStub({ g: 'xx0102030405060788000102' }));
    expect(await run('dict keys [pmem 0 regs]')).toBe('wide ip');
    expect((await failure('pmem 0 reg acc')).kind).toBe('UNSUPPORTED');
  });

  test('a read that stops short names the first bad address', async () => {
    const { failure } = await connectedTo(await customStub({ m10: '0102', m12: 'E03' }));
    expect(await failure('pmem 0 rd 0x10')).toEqual({
      kind: 'MEMORY',
      message: expect.stringContaining('2 bytes at 0x12'),
    });
  });

  test('with no Z packets it says so', async () => {
    const { failure } = await connectedTo(await customStub());
    expect((await failure('pmem 0 bkpt 0 0x10')).kind).toBe('UNSUPPORTED');
  });
});

describe('a stub with no description', () => {
  const avr = `${'00'.repeat(24)}2a${'00'.repeat(7)}80ff08a4010000`;

  test('of a known kind has its layout', async () => {
    const { run, warnings } = await connectedTo(await customStub({ qSupported: 'PacketSize=60', g: avr }));
    expect(await run('lmap name {r24 SREG sp pc} {pmem 0 reg $name}')).toBe('0x2a 0x80 0x8ff 0x1a4');
    expect(warnings).toEqual([]);
  });

  test('of an unknown kind has its layout guessed, and says so', async () => {
    const { run, warnings } = await connectedTo(await customStub({ qSupported: '', g: `78563412${'00'.repeat(416)}` }));
    expect(await run('pmem 0 pc')).toBe('0x12345678');
    expect(warnings).toEqual([expect.stringContaining('arch=xtensa')]);
  });

  test('and an unknown size still has memory', async () => {
    const { run, failure } = await connectedTo(await customStub({ qSupported: '', m: '01000000' }));
    expect(await run('pmem 0 rd 0')).toBe('0x00000001');
    expect((await failure('pmem 0 pc')).message).toContain('arch=');
  });
});

describe('a stub that misbehaves', () => {
  test('a late reply is never taken for the next request', async () => {
    let isOwed = true;
    const spec = await customStub({
      m1: () => undefined,
      m2: '22222222',
      // The reply comes only once the client has given up on it, and asked something else.
      vMust(_, socket) {
        if (isOwed) socket.write(frame('11111111'));
        isOwed = false;
        return '';
      },
    });
    const { run, session } = await connectedTo(`${spec},timeout=4000`);
    hurry(session, (payload) => payload.startsWith('m1'));
    expect(await run('list [pmem 0 rd 1] [pmem 0 rd 2]')).toBe('0x11111111 0x22222222');
  });

  test('probe-rs, which a NAK would kill, is waited for without one', async () => {
    const { run, session } = await connectedTo('mock,stub=probe-rs,timeout=4000');
    const { stub } = boardOf(session.connections[0].spec);
    const handle = stub.handle.bind(stub);
    let held = [];
    // The write is answered only once the client has given up on it, and asked something else.
    stub.handle = (payload) => {
      held.push(payload);
      if (payload.startsWith('M')) return;
      for (const each of held) handle(each);
      held = [];
    };
    hurry(session, (payload) => payload.startsWith('M'));
    expect(await run('pmem 0 wr 0x200 7; pmem 0 rd 0x200')).toBe('0x00000007');
  });

  test('a step that QEMU reports without taking it is taken again', async () => {
    const { run, session } = await connectedTo('mock,stub=qemu', 'mock');
    const { stub } = boardOf(session.connections[0].spec);
    const handle = stub.handle.bind(stub);
    let steps = 0;
    stub.handle = (payload) => handle(payload === 's' && ++steps % 3 === 1 ? '?' : payload);
    const [dropping, sound] = (await run('pmem all cmd stp 20; pmem all pc')).split(' ');
    expect([dropping, steps]).toEqual([sound, 30]);
  });

  test('an OK for a resume, after the stop, is not taken for the next reply', async () => {
    let isOwed = false;
    const stub = await serve((socket) =>
      socket.on('data', (bytes) => {
        for (const [, payload] of String(bytes).matchAll(/\$([^#]*)#/g)) {
          const reply = { c: 'S05', '?': 'S05', m: '01020304' }[payload[0]] ?? '';
          socket.write(`${isOwed ? frame('OK') : ''}+${frame(reply)}`);
          isOwed = payload === 'c';
        }
      }),
    );
    const { run } = await connectedTo(stub);
    expect(await run('pmem 0 cmd run; pmem 0 wait; pmem 0 rd 0')).toBe('0x04030201');
  });

  test("ESP-IDF's stray $ and checksum around a reply are no damage", async () => {
    const { run } = await connectedTo(await customStub({ M: (_, socket) => void socket.write('$$OK#9a#9a') }));
    expect(await run('pmem 0 wr 0 1; pmem 0 wr 4 2; dict get [pmem 0 info] link damaged_packets')).toBe('0');
  });

  test('a memory map of absurd size is passed over', async () => {
    const map = `l<memory-map>${'<memory type="ram" start="0" length="9"/>'.repeat(2000)}</memory-map>`;
    const { run } = await connectedTo(await customStub({ qSupported: 'qXfer:memory-map:read+', 'qXfer:mem': map }));
    expect(await run('dict get [pmem 0 info] memory')).toBe('');
  });

  test('a write that gets no reply is not sent again', async () => {
    let writes = 0;
    const { failure, session } = await connectedTo(`${await customStub({ M: () => void writes++ })},timeout=4000`);
    hurry(session, (payload) => payload.startsWith('M'));
    expect(await failure('pmem 0 wr 0 1')).toEqual({
      kind: 'TIMEOUT',
      message: expect.stringContaining('may or may not'),
    });
    expect(writes).toBe(1);
  });

  test.each([
    ['garbage', () => 'zz', /answered "m0,4" with "zz"/],
    ['too much', () => '0102030405', /answered/],
    ['an endless packet', (_, socket) => void socket.write(`$${'0'.repeat(3_000_000)}`), /over 1048576 bytes/],
    ['a hang-up', (_, socket) => void socket.destroy(), /lost tcp:/],
  ])('%s is a LINK error', async (_, m, complaint) => {
    const { failure } = await connectedTo(await customStub({ m }));
    expect(await failure('pmem 0 rd 0')).toEqual({ kind: 'LINK', message: expect.stringMatching(complaint) });
  });

  test('an endless description is refused', async () => {
    const { failure } = await connectedTo();
    expect((await failure(`connect ${await customStub({ qXfer: `m${' '.repeat(100_000)}` })}`)).message).toMatch(
      /over \d+ bytes long/,
    );
  });

  test('a line that echoes is no stub', async () => {
    const { failure } = await connectedTo();
    expect((await failure(`connect ${await serve((socket) => socket.pipe(socket))},timeout=50`)).kind).toBe('LINK');
  });
});

test('console text, on the line and in O packets, is kept for expect and output', async () => {
  const talk = (_, socket) => {
    socket.write('boot 12 - ok, cost $5 #10\r\n$GPGGA,1*47\r\n');
    socket.write(Buffer.concat([frame(`O${toHex('tempé=21\n')}`), Buffer.from('\0rest'), frame('S05')]));
  };
  const { run, failure } = await connectedTo(await customStub({ c: talk }));
  expect(await run('pmem 0 cmd run; pmem 0 expect {boot (\\d+)}')).toBe('{boot 12} 12');
  expect(await run('pmem 0 wait; pmem 0 output')).toBe(' - ok, cost $5 #10\r\n$GPGGA,1*47\r\ntempé=21\nrest');
  expect(await failure('pmem 0 expect boot -timeout 10')).toEqual({
    kind: 'TIMEOUT',
    message: expect.stringContaining('printed nothing'),
  });
});

test.each([
  'generic',
  'avr8',
  'blackmagic',
  'esp-idf',
  'gdbserver',
  'mri',
  'mspdebug',
  'openocd',
  'probe-rs',
  'pyocd',
  'qemu',
])('%s is detected', async (name) => {
  const spec = await serve((socket) => {
    const stub = new MockStub(new DemoCore(), dialectOf(name), (bytes) => socket.write(bytes));
    socket.on('data', (bytes) => stub.receive(bytes)).on('close', () => stub.die());
  });
  const { run } = await connectedTo(spec);
  expect(await run('list [dict get [pmem 0 info] stub] [pmem 0 pc]')).toBe(`${name} 0x0`);
});
