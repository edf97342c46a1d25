import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { newCore } from '../../../../src/device/mock/open.js';
import { parseSpec } from '../../../../src/device/session/spec.js';
import { idleChip } from '../../../support/chips.js';
import { connectedTo } from '../../../support/debugger.js';
import { scratchFolder } from '../../../support/folders.js';

const folder = scratchFolder();
const chip = (name) => idleChip(folder, `mock:stm32${name}`);
const NO_TRIGGERS = { breakpoints: new Set(), watchpoints: [] };

describe('clocks', () => {
  const CYCLES_IN_A_MS = 'w 0xe000e014 0xffffff 0xe000e018 0 0xe000e010 5; pass 1; expr {0x1000000 - [r 0xe000e018]}';

  test.each([
    ['f0', 'w 0x40021004 0x00280002', 48000],
    ['f0', 'w 0x40021004 0x83', 24000],
    ['f1', 'w 0x40021004 0x001d0002', 72000],
    ['f1,hse=12', 'w 0x40021004 0x00130002', 36000],
    ['f1', 'w 0x4002102c 0x10644 0x40021004 0x001d0002', 72000],
    ['f4', '', 16000],
    ['f4', 'w 0x40023804 0x07405408 0x40023808 2', 168000],
    ['f4', 'w 0x40023804 0x07415419 0x40023808 2', 84000],
    ['f4,hse=25', 'w 0x40023804 0x0440180c 0x40023808 2', 100000],
  ])('%s after "%s" runs at %i kHz', async (name, setUp, khz) => {
    const { run } = await chip(name);
    expect(Math.abs(Number(await run(`${setUp}; ${CYCLES_IN_A_MS}`)) - khz)).toBeLessThanOrEqual(1);
  });

  test('a block ignores writes until it has a clock, and RCC resets it', async () => {
    const { run } = await chip('f4');
    expect(await run('w 0x40020014 1 0x4000042c 7; r 0x40020014 0x4000042c')).toBe('0 65535');
    expect(await run('w 0x40023830 1 0x40023840 2 0x40020014 1 0x4000042c 7; r 0x40020014 0x4000042c')).toBe('1 7');
    expect(await run('w 0x40023810 1 0x40023820 2; r 0x40020014 0x4000042c')).toBe('0 65535');
  });
});

test('an open-drain pin lets go, and the outside wins over a resistor', async () => {
  const { run } = await chip('f4');
  await run('w 0x40023830 4 0x40020804 1 0x4002080c 1 0x40020800 1; mock 0 on-pin pc0 {lappend seen}; set seen {}');
  await run('w 0x40020818 1; mock 0 pin PC0 0');
  expect(await run('list [r 0x40020810] [mock 0 pin PC0 z] [r 0x40020810] $seen')).toBe('0 {} 1 {1 0 1}');
});

