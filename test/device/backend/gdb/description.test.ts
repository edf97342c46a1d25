import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDescription } from '../../../../src/device/backend/gdb/description.js';
import { DeviceError } from '../../../../src/device/common/errors.js';

const read = (documents) => readDescription(async (name) => documents[name] ?? '');
const SOUND = `<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd">
<target><architecture> toy </architecture><!-- a comment -->
<feature name="core"><reg name="b" bitsize="8" regnum="5"/><reg name="c" bitsize="64"/><xi:include href="more"/></feature></target>`;

test('includes are followed, and registers are numbered on from the last', async () => {
  const { architecture, registers } = await read({
    'target.xml': SOUND,
    more: '<reg name="a" bitsize="16" regnum="0"/>',
  });
  expect(architecture).toBe('toy');
  expect(registers.map(({ name, number, bits, feature }) => `${name} ${number} ${bits} ${feature}`)).toEqual([
    'a 0 16 core',
    'b 5 8 core',
    'c 6 64 core',
  ]);
});

test.each([
  ['<target><xi:include href="target.xml"/></target>', /includes itself/],
  ['<!DOCTYPE t [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><target>&b;</target>', /entity/],
  ['<!DOCTYPE t [<!ENTITY a SYSTEM "description.test.ts">]><target>&a;</target>', /entity/],
  ['<a>'.repeat(100_000), /nested/],
  ['<target><reg name="pc" bitsize="99999999999"/></target>', /bitsize/],
  ['<target><reg name="\x1b[2J" bitsize="8"/></target>', /name/],
  ['<target>\n<feature></target>', /line 2/],
])('hostile description %# is refused', async (xml, complaint) => {
  await expect(read({ 'target.xml': xml })).rejects.toMatchObject({
    kind: 'UNSUPPORTED',
    message: expect.stringMatching(complaint),
  });
});

test('a damaged description is read or refused, and never crashes', async () => {
  const edit = fc.tuple(
    fc.nat(SOUND.length),
    fc.nat(5),
    fc.string({ unit: fc.constantFrom(...'<>/"&;=!?-[] a0\0'), maxLength: 4 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
      const xml = edits.reduce(
        (text, [at, cut, inserted]) => text.slice(0, at) + inserted + text.slice(at + cut),
        SOUND,
      );
      const outcome = await read({ 'target.xml': xml, more: '<f/>' }).catch((error) => error);
      expect(outcome instanceof DeviceError || outcome.registers.every(({ bits }) => bits > 0)).toBe(true);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
