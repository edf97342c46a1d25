// The boot ROM of NXP's LPC chips runs a program only if its first eight words sum to zero. Flash drivers see to that as
// they write, by filling in a reserved vector, so flash may rightly differ from the image in that word.
import { classicArm, cortexM } from '../../arch/cortex-m.js';
import type { Piece } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';

const TABLE_BYTES = 32;
const RESERVED_VECTOR = new Map([
  [cortexM, 0x1c],
  [classicArm, 0x14],
]);
/** Where flash begins on these chips: the last two are the banks of the LPC18xx and LPC43xx. */
const FLASH_STARTS = [0n, 0x1a000000n, 0x1b000000n];

/** What memory may hold once it has been given the piece: its bytes, or those with the checksum. */
export function acceptedForms({ target }: Core, { address, bytes }: Piece): Buffer[] {
  const offset = RESERVED_VECTOR.get(target.architecture);
  if (offset === undefined || !FLASH_STARTS.includes(address) || bytes.length < TABLE_BYTES) return [bytes];
  const filledIn = Buffer.from(bytes);
  let sum = 0;
  for (let at = 0; at < TABLE_BYTES; at += 4) if (at !== offset) sum += bytes.readUint32LE(at);
  filledIn.writeUint32LE(-sum >>> 0, offset);
  return [bytes, filledIn];
}
