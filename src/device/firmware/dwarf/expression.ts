import { hex } from '../../common/words.js';
import { Cursor } from '../cursor.js';
import type { Elf } from '../elf/elf.js';
import { At } from './constants.js';
import type { Entry, Unit } from './entry.js';
import { isFloatSize, type NumberType, numberKind } from './numbers.js';
import { OperandStack, Unavailable, Unsupported, unknownOperation } from './operand-stack.js';

/** Where a value is, or one piece of it. */
export type SimpleLocation =
  | { readonly kind: 'memory'; readonly address: bigint }
  | { readonly kind: 'register'; readonly number: number }
  | { readonly kind: 'value'; readonly value: bigint }
  /** A pointer that was optimised away, to a variable that may still be known. */
  | { readonly kind: 'pointer'; readonly target: Entry; readonly offset: number }
  | { readonly kind: 'nowhere' };

export interface Piece {
  readonly location: SimpleLocation;
  /** Undefined if this is the whole value. */
  readonly bits?: number;
  /** How many bits of its location come before it. */
  readonly skip?: number;
}

/** What an expression can read from the halted program. Each throws `Unavailable` if it cannot say. */
export interface ExpressionContext {
  /** A value of more bytes than the register has goes on in the next. */
  register(number: number, size?: number): Promise<bigint>;
  word(address: bigint, size: number): Promise<bigint>;
  cfa(): Promise<bigint>;
  frameBase?(): Promise<bigint>;
  /** Where the variables of the running thread begin. */
  threadLocalBase?(): Promise<bigint>;
  /** What the caller passed in a register, or would have passed for a parameter that was optimised away. */
  argument?(which: number | Entry): Promise<bigint>;
}

const Op = {
  address: 0x03,
  deref: 0x06,
  const1u: 0x08,
  const8s: 0x0f,
  constu: 0x10,
  consts: 0x11,
  plusConstant: 0x23,
  branch: 0x28,
  skip: 0x2f,
  literal0: 0x30,
  register0: 0x50,
  base0: 0x70,
  registerX: 0x90,
  frameBase: 0x91,
  baseX: 0x92,
  piece: 0x93,
  derefSize: 0x94,
  nop: 0x96,
  threadLocal: 0x9b,
  cfa: 0x9c,
  bitPiece: 0x9d,
  implicitValue: 0x9e,
  stackValue: 0x9f,
  implicitPointer: 0xa0,
  addressX: 0xa1,
  constX: 0xa2,
  entryValue: 0xa3,
  typedConstant: 0xa4,
  typedRegister: 0xa5,
  typedDeref: 0xa6,
  convert: 0xa8,
  reinterpret: 0xa9,
  gnuUninitialised: 0xf0,
  gnuParameter: 0xfa,
} as const;

/** GNU's codes from before version 5. */
const RENAMED = new Map<number, number>([
  [0xe0, Op.threadLocal],
  [0xf2, Op.implicitPointer],
  [0xf3, Op.entryValue],
  [0xf4, Op.typedConstant],
  [0xf5, Op.typedRegister],
  [0xf6, Op.typedDeref],
  [0xf7, Op.convert],
  [0xf9, Op.reinterpret],
]);

const MAX_STEPS = 10_000;

function cursorOver(expression: Buffer, elf: Elf, unit: Unit | undefined): Cursor {
  const name = unit ? `an expression in the unit at offset ${hex(unit.offset)}` : 'a call-frame expression';
  return new Cursor({ path: elf.path, order: elf.order, name, bytes: expression });
}

function readRegister(cursor: Cursor, op: number): number | undefined {
  if (op === Op.registerX) return cursor.uleb();
  return op >= Op.register0 && op < Op.base0 ? op - Op.register0 : undefined;
}

/** The register that an expression names, if it does no more than that. */
export function registerNamedBy(expression: Buffer, elf: Elf): number | undefined {
  const cursor = cursorOver(expression, elf, undefined);
  const register = cursor.isAtEnd ? undefined : readRegister(cursor, cursor.u8());
  return cursor.isAtEnd ? register : undefined;
}

/** One run of a DWARF expression. It throws `Unsupported` at an operation that it does not know. */
export class Evaluation {
  private readonly cursor: Cursor;
  private readonly stack: OperandStack;
  private readonly addressSize: number;

  constructor(
    expression: Buffer,
    private readonly context: ExpressionContext,
    elf: Elf,
    private readonly unit?: Unit,
  ) {
    this.addressSize = unit?.addressSize ?? elf.addressSize;
    this.cursor = cursorOver(expression, elf, unit);
    this.stack = new OperandStack(this.cursor, this.addressSize);
  }

  /** For an expression that works out an address or another number. */
  async number(initial?: bigint): Promise<bigint> {
    if (initial !== undefined) this.stack.push(initial);
    const location = (await this.pieces())[0]?.location;
    if (location?.kind === 'memory') return location.address;
    if (location?.kind === 'value') return location.value;
    if (location?.kind === 'register') return this.context.register(location.number);
    throw new Unavailable();
  }

