import { printable } from '../../common/errors.js';
import { decodeWord, hex } from '../../common/words.js';
import { type Board, Rp2Family, UNNAMED, uf2Family } from './boards.js';
import { assemble, Flaw, type Image, type Records } from './image.js';
import { type Block, blocksOf, textOf } from './uf2-blocks.js';

const Tag = { deviceName: 0x650d9d, deviceType: 0xc8a729, rp2Ignore: 0x9957e3 } as const;

/** Families that are no program by themselves, and the families of the programs that they go with. */
const GOES_WITH = new Map<number | undefined, readonly number[]>([
  [Rp2Family.absolute, [Rp2Family.secure, Rp2Family.riscv]],
  [Rp2Family.data, [Rp2Family.secure, Rp2Family.riscv]],
  [Rp2Family.nonSecure, [Rp2Family.secure]],
]);

/** Blocks that are numbered together. Joining UF2 files end to end gives a file with several. */
interface Sequence {
  readonly family: number | undefined;
  readonly total: number;
  readonly numbers: Set<number>;
  readonly blocks: Block[];
}

/** The Pico SDK adds a lone "block 0 of 2", to get round an erratum of the RP2350's ROM. Later versions also tag it. */
function isErratumBlock({ family, number, total, bytes, tags }: Block): boolean {
  if (family !== Rp2Family.absolute) return false;
  return tags?.has(Tag.rp2Ignore) || (number === 0 && total === 2 && bytes.every((byte) => byte === 0xef));
}

function sequencesOf(file: Buffer): Sequence[] {
  const sequences: Sequence[] = [];
  const latest = new Map<string, Sequence>();
  for (const block of blocksOf(file)) {
    if (isErratumBlock(block)) continue;
    const { family, total, number } = block;
    let sequence = latest.get(`${family} ${total}`);
    if (!sequence || (sequence.numbers.size >= total && sequence.numbers.has(number))) {
      sequence = { family, total, numbers: new Set(), blocks: [] };
      latest.set(`${family} ${total}`, sequence);
      sequences.push(sequence);
    }
    sequence.numbers.add(number);
    sequence.blocks.push(block);
  }
  for (const { total, numbers } of sequences)
    for (let number = 0; number < total; number++)
      if (!numbers.has(number)) throw new Flaw(`it lacks block ${number} of its ${total}`);
  return sequences;
}

/** Tags may narrow a family down to one product. They need not be on every block. */
function deviceOf({ blocks }: Sequence): string | undefined {
  const tagged = (type: number): Buffer | undefined => blocks.find(({ tags }) => tags?.has(type))?.tags?.get(type);
  const [name, type] = [tagged(Tag.deviceName), tagged(Tag.deviceType)];
  if (name?.length) return printable(textOf(name));
  return type?.length ? hex(decodeWord(type, 'little')) : undefined;
}

function boardOf(sequence: Sequence): Board {
  const board = sequence.family === undefined ? UNNAMED : uf2Family(sequence.family);
  const device = deviceOf(sequence);
  return device === undefined ? board : { ...board, name: `${board.name}:${device}` };
}

function* recordsOf(sequences: readonly Sequence[]): Records {
  const boards = sequences.map(boardOf);
  const distinct = [...new Map(boards.map((board) => [board.name, board])).values()];
  const companions = new Map(
    [...GOES_WITH].map(([family, ids]) => [family, distinct.filter(({ id }) => id !== undefined && ids.includes(id))]),
  );
  for (const [index, { family, blocks }] of sequences.entries()) {
    const owners = companions.get(family);
    for (const board of owners?.length ? owners : [boards[index]])
      for (const { address, bytes, origin, isForFlash } of blocks)
        if (isForFlash) yield { address: BigInt(address), bytes, origin, board };
  }
  return undefined;
}

export function readUf2(file: Buffer): Image[] {
  const sequences = sequencesOf(file);
  const files = [...new Set(sequences.flatMap(({ blocks }) => blocks.flatMap(({ fileName }) => fileName ?? [])))];
  const images = assemble(() => recordsOf(sequences));
  if (images.length === 0 && files.length > 0)
    throw new Flaw("it holds only files for the board's file system", "copy it to the bootloader's drive");
  return images.map((image) => ({ ...image, files }));
}
