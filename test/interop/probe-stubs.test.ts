// The habits of Black Magic, pyOCD and probe-rs that their own code showed, as the mock imitates them.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { toHex } from '../../src/device/backend/gdb/framing.js';
import { boardOf } from '../../src/device/mock/open.js';
import { parseSpec } from '../../src/device/session/spec.js';
import { buildBare } from '../support/bare.js';
import { testDebugger } from '../support/debugger.js';
import { scratchFolder } from '../support/folders.js';
import { buildForM0 } from '../support/m0.js';
import { describeWith } from '../support/programs.js';

const folder = scratchFolder();
/** In the demo core's loop. */
const [COUNTER, FIRST] = ['0x100', '0xbff'];

/** `answer(pattern, ...replies)` makes the stub give those replies instead. */
async function probe(address, elf = undefined) {
  const tcl = testDebugger();
  onTestFinished(tcl.close);
  await tcl.session.connect({ ...parseSpec(`${address},timeout=10000`), elf });
  const { stub, core } = boardOf(tcl.session.connections[0].spec);
  const handle = stub.handle.bind(stub);
  const packets = [];
  const answers = [];
  stub.handle = (packet) => {
    packets.push(packet);
    const { replies } = answers.find(({ pattern }) => pattern.test(packet)) ?? {};
    if (replies) for (const reply of replies) stub.wire.send(reply);
    else handle(packet);
  };
  return { ...tcl, stub, core, packets, answer: (pattern, ...replies) => answers.push({ pattern, replies }) };
}

/** The next Ctrl-C arrives just after the stub has sent this stop. */
function stopBeforeInterrupt(stub, reply) {
  const receive = stub.receive.bind(stub);
  stub.receive = (bytes) => {
    if (bytes.includes(3)) {
      stub.receive = receive;
      stub.simulation.freeze();
      stub.wire.send(reply);
    }
    receive(bytes);
  };
}

describe('Black Magic', () => {
  test('takes XON and XOFF in binary data', async () => {
    const { run } = await probe('mock,stub=blackmagic');
    expect(await run('pmem 0 fill 0x2000 32 0x11; pmem 0 fill 0x2020 32 0x13; pmem 0 rd 0x201c 2')).toBe(
      '0x11111111 0x13131313',
    );
  });

  test.each(['cmd run; pmem 0 wait', 'cmd stp', 'rd 0', 'wr 0x2000 1', 'bkpt 1 0x300', 'cmd reset'])(
    'a lost target fails "%s", and is then attached again',
    async (command) => {
      const { run, failure, stub, warnings } = await probe('mock,stub=blackmagic');
      await run(`pmem 0 bkpt 0 ${FIRST}; pmem 0 regs`);
      stub.routes.find(([pattern]) => pattern.test(`qRcmd,${toHex('reset')}`))[1]();
      stub.simulation.triggers.clear();
      expect(await failure(`pmem 0 ${command}`)).toEqual({
        kind: 'LINK',
        message: expect.stringContaining('the probe has lost its target'),
      });
      expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe(`reason breakpoint pc ${FIRST} slot 0`);
      expect(warnings).toEqual([expect.stringContaining('is back')]);
    },
  );

  test.each([
    ['exit(4294967295)', 'exit code -1'],
    ['_exit(0x20026)', 'exit code 0'],
    ['_exit(0x000020026)', 'exit code 0'],
    ['_exit(0x2a00020026)', 'exit code 42'],
    ['_exit(0x20023)', 'exit code 1'],
    ['no exit(3)', 'signal pc 0x0 signal 5'],
  ])('the line %s before a stop is reason %s', async (line, reason) => {
    const { run, answer } = await probe('mock,stub=blackmagic');
    answer(/^c$/, `O${toHex(`${line}\n`)}`, 'T05');
    expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe(`reason ${reason}`);
  });
});

