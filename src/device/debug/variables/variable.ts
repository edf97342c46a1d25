import { DeviceError, isDeviceError, plural, printable, quote } from '../../common/errors.js';
import { encodeWord } from '../../common/words.js';
import type { DataModel } from '../../firmware/data-model.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import { decodeNumber } from '../../firmware/dwarf/numbers.js';
import type { Firmware } from '../../firmware/firmware.js';
import { noDebugInfo } from '../../firmware/sites.js';
import { typeName } from '../../firmware/type-names.js';
import type { Type } from '../../firmware/types.js';
import { type Access, addressOf, bitsIn, inMemory, requireKnown, type Storage, slice } from './storage.js';

export interface World {
  readonly access: Access;
  readonly model: DataModel;
  /** It throws if the core has none. */
  readonly firmware: Firmware;
  variableOf(entry: Entry, name: string): Promise<Variable>;
  /** What the declaration of a static member stands for. */
  definitionOf(declaration: Entry, name: string): Promise<Variable>;
}

/** Where a pointer that an expression made leads. Its bits may say less, as on an AVR, or more, as with Thumb code. */
interface Pointee {
  readonly address: bigint;
  /** It came from `&`, and so prints as this address whatever it points to. */
  readonly isShown: boolean;
}

export function refusal(name: string, problem: string): DeviceError {
  return new DeviceError('USAGE', `${quote(name)} ${problem}`);
}

/** Any value of an expression: a type, and where its bits are. Nothing is read until it is needed. */
export class Variable {
  constructor(
    readonly world: World,
    /** The expression, for errors. */
    readonly name: string,
    readonly type: Type,
    readonly storage: Storage,
    readonly pointee?: Pointee,
  ) {}

  static constant(world: World, name: string, type: Type, value: bigint): Variable {
    return new Variable(world, name, type, [{ kind: 'value', value, bits: type.size * 8, skip: 0 }]);
  }

  /** From bytes as they would lie in the target's memory. */
  static ofBytes(world: World, name: string, type: Type, bytes: Buffer): Variable {
    return new Variable(world, name, type, [{ kind: 'bytes', bytes, bits: bytes.length * 8, skip: 0 }]);
  }

  static at(world: World, name: string, type: Type, address: bigint): Variable {
    return new Variable(world, name, type, inMemory(address, type.size));
  }

  get address(): bigint | undefined {
    return bitsIn(this.storage) === this.type.size * 8 ? addressOf(this.storage) : undefined;
  }

  /** A symbol that has an address and no debug information. */
  get isUntyped(): boolean {
    return this.type.kind === 'opaque' && !this.type.name && this.type.size === 0 && this.address !== undefined;
  }

  named(name: string): Variable {
    return new Variable(this.world, name, this.type, this.storage, this.pointee);
  }

  refuse(problem: string): DeviceError {
    return refusal(this.name, problem);
  }

  /** `wanted` is such as "an integer". */
  isNot(wanted: string): DeviceError {
    const damage = this.isUntyped && this.world.firmware.dwarf.damage;
    if (damage) return damage;
    if (this.isUntyped && !this.world.firmware.hasDebugInfo) return noDebugInfo(this.world.firmware, 'variables');
    if (this.isUntyped) return this.refuse('is a symbol with no type; cast it, as in "(int)name", or take its address');
    return this.refuse(`is not ${wanted}, but of type ${printable(typeName(this.type))}; check the expression`);
  }

  /** Of a number, an enum or a pointer. Undefined if it was optimised out. */
  async number(): Promise<bigint | number | undefined> {
    const { type, storage, world } = this;
    requireKnown(storage, quote(this.name));
    const width = Math.min(bitsIn(storage), type.size * 8);
    const bits =
      width > 0
        ? await this.naming(world.access.read(slice(storage, 0, width, world.access.order), type.size))
        : undefined;
    if (bits === undefined || !('number' in type)) return bits;
    return type.number.kind === 'signed' ? BigInt.asIntN(width, bits) : decodeNumber(bits, type.number);
  }

