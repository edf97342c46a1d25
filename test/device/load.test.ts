import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeSRecords } from '../../src/device/firmware/image/s-record.js';
import { bootArmCore } from '../../src/device/mock/arm/boot.js';
import { DemoCore } from '../../src/device/mock/demo/core.js';
import { dialectOf } from '../../src/device/mock/dialects/index.js';
import { FaultyLine, NO_FAULTS } from '../../src/device/mock/faulty-line.js';
import { flashSpan } from '../../src/device/mock/flash.js';
import { MockStub } from '../../src/device/mock/mock-stub.js';
import { load } from '../../src/device/services/load/load.js';
import { hurry } from '../support/deadlines.js';
import { connectedTo } from '../support/debugger.js';
import { scratchFolder } from '../support/folders.js';
import { noise } from '../support/images.js';
import { serve } from '../support/servers.js';

const FLASH = 0x8000000;
const SMALL_SECTORS = 0x4000;
const FLASH_BYTES = 0xc000;
const FLASHERS = ['generic', 'blackmagic', 'openocd', 'pyocd', 'probe-rs'];
const folder = scratchFolder();
let filesMade = 0;

/** Its flash has small sectors and then large ones, and is full of old contents. */
class FlashCore extends DemoCore {
  flash = noise(FLASH_BYTES, 'old');
  regions = [
    { type: 'ram', start: 0, length: 0x10000 },
    { type: 'rom', start: 0x40000, length: 0x2000 },
    { type: 'flash', start: FLASH, sectorSize: 0x400, bytes: this.flash.subarray(0, SMALL_SECTORS) },
    { type: 'flash', start: FLASH + SMALL_SECTORS, sectorSize: 0x4000, bytes: this.flash.subarray(SMALL_SECTORS) },
  ];

  readMemory(address, length) {
    if (address < FLASH) return super.readMemory(address, length);
    return this.flash.subarray(address - FLASH, address - FLASH + length);
  }

  writeMemory(address, bytes) {
    return !flashSpan(this, address, 1) && super.writeMemory(address, bytes);
  }
}

/** `meddle(packet, handle, reply)` stands between the stub and each packet that it has received. */
async function board(stub = 'generic', meddle = (_, handle) => handle()) {
  const core = new FlashCore();
  const packets = [];
  const lines = [];
  const spec = await serve((socket) => {
    lines.push(new FaultyLine((bytes) => mock.receive(bytes)), new FaultyLine((bytes) => socket.write(bytes)));
    const mock = new MockStub(core, dialectOf(stub), (bytes) => lines[1].send(bytes));
    const handle = mock.handle.bind(mock);
    mock.handle = (packet) => {
      packets.push(packet);
      meddle(packet, () => handle(packet), { core, socket, reply: (payload) => mock.wire.send(payload) });
    };
    socket.on('data', (bytes) => lines[0].send(bytes)).on('close', () => mock.die());
  });
  const tcl = await connectedTo(`${spec},stub=${stub},timeout=10000`);
  packets.length = 0;
  const sent = (pattern) => packets.filter((packet) => pattern.test(packet));
  return { ...tcl, core, packets, sent, lines };
}

/** A file of `[offset in flash, bytes]`, and what flash is to hold once it is loaded. */
function image(...parts) {
  const path = join(folder, `${filesMade++}.txt`);
  writeFileSync(path, writeSRecords(parts.map(([offset, bytes]) => ({ address: BigInt(FLASH + offset), bytes }))));
  const expected = noise(FLASH_BYTES, 'old');
  for (const [offset, bytes] of parts) if (offset >= 0 && offset < FLASH_BYTES) expected.set(bytes, offset);
  return { path, expected };
}

