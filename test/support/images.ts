import { createHash } from 'node:crypto';

/** The same bytes for the same seed. */
export function noise(length, seed = '') {
  return createHash('shake128', { outputLength: length }).update(String(seed)).digest();
}

export function hexRecord(type, offset, ...data) {
  const bytes = [data.length, offset >> 8, offset & 0xff, type, ...data];
  return `:${Buffer.from([...bytes, -bytes.reduce((a, b) => a + b)]).toString('hex')}`.toUpperCase();
}

export function sRecord(type, fields) {
  const bytes = [fields.length / 2 + 1, ...Buffer.from(fields, 'hex')];
  return `S${type}${Buffer.from([...bytes, ~bytes.reduce((a, b) => a + b)]).toString('hex')}`.toUpperCase();
}

export function uf2Block({
  address,
  data,
  number,
  total,
  flags = 0x2000,
  family = 0xe48bff56,
  size = data.length,
  after = [],
}) {
  const block = Buffer.alloc(512);
  for (const [index, word] of [0x0a324655, 0x9e5d5157, flags, address, size, number, total, family].entries())
    block.writeUint32LE(word, 4 * index);
  block.set([...data, ...after], 32);
  block.writeUint32LE(0x0ab16f30, 508);
  return block;
}
