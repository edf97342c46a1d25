import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { boot } from '../support/bare.js';
import { pmemsh } from '../support/cli.js';
import { buildCounter, buildForMps2 } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { isAlive, socketInodesOf, waitingShell } from '../support/launched.js';
import { describeWith } from '../support/programs.js';

const IDLE_BOARD = 'qemu:mps2-an385,timeout=10000';

describeWith(['qemu-system-arm', 'arm-none-eabi-gcc', 'ps'], 'qemu:', () => {
  const folder = scratchFolder();

  test("boots the ELF file halted, whatever the file's name holds", async () => {
    const { elf, symbols } = buildCounter(folder);
    const odd = join(folder, "-a,b=c $(touch x); 'd'.elf");
    copyFileSync(elf, odd);
    const { run } = await boot('qemu:mps2-an385', { elf: odd });
    expect(await run('list [pmem 0 stat] [pmem 0 pc]')).toBe(`IDLE ${symbols.reset}`);
    expect(await run(`pmem 0 cmd until ${symbols.report}; pmem 0 rd ${symbols.ticks}`)).toBe('0x00000001');
  });

  test('the first UART is the console, both ways', async () => {
    const { run } = await boot('qemu:mps2-an385', { elf: buildForMps2(folder, 'uart-echo').elf });
    expect(await run('pmem 0 cmd run; lindex [pmem 0 expect {.*\\n} -timeout 30000] 0')).toBe('hello $#+\n');
    await run('pmem 0 send HAL');
    expect(await run('pmem 0 expect ... -timeout 30000')).toBe('IBM');
  });

  test('a write reaches a peripheral, once', async () => {
    const { run } = await boot('qemu:mps2-an385', buildCounter(folder).elf);
    await run('pmem 0 wr 0x40004010 32; pmem 0 wr 0x40004008 1; pmem 0 wr 0x40004000 65; pmem 0 wr 0x40004000 66');
    expect(await run('list [pmem 0 expect .*B -timeout 30000] [pmem 0 rd 0xe000ed00]')).toBe('AB 0x410fc231');
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGKILL'])('nothing of it is left after %s', async (signal) => {
    const { shell, started } = await waitingShell(IDLE_BOARD);
    expect(started.filter(isAlive)).toHaveLength(2);
    shell.child.kill(signal);
    await vi.waitFor(() => expect(started.filter(isAlive)).toEqual([]), 30_000);
  });

  test('it has no socket that others could connect to', async () => {
    const inodes = socketInodesOf((await waitingShell(IDLE_BOARD)).pidOf('qemu-system'));
    const connectedPairs = readFileSync('/proc/net/unix', 'utf8').match(/(?<= 03 +)\d+$/gm);
    expect(inodes.length).toBeGreaterThanOrEqual(3);
    expect(connectedPairs).toEqual(expect.arrayContaining(inodes));
  });

  test.each([
    ['qemu:mps2-an38', 2, /has no machine "mps2-an38"; did you mean "mps2-an385"\?/],
    ['qemu:virt', 2, /for many processors; choose one with --elf/],
    ['qemu:microbit,smp=3', 3, /^cannot start qemu:microbit: .*Invalid SMP CPUs 3/],
  ])('%s is explained', async (spec, status, message) => {
    expect(await pmemsh(['-t', spec, '-c', 'list'])).toMatchObject({ status, stderr: expect.stringMatching(message) });
  });

  test('a QEMU that is not installed is named, with its package', async () => {
    const { status, stderr } = await pmemsh(['-t', 'qemu:microbit', '-c', 'list'], { env: { PATH: folder } });
    expect([status, stderr]).toEqual([3, expect.stringMatching(/qemu-system-arm is not on the PATH; install QEMU/)]);
  });

  test("when QEMU ends by itself, the error has QEMU's reason", async () => {
    const { failure } = await boot('qemu:mps2-an385');
    expect(await failure('pmem 0 cmd run; pmem 0 wait -timeout 30000')).toEqual({
      kind: 'LINK',
      message: expect.stringMatching(/lost qemu:mps2-an385: QEMU ended .*Lockup/),
    });
  });
});

describeWith(['qemu-system-riscv32', 'riscv64-unknown-elf-gcc'], 'qemu:virt', () => {
  const folder = scratchFolder();

  test.each([
    ['rv32i', 'ilp32', '0xffffffff'],
    ['rv64i', 'lp64', '0xffffffffffffffff'],
  ])('runs an %s file in the QEMU for it, with smp= harts', async (architecture, abi, minusOne) => {
    const elf = join(folder, `${architecture}.elf`);
    const flags = [`-march=${architecture}`, `-mabi=${abi}`, '-nostdlib', '-Wl,-N,-Ttext=0x80000000', '-o', elf];
    const input = '.globl _start\n_start: li s2, -1\n1: j 1b\n';
    execFileSync('riscv64-unknown-elf-gcc', [...flags, '-x', 'assembler', '-'], { input, stdio: 'pipe' });
    const { run } = await boot('qemu:virt,smp=2', { elf });
    expect((await run('pmem 0 monitor info cpus')).match(/CPU #/g)).toHaveLength(2);
    await run('pmem 0 cmd stp 8');
    expect(await run('list [pmem 0 pc] [pmem 0 reg s2]')).toBe(`0x80000004 ${minusOne}`);
  });
});