describe.each(FLASHERS)('%s', (stub) => {
  test('programs flash and keeps what shares its sectors, then writes RAM', async () => {
    const { run, core } = await board(stub);
    const { path, expected } = image(
      [0x200 - FLASH, Buffer.from('ram')],
      [3, noise(0x500)],
      [0x510, Buffer.alloc(0x900, '}')],
      [0x1000, Buffer.alloc(0x400, 0xff)],
      [SMALL_SECTORS - 5, noise(11)],
    );
    expect(await run(`pmem 0 cmd run; pmem 0 load ${path}`)).toBe('bytes 4622 skipped 0');
    expect(core.flash.equals(expected)).toBe(true);
    expect(await run(`pmem 0 verify ${path}; list [pmem 0 stat] [pmem 0 pc] [pmem 0 dump 0x200 3]`)).toBe(
      'IDLE 0x0 ram',
    );
  });

  test('keeps breakpoints', async () => {
    const { run } = await board(stub);
    await run(`pmem 0 bkpt 3 0xbff; pmem 0 load ${image([0, noise(8)]).path}; pmem 0 cmd run`);
    expect(await run('pmem 0 wait')).toBe('reason breakpoint pc 0xbff slot 3');
  });

  test('verify names the first difference', async () => {
    const { run, failure, core } = await board(stub);
    const { path } = image([0, Buffer.alloc(0x5000, 7)]);
    await run(`pmem 0 load ${path}`);
    core.flash[0x1235] = core.flash[0x4321] = 3;
    expect(await failure(`pmem 0 verify ${path}`)).toEqual({
      kind: 'MEMORY',
      message: expect.stringContaining('differs: at 0x8001235 the target has 0x03 in place of 0x07'),
    });
  });

  test('an interrupt loses nothing that was beside the image', async () => {
    const interrupt = new AbortController();
    const { session, core, packets, warnings } = await board(stub, (packet, handle) => {
      if (packet.startsWith('vFlashErase:8004000')) interrupt.abort();
      handle();
    });
    const { path, expected } = image([0x10, noise(0x7000)]);
    const job = { core: session.core('0'), signal: interrupt.signal, isForced: false, progress() {} };
    await expect(load(job, { path })).rejects.toThrow(/aborted/);
    expect(warnings).toEqual([expect.stringMatching(/may be only partly loaded/)]);
    expect(packets.at(-1)).toBe('vFlashDone');
    expect(core.flash.equals(expected)).toBe(false);
    expect(core.flash.subarray(0, 0x10)).toEqual(expected.subarray(0, 0x10));
    expect(core.flash.subarray(0x7010).equals(expected.subarray(0x7010))).toBe(true);
  });
});

test('with qCRC, only the sector that changed is written and nothing is read back', async () => {
  const { run, core, packets, sent } = await board();
  const { path, expected } = image([0, noise(0x8000)]);
  await run(`pmem 0 load ${path}`);
  core.flash[0x2c01] ^= 0x55;
  packets.length = 0;
  expect(await run(`pmem 0 load ${path}`)).toBe('bytes 32768 skipped 31744');
  expect(await run(`pmem 0 verify ${path}; pmem 0 load ${path}`)).toBe('bytes 32768 skipped 32768');
  expect([sent(/^vFlashErase|^m/), core.flash.equals(expected)]).toEqual([['vFlashErase:8002c00,400'], true]);
  expect(await run(`pmem 0 load ${path} -force`)).toBe('bytes 32768 skipped 0');
});

test('blank flash beside the image is neither read nor written', async () => {
  const { run, core, sent } = await board();
  core.flash.fill(0xff);
  await run(`pmem 0 load ${image([0x4100, Buffer.alloc(0x100, 'a')]).path}`);
  expect(sent(/^vFlashWrite|^m/)).toEqual([`vFlashWrite:8004100:${'a'.repeat(0x100)}`]);
});

