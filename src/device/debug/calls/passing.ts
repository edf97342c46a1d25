import { type CallingConvention, type Piece, type Placement, roundUp } from '../../arch/calling/convention.js';
import { callingConventionOf } from '../../arch/calling/index.js';
import { conventionsOf } from '../../arch/conventions.js';
import type { RegisterInfo } from '../../backend/description.js';
import { DeviceError } from '../../common/errors.js';
import { decodeWord, encodeWord } from '../../common/words.js';
import type { Type, TypeOf } from '../../firmware/types.js';
import type { Core } from '../../target/core.js';
import { bytesAs, convert, isInteger } from '../expression/conversion.js';
import { Variable, type World } from '../variables/variable.js';

/** Moves values to and from the places where functions take and give them. */
export class Passing {
  readonly convention: CallingConvention;
  private readonly core: Core;

  constructor(private readonly world: World) {
    this.core = world.access.core;
    const convention = callingConventionOf(world.firmware.elf, world.model);
    if (!convention)
      throw new DeviceError(
        'UNSUPPORTED',
        'calling conventions are known only for Cortex-M and RISC-V; set the registers with "reg"',
      );
    this.convention = convention;
  }

  /** The type that a value travels as. */
  widened(type: Type): Type {
    const { wordSize } = this.convention;
    return isInteger(type) && type.size < wordSize ? this.world.model.integerOfSize(wordSize, true) : type;
  }

  /** Where a result of that type goes. On Arm, a function that ends in `...` gives even a float in core registers. */
  placeResult(returns: Type, owner: TypeOf<'function'> | undefined): Placement {
    const named = (owner?.isVariadic && owner.parameters().length) || undefined;
    return this.convention.layOut({ returns: this.widened(returns), parameters: [], named }).result;
  }

  /** Converts as C does for an argument or a result. */
  async encode(value: Variable, type: Type): Promise<Buffer> {
    const converted = await convert(value, type);
    if (this.widened(type) === type) return converted.bytes();
    // RV64 extends the sign of 32 bits, even for an unsigned type.
    const word = BigInt.asIntN(32, await converted.integer());
    return bytesAs(Variable.constant(this.world, value.name, this.world.model.int, word), this.widened(type));
  }

  encodeAddress(address: bigint): Buffer {
    return encodeWord(address, this.convention.wordSize, this.core.memory.order);
  }

  async write({ pieces }: Placement, bytes: Buffer, stackPointer: bigint): Promise<void> {
    const { memory, registers } = this.core;
    for (const piece of pieces) {
      const part = Buffer.alloc(piece.size);
      bytes.copy(part, 0, piece.offset);
      if ('stack' in piece) await memory.write(stackPointer + BigInt(piece.stack), part);
      else {
        const register = this.register(piece.register);
        // The rest of a wider float register must be ones, or RISC-V takes the float for a NaN.
        const filler = -1n << BigInt(piece.size * 8);
        await registers.write(register, BigInt.asUintN(register.bits, decodeWord(part, memory.order) | filler));
      }
    }
  }

  /** Of a function that has just returned, as a copy. `address` is where an indirect one was to go. */
  async readResult(type: Type, { pieces }: Placement, address: bigint | undefined): Promise<Variable> {
    const { world, core } = this;
    const name = 'the result';
    if (address !== undefined) return Variable.at(world, name, type, address).fetched();
    const carrier = this.widened(type);
    const bytes = Buffer.alloc(roundUp(carrier.size, this.convention.wordSize));
    for (const piece of pieces) {
      const value = BigInt.asUintN(piece.size * 8, await this.readRegister(piece));
      encodeWord(value, piece.size, core.memory.order).copy(bytes, piece.offset);
    }
    const result = Variable.ofBytes(world, name, carrier, bytes.subarray(0, carrier.size));
    return carrier === type ? result : Variable.constant(world, name, type, await result.integer());
  }

  async readRegister(piece: Piece | undefined): Promise<bigint> {
    return piece && 'register' in piece ? this.core.registers.read(this.register(piece.register)) : 0n;
  }

  /** By its DWARF number. */
  register(number: number): RegisterInfo {
    const names = conventionsOf(this.world.firmware.elf)?.namesOf(number) ?? [];
    const register = names.map((name) => this.core.registers.find(name)).find(Boolean);
    if (register) return register;
    throw new DeviceError(
      'UNSUPPORTED',
      `the firmware passes a value in ${names[0]}, which the stub does not show; see "regs -all"`,
    );
  }
}
