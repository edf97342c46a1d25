import { expect, test } from 'vitest';
import { idleChip } from '../../../support/chips.js';
import { scratchFolder } from '../../../support/folders.js';

const folder = scratchFolder();
const chip = () => idleChip(folder, 'mock:rp2040');

test("the watchdog's reason and scratch registers outlast its reset, but not the debugger's", async () => {
  const { run } = await chip();
  await run('w 0x4005800c 0x1234 0x40058004 2000 0x40058000 0x40000000');
  expect(await run('lmap ms {0.9 0.2} {pass $ms; r 0x40058008 0x4005800c}')).toBe('{0 4660} {1 4660}');
  expect(await run('pmem 0 cmd reset; r 0x40058008 0x4005800c')).toBe('0 0');
});

test('the frequency counter measures the crystal and a PLL', async () => {
  const { run } = await chip();
  expect(await run('w 0x40008094 5; r 0x40008098 0x4000809c')).toBe(`17 ${12000 * 32}`);
  await run('w 0x40028000 1 0x40028004 0 0x40028008 125 0x4002800c 0x62000 0x40008088 100000 0x40008094 1');
  expect(await run('r 0x40008098 0x4000809c')).toBe(`${0x01010010} ${125000 * 32}`);
});

test('its pins are seen, driven and pulled, and interrupt', async () => {
  const { run } = await chip();
  await run('mock 0 on-pin GP25 {lappend seen}; w 0x400140cc 5 0xd0000024 0x2000000 0xd000001c 0x2000000; pass 1');
  expect(await run('list $seen [mock 0 pin GP25]')).toBe('1 1');
  await run('w 0x4001c00c 0x48 0x400140f0 0xc00 0x40014100 0x400');
  expect(await run('list [r 0xd0000004] [pending]')).toBe('4 {}');
  expect(await run('mock 0 pin GP2 0; list [r 0xd0000004] [pending]')).toBe('0 13');
});

test('a fault in the missing boot ROM names bootrom=', async () => {
  const { run } = await chip();
  await run('pmem 0 wr 0x20000000 0x8800 -size 2; pmem 0 reg r0 0x18; pmem 0 reg pc 0x20000000; pass 1');
  expect(await run('dict get [pmem 0 fault] advice')).toContain('bootrom=FILE');
});
