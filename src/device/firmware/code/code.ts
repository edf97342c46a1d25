import { armArchitecture } from '../elf/arm-attributes.js';
import { type Elf, Machine, type Section } from '../elf/elf.js';
import { readDataMarks } from '../elf/symbols.js';
import { countUpTo, extent, holds, lazy, type Range } from '../lookup.js';
import type { SymbolTable } from '../symbol-table.js';
import { type HelperKind, helperKindOf } from './helpers.js';
import type { Decoder, Instruction } from './instruction.js';
import { riscvDecoder } from './riscv.js';
import { decodeThumb } from './thumb.js';

/** BE8: data is big-endian, and instructions are little-endian. */
const ARM_BE8 = 0x00800000;

export function isCortexM(elf: Elf): boolean {
  return elf.machine === Machine.arm && (armArchitecture(elf)?.includes('-M') ?? (elf.entry & 1n) === 1n);
}

/** The program's instructions, read from the file rather than from the target. */
export class Code {
  private readonly decode: Decoder | undefined;
  private readonly marks = lazy(() => readDataMarks(this.elf));

  constructor(
    private readonly elf: Elf,
    private readonly symbols: SymbolTable,
  ) {
    if (isCortexM(elf)) this.decode = decodeThumb;
    if (elf.machine === Machine.riscv) this.decode = riscvDecoder(elf.addressSize === 8);
  }

  /** Undefined for data among the code, outside the file's code, and on other architectures. */
  at(address: bigint): Instruction | undefined {
    const { decode } = this;
    const section = this.sectionAt(address);
    if (!decode || !section?.hasBytes || this.isData(address)) return undefined;
    return decode((index) => this.halfAt(address + BigInt(index * 2), section), address);
  }

  /** A halfword of an instruction, or 0 where there is no code. */
  halfAt(address: bigint, section = this.sectionAt(address)): number {
    if (!section?.hasBytes) return 0;
    const { elf } = this;
    const { bytes, order } = elf.contents(section);
    const offset = Number(address - section.address);
    if (offset < 0 || offset + 2 > bytes.length) return 0;
    const isBig = order === 'big' && elf.machine === Machine.arm && !(elf.flags & ARM_BE8);
    return isBig ? bytes.readUInt16BE(offset) : bytes.readUInt16LE(offset);
  }

  /** Whether the assembler marked it as a constant or a jump table among the code. */
  isData(address: bigint): boolean {
    const section = this.sectionAt(address);
    const mark = this.marks()[countUpTo(this.marks(), address, (each) => each.address) - 1];
    return section !== undefined && mark?.isData === true && mark.address >= section.address;
  }

  isInCodeSection(address: bigint): boolean {
    return this.sectionAt(address) !== undefined;
  }

  private sectionAt(address: bigint): Section | undefined {
    const resident = this.isInOverlay(address) ? this.symbols.at(address)?.symbol.section : undefined;
    return resident ?? this.elf.sections.find((each) => each.isExecutable && holds([extent(each)], address));
  }

  isInOverlay(address: bigint): boolean {
    return [...this.symbols.overlays().values()].some((sections) => holds(sections.map(extent), address));
  }

  /** Whether the address is in code that a compiler or a linker has added. */
  helperAt(address: bigint): HelperKind | undefined {
    return helperKindOf(this.symbols.at(address)?.symbol.name ?? '');
  }

  /** Whether the instruction that ends here is a RISC-V call that links through t0, and so leaves `ra` alone. */
  followsMillicodeCall(address: bigint): boolean {
    return this.elf.machine === Machine.riscv && this.at(address - 4n)?.isMillicodeCall === true;
  }

  startsFunction(address: bigint): boolean {
    const { symbol, offset } = this.symbols.at(address) ?? {};
    // GCC splits a function's rare paths into a `.cold` symbol, which is not a function of its own.
    return offset === 0 && symbol?.kind === 'function' && !/\.cold\b/.test(symbol.name);
  }

  /** Whether a function is a RISC-V trap handler. */
  leavesTrap({ low, high }: Range): boolean {
    for (let at = low; this.elf.machine === Machine.riscv && at < high; ) {
      const instruction = this.at(at);
      if (!instruction || instruction.flow === 'leave trap') return instruction !== undefined;
      at += BigInt(instruction.size);
    }
    return false;
  }

  /** Whether the instruction that ends here is a call. */
  followsCall(address: bigint): boolean {
    return this.callBefore(address) !== undefined;
  }

  /** The address of the call that returns to this one. */
  callBefore(address: bigint): bigint | undefined {
    return [address - 4n, address - 2n].find((start) => {
      const instruction = this.at(start);
      return instruction?.flow === 'call' && start + BigInt(instruction.size) === address;
    });
  }
}
