// Images for several boards, and images with more in them than the program.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseImages } from '../../src/device/firmware/image/read-image.js';
import { writeSRecords } from '../../src/device/firmware/image/s-record.js';
import { connectedTo } from '../support/debugger.js';
import { scratchFolder } from '../support/folders.js';
import { hexRecord, noise, uf2Block } from '../support/images.js';

const Family = {
  rp2040: 0xe48bff56,
  absolute: 0xe48bff57,
  data: 0xe48bff58,
  arm: 0xe48bff59,
  riscv: 0xe48bff5a,
  nonSecure: 0xe48bff5b,
  samd21: 0x68ed2b88,
  samd51: 0x55114460,
  stm32f0: 0x647824b6,
  stm32g0: 0x300f5633,
};
const XIP = 0x10000000;
const folder = scratchFolder();
let filesMade = 0;

function file(...parts) {
  const path = join(folder, `${filesMade++}.img`);
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'string' ? `${part}\n` : part))));
  return path;
}

/** A whole UF2 file of one block, whose every byte is `fill`. */
const uf2 = (family, address, fill, more) =>
  uf2Block({ family, address, data: Buffer.alloc(256, fill), number: 0, total: 1, ...more });
const tag = (type, value) => {
  const bytes = Buffer.alloc(4 + ((value.length + 3) & ~3));
  bytes.writeUint32LE(type * 256 + 4 + value.length);
  bytes.set(Buffer.from(value), 4);
  return [...bytes];
};
const erratum = (more) => uf2(Family.absolute, 0x10ffff00, 0xef, { total: 2, ...more });

/** Each part's name, and the address and first byte of each of its pieces. */
const partsOf = (...blocks) =>
  Object.fromEntries(
    parseImages('image', Buffer.concat(blocks)).map(({ board, pieces }) => [
      board.name,
      pieces.map(({ address, bytes }) => `${address.toString(16)}=${bytes[0]}`).join(' '),
    ]),
  );

describe('the parts of a UF2 file', () => {
  test("the RP2350's other families go with its programs, and the erratum's block with none, wherever it is", () => {
    const blocks = [
      uf2(Family.rp2040, XIP, 1),
      erratum(),
      uf2(Family.arm, XIP, 2),
      erratum({ flags: 0xa000, after: tag(0x9957e3, '') }),
      uf2(Family.riscv, XIP, 3),
      uf2(Family.data, XIP + 0x1000, 4),
      uf2(Family.nonSecure, XIP + 0x2000, 5),
    ];
    expect(partsOf(...blocks)).toEqual({
      RP2040: '10000000=1',
      RP2350_ARM_S: '10000000=2 10001000=4 10002000=5',
      RP2350_RISCV: '10000000=3 10001000=4',
    });
    expect(partsOf(blocks[0], uf2(Family.absolute, XIP, 6))).toEqual({
      RP2040: '10000000=1',
      RP2XXX_ABSOLUTE: '10000000=6',
    });
  });

  test('tags tell the products of one family apart, also if only one block has them', () => {
    const product = (fill, after) => [
      uf2(Family.samd21, 0x2100, fill, { number: 1, total: 2 }),
      uf2(Family.samd21, 0x2000, fill, { total: 2, flags: 0xa000, after: [...tag(0x9fc7bc, '0.1.2'), ...after] }),
    ];
    expect(partsOf(...product(1, tag(0x650d9d, 'Oven\n2')), ...product(2, tag(0xc8a729, [1, 2, 3, 4])))).toEqual({
      'SAMD21:Oven\\x0a2': '2000=1',
      'SAMD21:0x4030201': '2000=2',
    });
    expect(() => partsOf(...product(1, []), ...product(2, []))).toThrow('block 1 and block 3 overlap at 0x2000');
    expect(() => partsOf(...product(1, []), product(2, [])[0])).toThrow('it lacks block 0 of its 2');
  });

  test('a family with nothing for flash is no part, and too many parts are refused', () => {
    expect(partsOf(uf2(1, 0, 1, { flags: 0x2001 }), uf2(2, 0, 2))).toEqual({ '0x00000002': '0=2' });
    expect(() => partsOf(...Array.from({ length: 257 }, (_, id) => uf2(id, 0, 0)))).toThrow('over 256 boards');
  });
});

