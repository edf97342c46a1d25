import { accessSync, constants, lstatSync, readlinkSync, type Stats, statSync, utimesSync } from 'node:fs';
import { nativePath } from '../../../io/paths.js';
import { attempt, orUndefined } from '../../../io/posix.js';
import { assignAll } from '../../../runtime/access.js';
import { type Builtin, command } from '../../../runtime/command.js';
import { TclError } from '../../../values/completion.js';
import { toWide } from '../../../values/numbers.js';
import { flag, text, type Value } from '../../../values/value.js';
import { pathCommand } from './names.js';

export function typeOf(stats: Stats): string {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'directory';
  if (stats.isSymbolicLink()) return 'link';
  if (stats.isCharacterDevice()) return 'characterSpecial';
  if (stats.isBlockDevice()) return 'blockSpecial';
  return stats.isFIFO() ? 'fifo' : 'socket';
}

/** Queries a file. Undefined if that fails, as when it does not exist. */
function ask<T>(path: string, question: (native: string) => T): T | undefined {
  try {
    return orUndefined(() => question(nativePath(path)));
  } catch (thrown) {
    if (thrown instanceof TclError) return undefined;
    throw thrown;
  }
}

/** Of a file that may not be there. */
export function findStats(path: string, followLinks = true): Stats | undefined {
  return ask(path, (native) => (followLinks ? statSync : lstatSync)(native, { throwIfNoEntry: false }));
}

export function mayAccess(path: string, mode: number): boolean {
  return ask(path, (native) => accessSync(native, mode) === undefined) ?? false;
}

export function statsOf(path: string, followLinks = true): Stats {
  return attempt(`could not read "${path}"`, () => (followLinks ? statSync : lstatSync)(nativePath(path)) as Stats);
}

function seconds(ms: number): number {
  return Math.floor(ms / 1000);
}

function statCommand(name: string, followLinks: boolean): Builtin {
  return command(name, 'name varName', (interp, [path, variable]) => {
    const stats = statsOf(text(path), followLinks);
    const { dev, ino, nlink, uid, gid, size, blocks, blksize, mode } = stats;
    const times = { atime: seconds(stats.atimeMs), mtime: seconds(stats.mtimeMs), ctime: seconds(stats.ctimeMs) };
    const fields = { dev, ino: `${ino}`, nlink, uid, gid, size, blocks, blksize, ...times, mode, type: typeOf(stats) };
    const pairs = Object.entries(fields).map(([key, value]): [Value, Value] => [`${text(variable)}(${key})`, value]);
    return assignAll(interp.frame, pairs, '');
  });
}

function timeCommand(name: 'atime' | 'mtime', meaning: string): Builtin {
  return command(name, 'name ?time?', (_, [given, time]) => {
    const path = text(given);
    if (time !== undefined) {
      const times = { ...statsOf(path), [`${name}Ms`]: Number(toWide(time)) * 1000 };
      attempt(`could not set ${meaning} time for file "${path}"`, () =>
        utimesSync(nativePath(path), new Date(times.atimeMs), new Date(times.mtimeMs)),
      );
    }
    return seconds(statsOf(path)[`${name}Ms`]);
  });
}

export function readLink(path: string): string {
  return attempt(`could not read link "${path}"`, () => readlinkSync(nativePath(path)));
}

export const statusSubcommands = [
  pathCommand('exists', (path) => flag(findStats(path) !== undefined)),
  pathCommand('readable', (path) => flag(mayAccess(path, constants.R_OK))),
  pathCommand('writable', (path) => flag(mayAccess(path, constants.W_OK))),
  pathCommand('executable', (path) => flag(mayAccess(path, constants.X_OK))),
  pathCommand('isdirectory', (path) => flag(findStats(path)?.isDirectory() ?? false)),
  pathCommand('isfile', (path) => flag(findStats(path)?.isFile() ?? false)),
  pathCommand('owned', (path) => flag(findStats(path)?.uid === (process.geteuid?.() ?? 0))),
  pathCommand('size', (path) => statsOf(path).size),
  pathCommand('type', (path) => typeOf(statsOf(path, false))),
  pathCommand('readlink', readLink),
  statCommand('stat', true),
  statCommand('lstat', false),
  timeCommand('atime', 'access'),
  timeCommand('mtime', 'modification'),
];
