import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { atTerminal } from '../support/terminal.js';

const MOCK = ['-t', 'mock'];
const SENSOR = ['-t', 'mock:m0', '--elf', 'examples/sensor/sensor.elf', '--svd', 'examples/sensor/sensor.svd'];
const [IDLE, DEBUG, RUNNING] = ['IDLE', 'DEBUG', 'RUNNING'].map((state) => `pmemsh 0:${state}>`);

describeWith(['tmux'], 'the console at a terminal', () => {
  test('bare commands run, a step says where it ends, and Ctrl-D leaves', async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('until 0xbff\rstp\rpc');
    await terminal.endsWith(
      `${IDLE} until 0xbff`,
      'core 0 stopped at 0xbff',
      `${DEBUG} stp`,
      'core 0 stopped at 0xc00',
      `${DEBUG} pc`,
      '0xc00',
      DEBUG,
    );
    terminal.press('C-d');
    await terminal.endsWith(DEBUG, '[status 0]');
  });

  test('Tab completes, and lists what it cannot choose between', async () => {
    const terminal = await atTerminal(SENSOR);
    terminal.type('pmem 0 bk\tad\tmai\t-on\t');
    await terminal.endsWith(`${IDLE} pmem 0 bkpt add main -once`);
    terminal.press('C-c');
    await terminal.endsWith(IDLE);
    terminal.type('pmem 0 cmd r\t');
    await terminal.endsWith('reset    return    run    runback', `${IDLE} pmem 0 cmd r`);
  });

  test('a stop shows its source above the line being typed, which goes on unharmed', async () => {
    const home = scratch;
    const terminal = await atTerminal(SENSOR, { columns: 80 });
    const flag = join(home, 'go');
    terminal.enter(`proc poll {} {if {[file exists ${flag}]} {bkpt add main; run} {after 20 poll}}; poll; list`);
    const long = `string length ${'x'.repeat(90)}`;
    terminal.type(long);
    await terminal.sees(/\nx+$/);
    writeFileSync(flag, '');
    await terminal.sees(
      /\ncore 0 stopped at 0x\w+ in main at main\.c:\d+: breakpoint 0\n +\d+ .*\S\npmemsh 0:DEBUG> string length x+\nx+$/,
    );
    terminal.enter('yy');
    await terminal.endsWith('92', DEBUG);
    expect(terminal.screen().match(/string length/g)).toHaveLength(1);
  });

  test('Ctrl-C ends a loop, even one that catches errors', async () => {
    const terminal = await atTerminal(MOCK);
    for (const loop of ['while 1 {}', 'while 1 {catch {while 1 {}}}']) {
      terminal.enter(`puts started; ${loop}`);
      await terminal.endsWith('started');
      terminal.press('C-c');
      await terminal.endsWith('interrupted', IDLE);
    }
  });

  test('Ctrl-C ends a wait, and a second one halts the core', async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('run; puts started; wait -timeout 600000');
    await terminal.endsWith('started');
    terminal.press('C-c');
    await terminal.endsWith('interrupted', RUNNING);
    terminal.press('C-c');
    await terminal.sees(/\ncore 0 halted at 0x\w+\npmemsh 0:DEBUG>$/);
  });

  test('Ctrl-C in a run to a place shows where that has left the core', async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('bkpt 0 0xbff -once -do {puts started; run}; until 0xff0 -timeout 600000');
    await terminal.endsWith('started');
    terminal.press('C-c');
    await terminal.sees(/\ninterrupted\n(.*\n)?core 0 halted at 0x\w+\npmemsh 0:DEBUG>$/);
  });

  test("a script's own stops are no news, and clearing the line does not end it", async () => {
    const terminal = await atTerminal(MOCK);
    const flag = join(scratch, 'end');
    terminal.enter(`bkpt 0 0xbff -do {until 0x766; while {![file exists ${flag}]} {after 10}; stp}`);
    terminal.enter('run');
    terminal.type('abc');
    await terminal.endsWith(`${RUNNING} abc`);
    terminal.press('C-c');
    await terminal.endsWith(RUNNING);
    writeFileSync(flag, '');
    await terminal.sees(/> run\ncore 0 stopped at 0x767\npmemsh 0:DEBUG>$/);
  });

  test("a condition's failure is told once, and does not fail the next command", async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('bkpt 0 0xbff -if {$nosuch}; run; after 300');
    await terminal.sees(/no such variable\n(.*\n)?pmemsh 0:DEBUG>$/);
    terminal.enter('pc');
    await terminal.endsWith('0xbff', DEBUG);
  });

  test('a long dump has a progress bar, and after Ctrl-C the link is in step', async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('wr 0x8000 0xfeedface; mock 0 link -baud 38400; dump 0 65536');
    await terminal.sees(/reading \[#*\.+\] +\d+% of 64\.0 KiB +[\d.]+ Ki?B\/s +.*s left$/);
    terminal.press('C-c');
    await terminal.endsWith('interrupted', IDLE);
    terminal.enter('rd 0x8000');
    await terminal.endsWith('0xfeedface', IDLE);
    expect(terminal.screen()).not.toContain('reading');
  });

  const scratch = scratchFolder();

  test('history outlives the console and can be searched, and only the own start-up file is read', async () => {
    writeFileSync(join(scratch, '.pmemsh_history'), readFileSync(join(import.meta.dirname, '../shell/history-1.txt')));
    writeFileSync(join(scratch, '.pmemshrc'), 'set greeting hello\n');
    const first = await atTerminal(MOCK, { home: scratch });
    first.enter('string toupper $greeting\rgets stdin\rsecret');
    await first.endsWith('secret', 'secret', IDLE);
    const second = await atTerminal(MOCK, { home: scratch });
    second.press('Up', 'Up');
    await second.endsWith(`${IDLE} string toupper $greeting`);
    second.press('C-r');
    second.type('µ');
    await second.endsWith('(search "µ") string length 5µs');
    second.press('Enter');
    await second.endsWith('3', IDLE);
    expect(readFileSync(join(scratch, '.pmemsh_history'), 'utf8')).toMatch(
      /^pmem 0 stat\n.*\ngets stdin\nstring length 5µs\n$/s,
    );

    const elsewhere = await atTerminal(MOCK, { cwd: scratch });
    elsewhere.enter('info exists greeting');
    await elsewhere.endsWith('0', IDLE);
  });

  test('a pasted procedure keeps its tabs, and its lines take their turns', async () => {
    const terminal = await atTerminal(MOCK);
    terminal.paste('proc tabs {} {\n\tstring length "re\t"\n}\ntabs\nexpr {1 + 1}\n');
    await terminal.endsWith('... }', `${IDLE} tabs`, '3', `${IDLE} expr {1 + 1}`, '2', IDLE);
  });

  test('output without a newline stays, and gets goes on from it', async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('puts -nonewline "name? "; flush stdout; gets stdin');
    await terminal.endsWith('name?');
    terminal.enter('abx\x7fc\rputs -nonewline end');
    await terminal.endsWith('name? abc', 'abc', `${IDLE} puts -nonewline end`, 'end', IDLE);
  });

  test("the target's control characters do not reach the terminal", async () => {
    const terminal = await atTerminal(MOCK);
    terminal.enter('put 0x200 "\\x1b\\[2J"; error [dump 0x200 4]');
    await terminal.endsWith('\\x1b[2J', IDLE);
    terminal.enter('set bytes [dump 0x200 4]');
    await terminal.endsWith(`${IDLE} set bytes [dump 0x200 4]`, '\\x1b[2J', IDLE);
    expect(terminal.screen()).toContain('put 0x200');
  });

  test('changed registers are marked by colour, or without it by a star', async () => {
    for (const [NO_COLOR, marked] of [
      ['', '\x1b[33m0x1234'],
      ['1', '0x1234*'],
    ]) {
      const terminal = await atTerminal(MOCK, { env: { NO_COLOR } });
      terminal.enter('regs\rreg r1 0x1234; regs');
      await terminal.sees(/r1 +0x1234.*>$/s);
      expect(terminal.screen('-e')).toContain(marked);
      expect(terminal.screen('-e').includes('\x1b')).toBe(NO_COLOR === '');
    }
  });

  test('a narrow terminal gets narrower views', async () => {
    const terminal = await atTerminal(MOCK, { columns: 50 });
    terminal.enter('fill 0x200 16 65; dump 0x200 16');
    const row = '41 41 41 41 41 41 41 41  |AAAAAAAA|';
    await terminal.endsWith(`0x00000200  ${row}`, `0x00000208  ${row}`, IDLE);
  });
});
