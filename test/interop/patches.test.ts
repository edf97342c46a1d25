import { GDBConnection, GDBServer, Simulator } from 'rp2040js';
import { expect, onTestFinished, test } from 'vitest';
import { boardOf } from '../../src/device/mock/open.js';
import { startPmemsh } from '../support/cli.js';
import { connectedTo } from '../support/debugger.js';
import { buildImage } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { serve } from '../support/servers.js';

const folder = scratchFolder();
const IN_RAM = '0x20010000';
const BKPT = 0xbe00;
const HIT = 'pmem 0 cmd run; list [dict get [pmem 0 wait] reason] [pmem 0 reg r0]';

/** It has no `Z` packets and no `s`, and answers `c` with OK. */
async function rp2040js() {
  const simulator = new Simulator();
  onTestFinished(() => simulator.stop());
  const server = new GDBServer(simulator);
  const spec = await serve((socket) => {
    const connection = new GDBConnection(server, (text) => socket.write(text));
    socket.on('data', (bytes) => connection.feedData(bytes.toString('latin1')));
  });
  return {
    spec: `${spec},timeout=20000,leave=halted`,
    opcodeAt: (address) => simulator.rp2040.readUint16(Number(address)),
  };
}

describeWith(['arm-none-eabi-gcc'], "patched breakpoints, through rp2040js's own stub", () => {
  test('stop the core, are hidden from reads, and move with a load', async () => {
    const { spec, opcodeAt } = await rp2040js();
    const { run } = await connectedTo(spec);
    const elf = buildImage(folder, IN_RAM, 17);
    await run(`pmem 0 load ${elf}; pmem 0 bkpt 0 done`);
    expect([await run(HIT), await run(`pmem 0 wr seed 5; ${HIT}`)]).toEqual(['breakpoint 0x11', 'breakpoint 0x5']);
    const first = await run('pmem 0 pc');
    expect(opcodeAt(first)).toBe(BKPT);
    expect(Number(await run(`pmem 0 rd ${first} -size 2`))).not.toBe(BKPT);
    await run(`pmem 0 wr seed 17; pmem 0 verify ${elf}`);

    const other = buildImage(folder, IN_RAM, 18);
    expect(await run(`pmem 0 load ${other}; ${HIT}`)).toBe('breakpoint 0x12');
    expect(await run('pmem 0 pc')).not.toBe(first);
    await run(`pmem 0 bkpt clear; pmem 0 verify ${other}`);
  });

  test('a write under one is what is left when it is taken out', async () => {
    const { spec, opcodeAt } = await rp2040js();
    const { run } = await connectedTo(spec);
    await run(`pmem 0 bkpt 0 ${IN_RAM}; pmem 0 wr ${IN_RAM} 0x12345678`);
    expect([opcodeAt(IN_RAM), await run(`pmem 0 rd ${IN_RAM}`)]).toEqual([BKPT, '0x12345678']);
    await run('pmem 0 bkpt 0 off');
    expect(opcodeAt(IN_RAM)).toBe(0x5678);
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('are taken out at %s', async (signal) => {
    const { spec, opcodeAt } = await rp2040js();
    const script = `pmem 0 wr ${IN_RAM} 0x1234; pmem 0 bkpt 0 ${IN_RAM}; puts ready; vwait forever`;
    const shell = startPmemsh(['-t', spec, '-c', script]);
    onTestFinished(shell.stop);
    await shell.sees(/ready/);
    expect(opcodeAt(IN_RAM)).toBe(BKPT);
    shell.child.kill(signal);
    expect([(await shell.ended).stderr, opcodeAt(IN_RAM)]).toEqual(['', 0x1234]);
  });
});

describeWith(['arm-none-eabi-gcc'], 'patched breakpoints, on a stub that cannot be interrupted', () => {
  async function zephyr(loc) {
    const tcl = await connectedTo('mock:m0,stub=zephyr,arch=cortex-m');
    await tcl.run(`pmem 0 load ${buildImage(folder, IN_RAM, 17)}; pmem 0 bkpt 0 ${loc}`);
    const { core } = boardOf(tcl.session.connections[0].spec).stub;
    const address = await tcl.run('dict get [lindex [pmem 0 bkpt] 0] addr');
    return { ...tcl, address, opcode: () => Buffer.from(core.readMemory(Number(address), 2)).readUint16LE() };
  }

  test('outlast a pulled cable, and are then taken out', async () => {
    const { run, opcode } = await zephyr('done');
    expect(await run(`mock 0 unplug; pmem 0 stat; mock 0 plug; ${HIT}`)).toBe('breakpoint 0x11');
    await run('pmem 0 cmd run; disconnect 0');
    expect(opcode()).not.toBe(BKPT);
  });

  test('are named if they have to stay in', async () => {
    const { run, failure, address } = await zephyr('odd');
    await run('pmem 0 cmd run');
    expect((await failure('disconnect 0')).message).toMatch(`is left running, and will stop for good at ${address}`);
  });

  test('are refused in flash', async () => {
    const { failure } = await zephyr('done');
    expect(await failure('pmem 0 bkpt 1 0x100')).toMatchObject({ kind: 'MEMORY' });
  });
});
