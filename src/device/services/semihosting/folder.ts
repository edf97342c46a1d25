import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { DeviceError, fileError, quote } from '../../common/errors.js';

/** The one folder whose files the firmware may use. */
export class Folder {
  private readonly root: string;
  private readonly given: string;

  constructor(path: string) {
    this.given = resolve(path);
    try {
      this.root = realpathSync(path);
      if (statSync(this.root).isDirectory()) return;
    } catch (error) {
      throw fileError('use the folder', path, error);
    }
    throw new DeviceError('FILE', `${quote(path)} is not a folder; give files= the folder that holds the files`);
  }

  /** The host's path for a directory entry, which may itself be a link. Undefined if it is outside the folder. */
  entry(name: string): string | undefined {
    const path = resolve(this.root, name);
    // Judged by its spelling first, so that the firmware does not learn what exists elsewhere.
    if (![this.root, this.given].some((root) => isInside(root, path))) return undefined;
    const real = join(realpathSync(dirname(path)), basename(path));
    return isInside(this.root, real) ? real : undefined;
  }

  /** The same, for what the entry leads to. A link to nothing is refused, since creating it could reach anywhere. */
  file(name: string): string | undefined {
    const entry = this.entry(name);
    if (entry === undefined || !lstatSync(entry, { throwIfNoEntry: false })?.isSymbolicLink()) return entry;
    const real = statSync(entry, { throwIfNoEntry: false }) && realpathSync(entry);
    return real && isInside(this.root, real) ? real : undefined;
  }
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '' && way.split(sep)[0] !== '..' && !isAbsolute(way);
}
