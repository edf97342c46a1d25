import { createRequire } from 'node:module';
import { Cursor, type Region } from '../cursor.js';
import { MAX_FILE_BYTES } from '../read-file.js';

const Method = { zlib: 1, zstd: 2 } as const;

// Loaded lazily by `require`: few files need them, and sections are read during lookups, which are synchronous.
const require = createRequire(import.meta.url);

function unzstd(packed: Buffer, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  let filled = 0;
  const stream = new (require('fzstd') as typeof import('fzstd')).Decompress((piece) => {
    bytes.set(piece, filled);
    filled += piece.length;
  });
  stream.push(packed, true);
  return bytes.subarray(0, filled);
}

function unpack(cursor: Cursor, method: number, size: number): Region {
  if (size > MAX_FILE_BYTES) cursor.fail('compressed data claims to be over 1 GiB');
  if (method !== Method.zlib && method !== Method.zstd) cursor.fail(`compression method ${method} is unknown`);
  const packed = cursor.region.bytes.subarray(cursor.at);
  try {
    const bytes =
      method === Method.zstd
        ? unzstd(packed, size)
        : (require('node:zlib') as typeof import('node:zlib')).inflateSync(packed, { maxOutputLength: size || 1 });
    return { ...cursor.region, bytes };
  } catch {
    return cursor.fail('compressed data does not unpack');
  }
}

/** A section with the flag SHF_COMPRESSED. */
export function decompress(cursor: Cursor, addressSize: number): Region {
  const method = cursor.take(addressSize).uint(4);
  const size = cursor.uint(addressSize);
  cursor.skip(addressSize);
  return unpack(cursor, method, size);
}

/** A `.zdebug` section: `ZLIB`, then the size with its high byte first. */
export function decompressOldStyle({ region }: Cursor): Region {
  return unpack(new Cursor(region, 12), Method.zlib, new Cursor({ ...region, order: 'big' }, 4).uint(8));
}
