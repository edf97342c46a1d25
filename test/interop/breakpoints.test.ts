import { beforeAll, expect, test } from 'vitest';
import { buildCalls, running } from '../support/calls.js';
import { scratchFolder } from '../support/folders.js';
import { connectWith, SENSOR } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { atTerminal } from '../support/terminal.js';

const GO = 'pmem 0 cmd run; pmem 0 wait';
const first = (table, key) => `dict get [lindex [pmem 0 ${table}] 0] ${key}`;
const seen = 'dict filter [pmem 0 why] key name old new';

describeWith(['arm-none-eabi-gcc', 'riscv64-unknown-elf-gcc', 'qemu-system-riscv32', 'tmux'], 'breakpoints', () => {
  const folder = scratchFolder();
  const elves = {};
  beforeAll(() => {
    elves['mock:m0'] = buildCalls(folder, 'driver.c');
    elves.rv32 = buildCalls(folder, 'driver.c', { abi: 'rv32' });
  });
  const started = async (target = 'mock:m0') => {
    const tcl = await running(elves[target], target);
    await tcl.run('pmem 0 cmd until main; pmem 0 bkpt 9 finished');
    return tcl;
  };

  test('-when is C, in the frame of the hit', async () => {
    const { run, failure } = await started();
    await run(
      `pmem 0 bkpt 0 measure -when {channel % 2 == 0 && settings.name == "probe"} -if {[incr asked] > 1}; ${GO}`,
    );
    expect(await run(`list [pmem 0 print channel] $asked [${first('bkpt', 'hits')}]`)).toBe('4 2 1');
    expect((await failure('pmem 0 bkpt 0 bus_read -when {channel > 1}')).message).toContain('no variable "channel"');
    expect((await failure('pmem 0 bkpt 0 -when {1 +}')).kind).toBe('USAGE');
    expect((await failure('pmem 0 bkpt 0 -when bus_read(1)')).message).toContain('would run code');
    expect(await run(`pmem 0 bkpt 0 -when {}; ${GO}; list [pmem 0 print channel] [${first('bkpt', 'hits')}]`)).toBe(
      '5 2',
    );
    expect((await failure(`pmem 0 bkpt 0 -when {1 / (channel - 6)}; ${GO}`)).message).toContain(
      'the condition of breakpoint 0 failed',
    );
    expect(await run('pmem 0 print channel')).toBe('6');
  });

  test.each([
    ['3', '3'],
    ['>4', '5 6'],
    ['<=2', '1 2'],
    ['%3', '3 6'],
  ])('-hits %s acts on hits %s, and counts them all', async (hits, channels) => {
    const { run } = await started();
    await run(`pmem 0 bkpt 0 measure -hits ${hits} -do {lappend seen [pmem 0 print channel]; pmem 0 cmd run}; ${GO}`);
    expect(await run(`list {*}$seen [${first('bkpt', 'hits')}]`)).toBe(`${channels} 6`);
  });

  test('-log prints and goes on', async () => {
    const { run, failure, stdout } = await started();
    await run(
      'pmem 0 bkpt 0 measure -when {channel > 4} -log {{{{channel}}} {/x channel * 16} {settings.pins} $x [y] {*(int *)0x70000000}}',
    );
    await run('pmem 0 bkpt 1 add_to -once -log plain; pmem 0 watch 0 last -hits 6 -log {last is {last}}');
    expect(await run(`dict get [${GO}] slot`)).toBe('9');
    expect(stdout().replace(/<.*>/g, '<>')).toBe(
      '{5} 0x50 {1, 2, 3} $x [y] <>\n{6} 0x60 {1, 2, 3} $x [y] <>\nlast is 114\nplain\n',
    );
    expect((await failure('pmem 0 bkpt 0 -log "a {b"')).message).toContain('has a lone "{" at character 3');
    expect((await failure('pmem 0 bkpt 0 -log {{nothing}}')).message).toContain('no variable "nothing"');
    expect((await failure('pmem 0 bkpt 0 -hits %0')).message).toContain('bad hit count');
  });

  test.each([
    ['bkpt', 'measure'],
    ['watch', 'last'],
  ])('a disabled %s is out of the target, and keeps its slot over a load', async (table, place) => {
    const { run, failure, session } = await started();
    const inserted = () => session.cores.get(0).target.sites.all.length;
    await run(`pmem 0 ${table} 0 ${place}; ${GO}; pmem 0 ${table} 0 -disable`);
    expect([inserted(), await run(first(table, 'enabled'))]).toEqual([1, '0']);
    expect(await run(`dict get [${GO}] slot`)).toBe('9');
    await run(`pmem 0 load {${elves['mock:m0']}}; pmem 0 ${table} 1 ${place} -disable; pmem 0 cmd until main`);
    expect(inserted()).toBe(1);
    expect(await run(`pmem 0 ${table} 0 -enable; list [dict get [${GO}] slot] [${first(table, 'hits')}]`)).toBe('0 2');
    expect((await failure(`pmem 0 ${table} 5 -enable`)).message).toContain('in slot 5');
    expect((await failure(`pmem 0 ${table} 0 -enable -disable`)).kind).toBe('USAGE');
  });

  test.each(['mock:m0', 'rv32'])('a watchpoint gives the old and the new value, on %s', async (target) => {
    const { run } = await started(target);
    expect(await run(`pmem 0 watch 0 last; ${GO}; ${seen}`)).toBe('name last old 0 new 104');
    expect(await run(`pmem 0 assign last -7; ${GO}; ${seen}`)).toBe('name last old -7 new 106');
    expect(await run(`pmem 0 watch 0 [pmem 0 sym last] -when {last > 108}; ${GO}; ${seen}`)).toBe(
      'name last old 108 new 110',
    );
    expect(await run(`pmem 0 watch 0 last -size 1; pmem 0 cmd stp 500; ${seen}`)).toBe('name last old 110 new 112');
    expect(await run(`pmem 0 watch 0 settings.gain -on read; ${GO}; ${seen}`)).toBe('name settings.gain old 2 new 2');
    expect(await run(`pmem 0 watch 0 settings.pins; ${GO}; ${seen}`)).toBe(
      'name settings.pins old {1 2 3} new {1 9 3}',
    );
  });

  test('a watchpoint does not read a peripheral', async () => {
    const { run } = await connectWith(SENSOR, 'mock:m0');
    await run('mock 0 on-read 0x4000c004 {incr ::reads}; set reads 0; pmem 0 cmd until sensor_read');
    await run(`pmem 0 watch 0 0x4000c004 -size 2 -on read; ${GO}`);
    expect(await run(`list $reads [dict get [pmem 0 why] reason] [${seen}]`)).toBe('1 watchpoint {}');
  });

  test('going backwards, old is still the value before the write', async () => {
    const { run } = await started();
    expect(await run(`${GO}; pmem 0 watch 0 last; pmem 0 cmd runback; pmem 0 wait; ${seen}`)).toBe(
      'name last old 112 new 114',
    );
  });

  test('a step goes past a watchpoint that only prints', async () => {
    const { run, stdout } = await started();
    await run('pmem 0 cmd until bus_read; pmem 0 watch 0 readings -log {read {readings}}; pmem 0 cmd next');
    expect([await run('dict get [pmem 0 why] reason'), stdout()]).toEqual(['step', 'read 1\n']);
  });

  test.each(['mock:m0', 'rv32'])('a watchpoint on a local ends with its own call, on %s', async (target) => {
    const { run, warnings } = await started(target);
    // The second of three calls. A global has the same name.
    await run(`pmem 0 bkpt 0 add_to -hits 2; ${GO}; pmem 0 bkpt 0 off; pmem 0 up`);
    await run(`pmem 0 watch 0 sum -when {depth == 1} -do {lappend seen [${seen}]; pmem 0 cmd run}`);
    expect(await run(`dict get [${GO}] slot`)).toBe('9');
    expect(await run('list $seen [pmem 0 watch]')).toBe('{{name sum old 1 new 3} {name sum old 3 new 6}} {}');
    expect(warnings).toEqual(['watchpoint 0 is removed, as the frame of sum has ended']);
  });

  test.each(['cmd return 0', 'cmd reset', 'cmd stp 1000'])('it also ends with %s', async (command) => {
    const { run, session } = await started();
    await run('pmem 0 cmd until unrelated; pmem 0 watch 0 seed');
    await run(`pmem 0 ${command}`);
    expect([await run('pmem 0 watch'), session.cores.get(0).target.sites.all.length]).toEqual(['', 1]);
  });

  test('the console shows results, changes and displays at each stop', async () => {
    const terminal = await atTerminal(['-t', 'mock:m0', '--elf', elves['mock:m0']]);
    terminal.enter('until measure');
    terminal.enter('display channel; display readings -hex');
    await terminal.sees('readings = 0x0');
    terminal.enter('until bus_read');
    await terminal.sees(/readings\+\+;\nreadings = 0x0\npmemsh/);
    terminal.enter('frame 2; fin');
    await terminal.sees(/returned 104\nchannel = 1\nreadings = 0x1\npmemsh/);
    terminal.enter('display channel -clear; watch add settings; run; wait');
    await terminal.sees(/watchpoint 0 on settings\n.*\nsettings\.pins\[1\]: 2 -> 9\nreadings = 0x6\n/);
  });
});
