import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { launched } from '../support/editor.js';
import { build, buildCounter } from '../support/firmware.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { descendantsOf, isAlive } from '../support/launched.js';
import { buildForM0 } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { qemuOnPty } from '../support/qemu.js';

describeWith(['qemu-system-arm', 'arm-none-eabi-gcc'], 'an editor on QEMU', () => {
  const folder = scratchFolder();

  test('through a pseudo-terminal it loads, stops, steps, reads, writes and watches', async () => {
    const { elf, symbols } = buildCounter(folder);
    const qemu = await qemuOnPty(elf);
    onTestFinished(qemu.stop);
    const editor = await launched({ target: `${qemu.port},timeout=10000`, elf, stopAt: 'mix' });
    expect(editor.all('capabilities')).toEqual([]);
    expect(await editor.values('Locals')).toEqual({ state: '5381', tick: '1' });
    await editor.move('stepOut');
    expect(await editor.values('Locals')).toMatchObject({ '(returned)': `${5381 * 33 + 1}` });
    await editor.breakAt(join(ROOT, 'test/firmware/counter.c'), { line: 11, condition: 'tick == 4' });
    expect(await editor.move('continue')).toMatchObject({ reason: 'breakpoint', at: 'mix:11', pc: symbols.mix });
    expect(await editor.value('ticks')).toBe('4');
    await editor.breakAt(join(ROOT, 'test/firmware/counter.c'));
    const scratch = await editor.find('Statics', 'scratch');
    expect(await editor.children(scratch, { start: 16_000, count: 100 })).toHaveLength(100);
    expect(await editor.set(['Statics'], 'ticks', '1000')).toBe('1000');
    await editor.ask('setDataBreakpoints', { breakpoints: [{ dataId: 'ticks' }] });
    expect(await editor.move('continue')).toMatchObject({ reason: 'data breakpoint', text: 'ticks: 1000 -> 1001' });
    await editor.ask('setDataBreakpoints', { breakpoints: [] });
    expect((await editor.move('next')).reason).toBe('step');
    await editor.ask('continue', { threadId: 1 });
    await vi.waitFor(async () => {
      const { halts, values } = await editor.ask('liveWatch', { expressions: ['ticks > 5000'] });
      expect([halts, values[0].value]).toEqual([true, '1']);
    }, 30_000);
    expect((await editor.move('pause')).reason).toBe('pause');
    expect((await editor.move('restart')).reason).toBe('entry');
    expect(await editor.value('tick')).toBe('1');
    await qemu.stop();
    await editor.next('terminated');
    expect(editor.output('important')).toMatch(/^[^\n]+\n$/);
  });

  test('it catches a fault, reports an exit, and leaves no QEMU behind', async () => {
    const { elf } = buildForM0(folder, 'm0/crashes.c');
    const editor = await launched({ target: 'qemu:microbit,timeout=10000', elf });
    await editor.type('assign mode 2');
    expect(await editor.move('continue')).toMatchObject({ reason: 'exception' });
    expect((await editor.ask('exceptionInfo', { threadId: 1 })).description).toContain('crashes.c:21');
    await editor.move('restart');
    const children = descendantsOf(editor.adapter.child.pid);
    expect(children).not.toEqual([]);
    await editor.type('assign mode 1');
    await editor.ask('continue', { threadId: 1 });
    expect(await editor.next('exited')).toEqual({ exitCode: 7 });
    await editor.next('terminated');
    editor.adapter.child.stdin.end();
    await editor.adapter.ended;
    await vi.waitFor(() => expect(children.filter(({ pid }) => isAlive(pid))).toEqual([]), 30_000);
  });
});

describeWith(['qemu-system-riscv32', 'riscv64-unknown-elf-gcc'], 'an editor on two cores', () => {
  const folder = scratchFolder();

  test('each is a thread, and the stop names the one that hit the breakpoint', async () => {
    const flags = ['-march=rv32imac_zicsr', '-mabi=ilp32', '-mno-relax', '-nostdlib', '-Wl,-Ttext=0x80000000,-N'];
    const { elf, symbols } = build(folder, 'riscv64-unknown-elf-', 'harts.S', [...flags, '-Wl,--no-warn-rwx-segments']);
    const editor = await launched({ target: 'qemu:virt,smp=2,timeout=10000', elf });
    expect((await editor.ask('threads')).threads.map(({ name }) => name)).toEqual(['core 0', 'core 1']);
    await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'only_second' }] });
    expect(await editor.move('continue')).toMatchObject({ threadId: 2, pc: symbols.only_second });
    expect(await editor.values('Registers')).toMatchObject({ s1: '0x1' });
    expect(await editor.type('reg mhartid', editor.frameId)).toBe('0x1');
    expect(await editor.move('next', { threadId: 2 })).toMatchObject({ threadId: 2, pc: symbols.shared });
  });
});
