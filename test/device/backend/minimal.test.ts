import { expect, test } from 'vitest';
import { Refusal } from '../../../src/device/backend/refusal.js';
import { parseSpec } from '../../../src/device/session/spec.js';
import { connectWith, SENSOR } from '../../support/m0.js';

const NAMES = [...Array.from({ length: 13 }, (_, number) => `r${number}`), 'sp', 'lr', 'pc', 'xpsr'];
const FEATURE = 'org.gnu.gdb.arm.m-profile';

/** A backend with nothing but bytes to read: `regions` by address, and `values` by register name. */
function snapshotBackend(regions, values) {
  const memory = {
    maxTransfer: 256,
    async read(address, length) {
      const [start, bytes] = regions.find(([at, data]) => address >= at && address < at + BigInt(data.length)) ?? [];
      return bytes
        ? Buffer.from(bytes.subarray(Number(address - start)).subarray(0, length))
        : new Refusal('not saved');
    },
  };
  const registers = { read: async ({ name }) => Buffer.from(Uint32Array.of(Number(values[name])).buffer) };
  return {
    name: 'snapshot',
    description: {
      architecture: 'arm',
      registers: NAMES.map((name, number) => ({ name, number, bits: 32, feature: FEATURE })),
    },
    memoryMap: [],
    cores: [{ memory, registers }],
    close: async () => undefined,
  };
}

/** Core 0 is the example firmware after a crash in its interrupt handler, and core 1 a snapshot of that. */
async function crashedAndCopied() {
  const tcl = await connectWith(SENSOR, 'mock:m0');
  await tcl.run('pmem 0 cmd until filter_add; pmem 0 pc 0x30000000; pmem 0 cmd run; pmem 0 wait');
  const { memory, registers, peripherals } = tcl.session.core('0');
  const regions = [];
  const ranges = [
    [0n, 0x1000],
    [0x20000000n, 0x4000],
    [0xe000ed00n, 0x40],
    ...peripherals.device.members().flatMap((group) => group.members().map(({ address, size }) => [address, size])),
  ];
  for (const [address, length] of ranges) regions.push([address, await memory.read(address, length)]);
  const values = {};
  for (const name of NAMES) values[name] = await registers.read(registers.named(name));
  await tcl.session.connect({ ...parseSpec('snapshot'), ...SENSOR, backend: snapshotBackend(regions, values) });
  return tcl;
}

test('a backend with only memory and registers can be examined as the live core is', async () => {
  const { run } = await crashedAndCopied();
  expect(await run('pmem 1 bt')).toMatch(/HardFault_Handler|Default_Handler/);
  expect(await run('pmem 1 print alarm_limit')).toBe('60');
  expect(await run('dict get [pmem 1 fault] pc')).toBe('0x30000000');
  for (const command of ['bt', 'print samples', 'periph GPIO', 'fault', 'regs', 'dis main'])
    expect(await run(`pmem 1 ${command}`), command).toBe(await run(`pmem 0 ${command}`));
});

test('it refuses all that would change it, and stays usable', async () => {
  const { run, failure } = await crashedAndCopied();
  const changes = ['cmd run', 'cmd stp', 'cmd reset', 'cmd until main', 'bkpt add main', 'watch add alarm_limit'];
  for (const command of [...changes, 'wr 0x20000000 1', 'reg r0 1', 'assign alarm_limit 1', `load {${SENSOR.elf}}`])
    expect(await failure(`pmem 1 ${command}`), command).toEqual({
      kind: 'UNSUPPORTED',
      message: expect.stringContaining('this target can only be examined'),
    });
  expect((await failure('pmem 1 monitor help')).kind).toBe('UNSUPPORTED');
  expect((await failure('pmem 1 rd 0x30000000')).kind).toBe('MEMORY');
  expect(await run('pmem 1 stat')).toBe('IDLE');
});
