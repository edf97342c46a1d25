// The format letters of `p/x` and `x/4xw`.
import { printable } from '../../../device/common/errors.js';
import { hex } from '../../../device/common/words.js';
import type { Core } from '../../../device/target/core.js';

/** Such as `0x70 <main+4>`. */
export function withSymbol({ firmware }: Core, address: bigint): string {
  const found = firmware?.symbols.at(address);
  return hex(address) + (found ? ` <${printable(found.name)}${found.offset ? `+${found.offset}` : ''}>` : '');
}

function character(bits: bigint): string {
  const code = Number(bits & 0xffn);
  const named = { 7: 'a', 8: 'b', 9: 't', 10: 'n', 11: 'v', 12: 'f', 13: 'r', 39: "'", 92: '\\' }[code];
  const isPlain = code >= 0x20 && code < 0x7f;
  return `${code} '${named ? `\\${named}` : isPlain ? String.fromCharCode(code) : `\\${code.toString(8).padStart(3, '0')}`}'`;
}

function float(bits: bigint, size: number): string {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(bits);
  if (size < 4) return `${BigInt.asIntN(size * 8, bits)}`;
  return `${size === 4 ? Number(bytes.readFloatLE().toPrecision(9)) : bytes.readDoubleLE()}`;
}

/** How each letter shows the bits of a value of `size` bytes. With a size of 0, nothing is padded. */
export const NUMBER_FORMATS: Readonly<Partial<Record<string, (bits: bigint, size: number, core: Core) => string>>> = {
  x: (bits, size) => hex(bits, size),
  z: (bits, size) => hex(bits, size),
  d: (bits, size) => `${BigInt.asIntN(size * 8, bits)}`,
  u: (bits) => `${bits}`,
  o: (bits) => (bits === 0n ? '0' : `0${bits.toString(8)}`),
  t: (bits, size) => bits.toString(2).padStart(size * 8, '0'),
  c: character,
  a: (bits, _, core) => withSymbol(core, bits),
  f: float,
};