test('bytes of 0xff are kept on a chip that erases to zero', async () => {
  const { run, core } = await board('generic', (packet, handle, { core, reply }) => {
    const [, action, address, rest] = /^vFlash(Erase|Write):(\w+)[,:](.*)/s.exec(packet) ?? [];
    if (!action) return handle();
    const bytes = action === 'Erase' ? Buffer.alloc(Number.parseInt(rest, 16)) : Buffer.from(rest, 'latin1');
    core.flash.set(bytes, Number.parseInt(address, 16) - FLASH);
    reply('OK');
  });
  core.flash.fill(0xff);
  await run(`pmem 0 load ${image([0, Buffer.from('abc')]).path}`);
  expect(core.flash.toString('latin1', 0, 0x400)).toBe('abc'.padEnd(0x400, '\xff'));
});

test('an erase may take far longer than timeout=', async () => {
  const { run, session, sent } = await board('generic', (packet, handle) =>
    packet.startsWith('vFlashErase') ? setTimeout(handle, 200) : handle(),
  );
  hurry(session, (packet) => packet.startsWith('vFlashErase'));
  await run(`pmem 0 load ${image([0, noise(0x400)]).path}`);
  expect(sent(/^vFlashErase/)).toHaveLength(1);
});

test('a write that gets no answer is not sent again until its sector has been erased afresh', async () => {
  let [asked, received] = [0, 0];
  const { run, core, sent, session } = await board('blackmagic', (packet, handle) =>
    packet.startsWith('vFlashWrite') && ++received === 3 ? undefined : handle(),
  );
  hurry(session, (packet) => packet.startsWith('vFlashWrite') && ++asked === 3, { extraMs: 0 });
  const { path, expected } = image([0, noise(0xf00)]);
  await run(`pmem 0 load ${path}`);
  expect(core.flash.equals(expected)).toBe(true);
  expect(sent(/^vFlash[ED]/)).toEqual([
    'vFlashErase:8000000,1000',
    'vFlashDone',
    'vFlashErase:8000400,c00',
    'vFlashDone',
  ]);
});

test('a load gets through a line that splits packets and holds them up', async () => {
  const { run, core, lines } = await board('blackmagic');
  for (const [seed, line] of lines.entries()) line.configure({ ...NO_FAULTS, stall: 0.2, maxStallMs: 20, seed });
  const { path, expected } = image([7, noise(0x3000)]);
  await run(`pmem 0 load ${path}`);
  expect(core.flash.equals(expected)).toBe(true);
});

test('if the cable is pulled, what was beside the image is saved to a file', async () => {
  const { failure, core } = await board('generic', (packet, handle, { socket }) =>
    packet.startsWith('vFlashWrite') ? socket.destroy() : handle(),
  );
  const { path, expected } = image([0x100, noise(0x100)]);
  const { kind, message } = await failure(`pmem 0 load ${path}`);
  const [, saved] = /then load "(.*)"/.exec(message);
  onTestFinished(() => rmSync(dirname(saved), { recursive: true }));
  expect([kind, readFileSync(saved, 'latin1')]).toEqual(['LINK', expect.stringMatching(/^S32508000000/)]);
  const again = await board();
  again.core.flash.set(core.flash);
  await again.run(`pmem 0 load ${saved}; pmem 0 load ${path}`);
  expect(again.core.flash.equals(expected)).toBe(true);
});

test.each([
  ['refuses to erase', /^vFlashErase/, 'E01', /cannot erase the flash at 0x8000000: .*"E01".*write-protected/],
  ['refuses at the end', /^vFlashDone/, 'E05', /cannot program the flash: .*"E05"/],
  [
    'only pretends to write',
    /^vFlashWrite/,
    'OK',
    /after programming, at 0x8000000 the target has 0xff in place of 0x01/,
  ],
])('a stub that %s is found out', async (_, pattern, answer, message) => {
  const { failure } = await board('generic', (packet, handle, { reply }) =>
    pattern.test(packet) ? reply(answer) : handle(),
  );
  const { path } = image([0, Buffer.alloc(0x400, 1)]);
  expect(await failure(`pmem 0 load ${path}`)).toEqual({ kind: 'MEMORY', message: expect.stringMatching(message) });
});

