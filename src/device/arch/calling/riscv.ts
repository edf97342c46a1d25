// The "RISC-V ELF psABI": the integer calling convention, with those for float registers and for RV32E.
import type { DataModel } from '../../firmware/data-model.js';
import type { Type } from '../../firmware/types.js';
import {
  type CallingConvention,
  type CallLayout,
  fieldsOf,
  inRegisters,
  isNonTrivial,
  type Piece,
  type Placement,
  range,
  roundUp,
  type Signature,
} from './convention.js';

const A0 = 10;
const F0 = 32;
const SAVED = [8, 9, ...range(18, 10)];

export interface RiscvAbi {
  readonly wordSize: number;
  /** Of the widest float that goes in a float register. 0 for none. */
  readonly floatSize: number;
  /** It has only 16 registers. */
  readonly isEmbedded: boolean;
}

function stackAlignmentOf({ isEmbedded, wordSize }: RiscvAbi): number {
  return isEmbedded ? wordSize : 16;
}

/** Hands out registers and stack to the arguments of one call. */
class Allocation {
  stackSize = 0;
  private readonly integers: number[];
  private readonly floats = range(F0 + A0, 8);

  constructor(
    private readonly model: DataModel,
    private readonly abi: RiscvAbi,
  ) {
    this.integers = range(A0, abi.isEmbedded ? 6 : 8);
  }

  place(type: Type, isNamed: boolean): Placement {
    const { wordSize } = this.abi;
    const inFloats = isNamed && !isNonTrivial(type) ? this.inFloats(type) : undefined;
    if (inFloats) return { pieces: inFloats };
    if (type.size > 2 * wordSize || isNonTrivial(type)) return this.address();
    const alignment = Math.min(Math.max(this.model.alignmentOf(type), wordSize), stackAlignmentOf(this.abi));
    if (!isNamed && alignment > wordSize && this.integers.length % 2 === 1) this.integers.shift();
    return { pieces: this.words(Math.ceil(type.size / wordSize), alignment) };
  }

  address(): Placement {
    return { pieces: this.words(1, this.abi.wordSize), isIndirect: true };
  }

  /** For a float, or a structure of one or two, or of a float and an integer, while the registers last. */
  private inFloats(type: Type): Piece[] | undefined {
    const { wordSize, floatSize } = this.abi;
    const fields = fieldsOf(type);
    const floats = fields.filter(({ isFloat }) => isFloat).length;
    const isEligible = fields.every(
      ({ isFloat, isPointer, isInUnion, size }) => !isInUnion && !isPointer && size <= (isFloat ? floatSize : wordSize),
    );
    const isRoom = floats <= this.floats.length && fields.length - floats <= this.integers.length;
    if (floats === 0 || fields.length > 2 || !isEligible || !isRoom) return undefined;
    return fields.map(({ offset, size, isFloat }) => ({
      offset,
      size,
      register: (isFloat ? this.floats : this.integers).shift() as number,
    }));
  }

  private words(count: number, alignment: number): Piece[] {
    const { wordSize } = this.abi;
    const pieces = inRegisters(this.integers.splice(0, count), wordSize);
    if (pieces.length === count) return pieces;
    const [stack, size] = [roundUp(this.stackSize, alignment), (count - pieces.length) * wordSize];
    this.stackSize = stack + size;
    return [...pieces, { offset: pieces.length * wordSize, size, stack }];
  }
}

export function riscvConvention(model: DataModel, abi: RiscvAbi): CallingConvention {
  const layOut = ({ returns, parameters, named = Infinity }: Signature): CallLayout => {
    const allocation = new Allocation(model, abi);
    // A result goes where it would as the first argument.
    const asArgument = new Allocation(model, abi).place(returns, true);
    return {
      result: asArgument.isIndirect ? allocation.address() : asArgument,
      parameters: parameters.map((type, index) => allocation.place(type, index < named)),
      stackSize: allocation.stackSize,
    };
  };
  const preserved = [...SAVED, ...(abi.floatSize > 0 ? SAVED.map((number) => F0 + number) : [])];
  return { wordSize: abi.wordSize, stackAlignment: stackAlignmentOf(abi), preserved, layOut };
}
