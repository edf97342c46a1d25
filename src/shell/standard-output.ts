import { fstatSync, writeSync } from 'node:fs';
import { systemCodeOf } from '../device/common/errors.js';
import { orUndefined } from '../interp/io/posix.js';

/** Node writes to a file with one system call, and ignores a short count, as from a disk that fills up. */
function writeWhole(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error) => void): void {
  try {
    for (let at = 0; at < chunk.length; ) at += writeSync(process.stdout.fd, chunk, at);
  } catch (error) {
    return void done(error as Error);
  }
  done();
}

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => (stream.writableLength > 0 ? stream.write('', resolve) : resolve(undefined)));
}

/** Returns a function for the end of the run, which flushes both streams and tells whether output was lost. */
export function watchStandardOutput(): () => Promise<boolean> {
  const { stdout, stderr } = process;
  let isLost = false;
  // Under Wine a sound descriptor may have no status.
  if (!stdout.isTTY && orUndefined(() => fstatSync(stdout.fd))?.isFile()) stdout._write = writeWhole;
  stderr.on('error', () => undefined);
  stdout.on('error', (error) => {
    // EPIPE only means that a reader such as `head` has finished.
    if (isLost || systemCodeOf(error) === 'EPIPE') return;
    isLost = true;
    stderr.write(`cannot write to standard output: ${error.message}\n`);
  });
  return async () => {
    await drained(stdout);
    // A stream reports its error a tick after the write.
    await new Promise(setImmediate);
    await drained(stderr);
    return isLost;
  };
}
