import { expect, test } from 'vitest';
import { connectedTo } from '../support/debugger.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { buildTour, debugging, qemuWith, TOUR_PROGRAMS } from '../support/tour.js';

const folder = scratchFolder();
const PINS =
  '{number 3 mode OUTPUT speed 2 trim -7 locked 1 wide 703710} {number 9 mode ANALOG speed 1 trim 15 locked 0 wide 1}';

async function stoppedAt(loc, build = {}) {
  const tcl = await debugging(buildTour(folder, build), build.chip);
  await tcl.run(`pmem 0 cmd until {${loc}}`);
  return { ...tcl, print: (expression) => tcl.run(`pmem 0 print {${expression}}`) };
}

describeWith(TOUR_PROGRAMS, 'variables', () => {
  test.each([
    {},
    { flags: ['-gdwarf-2', '-gstrict-dwarf'] },
    { flags: ['-gdwarf-3'] },
    { flags: ['-gdwarf-4', '-fdebug-types-section'] },
    { flags: ['-gdwarf-5', '-fdebug-types-section'] },
    { flags: ['-gdwarf-4'], compiler: 'clang' },
  ])('read as the source set them, with %j', async (build) => {
    const { print, run } = await stoppedAt('main.c:44', build);
    const expected = {
      'cfg.pins': PINS,
      'cfg.name': 'tour',
      'cfg.label': 'first board',
      '*cfg.label': '102',
      'cfg.next->next -> active->mode': 'ANALOG',
      '(*cfg.active).trim': '15',
      'cfg.active[-1].number': '3',
      'cfg.grid': '{1 -2 3} {-4 5 -6}',
      'cfg.grid[OUTPUT][cfg.bytes[1]]': '-6',
      'cfg.gain': '0.1',
      'cfg.offset': '-0.0025',
      'cfg.uptime': '-9007199254740993',
      'cfg.trend': 'FALLING',
      'cfg.filter': await run('format %#x [expr {[pmem 0 sym smooth] | 1}]'),
      '&cfg': await run('pmem 0 sym cfg'),
      span: 'low 6 high 40',
      state: '1',
      'work.c:state': '2',
      'smooth::previous': '10',
    };
    for (const [expression, value] of Object.entries(expected)) expect(await print(expression), expression).toBe(value);
  });

  test.each(['-gdwarf-2', '-gdwarf-5'])('read and take values in a big-endian image with %s', async (version) => {
    const elf = buildTour(folder, { flags: ['-mbig-endian', version], linkFlags: ['-EB'], chip: 'm4f' });
    const { run, core } = await connectedToImage(elf);
    expect(await run('pmem 0 print cfg.pins')).toBe(PINS);
    await run('pmem 0 assign {cfg.pins[0].trim} -16; pmem 0 assign cfg.name abc');
    expect(await run('list [pmem 0 print {cfg.pins[0]}] [pmem 0 print cfg.name] [pmem 0 print cfg.bytes]')).toBe(
      '{number 3 mode OUTPUT speed 2 trim -16 locked 1 wide 703710} abc {4 3 2 1}',
    );
    expect(core.memory.order).toBe('big');
  });

  test('take values that the firmware then uses', async () => {
    const { run, print } = await stoppedAt('main');
    await run('pmem 0 assign {cfg.pins[0]} {trim -16 mode ANALOG locked no}; pmem 0 assign cfg.name ab');
    expect(await print('cfg.pins[0]')).toBe('number 3 mode ANALOG speed 2 trim -16 locked 0 wide 703710');
    expect(await print('cfg.name')).toBe('ab');
    await run(
      'pmem 0 assign cfg.filter factorial; pmem 0 assign cfg.grid {{0 4 0} {0 0 0}}; pmem 0 assign cfg.gain 2.5',
    );
    await run('pmem 0 cmd until main.c:46');
    expect(await print('sample')).toBe('24');
    await run('pmem 0 cmd until task; pmem 0 cmd until supervisor_call');
    expect(await print('cfg.gain')).toBe('-2.5');
    await run('pmem 0 assign before 41 -frame 1; pmem 0 cmd fin; pmem 0 cmd until main.c:38');
    expect(await print('sink')).toBe('42');
  });

  test('take values in registers, and say when there are none', async () => {
    const { run, print, failure } = await stoppedAt('amplify', { chip: 'm4f', level: '-O2' });
    expect(await run('pmem 0 assign level 1.5; pmem 0 cmd until supervisor_call; pmem 0 print cfg.gain')).toBe('-1.5');
    await run('pmem 0 cmd reset; pmem 0 cmd until main');
    expect(await print('total')).toBe('<optimised out>');
    expect(await failure('pmem 0 assign total 1')).toMatchObject({ kind: 'STATE' });
  });

  test('refuse what is wrong, and write nothing', async () => {
    const { run, failure, print } = await stoppedAt('main');
    const before = await print('cfg');
    const refusals = {
      'print cfh': 'no variable "cfh"; did you mean "cfg"?',
      'print cfg.gian': '"cfg" has no member "gian"; did you mean "gain"?',
      'print {cfg.pins[2]}': '"cfg.pins" has 2 elements, so none at 2',
      'print cfg.gain.x': '"cfg.gain" is not a structure or a union',
      'print {cfg.gain 1}': 'expected an operator or the end at "1"',
      'print &cfg.active->trim': 'has no address',
      'print DATA': 'is a symbol with no type',
      'locals -frame 2': 'there is no frame 2, as the stack has 2 frames',
      'assign {cfg.pins[0].speed} 4': 'give an integer from 0 to 3',
      'assign cfg.active->mode ANALOGUE': 'did you mean "ANALOG"?',
      'assign cfg.name 12345678': 'room for 7 bytes and a NUL',
      'assign cfg.gain 1e39': 'it is too large',
      'assign cfg {trend RISING grid {{1 2 3} {4 5}}}': 'give a list of 3 values',
    };
    for (const [command, message] of Object.entries(refusals))
      expect(await failure(`pmem 0 ${command}`)).toEqual({ kind: 'USAGE', message: expect.stringContaining(message) });
    expect(await print('cfg')).toBe(before);
    await run('pmem 0 cmd until serve');
    expect((await failure('pmem 0 print state')).message).toContain('give one of main.c:state, work.c:state');
  });

  test('give a watchpoint its size', async () => {
    const { run } = await stoppedAt('main');
    await run(
      'pmem 0 watch 0 cfg.gain; pmem 0 watch 1 {cfg.grid[1]}; pmem 0 watch 2 cfg.uptime -size 2; pmem 0 watch 3 cfg',
    );
    expect(await run('lmap each [pmem 0 watch] {dict get $each size}')).toBe('4 6 2 80');
    expect(await run('pmem 0 watch 3 off; pmem 0 cmd run; dict get [pmem 0 wait] slot')).toBe('0');
  });

  test.each(['gcc', 'clang'])('go by their C++ names, by %s', async (compiler) => {
    const build = {
      compiler,
      sources: ['classes.cpp'],
      flags: ['-fno-rtti', ...(compiler === 'clang' ? ['-fstandalone-debug'] : [])],
    };
    const { run, print, failure } = await stoppedAt('hal::Uart::write(int)', build);
    expect(await run('lmap frame [pmem 0 bt] {dict get $frame function}')).toBe(
      'hal::Uart::write hal::Uart::write main reset',
    );
    expect(await print('*this')).toBe('id 7 parity even sent {items {0 0 0 0} used 0}');
    expect(
      await run('lmap name {parity hal::console.id opened hal::Uart::depth hal::errors} {pmem 0 print $name}'),
    ).toBe('even 7 1 4 5');
    expect(await run('pmem 0 cmd until Ring::put; dict get [pmem 0 where] function')).toMatch(
      /^hal::Ring<short( int)?, 4>::put$/,
    );
    expect(await run('dict get [pmem 0 locals] item')).toBe('104');
    expect(await run('pmem 0 assign hal::console.parity Parity::odd; pmem 0 print console.parity')).toBe('odd');
    expect((await failure('pmem 0 sym write')).message).toMatch(
      /hal::Uart::write\(int\).*hal::Uart::write\(char const\*\)|char const.*\(int\)/,
    );
    expect((await failure('pmem 0 bkpt 0 hal::Uart::write')).message).toContain('is ambiguous');
  });
});

/** No emulator here runs big-endian Cortex-M code, but a little-endian one can hold its data. */
async function connectedToImage(elf) {
  const { spec } = await qemuWith(buildTour(folder, { chip: 'm4f' }), 'm4f');
  const tcl = await connectedTo(`${spec},endian=big`);
  await tcl.run(`pmem 0 elf {${elf}}`);
  const core = tcl.session.cores.get(0);
  for (const { address, bytes, isWritable } of core.firmware.elf.segments)
    if (isWritable) await core.memory.write(address, bytes);
  return { ...tcl, core };
}