describe('choosing a part', () => {
  test('by the processor, in either order', async () => {
    const { run, failure } = await connectedTo('mock:rp2040');
    const blocks = [uf2(Family.arm, XIP, 2), uf2(Family.rp2040, XIP, 1), uf2(Family.riscv, XIP, 3)];
    for (const path of [file(...blocks), file(...blocks.toReversed())]) {
      expect(await run(`pmem 0 load ${path} -part rp2350_riscv`)).toBe('bytes 256 skipped 0 part RP2350_RISCV');
      expect((await failure(`pmem 0 verify ${path}`)).message).toMatch(/has 0x03 in place of 0x01/);
      await run(`pmem 0 verify ${path} -part 0xe48bff5a`);
      expect(await run(`pmem 0 load ${path}`)).toBe('bytes 256 skipped 0 part RP2040');
      expect(await run(`pmem 0 verify ${path}; pmem 0 rd ${XIP}`)).toBe('0x01010101');
    }
  });

  test("by the memory, and another chip's part is not written even where there is room for it", async () => {
    const { run } = await connectedTo('mock:m0');
    const path = file(uf2(Family.rp2040, XIP, 1), uf2(Family.samd21, 0x2000, 2), uf2(Family.samd51, 0x4000, 3));
    expect(await run(`pmem 0 load ${path}`)).toBe('bytes 256 skipped 0 part SAMD21');
    expect(await run('list [pmem 0 rd 0x2000] [pmem 0 rd 0x4000]')).toBe('0x02020202 0xffffffff');
  });

  test('a family that we do not know is loaded beside the program', async () => {
    const { run } = await connectedTo('mock:m0');
    const path = file(uf2(Family.samd21, 0x2000, 2), uf2(0x12345678, 0x4000, 3));
    expect(await run(`pmem 0 load ${path}`)).toBe('bytes 512 skipped 0 part SAMD21+0x12345678');
  });

  test('if several suit, or none, they are named and nothing is written', async () => {
    const { run, failure } = await connectedTo('mock:m0');
    const path = file(uf2(Family.stm32f0, 0x8000000, 1), uf2(Family.arm, XIP, 2), uf2(Family.stm32g0, 0x8000000, 3));
    expect(await failure(`pmem 0 load ${path} -force`)).toEqual({
      kind: 'FILE',
      message: expect.stringContaining(
        'several may suit this target: STM32F0 (256 bytes at 0x8000000), STM32G0 (256 bytes at 0x8000000); choose one with -part NAME',
      ),
    });
    const foreign = file(uf2(Family.samd51, 0x4000, 1), uf2(Family.rp2040, XIP, 2));
    expect((await failure(`pmem 0 load ${foreign}`)).message).toMatch(/none suits this target: SAMD51 .*, RP2040 /);
    expect((await failure(`pmem 0 load ${path} -part stm32`)).message).toMatch(/its parts are STM32F0 .*RP2350_ARM_S/);
    expect((await failure(`pmem 0 load ${file(noise(4))} -at 0 -part x`)).message).toMatch(/leave out -part/);
    expect(await run('pmem 0 rd 0x8000000')).toBe('0xffffffff');
  });

  test("of a micro:bit's Universal Hex", async () => {
    const { run } = await connectedTo('mock:m0');
    const block = (id, type, offset, ...data) => [
      hexRecord(4, 0, 0, 1),
      hexRecord(0xa, 0, 0x99, id, 0xc0, 0xde),
      hexRecord(type, offset, ...data),
      hexRecord(0xc, 0, 0xff, 0xff),
      hexRecord(0xb, 0),
    ];
    const blocks = [block(3, 0xd, 0, 5, 6, 7, 8), block(0, 0, 0, 1, 2), block(0, 0, 2, 3, 4)].flat();
    const path = file(...blocks, hexRecord(1, 0), hexRecord(0xe, 0, 0x41));
    expect(await run(`list [pmem 0 load ${path}] [pmem 0 rd 0x10000]`)).toBe(
      '{bytes 4 skipped 0 part microbit-v1} 0x04030201',
    );
    expect(await run(`pmem 0 load ${path} -part microbit-v2; pmem 0 rd 0x10000`)).toBe('0x08070605');
    await expect(run(`pmem 0 load ${file(...blocks)}`)).rejects.toThrow('cut short after line 15');
  });
});

