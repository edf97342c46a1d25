// The functions that fragments call by name.

/** The high word of a product, given its low word. The error of the double is far less than the rounding removes. */
function highWord(product: number, low: number): number {
  return Math.floor((product - (low >>> 0)) / 2 ** 32 + 0.5) | 0;
}

function reverseBytes(x: number): number {
  return (x << 24) | ((x & 0xff00) << 8) | ((x >>> 8) & 0xff00) | (x >>> 24);
}

function reverseBits(x: number): number {
  const pairs = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  const nibbles = ((pairs >>> 2) & 0x33333333) | ((pairs & 0x33333333) << 2);
  return reverseBytes(((nibbles >>> 4) & 0x0f0f0f0f) | ((nibbles & 0x0f0f0f0f) << 4));
}

export const RUNTIME = {
  imul: Math.imul,
  clz32: Math.clz32,
  signedHigh: (x: number, y: number): number => highWord(x * y, Math.imul(x, y)),
  unsignedHigh: (x: number, y: number): number => highWord((x >>> 0) * (y >>> 0), Math.imul(x, y)),
  clamp: (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high) | 0,
  reverseBytes,
  reverseBits,
};
