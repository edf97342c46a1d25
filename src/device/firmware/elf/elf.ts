import { DeviceError, printable, quote } from '../../common/errors.js';
import { type ByteOrder, hex } from '../../common/words.js';
import { Cursor, corrupt, type Region } from '../cursor.js';
import { readFirmwareFile } from '../read-file.js';
import { decompress, decompressOldStyle } from './compression.js';

export const Machine = {
  x86: 3,
  arm: 40,
  x86_64: 62,
  avr: 83,
  xtensa: 94,
  msp430: 105,
  aarch64: 183,
  riscv: 243,
} as const;

/** A loadable program segment. */
interface Segment {
  /** Where its bytes are stored, as in flash. */
  readonly loadAddress: bigint;
  /** Where the program expects them while it runs. */
  readonly address: bigint;
  readonly fileOffset: number;
  /** Its bytes in the file: fewer than `memorySize` if it ends in zeroed data. */
  readonly bytes: Buffer;
  readonly memorySize: number;
  readonly isWritable: boolean;
  readonly isExecutable: boolean;
}

export interface Section {
  readonly name: string;
  readonly type: number;
  readonly address: bigint;
  readonly fileOffset: number;
  readonly size: number;
  readonly link: number;
  /** It takes up memory in the running program. */
  readonly isAllocated: boolean;
  readonly isWritable: boolean;
  readonly isExecutable: boolean;
  readonly isCompressed: boolean;
  /** False for zeroed data, such as `.bss`. */
  readonly hasBytes: boolean;
}

const LOADABLE = 1;
const NOTES = 4;
const NO_BITS = 8;
const RELOCATABLE = 1;
/** Replaces a count or index too large for the ELF header. The real value is in the first section header. */
const EXTENDED = 0xffff;

export function isElf(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === '\x7fELF';
}

export async function readElf(path: string): Promise<Elf> {
  return new Elf(path, await readFirmwareFile(path));
}

/** A linked ELF file of 32 or 64 bits, in either byte order. */
export class Elf {
  readonly order: ByteOrder;
  readonly addressSize: 4 | 8;
  readonly machine: number;
  readonly flags: number;
  /** As the file has it: on Arm, with the Thumb bit. */
  readonly entry: bigint;
  /** The size of the ELF header, with the program headers if they follow it. */
  readonly headerBytes: number;
  readonly segments: readonly Segment[];
  /** By index. */
  readonly sections: readonly Section[];
  private readonly programHeaders: () => Cursor[];
  private readonly regions = new Map<Section, Region>();

  constructor(
    readonly path: string,
    readonly bytes: Buffer,
  ) {
    if (!isElf(bytes)) throw new DeviceError('FILE', `${quote(path)} is not an ELF file; give the linker's output`);
    this.order = bytes[5] === 2 ? 'big' : 'little';
    this.addressSize = bytes[4] === 2 ? 8 : 4;
    const size = this.addressSize;
    const header = this.cursor('the header', 0, 40 + 3 * size);
    header.skip(4);
    if (![header.u8(), header.u8()].every((code) => code === 1 || code === 2))
      header.fail('an unknown class or byte order');
    header.skip(10);
    if (header.uint(2) === RELOCATABLE)
      throw new DeviceError('FILE', `${quote(path)} is an object file, which has no addresses yet; link it first`);
    this.machine = header.uint(2);
    header.skip(4);
    this.entry = header.word(size);
    const [segmentsAt, sectionsAt] = [header.uint(size), header.uint(size)];
    this.flags = header.uint(4);
    header.skip(2);
    const [entrySize, count] = [header.uint(2), header.uint(2)];
    const { length } = header.region.bytes;
    this.headerBytes = segmentsAt === length ? length + entrySize * count : length;
    this.programHeaders = () => this.table('the program header table', segmentsAt, entrySize, count);
    this.segments = this.readSegments();
    this.sections = sectionsAt ? this.readSections(sectionsAt, header.uint(2), header.uint(2), header.uint(2)) : [];
  }