  async pieces(): Promise<Piece[]> {
    const { cursor, stack } = this;
    const pieces: Piece[] = [];
    let stated: SimpleLocation | undefined;
    const takeLocation = (): SimpleLocation => {
      const location =
        stated ?? (stack.items.length > 0 ? { kind: 'memory', address: stack.pop().bits } : { kind: 'nowhere' });
      stated = undefined;
      return location;
    };
    for (let steps = 0; !cursor.isAtEnd; steps++) {
      if (steps > MAX_STEPS) cursor.fail('an expression does not end');
      const code = cursor.u8();
      const op = RENAMED.get(code) ?? code;
      if (op === Op.piece) pieces.push({ location: takeLocation(), bits: cursor.uleb() * 8 });
      else if (op === Op.bitPiece) pieces.push({ location: takeLocation(), bits: cursor.uleb(), skip: cursor.uleb() });
      else if (!stack.operate(op) && !this.compute(op) && !(await this.fetch(op))) stated = this.readLocation(op);
    }
    return pieces.length > 0 ? pieces : [{ location: takeLocation() }];
  }

  private readLocation(op: number): SimpleLocation {
    const { cursor, unit } = this;
    const number = readRegister(cursor, op);
    if (number !== undefined) return { kind: 'register', number };
    if (op === Op.stackValue) return { kind: 'value', value: this.stack.pop().bits };
    if (op === Op.implicitValue) return { kind: 'value', value: cursor.word(cursor.uleb()) };
    if (op !== Op.implicitPointer || !unit) throw unknownOperation(op);
    const target = unit.units.entryAt(cursor.uint(unit.version === 2 ? unit.addressSize : unit.offsetSize));
    return target ? { kind: 'pointer', target, offset: cursor.sleb() } : cursor.fail('a reference leads nowhere');
  }

  /** The operations that need only the file. False for any other. */
  private compute(op: number): boolean {
    const { cursor, stack, unit } = this;
    if (op >= Op.literal0 && op < Op.register0) stack.push(BigInt(op - Op.literal0));
    else if (op >= Op.const1u && op <= Op.const8s) {
      const size = 2 ** ((op - Op.const1u) >> 1);
      stack.push(op % 2 === 1 ? cursor.signedWord(size) : cursor.word(size));
    } else if (op === Op.constu || op === Op.consts) stack.push(cursor.wideLeb(op === Op.consts));
    else if (op === Op.address) stack.push(cursor.word(this.addressSize));
    else if (unit && (op === Op.addressX || op === Op.constX)) stack.push(unit.address(cursor.uleb()));
    else if (op === Op.plusConstant) {
      const { bits, type } = stack.pop();
      stack.push(bits + cursor.wideLeb(false), type);
    } else if (op === Op.skip || op === Op.branch) {
      const distance = Number(cursor.signedWord(2));
      if (op === Op.skip || stack.pop().bits !== 0n) cursor.at += distance;
    } else if (op === Op.typedConstant) {
      const type = this.readType();
      stack.push(cursor.word(cursor.u8()), type);
    } else if (op === Op.convert) stack.convert(this.readType());
    else if (op === Op.reinterpret) stack.push(stack.pop().bits, this.readType());
    else return op === Op.nop || op === Op.gnuUninitialised;
    return true;
  }

  /** The operations that look at the program. False for any other. */
  private async fetch(op: number): Promise<boolean> {
    const { cursor, stack, context } = this;
    if (op === Op.baseX || (op >= Op.base0 && op < Op.registerX))
      stack.push((await context.register(op === Op.baseX ? cursor.uleb() : op - Op.base0)) + cursor.wideLeb(true));
    else if (op === Op.frameBase && context.frameBase) stack.push((await context.frameBase()) + cursor.wideLeb(true));
    else if (op === Op.threadLocal && context.threadLocalBase)
      stack.push(stack.pop().bits + (await context.threadLocalBase()));
    else if (op === Op.cfa) stack.push(await context.cfa());
    else if (op === Op.typedRegister) {
      const [number, type] = [cursor.uleb(), this.readType()];
      stack.push(await context.register(number, type?.size), type);
    } else if (op === Op.deref || op === Op.derefSize || op === Op.typedDeref) {
      const size = op === Op.deref ? this.addressSize : cursor.u8();
      stack.push(await context.word(stack.pop().bits, size), op === Op.typedDeref ? this.readType() : undefined);
    } else if (op === Op.entryValue) await this.pushEntryValue(cursor.take(cursor.uleb()));
    else if (op === Op.gnuParameter) stack.push(await this.argument(this.entryAt(cursor.uint(4))));
    else return false;
    return true;
  }

  private async pushEntryValue(inner: Cursor): Promise<void> {
    const op = inner.u8();
    const isTyped = (RENAMED.get(op) ?? op) === Op.typedRegister;
    const value = await this.argument(isTyped ? inner.uleb() : readRegister(inner, op));
    this.stack.push(value, isTyped ? this.readType(inner) : undefined);
  }

  private async argument(which: number | Entry | undefined): Promise<bigint> {
    if (which === undefined || !this.context.argument) throw new Unavailable();
    return this.context.argument(which);
  }

  private entryAt(offset: number): Entry | undefined {
    return this.unit?.entryAt(this.unit.offset + offset);
  }

  private readType(operands = this.cursor): NumberType | undefined {
    const entry = this.entryAt(operands.uleb());
    if (!entry) return undefined;
    const type = { kind: numberKind(entry.number(At.encoding)), size: entry.number(At.byteSize) ?? 0 };
    if (type.kind === 'float' ? isFloatSize(type.size) : type.size >= 1 && type.size <= 16) return type;
    throw new Unsupported(
      `is worked out in numbers of ${type.size} bytes, which is not supported; try a build with -O0`,
    );
  }
}
