import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { connectedTo } from '../support/debugger.js';
import { scratchFolder } from '../support/folders.js';
import { device, field, peripheral, register, values } from '../support/svd.js';

const bit = (name, bitOffset, more = {}) => field({ name, bitOffset, ...more });
const SVD = join(scratchFolder(), 'chip.svd');
writeFileSync(
  SVD,
  device(
    {},
    peripheral(
      { name: 'UART', description: 'A \x9b port', baseAddress: '0x400' },
      register(
        { name: 'CR', description: 'Control', addressOffset: 0 },
        bit('EN', 0, { description: 'Enable' }),
        field({ name: 'MODE', bitRange: '[7:4]' }, values({ Other: 'default', Fast: '#1xx', Off: 0, Slow: 1 })),
      ),
      register(
        { name: 'SR', addressOffset: 4, size: 16 },
        bit('DONE', 0, { modifiedWriteValues: 'oneToClear' }),
        bit('ERROR', 1, { modifiedWriteValues: 'oneToClear' }),
        bit('LATE', 2, { modifiedWriteValues: 'zeroToClear' }),
        bit('IRQ', 3),
        field(
          { name: 'MASK', bitOffset: 4 },
          values({ Off: 0, On: 1 }, { usage: 'read' }),
          values({ Clear: 1 }, { usage: 'write' }),
        ),
      ),
      register({ name: 'DR', addressOffset: 6, size: 8, readAction: 'modify' }, bit('A', 0), bit('B', 1)),
      register({ name: 'DR_TOO', addressOffset: 6, size: 8 }),
      register({ name: 'GO', addressOffset: 8, access: 'write-only', resetValue: '0x100' }, bit('START', 0)),
      register({ name: 'ID', addressOffset: 12, access: 'read-only' }),
    ),
    peripheral({ '@derivedFrom': 'UART', name: 'ABSENT', baseAddress: '0x7f000000' }),
  ),
);

async function start() {
  const tcl = await connectedTo();
  const packets = [];
  tcl.session.events.on('trace', (direction, packet) => direction === '->' && packets.push(packet.slice(1, -3)));
  await tcl.run(`connect mock; pmem 0 svd {${SVD}}; pmem 0 fill 0x400 16 0`);
  const packetsOf = async (script) => {
    packets.length = 0;
    await tcl.run(script);
    return packets;
  };
  return { ...tcl, packetsOf };
}

test('a listing reads each harmless register once, at its own size', async () => {
  const { run, packetsOf } = await start();
  expect(await run('pmem 0 wr 0x400 0x11 0x22; pmem 0 periph UART')).toBe('CR 0x11 SR 0x22 ID 0x0');
  expect(await packetsOf('pmem 0 periph UART')).toEqual(['m400,4', 'm404,2', 'm40c,4']);
  expect(await packetsOf('pmem 0 periph UART.DR')).toEqual(['m406,1']);
});

test("the user's marks keep a register out of listings, and not from being named", async () => {
  const { run } = await start();
  expect(await run('pmem 0 periph -skip UART.SR UART.ID; pmem 0 periph UART')).toBe('CR 0x0');
  expect(await run('pmem 0 periph UART.SR')).toBe('0x0');
});

test('-addr and -names do not touch the target', async () => {
  const { run, packetsOf } = await start();
  const script =
    'list [pmem 0 periph] [pmem 0 periph UART.SR -a] [pmem 0 periph -names] [pmem 0 periph -names uart.cr]';
  expect(await run(script)).toBe('{UART 0x400 ABSENT 0x7f000000} 0x404 {UART ABSENT} {EN MODE}');
  expect(await packetsOf(script)).toEqual([]);
});

test('a field is written by number or by name, and its neighbours stay', async () => {
  const { run } = await start();
  expect(await run('pmem 0 periph UART.CR 0x8001; pmem 0 periph UART.CR.MODE slow; pmem 0 periph UART.CR')).toBe(
    '0x8011',
  );
  expect(await run('pmem 0 periph UART.CR.MODE 12; pmem 0 periph UART.CR.MODE')).toBe('12');
});

test('a field write clears no flag beside it, and reads no write-only register', async () => {
  const { run, packetsOf } = await start();
  await run('pmem 0 periph UART.SR 0b11011');
  expect(await packetsOf('pmem 0 periph UART.SR.DONE 1')).toEqual(['m404,2', 'M404,2:0d00']);
  expect(await packetsOf('pmem 0 periph UART.GO.START 1')).toEqual(['M408,4:01010000']);
});

test.each([
  ['UART.CR.MODE 16', 'USAGE', 'does not fit in the 4 bits of UART.CR.MODE; the most is 0xf'],
  ['UART.CR.EN -1', 'USAGE', 'does not fit'],
  ['UART.SR 0x10000', 'USAGE', 'does not fit in the 16 bits'],
  ['UART.CR.MODE Slw', 'USAGE', 'did you mean "Slow"?'],
  ['UART.CR.MODE Other', 'USAGE', 'is no value for'],
  ['UART.ID 1', 'USAGE', 'is read-only'],
  ['UART.DR.A 1', 'USAGE', 'reading it has a side effect'],
  ['UART 1', 'USAGE', 'is no register'],
  ['URAT', 'USAGE', 'did you mean "UART"?'],
  ['ABSENT', 'MEMORY', '0x7f000000'],
])('periph %s fails, and writes nothing', async (words, kind, message) => {
  const { run, failure } = await start();
  expect(await failure(`pmem 0 periph ${words}`)).toEqual({ kind, message: expect.stringContaining(message) });
  expect(await run('pmem 0 rd 0x400 4 -size 4')).toBe(Array(4).fill('0x00000000').join(' '));
});

test('a bad file leaves the last one in use', async () => {
  const { run, failure } = await start();
  expect((await failure('pmem 0 svd package.json')).kind).toBe('FILE');
  expect(await run('pmem 0 periph -addr UART')).toBe('0x400');
});

test('--svd, and the views', async () => {
  const code = [
    'pmem 0 fill 0x400 16 0; pmem 0 wr 0x400 0x51',
    'periph',
    'periph UART',
    'periph UART.CR',
    'periph UART.CR.MODE',
  ];
  const args = code.flatMap((line, index) => ['-c', index === 0 ? line : `pmem 0 ${line}`]);
  expect((await pmemsh(['-t', 'mock', '--svd', SVD, ...args])).stdout).toBe(`UART    0x00000400  A \\x9b port
ABSENT  0x7f000000  A \\x9b port
CR      0x00000400  0x00000051  EN MODE=Fast
SR      0x00000404  0x0000
DR      0x00000406  -           (reading has a side effect)
DR_TOO  0x00000406  -           (reading has a side effect)
GO      0x00000408  -           (write-only)
ID      0x0000040c  0x00000000
UART.CR = 0x00000051  at 0x400  Control
  [7:4]  MODE  5 Fast
  [0]    EN    1       Enable
5 (Fast)
`);
});
