import { describe, expect, test } from 'vitest';
import { frame } from '../../src/device/backend/gdb/framing.js';
import { DemoCore } from '../../src/device/mock/demo/core.js';
import { dialectOf } from '../../src/device/mock/dialects/index.js';
import { MockStub } from '../../src/device/mock/mock-stub.js';
import { connectedTo } from '../support/debugger.js';
import { scriptedStub, serve } from '../support/servers.js';

// The demo program counts rounds at 0x100, then stores a reading at 0x102 in the routine at 0xbff, and reports at 0xa57.

/** A stub whose firmware is already running. `hear` stands between the line and the stub. */
function runningStub(name, hear = (stub, bytes, _socket) => stub.receive(bytes)) {
  return serve((socket) => {
    const stub = new MockStub(new DemoCore(), dialectOf(name), (bytes) => socket.write(bytes));
    stub.simulation.resume();
    socket.on('data', (bytes) => hear(stub, bytes, socket)).on('close', () => stub.die());
  });
}

/** A stub with no description, whose `g` has this many bytes. `replies` go by a packet's first letter. */
function bareStub(size, replies = {}) {
  const all = { '?': 'S05', g: '00'.repeat(size), P: 'OK', ...replies };
  return scriptedStub(([letter], socket) =>
    typeof all[letter] === 'function' ? all[letter](socket) : (all[letter] ?? ''),
  );
}

describe('ESP-IDF', () => {
  test('running firmware can be connected to, though the stub drains what follows Ctrl-C', async () => {
    let isDraining = false;
    const spec = await runningStub('esp-idf', (stub, bytes) => {
      if (isDraining) return;
      if (!stub.simulation.isRunning || !bytes.includes(3)) return stub.receive(bytes);
      isDraining = true;
      setTimeout(() => {
        isDraining = false;
        stub.receive(Buffer.of(3));
      }, 20);
    });
    const { run } = await connectedTo(`${spec},timeout=1500`);
    expect(await run('list [dict get [pmem 0 info] stub] [pmem 0 stat]')).toBe('esp-idf IDLE');
  });

  test('a register whose number has two digits is written whole', async () => {
    const { run } = await connectedTo('mock,stub=esp-idf');
    expect(await run('pmem 0 reg rs7 0xabcd; pmem 0 cmd stp; pmem 0 reg rs7')).toBe('0xabcd');
  });

  test('a register that the stub leaves alone is an error', async () => {
    const { failure } = await connectedTo(`${await bareStub(132)},stub=esp-idf`);
    expect((await failure('pmem 0 reg zero 1')).message).toMatch(/cannot write register x0: .*does not hold it/);
  });

  test('on Xtensa, a write that would reach another register is not sent', async () => {
    const { failure } = await connectedTo(`${await bareStub(260)},stub=esp-idf`);
    expect((await failure('pmem 0 reg ar16 0')).message).toMatch(/would change another register/);
  });

  test('a watchpoint that is set after a stop does not replace the first', async () => {
    const { run } = await connectedTo('mock,stub=esp-idf');
    await run('pmem 0 watch 0 0x100 -size 2; pmem 0 bkpt 0 0xa57 -once; pmem 0 cmd run; pmem 0 wait');
    await run('pmem 0 cmd run; pmem 0 wait; pmem 0 watch 1 0x2000 -size 2; pmem 0 cmd run');
    expect(await run('pmem 0 wait')).toMatch(/^reason watchpoint .* slot 0 /);
  });

  test('removing a watchpoint leaves one of another kind at the same address', async () => {
    const { run } = await connectedTo('mock,stub=esp-idf');
    await run('pmem 0 watch 0 0x100 -size 2; pmem 0 watch 1 0x100 -size 2 -on read; pmem 0 watch 1 off');
    expect(await run('pmem 0 cmd run; pmem 0 wait')).toMatch(/^reason watchpoint .* slot 0 /);
  });

  test.each(['bkpt add 0xa57', 'watch add 0x100 -size 2'])(
    'with every comparator in use, "%s" is refused',
    async (more) => {
      const { run, failure } = await connectedTo('mock,stub=esp-idf');
      await run('foreach at {0x300 0x301 0x302 0xbff} {pmem 0 bkpt add $at}; pmem 0 cmd run; pmem 0 wait');
      expect(await failure(`pmem 0 ${more}`)).toEqual({
        kind: 'MEMORY',
        message: expect.stringContaining('all 4 comparators'),
      });
      await run(`pmem 0 bkpt 3 off; pmem 0 ${more}; pmem 0 cmd run`);
      expect(await run('dict get [pmem 0 wait] reason')).toBe(more.startsWith('bkpt') ? 'breakpoint' : 'watchpoint');
    },
  );

  test('too many changes of watchpoints at one stop are an error that says how to go on', async () => {
    const { run, failure } = await connectedTo('mock,stub=esp-idf');
    await run('foreach at {0x2000 0x2002 0x2004 0x2006} {pmem 0 watch 0 $at -size 2; pmem 0 watch 0 off}');
    expect((await failure('pmem 0 watch 0 0x100 -size 2')).message).toMatch(/"cmd stp" first/);
    expect(await run('pmem 0 cmd stp; pmem 0 watch 0 0x100 -size 2; pmem 0 cmd run; dict get [pmem 0 wait] slot')).toBe(
      '0',
    );
  });

  test('leaving resumes with k, which gives the firmware its plain stdout back', async () => {
    let hasLeft = false;
    const leave = () => {
      hasLeft = true;
    };
    const { run } = await connectedTo(`${await bareStub(132, { k: leave })},stub=esp-idf`);
    await run('disconnect 0');
    expect(hasLeft).toBe(true);
  });

  test('the OK that follows a resume is not the output of the firmware', async () => {
    const resume = (socket) => {
      for (const piece of ['O', 'K', 'OK, up\n', frame('T05')]) socket.write(piece);
    };
    const { run } = await connectedTo(`${await bareStub(132, { c: resume })},stub=esp-idf,leave=halted`);
    expect(await run('pmem 0 cmd run; pmem 0 wait; pmem 0 output')).toBe('OK, up\n');
  });
});

