import { isCortexM } from './code/code.js';
import { At, Tag } from './dwarf/constants.js';
import type { Entry } from './dwarf/entry.js';
import { type NumberType, numberKind } from './dwarf/numbers.js';
import { Machine } from './elf/elf.js';
import type { Firmware } from './firmware.js';
import { lazy } from './lookup.js';
import type { Type, TypeOf } from './types.js';

const MSP430 = 105;
/** Where the GNU tools put an AVR's data memory, which its pointers count from. */
const AVR_DATA = 0x800000n;
/** GCC's address class for `__memx`, whose pointers are whole addresses. Those below it are the banks of `__flash`. */
const AVR_MEMX = 7;

export type Arithmetic = TypeOf<'number'>;
export type IntegerName = 'char' | 'short' | 'int' | 'long' | 'long long' | '__int128';
export type FloatName = 'float' | 'double' | 'long double';

function numberType(name: string, kind: NumberType['kind'], size: number): Arithmetic {
  return { kind: 'number', size, number: { kind, size }, name: () => name };
}

/** The sizes of C's types on a target, and how its pointers stand for addresses. */
export class DataModel {
  private readonly machine: number | undefined;

  /** Compiler flags can change the usual sizes, so the first unit that declares a type decides. */
  private readonly declared = lazy(() => {
    const declared = new Map<string, Entry>();
    const dwarf = this.firmware?.dwarf;
    const unit = dwarf
      ?.units()
      .find(({ root }) => dwarf.ifReadable(() => root.children.some(({ tag }) => tag === Tag.base)));
    for (const entry of unit?.root.children ?? [])
      if (entry.tag === Tag.base) declared.set(entry.name?.replace(/ int$/, '') ?? '', entry);
      else if (entry.tag === Tag.pointer && !declared.has('*')) declared.set('*', entry);
    return declared;
  });

  /** `addressSize` is for a core with no firmware. */
  constructor(
    private readonly firmware: Firmware | undefined,
    private readonly addressSize: number,
  ) {
    this.machine = firmware?.elf.machine;
  }

  get pointerSize(): number {
    return this.sizeOf('*', this.is16Bit ? 2 : this.wordSize);
  }

  get int(): Arithmetic {
    return this.integer('int', true);
  }

  get bool(): Arithmetic {
    return { ...numberType('bool', 'unsigned', 1), isBoolean: true };
  }

  get char(): Arithmetic {
    const encoding = this.declared().get('char')?.number(At.encoding);
    const isSigned = this.machine === Machine.x86 || this.machine === Machine.x86_64 || this.is16Bit;
    const kind = encoding === undefined ? (isSigned ? 'signed' : 'unsigned') : numberKind(encoding);
    return { ...numberType('char', kind, 1), isCharacter: true };
  }

  integer(name: IntegerName, isSigned: boolean): Arithmetic {
    const usual = { char: 1, short: 2, int: this.is16Bit ? 2 : 4, long: Math.max(4, this.wordSize) };
    const size = name === '__int128' ? 16 : this.sizeOf(name, name === 'long long' ? 8 : usual[name]);
    const prefix = isSigned ? (name === 'char' ? 'signed ' : '') : 'unsigned ';
    return numberType(prefix + name, isSigned ? 'signed' : 'unsigned', size);
  }

  integerOfSize(size: number, isSigned: boolean): Arithmetic {
    const names = ['int', 'char', 'short', 'long', 'long long', '__int128'] as const;
    const name = names.find((each) => this.integer(each, isSigned).size === size);
    const kind = isSigned ? 'signed' : 'unsigned';
    return name ? this.integer(name, isSigned) : numberType(`${isSigned ? '' : 'u'}int${size * 8}_t`, kind, size);
  }

  float(name: FloatName): Arithmetic {
    const double = this.machine === Machine.avr ? 4 : 8;
    const isQuad = this.machine === Machine.riscv || this.wordSize === 8;
    const usual = { float: 4, double, 'long double': isQuad ? 16 : double };
    return numberType(name, 'float', this.sizeOf(name, usual[name]));
  }

  pointerTo(target: Type): TypeOf<'pointer'> {
    return { kind: 'pointer', size: this.pointerSize, target: () => target };
  }

  alignmentOf(type: Type): number {
    if (type.alignment) return type.alignment;
    if (type.kind === 'array') return this.alignmentOf(type.element);
    if (type.kind !== 'record')
      return Math.min(type.size || 1, this.machine === Machine.avr ? 1 : this.is16Bit ? 2 : 16);
    const members = type.members().map((member) => ({ ...member, alignment: this.alignmentOf(member.type) }));
    const widest = Math.max(1, ...members.map(({ alignment }) => alignment));
    // The debug information does not say that a structure is packed, but its layout may show it.
    const isPacked = members.some(
      (each) => each.bits === each.type.size * 8 && each.offset % (each.alignment * 8) !== 0,
    );
    return isPacked || type.size % widest !== 0 ? 1 : widest;
  }

  /** Where a pointer with this value leads. */
  addressOf(pointer: bigint, type: TypeOf<'pointer'>): bigint {
    const [target, { addressClass }] = [type.target(), type];
    if (this.machine === Machine.avr && addressClass)
      return addressClass === AVR_MEMX ? pointer : pointer + (BigInt(addressClass - 1) << 16n);
    if (this.machine === Machine.avr) return target.kind === 'function' ? pointer * 2n : pointer | AVR_DATA;
    return target.kind === 'function' ? (this.firmware?.elf.codeAddress(pointer) ?? pointer) : pointer;
  }

  /** The value of a pointer to an address. */
  pointerFor(address: bigint, target: Type): bigint {
    const isCode = target.kind === 'function';
    if (isCode && address !== 0n && this.firmware && isCortexM(this.firmware.elf)) return address | 1n;
    return BigInt.asUintN(this.pointerSize * 8, isCode && this.machine === Machine.avr ? address / 2n : address);
  }

  private get is16Bit(): boolean {
    return this.machine === Machine.avr || this.machine === MSP430;
  }

  private get wordSize(): number {
    return this.firmware?.elf.addressSize ?? this.addressSize;
  }

  private sizeOf(name: string, usual: number): number {
    const size = this.declared().get(name)?.number(At.byteSize) ?? usual;
    return [2, 4, 8, 16].includes(size) ? size : usual;
  }
}
