import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { BOARDS, boot, buildBare } from '../support/bare.js';
import { build } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';

const SCENARIOS = ['greet', 'echo', 'file', 'command', 'fail', 'chatter'];
const EACCES = 13;
const PROGRAMS = ['qemu-system-arm', 'arm-none-eabi-gcc', 'qemu-system-riscv32', 'riscv64-unknown-elf-gcc'] as const;

/** Knowing the ELF file, the debugger serves the breakpoints itself. Else QEMU does, and sends `F` packets. */
const WAYS = {
  'breakpoints on Arm': { board: 'm3', spec: async () => BOARDS.m3.spec, hasElf: true },
  'breakpoints on RV32': { board: 'rv32', spec: async () => BOARDS.rv32.spec, hasElf: true },
  'breakpoints, in a QEMU without semihosting': { board: 'm3', spec: (elf) => ownQemu(elf, []), hasElf: true },
  'breakpoints on the mock': { board: 'm0', spec: async () => 'mock:m0', hasElf: true },
  'F packets': { board: 'm3', spec: (elf) => ownQemu(elf, ['-semihosting-config', 'enable=on,target=gdb']) },
};

async function ownQemu(elf, options) {
  return (await qemuOnTcp('qemu-system-arm', ['-M', 'mps2-an385', '-kernel', elf, ...options])).spec;
}

