import { expect, test } from 'vitest';
import { idleChip } from '../../../support/chips.js';
import { scratchFolder } from '../../../support/folders.js';

const folder = scratchFolder();
const chip = () => idleChip(folder, 'mock:nrf52');

test('an RTC has only the events that are enabled, and wraps at 24 bits', async () => {
  const { run } = await chip();
  await run('w 0x40011540 32768 0x40011544 100 0x40011304 0x10002 0x40011000 1');
  expect(await run('lmap ms {999.9 0.11} {pass $ms; pending}')).toBe('{} 17');
  expect(await run('r 0x40011504 0x40011140 0x40011144 0x40011104')).toBe('32768 1 0 0');
  expect(await run('w 0x4001100c 1; pass 1; r 0x40011504 0x40011104')).toBe('17 1');
});

test('a timer captures, stops by a shortcut, and counts events through PPI', async () => {
  const { run } = await chip();
  await run('w 0x40008544 1500 0x40008200 0x200 0x40008000 1');
  expect(await run('pass 1.0005; w 0x40008040 1; pass 1; w 0x40008048 1; r 0x40008540 0x40008548')).toBe('1000 1500');
  await run('w 0x40009504 1 0x40009000 1 0x4001f510 0x40014100 0x4001f514 0x40009008 0x4001f910 0x40014000');
  expect(await run('w 0x4001f800 1 0x4001f000 1 0x40014000 1 0x40014000 1 0x40009040 1; r 0x40009540')).toBe('2');
});

test('a pin that senses its level is latched, and raises the port event', async () => {
  const { run } = await chip();
  await run('w 0x50000714 0x3000c 0x40006304 0x80000000');
  expect(await run('list [r 0x50000510 0x50000520] [pending]')).toBe('{32 0} {}');
  expect(await run('mock 0 pin P0.05 0; mock 0 pin P0.5 z; list [r 0x50000510 0x50000520] [pending]')).toBe(
    '{32 32} 6',
  );
});

test('the watchdog needs each of its reload registers, and RESETREAS tells of it', async () => {
  const { run } = await chip();
  await run('w 0x40000400 0xff 0x40010504 327 0x40010508 3 0x40010000 1');
  await run('pass 9; w 0x40010600 0x6e524635 0x40010604 0x6e524635; pass 9; w 0x40010600 0x6e524635');
  expect(await run('lmap ms {0.9 0.2} {pass $ms; r 0x40000400}')).toBe('0 2');
});

test('flash takes words only while writing is enabled, and only clears bits', async () => {
  const { run } = await chip();
  expect(await run('store 0x2000 5; r 0x2000')).toBe('4294967295');
  expect(await run('w 0x4001e504 1; store 0x2000 6; store 0x2000 3; store 0x3000 9; r 0x2000')).toBe('2');
  expect(await run('w 0x4001e504 2 0x4001e508 0x2000; r 0x2000 0x3000')).toBe('4294967295 9');
  expect(await run('r 0x10000010 0x10000014 0x10000060')).toBe(`4096 256 ${0x350024}`);
});

test('the UART without DMA takes one byte at a time', async () => {
  const { run } = await chip();
  await run('w 0x40002500 4 0x40002000 1 0x40002008 1 0x4000251c 65; pmem 0 send xy; pass 1');
  expect(await run('list [pmem 0 output] [r 0x4000211c 0x40002108 0x40002518]')).toBe('A {1 1 120}');
  expect(await run('pass 1; r 0x40002518')).toBe('121');
});
