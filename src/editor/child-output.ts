import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { devNull } from 'node:os';
import { memoize } from '../device/firmware/lookup.js';
import { replaceStandardDescriptors } from '../interp/io/standard-descriptors.js';
import { openTemporary } from '../interp/io/temporary.js';
import type { Screen } from '../shell/screen.js';

const POLL_MS = 50;
const CHUNK_BYTES = 2 ** 16;

/** A file with no name, whose contents go to `write`. Unlike a pipe it can be made at once, and never fills up. */
function relayedFile(write: (bytes: Buffer) => void): number {
  const { fd, path } = openTemporary();
  const appender = openSync(path, 'a+');
  closeSync(fd);
  unlinkSync(path);
  const buffer = Buffer.alloc(CHUNK_BYTES);
  let position = 0;
  setInterval(() => {
    const count = readSync(appender, buffer, 0, buffer.length, position);
    position += count;
    if (count > 0) write(buffer.subarray(0, count));
  }, POLL_MS).unref();
  return appender;
}

/** Keeps the programs that a script runs away from the protocol: they get no input, and their output goes to `screen`. */
export function relayChildOutput(screen: Screen): void {
  replaceStandardDescriptors(
    memoize((fd: number) =>
      fd === 0 ? openSync(devNull, 'r') : relayedFile((bytes) => screen.write(fd === 1 ? 'stdout' : 'stderr', bytes)),
    ),
  );
}
