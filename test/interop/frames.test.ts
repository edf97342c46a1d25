import { beforeAll, expect, test } from 'vitest';
import { buildCalls, running } from '../support/calls.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';

describeWith(['arm-none-eabi-gcc'], 'frames', () => {
  const folder = scratchFolder();
  let elf;
  beforeAll(() => {
    elf = buildCalls(folder, 'driver.c');
  });
  const inDriver = async () => {
    const tcl = await running(elf, 'mock:m0');
    await tcl.run('pmem 0 cmd until bus_read');
    return tcl;
  };

  test('frame, up and down give what bt does', async () => {
    const { run, failure } = await inDriver();
    for (const [command, level] of [
      ['frame', 0],
      ['up', 1],
      ['up 2', 3],
      ['down', 2],
      ['frame', 2],
      ['down 9', 0],
      ['frame 1', 1],
      ['up 99', 4],
    ])
      expect(await run(`pmem 0 ${command}`), command).toBe(await run(`lindex [pmem 0 bt] ${level}`));
    expect((await failure('pmem 0 up')).message).toContain('frame 4 is the outermost');
    expect((await failure('pmem 0 frame 5')).message).toContain('there is no frame 5, as the stack has 5 frames');
    expect(await run('dict get [pmem 0 frame] function')).toBe('reset');
    expect((await failure('pmem 0 frame 0; pmem 0 down')).message).toContain('frame 0 is the innermost');
  });

  test('other commands use the selected frame, until the core moves', async () => {
    const { run } = await inDriver();
    expect(await run('pmem 0 frame 2; pmem 0 assign offset 500; dict get [pmem 0 locals] offset')).toBe('500');
    expect(await run('pmem 0 print {offset + channel}')).toBe('501');
    expect(await run('dict get [lindex [pmem 0 src] 5] text')).toContain('corrected(channel)');
    expect(await run('pmem 0 call bus_read(offset/100)')).toBe('5');
    expect(await run('dict get [pmem 0 frame] function')).toBe('measure');
    expect(await run('pmem 0 cmd stp; dict get [pmem 0 frame] function')).toBe('bus_read');
  });

  test.each([
    [0, 'corrected', '1'],
    [1, 'measure', ''],
    [2, 'main', '104'],
  ])('cmd fin from frame %i ends in %s', async (level, caller, value) => {
    const { run } = await inDriver();
    await run(`pmem 0 frame ${level}; pmem 0 cmd fin`);
    expect(await run('dict get [pmem 0 frame] function')).toBe(caller);
    expect(await run('dict get [dict merge {value {}} [pmem 0 why]] value')).toBe(value);
  });

  test('cmd fin leaves the selected call of a recursion, and a void function gives no value', async () => {
    const { run } = await running(elf, 'mock:m0');
    await run('pmem 0 bkpt add accumulate -when {depth == 0} -once; pmem 0 cmd run; pmem 0 wait');
    expect(await run('pmem 0 cmd until add_to; pmem 0 cmd fin; dict exists [pmem 0 why] value')).toBe('0');
    expect(await run('pmem 0 up; pmem 0 cmd fin; list [dict get [pmem 0 why] value] [pmem 0 print depth]')).toBe('6 2');
  });

  test('cmd return leaves the selected frame, and changes nothing if it cannot', async () => {
    const { run, failure } = await inDriver();
    const registers = await run('pmem 0 regs');
    expect((await failure('pmem 0 cmd return nothing')).message).toContain('no variable "nothing"');
    expect((await failure('pmem 0 cmd return settings')).message).toContain('cannot become int32_t');
    expect((await failure('pmem 0 up; pmem 0 cmd return 1')).message).toContain('it is inlined');
    expect((await failure('pmem 0 frame 4; pmem 0 cmd return')).message).toContain('it is the outermost');
    expect(await run('pmem 0 regs')).toBe(registers);
    expect(await run('pmem 0 frame 2; pmem 0 cmd return -offset; dict get [pmem 0 frame] function')).toBe('main');
    expect(await run('pmem 0 cmd until bus_read; list [pmem 0 print last] [pmem 0 print readings]')).toBe('-100 0');
    expect((await failure('pmem 0 cmd until add_to; pmem 0 cmd return 1')).message).toContain('returns void');
  });
});
