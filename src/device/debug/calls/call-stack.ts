import { isNonTrivial, type Placement } from '../../arch/calling/convention.js';
import { DeviceError, isDeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import type { Type } from '../../firmware/types.js';
import type { Memory } from '../../target/memory.js';
import { bytesAs, defaultArgumentType } from '../expression/conversion.js';
import type { Callee } from '../expression/evaluator.js';
import { Variable } from '../variables/variable.js';
import type { Passing } from './passing.js';

/** A call with its arguments worked out, and no register changed yet. */
export interface PreparedCall {
  readonly stackPointer: bigint;
  readonly values: readonly (readonly [Placement, Buffer])[];
  readonly result: Placement;
  /** Where an indirect result is to go. */
  readonly resultAddress: bigint | undefined;
}

const MAX_BYTES = 2 ** 16;
const DATA_ALIGNMENT = 16;

/** How many parameters come before a `...`. A function with no prototype is called as if it had none. */
function namedCount({ name, type }: Callee): number | undefined {
  if (!type.isVariadic) return undefined;
  // A C library seldom has debug information, and these are what people call in it.
  return type.parameters().length || (/(?:print|scan)f$/.test(name) ? 1 : undefined);
}

/** The free stack below a halted core's, as the calls of one expression use it. Their strings and results stay there. */
export class CallStack {
  private top: bigint;

  constructor(
    private readonly memory: Memory,
    private readonly passing: Passing,
    private readonly base: bigint,
  ) {
    this.top = base;
  }

  async prepare(callee: Callee, given: readonly Variable[]): Promise<PreparedCall> {
    const { passing } = this;
    const { convention } = passing;
    const returns = callee.type.returns();
    const types: Type[] = [];
    const encoded: Buffer[] = [];
    for (const [index, value] of given.entries()) {
      const type = callee.type.parameters()[index] ?? defaultArgumentType(value);
      if (isNonTrivial(type)) throw value.refuse('has a class that only the firmware can copy; pass a pointer to it');
      if (type.size > MAX_BYTES) throw this.tooLarge();
      types.push(passing.widened(type));
      encoded.push(await passing.encode(await this.withAddress(value, type), type));
    }
    const layout = convention.layOut({
      returns: passing.widened(returns),
      parameters: types,
      named: namedCount(callee),
    });
    const values: [Placement, Buffer][] = [];
    for (const [index, placement] of layout.parameters.entries()) {
      const bytes = encoded[index] as Buffer;
      values.push([placement, placement.isIndirect ? passing.encodeAddress(await this.push(bytes)) : bytes]);
    }
    const resultAddress = layout.result.isIndirect ? await this.push(this.zeros(returns.size)) : undefined;
    if (resultAddress !== undefined) values.push([layout.result, passing.encodeAddress(resultAddress)]);
    const stackPointer = (this.top - BigInt(layout.stackSize)) & -BigInt(convention.stackAlignment);
    await this.using(this.memory.read(BigInt.asUintN(this.memory.addressBits, stackPointer - 4n), 4));
    return { stackPointer, values, result: layout.result, resultAddress };
  }

  /** Returns where it is. */
  async push(bytes: Buffer): Promise<bigint> {
    this.top = (this.top - BigInt(bytes.length)) & -BigInt(DATA_ALIGNMENT);
    if (this.base - this.top > MAX_BYTES) throw this.tooLarge();
    await this.using(this.memory.write(BigInt.asUintN(this.memory.addressBits, this.top), bytes));
    return this.top;
  }

  zeros(size: number): Buffer {
    if (size > MAX_BYTES) throw this.tooLarge();
    return Buffer.alloc(size);
  }

  /** A string literal, or a number for a C++ reference, needs a place in memory. */
  private async withAddress(value: Variable, type: Type): Promise<Variable> {
    if (type.kind !== 'pointer') return value;
    const isScalarReference = type.isReference && 'number' in type.target();
    const needed = isScalarReference ? type.target() : value.type;
    const isInPlace = value.address !== undefined && needed.size === value.type.size;
    if (isInPlace || !(type.isReference || value.type.kind === 'array')) return value;
    return Variable.at(value.world, value.name, needed, await this.push(await bytesAs(value, needed)));
  }

  private async using(access: Promise<unknown>): Promise<void> {
    await access.catch((error: unknown) => {
      if (!isDeviceError(error, 'MEMORY')) throw error;
      throw new DeviceError(
        'STATE',
        `there is no stack below ${hex(this.base)}; let the firmware start first, as with "cmd until main"`,
      );
    });
  }

  private tooLarge(): DeviceError {
    return new DeviceError('USAGE', `the values need over ${MAX_BYTES} bytes of stack; pass a pointer`);
  }
}
