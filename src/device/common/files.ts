import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { DeviceError, fileError } from './errors.js';

async function writeAll(
  path: string,
  flags: string,
  mode: number | undefined,
  pieces: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<void> {
  const file = await open(path, flags, mode);
  try {
    for await (const piece of pieces) await file.writeFile(piece);
  } finally {
    await file.close();
  }
}

/** Writes a file atomically: if writing fails partway, the old contents remain. */
export async function replaceFile(path: string, pieces: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
  if (path === '' || path.includes('\0')) throw new DeviceError('FILE', 'that is no file name; give a path');
  const existing = await stat(path).catch(() => undefined);
  let partial: string | undefined;
  try {
    // A device or a pipe cannot be replaced, only written to.
    if (existing && !existing.isFile()) return await writeAll(path, 'w', undefined, pieces);
    // Check for write permission first, since renaming would bypass it.
    if (existing) await (await open(path, 'r+')).close();
    const destination = existing ? await realpath(path) : path;
    partial = `${destination}.${process.pid}.partial`;
    await writeAll(partial, 'w', existing?.mode, pieces);
    await rename(partial, destination);
  } catch (error) {
    if (partial) await rm(partial, { force: true }).catch(() => undefined);
    throw fileError('write', path, error);
  }
}
