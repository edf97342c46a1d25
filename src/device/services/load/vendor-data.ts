// Vendors' tools put more than the program into an image, at addresses that are no ordinary memory.
import { regionAt } from '../../backend/memory-map.js';
import { plural } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { Machine } from '../../firmware/elf/elf.js';
import type { Image } from '../../firmware/image/image.js';
import { endOf, type Piece } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';
import { describedProcessor } from './processor.js';

interface Area {
  readonly name: string;
  readonly start: bigint;
  readonly size: number;
  /** Whether such contents ask nothing of the chip, and are only for the vendor's programmer. */
  readonly isMetadata?: (piece: Piece) => boolean;
}

const always = (): boolean => true;

const CYPRESS_CHECKSUM = { name: 'a PSoC checksum', start: 0x90300000n, size: 2, isMetadata: always };
const CYPRESS_ID = { name: 'a PSoC silicon ID', start: 0x90500000n, size: 16, isMetadata: always };

/** Other chips have external flash here, so these count only in a file that has one of the two above. */
const CYPRESS_AREAS: readonly Area[] = [
  CYPRESS_CHECKSUM,
  CYPRESS_ID,
  { name: "a PSoC's latches", start: 0x90000000n, size: 0x200000 },
  { name: "a PSoC's EEPROM", start: 0x90200000n, size: 0x100000 },
  {
    name: "a PSoC's flash protection",
    start: 0x90400000n,
    size: 0x100000,
    isMetadata: ({ bytes }) => bytes.every((byte) => byte === 0),
  },
  {
    name: "a PSoC's chip protection",
    start: 0x90600000n,
    size: 1,
    // 1 leaves the chip open.
    isMetadata: ({ bytes }) => bytes[0] === 1,
  },
  { name: "a PSoC's eFuses", start: 0x90700000n, size: 0x100000 },
];

const CORTEX_M_AREAS: readonly Area[] = [
  { name: "an nRF's UICR", start: 0x10001000n, size: 0x1000 },
  { name: "an nRF's UICR", start: 0x00ff8000n, size: 0x1000 },
  { name: "a SAM's user row", start: 0x00804000n, size: 0x200 },
  { name: "an STM32's option bytes", start: 0x1ffff800n, size: 0x10 },
  { name: "an STM32's option bytes", start: 0x1fffc000n, size: 0x10 },
  { name: "an MSPM0's boot settings", start: 0x41c00000n, size: 0x400 },
];

const AVR_AREAS: readonly Area[] = [
  { name: "an AVR's EEPROM", start: 0x810000n, size: 0x10000 },
  { name: "an AVR's fuses", start: 0x820000n, size: 0x10000 },
  { name: "an AVR's lock bits", start: 0x830000n, size: 0x10000 },
  { name: "an AVR's signature", start: 0x840000n, size: 3, isMetadata: always },
  { name: "an AVR's user signature", start: 0x850000n, size: 0x10000 },
];

/** The names of the pieces that look like a chip's settings, by address. */
export type Settings = ReadonlyMap<bigint, string>;

function liesIn(piece: Piece, { start, size }: Area): boolean {
  return piece.address >= start && endOf(piece) <= start + BigInt(size);
}

function areasFor(core: Core, { pieces, elf }: Image): readonly Area[] {
  const processor = describedProcessor(core);
  if (processor === 'AVR' || elf?.machine === Machine.avr) return AVR_AREAS;
  if (processor !== 'Cortex-M') return [];
  const isCypress = pieces.some((piece) => liesIn(piece, CYPRESS_CHECKSUM) || liesIn(piece, CYPRESS_ID));
  return isCypress ? [...CYPRESS_AREAS, ...CORTEX_M_AREAS] : CORTEX_M_AREAS;
}

/** Takes the metadata out of an image. What the stub can program as flash stays, whatever it looks like. */
export function sortOutVendorData(core: Core, image: Image): { pieces: Piece[]; settings: Settings } {
  const areas = areasFor(core, image);
  const settings = new Map<bigint, string>();
  const pieces: Piece[] = [];
  for (const piece of image.pieces) {
    const isFlash = regionAt(core.target.memoryMap, piece.address)?.type === 'flash';
    // A file with nothing else in it was made to be written there.
    const area = isFlash || image.pieces.length === 1 ? undefined : areas.find((each) => liesIn(piece, each));
    if (area?.isMetadata?.(piece)) continue;
    if (area) settings.set(piece.address, area.name);
    pieces.push(piece);
  }
  return { pieces, settings };
}

export function describePiece({ address, bytes }: Piece, settings: Settings): string {
  const name = settings.get(address);
  return `${plural(bytes.length, 'byte')} at ${hex(address)}${name ? ` (${name}, it seems)` : ''}`;
}