test("a flash driver may fill in an LPC chip's vector checksum", async () => {
  const core = await bootArmCore({ name: 'mock:m0', settings: {} });
  const spec = await serve((socket) => {
    const mock = new MockStub(core, dialectOf('openocd'), (bytes) => socket.write(bytes));
    const handle = mock.handle.bind(mock);
    // The other vectors are all 0x01010101.
    mock.handle = (packet) => handle(packet.replace(/^(vFlashWrite:0+:.{28}).{4}/s, '$1\xf9\xf8\xf8\xf8'));
    socket.on('data', (bytes) => mock.receive(bytes)).on('close', () => mock.die());
  });
  const { run } = await connectedTo(`${spec},stub=openocd,timeout=20000`);
  const { path } = image([-FLASH, Buffer.alloc(0x900, 1)]);
  expect(await run(`list [pmem 0 load ${path}] [pmem 0 rd 0x1c]`)).toBe('{bytes 2304 skipped 0} 0xf8f8f8f9');
  // On another chip the word would have to be written, so its sector is never skipped.
  expect(await run(`pmem 0 verify ${path}; pmem 0 load ${path}`)).toBe('bytes 2304 skipped 1280');
});

test('a stub with flash that it cannot program says so, before RAM is written', async () => {
  const { failure, sent } = await board('mri');
  expect(await failure(`pmem 0 load ${image([-FLASH, noise(4)], [0, noise(4)]).path}`)).toEqual({
    kind: 'UNSUPPORTED',
    message: expect.stringMatching(/the stub does not program flash; .*bootloader$/),
  });
  expect(sent(/^[MX]/)).toEqual([]);
});

test('flash that cannot be read is erased only with -force', async () => {
  const { run, failure, sent } = await board('generic', (packet, handle, { reply }) =>
    /^(m|qCRC:)8000004/.test(packet) ? reply('E01') : handle(),
  );
  const { path } = image([0, noise(4)]);
  expect((await failure(`pmem 0 load ${path}`)).message).toMatch(/cannot read the flash at 0x8000004.*-force/);
  expect(sent(/^vFlash/)).toEqual([]);
  expect(await run(`pmem 0 load ${path} -force; pmem 0 rd 0x8000008`)).toBe('0xffffffff');
});

test.each([
  [[FLASH_BYTES, noise(5)], /5 bytes at 0x800c000, outside the target's memory \(ram 0x0\+0x10000, /],
  [[0x40000 - FLASH, noise(2)], /2 bytes at 0x40000, in ROM/],
  [[0xffffffff - FLASH, noise(2)], /would pass the end of the 32-bit address space/],
  [[4, noise(2)], /line 1 and line 2 overlap at 0x8000004/],
])('a running target is left alone if the image is bad: %#', async (part, message) => {
  const { run, failure, packets } = await board();
  await run('pmem 0 cmd run');
  packets.length = 0;
  expect((await failure(`pmem 0 load ${image([0, noise(8)], part).path}`)).message).toMatch(message);
  expect([packets, await run('pmem 0 stat')]).toEqual([[], 'RUNNING']);
});

test.each(['generic', 'zephyr', 'avr8', 'esp-idf', 'kgdb', 'qemu'])('raw bytes go to RAM through %s', async (stub) => {
  const { run } = await connectedTo(`mock,stub=${stub}`);
  const path = join(folder, `${stub}.hex`);
  writeFileSync(path, noise(700));
  await run(`pmem 0 cmd stp; pmem 0 load ${path} -at 0x301`);
  expect(await run('list [pmem 0 stat] [pmem 0 pc]')).toBe('IDLE 0x1');
  expect(await run('pmem 0 dump 0x301 700')).toBe(noise(700).toString('latin1'));
});