test("files for the board's file system are not written to flash, and that is said", async () => {
  const { run, failure, warnings } = await connectedTo('mock:m0');
  const packed = uf2(0, 0, 1, { flags: 0x1000, after: Buffer.from('main.py') });
  expect(await run(`pmem 0 load ${file(uf2(Family.samd21, 0x2000, 2), packed)}`)).toBe('bytes 256 skipped 0');
  expect(warnings).toEqual([expect.stringMatching(/1 file for the board's file system, such as "main.py"/)]);
  expect((await failure(`pmem 0 load ${file(packed)}`)).message).toMatch(/only files .* copy it to the bootloader's/);
});

describe("a vendor's extras", () => {
  const PROGRAM = Buffer.from('0040002009000000fee7', 'hex');
  const records = (...extras) =>
    file(writeSRecords(extras.map(([address, bytes]) => ({ address: BigInt(address), bytes: Buffer.from(bytes) }))));
  const withProgram = (...extras) => records([0, PROGRAM], ...extras);
  const CYPRESS = [
    [0x90300000, [1, 2]],
    [0x90400000, Buffer.alloc(32)],
    [0x90500000, noise(12)],
  ];

  test.each(['generic', 'openocd', 'blackmagic'])('metadata is left out, through %s', async (stub) => {
    const { run, warnings } = await connectedTo(`mock:m0,stub=${stub}`);
    const path = withProgram(...CYPRESS, [0x90600000, [1]]);
    expect(await run(`pmem 0 load ${path}`)).toBe('bytes 10 skipped 0 omitted 47');
    expect([await run(`pmem 0 verify ${path}; pmem 0 pc`), warnings]).toEqual(['0x8', []]);
  });

  test.each([
    ["1 byte at 0x90600000 (a PSoC's chip protection", 47, [...CYPRESS, [0x90600000, [2]]]],
    ["4 bytes at 0x10001014 (an nRF's UICR", 4, [[0x10001014, noise(4)]]],
    ["8 bytes at 0x804000 (a SAM's user row", 8, [[0x804000, noise(8)]]],
    // As in an STM32's external flash.
    ['32 bytes at 0x90400000', 32, [CYPRESS[1]]],
  ])('%s: an error, and with -force a warning', async (what, omitted, extras) => {
    const { run, failure, warnings } = await connectedTo('mock:m0');
    const path = withProgram(...extras);
    expect((await failure(`pmem 0 load ${path}`)).message).toContain(what);
    expect(await run(`pmem 0 load ${path} -f`)).toBe(`bytes 10 skipped 0 omitted ${omitted}`);
    expect((await failure(`pmem 0 verify ${path}`)).message).toContain(`give -force to go without the ${what}`);
    expect(await run(`pmem 0 verify ${path} -force; pmem 0 pc`)).toBe('0x8');
    expect(warnings).toEqual([expect.stringContaining(what), expect.stringContaining(what)]);
  });

  test('with -force, what the target takes outside its map is written', async () => {
    const { run, warnings } = await connectedTo('mock:m0');
    const path = withProgram([0x40020000, [1, 2, 3, 4]]);
    expect(await run(`list [pmem 0 load ${path} -force] [pmem 0 rd 0x40020000]`)).toBe(
      '{bytes 14 skipped 0} 0x04030201',
    );
    expect(warnings).toEqual([]);
  });

  test('-force does not excuse a difference inside the map, a program that is refused, or loading nothing', async () => {
    const { failure } = await connectedTo('mock:m0');
    const elsewhere = Buffer.from('0040002009000070fee7', 'hex');
    for (const script of [
      `verify ${withProgram([0x70000000, noise(4)])}`,
      `load ${records([0x1001, noise(4)], [0x70000000, elsewhere])}`,
      `load ${records([0x70000001, noise(4)], [0x70001001, noise(4)])}`,
    ])
      expect((await failure(`pmem 0 ${script} -force`)).kind).toBe('MEMORY');
  });
});

describe.each(['generic', 'pyocd'])("an LPC chip's vector checksum, through %s", (stub) => {
  const vectors = (checksum, last = 0) => {
    const bytes = Buffer.alloc(200);
    for (const [index, word] of [0x20004000, 0x41, 0x43, 0xf0000045, 0, 0, 0, checksum, last].entries())
      bytes.writeUint32LE(word, 4 * index);
    return file(bytes);
  };
  const CHECKSUM = 0xefffbf37;

  test('is accepted where the image lacks it, and nothing else is', async () => {
    const { run, failure } = await connectedTo(`mock:m0,stub=${stub}`);
    const differs = async (path, at = 0) => (await failure(`pmem 0 verify ${path} -at ${at}`)).message;
    await run(`pmem 0 load ${vectors(CHECKSUM)} -at 0; pmem 0 verify ${vectors(0)} -at 0`);
    expect(await differs(vectors(0, 7))).toContain('at 0x20 the target has 0x00 in place of 0x07');
    await run(`pmem 0 load ${vectors(CHECKSUM)} -at 0x400; pmem 0 load ${vectors(CHECKSUM + 1)} -at 0`);
    expect(await differs(vectors(0))).toContain('at 0x1c the target has 0x38 in place of 0x00');
    expect(await differs(vectors(0), 0x400)).toContain('at 0x41c');
  });
});
