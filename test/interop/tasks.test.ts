import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { build } from '../support/firmware.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { connectWith } from '../support/m0.js';
import { describeWith } from '../support/programs.js';

const FUNCTIONS = 'lmap frame [pmem 0 bt] {dict get $frame function}';

describeWith(['arm-none-eabi-gcc'], 'optimised C++ with start-up code in assembly', () => {
  const folder = scratchFolder();
  let firmware;

  beforeAll(() => {
    const script = join(ROOT, 'test/firmware/m0/microbit.ld');
    const flags = '-O2 -mcpu=cortex-m0 -mthumb -nostdlib -fno-exceptions -eReset_Handler'.split(' ');
    firmware = build(folder, 'arm-none-eabi-', 'tasks/tasks.cpp', [
      ...[...flags, '-T', script],
      join(ROOT, 'test/firmware/tasks/start.S'),
    ]);
  });

  test('names the functions in assembly by their symbols, and ends the stack at the reset handler', async () => {
    const { run, stdout } = await connectWith(firmware, 'mock:m0');
    expect(await run('dict get [pmem 0 where HardFault_Handler] function')).toBe('Default_Handler');
    await run('pmem 0 cmd until main; show pmem 0 bt; flush stdout');
    expect(stdout()).toMatch(/^#0 .* main .*\n#1 .* Reset_Handler at start.S:\d+\n$/);
  });

  test('unwinds a naked function by what it has pushed', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    expect(await run(`pmem 0 cmd until choose_task; ${FUNCTIONS}`)).toBe(
      'choose_task PendSV_Handler main Reset_Handler',
    );
  });

  test('does not take a function for its own caller after it has made a call', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    expect(await run(`pmem 0 cmd until drop_task; pmem 0 cmd fin; pmem 0 cmd stp; ${FUNCTIONS}`)).toBe('switch_away');
  });

  test('stops once for each call that was inlined', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    await run('foreach name {Counter::Counter Counter::next} {pmem 0 bkpt add $name -do {pmem 0 cmd run}}');
    expect(await run('pmem 0 cmd run; pmem 0 wait; lmap slot [pmem 0 bkpt] {dict get $slot hits}')).toBe('1 1');
  });

  test('prints a constant that is declared and defined, and plots a variable that Tcl would take for false', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    expect(await run('pmem 0 print board::LIMIT')).toBe('42');
    expect(await run('pmem 0 cmd until choose_task; plot n -count 1')).toBe('5');
  });

  test('stops at a line that begins with an inlined call whose code comes later', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    await run('pmem 0 cmd until switch_away; pmem 0 cmd fin; set start [dict get [lindex [pmem 0 bt] 0] line]');
    const lines = 'lmap step {1 2} {pmem 0 cmd next; expr {[dict get [lindex [pmem 0 bt] 0] line] - $start}}';
    expect(await run(lines)).toBe('1 2');
  });

  test('ends a step in a task that has just been started', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    expect(await run(`pmem 0 pc start_task; pmem 0 cmd next; ${FUNCTIONS}`)).toBe('drop_task');
  });

  test('takes back what print gave, and does not take the text behind a pointer for a symbol', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    await run('pmem 0 cmd until choose_task; pmem 0 assign task [dict replace [pmem 0 print task] priority 3]');
    expect(await run('pmem 0 print task')).toBe('name main priority 3');
    expect(await run('pmem 0 assign task.name 0; pmem 0 print task.name')).toBe('0x0');
  });

  test.each([
    ['bkpt main', /should be "pmem 0 bkpt add LOC /],
    ['watch task', /should be "pmem 0 watch add LOC /],
    ['cmd until', /should be "pmem 0 cmd until LOC [^,]*$/],
    ['bkpt add task', /"task" is a variable; use "watch"/],
    ['cmd until task.priority', /is a variable; use "watch"/],
    ['rd sp', /no symbol "sp"; for the register's value, write \[pmem CORE reg sp\]/],
    ['print {task.priority = 1}', /use "assign"/],
    ['print {fib(3)}', /use "call"/],
  ])('tells what to write in place of: %s', async (slip, advice) => {
    const { failure } = await connectWith(firmware, 'mock:m0');
    expect(await failure(`pmem 0 ${slip}`)).toEqual({ kind: 'USAGE', message: expect.stringMatching(advice) });
  });

  test('lets a script finish each call of a recursion, in the middle of a step', async () => {
    const { run } = await connectWith(firmware, 'mock:m0');
    await run(`pmem 0 cmd until main; pmem 0 bkpt 0 fib+0 -do {
      lappend stack [pmem 0 reg r0]
      pmem 0 cmd fin
      dict set results [expr [lindex $stack end]] [expr [pmem 0 reg r0]] {}
      set stack [lrange $stack 0 end-1]
      pmem 0 cmd run
    }`);
    await run('while {[pmem 0 print n] == 0} {pmem 0 cmd next}');
    expect(await run('lmap k {0 1 2 3 4 5} {dict keys [dict get $results $k]}')).toBe('0 1 1 2 3 5');
    expect(await run(FUNCTIONS)).toBe('main Reset_Handler');
  });

  test('shows the stack and the variables of firmware that has exited, but does not run it', async () => {
    const { run, failure } = await connectWith(firmware, 'mock:m0');
    expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe('reason exit code 0');
    expect(await run(`list [pmem 0 print n] [${FUNCTIONS}]`)).toBe('59 {leave main Reset_Handler}');
    for (const command of ['run', 'stp', 'next', 'fin', 'until main'])
      expect((await failure(`pmem 0 cmd ${command}`)).message).toMatch(/the firmware has exited/);
    expect(await run('pmem 0 stat')).toBe('EXITED');
  });
});
