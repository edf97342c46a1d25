/** A load or a store, at a register's value plus an offset. */
export interface DataAccess {
  readonly base: number;
  readonly offset: number;
  readonly size: number;
  readonly type: 'read' | 'write' | 'access';
}

const STACK_POINTER = 2;
const LOAD_RESERVED = 2;
const STORE_CONDITIONAL = 3;

function bits(word: number, first: number, count: number): number {
  return (word >>> first) & (2 ** count - 1);
}

function fullAccess(word: number): DataAccess | undefined {
  const place = { base: bits(word, 15, 5), size: 2 ** bits(word, 12, 2) };
  // Bit 2 of the opcode is set for the floating-point forms.
  const opcode = bits(word, 0, 7);
  if ((opcode & ~4) === 0x03) return { ...place, offset: word >> 20, type: 'read' };
  if ((opcode & ~4) === 0x23) return { ...place, offset: ((word >> 25) << 5) | bits(word, 7, 5), type: 'write' };
  if (opcode !== 0x2f) return undefined;
  const atomic = word >>> 27;
  return {
    ...place,
    offset: 0,
    type: atomic === LOAD_RESERVED ? 'read' : atomic === STORE_CONDITIONAL ? 'write' : 'access',
  };
}

/** `c.lw`, `c.sw`, and their forms for floats and for the stack. */
function compressedAccess(word: number): DataAccess | undefined {
  const quadrant = bits(word, 0, 2);
  if (quadrant === 1 || bits(word, 14, 1) === 0) return undefined;
  const type = bits(word, 15, 1) ? 'write' : 'read';
  if (quadrant === 0) {
    const offset = (bits(word, 5, 1) << 6) | (bits(word, 10, 3) << 3) | (bits(word, 6, 1) << 2);
    return { base: 8 + bits(word, 7, 3), offset, size: 4, type };
  }
  const offset =
    type === 'write'
      ? (bits(word, 7, 2) << 6) | (bits(word, 9, 4) << 2)
      : (bits(word, 2, 2) << 6) | (bits(word, 12, 1) << 5) | (bits(word, 4, 3) << 2);
  return { base: STACK_POINTER, offset, size: 4, type };
}

/** What the RV32IMAFC instruction at the start of these four bytes will access. */
export function riscv32Access(code: Buffer): DataAccess | undefined {
  const word = code.readInt32LE();
  return bits(word, 0, 2) === 3 ? fullAccess(word) : compressedAccess(word);
}
