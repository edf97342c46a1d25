import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { buildCounter } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { buildForM0, connectWith, SENSOR, servedMock } from '../support/m0.js';
import { start } from '../support/processes.js';
import { describeWith } from '../support/programs.js';

describeWith(['arm-none-eabi-gcc', 'qemu-system-arm'], "the user's firmware on a mock", () => {
  const folder = scratchFolder();

  test.each(['mock:m0', 'qemu:microbit'])('talks over the UART of %s, woken by its interrupt', async (spec) => {
    const { run } = await connectWith(buildForM0(folder, 'm0/nrf-echo.c'), spec);
    expect(await run('pmem 0 cmd run; lindex [pmem 0 expect {.*\\n}] 0')).toBe('hello $#+\n');
    expect(await run('pmem 0 send {HAL+-$}; lindex [pmem 0 expect {.{6}}] 0')).toBe('IBM,.%');
  });

  test('talks through a served mock, which can be halted however much it prints', async () => {
    const { elf } = buildForM0(folder, 'm0/nrf-echo.c');
    const { run } = await connectWith(
      { elf },
      `tcp:${(await servedMock('mock:m0', '--elf', elf)).address},timeout=20000`,
    );
    expect(await run('pmem 0 cmd run; lindex [pmem 0 expect {.*\\n}] 0')).toBe('hello $#+\n');
    expect(await run('pmem 0 send HAL; pmem 0 expect ...')).toBe('IBM');
    await run('pmem 0 send !; for {set n 0} {$n < 200} {incr n} {pmem 0 expect {\\.{250}}}');
    expect(await run('pmem 0 cmd halt; dict get [pmem 0 why] reason')).toBe('halt');
  });

  test('is refused if it is for a larger core, with a machine of QEMU that runs it', async () => {
    await expect(connectWith(buildCounter(folder), 'mock:m0')).rejects.toThrow(
      /ARMv7-M.*only ARMv6-M.*qemu:mps2-an385/,
    );
  });

  test('is refused if it does not fit the memory', async () => {
    const stm32 = buildForM0(folder, 'counter.c', 'stm32');
    await expect(connectWith(stm32, 'mock:m0,flash=0+64K')).rejects.toThrow(/loads at 0x8004000.*check flash=/);
    await expect(connectWith(stm32, 'mock:rp2040')).rejects.toThrow(/loads at 0x8004000.*run it on mock:m0/);
  });

  test.each([[[]], [['--strip-all']]])('boots from behind a boot loader, after objcopy %j', async (flags) => {
    const { elf, symbols } = buildForM0(folder, 'counter.c', 'stm32');
    execFileSync('arm-none-eabi-objcopy', [...flags, '--rename-section', '.isr_vector=.start', elf]);
    const { run } = await connectWith({ elf }, 'mock:m0');
    expect(await run('list [pmem 0 pc] [pmem 0 reg sp] [pmem 0 rd 0xe000ed08]')).toBe(
      `${symbols.reset} 0x20009000 0x08004000`,
    );
  });

  test.each([
    ['mock:m0', 'microbit', 'm0/nrf-echo.c'],
    ['mock:m0', 'stm32', 'm0/nrf-echo.c'],
    ['mock:rp2040', 'pico', 'm0/pico.c'],
  ])('can be loaded into an empty %s if it is linked for a %s', async (spec, board, source) => {
    const { run } = await connectWith({}, spec);
    await run(`pmem 0 load {${buildForM0(folder, source, board).elf}}; pmem 0 cmd run`);
    expect(await run('pmem 0 expect hello|ready')).toBe(board === 'pico' ? 'ready' : 'hello');
  });

  describe('mock:rp2040', () => {
    test('has the divider, GPIO, DMA, PIO and the timer, and sleeps through ten minutes', async () => {
      const { run } = await connectWith(buildForM0(folder, 'm0/pico.c', 'pico'), 'mock:rp2040');
      await run('pmem 0 cmd run; pmem 0 expect ready; pmem 0 cmd halt');
      expect(await run('lmap name {quotient pins from_pio woke_at} {expr [pmem 0 rd $name]}')).toBe(
        `142 ${1 << 25} 21 600000000`,
      );
      expect(await run('pmem 0 rd copy 3')).toBe('0x0000000b 0x00000016 0x00000021');
    });

    test('takes more input than its FIFO holds, and is reset by its watchdog', async () => {
      const { run } = await connectWith(buildForM0(folder, 'm0/pico.c', 'pico'), 'mock:rp2040');
      await run('pmem 0 cmd run; pmem 0 expect ready\\n; pmem 0 send [string repeat a 100]');
      expect(await run('pmem 0 expect .{100}')).toBe('b'.repeat(100));
      expect(await run('pmem 0 send !; pmem 0 expect ready; pmem 0 cmd halt; pmem 0 rd boots')).toBe('0x00000002');
    });

    test('has a boot ROM only if it is given one', async () => {
      const rom = join(folder, 'rom.bin');
      writeFileSync(rom, Buffer.from('0123456789abcdefMu\x01\x03'));
      const { run, failure } = await connectWith({}, `mock:rp2040,bootrom=${rom}`, 'mock:rp2040');
      expect(await run('pmem 0 rd 0x10')).toBe('0x0301754d');
      expect((await failure('pmem 1 rd 0x10')).kind).toBe('MEMORY');
      writeFileSync(rom, Buffer.alloc(16385));
      expect((await failure(`connect {mock:rp2040,bootrom=${rom}}`)).kind).toBe('FILE');
    });
  });
});