describeWith([...PROGRAMS], 'semihosting', () => {
  const folder = scratchFolder();

  async function start({ board, spec, hasElf = false }, scenario, { files = '', path = '' } = {}) {
    const { elf, symbols } = buildBare(folder, board, 'host-calls.c');
    const tcl = await boot(`${await spec(elf)}${files && `,files=${files}`}`, hasElf ? { elf } : {});
    await tcl.run(`pmem 0 wr ${symbols.scenario} ${SCENARIOS.indexOf(scenario)}; pmem 0 put ${symbols.path} {${path}}`);
    const results = async () =>
      (await tcl.run(`pmem 0 cmd until ${symbols.done}; pmem 0 rd ${symbols.results} 5`))
        .split(' ')
        .map((word) => word | 0);
    return { ...tcl, symbols, results };
  }

  describe.each(Object.entries(WAYS))('by %s', (_, way) => {
    test('prints, and exits with a code', async () => {
      const { run } = await start(way, 'greet');
      expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe('reason exit code 42');
      expect(await run('after 50; list [pmem 0 stat] [pmem 0 output]')).toBe('EXITED {hello, world\n}');
    });

    test('an exit for an error has code 1', async () => {
      const { run } = await start(way, 'fail');
      expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe('reason exit code 1');
    });

    test('a read waits for send, and can be halted meanwhile', async () => {
      const { run, failure, session } = await start(way, 'echo');
      const { execution } = session.core('0').target.backend;
      const runToRead = async () => {
        await run('pmem 0 cmd run');
        await vi.waitUntil(() => execution.isRunning && !execution.isRunningFreely, 30_000);
      };
      await runToRead();
      expect((await failure('pmem 0 wait -timeout 20')).kind).toBe('TIMEOUT');
      expect(await run('pmem 0 cmd halt; dict get [pmem 0 why] reason')).toBe('halt');
      await runToRead();
      await run('pmem 0 send "é$#\\ntwo\\n"');
      expect(await run('lindex [pmem 0 expect {.*two\\n}] 0')).toBe('>é$#\n>two\n');
      expect(await run('pmem 0 stat')).toBe('RUNNING');
    });

    test('firmware that never stops printing can be halted', async () => {
      const { run } = await start(way, 'chatter');
      for (let round = 0; round < 5; round++)
        expect(await run('pmem 0 cmd run; pmem 0 expect ...; pmem 0 cmd halt; dict get [pmem 0 why] reason')).toBe(
          'halt',
        );
    });

    test('uses files in the named folder', async () => {
      const files = mkdtempSync(join(folder, 'files'));
      writeFileSync(join(files, 'doomed'), '');
      const { run, results, symbols } = await start(way, 'file', { files, path: 'log' });
      // QEMU 7.2 fails its own call for a file's length, with GDB too.
      expect(await results()).toEqual([0, 4, way.hasElf ? 10 : expect.any(Number), 0, 0]);
      expect(await run(`pmem 0 dump ${symbols.buffer} 4`)).toBe('6789');
      expect(readdirSync(files)).toEqual(['renamed']);
      expect(readFileSync(join(files, 'renamed'), 'utf8')).toBe('0123456789');
    });

    test('without a folder it has no files', async () => {
      const { results, warnings } = await start(way, 'file', { path: join(folder, 'refused') });
      expect((await results())[0]).toBe(EACCES);
      expect(warnings).toEqual([expect.stringContaining('files=DIR')]);
      expect(existsSync(join(folder, 'refused'))).toBe(false);
    });

    test('never runs a command', async () => {
      const { results, warnings } = await start(way, 'command', { files: folder, path: `mkdir ${folder}/ran` });
      expect((await results())[0]).toBe(-1);
      expect(warnings).toEqual([expect.stringContaining('run a command')]);
      expect(existsSync(join(folder, 'ran'))).toBe(false);
    });
  });

  const served = WAYS['breakpoints on Arm'];

  test('takes words of 64 bits on RV64', async () => {
    const { run } = await start({ ...WAYS['breakpoints on RV32'], board: 'rv64' }, 'greet');
    expect(await run('pmem 0 cmd run; list [pmem 0 wait] [pmem 0 output]')).toBe(
      '{reason exit code 42} {hello, world\n}',
    );
  });

  test('runs again after a reset', async () => {
    const { run } = await start(served, 'greet');
    const once = 'pmem 0 cmd run; pmem 0 wait; pmem 0 cmd reset';
    expect(await run(`${once}; ${once}; pmem 0 output`)).toBe('hello, world\nhello, world\n');
  });

  test.each(['on Arm', 'on the mock'])(
    'a breakpoint at a call stops before it, and a step makes it once, %s',
    async (where) => {
      const { run, symbols } = await start(WAYS[`breakpoints ${where}`], 'greet');
      expect(await run('pmem 0 bkpt 0 call_site; pmem 0 cmd run; pmem 0 wait; pmem 0 output')).toBe('');
      expect(await run(`pmem 0 cmd stp; list [pmem 0 output] [expr {[pmem 0 pc] - ${symbols.call_site}}]`)).toBe(
        '{hello, } 2',
      );
      expect(await run('pmem 0 cmd run; pmem 0 wait; pmem 0 cmd run; pmem 0 wait; pmem 0 output')).toBe('w');
      expect(await run('pmem 0 bkpt clear; pmem 0 cmd stp 1000; list [pmem 0 stat] [pmem 0 output]')).toBe(
        'EXITED {orld\n}',
      );
    },
  );

  test('a QEMU that has ended with its firmware is started again by a reset', async () => {
    const { run, session } = await start(served, 'greet');
    session.core('0').firmware = undefined;
    const once = 'pmem 0 cmd run; pmem 0 wait; pmem 0 cmd reset';
    expect(await run(`${once}; ${once}; list [pmem 0 stat] [pmem 0 output]`)).toBe(
      'IDLE {hello, world\nhello, world\n}',
    );
  });

  test('steps pass through a call that comes as an F packet', async () => {
    const { run, symbols } = await start(WAYS['F packets'], 'greet');
    expect(
      await run(`pmem 0 cmd until ${symbols.call_site}; pmem 0 cmd stp 2; list [pmem 0 stat] [pmem 0 output]`),
    ).toBe('DEBUG {hello, }');
  });

  test.each(['openocd', 'blackmagic', 'mri', 'zephyr'])('input and output go through the %s stub', async (stub) => {
    const { run } = await start({ board: 'm0', spec: async () => `mock:m0,stub=${stub}`, hasElf: true }, 'echo');
    expect(
      await run(
        'pmem 0 send "early\\n"; pmem 0 cmd run; pmem 0 expect >early; pmem 0 send "late\\n"; pmem 0 expect >late',
      ),
    ).toBe('>late');
  });

  test('send is refused where nothing could read it', async () => {
    const { failure } = await boot('mock,stub=mri', {});
    expect(await failure('pmem 0 send x')).toEqual({
      kind: 'UNSUPPORTED',
      message: expect.stringContaining('carries no console input'),
    });
  });

  test('a link out of the folder is not followed', async () => {
    const files = mkdtempSync(join(folder, 'files'));
    mkdirSync(join(folder, 'outside'));
    symlinkSync('../outside', join(files, 'link'));
    const { results } = await start(served, 'file', { files, path: 'link/new' });
    expect((await results())[0]).toBe(EACCES);
    expect(readdirSync(join(folder, 'outside'))).toEqual([]);
  });

  describeWith(['/usr/lib/arm-none-eabi/newlib'], "newlib's rdimon", () => {
    test.each(['breakpoints on Arm', 'F packets'])('by %s', async (name) => {
      const link = '-Wl,--section-start=.vectors=0,--defsym=__stack=0x20010000';
      const { elf } = build(folder, 'arm-none-eabi-', 'newlib.c', [...BOARDS.m3.flags, '--specs=rdimon.specs', link]);
      const files = mkdtempSync(join(folder, 'files'));
      writeFileSync(join(files, 'sum.txt'), '99\n');
      const { run } = await boot(`${await WAYS[name].spec(elf)},files=${files}`, WAYS[name].hasElf ? { elf } : {});
      await run('pmem 0 cmd run; pmem 0 expect {numbers\\?\\n}; pmem 0 send "20 3\\n"');
      expect(await run('list [pmem 0 wait] [pmem 0 output]')).toBe('{reason exit code 7} {the file begins with 99\n}');
      expect(readFileSync(join(files, 'sum.txt'), 'utf8')).toBe('99\n23\n');
    });
  });
});
