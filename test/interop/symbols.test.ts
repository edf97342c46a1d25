import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { buildTour, compileTour, debugging, gdbSays, TOUR, TOUR_PROGRAMS } from '../support/tour.js';

const folder = scratchFolder();
const FUNCTIONS = 'lmap frame [pmem 0 bt] {dict get $frame function}';

function stripped(elf, option, prefix = 'arm-none-eabi-') {
  execFileSync(`${prefix}strip`, [option, elf, '-o', `${elf}${option}`]);
  return `${elf}${option}`;
}

describeWith(TOUR_PROGRAMS, 'locations', () => {
  test.each([
    { chip: 'm0', compiler: 'gcc', level: '-O0' },
    { chip: 'm4f', compiler: 'gcc', level: '-O2' },
    { chip: 'rv32', compiler: 'gcc', level: '-O0' },
    { chip: 'm4f', compiler: 'clang', level: '-O0' },
    { chip: 'm0', compiler: 'clang', level: '-Os' },
  ])('are where GDB stops, for $chip by $compiler at $level', async (build) => {
    const elf = buildTour(folder, build);
    const locs = [
      'main',
      'factorial',
      'width',
      'work.c:reset_state',
      'work.c:15',
      'work.c:20',
      'tour.h:58',
      'main.c:48',
    ];
    const list =
      'python for b in gdb.breakpoints(): print("AT", *sorted(hex(l.address) for l in b.locations if l.address > 0x1000))';
    const output = await gdbSays(elf, build.chip, [...locs.map((loc) => `break ${loc}`), list]);
    const { run, core } = await debugging(elf, build.chip);
    for (const loc of locs) await run(`pmem 0 bkpt add ${loc}`);
    const ours = core.breakpoints.all.map(({ sites }) =>
      sites.map(({ address }) => `0x${address.toString(16)}`).join(' '),
    );
    expect(ours).toEqual([...output.matchAll(/^AT (.*)/gm)].map(([, addresses]) => addresses));
  });

  test('stop in every inlined copy, and are not misled by discarded code at address 0', async () => {
    const { run, failure } = await debugging(compileTour(folder, { level: '-O2' })(0));
    await run(
      'set callers {}; pmem 0 bkpt 0 clamp -do {lappend callers [dict get [lindex [pmem 0 bt] 1] function]; pmem 0 cmd run}',
    );
    expect(await run('pmem 0 cmd until finished; set callers')).toBe('smooth main smooth main');
    expect(await run('dict get [lindex [pmem 0 bkpt] 0] hits')).toBe('4');
    expect((await failure('pmem 0 bkpt 1 never_called')).message).toContain('no symbol "never_called"');
  });

  test('take offsets and files, and say what is wrong with a name', async () => {
    const { run, failure, core } = await debugging(buildTour(folder));
    const main = BigInt(await run('pmem 0 sym main'));
    await run('pmem 0 bkpt 0 main+0; pmem 0 bkpt 1 main+0x10; pmem 0 bkpt 2 main-2');
    expect(core.breakpoints.all.map(({ sites }) => sites[0].address)).toEqual([main, main + 16n, main - 2n]);
    expect(await run(`pmem 0 where ${main + 3n}`)).toBe(`function main offset 2 file ${TOUR}/main.c line 40`);
    expect(await run('pmem 0 where 0x30000000')).toBe('function {} offset {} file {} line {}');
    expect(await run('list [pmem 0 rd main.c:state] [pmem 0 rd tour/work.c:state]')).toBe('0x00000001 0x00000002');
    const refusals = {
      mian: 'no symbol "mian"; did you mean "main"?',
      state: '"state" is ambiguous; give one of main.c:state (0x',
      'wrok.c:3': 'no source file "wrok.c" in the firmware; did you mean "work.c"?',
      'work.c:999': 'has no code at line 999 or after it',
    };
    for (const [loc, message] of Object.entries(refusals))
      expect(await failure(`pmem 0 bkpt 3 ${loc}`)).toEqual({
        kind: 'USAGE',
        message: expect.stringContaining(message),
      });
  });

  test('list sources that have moved, in any encoding', async () => {
    const project = join(folder, 'moved');
    mkdirSync(join(project, 'build'), { recursive: true });
    const elf = join(project, 'build/tour.elf');
    copyFileSync(buildTour(folder, { flags: [`-fdebug-prefix-map=${TOUR}=C:\\Users\\build\\tour`] }), elf);
    const { run, failure, stdout } = await debugging(elf);
    await run('pmem 0 bkpt 0 work.c:19; pmem 0 cmd until factorial');
    expect(await failure('pmem 0 src')).toMatchObject({
      kind: 'FILE',
      message: expect.stringContaining('C:/Users/build/tour/work.c'),
    });
    const source = readFileSync(join(TOUR, 'work.c'), 'utf8')
      .replace('n < 2)', 'n < 2) // é\x1b')
      .replaceAll('\n', '\r\n');
    for (const bytes of [
      Buffer.from(source),
      Buffer.from(source, 'latin1'),
      Buffer.from(`\ufeff${source}`, 'utf16le'),
    ]) {
      writeFileSync(join(project, 'work.c'), bytes);
      expect(await run('dict get [lindex [pmem 0 src] 5] text')).toBe('    if (n < 2) // é\x1b');
    }
    await run('show pmem 0 src');
    expect(stdout()).toContain(' > 17      if (n < 2) // é\\x1b\n   18          return state - 1;\n*  19 ');
  });
});

