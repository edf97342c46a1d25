import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeSRecords } from '../../src/device/firmware/image/s-record.js';
import { buildCalls } from '../support/calls.js';
import { DebugUnit } from '../support/debug-unit.js';
import { connectedTo } from '../support/debugger.js';
import { buildImage } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { noise } from '../support/images.js';
import { serveJtag } from '../support/jtag.js';
import { start } from '../support/processes.js';
import { describeWith } from '../support/programs.js';
import { freePort, serve } from '../support/servers.js';

const folder = scratchFolder();

async function board() {
  const chip = new DebugUnit();
  chip.flash.set(noise(chip.flash.length));
  const [, host, jtagPort] = (await serve((socket) => serveJtag(socket, chip))).split(':');
  const port = await freePort();
  const script = `
    bindto 127.0.0.1; gdb_port ${port}; telnet_port disabled; tcl_port disabled
    adapter driver remote_bitbang; remote_bitbang host ${host}; remote_bitbang port ${jtagPort}
    transport select jtag; jtag newtap chip cpu -irlen 4; dap create chip.dap -chain-position chip.cpu
    target create chip.cpu cortex_m -dap chip.dap; cortex_m reset_config sysresetreq
    flash bank chip.flash nrf5 0 0 0 0 chip.cpu`;
  const openocd = start('openocd', ['-c', script]);
  onTestFinished(openocd.stop);
  await openocd.sees(/Listening on port \d+ for gdb/);
  return { chip, ...(await connectedTo(`tcp:${host}:${port},timeout=20000`)) };
}

describeWith(['openocd', 'arm-none-eabi-gcc'], 'OpenOCD, on the JTAG port of a simulated nRF51', () => {
  test('programs flash, keeps the rest of its sectors, and skips what matches', async () => {
    const { run, chip } = await board();
    const elf = buildImage(folder, '0', 2501);
    const { bytes } = /^bytes (?<bytes>\d+) skipped 0$/.exec(await run(`pmem 0 load ${elf}`)).groups;
    expect(await run('list [dict get [pmem 0 info] stub] [pmem 0 stat] [dict get [pmem 0 where] function]')).toBe(
      'openocd IDLE reset',
    );
    for (const range of [[8, 0x200], [0x200 + Number(bytes) - 8]])
      expect(
        noise(chip.flash.length)
          .subarray(...range)
          .equals(chip.flash.subarray(...range)),
      ).toBe(true);
    chip.flash[0x500] ^= 1;
    expect(await run(`pmem 0 load ${elf}`)).toBe(`bytes ${bytes} skipped ${bytes - 1024}`);
    expect(await run('pmem 0 cmd until done; pmem 0 reg r0')).toBe('0x9c5');
  });

  test('its map has RAM where there is nothing, and -force goes without what belongs there', async () => {
    const { run, failure, warnings } = await board();
    const path = join(folder, 'extras.srec');
    const pieces = [
      { address: 0n, bytes: Buffer.from('0040002009000000fee7', 'hex') },
      { address: 0x804000n, bytes: noise(8) },
      { address: 0x20000000n, bytes: Buffer.from('kept') },
      { address: 0x90300000n, bytes: noise(2) },
    ];
    writeFileSync(path, writeSRecords(pieces));
    expect((await failure(`pmem 0 load ${path}`)).message).toMatch(/give -force to go without the 8 bytes at 0x804000/);
    expect(await run(`pmem 0 wr 0x20000000 0; pmem 0 load ${path} -force`)).toBe('bytes 14 skipped 0 omitted 10');
    expect(await run(`pmem 0 verify ${path} -force; list [pmem 0 pc] [pmem 0 dump 0x20000000 4]`)).toBe('0x8 kept');
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining("lacks 8 bytes at 0x804000 (a SAM's user row")));
  });

  test('runs, stops, steps and resets, and leaves the core running', async () => {
    const { run, chip } = await board();
    await run(`pmem 0 load ${buildImage(folder, '0', 17)}; pmem 0 bkpt 0 done`);
    const hit = 'pmem 0 cmd run; list [dict get [pmem 0 wait] reason] [pmem 0 reg r0]';
    expect(await run(hit)).toBe('breakpoint 0x11');
    expect(await run(`pmem 0 wr seed 0x55; ${hit}`)).toBe('breakpoint 0x55');
    expect(await run(`pmem 0 cmd reset; ${hit}`)).toBe('breakpoint 0x11');
    expect(
      await run(
        'pmem 0 reg r0 0x77; pmem 0 bkpt clear; pmem 0 watch 0 zeroed -size 4; pmem 0 cmd run; list [dict get [pmem 0 wait] slot] [pmem 0 rd zeroed]',
      ),
    ).toBe('0 0x00000077');
    const before = await run('pmem 0 pc');
    expect(await run('pmem 0 cmd stp; pmem 0 pc')).toBe(`0x${chip.core.readRegister(15).toString(16)}`);
    expect(await run('pmem 0 pc')).not.toBe(before);
    expect(await run('pmem 0 watch clear; pmem 0 cmd run; list [pmem 0 rd seed] [pmem 0 stat]')).toBe(
      '0x00000011 RUNNING',
    );
    expect(await run('pmem 0 cmd halt; list [dict get [pmem 0 why] reason] [pmem 0 reg msp]')).toMatch(
      /^halt 0x20001f/,
    );
    expect(await run('pmem 0 rd 0x30000000')).toBe('0x00000000');
    await run('pmem 0 bkpt 0 done; disconnect 0');
    await vi.waitFor(() => expect(chip.isHalted).toBe(false), 20_000);
  });

  test('calls a function, and is put back after one that faults', async () => {
    const { run, failure } = await board();
    await run(`pmem 0 load ${buildCalls(folder, 'driver.c')}; pmem 0 cmd until measure`);
    const registers = await run('pmem 0 regs -all');
    expect(await run('pmem 0 call measure(3)')).toBe('108');
    expect((await failure('pmem 0 call load(1)')).message).toMatch(/faulted.*unaligned.*as before/);
    expect(await run('list [pmem 0 call request()] [pmem 0 regs -all]')).toBe(`1 {${registers}}`);
  });

  test('starts a program in RAM from its own vector table', async () => {
    const { run } = await board();
    await run(`pmem 0 load ${buildImage(folder, '0x20010000', 19)}; pmem 0 cmd until done`);
    expect(await run('list [pmem 0 rd 0xe000ed08] [pmem 0 reg r0]')).toBe('0x20010000 0x13');
  });
});
