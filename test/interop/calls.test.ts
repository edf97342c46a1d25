import { beforeAll, describe, expect, test } from 'vitest';
import { Refusal } from '../../src/device/backend/refusal.js';
import { buildCalls, running } from '../support/calls.js';
import { scratchFolder } from '../support/folders.js';
import { connectWith } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { LOGGER } from '../support/rtos.js';
import { TOUR_PROGRAMS } from '../support/tour.js';

const GO = 'pmem 0 cmd run; pmem 0 wait';
const STAND_IN = 'pmem 0 bkpt add bus_read -do {pmem 0 cmd return 40; pmem 0 cmd run}';
/** QEMU has hundreds more on RISC-V, some of which count. */
const STATE =
  'list [dict filter [pmem 0 regs -all] script {name _} {regexp {^(?:[rdx]\\d+|f?[ats]\\d+|[sgtf]p|lr|ra|pc|xpsr|[mp]sp|primask|control|fpscr|m(?:status|epc|cause|tval))$} $name}] [pmem 0 why] [pmem 0 stat]';

describeWith(TOUR_PROGRAMS, 'calls', () => {
  const folder = scratchFolder();
  const elves = {};
  beforeAll(() => {
    for (const abi of ['m0', 'm4f', 'rv32']) elves[abi] = buildCalls(folder, 'driver.c', { abi });
    elves['mock:m0'] = elves.m0;
  });

  /** `gives` and `fails` also check that the core is then as it was. */
  async function haltedIn(place, target = 'mock:m0', preparation = '') {
    const tcl = await running(elves[target], target);
    await tcl.run(`pmem 0 cmd until main; ${preparation}; pmem 0 cmd until ${place}`);
    const unchanged = async (work) => {
      const before = await tcl.run(STATE);
      const outcome = await work();
      expect(await tcl.run(STATE)).toBe(before);
      return outcome;
    };
    return {
      ...tcl,
      gives: (words) => unchanged(() => tcl.run(`pmem 0 call ${words}`)),
      fails: (words) => unchanged(() => tcl.failure(`pmem 0 call ${words}`)),
    };
  }

  describe.each(['mock:m0', 'm4f', 'rv32'])('on %s', (target) => {
    const wild = target === 'rv32' ? '0xf000008' : '0x3f000008';

    test('a fault is an error, after which the firmware goes on', async () => {
      const { run, gives, fails } = await haltedIn('measure', target);
      for (let round = 0; round < 2; round++) {
        const { message, kind } = await fails(`{load(${wild})}`);
        expect(message).toMatch(
          new RegExp(
            `"load" faulted at 0x\\w+ in load \\(start.c:\\d+\\): .*fault.*${wild}; the registers are as before`,
          ),
        );
        expect(kind).toBe('STATE');
      }
      expect(await run('dict get [pmem 0 fault] cause')).toBe('none');
      // On Arm this would lock the core up if the fault were still active.
      expect(await gives('request()')).toBe('1');
      expect(await run('pmem 0 cmd until finished; list [pmem 0 print last] [pmem 0 print faults]')).toBe('114 0');
    });

    test('a hang is an error, also within a handler', async () => {
      const { run, gives, fails } = await haltedIn('measure', target);
      const hang = await fails('finished() -timeout 100');
      expect([hang.kind, hang.message]).toEqual(['TIMEOUT', expect.stringContaining('did not return within 100 ms')]);
      await run('pmem 0 assign hangs_in_handler 1');
      expect((await fails('request() -timeout 500')).kind).toBe('TIMEOUT');
      await run('pmem 0 assign hangs_in_handler 0');
      expect(await gives('request()')).toBe('1');
      expect(await run('pmem 0 cmd until finished; pmem 0 print last')).toBe('114');
    });

    test('a script stands in for a driver, and may itself call', async () => {
      const { run, gives } = await haltedIn('measure', target);
      await run(STAND_IN);
      expect([await gives('measure(1)'), await gives('bus_read(1)')]).toEqual(['182', '40']);
      await run('pmem 0 bkpt 0 -do {pmem 0 cmd return [pmem 0 call bus_read(address*2)]; pmem 0 cmd run}');
      expect(await run('pmem 0 cmd until finished; list [pmem 0 print last] [pmem 0 print readings]')).toBe('126 6');
    });
  });

  describe.each(['mock:m0', 'm4f'])('on the Arm core of %s', (target) => {
    test('interrupts get through again after a hang that masked them', async () => {
      const { gives, fails } = await haltedIn('measure', target);
      expect((await fails('hang_masked() -timeout 300')).kind).toBe('TIMEOUT');
      expect(await gives('await_tick()')).toBe('1');
    });

    test('a fault is left behind from the process stack', async () => {
      const { gives, fails } = await haltedIn('finished', target, 'pmem 0 pc on_process_stack');
      expect((await fails('load(0x3f000008)')).message).toContain('the registers are as before');
      expect(await gives('request()+await_tick()')).toBe('2');
    });

    test('a handler that the core was in stays under way', async () => {
      const { run, fails, failure } = await haltedIn('serve', target, 'pmem 0 pc request');
      expect((await fails('load(0x3f000008)')).message).toContain('the registers are as before');
      expect((await failure('pmem 0 up; pmem 0 cmd return')).message).toContain('would leave a handler');
      expect(await run('pmem 0 cmd fin; dict get [pmem 0 where] function')).toBe('request');
    });
  });

  test.each([
    ['mock:m0', 'measure', ''],
    ['m0', 'measure', ''],
    ['m0', 'finished', 'pmem 0 pc on_process_stack'],
  ])('a stack overflow is left behind, on %s in %s', async (target, place, preparation) => {
    const { run, gives, fails } = await haltedIn(place, target, preparation);
    expect((await fails('recurse(0)')).message).toMatch(/faulted.*the registers are as before/);
    // It has overwritten the variables on its way.
    await run('pmem 0 assign requests 0; pmem 0 assign hangs_in_handler 0');
    expect(await gives('request()+await_tick()')).toBe('2');
  });

  test('calls nest, and take part in an expression', async () => {
    const { gives } = await haltedIn('measure');
    expect(await gives('{bus_read(bus_read(channel) + 1) * 10 + (0 && load(0x3f000008))} -hex')).toBe('0x14');
    expect(await gives('{add_to(&last, 5)}')).toBe('');
    expect(await gives('{(char *)memcpy("abc", "xy", 2)}')).toBe('xyc');
  });

  test('breakpoints that would stop are passed over, and no stop is announced', async () => {
    const { run, gives, session, stdout } = await haltedIn('measure');
    await run('pmem 0 bkpt 0 bus_read -once; pmem 0 watch 0 readings; pmem 0 bkpt 1 [pmem 0 sym measure] -log entered');
    const events = [];
    for (const name of ['resumed', 'stopped']) session.events.on(name, () => events.push(name));
    expect([await gives('measure(2)'), stdout(), events]).toEqual(['106', 'entered\n', []]);
    expect(await run(`dict get [${GO}] slot; dict filter [${GO}] key old new`)).toBe('old 1 new 2');
  });

  test('a script that fails, or does not resume, does not strand the call', async () => {
    const { run, gives, fails } = await haltedIn('measure');
    await run('pmem 0 bkpt 0 bus_read -do {pmem 0 cmd return 9}');
    expect(await gives('measure(1)')).toBe('120');
    await run('pmem 0 bkpt 0 -do {error oops}');
    expect((await fails('measure(1)')).message).toContain('the -do of breakpoint 0 on core 0 failed: oops');
  });

  test('a condition in Tcl may call', async () => {
    const { run } = await running(elves.m0, 'mock:m0');
    await run(`pmem 0 bkpt 0 measure -if {[pmem 0 call measure(channel)] == 108}; ${GO}`);
    expect(await run('list [pmem 0 print channel] [dict get [pmem 0 why] slot]')).toBe('3 0');
  });

  test('Ctrl-C ends a call, and puts the core back', async () => {
    const { run, interp } = await haltedIn('measure');
    const before = await run(STATE);
    const controller = new AbortController();
    interp.define('interrupt', { run: () => void controller.abort(new Error('interrupted')) ?? '' });
    await run('pmem 0 bkpt 0 finished -once -do {interrupt; pmem 0 cmd run}');
    await expect(run('pmem 0 call finished() -timeout 600000', controller.signal)).rejects.toThrow('interrupted');
    expect(await run(STATE)).toBe(before);
  });

  test.each([
    ['measure()', 'has 0 arguments'],
    ['measure(settings)', 'cannot become uint8_t'],
    ['last(1)', 'is not a function'],
    ['{((int (*)(void))0)()}', 'is a null pointer'],
    ['nothing(1)', 'no variable "nothing"'],
  ])('%s is refused', async (words, message) => {
    const { fails } = await haltedIn('measure');
    expect(await fails(words)).toEqual({ kind: 'USAGE', message: expect.stringContaining(message) });
  });

  test('a call that resets the core leaves it at its start', async () => {
    const { run, failure } = await haltedIn('measure');
    expect((await failure('pmem 0 call reboot()')).message).toContain('reset the core; it is halted at its start');
    expect(await run('list [dict get [pmem 0 why] reason] [dict get [pmem 0 where] function]')).toBe('reset reset');
  });

  test('a stub that catches faults itself needs no comparator for the handler', async () => {
    const { run, failure } = await connectWith({ elf: elves.m0 }, 'mock:m0,stub=blackmagic');
    await run('pmem 0 cmd until measure; foreach f {add_to unrelated accumulate} {pmem 0 bkpt add $f -log x}');
    expect((await failure('pmem 0 call load(0x3f000008)')).message).toMatch(/faulted.*as before/);
    expect(await run('list [pmem 0 print faults] [pmem 0 call request()]')).toBe('0 1');
  });

  test('a fault that cannot be caught runs its handler, and is still told from a hang', async () => {
    const { run, gives, fails, session } = await haltedIn('measure', 'm0');
    const { sites } = session.core('0').target;
    const [handler, { acquire }] = [BigInt(await run('pmem 0 sym fault_handler')), sites];
    sites.acquire = async (site) => (site.address === handler ? new Refusal('E1c') : acquire.call(sites, site));
    expect((await fails('load(0x3f000008) -timeout 1500')).message).toMatch(/faulted.*as before/);
    expect([await run('pmem 0 print faults'), await gives('request()')]).toEqual(['1', '1']);
  });

  test('a call may block in an RTOS, and if it is given up there its task is put back later', async () => {
    const { run, failure, warnings } = await connectWith(LOGGER, 'mock:m0');
    await run('pmem 0 cmd until heartbeat -timeout 100000');
    const [before, registers] = [await run(STATE), await run('pmem 0 regs')];
    expect(await run('pmem 0 call {task_delay(3), beats} -timeout 100000')).toBe('0');
    expect(await run(STATE)).toBe(before);
    await run(
      'pmem 0 bkpt 5 sensor -once -do {error enough}; pmem 0 call {task_create("new", sensor, 2, (void *)0x20003000, 512)}',
    );
    expect((await failure('pmem 0 call task_delay(20) -timeout 100000')).message).toContain('enough');
    expect(warnings).toEqual([expect.stringContaining('breakpoint 0 will put its task back')]);
    expect(await run('pmem 0 cmd until heartbeat -timeout 100000; pmem 0 regs')).toBe(registers);
    await run('pmem 0 cmd until heartbeat -timeout 100000');
    expect(await run('list [pmem 0 print beats] [pmem 0 bkpt] [dict get [pmem 0 task] name]')).toBe('1 {} watchdog');
  });

  test('C++ member functions get this, and references an address', async () => {
    const { run, failure } = await running(buildCalls(folder, 'classes.cpp'), 'mock:m0');
    expect(await run('pmem 0 cmd until open; pmem 0 cmd fin; dict get [pmem 0 why] value')).toBe('id 4');
    const calls = ['counter.twice()', 'counter.next(1)', 'shape->scaled(2)', 'sum(2,counter)', 'open(7).id'];
    expect(await run(`lmap each {${calls.join(' ')}} {pmem 0 call $each}`)).toBe('42 2 6 23 7');
    expect((await failure('pmem 0 call close(open(1))')).message).toContain('only the firmware can copy');
  });

  test('a call needs a stack', async () => {
    const { failure } = await running(elves.rv32, 'rv32');
    expect((await failure('pmem 0 call measure(1)')).message).toContain('there is no stack below 0x0');
  });
});
