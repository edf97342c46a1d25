import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  Deframer,
  escapeBinary,
  expandRuns,
  frame,
  MAX_PACKET_BYTES,
  unescapeBinary,
} from '../../../../src/device/backend/gdb/framing.js';

const SEEDED = { seed: 1, numRuns: 500 };
const byteString = fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('latin1'));

function deframe(bytes, cuts = []) {
  const deframer = new Deframer();
  const edges = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  const frames = edges.slice(1).flatMap((end, index) => deframer.push(bytes.subarray(edges[index], end)));
  return { frames, rest: deframer.abandon() };
}

const packetsIn = ({ frames }) => frames.filter(({ kind }) => kind === 'packet').map(({ payload }) => payload);

test('frames and runs are as QEMU and gdbserver send them', () => {
  expect(frame('T05thread:01;').toString()).toBe('$T05thread:01;#07');
  expect(expandRuns('06:0*,;07:70e4f*"7f0* ;')).toBe('06:0000000000000000;07:70e4ffffff7f0000;');
});

test.each(['* ', 'a*', 'a*\x1d', `a${'*~'.repeat(MAX_PACKET_BYTES / 50)}`])('bad run %# is refused', (payload) => {
  expect(expandRuns(payload)).toBeUndefined();
});

test('any bytes survive escaping and framing, however the stream is cut', () => {
  fc.assert(
    fc.property(fc.array(byteString), fc.array(fc.nat()), (payloads, cuts) => {
      const stream = Buffer.concat(payloads.flatMap((payload) => [Buffer.from('+'), frame(escapeBinary(payload))]));
      expect(packetsIn(deframe(stream, cuts)).map((payload) => unescapeBinary(expandRuns(payload)))).toEqual(payloads);
    }),
    SEEDED,
  );
});

test('noise loses no byte, and does not hide the packet after it', () => {
  const noise = fc.string({ unit: fc.constantFrom('$', '#', '0', 'a', '+', '*', '}', '\0') });
  fc.assert(
    fc.property(noise, fc.array(fc.nat()), (junk, cuts) => {
      const { frames, rest } = deframe(Buffer.from(`${junk}$OK#9a`), cuts);
      expect(frames.at(-1)).toEqual({ kind: 'packet', payload: 'OK' });
      expect(frames.map(({ text, payload }) => text ?? frame(payload)).join('') + rest).toBe(`${junk}$OK#9a`);
    }),
    SEEDED,
  );
});

test.each(['0*$', '0*$f*$', '1**0*$12', 'a*$Text'])('the count of a run may be $, as in %s', (payload) => {
  const stream = Buffer.concat([frame(payload), frame('OK')]);
  for (let cut = 0; cut < stream.length; cut++) expect(packetsIn(deframe(stream, [cut]))).toEqual([payload, 'OK']);
  expect(expandRuns('0*$')).toBe('00000000');
});

test.each(['$GPGGA,1*', '$0**', '$*'])('console text that ends in a star does not hide a stop: %s', (text) => {
  expect(deframe(Buffer.from(`${text}$T05#b9`)).frames).toEqual([
    { kind: 'loose', text },
    { kind: 'packet', payload: 'T05' },
  ]);
});