describeWith(['gdb-multiarch'], 'GDB on a served mock', () => {
  async function gdb(address, ...commands) {
    const all = ['set remotetimeout 30', `target remote ${address}`, ...commands];
    const client = start('gdb-multiarch', ['-nx', '-batch', ...all.flatMap((command) => ['-ex', command]), SENSOR.elf]);
    onTestFinished(client.stop);
    return client.ended;
  }

  test('loads, breaks, backtraces and watches, and the next client finds the core as it was left', async () => {
    const address = (await servedMock('mock:m0')).address;
    const { stdout, stderr } = await gdb(
      address,
      'load',
      'compare-sections',
      'break filter_add',
      'continue',
      'backtrace',
      'delete',
      'watch samples_taken',
      'continue',
      'detach',
    );
    expect(stderr).not.toMatch(/warning|error|Remote/i);
    expect(stdout).toMatch(/Section \.text, .*: matched/);
    expect(stdout).toMatch(
      /#0 +filter_add \(sample=.*25\).*\n#1 .* SysTick_Handler .*\n#2 +<signal handler called>\n#3 .*main /,
    );
    expect(stdout).toMatch(/Old value = 0\nNew value = 1/);
    expect((await gdb(address, 'print samples_taken')).stdout).toContain('$1 = 1');
  });

  test('goes backwards', async () => {
    const address = (await servedMock('mock:m0', '--elf', SENSOR.elf)).address;
    const forward = ['break filter_average', 'continue', 'continue'];
    const back = ['reverse-continue', 'print samples_taken', 'delete', 'watch samples_taken', 'reverse-continue'];
    const { stdout } = await gdb(address, ...forward, ...back, 'delete', 'reverse-stepi', 'reverse-continue');
    expect(stdout).toMatch(
      /\$1 = 8\n.*Old value = 8\nNew value = 7\n.*SysTick_Handler.*No more reverse-execution history/s,
    );
  });

  test('stops at a fault, and goes on into the handler', async () => {
    const address = (await servedMock('mock:m0', '--elf', SENSOR.elf)).address;
    const { stdout } = await gdb(address, 'set $pc = 0x30000000', 'continue', 'stepi', 'info symbol $pc');
    expect(stdout).toMatch(/SIGBUS.*HardFault_Handler \(\).*HardFault_Handler \+ 2 in section/s);
  });
});
