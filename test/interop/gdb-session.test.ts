import { expect, test } from 'vitest';
import { SECTIONS } from '../../src/commands/catalogue.js';
import { describeWith } from '../support/programs.js';
import { atTerminal } from '../support/terminal.js';

const BUG = ['-t', 'mock:m0', '--elf', 'examples/sensor/sensor-bug.elf'];
const DEBUG = 'pmemsh 0:DEBUG>';

function expectColourAndNoCodes(terminal) {
  expect(terminal.screen('-e')).toContain('\x1b[1m');
  expect(terminal.screen()).not.toMatch(/\\(?:x1b|033|e\[|u001b)|\^\[|\[[\d;]+m/i);
}

describeWith(['tmux'], "GDB's words at a terminal, with colour", () => {
  test("find the example's bug", async () => {
    const terminal = await atTerminal(BUG);
    const says = async (line, pattern) => {
      terminal.enter(line);
      await terminal.sees(new RegExp(`${pattern.source}\npmemsh 0:\\w+>$`));
    };
    await says('b sensor_start', /breakpoint 1 at .*/);
    await says('c', /: breakpoint 1\n.*/);
    await says('p alarm_limit', /\n60/);
    await says('watch alarm_limit', /watchpoint 2 on alarm_limit/);
    await says('c', /filter.c:10: watchpoint 2 on alarm_limit\n.*\nalarm_limit: 60 -> 25/);
    await says('bt', /#3 .* Reset_Handler .*/);
    await says('p &samples[next] == &alarm_limit', /\n1/);
    await says('x/9dw samples', /<alarm_limit>: +25/);
    await says('info registers', /\bpc +0x\w+[^>]*/);
    await says('info break', / alarm_limit/);
    await says('list', / > 10 +if \(\+\+next > WINDOW\)\n[\s\S]* 15 +\{/);
    await says('', / 20 +\}/);
    await says('n', /filter.c:11\n +11 +next = 0;/);
    await says('', /filter.c:12\n.*/);
    expectColourAndNoCodes(terminal);
  });

  test('Ctrl-C halts a run, and drops the rest of its line', async () => {
    const terminal = await atTerminal(BUG);
    terminal.enter('bkpt add main -log started');
    terminal.enter('c; puts unreached');
    await terminal.endsWith('started');
    terminal.press('C-c');
    await terminal.sees(/\nstarted\ncore 0 halted at .*\n.*\npmemsh 0:DEBUG>$/);
  });

  test('an empty line repeats our own steps and listings too, unless it is pasted', async () => {
    const terminal = await atTerminal(BUG);
    terminal.enter('start\rnext\r');
    await terminal.sees(/main.c:18\n.*\npmemsh 0:DEBUG>$/);
    terminal.paste('next\n\nwhere\n');
    await terminal.endsWith('main at main.c:19', DEBUG);
    terminal.enter('src filter.c:1\r');
    await terminal.sees(/ 6\npmemsh 0:DEBUG>\n +7 +void filter_add[\s\S]* 16 .*\npmemsh 0:DEBUG>$/);
    terminal.enter('dis filter_add 2\r');
    await terminal.sees(/>\nfilter_add\+0x4:\n.*\n.*\npmemsh 0:DEBUG>$/);
    terminal.type('whati\t&alarm_li\t');
    await terminal.endsWith(`${DEBUG} whatis &alarm_limit`);
  });

  test('no screen of help shows an escape code', async () => {
    const terminal = await atTerminal(BUG);
    const topics = ['', 'gdb', 'b', 'lrange', ...SECTIONS.map(({ heading }) => `{${heading}}`)];
    terminal.enter(
      [...topics.map((topic) => `help ${topic}`), 'show help bt', 'set kept [help bt]', 'expr 6*7'].join('\r'),
    );
    await terminal.endsWith('42', 'pmemsh 0:IDLE>');
    expect(terminal.screen()).toMatch(/^Breakpoints \(pmem CORE.*^tbreak \[LOC\].*Example: pmem 0 bt/ms);
    expectColourAndNoCodes(terminal);
  });
});
