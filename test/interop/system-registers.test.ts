import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { connectedTo } from '../support/debugger.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { device, peripheral, register } from '../support/svd.js';
import { buildTour, debugging, TOUR_PROGRAMS } from '../support/tour.js';

const folder = scratchFolder();

describeWith(TOUR_PROGRAMS, "the core's own registers", () => {
  test('are read by name, with no SVD file', async () => {
    const { run } = await debugging(buildTour(folder, { chip: 'm4f' }), 'm4f');
    await run('pmem 0 cmd until serve');
    const read = (paths) => run(`lmap path {${paths}} {pmem 0 periph $path}`);
    expect(await read('SCB.CPUID.PARTNO SCB.ICSR.VECTACTIVE SCB.SHCSR.SVCALLACT scb.cpacr.cp10')).toBe('3108 11 1 3');
  });
});

// QEMU's stub drops writes to them.
test("the core's own registers are written by field", async () => {
  const { run, session } = await connectedTo('mock:m0');
  await run('pmem 0 periph NVIC.ISER0.IRQ5 1; pmem 0 periph NVIC.ISER0.IRQ7 1; pmem 0 periph NVIC.ICER0.IRQ5 1');
  await run('pmem 0 periph NVIC.IPR1.IRQ7 0x80; pmem 0 periph SysTick.LOAD.RELOAD 999');
  expect(await run('lmap path {NVIC.ISER0 NVIC.IPR1 SysTick.LOAD} {pmem 0 periph $path}')).toBe(
    '0x80 0x80000000 0x3e7',
  );
  const writeWords = vi.spyOn(session.cores.get(0).memory, 'writeWords');
  await run('pmem 0 periph SCB.AIRCR.PRIGROUP 5');
  expect(writeWords).toHaveBeenCalledWith(0xe000ed0cn, [0x05fa0500n], 4);
});

test("the core's own registers fill in what an SVD file omits, and leave its listing alone", async () => {
  const { run, failure } = await connectedTo('mock:m0');
  expect(await run('pmem 0 periph -names')).toBe('SysTick NVIC SCB');
  expect((await failure('pmem 0 periph UART')).message).toContain('give an SVD file');
  const file = join(folder, 'chip.svd');
  writeFileSync(
    file,
    device({}, peripheral({ name: 'SCB', baseAddress: '0x400' }, register({ name: 'CCR', addressOffset: 4 }))),
  );
  await run(`pmem 0 svd {${file}}`);
  expect(await run('pmem 0 periph')).toBe('SCB 0x400');
  expect(await run('lmap path {SCB.CCR SCB.VTOR SysTick.VAL} {pmem 0 periph -addr $path}')).toBe(
    '0x404 0xe000ed08 0xe000e018',
  );
  expect((await failure('pmem 0 periph SysTick.CTLR')).message).toContain('did you mean "CTRL"?');
});

test('another core has none', async () => {
  const { failure } = await connectedTo('mock');
  expect((await failure('pmem 0 periph SCB')).message).toContain('no peripherals are known');
});
