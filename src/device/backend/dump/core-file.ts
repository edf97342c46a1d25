// The container of ELF core files: notes, and segments of memory.
import { DeviceError, quote } from '../../common/errors.js';
import { type ByteOrder, encodeWord } from '../../common/words.js';
import { CorruptFile } from '../../firmware/cursor.js';
import { Elf } from '../../firmware/elf/elf.js';
import type { Piece } from '../../firmware/image/pieces.js';
import { damaged } from './dump.js';

const CORE = 4;
const Segment = { load: 1, note: 4 } as const;
const Flags = { readable: 4, writable: 2 } as const;

export interface Note {
  readonly owner: string;
  readonly type: number;
  readonly bytes: Buffer;
}

/** How a file writes its numbers, and what it is for. */
export type ElfKind = Pick<Elf, 'order' | 'addressSize' | 'machine'>;

export interface CoreFile extends ElfKind {
  readonly notes: readonly Note[];
  readonly memory: readonly Piece[];
}

function padding(length: number): number {
  return -length & 3;
}

function* notesOf(elf: Elf): Generator<Note> {
  for (const cursor of elf.noteSegments())
    while (!cursor.isAtEnd) {
      const [nameLength, length, type] = [cursor.uint(4), cursor.uint(4), cursor.uint(4)];
      const owner = cursor.block(nameLength).toString('latin1').replace(/\0.*/s, '');
      cursor.skip(padding(nameLength));
      yield { owner, type, bytes: cursor.block(length) };
      cursor.at += padding(length);
    }
}

export function readCoreFile(path: string, bytes: Buffer): CoreFile {
  if (bytes.length >= 18 && bytes[bytes[5] === 2 ? 17 : 16] !== CORE)
    throw new DeviceError('FILE', `${quote(path)} is an ELF file, but no core dump; give firmware with --elf`);
  try {
    const elf = new Elf(path, bytes);
    const { order, addressSize, machine, segments } = elf;
    const memory = segments.filter((each) => each.bytes.length > 0).map(({ address, bytes }) => ({ address, bytes }));
    return { order, addressSize, machine, memory, notes: [...notesOf(elf)] };
  } catch (error) {
    throw error instanceof CorruptFile ? damaged(path, error.problem) : error;
  }
}

export function findNote({ notes }: CoreFile, { owner, type }: Omit<Note, 'bytes'>): Buffer | undefined {
  return notes.find((note) => note.owner === owner && note.type === type)?.bytes;
}

/** Each field is its value, and its size in bytes. */
function pack(order: ByteOrder, ...fields: (readonly [bigint | number, number])[]): Buffer {
  return Buffer.concat(
    fields.map(([value, size]) => (size > 0 ? encodeWord(BigInt(value), size, order) : Buffer.of())),
  );
}

function padded(bytes: Buffer): Buffer {
  return Buffer.concat([bytes], bytes.length + padding(bytes.length));
}

function encodeNote({ owner, type, bytes }: Note, order: ByteOrder): Buffer {
  const name = Buffer.from(`${owner}\0`);
  return Buffer.concat([pack(order, [name.length, 4], [bytes.length, 4], [type, 4]), padded(name), padded(bytes)]);
}

/** The headers, the notes and then the memory. `notesEnd` is the offset at which the notes end. */
export function writeCoreFile(file: CoreFile): { bytes: Buffer; notesEnd: number } {
  const { order, addressSize: size, machine, memory } = file;
  const notes = Buffer.concat(file.notes.map((note) => encodeNote(note, order)));
  const [headerSize, entrySize, count] = [40 + 3 * size, 8 + 6 * size, memory.length + 1];
  const identity = Buffer.concat([Buffer.from('\x7fELF'), Buffer.of(size / 4, order === 'big' ? 2 : 1, 1)], 16);
  const header = [
    pack(order, [CORE, 2], [machine, 2], [1, 4], [0, size], [headerSize, size], [0, size], [0, 4]),
    pack(order, [headerSize, 2], [entrySize, 2], [count, 2], [0, 6]),
  ];
  let offset = headerSize + entrySize * count;
  const notesEnd = offset + notes.length;
  const entry = (type: number, flags: number, { address, bytes: { length } }: Piece): Buffer => {
    // The flags come second in a 64-bit file, and last but one in a 32-bit file.
    const start = pack(order, [type, 4], [flags, size - 4], [offset, size], [address, size], [address, size]);
    offset += length;
    const [inMemory, alignment] = type === Segment.note ? [0, 4] : [length, 1];
    return Buffer.concat([start, pack(order, [length, size], [inMemory, size], [flags, 8 - size], [alignment, size])]);
  };
  const entries = [
    entry(Segment.note, Flags.readable, { address: 0n, bytes: notes }),
    ...memory.map((piece) => entry(Segment.load, Flags.readable | Flags.writable, piece)),
  ];
  return {
    bytes: Buffer.concat([identity, ...header, ...entries, notes, ...memory.map(({ bytes }) => bytes)]),
    notesEnd,
  };
}