describeWith(TOUR_PROGRAMS, 'a backtrace', () => {
  test.each([
    { chip: 'm0', level: '-Os' },
    { chip: 'm4f', level: '-O0' },
    { chip: 'm4f', level: '-O2', compiler: 'clang' },
    { chip: 'rv32', level: '-O2', prefix: 'riscv64-unknown-elf-' },
  ])('needs only symbols, at every instruction for $chip at $level', async (build) => {
    const elf = buildTour(folder, build);
    const { run, core, warnings } = await debugging(elf, build.chip);
    const full = core.firmware;
    await run(`pmem 0 cmd until main; pmem 0 elf ${stripped(elf, '-g', build.prefix)}`);
    expect(warnings).toEqual([expect.stringContaining('has no debug information')]);
    const bare = core.firmware;
    const returns = (firmware) => {
      core.firmware = firmware;
      return run('pmem 0 rstack');
    };
    while (!(await run('pmem 0 where')).includes('finished')) {
      expect(await returns(bare), await run('pmem 0 pc')).toBe(await returns(full));
      await run('pmem 0 cmd stp');
    }
  });

  test('ends with the reason when the stack is broken', async () => {
    const { run, stdout } = await debugging(buildTour(folder, { chip: 'm4f' }), 'm4f');
    await run('pmem 0 cmd until work.c:reset_state; set frame [pmem 0 reg r7]');
    const lastLine = async (script) => {
      await run(`${script}; show pmem 0 bt`);
      return stdout().trim().split('\n').at(-1);
    };
    expect(await lastLine('pmem 0 reg r7 0x70000000')).toMatch(
      /^no further: the stack leaves memory: cannot read 4 bytes at 0x7/,
    );
    expect(await lastLine('pmem 0 reg r7 $frame; pmem 0 wr $frame 0x20000100')).toContain('so the stack is corrupt');
    expect(await lastLine('pmem 0 pc 0x30000000; pmem 0 reg lr 0x30000001')).toBe(
      'no further: the stack loops at 0x30000000',
    );
    expect(await lastLine('pmem 0 reg lr 0x30000011')).toBe(
      'no further: there is no call-frame information for 0x30000010',
    );
  });

  test('finds the caller of a null pointer from the fault handler', async () => {
    const { run } = await debugging(buildTour(folder, { chip: 'm4f' }), 'm4f');
    await run('pmem 0 cmd until main; pmem 0 assign cfg.filter 0; pmem 0 wr 12 [expr {[pmem 0 sym serve] | 1}]');
    expect(await run(`pmem 0 cmd until serve; ${FUNCTIONS}`)).toBe('serve vectors main reset');
  });
});

describeWith(TOUR_PROGRAMS, 'an unsuitable ELF file', () => {
  test('is told of, and gives what it can', async () => {
    const elf = buildTour(folder);
    const { run, failure, warnings } = await debugging(elf);
    await run(`pmem 0 elf ${buildTour(folder, { chip: 'rv32' })}; pmem 0 elf ${stripped(elf, '-s')}`);
    expect(warnings).toEqual([
      expect.stringContaining('is for RISC-V, and the core is Arm'),
      expect.stringContaining('is stripped'),
    ]);
    expect((await failure('pmem 0 sym main')).message).toContain('the ELF file is stripped');
    await run(`pmem 0 elf ${stripped(elf, '-g')}`);
    expect(await run('pmem 0 where main+2')).toBe('function main offset 2 file {} line {}');
    for (const command of ['print cfg', 'src main', 'bkpt 0 main.c:3', 'cmd next'])
      expect((await failure(`pmem 0 ${command}`)).message).toContain('has no debug information');
    expect(await failure(`pmem 0 elf ${TOUR}/main.c`)).toMatchObject({ kind: 'FILE' });
    expect(await run('dict get [pmem 0 where main] function')).toBe('main');
  });

  test('on the command line is wrong usage', async () => {
    const cut = join(folder, 'cut.elf');
    writeFileSync(cut, readFileSync(buildTour(folder)).subarray(0, 5000));
    const { status, stderr } = await pmemsh(['-t', 'mock', '--elf', cut, '-c', 'pmem 0 pc']);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^".*cut.elf" is truncated or corrupt: segment 0 ends at 0x/),
    ]);
  });
});
