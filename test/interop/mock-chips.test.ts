import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildForChip } from '../support/chips.js';
import { connectedTo } from '../support/debugger.js';
import { build } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { connectWith } from '../support/m0.js';
import { describeWith } from '../support/programs.js';

describeWith(['arm-none-eabi-gcc'], 'firmware on a chip mock', () => {
  const folder = scratchFolder();
  const built = new Map();
  const firmware = (...how) => {
    if (!built.has(how.join())) built.set(how.join(), buildForChip(mkdtempSync(join(folder, 'build')), ...how));
    return built.get(how.join());
  };
  const F1 = ['stm32.c', 'm3', 0x08000000, '-DF=1'];

  describe.each([
    ['mock:stm32f0', 'PA5', 'PC13', ['stm32.c', 'm0', 0x08000000, '-DF=0']],
    ['mock:stm32f1', 'PA5', 'PC13', F1],
    ['mock:stm32f4', 'PA5', 'PC13', ['stm32.c', 'm4', 0x08000000, '-DF=4']],
    ['mock:nrf52', 'P0.17', 'P1.6', ['nrf52.c', 'm4', 0]],
  ])('%s', (spec, led, button, how) => {
    const start = async () => {
      const tcl = await connectWith(firmware(...how), spec);
      await tcl.run(
        `proc note level {lappend ::edges $level [expr {[mock 0 time] / 1000}]}; mock 0 on-pin ${led} note`,
      );
      return tcl;
    };

    test('blinks on time, prints, echoes, and counts presses', async () => {
      const { run } = await start();
      expect(await run('mock 0 advance 350; list [mock 0 time] $edges')).toBe('350000 {1 100 0 200 1 300}');
      await run(`pmem 0 send HAL; foreach level {0 1 0 z} {mock 0 pin ${button} $level; mock 0 advance 1}`);
      expect(await run('list [pmem 0 output] [pmem 0 print presses]')).toBe('{ready\nIBM} 2');
    });

    test('goes backwards with its peripherals, and forwards again without calling hooks', async () => {
      const { run } = await start();
      const state = `list [mock 0 time] [mock 0 pin ${led}] [mock 0 pin ${button}] [pmem 0 print presses]`;
      await run(`mock 0 advance 150; mock 0 pin ${button} 0; mock 0 advance 10; mock 0 pin ${button} z`);
      expect(await run(`mock 0 advance 90; ${state}`)).toBe('250000 0 1 1');
      expect(await run(`pmem 0 watch add presses; pmem 0 cmd runback; ${state}`)).toBe('150000 1 0 0');
      expect(await run(`pmem 0 watch clear; mock 0 advance 200; lrange [${state}] 1 end`)).toBe('1 1 1');
      expect(await run('set edges')).toBe('1 100 0 200 1 300');
    });
  });

  test('the part is the smallest that the firmware fits', async () => {
    const { run } = await connectWith(firmware(...F1), 'mock:stm32f1');
    expect(await run('pmem 0 rd 0x1ffff7e0 -size 2')).toBe('0x0080');
  });

  test('advance ends at an earlier stop, and leaves no limit behind', async () => {
    const { run } = await connectWith(firmware(...F1), 'mock:stm32f1');
    const where = 'list [dict get [pmem 0 why] reason] [expr {[mock 0 time] / 1000}]';
    expect(await run(`pmem 0 bkpt add on_timer; mock 0 advance 150; ${where}`)).toBe('breakpoint 100');
    expect(await run(`pmem 0 cmd run; pmem 0 wait; ${where}`)).toBe('breakpoint 200');
  });

  test('an error in a pin hook fails the command, and bad arguments are refused', async () => {
    const { run, failure } = await connectWith(firmware(...F1), 'mock:stm32f1', 'mock:m3');
    await run('mock 0 on-pin PA5 {error no}; mock 0 on-pin PB0 {error no}');
    expect((await failure('mock 0 advance 150')).message).toMatch(/the on-pin of PA5 on core 0 failed: no/);
    expect((await failure('mock 0 pin PB0 1')).message).toMatch(/the on-pin of PB0/);
    expect(await run('mock 0 on-pin PA5 {}; mock 0 advance 150; mock 0 pin PA5')).toBe('0');
    expect((await failure('mock 0 pin PA16')).message).toMatch(/no pin "PA16"; give one from PA0 to PG15/);
    expect((await failure('mock 0 pin PA0 2')).kind).toBe('USAGE');
    expect((await failure('mock 0 advance -1')).kind).toBe('USAGE');
    expect((await failure('mock 1 pin PA0')).kind).toBe('UNSUPPORTED');
    expect((await (await connectedTo('mock')).failure('mock 0 time')).kind).toBe('UNSUPPORTED');
  });

  test.each([
    ['mock:m3', 'fault'],
    ['mock:m3,faults=run', 'halt'],
  ])('a fault on %s leaves the reason "%s"', async (spec, reason) => {
    const { run } = await connectWith(firmware('polls.c', 'm3', 0), spec);
    await run('pmem 0 reg pc 0x70000000; mock 0 advance 1');
    expect(await run('list [dict get [pmem 0 why] reason] [dict get [pmem 0 fault] exception]')).toBe(
      `${reason} HardFault`,
    );
  });

  describe('a wait that runs out', () => {
    const polls = () => firmware('polls.c', 'm3', 0);

    test('names each bit that is polled, with a hook that gets the firmware past it', async () => {
      const { run, failure } = await connectWith(polls(), 'mock:m3');
      const told = [];
      for (let round = 0; round < 6; round++) {
        const { message } = await failure('pmem 0 cmd reset; mock 0 advance 0.004; pmem 0 expect never -timeout 1');
        const [, story, hook = ''] = /\. (.*?)(?:\. Nothing models .*with: (.*))?$/.exec(message);
        told.push(story);
        await run(hook);
      }
      expect(told).toEqual([
        'The firmware is waiting for bit 17 of 0x40010000 to be 1, in main at polls.c:17',
        'The firmware is waiting for bit 8 of 0x40010000 to be 0, in main at polls.c:19',
        'The firmware is waiting for the bits 0xc of 0x40010009 to be 0xc, in main at polls.c:20',
        'The firmware is waiting for the bits 0x12345678 of 0x4001000c to be 0x12345678, in main at polls.c:21',
        'Earlier the firmware gave up waiting for bit 1 or 4 of 0x40010010 to change, in main at polls.c:22',
        'The firmware is waiting for bit 17 of 0x40010000 to be 0, in main at polls.c:24. ' +
          'Its on-read hook gives 0x20000; change the hook, perhaps to follow what the firmware writes',
      ]);
    });

    test.each(['cmd until done', 'cmd run; pmem 0 wait', 'cmd next'])('tells of it in "%s"', async (command) => {
      const { run, failure } = await connectWith(polls(), 'mock:m3');
      await run('mock 0 advance 1');
      expect(await failure(`pmem 0 ${command} -timeout 100`)).toEqual({
        kind: 'TIMEOUT',
        message: expect.stringContaining('with: mock 0 on-read 0x40010000 {expr {[pmem 0 rd 0x40010000] | 0x20000}}'),
      });
    });

    test('takes the names from the SVD', async () => {
      const svd = join(folder, 'chip.svd');
      const field = '<field><name>READY</name><bitOffset>17</bitOffset><bitWidth>1</bitWidth></field>';
      const register = `<register><name>CR</name><addressOffset>0</addressOffset><fields>${field}</fields></register>`;
      const peripheral = `<name>OSC</name><baseAddress>0x40010000</baseAddress><registers>${register}</registers>`;
      writeFileSync(
        svd,
        `<device><name>X</name><size>32</size><peripherals><peripheral>${peripheral}</peripheral></peripherals></device>`,
      );
      const { failure } = await connectWith({ ...polls(), svd }, 'mock:m3');
      expect((await failure('mock 0 advance 1; pmem 0 expect never -timeout 1')).message).toContain(
        'bit 17 of 0x40010000 (OSC.CR.READY) to be 1',
      );
    });

    test('leaves the machine as it was, and blames no register that is modelled', async () => {
      const { run, failure } = await connectWith(polls(), 'mock:m3');
      const state = 'list [mock 0 time] [pmem 0 regs] [pmem 0 rd 0x40010000 4] [pmem 0 rd 0x20001f00 64]';
      const before = await run(`mock 0 advance 1; ${state}`);
      await failure('pmem 0 expect never -timeout 1');
      expect(await run(state)).toBe(before);
      const chip = await connectWith(firmware(...F1), 'mock:stm32f1');
      expect((await chip.failure('mock 0 advance 0.1; pmem 0 expect never -timeout 1')).message).not.toMatch(/waiting/);
    });
  });

  describeWith(['/usr/lib/arm-none-eabi/newlib'], "newlib's rdimon", () => {
    test('keeps its stack when the linker script has no __stack', async () => {
      const flags = ['-mcpu=cortex-m3', '--specs=rdimon.specs', '-Wl,--section-start=.vectors=0,-Tdata=0x20000000'];
      const { run } = await connectWith(build(folder, 'arm-none-eabi-', 'newlib.c', flags), 'mock:m3');
      expect(await run('pmem 0 cmd run; pmem 0 expect {numbers\\?}')).toBe('numbers?');
    });
  });
});