describe('timers', () => {
  const TIM1 = 'w 0x40021018 0x800 0x40012c28 7 0x40012c2c 999';

  test.each([
    ['up', 'w 0x40012c00 1', '250 31'],
    ['down', 'w 0x40012c00 0x10 0x40012c14 1 0x40012c00 0x11', '749 31'],
    ['up and down', 'w 0x40012c00 0x21', '746 31'],
    ['once', 'w 0x40012c00 9', '0 31'],
  ])('count %s', async (_, start, expected) => {
    const { run } = await chip('f1');
    expect(await run(`${TIM1} 0x40012c14 1 0x40012c10 0; ${start}; pass 3.2505; r 0x40012c24 0x40012c10`)).toBe(
      expected,
    );
  });

  test('TIM1 has an interrupt for its channels, and one for updates that the repetition counter spaces', async () => {
    const { run } = await chip('f1');
    await run(`${TIM1} 0x40012c30 2 0x40012c34 500 0x40012c14 1 0x40012c10 0 0x40012c0c 3 0x40012c00 1`);
    expect(await run('lmap ms {0.49 0.02 2.48 0.02} {pass $ms; pending}')).toBe('{} 27 27 {25 27}');
  });

  test('one that is looked at once is where one is that is looked at all the time', async () => {
    const cores = [await newCore(parseSpec('mock:stm32f1')), await newCore(parseSpec('mock:stm32f1'))];
    const settings = fc.record({ 40: fc.nat(3), 44: fc.nat(9), 48: fc.nat(3), 52: fc.nat(12), 20: fc.nat(1) });
    const modes = fc.constantFrom(1, 0x11, 0x21, 0x81, 0x91, 0xa1, 3, 9);
    const property = fc.property(settings, modes, fc.nat(9), fc.nat(900), (registers, mode, top, cycles) => {
      const [once, often] = cores.map((core, isOften) => {
        const write = (address, word) => core.writeMemory(address, Buffer.from(Uint32Array.of(word).buffer));
        const look = () => [...core.readMemory(0x40012c00, 0x28)];
        core.reset();
        write(0x20000000, 0xe7fee7fe);
        core.writeRegister(15, 0x20000000n);
        write(0x40021018, 0x800);
        for (const [offset, word] of [...Object.entries(registers).reverse(), [0, mode], [0x2c, top]])
          write(0x40012c00 + Number(offset), word);
        for (let done = 0; done < cycles; done++) {
          core.run(1, NO_TRIGGERS, true);
          if (isOften) core.readMemory(0x40012c24, 4);
        }
        return look();
      });
      expect(once).toEqual(often);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('watchdogs', () => {
  test('the independent one resets the chip unless it is reloaded, and RCC tells why', async () => {
    const { run } = await chip('f1');
    await run('w 0x40021024 0x1000000 0x40003000 0xcccc 0x40003000 0x5555 0x40003008 99 0x40003000 0xaaaa');
    expect(await run('pass 9; w 0x40003000 0xaaaa; pass 9.9; r 0x40021024')).toBe('0');
    expect(await run('pass 0.2; r 0x40021024')).toBe(String(0x24000000));
  });

  test('the window one warns, and resets for a reload that is late or early', async () => {
    const { run } = await chip('f4');
    const start = 'w 0x40023874 0x1000000 0x40023840 0x800 0x40002c04 0x242 0x40002c00 0xc4';
    expect(await run(`${start}; pass 1.1; list [pending] [r 0x40023874]`)).toBe('0 0');
    expect(await run('pass 0.2; r 0x40023874')).toBe(String(0x44000000));
    expect(await run(`${start}; w 0x40002c00 0xc4; r 0x40023874`)).toBe(String(0x44000000));
  });
});

describe('flash', () => {
  const unlock = (base) => `w ${base + 4} 0x45670123 ${base + 4} 0xcdef89ab`;

  test('the F1 programs erased halfwords once it is unlocked, and erases by pages', async () => {
    const { run } = await chip('f1,flash=0x08000000+64K');
    expect(await run('w 0x40022010 1; r 0x40022010')).toBe('128');
    await run(`${unlock(0x40022000)} 0x40022010 1; store 0x080007fe 0x1234 2; store 0x08000800 0x5678 2`);
    expect(await run('store 0x08000800 0x1111 2; pmem 0 rd 0x080007fe 2 -size 2')).toBe('0x1234 0x5678');
    expect(await run('r 0x4002200c')).toBe(String(0x24));
    expect(await run('w 0x40022014 0x08000410 0x40022010 0x42; pmem 0 rd 0x080007fe 2 -size 2')).toBe('0xffff 0x5678');
    expect(await run('store 0x08000400 0 2')).toBe('fault');
  });

  test('the F4 erases sectors of three sizes, in two banks', async () => {
    const { run } = await chip('f4');
    const places = '0x0800fffc 0x08010000 0x0801fffc 0x08020000 0x08104000';
    await run(`${unlock(0x40023c00)} 0x40023c10 0x201; foreach at {${places}} {store $at 7}`);
    await run('w 0x40023c10 0x10022 0x40023c10 0x1008a');
    expect(await run(`r ${places}`)).toBe('7 4294967295 4294967295 7 4294967295');
    expect(await run('store 0x08020000 0; r 0x08020000 0x40023c0c')).toBe('7 128');
  });

  test.each([
    ['f0', '0x1ffff7ac', '0x1ffff7cc', '0x0100'],
    ['f1,flash=0x08000000+64K', '0x1ffff7e8', '0x1ffff7e0', '0x0040'],
    ['f4', '0x1fff7a10', '0x1fff7a22', '0x0800'],
  ])('%s has a unique ID, and tells the size of its flash', async (name, id, size, kib) => {
    const { run } = await chip(name);
    expect(await run(`list [pmem 0 rd ${id}] [pmem 0 rd ${size} -size 2]`)).toBe(`0x00350024 ${kib}`);
  });
});

describe('the RTC', () => {
  test('keeps the calendar through a reset, and wakes by its alarm and its timer', async () => {
    const { run } = await chip('f4');
    await run('w 0x40023870 0x8101 0x4000280c 0x80 0x40002800 0x235958 0x40002804 0x246228 0x4000280c 0 0x40002850 42');
    await run('pass 500; pmem 0 cmd reset; w 0x40013c00 0x420000 0x40013c08 0x420000');
    await run('w 0x4000281c 0x80000000 0x40002814 2047 0x40002808 0x5500');
    expect(await run('lmap ms {990 20 480 20} {pass $ms; pending}')).toBe('{} 3 3 {3 41}');
    expect(await run('r 0x40002800 0x40002804 0x40002850')).toBe(`0 ${0x248229} 42`);
    expect(await run('w 0x40023870 0x10000; r 0x40002804 0x40002850')).toBe(`${0x2101} 0`);
  });

  test('of the F1 counts seconds', async () => {
    const { run } = await chip('f1');
    await run('w 0x40021020 0x8101 0x40002804 0x10 0x4000280c 0x7fff 0x4000281c 0xffff 0x40002804 0 0x40002800 1');
    expect(await run('pass 2001; list [r 0x40002818 0x4000281c] [pending]')).toBe('{1 1} 3');
  });
});

describe('UARTs', () => {
  const ENABLE = 'w 0x40023840 0x20000 0x40023844 0x10 0x40004408 1600 0x4000440c 0x200c 0x4001100c 0x200c';

  test.each([
    ['f4', 'b'],
    ['f4,console=usart1', 'a'],
  ])('on %s only the console prints', async (name, printed) => {
    const { run } = await chip(name);
    expect(await run(`${ENABLE} 0x40011004 97 0x40004404 98; pass 1; pmem 0 output`)).toBe(printed);
  });

  test('DMA sends and receives at the baud rate, and the line then goes idle', async () => {
    const { run } = await chip('f4');
    await run(`${ENABLE} 0x40004414 0xc0 0x20000100 0x64636261`);
    await run('w 0x400260a4 4 0x400260a8 0x40004404 0x400260ac 0x20000100 0x400260a0 0x451');
    await run('w 0x4002608c 8 0x40026090 0x40004404 0x40026094 0x20000200 0x40026088 0x411; pmem 0 send xyz');
    expect(await run('pass 1.5; list [pmem 0 output] [pending]')).toBe('abc {}');
    expect(await run('pass 4; list [pmem 0 output] [pending]')).toBe('d 17');
    expect(await run('r 0x20000200 0x4002608c 0x40004400')).toBe(`${0x7a7978} 5 ${0xd0}`);
  });
});

test('the ADC fills a ring by DMA, and SPI finishes a frame', async () => {
  const { run } = await chip('f1');
  await run('w 0x4002000c 2 0x40020010 0x4001244c 0x40020014 0x20000100 0x40020008 0x5a3');
  await run('w 0x40012408 0x103 0x40012408 0x400103 0x40021018 0x1000 0x40013000 0x44 0x4001300c 0x55');
  expect(await run('r 0x40013008')).toBe('128');
  expect(await run('pass 1; list [pmem 0 rd 0x20000100 2] [pending] [r 0x40013008]')).toBe(
    '{0x08000800 0x00000000} 11 3',
  );
  expect(await run('w 0x4001244c 0x123; pass 1; pmem 0 rd 0x20000100')).toBe('0x01230123');
});

test('the CRC unit gives the check values of CRC-32/MPEG-2 and, reversed, of CRC-32', async () => {
  const { run } = await chip('f0');
  const feed = 'foreach byte {49 50 51 52 53 54 55 56 57} {pmem 0 wr 0x40023000 $byte -size 1}; pmem 0 rd 0x40023000';
  expect(await run(feed)).toBe('0x0376e6e7');
  expect(Number(await run(`w 0x40023008 0xa1; ${feed}`))).toBe(~0xcbf43926 >>> 0);
});

test.each([
  ['mock:stm32f1,flash=0+64K', /give flash=0x8000000\+1024K, or a smaller size/],
  ['mock:stm32f0,ram=0x20000000+64K', /give ram=0x20000000\+32K/],
  ['mock:stm32f1,console=USART6', /no UART "USART6"; give console= one of USART1, /],
  ['mock:stm32f4,hse=8000000', /in MHz/],
  ['mock:nrf52,hse=8', /no option "hse"/],
])('%s is refused', async (spec, message) => {
  expect((await (await connectedTo()).failure(`connect ${spec}`)).message).toMatch(message);
});
