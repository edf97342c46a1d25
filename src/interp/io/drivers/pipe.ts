import { once } from 'node:events';
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { connect, createServer, Socket, type SocketConstructorOpts } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Direction } from '../driver.js';
import { makeFifos } from '../fifos.js';
import { StreamDriver } from './stream.js';

export type Pipe = Record<Direction, Socket>;

/** Running `mkfifo` is the cost, so each run makes several. */
const PIPES_PER_BATCH = 8;
const spare: Record<Direction, number>[] = [];

/** A stream on a FIFO's descriptor, which it takes over. */
export function streamOf(fd: number, directions: readonly Direction[]): Socket {
  const [readable, writable] = [directions.includes('read'), directions.includes('write')];
  return new Socket({ fd, readable, writable, allowHalfOpen: true, pauseOnCreate: true } as SocketConstructorOpts);
}

function addSpareFifos(folder: string): void {
  const paths = Array.from({ length: PIPES_PER_BATCH }, (_, number) => join(folder, `${number}`));
  if (!makeFifos(paths)) return;
  for (const path of paths) {
    const read = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      spare.push({ read, write: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK) });
    } catch (thrown) {
      closeSync(read);
      throw thrown;
    }
  }
}

async function socketPair(folder: string): Promise<Pipe> {
  const path = join(process.platform === 'win32' ? '\\\\.\\pipe' : '', folder, 'pair');
  const server = createServer({ pauseOnConnect: true }).listen(path);
  try {
    await once(server, 'listening');
    const write = connect(path);
    const [[read]] = await Promise.all([once(server, 'connection'), once(write, 'connect')]);
    return { read, write };
  } finally {
    server.close();
  }
}

/** Node has no call that makes a pipe. A FIFO whose name is gone behaves as one; failing that, two sockets do. */
export async function createPipe(): Promise<Pipe> {
  if (spare.length === 0) {
    const folder = mkdtempSync(join(tmpdir(), 'pmemsh-'));
    try {
      addSpareFifos(folder);
      if (spare.length === 0) return await socketPair(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  const { read, write } = spare.pop() as Record<Direction, number>;
  return { read: streamOf(read, ['read']), write: streamOf(write, ['write']) };
}

/** One end of a pipe that a script opened directly, rather than through a pipeline. */
export class PipeDriver extends StreamDriver {
  readonly seekErrno = 'ESPIPE';
}

export function fifoDriver(fd: number, directions: readonly Direction[]): StreamDriver {
  return new PipeDriver(streamOf(fd, directions));
}
