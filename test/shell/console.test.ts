import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/folders.js';

const folder = scratchFolder();
const typed = (lines, args = ['-t', 'mock'], options = {}) =>
  pmemsh(args, { input: `${lines.join('\n')}\n`, ...options });

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

describe('shorthand', () => {
  test('the core and cmd may be left out, and prefixes work', async () => {
    const lines = ['bk a 0xbff', 'ru', 'pc', 'pmem 0 stp', 'pmem pc', 'cmd res', 'set at [pc]', 'llen {a b}', 'rsta'];
    expect(await typed(lines)).toEqual({
      stdout: '0\n0xbff\n0xc00\n0x0\n2\n0 return addresses\n',
      stderr: '',
      status: 0,
    });
  });

  test('a bare command goes to the core used last', async () => {
    const lines = ['pmem 1 reg r1 0x11', 'reg r1', 'pmem 0 reg r1', 'reg r1', 'pmem 1 stat', 'disconnect 1', 'reg r1'];
    expect((await typed(lines, ['-t', 'mock', '-t', 'mock'])).stdout).toBe('0x11\n0x0\n0x0\nIDLE\n0x0\n');
  });

  test("Tcl's commands and the user's procs win, and so does the user's unknown", async () => {
    const lines = ['info exists x', 'proc pc {} {return mine}', 'pc', 'proc unknown args {return "got $args"}', 'stat'];
    expect((await typed(lines)).stdout).toBe('0\nmine\ngot stat\n');
  });

  test('a proc may use whole names, but no prefixes', async () => {
    const { stdout, stderr } = await typed(['proc a {} stat', 'proc b {} rese', 'a', 'stp', 'b', 'stat']);
    expect([stdout, stderr]).toEqual(['IDLE\nDEBUG\n', 'invalid command name "rese"\nhint: did you mean "reset"?\n']);
  });

  test('scripts and -c have none of it', async () => {
    for (const args of [['-c', 'pc'], ['-c', 'pmem 0 stp'], ['-c', 'pmem 0 sta'], [file('bare.tcl', 'pc')]])
      expect((await pmemsh(['-t', 'mock', ...args])).status).toBe(1);
  });

  test('expect waits on the target, unless it is given a channel', async () => {
    const lines = [
      'rtt start',
      'run',
      'expect ready -timeout 20000',
      'lassign [chan pipe] r w; puts $w ab; flush $w; expect $r b',
    ];
    const sensor = ['-t', 'mock:m0', '--elf', join(ROOT, 'examples/sensor/sensor.elf')];
    expect((await typed(lines, sensor)).stdout).toBe('ready\nb\n');
  });

  test('a typo is never run', async () => {
    expect(await typed(['rsun', 'pmem 0 rnu', 'stat'])).toMatchObject({ stdout: 'IDLE\n', status: 1 });
  });
});

test.each([
  ['regz', 'invalid command name "regz"', /^did you mean "regs?"\?$/],
  ['st', 'invalid command name "st"', '"st" could be stat, stp, or string'],
  ['finsh', 'invalid command name "finsh"', 'did you mean "finish"?'],
  ['commands 1', 'invalid command name "commands"', 'in pmemsh that is: bkpt SLOT -do SCRIPT'],
  ['proc f {} {si}; f', 'invalid command name "si"', /elsewhere write: pmem CORE cmd stp N$/],
  ['rd $r1', 'can\'t read "r1": no such variable', "for the register's value, write [reg r1]"],
  ['mdw 0x100', 'invalid command name "mdw"', 'in pmemsh that is: rd LOC 4'],
  ['reset halt', /^wrong # args/, 'in pmemsh that is: reset'],
  [`source ${file('early.tcl', 'go\nproc go {} {}\n')}`, 'invalid command name "go"', /used before its "proc"/],
  [`source ${file('short.tcl', 'stp\n')}`, 'invalid command name "stp"', /in full: pmem CORE cmd stp$/],
  ['set a(0) 1; lindex $a 0', 'can\'t read "a": variable is array', /^an array is not a list/],
  ['set l {1 2}; puts $l(0)', 'can\'t read "l(0)": variable isn\'t array', /use lindex/],
  ['proc f {} {global a(0)}; f', /^bad variable name "a\(0\)"/, 'name the whole array, as in "global a"'],
  ['proc f {$x} {puts $x}; f 1', 'can\'t read "x": no such variable', /write \{x\}, not \{\$x\}$/],
  ['proc f $x {puts $x}', 'can\'t read "x": no such variable', /write \{x\}, not \{\$x\}$/],
  ['set g 1; proc f {} {puts $g}; f', 'can\'t read "g": no such variable', /^"g" is global/],
  ['rd buf[0]', 'invalid command name "0"', 'Tcl runs what is in brackets, so write {buf[0]}'],
  ['set i 2; rd buf[$i]', 'invalid command name "2"', 'Tcl runs what is in brackets, so write buf\\[$i\\]'],
])('%s gets a hint under its error', async (line, message, hint) => {
  const matching = (wanted) => (wanted instanceof RegExp ? expect.stringMatching(wanted) : wanted);
  expect((await typed([line])).stderr.split(/\n(?:hint: )?/)).toEqual([matching(message), matching(hint), '']);
});

test('an error that is no slip gets no hint', async () => {
  const lines = ['puts $nothing', 'proc f {} {puts $local}; f', 'proc step {} {error mine}; list', 'step'];
  expect((await typed(lines)).stderr).not.toContain('hint');
});

test('an error in ~/.pmemshrc names its line, and the console goes on. A script does not read that file', async () => {
  const env = { HOME: join(folder, 'home') };
  mkdirSync(env.HOME);
  file('home/.pmemshrc', 'set kept 1\nerror broken\n');
  const { stdout, stderr, status } = await typed(['set kept'], ['-t', 'mock'], { env });
  expect([stdout, status]).toEqual(['1\n', 1]);
  expect(stderr).toMatch(/^broken\n.*\.pmemshrc" line 2\)/s);
  expect((await pmemsh(['-c', 'info exists kept'], { env })).stdout).toBe('0\n');
});
