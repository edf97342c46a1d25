import { constants, fstatSync, openSync, statSync } from 'node:fs';
import { devNull } from 'node:os';
import { resolve } from 'node:path';
import { type Eval, wait } from '../runtime/fiber.js';
import type { Direction, Driver } from './driver.js';
import { DeviceDriver, FileDriver } from './drivers/file.js';
import { nativePath } from './paths.js';
import { errnoOf, orUndefined } from './posix.js';
import { standInPath } from './standard-descriptors.js';
import { delay, waitForAny } from './waiting.js';

const { O_RDWR, O_WRONLY, O_NONBLOCK, O_NOCTTY, O_APPEND, O_TRUNC } = constants;
const FIFO_RETRY_MS = 10;
/** The user's terminal is not a serial port, and keeps its settings. */
const OWN_TERMINAL = /^\/dev\/(?:tty$|std|fd\/)/;

export function directionsOf(flags: number): Direction[] {
  return flags & O_RDWR ? ['read', 'write'] : [flags & O_WRONLY ? 'write' : 'read'];
}

/** Opens without ever blocking the thread. A FIFO that nobody reads yet is waited for. */
export function* openDescriptor(name: string, flags: number, permissions = 0o666): Eval<number> {
  const standIn = standInPath(name);
  if (standIn) return openSync(standIn, (flags & ~O_TRUNC) | O_APPEND);
  // Node would create a file named NUL, which few programs can then delete.
  const path = process.platform === 'win32' && /^nul:?$/i.test(name) ? devNull : name;
  for (;;) {
    try {
      return openSync(path, flags | O_NONBLOCK | O_NOCTTY, permissions);
    } catch (thrown) {
      const lacksReader = errnoOf(thrown) === 'ENXIO' && orUndefined(() => statSync(path))?.isFIFO();
      if (!lacksReader || flags & O_NONBLOCK) throw thrown;
    }
    yield* waitForAny((signal) => [delay(FIFO_RETRY_MS, signal)]);
  }
}

/** The driver for whatever kind of file has this name. */
export function* openFile(name: string, flags: number, permissions?: number): Eval<Driver> {
  const path = nativePath(name);
  const fd = yield* openDescriptor(path, flags, permissions);
  const stats = fstatSync(fd);
  if (stats.isFIFO()) return (yield* wait(import('./drivers/pipe.js'))).fifoDriver(fd, directionsOf(flags));
  if (stats.isCharacterDevice() && !OWN_TERMINAL.test(path) && (yield* wait(import('node:tty'))).isatty(fd))
    return new (yield* wait(import('./drivers/terminal.js'))).TerminalDriver(fd, resolve(path));
  const canSeek = !stats.isCharacterDevice() || /^\/dev\/(?:null|zero|full|mem)$/.test(path);
  return canSeek ? new FileDriver(fd, resolve(path), flags) : new DeviceDriver(fd);
}
