// The notes in which GDB keeps each thread's registers, for Arm and RISC-V.
import { decodeWord, encodeWord } from '../../common/words.js';
import { Machine } from '../../firmware/elf/elf.js';
import type { TargetDescription } from '../description.js';
import { type CoreFile, type ElfKind, findNote, type Note } from './core-file.js';
import { damaged, type RegisterValues, unsupported } from './dump.js';
import { ARM_GENERAL, describeArm, describeRiscv, RISCV_GENERAL } from './processors.js';

const STATUS = { owner: 'CORE', type: 1 };
const ARM_FLOATS = { owner: 'LINUX', type: 0x400 };
const RISCV_FLOATS = { owner: 'CORE', type: 2 };
const DESCRIPTION = { owner: 'GDB', type: 0xff000000 };
const SIGNAL_OFFSET = 12;
/** The note has room for 32 doubles, although a Cortex-M has 16. */
const FPSCR_OFFSET = 256;

export interface Thread {
  readonly id: bigint;
  /** As Linux numbers them. */
  readonly signal: number;
  readonly registers: RegisterValues;
}

/** Where a value is in a note. */
type Slot = readonly [name: string, offset: number, size: number];

interface Layout {
  readonly idOffset: number;
  /** A word follows them, to the end of the note. */
  readonly general: readonly Slot[];
  readonly size: number;
  readonly floats: readonly Slot[];
  readonly floatsSize: number;
  readonly floatNote: Omit<Note, 'bytes'>;
}

function layoutOf({ machine, addressSize: word }: ElfKind, { registers }: TargetDescription): Layout {
  const isArm = machine === Machine.arm;
  const [idOffset, start] = word === 8 ? [32, 112] : [24, 72];
  const status = registers[ARM_GENERAL.length]?.name ?? '';
  const names = isArm ? [...ARM_GENERAL, status, ''] : ['pc', ...RISCV_GENERAL.slice(1)];
  const floats = registers.filter(({ feature }) => /\.(?:vfp|fpu)$/.test(feature));
  const stride = (floats[0]?.bits ?? 0) / 8;
  return {
    idOffset,
    general: names.flatMap((name, index): Slot[] => (name ? [[name, start + index * word, word]] : [])),
    size: start + (names.length + 1) * word,
    floats: floats.map(({ name, bits }, index) => [name, name === 'fpscr' ? FPSCR_OFFSET : index * stride, bits / 8]),
    floatsSize: isArm ? FPSCR_OFFSET + 4 : floats.length * stride,
    floatNote: isArm ? ARM_FLOATS : RISCV_FLOATS,
  };
}

function describeThreads(path: string, file: CoreFile): TargetDescription {
  const { machine, addressSize } = file;
  if (machine === Machine.arm && addressSize === 4) {
    const isClassic = findNote(file, DESCRIPTION)?.includes('org.gnu.gdb.arm.core');
    return describeArm(!isClassic, findNote(file, ARM_FLOATS) !== undefined);
  }
  const floatBytes = findNote(file, RISCV_FLOATS)?.length ?? 0;
  if (machine === Machine.riscv)
    return describeRiscv(addressSize * 8, floatBytes > 256 ? 64 : floatBytes > 128 ? 32 : 0);
  throw unsupported(
    path,
    `is for ELF machine ${machine}, which is neither Arm nor RISC-V`,
    "open it with that processor's GDB",
  );
}

export function readThreads(
  path: string,
  file: CoreFile,
): { description: TargetDescription; threads: [Thread, ...Thread[]] } {
  const description = describeThreads(path, file);
  const { idOffset, general, floats, floatNote } = layoutOf(file, description);
  const threads: (Thread & { registers: Map<string, bigint> })[] = [];
  for (const { owner, type, bytes } of file.notes) {
    const number = (offset: number, size: number): bigint =>
      decodeWord(bytes.subarray(offset, offset + size), file.order);
    const take = (slots: readonly Slot[], end: number): void => {
      for (const [name, offset, size] of slots)
        if (offset + size <= end) threads.at(-1)?.registers.set(name, number(offset, size));
    };
    if (owner === floatNote.owner && type === floatNote.type) take(floats, bytes.length);
    if (owner !== STATUS.owner || type !== STATUS.type) continue;
    const registers = new Map(file.machine === Machine.riscv ? [['zero', 0n]] : []);
    threads.push({ id: number(idOffset, 4), signal: Number(number(SIGNAL_OFFSET, 2)), registers });
    // For RISC-V, GDB 13 writes a note of its host's size, in which the last registers have no room.
    take(general, bytes.length - file.addressSize);
    if (!registers.has('pc')) throw damaged(path, "a thread's registers are missing");
  }
  const [first, ...others] = threads;
  if (!first) throw damaged(path, 'it has no registers');
  return { description, threads: [first, ...others] };
}

function descriptionXml({ architecture, registers }: TargetDescription): string {
  const features = [...new Set(registers.map(({ feature }) => feature))].map((name) => {
    const own = registers.filter(({ feature }) => feature === name);
    const elements = own.map(
      ({ name, bits, type = 'int' }) => `<reg name="${name}" bitsize="${bits}" type="${type}"/>`,
    );
    return `<feature name="${name}">${elements.join('')}</feature>`;
  });
  return `<?xml version="1.0"?><target><architecture>${architecture}</architecture>${features.join('')}</target>\0`;
}

/** `description` is one from `processors.ts`. The notes cannot mark a register as lost, so that becomes 0. */
export function threadNotes(kind: ElfKind, description: TargetDescription, threads: readonly Thread[]): Note[] {
  const { idOffset, general, size, floats, floatsSize, floatNote } = layoutOf(kind, description);
  const fill = (length: number, slots: readonly Slot[], values: RegisterValues): Buffer => {
    const bytes = Buffer.alloc(length);
    for (const [name, offset, width] of slots)
      encodeWord(values.get(name) ?? 0n, width, kind.order).copy(bytes, offset);
    return bytes;
  };
  const notes = threads.flatMap(({ id, signal, registers }): Note[] => {
    const slots: Slot[] = [['id', idOffset, 4], ['signal', SIGNAL_OFFSET, 2], ...general];
    const status = {
      ...STATUS,
      bytes: fill(size, slots, new Map([...registers, ['id', id], ['signal', BigInt(signal)]])),
    };
    const hasFloats = floats.some(([name]) => registers.has(name));
    return hasFloats ? [status, { ...floatNote, bytes: fill(floatsSize, floats, registers) }] : [status];
  });
  return [...notes, { ...DESCRIPTION, bytes: Buffer.from(descriptionXml(description)) }];
}
