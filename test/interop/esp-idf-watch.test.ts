import { expect, test } from 'vitest';
import { Deframer, frame } from '../../src/device/backend/gdb/framing.js';
import { connectedTo } from '../support/debugger.js';
import { build } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';
import { proxy } from '../support/servers.js';

const folder = scratchFolder();

/** Makes QEMU report as ESP-IDF does on RISC-V: twice for a step, and with the first watchpoint or none at every stop. */
function asEspIdf(port, namesFirstWatchpoint) {
  return proxy(port, (client, server) => {
    const [requests, replies] = [new Deframer(), new Deframer()];
    let watched = [];
    let isStepping = false;
    client.on('data', (bytes) => {
      for (const { payload = '' } of requests.push(bytes)) {
        const [, letter, address] = /^([Zz])[2-4],(\w+)/.exec(payload) ?? [];
        if (letter) watched = letter === 'Z' ? [...watched, address] : watched.filter((each) => each !== address);
        if (payload) isStepping = payload === 's';
      }
      server.write(bytes);
    });
    server.on('data', (bytes) => {
      for (const { kind, payload, text } of replies.push(bytes)) {
        const stop = `T05${namesFirstWatchpoint && watched[0] ? `watch:${watched[0]};` : ''}`;
        if (kind !== 'packet') client.write(text, 'latin1');
        else if (!payload.startsWith('T')) client.write(frame(payload));
        else client.write(Buffer.concat([...(isStepping ? [frame('S05')] : []), frame(stop)]));
      }
    });
  });
}

describeWith(['qemu-system-riscv32', 'riscv64-unknown-elf-gcc'], "ESP-IDF's stop replies, on QEMU's RISC-V", () => {
  async function accesses(namesFirstWatchpoint = true) {
    const flags = ['-march=rv32imafc', '-mabi=ilp32', '-mno-relax', '-nostdlib', '-Wl,-Ttext=0x80000000'];
    const { elf, symbols } = build(folder, 'riscv64-unknown-elf-', 'accesses.S', flags);
    const { port } = await qemuOnTcp('qemu-system-riscv32', ['-M', 'virt', '-bios', 'none', '-kernel', elf]);
    const spec = await asEspIdf(port, namesFirstWatchpoint);
    const { run } = await connectedTo(`${spec},stub=esp-idf,arch=riscv32,timeout=10000,leave=halted`);
    for (const [name, value] of Object.entries(symbols)) await run(`set {${name}} ${value}`);
    await run('pmem 0 cmd until $round');
    return run;
  }

  test.each([true, false])('each kind of access hits its own watchpoint (one is named: %s)', async (isNamed) => {
    const run = await accesses(isNamed);
    await run('pmem 0 watch 0 $written; pmem 0 watch 1 $read -on read');
    const hits = 'lmap _ [lrepeat 12 x] {pmem 0 cmd run; dict get [pmem 0 wait] slot}';
    expect(await run(hits)).toBe('0 1 0 1 0 1 0 1 0 1 0 1');
    expect(await run('expr {[pmem 0 pc] == $last}')).toBe('1');
  });

  test('with a watchpoint set, a step is one instruction and a breakpoint is no hit of it', async () => {
    const run = await accesses();
    await run('pmem 0 watch 0 $written; pmem 0 cmd stp');
    expect(await run('list [dict get [pmem 0 why] reason] [expr {[pmem 0 pc] == $store}]')).toBe('step 1');
    await run('pmem 0 pc $round; pmem 0 bkpt 5 $store; pmem 0 cmd run');
    expect(await run('pmem 0 wait')).toMatch(/^reason breakpoint .* slot 5$/);
    expect(await run('pmem 0 cmd run; list [dict get [pmem 0 wait] reason] [expr {[pmem 0 pc] - $store}]')).toBe(
      'watchpoint 4',
    );
    expect(await run('dict get [lindex [pmem 0 watch] 0] hits')).toBe('1');
  });

  test('a halt is no hit', async () => {
    const run = await accesses();
    expect(await run('pmem 0 watch 0 $idle; pmem 0 cmd run; pmem 0 cmd halt; dict get [pmem 0 why] reason')).toBe(
      'halt',
    );
  });
});
