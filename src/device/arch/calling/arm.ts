// Arm's "Procedure Call Standard for the Arm Architecture" (AAPCS32), with its variant for float registers.
import type { DataModel } from '../../firmware/data-model.js';
import type { Type } from '../../firmware/types.js';
import { Arm } from '../conventions.js';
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

const WORD = 4;
const CORE_REGISTERS = 4;
const SINGLES = 16;
const MAX_FLOATS = 4;

/** One float, or up to four of one size and nothing else. */
interface Floats {
  readonly size: number;
  readonly count: number;
}

function floatsOf(type: Type): Floats | undefined {
  const fields = fieldsOf(type);
  const size = fields[0]?.size ?? 0;
  const count = new Set(fields.map(({ offset }) => offset)).size;
  const isUniform = fields.every((each) => each.isFloat && each.size === size) && count * size === type.size;
  return isUniform && count >= 1 && count <= MAX_FLOATS ? { size, count } : undefined;
}

/** `first` counts in singles. */
function inFloatRegisters({ size, count }: Floats, first: number): Placement {
  return { pieces: inRegisters(range(size === 8 ? Arm.d0 + first / 2 : Arm.s0 + first, count), size) };
}

/** Hands out registers and stack to the arguments of one call. */
class Allocation {
  stackSize = 0;
  nextRegister = 0;
  private freeSingles = new Set(range(0, SINGLES));

  /** A single may fill the gap that a double has left. */
  floats(floats: Floats, alignment: number): Placement {
    const step = floats.size === 8 ? 2 : 1;
    const needed = (first: number): number[] => range(first, floats.count * step);
    const first = [...this.freeSingles].find(
      (each) => each % step === 0 && needed(each).every((single) => this.freeSingles.has(single)),
    );
    if (first !== undefined) {
      for (const single of needed(first)) this.freeSingles.delete(single);
      return inFloatRegisters(floats, first);
    }
    this.freeSingles.clear();
    return { pieces: [this.onStack(0, roundUp(floats.size * floats.count, WORD), alignment)] };
  }

  /** It is split between registers and stack only while the stack is still empty. */
  words(size: number, alignment: number): Placement {
    const count = Math.ceil(size / WORD);
    const first = roundUp(this.nextRegister, alignment / WORD);
    const room = CORE_REGISTERS - first;
    const taken = count <= room ? count : this.stackSize === 0 ? room : 0;
    this.nextRegister = count <= room ? first + count : CORE_REGISTERS;
    const pieces = inRegisters(range(first, taken), WORD);
    if (taken < count) pieces.push(this.onStack(taken * WORD, (count - taken) * WORD, alignment));
    return { pieces };
  }

  private onStack(offset: number, size: number, alignment: number): Piece {
    const stack = roundUp(this.stackSize, alignment);
    this.stackSize = stack + size;
    return { offset, size, stack };
  }
}

export function armConvention(model: DataModel, isHardFloat: boolean): CallingConvention {
  // An alignment that is asked of the whole type does not count, and that of a member does.
  const alignmentOf = (type: Type): number => (model.alignmentOf({ ...type, alignment: undefined }) > WORD ? 8 : WORD);
  const layOut = ({ returns, parameters, named }: Signature): CallLayout => {
    const floatsIn = (type: Type): Floats | undefined =>
      isHardFloat && named === undefined && !isNonTrivial(type) ? floatsOf(type) : undefined;
    const allocation = new Allocation();
    const place = (type: Type): Placement => {
      const floats = floatsIn(type);
      return floats ? allocation.floats(floats, alignmentOf(type)) : allocation.words(type.size, alignmentOf(type));
    };
    const isComposite = returns.kind === 'record' || returns.kind === 'array';
    const floats = floatsIn(returns);
    const result = floats
      ? inFloatRegisters(floats, 0)
      : isComposite && (returns.size > WORD || isNonTrivial(returns))
        ? { ...allocation.words(WORD, WORD), isIndirect: true }
        : new Allocation().words(returns.size, WORD);
    return { result, parameters: parameters.map(place), stackSize: allocation.stackSize };
  };
  return { wordSize: WORD, stackAlignment: 8, preserved: [...range(4, 8), ...range(Arm.s0 + 16, 16)], layOut };
}
