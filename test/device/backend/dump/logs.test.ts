import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ESP_SAMPLE, espDump, espLog, wordsOf, ZEPHYR_SAMPLE, zephyrDump, zephyrLog } from '../../../support/dumps.js';
import { scratchFolder } from '../../../support/folders.js';
import { connectWith } from '../../../support/m0.js';
import { buildRtos, functionsOf, LOGGER, tasksOf } from '../../../support/rtos.js';

const folder = scratchFolder();
let files = 0;

function open(contents, elf = undefined) {
  const path = join(folder, `${files++}.log`);
  writeFileSync(path, contents);
  return connectWith({ elf }, `dump:${path}`);
}

async function expectSample(contents) {
  const tcl = await open(contents);
  expect(await tcl.run('list [pmem 0 pc] [pmem 0 rd 0x200000c4] [dict get [pmem 0 why] reason]')).toBe(
    '0x1234 0xc7c6c5c4 fault',
  );
  return tcl;
}

const eachLine = (change) => (log) => log.split('\n').map(change).join('\n');
const withoutLine = (number) => (log) => log.split('\n').toSpliced(number, 1).join('\n');

describe.each([
  ['ESP-IDF', espLog(espDump(ESP_SAMPLE)), Buffer.concat(espDump(ESP_SAMPLE)), 'abort() was called'],
  ['Zephyr', zephyrLog(zephyrDump(ZEPHYR_SAMPLE)), Buffer.concat(zephyrDump(ZEPHYR_SAMPLE)), 'divide by zero'],
])('a log of %s', (_, log, binary, cause) => {
  test.each(
    Object.entries({
      'as it is': (text) => text,
      'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
      'with CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
      'with CR': (text) => text.replaceAll('\n', '\r'),
      'with timestamps': eachLine((line, at) => `[2026-01-05 12:00:${at}.120] ${line}`),
      'with padded timestamps': eachLine((line, at) => `[${`${at * 900}.1`.padStart(7)}] ${line}`),
      'with timestamps and arrows': eachLine((line) => `12:00:01.120 -> ${line}`),
      'with timestamps that touch the text': eachLine((line) => `[12:00:01]${line}`),
      'with colour codes': eachLine((line) => `\x1b[1;32muart:~$ \x1b[m\x1b[8D\x1b[J\x1b[1;31m${line}\x1b[0m`),
      'in UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'in big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
      'after noise from the boot': (text) => Buffer.concat([Buffer.of(0xff, 0, 0xfe, 0x80), Buffer.from(text)]),
      'with a message among its lines': (text) =>
        text.split('\n').toSpliced(4, 0, 'W (120) wifi: link lost').join('\n'),
      'decoded to binary': () => binary,
    }),
  )('opens %s', async (_, change) => {
    const { run, warnings } = await expectSample(change(log));
    expect(await run('dict get [pmem 0 fault] cause')).toBe(cause);
    expect(warnings).toEqual([]);
  });

  test.each(
    Object.entries({
      'its end': (text) => text.slice(0, text.length / 2),
      'its beginning': (text) => text.slice(text.length / 2),
      'its first line of data': withoutLine(2),
      'a line in the middle': withoutLine(8),
      'its last line of data': withoutLine(-4),
      'a character': eachLine((line, at) => (at === 8 ? line.slice(0, -1) : line)),
    }),
  )('without %s is refused', (_, change) => expect(open(change(log))).rejects.toThrow(/is cut short or damaged: /));

  test('with several dumps gives the last whole one, and says so', async () => {
    const { warnings } = await expectSample(`${log}${log}${log.slice(0, 200)}`);
    const line = log.split('\n').length + 1;
    expect(warnings).toEqual([
      expect.stringContaining(`has 3 dumps, and this is the last whole one, from line ${line}`),
    ]);
  });

  test('can be saved as a dump of ours', async () => {
    const path = join(folder, `${files++}.core`);
    await (await open(log)).run(`pmem 0 coredump {${path}}`);
    const { run } = await connectWith({ elf: undefined }, `dump:${path}`);
    expect(await run('list [dict get [pmem 0 fault] cause] [pmem 0 rd 0x200000c4]')).toBe(`{${cause}} 0xc7c6c5c4`);
  });
});

test.each(['', 'ZEPHYR is booting\n', 'AAAA\nBBBB\n'])('a file that holds no dump is refused: %j', (text) =>
  expect(open(text)).rejects.toThrow(/holds no dump; give an ELF core file, or a log/),
);

