const POLYNOMIAL = 0x04c11db7;

let table: Int32Array | undefined;

function remainderOf(byte: number): number {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? POLYNOMIAL : 0);
  return crc;
}

/** The CRC-32 of `qCRC`. Unlike zlib's, it takes each byte's high bit first and does not invert the result. */
export function crcOf(bytes: Uint8Array): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => remainderOf(byte));
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc << 8) ^ (table[(crc >>> 24) ^ (bytes[at] as number)] as number);
  return crc >>> 0;
}
