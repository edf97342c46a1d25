import { hex } from '../../common/words.js';
import type { Cursor } from '../cursor.js';
import { decodeNumber, encodeNumber, type NumberType } from './numbers.js';

/** A value on the stack of an expression. One with no type is as wide as an address. */
interface Operand {
  readonly bits: bigint;
  readonly type?: NumberType | undefined;
}

/** An expression needs a value that is optimised out or lost. That is no error. */
export class Unavailable extends Error {}

/** The value exists, but we cannot read it. The message follows the variable's name. */
export class Unsupported extends Unavailable {}

type Numeric = bigint | number;
interface Operator {
  /** An operand with no type is taken as signed. */
  readonly isSigned?: true;
  readonly integers: (a: bigint, b: bigint) => bigint;
  readonly floats?: (a: number, b: number) => number;
}

export function unknownOperation(op: number): Unsupported {
  return new Unsupported(`is described by DWARF operation ${hex(op)}, which is not supported; try a build with -O0`);
}

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw new Unavailable();
  return divisor;
}

/** A corrupt count must not make a huge number. */
function shiftCount(count: bigint): bigint {
  return count < 0n || count > 128n ? 128n : count;
}

const UNARY = new Map<number, Operator>([
  [0x19, { isSigned: true, integers: (a) => (a < 0n ? -a : a), floats: Math.abs }],
  [0x1f, { integers: (a) => -a, floats: (a) => -a }],
  [0x20, { integers: (a) => ~a }],
]);

const BINARY = new Map<number, Operator>([
  [0x1a, { integers: (a, b) => a & b }],
  [0x1b, { isSigned: true, integers: (a, b) => a / nonZero(b), floats: (a, b) => a / b }],
  [0x1c, { integers: (a, b) => a - b, floats: (a, b) => a - b }],
  [0x1d, { integers: (a, b) => a % nonZero(b) }],
  [0x1e, { integers: (a, b) => a * b, floats: (a, b) => a * b }],
  [0x21, { integers: (a, b) => a | b }],
  [0x22, { integers: (a, b) => a + b, floats: (a, b) => a + b }],
  [0x24, { integers: (a, b) => a << shiftCount(b) }],
  [0x25, { integers: (a, b) => a >> shiftCount(b) }],
  [0x26, { isSigned: true, integers: (a, b) => a >> shiftCount(b) }],
  [0x27, { integers: (a, b) => a ^ b }],
]);
const LOGICAL_SHIFT = 0x25;
const ARITHMETIC_SHIFT = 0x26;

const COMPARISONS = new Map<number, (a: Numeric, b: Numeric) => boolean>([
  [0x29, (a, b) => a === b],
  [0x2a, (a, b) => a >= b],
  [0x2b, (a, b) => a > b],
  [0x2c, (a, b) => a <= b],
  [0x2d, (a, b) => a < b],
  [0x2e, (a, b) => a !== b],
]);

const Shuffle = { dup: 0x12, drop: 0x13, over: 0x14, pick: 0x15, swap: 0x16, rot: 0x17 } as const;

/** The stack of a DWARF expression, and the operations that need nothing else. */
export class OperandStack {
  readonly items: Operand[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly addressSize: number,
  ) {}

  push(bits: bigint, type?: NumberType): void {
    this.items.push({ bits: BigInt.asUintN((type?.size ?? this.addressSize) * 8, bits), type });
  }

  pop(): Operand {
    return this.items.pop() ?? this.underflow();
  }

  convert(type: NumberType | undefined): void {
    const operand = this.pop();
    this.push(encodeNumber(decodeNumber(operand.bits, this.typeOf(operand)), this.typeOf({ type })), type);
  }

  /** False if the operation is of another kind. */
  operate(op: number): boolean {
    const operator = UNARY.get(op) ?? BINARY.get(op);
    const compare = COMPARISONS.get(op);
    if (!operator && !compare) return this.shuffle(op);
    const right = this.pop();
    const left = UNARY.has(op) ? right : this.pop();
    let type = this.typeOf(left, operator ? operator.isSigned : true);
    if (op === LOGICAL_SHIFT || op === ARITHMETIC_SHIFT)
      type = { ...type, kind: op === LOGICAL_SHIFT ? 'unsigned' : 'signed' };
    const [a, b] = [decodeNumber(left.bits, type), decodeNumber(right.bits, type)];
    if (compare) this.push(BigInt(compare(a, b)));
    else {
      const result =
        type.kind === 'float' ? operator?.floats?.(Number(a), Number(b)) : operator?.integers(BigInt(a), BigInt(b));
      if (result === undefined) throw unknownOperation(op);
      this.push(encodeNumber(result, type), left.type);
    }
    return true;
  }

  private shuffle(op: number): boolean {
    const { items } = this;
    const pick = (depth: number): Operand => items[items.length - 1 - depth] ?? this.underflow();
    if (op === Shuffle.dup) items.push(pick(0));
    else if (op === Shuffle.over) items.push(pick(1));
    else if (op === Shuffle.pick) items.push(pick(this.cursor.u8()));
    else if (op === Shuffle.drop) this.pop();
    else if (op === Shuffle.swap) items.push(this.pop(), this.pop());
    else if (op === Shuffle.rot) items.push(this.pop(), ...[this.pop(), this.pop()].reverse());
    else return false;
    return true;
  }

  private typeOf({ type }: Pick<Operand, 'type'>, isSigned = false): NumberType {
    return type ?? { kind: isSigned ? 'signed' : 'unsigned', size: this.addressSize };
  }

  private underflow(): never {
    return this.cursor.fail('an expression lacks an operand');
  }
}
