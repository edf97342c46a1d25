import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { buildCounter, buildForMps2, buildImage } from '../../support/firmware.js';
import { openocdBoard } from '../../support/openocd.js';
import { describeWith } from '../../support/programs.js';
import { qemuOnPty } from '../../support/qemu.js';
import { EXAMPLE } from '../../support/test-runs.js';
import { relayTo, windows, windowsPath } from './wine.js';

const PROGRAMS = ['wine', 'qemu-system-arm', 'openocd', 'arm-none-eabi-gcc', 'clang', 'ld.lld', 'llvm-addr2line'];

vi.setConfig({ testTimeout: 180_000 });

describeWith(PROGRAMS, 'Node for Windows, under Wine', () => {
  const { folder, prefix, start, run } = windows();

  /** A halted QEMU with its stub on this serial port. */
  async function boardOn(name) {
    const { elf } = buildCounter(folder);
    const qemu = await qemuOnPty(elf);
    onTestFinished(qemu.stop);
    symlinkSync(qemu.port, join(prefix, 'dosdevices', name.toLowerCase()));
    return windowsPath(elf);
  }

  /** Where QEMU's installer puts it, which is not on the PATH. */
  function installQemu() {
    const home = join(prefix, 'drive_c/Program Files/qemu');
    mkdirSync(home, { recursive: true });
    return relayTo('qemu-system-arm', join(home, 'qemu-system-arm.exe'), folder);
  }

  test('a script debugs QEMU through COM10', async () => {
    const elf = await boardOn('COM10');
    const script = [
      'pmem 0 bkpt 0 report; pmem 0 cmd run',
      'puts [dict get [pmem 0 wait -timeout 60000] reason]',
      'puts [lmap frame [pmem 0 bt] {dict get $frame function}]',
      'pmem 0 bkpt clear; pmem 0 assign ticks 40; pmem 0 watch 0 ticks; pmem 0 cmd run',
      'puts [list [dict get [pmem 0 wait -timeout 60000] reason] [pmem 0 print ticks]]',
      'set before [pmem 0 pc]; pmem 0 cmd stp; puts [expr {[pmem 0 pc] != $before}]',
    ];
    writeFileSync(join(folder, 'debug.tcl'), script.join('\r\n'));
    expect(await run(['-t', 'COM10,timeout=20000', '--elf', elf, 'debug.tcl'])).toEqual({
      status: 0,
      output: 'breakpoint\nreport reset\nwatchpoint 41\n1\n',
    });
  });

  test("the example's tests pass, also named by a pattern that no shell has expanded", async () => {
    const { status, output } = await run(['test', '.\\*.test', '-t', 'mock:m0', '--elf', 'sensor.elf'], EXAMPLE);
    expect([status, output]).toEqual([0, expect.stringMatching(/\n10 passed\n$/)]);
  });

  test('qemu: boots the ELF file, has its UART for a console, and is stopped at the end', async () => {
    const running = await installQemu();
    const elf = windowsPath(buildForMps2(folder, 'uart-echo').elf);
    const script = `pmem 0 cmd run; pmem 0 expect {hello.*\\n} -timeout 60000
      pmem 0 send HAL; puts [pmem 0 expect ... -timeout 60000]`;
    expect(await run(['-t', 'qemu:mps2-an385,timeout=20000', '--elf', elf, '-c', script])).toEqual({
      status: 0,
      output: 'IBM\n',
    });
    await vi.waitFor(() => expect(running.size).toBe(0), 30_000);
  });

  test('a QEMU that fails gives its reason', async () => {
    await installQemu();
    expect(await run(['-t', 'qemu:microbit,smp=3', '-c', 'list'])).toEqual({
      status: 3,
      output: expect.stringMatching(/QEMU ended \(status 1\), saying ".*Invalid SMP CPUs 3/),
    });
  });

  test('QEMU ends when pmemsh is killed', async () => {
    const running = await installQemu();
    const shell = start(['-t', 'qemu:mps2-an385,timeout=20000', '-c', 'puts ready; after 600000']);
    await vi.waitFor(() => expect(shell.output()).toBe('ready\n'), 120_000);
    expect(running.size).toBe(1);
    shell.child.kill('SIGKILL');
    await vi.waitFor(() => expect(running.size).toBe(0), 30_000);
  });

  test('openocd: starts OpenOCD, whatever the names hold, and leaves the core running', async () => {
    const running = await relayTo('openocd', join(folder, 'my openocd.exe'), folder);
    const { chip, spec } = await openocdBoard(folder, { name: 'a "b" %PATH% & c\\.cfg' });
    const script = `pmem 0 load {${windowsPath(buildImage(folder, '0', 17))}}; pmem 0 cmd until done; puts [pmem 0 reg r0]`;
    expect(await run(['-t', `${spec},server=.\\my openocd`, '-c', script])).toEqual({ status: 0, output: '0x11\n' });
    await vi.waitFor(() => expect([running.size, chip.isHalted]).toEqual([0, false]), 30_000);
  });

  test('a script can start another pmemsh, and NUL is no file', async () => {
    writeFileSync(join(folder, 'inner.tcl'), 'puts inner');
    const script = 'puts [exec [info nameofexecutable] inner.tcl]; exec cmd /c echo lost > NUL; close [open nul w]';
    expect(await run(['-c', script])).toEqual({ status: 0, output: 'inner\n' });
    expect(readdirSync(folder).filter((name) => /^nul$/i.test(name))).toEqual([]);
  });
});