  section(name: string): Section | undefined {
    return this.sections.find((section) => section.name === name);
  }

  /** A section's contents, decompressed if need be. */
  contents(section: Section): Region {
    const region = this.regions.get(section) ?? this.unpack(section);
    this.regions.set(section, region);
    return region;
  }

  /** Of a core file. */
  noteSegments(): Cursor[] {
    const size = this.addressSize;
    return this.programHeaders().flatMap((entry, index) => {
      if (entry.uint(4) !== NOTES) return [];
      entry.skip(size - 4);
      const fileOffset = entry.uint(size);
      entry.skip(2 * size);
      return this.cursor(`segment ${index}`, fileOffset, entry.uint(size));
    });
  }

  /** A pointer to code, without the bit that marks Thumb. */
  codeAddress(pointer: bigint): bigint {
    return this.machine === Machine.arm ? pointer & ~1n : pointer;
  }

  private unpack(section: Section): Region {
    const cursor = this.cursor(`section ${section.name}`, section.fileOffset, section.hasBytes ? section.size : 0);
    if (section.isCompressed) return decompress(cursor, this.addressSize);
    return section.name.startsWith('.zdebug') ? decompressOldStyle(cursor) : cursor.region;
  }

  private cursor(name: string, offset: number, length: number): Cursor {
    const { path, order, bytes } = this;
    if (length > 0 && offset + length > bytes.length)
      throw corrupt(path, `${printable(name)} ends at ${hex(offset + length)}, and the file at ${hex(bytes.length)}`);
    return new Cursor({ path, name, order, bytes: bytes.subarray(offset, offset + length) });
  }

  private table(name: string, offset: number, entrySize: number, count: number): Cursor[] {
    const table = this.cursor(name, offset, entrySize * count);
    if (count > 0 && entrySize < 32) table.fail('entries are too short');
    return Array.from({ length: count }, () => table.take(entrySize));
  }

  private readSegments(): Segment[] {
    const size = this.addressSize;
    return this.programHeaders().flatMap((entry, index) => {
      if (entry.uint(4) !== LOADABLE) return [];
      const earlyFlags = size === 8 ? entry.uint(4) : undefined;
      const [fileOffset, address, loadAddress] = [entry.uint(size), entry.word(size), entry.word(size)];
      const { bytes } = this.cursor(`segment ${index}`, fileOffset, entry.uint(size)).region;
      const memorySize = entry.uint(size);
      const flags = earlyFlags ?? entry.uint(4);
      const [isWritable, isExecutable] = [(flags & 2) !== 0, (flags & 1) !== 0];
      return [{ loadAddress, address, fileOffset, bytes, memorySize, isWritable, isExecutable }];
    });
  }

  private readSections(offset: number, entrySize: number, count: number, namesIndex: number): Section[] {
    const read = (length: number): (Section & { nameAt: number })[] =>
      this.table('the section header table', offset, entrySize, length).map((entry) => this.readSection(entry));
    const [first] = read(1);
    const sections = read(count || (first?.size ?? 0));
    const table = sections[namesIndex === EXTENDED ? (first?.link ?? 0) : namesIndex];
    if (!table?.size) return sections;
    const { region } = this.cursor('the section names', table.fileOffset, table.size);
    return sections.map(({ nameAt, ...section }) => ({ ...section, name: new Cursor(region, nameAt).string() }));
  }

  private readSection(entry: Cursor): Section & { nameAt: number } {
    const size = this.addressSize;
    const [nameAt, type, flags] = [entry.uint(4), entry.uint(4), entry.uint(size)];
    return {
      name: '',
      nameAt,
      type,
      address: entry.word(size),
      fileOffset: entry.uint(size),
      size: entry.uint(size),
      link: entry.uint(4),
      isWritable: (flags & 1) !== 0,
      isAllocated: (flags & 2) !== 0,
      isExecutable: (flags & 4) !== 0,
      isCompressed: (flags & 0x800) !== 0,
      hasBytes: type !== NO_BITS && type !== 0,
    };
  }
}
