import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BOARDS, boot, buildBare } from '../support/bare.js';
import { pmemsh } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)).toString('hex');

describeWith(
  ['qemu-system-arm', 'arm-none-eabi-gcc', 'qemu-system-riscv32', 'riscv64-unknown-elf-gcc'],
  'RTT channels',
  () => {
    const folder = scratchFolder();
    const elfFor = (board) => buildBare(folder, board, 'rtt-channels.c').elf;
    const start = (board = 'm0', spec = 'mock:m0') => boot(spec, { elf: elfFor(board) });

    test.each([
      ['m3', BOARDS.m3.spec],
      ['rv64', BOARDS.rv64.spec],
      ['m0', 'mock:m0,stub=openocd'],
    ])('carry every byte both ways, beside the console, for %s on %s', async (board, spec) => {
      const { run } = await start(board, spec);
      await run('pmem 0 rtt start; set echo [pmem 0 rtt start -channel 1]; set values [pmem 0 rtt start -channel 2]');
      await run(`pmem 0 cmd run; puts -nonewline $echo [binary decode hex ${EVERY_BYTE}0d0a1a]`);
      expect(await run('binary encode hex [read $echo 259]')).toBe(`${EVERY_BYTE}0d0a1a`);
      expect(await run('binary encode hex [read $values 256]')).toBe(EVERY_BYTE);
      expect(await run('pmem 0 output')).toBe('hello\n');
    });

    test('work with expect and with file events', async () => {
      const { run } = await start();
      await run('set echo [pmem 0 rtt start -channel 1]; pmem 0 cmd run; puts $echo "version 12"');
      expect(await run('lindex [expect $echo {version (\\d+)\\n}] 1')).toBe('12');
      expect(await run('fileevent $echo readable {set line [gets $echo]}; puts $echo ping; vwait line; set line')).toBe(
        'ping',
      );
    });

    test("have all that was written at a stop, also for a breakpoint's script", async () => {
      const { run } = await start();
      await run('set values [pmem 0 rtt start -channel 2]; pmem 0 bkpt add written -do {set got [read $values 256]}');
      expect(await run('pmem 0 cmd run; pmem 0 wait; binary encode hex $got')).toBe(EVERY_BYTE);
    });

    test.each(['pmem 0 rtt stop', 'disconnect 0'])('end after what they hold, at %s', async (command) => {
      const { run, failure } = await start();
      await run(`pmem 0 cmd until written; set values [pmem 0 rtt start -channel 2]; ${command}`);
      expect(await run('list [string length [read $values]] [eof $values]')).toBe('256 1');
      expect((await failure('puts $values x')).message).toContain('has been stopped');
      await run('close $values');
    });

    test('a lost target is an error, and no quiet end', async () => {
      const { run, failure } = await start();
      await run('set echo [pmem 0 rtt start -channel 1]; pmem 0 cmd run; mock 0 unplug');
      expect((await failure('read $echo')).message).toContain('was lost');
    });

    test('one that the firmware lacks, or that is open, is refused', async () => {
      const { run, failure, warnings } = await start();
      await run('pmem 0 cmd until written; set values [pmem 0 rtt start -channel 2]');
      expect((await failure('pmem 0 rtt start -channel 3')).message).toContain('no channel 3, but 3 up and 2 down');
      expect((await failure('pmem 0 rtt start -channel 2')).message).toContain('is open already');
      await run('puts $values x; close $values; close [pmem 0 rtt start -channel 2]');
      expect(warnings).toEqual([
        expect.stringContaining('no channel 2 for input'),
        expect.stringContaining('are dropped'),
      ]);
    });

    test('closing waits for the firmware to take what was written, and writing to a halted one has a limit', async () => {
      const { run, failure, warnings } = await start();
      await run(
        'set echo [pmem 0 rtt start -channel 1]; pmem 0 cmd run; puts -nonewline $echo [string repeat x 200]; close $echo',
      );
      expect(warnings).toEqual([]);
      await run('pmem 0 cmd halt; set echo [pmem 0 rtt start -channel 1]');
      expect((await failure('puts $echo [string repeat x 2000000]')).message).toContain('which is the limit');
    });

    test('a dump gives what had not been read', async () => {
      const { run } = await start();
      const core = join(folder, 'rtt.core');
      await run(`pmem 0 cmd until written; pmem 0 coredump {${core}}`);
      const saved = await boot(`dump:${core}`, { elf: elfFor('m0') });
      expect(await saved.run('pmem 0 rtt start; list [pmem 0 output] [pmem 0 output]')).toBe('{hello\n} {}');
      expect(await saved.run('binary encode hex [read [pmem 0 rtt start -channel 2]]')).toBe(EVERY_BYTE);
    });

    test('a recording plays them back', async () => {
      const recording = join(folder, 'rtt.rec');
      const script =
        'set c [pmem 0 rtt start -channel 1]; pmem 0 cmd run; puts $c [string repeat ab 50]; puts [gets $c]';
      for (const target of [['mock:m0', '--record', recording], [`replay:${recording}`]])
        expect(await pmemsh(['--elf', elfFor('m0'), '-c', script, '-t', ...target])).toMatchObject({
          status: 0,
          stdout: `${'ab'.repeat(50)}\n`,
        });
    });
  },
);
