import { cpSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { GDB_COMMANDS, spellingsOf } from '../../src/shell/console/gdb/commands.js';
import { pmemsh, startPmemsh } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/folders.js';

const folder = scratchFolder();
const ELF = join(ROOT, 'examples/sensor/sensor.elf');
const SENSOR = ['-t', 'mock:m0', '--timeout', '50000', '--elf', ELF];

/** Pipes the lines to one console, and checks what each prints on standard output. Returns standard error. */
async function expectSession(rows, args = SENSOR) {
  const input = rows.map(([line]) => `${line}\n`).join('');
  const { stdout, stderr } = await pmemsh(args, { input });
  const source = (wanted) => wanted.source ?? wanted.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  let rest = stdout;
  for (const [line, wanted] of rows.filter((row) => row.length > 1)) {
    const pattern = new RegExp(`^(?:${source(wanted)})\n`);
    expect(rest, `${line}\n${stderr}`).toMatch(pattern);
    rest = rest.replace(pattern, '');
  }
  expect(rest).toBe('');
  return stderr;
}

const stop = (place, more = '') => new RegExp(`core 0 stopped at 0x\\w+ in \\w+ at ${place}${more}\n.*`);
const changed = (change) => new RegExp(`core 0 stopped .*: watchpoint .*\n.*\n${change}`);

describe("GDB's words", () => {
  test('set breakpoints, run and step, and an empty line repeats only a step', async () => {
    const errors = await expectSession([
      ['tb main', /temporary breakpoint 1 at 0x\w+ in main at main.c:16/],
      ["break filter_add if next == 3 && samples[0] != '\"'", /breakpoint 2 at 0x\w+ in filter_add at filter.c:9/],
      ['r', stop('main.c:16', ': breakpoint 1')],
      [''],
      ['n', stop('main.c:17')],
      ['', stop('main.c:18')],
      ['s', stop('alarm.c:10')],
      ['info args', 'limit = 60'],
      [''],
      ['b +2', /breakpoint 3 .* alarm.c:12/],
      ['b 11', /breakpoint 4 .* alarm.c:11/],
      ['disable 3-4'],
      ['enable 3'],
      ['continue', stop('alarm.c:12', ': breakpoint 3')],
      ['clear', 'deleted breakpoint 3'],
      ['finish', stop('main.c:19')],
      ['c; p next', /core 0 .*: breakpoint 2\n.*\n3/],
      ['cond 2'],
      ['c 2; p next', /core 0 .*: breakpoint 2\n.*\n5/],
      ['ignore 2 1'],
      ['c; p next', /core 0 .*: breakpoint 2\n.*\n7/],
      ['bt 2', /#0 .* filter_add .*\n#1 .* SysTick_Handler .*\n-- exception --/],
      ['f 2', /#2 .* main at main.c:\d+\n.*/],
      ['info locals', 'first = 0'],
      ['d'],
      ['i b', 'no breakpoints or watchpoints'],
      ['advance filter.c:18', stop('filter.c:18')],
      ['u', stop('filter.c:17')],
      ['until', stop('filter.c:19')],
      ['fini', /core 0 .* main at main.c:24\n.*\nreturned 25/],
      ['start', stop('main.c:16')],
      ['ni', stop('main.c:17')],
      ['next 2', /core 0 .*main.c:18\n.*\ncore 0 .*main.c:19\n.*/],
    ]);
    expect(errors).toBe('');
  });

  test('watch for a change, forwards and backwards', async () => {
    const errors = await expectSession([
      ['watch alarm_limit', 'watchpoint 1 on alarm_limit'],
      // The start-up code first writes 0 over the 0.
      ['c', changed('alarm_limit: 0 -> 60')],
      ['watch samples[2] if next == 2', 'watchpoint 2 on samples[2]'],
      ['c', changed('samples\\[2\\]: 0 -> 25')],
      ['delete 2'],
      ['reverse-continue', changed('alarm_limit: 0 -> 60')],
      ['p alarm_limit', '0'],
      ['watch next > 3'],
      ['delete 7'],
    ]);
    expect(errors).toMatch(/^core 0: "next > 3" is not in memory.*\nno breakpoint or watchpoint 7; .*\n$/);
  });

  test('take the rest of the line as C', async () => {
    const errors = await expectSession([
      ['until filter_add'],
      ['set var samples = {1, 2, -3, 4, 5, 6, 7, 65}'],
      ['p samples[next + 1] * 2', '4'],
      // In Tcl, the brackets would run "next".
      ['print samples[next]', '1'],
      ['print $pc == $r15', '1'],
      ["p '[' + ';' + '{'", `${0x5b + 0x3b + 0x7b}`],
      ['p {sample + 1}', '26'],
      ['print -sample', '-25'],
      ['p/x samples[0]@3', '{0x1, 0x2, 0xfffffffd}'],
      ['print /t samples[5]', '110'],
      ['p/u samples[2]', '4294967293'],
      ['p/d (uint8_t)200', '-56'],
      ['p/c samples[7]', "65 'A'"],
      ['p/o 8', '010'],
      ['p/z 8', '0x00000008'],
      ['p samples[3] <<= 2', '16'],
      ['p samples[3]++', '16'],
      ['set var samples[3] -= samples[0] == 1'],
      ['set *(int *)&samples[4] = 9'],
      ['x/3dw &samples[2]', /0x\w+ <samples\+8>: {2}-3 {2}16 {2}9/],
      ['', /0x\w+ <samples\+20>: {2}6 {2}7 {2}65/],
      ['x/2xh samples + 2', /0x\w+ <samples\+8>: {2}0xfffd {2}0xffff/],
      ['x/s &samples[7]', /0x\w+ <samples\+28>: {2}"A"/],
      ['x/i $pc', /filter_add\+0x8:\n > 0x\w+ .* ldr .*/],
      ['set var *(char (*)[8])0x20001000 = "a;b\\t"'],
      ['x/s 0x20001000', /0x20001000.*: {2}"a;b\\t"/],
      ['set $r0 = 0x10'],
      ['info registers r0', 'r0  0x10  16'],
      ['p alarm_check(-5)', '0'],
      ['call alarm_check(alarm_limit + 1)', '1'],
      ['whatis &samples[1]', 'int32_t *'],
      ['ptype unsigned short', 'unsigned short, size 2'],
      ['display/x samples[7] + 1', 'samples[7] + 1 = 0x42'],
      ['si', /core 0 .*\n.*\nsamples\[7\] \+ 1 = 0x42/],
      ['undisplay 1'],
      ['info display', 'no displays'],
      ['print next = 5'],
      ['p samples['],
      ['p/q next = 5'],
      ['p next', '0'],
    ]);
    expect(errors).toMatch(/^.*would change the target.*\n.*bad expression.*\nbad format "\/q".*\n$/);
  });

  test('list source a page at a time, load, and connect', async () => {
    const lines = (first, last) => new RegExp(`[ >]+${first}\\b.*\n(?:.*\n){${last - first - 1}}[ >]+${last}\\b.*`);
    const errors = await expectSession([
      ['l main.c:1,3', lines(1, 3)],
      ['', lines(4, 13)],
      ['list', lines(14, 23)],
      ['l -', lines(4, 13)],
      ['l 20', lines(15, 25)],
      ['disas alarm_start,+4', /alarm_start:\n.*\n.*/],
      [`load {${ELF}}`, /loaded \d+ bytes.*/],
      ['load', /loaded \d+ bytes.*/],
      ['compare-sections', 'matched'],
      ['target remote mock:m0', 'connected as core 1'],
      ['thread', 'core 1'],
      ['detach'],
      ['info threads', /core +state +target\n0 .*/],
      ['q'],
      ['puts unreached'],
    ]);
    expect(errors).toBe('');
  });

  test("an RTOS's tasks are threads", async () => {
    const rows = [
      ['until heartbeat'],
      ['info threads', / {2,}id +name .*(?:\n\d [ *] 0x\w+ .*)+\ndeadlock: .*/],
      ['thread 2', / +id .*\n\* 0x\w+ +logger .*\ndeadlock: .*/],
      ['bt -1', /#4 .* logger at .*/],
      ['thread apply all bt', /thread 1, \w+:\n#0 [\s\S]*\n\nthread 2, \w+:\n#0 [\s\S]*/],
    ];
    expect(await expectSession(rows, ['-t', 'mock:m0', '--elf', join(ROOT, 'examples/tasks/tasks.elf')])).toBe('');
  });

  test('work without symbols', async () => {
    const rows = [
      ['b *0xbff', 'breakpoint 1 at 0xbff'],
      ['c', 'core 0 stopped at 0xbff: breakpoint 1'],
      ['si', 'core 0 stopped at 0xc00'],
      ['watch *(short *)0x102', 'watchpoint 2 on *(short *)0x102'],
      ['dict get [lindex [watch] 0] size', '2'],
      ['list'],
    ];
    expect(await expectSession(rows, ['-t', 'mock'])).toBe('');
  });

  test('a run that does not stop is halted at the deadline', async () => {
    const rows = [
      ['c', /core 0 halted at .*/],
      ['stat', 'DEBUG'],
    ];
    expect(await expectSession(rows, ['-t', 'mock', '--timeout', '200'])).toMatch(/^no stop within 200 ms/);
  });

  test("yield to Tcl, to the user's procs and to the shorthand", async () => {
    mkdirSync(join(folder, 'lib'));
    writeFileSync(
      join(folder, 'lib/tclIndex'),
      '# Tcl autoload index file, version 2.0\nset auto_index(x) {proc x args {return loaded}}\n',
    );
    const errors = await expectSession([
      ['until filter_add'],
      ['set name sample; set i 1', '1'],
      ['print $name', '25'],
      ['print "samples\\[$i\\] + 2"', '2'],
      ['print [string cat sam ple] -h', '0x19'],
      ['print {\nsample\n}', '25'],
      ['watch 0 next'],
      ['watch c'],
      ['stp'],
      [''],
      ['next'],
      ['where', 'filter_add at filter.c:10'],
      ['list a b', 'a b'],
      ['list main', 'main'],
      ['set var next=2', 'next=2'],
      ['set $name x=1', 'x=1'],
      ['set var next=[expr 1 + 1]', 'next=2'],
      ['set var {a = 1; b}', 'a = 1; b'],
      ['info frame', '1'],
      ['info t', '8.6'],
      ['file tail a/b.elf', 'b.elf'],
      ['j {a b} -', 'a-b'],
      [`lappend auto_path {${join(folder, 'lib')}}; list`],
      ['x 1', 'loaded'],
      ['proc n args {return mine}; proc nice {} {return nice}; proc load args {return $args}'],
      ['n [expr 1]', 'mine'],
      ['ni', 'nice'],
      ['load a.elf', 'a.elf'],
      ['proc unknown args {return "got $args"}'],
      ['c', 'got c'],
    ]);
    expect(errors).toMatch(/^hint: .*write: l main\nhint: .*write: p next=2\n$/);
  });

  test('are not for scripts, and a typo does not run', async () => {
    for (const code of ['si', 'p 1', 'info registers']) expect((await pmemsh([...SENSOR, '-c', code])).status).toBe(1);
    const errors = await expectSession([['contnue'], ['sii'], ['n/x'], ['c now'], ['stat', 'IDLE']]);
    expect(errors.match(/^invalid command name|^bad count/gm)).toHaveLength(4);
  });

  test('are all in the manual, and in "help gdb"', async () => {
    const page = readFileSync(join(ROOT, 'docs/from-gdb-and-openocd.md'), 'utf8');
    const { stdout } = await pmemsh(['-t', 'mock'], { input: 'help gdb\n' });
    for (const command of GDB_COMMANDS) {
      const spellings = spellingsOf(command);
      const cells = [
        spellings.map((each) => `\`${each}\``).join(', '),
        command.summary,
        command.ours ? `\`${command.ours}\`` : '',
      ];
      expect(page).toContain(`| ${cells.join(' | ')} |`);
      expect(stdout).toContain(spellings[0]);
    }
  });
});

test('src warns once of a file that is newer than the firmware in use, even after a new build', async () => {
  const copy = join(folder, 'sensor');
  cpSync(join(ROOT, 'examples/sensor'), copy, { recursive: true });
  const touch = (name, year) => utimesSync(join(copy, name), new Date(year, 0), new Date(year, 0));
  for (const [name, year] of [
    ['main.c', 2001],
    ['filter.c', 2001],
    ['sensor.elf', 2002],
  ])
    touch(name, year);
  const shell = startPmemsh(['-t', 'mock:m0', '--elf', 'sensor.elf'], { cwd: copy });
  shell.child.stdin.write('src filter_add; puts ready\n');
  await shell.sees(/ready/);
  touch('filter.c', 2003);
  touch('sensor.elf', 2004);
  shell.child.stdin.end('src main\nsrc filter_add\nl filter_add\n');
  expect((await shell.ended).stderr).toMatch(/^warning: .*"filter.c" is newer than the firmware.*\n$/);
});