describe('probe-rs', () => {
  test('a run of eight digits is read', async () => {
    const { run } = await probe('mock,stub=probe-rs');
    expect(await run('pmem 0 wr 0x2000 0; pmem 0 rd 0x2000')).toBe('0x00000000');
  });

  test('is not asked to remove a breakpoint that a step has lifted', async () => {
    const { run } = await probe('mock,stub=probe-rs');
    await run(`pmem 0 bkpt 0 ${FIRST}; pmem 0 cmd run; pmem 0 wait; pmem 0 cmd stp; pmem 0 bkpt 0 off`);
    expect(await run(`pmem 0 rd ${COUNTER} -size 2`)).toBe('0x0001');
  });

  test('a Ctrl-C that crosses a stop does not end the next run', async () => {
    const { run, stub } = await probe('mock,stub=probe-rs');
    await run('pmem 0 cmd run');
    stopBeforeInterrupt(stub, 'T05thread:01;');
    await run(`pmem 0 cmd halt; pmem 0 pc 0; pmem 0 bkpt 0 ${FIRST}`);
    await vi.waitFor(() => expect(stub.hasLateInterrupt).toBe(true), 20_000);
    expect(await run('pmem 0 bkpt 0 off; pmem 0 cmd run; pmem 0 rd 0; pmem 0 stat')).toBe('RUNNING');
    expect(stub.simulation.isRunning).toBe(true);
  });

  test.each([
    ['running', ['c', 'D']],
    ['halted', ['D']],
  ])('is left %s, and told that we go', async (leave, last) => {
    const { run, packets, warnings } = await probe(`mock,stub=probe-rs,leave=${leave}`);
    await run('disconnect 0');
    expect([packets, warnings]).toEqual([last, []]);
  });
});

test.each([
  ['blackmagic', 'hupcl=off'],
  ['pyocd', 'pyocd:TARGET'],
])('leave=halted warns that %s resumes the core', async (stub, advice) => {
  const { run, warnings } = await probe(`mock,stub=${stub},leave=halted`);
  await run(`disconnect 0; connect mock,stub=${stub}; disconnect [pmem list]`);
  expect(warnings).toEqual([expect.stringMatching(`will not stay halted.*${advice}`)]);
});

test.each([
  ['pyocd', [toHex('Resetting target with halt\nTransfer failed: No ACK\n')], 'No ACK'],
  ['probe-rs', [`O${toHex('Error while halting target:\n\tTimeout\n')}`, 'OK'], 'Timeout'],
])('a reset that fails in words alone on %s is an error', async (stub, replies, cause) => {
  const { failure, answer } = await probe(`mock,stub=${stub}`);
  answer(/^qRcmd/, ...replies);
  expect((await failure('pmem 0 cmd reset')).message).toMatch(new RegExp(`cannot reset.*${cause}`));
});

test('pyOCD keeps a hardware breakpoint when a software one at its address goes', async () => {
  const { run } = await probe('mock,stub=pyocd');
  await run(`pmem 0 bkpt 0 ${FIRST} -hw; pmem 0 bkpt 1 ${FIRST} -sw; pmem 0 bkpt 1 off`);
  expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe(`reason breakpoint pc ${FIRST} slot 0`);
});

test('the console can be opened by its name through an F packet, as MRI does', async () => {
  const { run, answer, packets, warnings } = await probe('mock,stub=mri');
  answer(/^c$/, 'Fopen,2000/4,601,1b6');
  answer(/^F/, 'T05');
  await run('pmem 0 put 0x2000 ":tt\\0"; pmem 0 cmd run; pmem 0 wait');
  expect([packets.filter((packet) => packet.startsWith('F')), warnings]).toEqual([['F1'], []]);
});

describe('a stop with no watch: field, on a core that cannot be asked', () => {
  test('is put down to the watchpoint whose value changed, and a breakpoint is still one', async () => {
    const { run } = await probe('mock,stub=mspdebug');
    await run(`pmem 0 cmd until ${FIRST}; pmem 0 watch 0 0x2000; pmem 0 watch 1 ${COUNTER} -size 2`);
    const stops = `pmem 0 bkpt 2 ${FIRST}; lmap _ {1 2 3 4} {pmem 0 cmd run; dict get [pmem 0 wait] slot}`;
    expect(await run(stops)).toBe('1 2 1 2');
  });

  test('is no hit if it ends a halt, or if it could be any of several', async () => {
    const { run, answer } = await probe('mock,stub=mspdebug');
    await run('pmem 0 watch 0 0x2000; pmem 0 cmd run');
    expect(await run('pmem 0 cmd halt; dict get [pmem 0 why] reason')).toBe('halt');
    answer(/^c$/, 'T05');
    expect(await run('pmem 0 watch 1 0x2010; pmem 0 cmd run; dict get [pmem 0 wait] reason')).toBe('signal');
  });
});

