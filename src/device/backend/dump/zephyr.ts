// Zephyr's core dumps, for Cortex-M and RISC-V: a header, then blocks of registers and of memory.
import { hex } from '../../common/words.js';
import { Cursor } from '../../firmware/cursor.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Piece } from '../../firmware/image/pieces.js';
import { bytesAt, type Dump, type DumpSource, damaged, unsupported } from './dump.js';
import type { Line, LogFormat } from './log.js';
import { describeArm, describeRiscv } from './processors.js';
import { cortexMRegisters, type RegisterBlock, riscvRegisters } from './zephyr-registers.js';

const PREFIX = '#CD:';
const LATEST_VERSION = 2;
const Processor = { cortexM: 3, riscv: 4 } as const;
const OTHER_TOOL = "use Zephyr's coredump_gdbserver.py";

/** By `enum k_fatal_error_reason`. */
const REASONS = ['processor exception', 'interrupt with no handler', 'stack overflow', 'kernel oops', 'kernel panic'];
const FIRST_ARM_REASON = 16;
const ARM_REASONS = [
  ...[
    '',
    'stacking',
    'unstacking',
    'a data access',
    'fetching an instruction',
    'stacking the floating-point registers',
  ].map((when) => `memory protection fault${when && ` on ${when}`}`),
  ...[
    '',
    'stacking',
    'unstacking',
    'a data access',
    'a buffered write',
    'fetching an instruction',
    'stacking the floating-point registers',
  ].map((when) => `bus fault${when && ` on ${when}`}`),
  'usage fault',
  'divide by zero',
  'unaligned access',
  'stack overflow, past the stack limit register',
  'floating-point unit or coprocessor absent or switched off',
  'invalid return from an exception',
  'invalid state, as after a jump to an address without the Thumb bit',
  'undefined instruction',
  ...Array.from({ length: 8 }, () => 'security fault'),
];

function decodeLine(path: string, { text, number }: Line): Buffer {
  const data = text.slice(text.indexOf(PREFIX) + PREFIX.length);
  if (data.startsWith('ERROR')) throw damaged(path, `on line ${number}, Zephyr says that it could not print it all`);
  if (data.length % 2 !== 0 || /[^\da-f]/i.test(data)) throw damaged(path, `line ${number} is not whole bytes in hex`);
  return Buffer.from(data, 'hex');
}

export const ZEPHYR_LOG: LogFormat = {
  begin: `${PREFIX}BEGIN#`,
  end: `${PREFIX}END#`,
  decode: (path, lines) =>
    Buffer.concat(lines.filter(({ text }) => text.includes(PREFIX)).map((line) => decodeLine(path, line))),
};

export function isZephyrDump(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 2) === 'ZE' && bytes[3] === 0;
}

/** There is no checksum. But after a lost line, the next block is not where the last one's length says. */
function readBlocks(cursor: Cursor, wordSize: number): { registers: RegisterBlock | undefined; memory: Piece[] } {
  let registers: RegisterBlock | undefined;
  const memory: Piece[] = [];
  while (!cursor.isAtEnd) {
    const [kind, version] = [String.fromCharCode(cursor.u8()), cursor.uint(2)];
    if (kind === 'A' && !registers) registers = { version, wordSize, bytes: cursor.block(cursor.uint(2)) };
    // Where a thread keeps its name and so on, which the debug information tells too.
    else if (kind === 'T') cursor.skip(cursor.uint(2));
    else if (kind === 'M' && version === 1) {
      const [address, end] = [cursor.word(wordSize), cursor.word(wordSize)];
      memory.push({ address, bytes: cursor.block(Number(end - address)) });
    } else cursor.fail('a line is lost, or a block is of an unknown kind,');
  }
  return { registers, memory };
}

/** The dump does not name its firmware, but some of what it holds can be only where the linker has put it. */
function compareLayout({ symbols }: Firmware, block: RegisterBlock, memory: readonly Piece[]): string | undefined {
  if (symbols.all.length > 0 && !symbols.all.some(({ name }) => name.includes('coredump')))
    return 'the file is no build of Zephyr with CONFIG_DEBUG_COREDUMP';
  const [copy] = symbols.matching('arch_blk');
  const saved = copy && bytesAt(memory, copy.address, block.bytes.length);
  const differs = saved?.length === block.bytes.length && !saved.equals(block.bytes);
  return copy && differs ? `its variables lie elsewhere, as arch_blk is not at ${hex(copy.address)}` : undefined;
}

export function readZephyrDump({ path, bytes, firmware }: DumpSource): Dump {
  if (!isZephyrDump(bytes)) throw damaged(path, 'it has no header');
  const cursor = new Cursor({ path, name: 'the dump', bytes, order: 'little' }, 2);
  const [version, processor, wordSize] = [cursor.uint(2), cursor.uint(2), 2 ** cursor.u8() / 8];
  cursor.skip(1);
  const reason = cursor.uint(4);
  if (version > LATEST_VERSION) throw unsupported(path, `has version ${version} of Zephyr's format`, OTHER_TOOL);
  const isArm = processor === Processor.cortexM;
  if (!isArm && processor !== Processor.riscv)
    throw unsupported(path, 'is of neither a Cortex-M nor a RISC-V', OTHER_TOOL);
  if (wordSize !== 4 && (isArm || wordSize !== 8)) throw damaged(path, 'its header has a wrong size of pointers');
  const { registers: block, memory } = readBlocks(cursor, wordSize);
  const registers = block
    ? (isArm ? cortexMRegisters : riscvRegisters)(block, memory, firmware)
    : new Map<string, bigint>();
  if (!registers) throw unsupported(path, 'has its registers in an unknown layout', OTHER_TOOL);
  // With CONFIG_DEBUG_COREDUMP_MEMORY_DUMP_MIN, it has only the thread that crashed, and then its stack.
  const [thread] = memory;
  const words = REASONS[reason] ?? (isArm ? ARM_REASONS[reason - FIRST_ARM_REASON] : undefined);
  return {
    writer: 'zephyr',
    description: isArm ? describeArm(true, false) : describeRiscv(wordSize * 8),
    byteOrder: 'little',
    cores: [{ registers, stop: { reason: 'fault', pc: registers.get('pc') } }],
    memory,
    cause: words ?? `fatal error ${reason}`,
    tasks: thread ? [thread.address] : [],
    mismatch: firmware && block && compareLayout(firmware, block, memory),
  };
}
