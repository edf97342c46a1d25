import { DeviceError, quote } from '../../common/errors.js';
import { decodeText } from '../decode-text.js';
import { Elf, isElf } from '../elf/elf.js';
import { readSegments } from './elf-records.js';
import { assemble, Flaw, type Image } from './image.js';
import { readIntelHex } from './intel-hex.js';
import { readSRecords } from './s-record.js';
import { linesOf } from './text-records.js';
import { readUf2 } from './uf2.js';
import { isUf2 } from './uf2-blocks.js';

const MAX_TEXT_BYTES = 2 ** 26;
/** How far into a file its first record is looked for. */
const HEAD_BYTES = 2 ** 16;

type Format = 'ELF' | 'UF2' | 'Intel HEX' | 'S-record';

/** By the contents alone. Any line will do, so that a damaged first one is named and not taken for raw bytes. */
function formatOf(bytes: Buffer): Format | undefined {
  if (isElf(bytes)) return 'ELF';
  if (isUf2(bytes)) return 'UF2';
  const [first, second] = linesOf(decodeText(bytes.subarray(0, HEAD_BYTES)));
  const mark = [first, second].map((line) => /^(?::|S\d)(?=[\da-f]{8})/i.exec(line?.text ?? '')?.[0]).find(Boolean);
  if (mark) return mark === ':' ? 'Intel HEX' : 'S-record';
  return undefined;
}

function parse(path: string, bytes: Buffer, at: bigint | undefined): Image[] {
  if (bytes.length === 0) throw new Flaw('it is empty');
  const format = formatOf(bytes);
  if (at !== undefined) {
    if (!format) return [{ pieces: [{ address: at, bytes }] }];
    throw new DeviceError('USAGE', `${quote(path)} has addresses of its own, being ${format}; leave out -at`);
  }
  if (!format)
    throw new Flaw('it is not ELF, Intel HEX, S-record or UF2', 'for raw bytes, give their address with -at');
  if (format === 'UF2') return readUf2(bytes);
  if (format === 'ELF') {
    const elf = new Elf(path, bytes);
    return assemble(() => readSegments(elf)).map((image) => ({ ...image, elf }));
  }
  if (bytes.length > MAX_TEXT_BYTES)
    throw new Flaw(
      `it is over the limit of ${MAX_TEXT_BYTES / 2 ** 20} MiB for text`,
      'give the ELF file or raw bytes',
    );
  const text = decodeText(bytes);
  return assemble(() => (format === 'Intel HEX' ? readIntelHex(text) : readSRecords(text)));
}

/** Checks the whole of a file, and gives its image for each board. `at` is the address of raw bytes. */
export function parseImages(path: string, bytes: Buffer, at?: bigint): [Image, ...Image[]] {
  try {
    const [first, ...others] = parse(path, bytes, at);
    if (!first) throw new Flaw('it holds nothing to load', 'check how it was built');
    return [first, ...others];
  } catch (error) {
    if (!(error instanceof Flaw)) throw error;
    throw new DeviceError('FILE', `cannot use ${quote(path)}: ${error.message}; ${error.advice}`);
  }
}

/** For a file that can only be for one board, such as an ELF file. */
export function parseImage(path: string, bytes: Buffer, at?: bigint): Image {
  const [image, other] = parseImages(path, bytes, at);
  if (other) throw new DeviceError('FILE', `${quote(path)} has images for several boards; give a file with one`);
  return image;
}