describeWith(['arm-none-eabi-gcc'], 'probes on a Cortex-M', () => {
  const counter = (stub, board = 'stm32') => probe(`mock:m0,stub=${stub}`, buildForM0(folder, 'counter.c', board).elf);

  test("pyOCD's watchpoints are told apart by the chip, with their conditions and counts", async () => {
    const { run } = await counter('pyocd');
    await run(`pmem 0 cmd until mix; pmem 0 watch 0 scratch -on read -size 4
      pmem 0 watch 1 ticks -on read -size 4 -if {[pmem 0 rd ticks] == 3}`);
    expect(await run('pmem 0 cmd run; list [dict get [pmem 0 wait] slot] [pmem 0 rd ticks]')).toBe('1 0x00000003');
    expect(await run('lmap slot [pmem 0 watch] {dict get $slot hits}')).toBe('0 1');
    expect(await run('pmem 0 watch 1 mixed -size 4; pmem 0 cmd stp 100; dict get [pmem 0 why] slot')).toBe('1');
  });

  test("a watchpoint's hit that pyOCD reports as Ctrl-C is not lost", async () => {
    const { run, stub } = await counter('pyocd');
    await run('pmem 0 watch 3 scratch -size 4; pmem 0 cmd run');
    stub.simulation.lastHalt = { kind: 'watchpoint', watchpoint: stub.simulation.triggers.watchpoints[0] };
    stopBeforeInterrupt(stub, 'T02thread:1;');
    expect(await run('pmem 0 cmd halt; pmem 0 why')).toMatch(/^reason watchpoint pc \S+ slot 3/);
  });

  test.each([
    ['blackmagic', '0x20000002 -size 4', 'cross a multiple of 4'],
    ['pyocd', '0x20000004 -size 8', 'cross a multiple of 8'],
    ['pyocd', '0x20000000 -size 3', 'power of two'],
  ])('%s is not given the watchpoint %s, which no comparator covers', async (stub, range, why) => {
    const { failure, packets } = await counter(stub);
    expect((await failure(`pmem 0 watch 0 ${range}`)).message).toContain(why);
    expect(packets.filter((packet) => packet.startsWith('Z'))).toEqual([]);
  });

  test.each(['blackmagic', 'probe-rs'])('%s gets a patch in RAM that the comparators do not reach', async (stub) => {
    const { run, failure, answer, packets } = await counter(stub, 'in-ram');
    answer(/^me0002000,4$/, '41000000');
    expect((await failure('pmem 0 bkpt 0 mix -hw')).message).toContain('only below 0x20000000');
    expect(await run('pmem 0 bkpt 0 mix; lmap _ {1 2} {pmem 0 cmd run; pmem 0 wait; pmem 0 rd ticks}')).toBe(
      '0x00000001 0x00000002',
    );
    expect(packets.filter((packet) => packet.startsWith('Z1'))).toEqual([]);
  });

  test.each(['blackmagic', 'probe-rs'])(
    'one breakpoint too many on %s is refused, and writes no flash',
    async (stub) => {
      const { run, failure, core, packets } = await counter(stub);
      for (let slot = 0; slot < core.comparators; slot++) await run(`pmem 0 bkpt ${slot} ${0x8001000 + 2 * slot}`);
      expect((await failure('pmem 0 bkpt add mix')).message).toContain('free a comparator');
      expect(packets.filter((packet) => /^[MX]/.test(packet))).toEqual([]);
      expect(await run('pmem 0 bkpt 0 mix; pmem 0 cmd run; dict get [pmem 0 wait] slot')).toBe('0');
    },
  );

  test.each(['blackmagic', 'probe-rs', 'pyocd'])('semihosting prints and exits through %s', async (stub) => {
    const { run } = await probe(`mock:m0,stub=${stub}`, buildBare(folder, 'm0', 'host-calls.c').elf);
    expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe('reason exit code 42');
    expect(await run('list [pmem 0 stat] [pmem 0 rd scenario] [pmem 0 output]')).toMatch(
      /^EXITED 0x0+ \{hello, world\n/,
    );
    expect(await run('pmem 0 cmd reset; pmem 0 wr scenario 4; pmem 0 cmd run; pmem 0 wait')).toBe('reason exit code 1');
  });
});