  /** The same, for a value that is needed. */
  async scalar(): Promise<bigint | number> {
    if (!('number' in this.type) && this.type.kind !== 'pointer') throw this.isNot('a number or a pointer');
    return (await this.number()) ?? this.lost();
  }

  async integer(): Promise<bigint> {
    const { type } = this;
    if ('number' in type ? type.number.kind === 'float' : type.kind !== 'pointer') throw this.isNot('an integer');
    return BigInt(await this.scalar());
  }

  /** As they would lie in the target's memory. */
  async bytes(): Promise<Buffer> {
    const isBitField = 'number' in this.type && bitsIn(this.storage) < this.type.size * 8;
    if (isBitField) return encodeWord(await this.integer(), this.type.size, this.world.access.order);
    return (await this.naming(this.world.access.readBytes(this.storage, this.type.size))) ?? this.lost();
  }

  /** What a C++ reference refers to, and anything else as it is. */
  async referent(): Promise<Variable> {
    return this.type.kind === 'pointer' && this.type.isReference ? this.element(0n, this.name) : this;
  }

  /** Where a pointer leads. */
  async targetAddress(): Promise<bigint> {
    const { type, pointee, world } = this;
    if (type.kind !== 'pointer') throw this.isNot('a pointer');
    return pointee?.address ?? world.model.addressOf(await this.integer(), type);
  }

  async element(index: bigint, name = `${this.name}[${index}]`): Promise<Variable> {
    const { type, world, storage } = this;
    if (type.kind === 'array') {
      // An array of one at the end of a structure is the old way to leave its length open.
      const isOpen = type.count === undefined || (type.count === 1 && this.address !== undefined);
      if (index < 0n || (!isOpen && index >= (type.count ?? 0)) || index >= 2n ** 32n)
        throw this.refuse(`has ${plural(type.count ?? 0, 'element')}, so none at ${index}; check the index`);
      const bits = type.elementBits ?? type.element.size * 8;
      return this.part(name, type.element, Number(index) * bits, bits);
    }
    if (type.kind !== 'pointer') throw this.isNot('an array or a pointer');
    const target = type.target();
    if (target.size === 0 && target.kind === 'opaque')
      throw this.refuse('points to no known type of data; cast it, as in "*(int *)p"');
    const offset = index * BigInt(target.size);
    const [first] = storage;
    if (first?.kind === 'pointer')
      return (await world.variableOf(first.target, name)).part(name, target, (first.offset + Number(offset)) * 8);
    const address = (await this.targetAddress()) + offset;
    return Variable.at(world, name, target, BigInt.asUintN(Math.max(32, type.size * 8), address));
  }

  /** `&`, or with `isShown` false the pointer that an array stands for. */
  pointer(name = `&${this.name}`, isShown = true): Variable {
    const { address, type, world } = this;
    requireKnown(this.storage, quote(this.name));
    if (address === undefined)
      throw this.refuse('has no address: it is a bit-field, in a register, a constant, or optimised out');
    const { storage, type: pointer } = Variable.constant(
      world,
      name,
      world.model.pointerTo(type),
      world.model.pointerFor(address, type),
    );
    return new Variable(world, name, pointer, storage, { address, isShown });
  }

  /** The same, read at one go. */
  async fetched(): Promise<Variable> {
    return new Variable(
      this.world,
      this.name,
      this.type,
      await this.naming(this.world.access.fetch(this.storage)),
      this.pointee,
    );
  }

  /** `offset` is in bits. */
  part(name: string, type: Type, offset: number, bits = type.size * 8): Variable {
    return new Variable(this.world, name, type, slice(this.storage, offset, bits, this.world.access.order));
  }

  private lost(): never {
    requireKnown(this.storage, quote(this.name));
    throw new DeviceError('STATE', `${quote(this.name)} is optimised out here; try another frame, or a build with -O0`);
  }

  /** An expression may read many places, so an error says which part of it led astray. */
  private naming<T>(reading: Promise<T>): Promise<T> {
    return reading.catch((error: unknown) => {
      throw isDeviceError(error, 'MEMORY') ? new DeviceError('MEMORY', `${quote(this.name)}: ${error.message}`) : error;
    });
  }
}
