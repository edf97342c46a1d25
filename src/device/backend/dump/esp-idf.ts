// ESP-IDF's core dumps, for its RISC-V chips: a header, then an ELF core or a list of tasks, then a checksum.
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { printable } from '../../common/errors.js';
import { encodeWord, hex } from '../../common/words.js';
import { Cursor } from '../../firmware/cursor.js';
import { Machine } from '../../firmware/elf/elf.js';
import type { Piece } from '../../firmware/image/pieces.js';
import { type CoreFile, findNote, readCoreFile } from './core-file.js';
import { bytesAt, type Dump, type DumpSource, damaged, findAll, type RegisterValues, unsupported } from './dump.js';
import { type Line, type LogFormat, MAX_LINES } from './log.js';
import { describeRiscv, RISCV_GENERAL } from './processors.js';
import { readThreads } from './threads.js';

/** By the low half of the header's second word. */
const VERSIONS = new Map([
  [0x002, { headerBytes: 20, isElf: false, checksumBytes: 4 }],
  [0x003, { headerBytes: 24, isElf: false, checksumBytes: 4 }],
  [0x100, { headerBytes: 20, isElf: true, checksumBytes: 4 }],
  [0x101, { headerBytes: 20, isElf: true, checksumBytes: 32 }],
  [0x102, { headerBytes: 24, isElf: true, checksumBytes: 4 }],
  [0x103, { headerBytes: 24, isElf: true, checksumBytes: 32 }],
  [0x104, { headerBytes: 12, isElf: true, checksumBytes: 32 }],
]);
/** By its high half: the ESP32, S2 and S3. */
const XTENSA_CHIPS = [0, 2, 9];
const MAX_CHIP = 0xff;
const INFO = { owner: 'ESP_CORE_DUMP_INFO', type: 8266 };
const PANIC = { owner: 'ESP_PANIC_DETAILS', type: 679 };
/** The words of the frame that the panic handler saves. A task's frame has only the general ones. */
const GENERAL = ['pc', ...RISCV_GENERAL.slice(1)];
const TRAP = ['mstatus', 'mtvec', 'mcause', 'mtval'];
const OTHER_TOOL = 'use "idf.py coredump-info"';

function wordCount(text: string): number {
  return text.split(' ').filter(Boolean).length;
}

/** The Base64 at the end of a line, and how many words stand before it. */
function lastWordOf({ text }: Line): { data: string; wordsBefore: number } {
  let start = text.length;
  while (start > 0 && /[A-Za-z\d+/=]/.test(text.charAt(start - 1))) start--;
  return { data: text.slice(start), wordsBefore: wordCount(text.slice(0, start)) };
}

/** Each line is padded by itself. One with more words than the margin has is a message among the data. */
function decodeLines(lines: readonly Line[], marginWords: number): Buffer {
  const words = lines
    .map(lastWordOf)
    .filter(({ data, wordsBefore }) => data.length % 4 === 0 && wordsBefore <= marginWords);
  return Buffer.concat(words.map(({ data }) => Buffer.from(data, 'base64')));
}

export const ESP_LOG: LogFormat = {
  begin: '= CORE DUMP START =',
  end: '= CORE DUMP END =',
  decode: (_, lines, margin) => decodeLines(lines, wordCount(margin.replaceAll('=', ' '))),
};

/** ESP-IDF's manual has users save the lines between the banners. Undefined if these are none. */
export function decodeWithoutBanners(all: Iterable<Line>): Buffer | undefined {
  const lines: Line[] = [];
  for (const line of all) {
    if (lines.length === 0 && !isEspDump(Buffer.from(lastWordOf(line).data, 'base64'))) return undefined;
    if (lines.push(line) === MAX_LINES) break;
  }
  return lines[0] && decodeLines(lines, lastWordOf(lines[0]).wordsBefore);
}

export function isEspDump(bytes: Buffer): boolean {
  return bytes.length >= 8 && VERSIONS.has(bytes.readUint16LE(4)) && bytes.readUint16LE(6) <= MAX_CHIP;
}

export function isEspCore(file: CoreFile): boolean {
  return findNote(file, INFO) !== undefined;
}

/** The trap's registers are in no note, but follow the general ones in the frame on the crashed task's stack. */
function withTrapRegisters(general: RegisterValues, memory: readonly Piece[]): RegisterValues {
  const frame = Buffer.concat(GENERAL.map((name) => encodeWord(general.get(name) ?? 0n, 4, 'little')));
  const [address] = findAll(memory, frame);
  const rest = address === undefined ? undefined : bytesAt(memory, address + BigInt(frame.length), TRAP.length * 4);
  if (rest?.length !== TRAP.length * 4) return general;
  const trap = TRAP.map((name, index) => [name, BigInt(rest.readUint32LE(index * 4))] as const);
  return new Map([...general, ...trap, ['mepc', general.get('pc') ?? 0n]]);
}

