import { expect, test } from 'vitest';
import { connectedTo } from '../support/debugger.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';
import { withoutPackets } from '../support/servers.js';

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
