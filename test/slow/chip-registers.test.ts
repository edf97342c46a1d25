import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newCore } from '../../src/device/mock/open.js';
import { parseSpec } from '../../src/device/session/spec.js';

const NO_TRIGGERS = { breakpoints: new Set(), watchpoints: [] };
const COMMON = [0x40000000, 0x40002800, 0x40002c00, 0x40003000, 0x40004400, 0x40013000, 0x40023000];
const EARLY = [0x40010400, 0x40012400, 0x40012c00, 0x40020000, 0x40021000, 0x40022000];
const NRF52 = [0, 2, 6, 8, 0xb, 0xd, 0x10, 0x14, 0x1e, 0x1f].flatMap((id) =>
  [0, 0x200, 0x300, 0x500].map((offset) => 0x40000000 + id * 0x1000 + offset),
);

test.each([
  [
    'stm32f0',
    [...COMMON, ...EARLY, 0x48000000],
    { 1073877012: -1, 1073877016: -1, 1073877020: -1, 1073877024: 0x8101 },
  ],
  ['stm32f1', [...COMMON, ...EARLY, 0x40010800], { 1073877016: -1, 1073877020: -1, 1073877024: 0x8101 }],
  ['stm32f4', [...COMMON, 0x40012000, 0x40023800, 0x40026000], { 1073887296: -1, 1073887300: -1, 1073887344: 0x8101 }],
  ['nrf52', [...NRF52, 0x50000500, 0x50000700], {}],
])(
  'whatever is written to the registers of %s, time goes on, and a replay is the same',
  async (name, bases, clocks) => {
    const core = await newCore(parseSpec(`mock:${name}`));
    const register = fc.tuple(fc.constantFrom(...bases), fc.nat(20)).map(([base, index]) => base + 4 * index);
    const word = fc.oneof(fc.nat(8), fc.nat(0xffff), fc.integer(), register);
    const write = (address, value) => core.writeMemory(address, Buffer.from(Int32Array.of(value).buffer));
    const look = () => [
      core.time.nanos,
      ...bases.map((base) => Buffer.from(core.readMemory(base, 0x54)).toString('hex')),
    ];
    const property = fc.property(fc.array(fc.tuple(register, word), { minLength: 150, maxLength: 150 }), (writes) => {
      core.reset();
      write(0x20000000, 0xe7fee7fe);
      for (const [address, value] of [...Object.entries(clocks), ...writes]) write(Number(address), value);
      core.writeRegister(15, 0x20000000n);
      const { position } = core.machine;
      core.run(1000, NO_TRIGGERS, false);
      const end = core.machine.position;
      expect(end).toBeGreaterThan(position);
      const state = core.machine.save();
      const seen = look();
      core.machine.restore(state);
      while (core.reversal.run(NO_TRIGGERS)?.kind !== 'start');
      core.machine.executor.work = Infinity;
      core.machine.run({ position: end, cycle: 0 }, NO_TRIGGERS);
      expect(Number.isFinite(core.time.nanos)).toBe(true);
      expect(look()).toEqual(seen);
    });
    fc.assert(property, { seed: 1, numRuns: 15, endOnFailure: true });
  },
);
