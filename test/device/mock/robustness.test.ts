import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDeviceError } from '../../../src/device/common/errors.js';
import { newCore } from '../../../src/device/mock/open.js';
import { parseSpec } from '../../../src/device/session/spec.js';
import { scratchFolder } from '../../support/folders.js';
import { SENSOR } from '../../support/m0.js';

const folder = scratchFolder();
const NO_TRIGGERS = { breakpoints: new Set(), watchpoints: [] };
const RAM = 0x20000000;
const PC = 15;
const word = fc.integer({ min: 0, max: 0xffffffff });
const near = (base, words) => fc.nat(words).map((offset) => base + 4 * offset);
/** The RP2040's blocks of registers are 16 KiB apart. */
const register = fc.oneof(
  fc.nat(27).chain((block) => near(0x40000000 + block * 0x4000, 70)),
  ...[0x50000000, 0x50100000, 0x50110000, 0x50200000, 0xd0000000, 0xe000e000, 0xe000ed00].map((base) =>
    near(base, 100),
  ),
);

test.each(['mock:m0', 'mock:rp2040'])('no code and no writes to registers bring %s down', async (spec) => {
  const core = await newCore(parseSpec(spec));
  const code = fc.uint8Array({ minLength: 64, maxLength: 64 });
  const values = fc.array(fc.oneof(word, register, near(RAM, 100)), { minLength: PC, maxLength: PC });
  const writes = fc.array(fc.tuple(register, fc.uint8Array({ minLength: 4, maxLength: 4 })), {
    minLength: 20,
    maxLength: 40,
  });
  const property = fc.property(code, values, writes, (code, values, writes) => {
    core.reset();
    for (const [address, bytes] of writes) core.writeMemory(address, bytes);
    core.writeMemory(RAM, code);
    for (const [number, value] of values.entries()) core.writeRegister(number, BigInt(value));
    for (let start = 0; start < code.length; start += 2) {
      core.writeRegister(PC, BigInt(RAM + start));
      core.run(50, NO_TRIGGERS, false);
      expect(core.readRegister(PC) % 2n).toBe(0n);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a damaged ELF file boots, or is refused in words', async () => {
  const sound = readFileSync(SENSOR.elf);
  const elf = join(folder, 'damaged.elf');
  const headers = fc.oneof(fc.nat(150), fc.integer({ min: sound.length - 700, max: sound.length - 1 }));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(headers, fc.nat(255)), { minLength: 1, maxLength: 6 }),
    async (changes) => {
      writeFileSync(elf, Object.assign(Buffer.from(sound), Object.fromEntries(changes)));
      await newCore({ ...parseSpec('mock:m0'), elf }).catch((error) =>
        expect(isDeviceError(error), error.stack).toBe(true),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
