import { expect, test } from 'vitest';
import { parseSpec } from '../../src/device/session/spec.js';
import { connectedTo } from '../support/debugger.js';
import { build, buildCounter } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';
import { scriptedStub, withoutPackets } from '../support/servers.js';

const X86 = ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp', 'sp', 'ip'];

describeWith(['qemu-system-arm', 'qemu-system-i386'], "built-in layouts, beside QEMU's descriptions", () => {
  test.each([
    ['aarch64', 'aarch64', ['-M', 'virt', '-cpu', 'cortex-a53'], ['x0', 'x17', 'x30', 'sp', 'pc'], 'cpsr'],
    ['i386', 'i386', [], X86.map((name) => `e${name}`), 'eflags cs ss gs'],
    ['x86-64', 'x86_64', [], X86.map((name) => `r${name}`), 'eflags cs ss gs'],
  ])('%s', async (arch, system, args, written, others) => {
    const { spec, port } = await qemuOnTcp(`qemu-system-${system}`, args);
    const read = `lmap name {${written.join(' ')} ${others} pc sp} {pmem 0 reg $name}`;
    const described = await connectedTo(`${spec},leave=halted`);
    for (const [index, name] of written.entries()) await described.run(`pmem 0 reg ${name} ${0x1104 * (index + 1)}`);
    const expected = await described.run(read);
    expect(expected).toMatch(/^0x1104 0x2208 0x330c /);
    await described.run('disconnect 0');
    const { run } = await connectedTo(
      `${await withoutPackets(port, /^qXfer/)},arch=${arch},timeout=10000,leave=halted`,
    );
    expect(await run(read)).toBe(expected);
  });
});

describeWith(['arm-none-eabi-gcc', 'gcc'], 'the ELF file chooses the layout', () => {
  const folder = scratchFolder();

  async function connectedWith(elf, size) {
    const spec = await scriptedStub((payload) => ({ '?': 'S05', g: '00'.repeat(size) })[payload] ?? '');
    const tcl = await connectedTo();
    await tcl.session.connect({ ...parseSpec(spec), elf });
    return tcl;
  }

  test('where the size of the registers would suggest another', async () => {
    const { run, warnings } = await connectedWith(buildCounter(folder).elf, 168);
    expect(await run('dict exists [pmem 0 regs] xpsr')).toBe('1');
    expect(warnings).toEqual([]);
  });

  test('unless it is the wrong file', async () => {
    const { warnings } = await connectedWith(build(folder, '', 'host.c', ['-no-pie']).elf, 168);
    expect(warnings).toEqual([expect.stringMatching(/suggests arch=arm/), expect.stringMatching(/the core is Arm/)]);
  });
});
