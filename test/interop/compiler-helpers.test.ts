import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build } from '../support/firmware.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { connectWith } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { CHIPS, debugging, TOUR_PROGRAMS } from '../support/tour.js';

const scratch = scratchFolder();
const SOURCES = join(ROOT, 'test/firmware/helpers');
const FUNCTIONS = 'lmap frame [pmem 0 bt] {dict get $frame function}';
const HELPER = /veneer|Thunk|thunk|riscv_save|riscv_restore|OUTLINED/;

function buildCalls({ chip, compiler, flags }) {
  const { prefix, triple, code, data, flags: cpu, gccFlags = [] } = CHIPS[chip];
  const cwd = mkdtempSync(join(scratch, 'calls-'));
  const run = (program, args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
  const [program, ...own] = compiler === 'gcc' ? [`${prefix}gcc`, ...gccFlags] : ['clang', `--target=${triple}`];
  run(program, [...own, ...cpu, ...flags, '-g', '-fno-exceptions', '-fno-rtti', '-c', join(SOURCES, 'calls.cpp')]);
  run(compiler === 'clang' && chip !== 'rv32' ? 'ld.lld' : `${prefix}ld`, [
    ...(chip === 'rv32' ? ['-melf32lriscv'] : []),
    ...(flags.includes('-mno-relax') ? ['--no-relax'] : []),
    ...[`--defsym=CODE=${code}`, `--defsym=DATA=${data}`, '-T', join(SOURCES, 'calls.ld'), 'calls.o'],
    ...[run(`${prefix}gcc`, [...cpu, '-print-libgcc-file-name']), '-o', 'calls.elf'],
  ]);
  return join(cwd, 'calls.elf');
}

describeWith(TOUR_PROGRAMS, 'code that compilers and linkers add', () => {
  test.each([
    { chip: 'm0', compiler: 'gcc', flags: ['-O1'], has: /veneer/ },
    { chip: 'm0', compiler: 'clang', flags: ['-O1'], has: /Thunk/ },
    { chip: 'm4f', compiler: 'clang', flags: ['-Oz'], has: /OUTLINED/ },
    { chip: 'rv32', compiler: 'gcc', flags: ['-Os', '-msave-restore'], has: /riscv_restore/ },
    { chip: 'rv32', compiler: 'gcc', flags: ['-Os', '-msave-restore', '-mno-relax'], has: /riscv_save/ },
    { chip: 'rv32', compiler: 'clang', flags: ['-Oz', '-mllvm', '-enable-machine-outliner'], has: /OUTLINED/ },
  ])('is unwound and stepped through: $chip, $compiler $flags', async ({ has, ...options }) => {
    const { run } = await debugging(buildCalls(options), options.chip);
    const restart = () => run('pmem 0 cmd reset; pmem 0 cmd until calls.cpp:65');
    const walk = async (step) => {
      const stacks = [];
      await restart();
      while (!stacks.at(-1)?.includes('done') && stacks.length < 400) stacks.push(await run(`${step}; ${FUNCTIONS}`));
      return stacks;
    };

    const everyInstruction = await walk('pmem 0 cmd stp');
    expect(everyInstruction.join()).toMatch(has);
    for (const stack of everyInstruction) expect(stack).toMatch(/^(?:.* )?work reset$/);
    for (const stack of everyInstruction.filter((each) => /^leaf/.test(each)))
      expect(stack).toMatch(/ (first|second) /);

    const entered = (await walk('pmem 0 cmd line')).map((stack) => stack.split(' ')[0]);
    expect(entered.join()).not.toMatch(HELPER);
    expect([...new Set(entered)].filter((name) => name !== 'work')).toEqual(
      'first leaf second distant Both::right done'.split(' '),
    );

    await run('pmem 0 cmd reset; pmem 0 cmd until first');
    const callers = [];
    while (callers.at(-1) !== 'work' && callers.length < 20)
      callers.push(await run('pmem 0 cmd next; dict get [pmem 0 where] function'));
    expect([...new Set(callers)]).toEqual(['first', 'work']);
  });
});

describeWith(['arm-none-eabi-gcc'], 'overlays and discarded code', () => {
  function debugOverlays() {
    const flags = ['-O0', '-mcpu=cortex-m0', '-nostdlib', '-ffunction-sections', '-Wl,--gc-sections'];
    const { elf } = build(scratch, 'arm-none-eabi-', 'helpers/overlays.c', [
      ...flags,
      '-T',
      join(SOURCES, 'overlays.ld'),
    ]);
    return connectWith({ elf }, 'mock:m0');
  }

  test('names, lines and variables are those of the overlay that is in memory', async () => {
    const { run } = await debugOverlays();
    const frames = 'lmap frame [pmem 0 bt] {string cat [dict get $frame function]: [dict get $frame line]}';
    for (let round = 0; round < 2; round++) {
      await run('pmem 0 cmd until overlays.c:37; pmem 0 cmd line');
      expect(await run(`list [${frames}] [pmem 0 locals]`)).toBe('{small:9 reset:37} {given 1}');
      await run('pmem 0 cmd until overlays.c:39; pmem 0 cmd line; pmem 0 cmd next');
      expect(await run(`list [${frames}] [pmem 0 print other]`)).toBe('{large:17 reset:39} 2');
    }
    await run('pmem 0 cmd until overlays.c:37; pmem 0 cmd until small');
    expect(await run(frames)).toBe('small:9 reset:37');
  });

  test('a line of a discarded function is refused, and one between functions gets a warning', async () => {
    const { run, failure, warnings } = await debugOverlays();
    expect((await failure('pmem 0 bkpt add overlays.c:23')).message).toContain('the linker has discarded');
    await run('pmem 0 bkpt add overlays.c:27');
    expect(warnings).toEqual([]);
    await run('pmem 0 bkpt add overlays.c:32');
    expect(warnings).toEqual(['"overlays.c:32" has no code, so the start of "reset" is used']);
  });
});
