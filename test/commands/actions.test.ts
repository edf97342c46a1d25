import { expect, test } from 'vitest';
import { connectedTo } from '../support/debugger.js';
import { connectWith, SENSOR } from '../support/m0.js';

const ROUND = '[pmem 0 rd 0x100 -size 2]';

test('a false condition is no hit, and is never seen from outside', async () => {
  const { run } = await connectedTo('mock');
  await run(`pmem 0 bkpt 0 0xbff -if {${ROUND} == 300}; pmem 0 cmd run`);
  expect(
    await run(`while {[pmem 0 stat] eq "RUNNING"} {}; list [expr ${ROUND}] [dict get [lindex [pmem 0 bkpt] 0] hits]`),
  ).toBe('300 1');
});

test.each(['vwait done', 'while {![info exists done]} {after 1}', 'pmem 0 wait'])(
  'a script runs at each hit during: %s',
  async (waiting) => {
    const { run } = await connectedTo('mock');
    await run('pmem 0 watch 0 0x102 -size 2 -do {if {[incr n] < 20} {pmem 0 cmd run} else {set done 1}}');
    expect(await run(`pmem 0 cmd run; ${waiting}; expr {$n * 100 + ${ROUND}}`)).toBe('2020');
  },
);

test('a script that always resumes does not keep others from the core', async () => {
  const { run, failure } = await connectedTo('mock');
  await run('pmem 0 bkpt 0 0xbff -do {incr hits; pmem 0 cmd run}; pmem 0 cmd run');
  expect((await failure('pmem 0 wait -timeout 50')).kind).toBe('TIMEOUT');
  expect(await run('pmem 0 bkpt 1 0x300; pmem 0 stat')).toBe('RUNNING');
  expect(await run(`pmem 0 cmd halt; list [pmem 0 stat] [expr {${ROUND} - $hits <= 1}]`)).toBe('DEBUG 1');
});

test('every script at one address finds the core there', async () => {
  const { run } = await connectedTo('mock');
  await run(
    'foreach slot {0 1} {pmem 0 bkpt $slot 0xbff -do {lappend seen [pmem 0 pc]; pmem 0 cmd run}}; pmem 0 bkpt 2 0xa57',
  );
  expect(await run('pmem 0 cmd run; pmem 0 wait; list $seen [pmem 0 pc]')).toBe('{0xbff 0xbff} 0xa57');
});

test('until stops at its place, whatever the condition there', async () => {
  const { run } = await connectedTo('mock');
  expect(await run('pmem 0 bkpt 0 0xbff -if 0; pmem 0 cmd until 0xbff; pmem 0 pc')).toBe('0xbff');
});

test('a failing action halts the core and fails the wait', async () => {
  const { run } = await connectedTo('mock');
  await expect(
    run('pmem 0 bkpt 3 0xbff -do {error oops {} {MY CODE}}; pmem 0 cmd run; pmem 0 wait'),
  ).rejects.toMatchObject({
    message: 'the -do of breakpoint 3 on core 0 failed: oops',
    errorCode: 'MY CODE',
  });
  expect(await run('pmem 0 pc')).toBe('0xbff');
  await expect(run('pmem 0 bkpt 0 0xa57 -if {1 +}')).rejects.toThrow('missing operand');
});

test("two boards' scripts can use each other's core", async () => {
  const { run } = await connectedTo('mock', 'mock');
  await run('foreach {me other} {0 1 1 0} {pmem $me bkpt 0 0xbff -do "after 5; lappend seen \\[pmem $other stat\\]"}');
  expect(await run('pmem all cmd run; pmem all wait; llength $seen')).toBe('2');
});

test('the stops of a script that waits for the core are not seen from outside', async () => {
  const { run } = await connectedTo('mock');
  await run(`pmem 0 bkpt 0 0xbff -do {
    foreach place {0xc00 0x766 0x5a8} {pmem 0 cmd until $place}
    if {[incr n] < 20} {pmem 0 cmd run}
  }`);
  expect(await run('pmem 0 cmd run; while {[pmem 0 stat] eq "RUNNING"} {}; list $n [pmem 0 pc]')).toBe('20 0x5a8');
  expect(await run('set n 0; pmem 0 cmd run; list [dict get [pmem 0 wait] pc] $n')).toBe('0x5a8 20');
});

test('a script can run to a place while another command is halting the core', async () => {
  const { run } = await connectedTo('mock');
  await run('pmem 0 bkpt 0 0xbff -do {pmem 0 cmd until 0x766; dict incr seen [pmem 0 pc]; pmem 0 cmd run}');
  await run('pmem 0 cmd run; pmem 0 profile 100; pmem 0 cmd halt');
  expect(await run('dict keys $seen')).toBe('0x766');
});

test.each(['0x766', '0x5a8'])('a script that runs to 0x766 does not cost until its stop at %s', async (place) => {
  const { run } = await connectedTo('mock');
  await run('pmem 0 bkpt 0 0xbff -do {incr hits; pmem 0 cmd until 0x766; pmem 0 cmd run}');
  expect(await run(`pmem 0 cmd until ${place}; list [pmem 0 pc] $hits`)).toBe(`${place} 1`);
});

test('a script that waits for its own next hit is told so, once', async () => {
  const { run, failure } = await connectedTo('mock');
  await run('pmem 0 bkpt 0 0xbff -do {pmem 0 cmd run; pmem 0 wait}; pmem 0 cmd run');
  expect((await failure('pmem 0 wait')).message).toMatch(
    /^the -do of breakpoint 0 on core 0 failed: core 0: 100 -do scripts are each waiting for the core; /,
  );
});

test('a watchpoint that does not count does not hide a breakpoint at the next instruction', async () => {
  const { run } = await connectedTo('mock');
  await run('pmem 0 watch 0 0x102 -size 2; pmem 0 cmd run; set next [dict get [pmem 0 wait] pc]; pmem 0 cmd reset');
  await run('pmem 0 watch 0 0x102 -size 2 -if 0; pmem 0 bkpt 3 $next; pmem 0 cmd run');
  expect(await run('pmem 0 wait')).toBe(await run('list reason breakpoint pc $next slot 3'));
});

test('a watchpoint covers all of a static array, whose symbol has no type', async () => {
  const { run } = await connectWith(SENSOR, 'mock:m0');
  expect(await run('pmem 0 watch add samples; dict get [lindex [pmem 0 watch] 0] size')).toBe('32');
});