/** The task that crashed comes first. */
function dumpOf(registers: RegisterValues, memory: readonly Piece[], tasks: readonly bigint[]): Dump {
  return {
    writer: 'esp-idf',
    description: describeRiscv(32, 0, [...TRAP, 'mepc']),
    byteOrder: 'little',
    cores: [{ registers: withTrapRegisters(registers, memory), stop: { reason: 'fault', pc: registers.get('pc') } }],
    memory,
    tasks,
  };
}

function textOf(note: Buffer | undefined): string {
  return printable(note?.toString().replace(/\0.*/s, '') ?? '');
}

export function readEspCore({ path, firmware }: DumpSource, file: CoreFile): Dump {
  if (file.machine === Machine.xtensa) throw unsupported(path, 'is of an Xtensa chip', OTHER_TOOL);
  const { threads } = readThreads(path, file);
  // After the version: as many digits of the ELF file's hash as the firmware keeps.
  const hash = textOf(findNote(file, INFO)?.subarray(4, 68));
  const actual = firmware && createHash('sha256').update(firmware.elf.bytes).digest('hex').slice(0, hash.length);
  return {
    ...dumpOf(
      threads[0].registers,
      file.memory,
      threads.map(({ id }) => id),
    ),
    cause: textOf(findNote(file, PANIC)) || undefined,
    mismatch:
      actual && actual !== hash ? `it is of an ELF file whose SHA-256 begins with ${hash}, not ${actual}` : undefined,
  };
}

/** The older format: each task's control block and stack, and then other memory. */
function readTaskList(path: string, bytes: Buffer, headerBytes: number): Dump {
  const cursor = new Cursor({ path, name: 'the dump', bytes, order: 'little' }, headerBytes);
  const [taskCount = 0, tcbBytes = 0, segmentCount = 0] = [8, 12, 16].map((offset) => bytes.readUint32LE(offset));
  const tasks: bigint[] = [];
  const memory: Piece[] = [];
  const take = (address: bigint, length: number): void => {
    memory.push({ address, bytes: cursor.block(length) });
    cursor.at += -length & 3;
  };
  while (tasks.length < taskCount && !cursor.isAtEnd) {
    const [tcb, top, end] = [cursor.word(4), cursor.word(4), cursor.word(4)];
    tasks.push(tcb);
    take(tcb, tcbBytes);
    take(top, Number(end - top));
  }
  for (let count = 0; count < segmentCount; count++) take(cursor.word(4), cursor.uint(4));
  const frame = memory[1]?.bytes;
  if (!frame || frame.length < GENERAL.length * 4) throw damaged(path, 'it has no registers');
  const registers = GENERAL.map((name, index) => [name, BigInt(frame.readUint32LE(index * 4))] as const);
  return dumpOf(new Map([['zero', 0n], ...registers]), memory, tasks);
}

function checksumOf(bytes: Buffer, size: number): Buffer {
  // A gzip stream ends with the CRC-32 and the length. Early releases of Node 20 have no other way to zlib's CRC.
  return size === 4 ? gzipSync(bytes, { level: 0 }).subarray(-8, -4) : createHash('sha256').update(bytes).digest();
}

/** A flash partition has unused bytes after the dump. */
export function readEspDump(source: DumpSource): Dump {
  const { path, bytes } = source;
  if (bytes.length < 8) throw damaged(path, 'it has no header');
  const [length, number, chip] = [bytes.readUint32LE(), bytes.readUint16LE(4), bytes.readUint16LE(6)];
  const version = VERSIONS.get(number);
  if (!version) throw damaged(path, `its header has the unknown version ${hex(number)}`);
  const { headerBytes, isElf, checksumBytes } = version;
  if (length > bytes.length || length < headerBytes + checksumBytes)
    throw damaged(path, `it has ${bytes.length} bytes, and its header says ${length}`);
  const body = bytes.subarray(0, length - checksumBytes);
  if (!checksumOf(body, checksumBytes).equals(bytes.subarray(body.length, length)))
    throw damaged(path, 'its checksum is wrong');
  if (XTENSA_CHIPS.includes(chip)) throw unsupported(path, 'is of an Xtensa chip', OTHER_TOOL);
  return isElf
    ? readEspCore(source, readCoreFile(path, body.subarray(headerBytes)))
    : readTaskList(path, body, headerBytes);
}
