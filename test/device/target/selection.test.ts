import { expect, test } from 'vitest';
import { connectWith, SENSOR } from '../../support/m0.js';

async function inFilter() {
  const tcl = await connectWith(SENSOR, 'mock:m0');
  await tcl.run('pmem 0 cmd until filter_add');
  return { ...tcl, core: tcl.session.core('0') };
}

test.each(['cmd stp', 'cmd run; pmem 0 cmd halt', 'cmd reset', `load {${SENSOR.elf}}`])(
  'the selected frame lasts until %s',
  async (command) => {
    const { run, core } = await inFilter();
    const outer = await run('pmem 0 locals -frame 1');
    expect(await run('pmem 0 locals')).not.toBe(outer);
    core.control.select({ frame: 1 });
    expect(await run('pmem 0 why; pmem 0 locals')).toBe(outer);
    await run(`pmem 0 ${command}`);
    expect(core.control.selection).toEqual({ frame: 0 });
  },
);

test('bt, locals and regs follow saved registers', async () => {
  const { run, core } = await inFilter();
  const look = () => run('list [pmem 0 bt] [pmem 0 locals] [dict get [pmem 0 regs] sp] [dict get [pmem 0 regs] pc]');
  const before = await look();
  const others = new Map();
  for (let number = 0; number < 15; number++) {
    const value = await core.registers.read(core.registers.named(`r${number}`));
    others.set(`r${number}`, { kind: 'value', value, bits: 32 });
  }
  const registers = { pc: await core.pc(), others };
  await run('pmem 0 reg sp 0x20000100; pmem 0 reg r0 0; pmem 0 pc main');
  expect(await look()).not.toBe(before);
  core.control.select({ task: { id: 1n, registers }, frame: 0 });
  expect(await look()).toBe(before);
});
