import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { parseSpec } from '../../src/device/session/spec.js';
import { testDebugger } from './debugger.js';
import { scratchFolder } from './folders.js';

const ATTEMPTS = {
  reset: 'pmem 0 cmd reset',
  halt: 'pmem 0 cmd run; pmem 0 cmd halt',
  watch: 'pmem 0 watch 0 $counter',
  '-hw': 'pmem 0 bkpt 0 $first -hw',
  '-sw': 'pmem 0 bkpt 0 $first -sw',
  monitor: 'pmem 0 monitor help',
  'register writes': 'pmem 0 reg $register 1',
};

/**
 * What every target must do. `open` gives `{ spec, elf, facts, stop }`, and each fact becomes a Tcl variable:
 *
 * - `first`, `second`: code that the firmware's endless loop passes in this order; `never`: code that it does not
 * - `counter`, `counterSize`: a variable that it sets to 1, 2, ... once a round, before `first`
 * - `ram`: 8 KiB that it leaves alone, or `ramSize` bytes on a small chip; `unmapped`: an address with nothing there
 * - `register`, `registerBits`: a general register; `readsWhileRunning`, if its stub can
 *
 * `lacks` names what the stub cannot do. Asking for that must then be a clear error.
 */
export function deviceContract(open, lacks = []) {
  const folder = scratchFolder();
  const { run, failure, close, session } = testDebugger();
  const needing = (...abilities) => (abilities.some((ability) => lacks.includes(ability)) ? () => {} : test);
  let target;
  let facts;
  const connect = () => session.connect({ ...parseSpec(target.spec), elf: target.elf });
  const counter = async () => Number(await run('pmem 0 rd $counter -size $counterSize'));

  beforeAll(async () => {
    target = await open();
    facts = { ramSize: 8192, ...target.facts };
    for (const [name, value] of Object.entries(facts)) await run(`set ${name} ${value}`);
    expect(await connect()).toEqual([0]);
    expect(await run('pmem 0 stat')).toBe('IDLE');
  });
  afterAll(async () => {
    await close();
    await target?.stop?.();
  });
  beforeEach(async () => {
    if (!lacks.includes('reset')) await run('pmem 0 cmd halt; pmem 0 bkpt clear; pmem 0 watch clear; pmem 0 cmd reset');
    else await session.close().then(connect);
  });

  for (const ability of lacks.filter((each) => each in ATTEMPTS))
    test(`has no ${ability}, and says so`, async () => {
      expect((await failure(ATTEMPTS[ability])).kind).toBe('UNSUPPORTED');
    });

  needing('halt')('runs, refuses reads meanwhile, and halts', async () => {
    expect(await run('list [pmem 0 stat] [pmem 0 cmd run] [pmem 0 stat]')).toBe('IDLE {} RUNNING');
    const reads = facts.readsWhileRunning ? [] : ['pmem 0 rd $ram'];
    if (facts.readsWhileRunning) expect(await counter()).toBeGreaterThan(0);
    for (const script of ['pmem 0 pc', ...reads, 'pmem 0 cmd stp', 'pmem 0 why'])
      expect(await failure(script)).toEqual({
        kind: 'STATE',
        message: expect.stringMatching(/^core 0: .*running.*cmd halt/),
      });
    expect(await run('pmem 0 cmd halt; list [pmem 0 stat] [dict get [pmem 0 why] reason]')).toBe('DEBUG halt');
  });

  test('hits a breakpoint once a round', async () => {
    await run('pmem 0 bkpt 3 $first');
    for (let round = 1; round <= 5; round++) {
      expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe(`reason breakpoint pc ${facts.first} slot 3`);
      expect(await counter()).toBe(round);
    }
    expect(await run('dict get [lindex [pmem 0 bkpt] 0] hits')).toBe('5');
  });

  test.each(['-sw', '-hw'].filter((kind) => !lacks.includes(kind)))(
    'takes %s breakpoints in the order of the code',
    async (kind) => {
      expect(await run(`list [pmem 0 bkpt add $second ${kind}] [pmem 0 bkpt add ${kind} $first]`)).toBe('0 1');
      expect(await run('lmap _ {1 2 3 4} {pmem 0 cmd run; dict get [pmem 0 wait] slot}')).toBe('1 0 1 0');
    },
  );

  test('a slot can be replaced and removed', async () => {
    await run('pmem 0 bkpt 0 $first; pmem 0 bkpt 0 $second');
    expect(await run('pmem 0 cmd run; pmem 0 wait; pmem 0 pc')).toBe(facts.second);
    await run('pmem 0 bkpt 0 off; pmem 0 cmd run');
    expect((await failure('pmem 0 wait -timeout 100')).kind).toBe('TIMEOUT');
    expect(await run('pmem 0 stat')).toBe('RUNNING');
  });

  test('two slots at one address are independent', async () => {
    await run('pmem 0 bkpt 0 $first; pmem 0 bkpt 1 $first; pmem 0 bkpt 0 off');
    expect(await run('pmem 0 cmd run; dict get [pmem 0 wait] slot')).toBe('1');
  });

  needing('halt')('a breakpoint can be set while the core runs', async () => {
    expect(await run('pmem 0 cmd run; pmem 0 bkpt 0 $never; pmem 0 stat')).toBe('RUNNING');
    expect(await run('pmem 0 bkpt 1 $second; dict get [pmem 0 wait] pc')).toBe(facts.second);
  });

  test('steps off a breakpoint', async () => {
    await run('pmem 0 bkpt 0 $first; pmem 0 cmd run; pmem 0 wait; pmem 0 cmd stp');
    expect(await run('pmem 0 pc')).not.toBe(facts.first);
    expect(await run('dict get [pmem 0 why] reason')).toBe('step');
  });

  needing('reset')('N steps are N single steps', async () => {
    await run('pmem 0 bkpt 0 $first');
    const singly = await run('pmem 0 cmd reset; for {set i 0} {$i < 60} {incr i} {pmem 0 cmd stp}; pmem 0 regs');
    expect(await run('pmem 0 cmd reset; pmem 0 cmd stp 60; pmem 0 regs')).toBe(singly);
    expect(await counter()).toBeGreaterThan(1);
  });

  needing('reset', 'halt')('a reset halts at the start and keeps breakpoints', async () => {
    const start = await run('pmem 0 pc');
    await run('pmem 0 cmd run; pmem 0 bkpt 0 $first; pmem 0 cmd reset');
    expect(await run('list [pmem 0 stat] [pmem 0 why]')).toBe(`IDLE {reason reset pc ${start}}`);
    expect(await run('pmem 0 cmd run; dict get [pmem 0 wait] pc')).toBe(facts.first);
    expect(await counter()).toBe(1);
  });

  test('until runs to a place, and leaves nothing behind', async () => {
    expect(await run('pmem 0 cmd until $second; pmem 0 cmd until $second; pmem 0 pc')).toBe(facts.second);
    expect(await counter()).toBe(2);
    expect(await run('pmem 0 cmd run; pmem 0 stat')).toBe('RUNNING');
  });

  needing('halt')('until fails if the core stops elsewhere, or never', async () => {
    expect((await failure('pmem 0 cmd until $never -timeout 100')).kind).toBe('TIMEOUT');
    await run('pmem 0 bkpt 0 $first');
    expect(await failure('pmem 0 cmd until $never')).toEqual({
      kind: 'STATE',
      message: expect.stringContaining(`at ${facts.first}`),
    });
  });

  needing('watch')('a write watchpoint stops after each write', async () => {
    await run('pmem 0 cmd until $first; pmem 0 watch 2 $counter -size $counterSize');
    for (let round = 2; round <= 4; round++) {
      expect(await run('pmem 0 cmd run; pmem 0 wait')).toMatch(
        new RegExp(
          `^reason watchpoint pc \\S+ slot 2 addr ${facts.counter} (?:name \\S+ )?old ${round - 1} new ${round}$`,
        ),
      );
      expect(await counter()).toBe(round);
    }
  });

  needing('watch')('a read watchpoint stops before the write that follows', async () => {
    await run('pmem 0 cmd until $first; pmem 0 watch add $counter -on read -size $counterSize; pmem 0 cmd run');
    expect(await run('dict get [pmem 0 wait] reason')).toBe('watchpoint');
    expect(await counter()).toBe(1);
  });

  needing('watch')('a watchpoint ends a run of steps', async () => {
    await run('pmem 0 cmd until $first; pmem 0 watch 0 $counter -size $counterSize; pmem 0 cmd stp 1000');
    expect(await run('dict get [pmem 0 why] reason')).toBe('watchpoint');
    expect(await counter()).toBe(2);
  });

  test('a condition, a script and -once', async () => {
    await run(`set seen {}
      pmem 0 bkpt 0 $first -if {[pmem 0 rd $counter -size $counterSize] % 2} -do {lappend seen [expr [pmem 0 rd $counter -size $counterSize]]; pmem 0 cmd run}
      pmem 0 bkpt 1 $second -once -if {[llength $seen] == 3}`);
    expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe(`reason breakpoint pc ${facts.second} slot 1`);
    expect(await run('list $seen [lmap slot [pmem 0 bkpt] {dict get $slot hits}]')).toBe('{1 3 5} 3');
  });

  needing('register writes')('registers are written, in any letter case and to their width', async () => {
    const ones = `0x${'f'.repeat(facts.registerBits / 4)}`;
    const value = facts.registerBits < 16 ? '0x12' : '0x1234';
    expect(await run(`pmem 0 reg [string toupper $register] ${value}; pmem 0 reg $register`)).toBe(value);
    expect(await run('pmem 0 reg $register -1; dict get [pmem 0 regs] $register')).toBe(ones);
    expect((await failure('pmem 0 reg $register [expr {1 << $registerBits}]')).kind).toBe('USAGE');
    expect((await failure('pmem 0 reg nonesuch')).kind).toBe('USAGE');
    expect(await run('pmem 0 pc $second; list [pmem 0 pc] [pmem 0 reg $register]')).toBe(`${facts.second} ${ones}`);
  });

  needing('register writes')('a written register outlives a step', async () => {
    await run('pmem 0 cmd until $first; pmem 0 cmd stp; set next [pmem 0 pc]; pmem 0 cmd until $second');
    await run('pmem 0 pc $first; pmem 0 reg $register 0xa5; pmem 0 cmd stp');
    expect(await run('list [expr {[pmem 0 pc] == $next}] [pmem 0 reg $register]')).toBe('1 0xa5');
  });

  test('words of each size are the same bytes', async () => {
    await run('pmem 0 wr $ram 0x04030201 0xf8070605');
    expect(await run('pmem 0 rd $ram 2')).toBe('0x04030201 0xf8070605');
    expect(await run('pmem 0 rd $ram -size 8')).toBe('0xf807060504030201');
    expect(await run('pmem 0 rd -s 2 $ram 2')).toBe('0x0201 0x0403');
    expect(await run('pmem 0 wr [expr {$ram + 1}] -2 -size 1; pmem 0 rd $ram 3 -size 1')).toBe('0x01 0xfe 0x03');
    expect((await failure('pmem 0 wr $ram 0 0x100 -size 1')).kind).toBe('USAGE');
    expect(await run('pmem 0 rd $ram -size 1')).toBe('0x01');
  });

  test('every byte value survives a transfer of many packets', async () => {
    const length = facts.ramSize - 192;
    const bytes = Buffer.from(Array.from({ length }, (_, at) => (at * 7 + (at >> 8)) & 0xff));
    await run(`pmem 0 put $ram [binary format H* ${bytes.toString('hex')}]`);
    expect(await run(`pmem 0 dump $ram ${length}`)).toBe(bytes.toString('latin1'));
    await run(`pmem 0 save {${join(folder, 'ram.bin')}} $ram ${length}`);
    expect(readFileSync(join(folder, 'ram.bin'))).toEqual(bytes);
  });

  test('find sees overlapping matches, and those that span packets', async () => {
    const length = facts.ramSize - 192;
    await run(`pmem 0 fill $ram $ramSize 0; pmem 0 fill [expr {$ram + 10}] ${length} 0x41`);
    const found = (await run('pmem 0 find $ram $ramSize AAA')).split(' ').map(Number);
    expect(found).toEqual(Array.from({ length: length - 2 }, (_, at) => Number(facts.ram) + 10 + at));
  });

  needing('read errors')('a bad address is a MEMORY error that names it', async () => {
    expect(await failure('pmem 0 rd $unmapped')).toEqual({
      kind: 'MEMORY',
      message: expect.stringContaining(facts.unmapped),
    });
    expect((await failure('pmem 0 rd [expr {$ram + (1 << 32)}]')).kind).toBe('MEMORY');
    expect((await failure('pmem 0 wr [expr {$ram + (1 << 32)}] 1')).kind).toBe('MEMORY');
    expect(await run('pmem 0 wr $ram 7; pmem 0 rd $ram')).toBe('0x00000007');
  });

  test('monitor and raw packets reach the stub, and breakpoints outlive them', async () => {
    await run('pmem 0 bkpt 0 $first; pmem 0 wr $ram 0x11223344');
    if (!lacks.includes('monitor')) expect(await run('pmem 0 monitor help')).toMatch(/reset|exit/);
    expect(await run('pmem 0 packet [format m%x,4 $ram]')).toBe('44332211');
    expect(await run('pmem 0 packet ?')).toMatch(/^[ST]/);
    expect((await failure('pmem 0 packet c')).kind).toBe('USAGE');
    expect(await run('pmem 0 cmd run; dict get [pmem 0 wait] pc')).toBe(facts.first);
  });
}