describe('ESP-IDF', () => {
  test.each([0x002, 0x003, 0x100, 0x101, 0x102, 0x103, 0x104])(
    'version %i opens, also from a flash partition',
    async (version) => {
      const parts = espDump({ ...ESP_SAMPLE, version });
      await expectSample(espLog(parts));
      await expectSample(Buffer.concat([...parts, Buffer.alloc(500, 0xff)]));
      parts[2][0] ^= 1;
      await expect(open(espLog(parts))).rejects.toThrow('its checksum is wrong');
    },
  );

  test('opens without its banners, and as the ELF file within', async () => {
    const parts = espDump(ESP_SAMPLE);
    await expectSample(espLog(parts).split('\n').slice(2, -3).join('\n'));
    await expectSample(Buffer.concat(parts.slice(1, -1)));
  });

  test('for an Xtensa chip is refused', () =>
    expect(open(espLog(espDump({ ...ESP_SAMPLE, chip: 9 })))).rejects.toThrow('is of an Xtensa chip; use "idf.py'));
});

describe('Zephyr', () => {
  const FLAGS = '-mcpu=cortex-m0 -Wl,--defsym=z_coredump_start=0,--defsym=arch_blk=0x20002000';
  const firmware = buildRtos(join(folder, 'zephyr.elf'), 'rtos/zephyr.c startup.c', `${FLAGS} -DWITH_INFO`);
  const STACKED = ['r0', 'r1', 'r2', 'r3', 'r12', 'lr', 'pc', 'xpsr'];

  /** The firmware as if it had faulted at a heartbeat, with a frame of that size on its stack. */
  async function crash(frameBytes, build = firmware) {
    const live = await connectWith(build, 'mock:m0');
    await live.run('pmem 0 cmd until heartbeat+0');
    const values = async (names) =>
      (await live.run(`lmap name {${names.join(' ')}} {pmem 0 reg $name}`)).split(' ').map(Number);
    const [stacked, [sp, ...kept]] = [
      await values(STACKED),
      await values(['sp', ...[4, 5, 6, 7, 8, 9, 10, 11].map((each) => `r${each}`)]),
    ];
    const ram = await live.session.core('0').memory.read(0x20000000n, 0x4000);
    wordsOf(stacked).copy(ram, sp - frameBytes - 0x20000000);
    const log = (given, memory = [[0x20000000, ram]]) => {
      const registers = [...stacked, given, ...kept];
      // Zephyr prints them from a variable.
      wordsOf(registers).copy(ram, 0x2000);
      return zephyrLog(zephyrDump({ version: 2, reason: 3, registers, memory }));
    };
    return { live, sp, ram, log };
  }

  test.each([
    ['the address of the frame', (sp) => sp - 32],
    ['0, as after k_oops', () => 0],
    ['right', (sp) => sp],
  ])('gives the stack and the threads if its stack pointer is %s', async (_, given) => {
    const { live, sp, log } = await crash(32);
    const { run } = await open(log(given(sp)), firmware.elf);
    for (const look of ['reg sp', 'bt', 'tasks'])
      expect(await run(`pmem 0 ${look}`), look).toBe(await live.run(`pmem 0 ${look}`));
    expect(await run('pmem 0 fault')).toMatch(/^cause {kernel oops} pc \w+ function heartbeat /);
  });

  test('finds the stack pointer above a frame that has the floating-point registers', async () => {
    const { sp, log } = await crash(
      104,
      buildRtos(join(folder, 'small.elf'), 'rtos/zephyr.c startup.c', `${FLAGS} -fomit-frame-pointer`),
    );
    const { run } = await open(log(sp - 104), join(folder, 'small.elf'));
    expect(Number(await run('pmem 0 reg sp'))).toBe(sp);
  });

  test('is known to be of another build by the place of its variables', async () => {
    const { sp, ram, log } = await crash(32);
    await expect(open(log(sp, [[0x20000008, ram]]), firmware.elf)).rejects.toThrow('its variables lie elsewhere');
  });

  test('with only the thread that crashed, gives that one', async () => {
    const { live, sp, ram, log } = await crash(32);
    const { id, name } = (await tasksOf(live)).find(({ state }) => state === 'running');
    const part = (address, length) => [address, ram.subarray(address - 0x20000000).subarray(0, length)];
    const size = Number(await live.run('pmem 0 print {sizeof(struct k_thread)}'));
    const saved = await open(log(sp - 32, [part(Number(id), size), part(sp - 32, 160)]), firmware.elf);
    expect(await tasksOf(saved)).toMatchObject([{ id, name, state: 'running' }]);
    expect(await functionsOf(saved)).toEqual(await functionsOf(live));
    expect(saved.warnings).toEqual([]);
  });

  test('does not show zeros for registers that it did not keep', async () => {
    const { failure } = await open(zephyrLog(zephyrDump(ZEPHYR_SAMPLE)));
    expect((await failure('pmem 0 reg r4')).kind).toBe('UNSUPPORTED');
  });

  test.each([
    [{ processor: 1 }, 'is of neither a Cortex-M nor a RISC-V'],
    [{ version: 3 }, "has version 3 of Zephyr's format"],
    [{ registers: [1, 2] }, 'has its registers in an unknown layout'],
    [{}, 'is of other firmware'],
  ])('is refused with %j', (change, message) =>
    expect(open(zephyrLog(zephyrDump({ ...ZEPHYR_SAMPLE, ...change })), LOGGER.elf)).rejects.toThrow(message),
  );
});