describe('avr8-stub', () => {
  test('connecting halts firmware that was left running', async () => {
    let stub: MockStub;
    const spec = await runningStub('avr8', (each, bytes) => {
      stub = each;
      stub.receive(bytes);
    });
    await connectedTo(spec);
    expect(stub.simulation.isRunning).toBe(false);
  });

  test('it is detected although the board woke in the middle of the greeting', async () => {
    let isAwake = false;
    const spec = await runningStub('avr8', (stub, bytes, socket) => {
      if (isAwake) return stub.receive(bytes);
      isAwake = bytes.includes('#');
      if (isAwake) socket.write('$#00'.repeat(10));
    });
    expect(await (await connectedTo(spec)).run('dict get [pmem 0 info] stub')).toBe('avr8');
  });

  test('the pc after a halt is where the firmware came to rest', async () => {
    const spec = await bareStub(39, {
      g: `${'00'.repeat(35)}20010000`,
      c: (socket) => void socket.once('data', () => socket.write(frame('T0222:00010000;'))),
    });
    const { run } = await connectedTo(`${spec},stub=avr8,leave=halted,timeout=1000`);
    expect(await run('pmem 0 pc; pmem 0 cmd run; pmem 0 cmd halt; pmem 0 pc')).toBe('0x120');
  });
});

describe('Zephyr', () => {
  test.each([
    ['arm', 168, 'r4', 'r3'],
    ['aarch64', 788, 'sp', 'x19'],
    ['i386', 64, 'esp', 'ebx'],
  ])('on %s, a register that a resume would lose is not written', async (arch, size, lost, kept) => {
    const { run, failure } = await connectedTo(`${await bareStub(size)},stub=zephyr,arch=${arch}`);
    expect((await failure(`pmem 0 reg ${lost} 1`)).message).toMatch(/would lose the value/);
    await run(`pmem 0 reg ${kept} 1`);
  });
});

describe('on x86, the pc is moved back from behind a breakpoint instruction', () => {
  test.each([
    ['zephyr', 'eip', 8, 4, 64],
    ['kgdb', 'rip', 16, 8, 156],
  ])('with %s', async (name, pc, number, width, size) => {
    const registers = Buffer.alloc(size);
    let code = '90';
    const spec = await scriptedStub((payload) => {
      const [, value] = payload.split(/[=:]/);
      if (payload === 'c') registers.writeUint32LE(0x1001, number * width);
      if (payload.startsWith(`P${number.toString(16)}=`)) registers.write(value, number * width, 'hex');
      if (payload[0] === 'M') code = value;
      const breakpoints = name === 'kgdb' ? 'OK' : '';
      return (
        {
          '?': 'S05',
          c: 'T05',
          g: registers.toString('hex'),
          m: code,
          M: 'OK',
          P: 'OK',
          Z: breakpoints,
          z: breakpoints,
        }[payload[0]] ?? ''
      );
    });
    const { run } = await connectedTo(`${spec},stub=${name},leave=halted`);
    expect(await run('pmem 0 bkpt 0 0x1000; pmem 0 cmd run; pmem 0 wait')).toBe('reason breakpoint pc 0x1000 slot 0');
    expect(await run(`pmem 0 reg ${pc}`)).toBe('0x1000');
  });
});
