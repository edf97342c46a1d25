import { printable } from '../../common/errors.js';
import type { Elf } from '../elf/elf.js';
import type { ImageRecord, Records } from './image.js';

/** GNU's linker pads with zeros, and LLVM's also with the trap instructions of Arm and x86. */
const PADDING = [0, 0xd4, 0xcc];

type Segment = Elf['segments'][number];

/** A part of a segment, by offsets into it. */
interface Span {
  readonly from: number;
  readonly to: number;
  /** Of the section, if there is one. */
  readonly name?: string;
}

function isData(byte: number): boolean {
  return !PADDING.includes(byte);
}

/** What lies between sections is data if it is not padding. Keil's linker and tools that sign or merge leave such. */
function unnamedData(elf: Elf, { bytes, fileOffset }: Segment, from: number, to: number): Span[] {
  const headersEnd = elf.headerBytes - fileOffset;
  const start = Math.max(from, headersEnd);
  const first = bytes.subarray(start, to).findIndex(isData);
  // Padding after the headers is where a bootloader lies.
  if (from < headersEnd) return first < 0 ? [] : [{ from: start + first - (first % 4), to }];
  return first >= 0 || elf.sections.length === 0 ? [{ from, to }] : [];
}

function spansOf(elf: Elf, segment: Segment): Span[] {
  const { length } = segment.bytes;
  const offsetOf = (fileOffset: number): number => Math.min(Math.max(0, fileOffset - segment.fileOffset), length);
  const sections = elf.sections
    .filter(({ hasBytes }) => hasBytes)
    .map((section) => ({
      ...section,
      from: offsetOf(section.fileOffset),
      to: offsetOf(section.fileOffset + section.size),
    }))
    .filter(({ from, to }) => from < to)
    .sort((one, other) => one.from - other.from);
  const spans: Span[] = [];
  let end = 0;
  for (const section of sections) {
    if (section.from > end) spans.push(...unnamedData(elf, segment, end, section.from));
    if (section.isAllocated) spans.push(section);
    end = Math.max(end, section.to);
  }
  return end < length ? [...spans, ...unnamedData(elf, segment, end, length)] : spans;
}

/**
 * Each segment's file bytes, at its load address. A linker may begin a segment with the ELF headers and pad it between
 * sections. Both are left out, since they would overwrite a bootloader or settings.
 */
export function* readSegments(elf: Elf): Records {
  const segments = elf.segments.filter(({ bytes }) => bytes.length > 0);
  // Some linkers leave the load addresses out.
  const hasLoadAddresses = segments.length === 1 || segments.some(({ loadAddress }) => loadAddress !== 0n);
  for (const segment of segments) {
    const address = hasLoadAddresses ? segment.loadAddress : segment.address;
    const origin = `segment ${elf.segments.indexOf(segment)}`;
    yield* spansOf(elf, segment).map(
      ({ from, to, name }): ImageRecord => ({
        address: address + BigInt(from),
        bytes: segment.bytes.subarray(from, to),
        origin: name === undefined ? origin : `${origin} (${printable(name)})`,
      }),
    );
  }
  return elf.entry;
}
